"""A run as numpy arrays."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hil._recording import RECORDING, Recording, columns


def arrays(folder: str | PathLike[str]) -> dict[str, dict[str, NDArray[Any]]]:
    """For each train that ran, by its id, the columns of the CSV export. Unknown is NaN."""
    return by_train(Recording(Path(folder) / RECORDING))


def by_train(recording: Recording) -> dict[str, dict[str, NDArray[Any]]]:
    """The same, of a recording that is open."""
    parts: dict[int, list[NDArray[np.void]]] = {}
    for block in recording.blocks():
        for rows in block.T:
            parts.setdefault(int(rows["train"][0]), []).append(rows)
    header = recording.header
    return {
        header["trains"][train]["id"]: columns(np.concatenate(parts[train]), header)
        for train in sorted(parts)
    }
