"""The recording as CSV: a row per cycle for each train on the track."""

import csv
from typing import Any, TextIO

import numpy as np

from hal._ports import NO_STATION
from hal._serial.board_link import FULL_DEMAND
from hil._outputs.columns import Floats, measures
from hil._record.recording import Recording
from hil._record.trace import Block

COLUMNS = (
    *("time_s", "train", "front_m", "rear_m", "speed_kmh", "front_min_m", "front_max_m"),
    *("stop_limit_m", "pattern_kmh", "brake", "base_station"),
    *("measured_kmh", "traction", "mode", "cause", "slipping", "dead"),
    *("signal_dbm", "interference_dbm", "track", "direction"),
)

_FORMULA_STARTS = ("=", "+", "-", "@")
_SENSORS = np.array(["", "1", "2", "1 2"])


def write_csv(recording: Recording, stream: TextIO) -> None:
    """Write the whole trace to a text stream that was opened with `newline=""`."""
    writer = csv.writer(stream)
    writer.writerow(COLUMNS)
    for block in recording.blocks():
        cells = _cells(block.ravel(), recording.header)
        writer.writerows(zip(*(cells[name] for name in COLUMNS), strict=True))


def _cells(rows: Block, header: dict[str, Any]) -> dict[str, list[Any]]:
    ids = [_as_text(train["id"]) for train in header["trains"]]
    cells = {name: _numbers(values) for name, values in measures(rows, header).items()}
    cells["train"] = [ids[number] for number in rows["train"].tolist()]
    tracks = [_as_text(name) for name, *_ in header["tracks"]]
    cells["track"] = [tracks[number] for number in rows["track"].tolist()]
    cells["direction"] = np.where(rows["direction"] < 0, "down", "up").tolist()
    cells["traction"] = _numbers(rows["traction"] / FULL_DEMAND)
    cells["base_station"] = [
        "" if station == NO_STATION else station for station in rows["base_station"].tolist()
    ]
    for name, words in header["names"].items():
        cells[name] = np.array(words)[rows[name]].tolist()
    for name in ("slipping", "dead"):
        cells[name] = _SENSORS[rows[name]].tolist()
    return cells


def _numbers(values: Floats) -> list[Any]:
    rounded = values.round(3) + 0.0  # the sum turns -0.0 into 0.0
    return [value if value == value else "" for value in rounded.tolist()]


def _as_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) else name
