"""A scenario that a program has made up goes through a file, as a user's does."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomli_w


@contextmanager
def temporary_scenario(document: Mapping[str, Any]) -> Iterator[Path]:
    """Gives its file, in a folder that is then removed."""
    with TemporaryDirectory(prefix="railrig-") as folder:
        file = Path(folder) / "scenario.toml"
        file.write_text(tomli_w.dumps(document), encoding="utf-8")
        yield file
