"""The recording as ASAM MDF 4.10, for measurement tools."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hal._ports import RigError
from hil._exports.arrays import by_train
from hil._recording import Recording

_UNITS = {"m": "m", "kmh": "km/h", "dbm": "dBm", "kw": "kW"}


def write_mdf(recording: Recording, file: Path) -> None:
    """A group for each train, with a channel `TRAIN.COLUMN` for each column of the CSV export."""
    try:
        from asammdf import MDF, Signal
    except ImportError:
        raise RigError("MDF4 needs an extra: pip install '.[mdf]' in railrig's folder") from None

    with MDF(version="4.10") as measurement:
        for train, columns in by_train(recording).items():
            times_s = columns.pop("time_s")
            signals = [
                Signal(timestamps=times_s, name=f"{train}.{name}", **_channel(name, values))
                for name, values in columns.items()
            ]
            measurement.append(signals, acq_name=train, comment="railrig", common_timebase=True)
        measurement.save(file, overwrite=True, compression=1)


def _channel(name: str, values: NDArray[Any]) -> dict[str, Any]:
    """Words are stored as codes, with a table that turns them back."""
    if values.dtype == float:
        return {"samples": values, "unit": _UNITS.get(name.rpartition("_")[2], "")}
    words, codes = np.unique(values, return_inverse=True)
    table: dict[str, Any] = {}
    for code, word in enumerate(words.tolist()):
        table |= {f"val_{code}": code, f"text_{code}": (word or "none").encode()}
    return {"samples": codes.astype(np.uint16), "conversion": table}
