"""The `[[crossing]]` tables."""

import math
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.places import read_place
from railway._tables import Name, Place, Table
from railway._track import OVERSPEED_KMH, Crossing, Detection, Network, Stretch
from railway._units import milli, mm_s

#: For a detector's signal to reach the wayside, and the warning to be confirmed.
_RESPONSE_MS = 1500


class PlaceTable(Table):
    """A position on an edge."""

    track: Name
    at_m: Place


class CrossingTable(Table):
    """`[[crossing]]`. In a network it has a `track`, and `also` lists others that it crosses."""

    at_m: Place
    track: Name | None = None
    also: list[PlaceTable] = Field(default=[], max_length=100)
    warning_s: float = Field(default=40, ge=1, le=600)
    detection: Literal["radio", "loops", "fixed"] = "radio"
    loops_m: list[Annotated[float, Field(ge=1, le=100_000)]] | None = Field(
        default=None, min_length=1, max_length=64
    )
    hold_speed: bool = False


def load_crossings(
    tables: list[CrossingTable], network: Network, file: Path
) -> tuple[Crossing, ...]:
    """By track, and then in the order of their positions."""
    found: dict[tuple[int, int], Crossing] = {}
    taken: set[Stretch] = set()
    for number, table in enumerate(tables, start=1):
        key, detection = f"crossing[{number}]", Detection(table.detection)
        places = _places(table, network, file, key)
        if not taken.isdisjoint(places):
            raise InputError(file, f"{key}.at_m", "another crossing is there already")
        taken.update(places)
        if (table.loops_m is None) == (detection is Detection.LOOPS):
            cause = "is required with" if table.loops_m is None else "needs"
            raise InputError(file, f"{key}.loops_m", f'{cause} detection = "loops"')
        if table.hold_speed and detection is not Detection.RADIO:
            raise InputError(file, f"{key}.hold_speed", 'needs detection = "radio"')
        warning_ms, (track, at_mm, _) = milli(table.warning_s), places[0]
        detectors_mm = sorted({milli(before_m) for before_m in table.loops_m or ()}, reverse=True)
        if detection is Detection.FIXED:
            detectors_mm = [_far_enough_mm(network, at_mm, warning_ms + _RESPONSE_MS)]
        named = tuple((name, low_mm) for name, low_mm, _ in places if name)
        found[network.numbers.get(track, 0), at_mm] = Crossing(
            at_mm, warning_ms, detection, tuple(detectors_mm), table.hold_speed, named
        )
    return tuple(found[place] for place in sorted(found))


def _places(table: CrossingTable, network: Network, file: Path, key: str) -> list[Stretch]:
    for name in ("track", "also") if network.is_uniform else ():
        if name in table.model_fields_set:
            raise InputError(file, f"{key}.{name}", "needs a [network]: it crosses all of a line")
    others = [(each, f"{key}.also[{number}]") for number, each in enumerate(table.also, start=1)]
    places = [read_place(network, table.track, table.at_m, file, key)]
    return places + [read_place(network, each.track, each.at_m, file, k) for each, k in others]


def _far_enough_mm(network: Network, at_mm: int, time_ms: int) -> int:
    """For the highest limit that near on a line, or anywhere in a network."""
    far_mm, needed_mm = -1, 0
    while needed_mm > far_mm:
        far_mm = needed_mm
        if network.is_uniform:
            top_kmh = max(network.alignments[0].limits_kmh.between(at_mm - far_mm, at_mm + far_mm))
        else:
            top_kmh = max(max(each.limits_kmh.values) for each in network.alignments)
        needed_mm = math.ceil(mm_s(top_kmh + OVERSPEED_KMH) * time_ms / 1000)
    return far_mm
