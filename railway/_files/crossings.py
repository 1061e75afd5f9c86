"""The `[[crossing]]` tables."""

import math
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from railway._errors import InputError
from railway._tables import Place, Table
from railway._track import OVERSPEED_KMH, Crossing, Detection, Profile
from railway._units import milli, mm_s

#: For a detector's signal to reach the wayside, and the warning to be confirmed.
_RESPONSE_MS = 1500


class CrossingTable(Table):
    """`[[crossing]]`."""

    at_m: Place
    warning_s: float = Field(default=40, ge=1, le=600)
    detection: Literal["radio", "loops", "fixed"] = "radio"
    loops_m: list[Annotated[float, Field(ge=1, le=100_000)]] | None = Field(
        default=None, min_length=1, max_length=64
    )
    hold_speed: bool = False


def load_crossings(tables: list[CrossingTable], line: Profile, file: Path) -> tuple[Crossing, ...]:
    """In order along the line."""
    found: dict[int, Crossing] = {}
    for number, table in enumerate(tables, start=1):
        key, detection = f"crossing[{number}]", Detection(table.detection)
        at_mm = line.place_mm(table.at_m, file, f"{key}.at_m")
        if at_mm in found:
            raise InputError(file, f"{key}.at_m", "another crossing is there already")
        if (table.loops_m is None) == (detection is Detection.LOOPS):
            cause = "is required with" if table.loops_m is None else "needs"
            raise InputError(file, f"{key}.loops_m", f'{cause} detection = "loops"')
        if table.hold_speed and detection is not Detection.RADIO:
            raise InputError(file, f"{key}.hold_speed", 'needs detection = "radio"')
        warning_ms = milli(table.warning_s)
        detectors_mm = sorted({milli(before_m) for before_m in table.loops_m or ()}, reverse=True)
        if detection is Detection.FIXED:
            detectors_mm = [_far_enough_mm(line, at_mm, warning_ms + _RESPONSE_MS)]
        found[at_mm] = Crossing(at_mm, warning_ms, detection, tuple(detectors_mm), table.hold_speed)
    return tuple(found[at_mm] for at_mm in sorted(found))


def _far_enough_mm(line: Profile, at_mm: int, time_ms: int) -> int:
    far_mm, needed_mm = -1, 0
    while needed_mm > far_mm:
        far_mm = needed_mm
        top_kmh = max(line.limits_kmh.between(at_mm - far_mm, at_mm + far_mm)) + OVERSPEED_KMH
        needed_mm = math.ceil(mm_s(top_kmh) * time_ms / 1000)
    return far_mm
