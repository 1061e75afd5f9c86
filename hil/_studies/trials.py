"""Runs a scenario that a study has made up."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import tomli_w
from numpy.typing import NDArray

from hil._bench import run
from hil._outputs.exports.arrays import arrays
from hil._summary import Summary


class Trial(NamedTuple):
    """A run's summary, and each train's columns."""

    summary: Summary
    trains: dict[str, dict[str, NDArray[Any]]]


def try_out(document: Mapping[str, Any]) -> Trial:
    """Run a scenario on the loopback rig, and leave no file."""
    with TemporaryDirectory(prefix="railrig-") as folder:
        file, out = Path(folder) / "study.toml", Path(folder) / "run"
        file.write_text(tomli_w.dumps(document), encoding="utf-8")
        return Trial(run(file, out, report=False), arrays(out))
