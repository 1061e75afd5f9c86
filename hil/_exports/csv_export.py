"""The recording as CSV: a row per cycle for each train on the track."""

import csv
from pathlib import Path
from typing import Any

from hil._recording import COLUMNS, Block, Floats, Recording, columns
from railway._tables import clock_text

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(recording: Recording, file: Path) -> None:
    """Write the whole trace. If the run has a clock, a last column shows it."""
    start_s = recording.header.get("start_time_s")
    names = [*COLUMNS, *["clock"] * (start_s is not None)]
    with file.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(names)
        for block in recording.blocks():
            cells = _cells(block.ravel(), recording.header)
            if start_s is not None:
                cells["clock"] = [clock_text(start_s + s, tenths=True) for s in cells["time_s"]]
            writer.writerows(zip(*(cells[name] for name in names), strict=True))


def _cells(rows: Block, header: dict[str, Any]) -> dict[str, list[Any]]:
    header = header | {"tracks": [[_as_text(name)] for name, *_ in header["tracks"]]}
    cells = {
        name: _numbers(values) if values.dtype == float else values.tolist()
        for name, values in columns(rows, header).items()
    }
    ids = [_as_text(train["id"]) for train in header["trains"]]
    cells["train"] = [ids[number] for number in rows["train"].tolist()]
    cells["base_station"] = [station and int(station) for station in cells["base_station"]]
    return cells


def _numbers(values: Floats) -> list[Any]:
    rounded = values.round(3) + 0.0  # the sum turns -0.0 into 0.0
    return [value if value == value else "" for value in rounded.tolist()]


def _as_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) else name
