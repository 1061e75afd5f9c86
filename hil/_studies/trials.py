"""Runs a scenario that a study has made up."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from numpy.typing import NDArray

from hil._bench import Bench
from hil._exports import arrays
from hil._scenario import load_scenario, temporary_scenario
from hil._summary import Summary


class Trial(NamedTuple):
    """A run's summary, and each train's columns."""

    summary: Summary
    trains: dict[str, dict[str, NDArray[Any]]]


def try_out(document: Mapping[str, Any]) -> Trial:
    """Run a scenario on the loopback rig, and leave no file."""
    with (
        temporary_scenario(document) as file,
        Bench._of(load_scenario(file), file.parent / "run") as bench,
    ):
        return Trial(bench.finish(report=False), arrays(file.parent / "run"))
