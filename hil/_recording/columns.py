"""The trace in the units and positions that users work in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hal._ports import NO_STATION
from hal.serial import FULL_DEMAND
from hil._recording.header import chainage_of
from hil._recording.trace import NO_LEVEL, Block
from onboard._controller import UNKNOWN
from railway._units import KMH_PER_MPS

Floats = NDArray[np.float64]

COLUMNS = (
    *("time_s", "train", "front_m", "rear_m", "speed_kmh", "front_min_m", "front_max_m"),
    *("stop_limit_m", "pattern_kmh", "brake", "base_station"),
    *("measured_kmh", "traction", "mode", "cause", "slipping", "dead"),
    *("signal_dbm", "interference_dbm", "track", "direction", "service_brake", "wheel_kw"),
)

_SENSORS = np.array(["", "1", "2", "1 2"])


def measures(rows: Block, header: dict[str, Any]) -> dict[str, Floats]:
    """The numeric columns of some rows, by their names in an export. Unknown values are NaN.

    Each position counts along the track that the front is on, even beyond that track's ends.
    """
    chainage = chainage_of(header)
    if "zero_mm" in (rows.dtype.names or ()):
        zero_m = rows["zero_mm"] / 1000
    else:
        zero_m = np.where(rows["direction"] < 0, header["line"]["length_mm"] / 1000, 0)

    def known(name: str) -> Floats:
        return np.where(rows[name] == UNKNOWN, np.nan, rows[name] / 1000)

    def level(name: str) -> Floats:
        return np.where(rows[name] == NO_LEVEL, np.nan, rows[name].astype(float))

    def position(distance_m: Floats) -> Floats:
        place_m: Floats = np.where(rows["direction"] < 0, zero_m - distance_m, distance_m - zero_m)
        return chainage.origin_m + chainage.direction.value * place_m

    lengths_m = np.array([train["length_m"] for train in header["trains"]])[rows["train"]]
    claimed_m = position(known("front_min_mm")), position(known("front_max_mm"))
    return {
        "time_s": rows["time_ms"] / 1000,
        "front_m": position(rows["front_m"]),
        "rear_m": position(rows["front_m"] - lengths_m),
        "speed_kmh": KMH_PER_MPS * rows["speed_mps"].astype(float),
        "front_min_m": np.minimum(*claimed_m),
        "front_max_m": np.maximum(*claimed_m),
        "stop_limit_m": position(known("stop_limit_mm")),
        "pattern_kmh": KMH_PER_MPS * known("pattern_mm_s"),
        "measured_kmh": KMH_PER_MPS * known("measured_mm_s"),
        "signal_dbm": level("signal_dbm"),
        "interference_dbm": level("interference_dbm"),
    }


def columns(rows: Block, header: dict[str, Any]) -> dict[str, NDArray[Any]]:
    """Every column of an export but `train`, in order. Codes are given as their words."""
    found: dict[str, NDArray[Any]] = {
        **measures(rows, header),
        **{name: np.array(words)[rows[name]] for name, words in header["names"].items()},
        "base_station": np.where(rows["base_station"] == NO_STATION, np.nan, rows["base_station"]),
        "traction": rows["traction"] / FULL_DEMAND,
        "service_brake": rows["service_brake"] / FULL_DEMAND,
        "wheel_kw": rows["wheel_kw"].astype(float),
        "slipping": _SENSORS[rows["slipping"]],
        "dead": _SENSORS[rows["dead"]],
        "track": np.array([name for name, *_ in header["tracks"]])[rows["track"]],
        "direction": np.where(rows["direction"] < 0, "down", "up"),
    }
    return {name: found[name] for name in COLUMNS if name != "train"}
