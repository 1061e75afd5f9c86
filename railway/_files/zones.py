"""The keys that say how the track is signalled, and the `[[zone]]` tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.places import read_position, read_stretch
from railway._tables import Name, Place, Table
from railway._track import (
    MAX_LENGTH_M,
    ByTrack,
    Layout,
    Leg,
    Network,
    Signalling,
    Station,
    Stretch,
    Zone,
)
from railway._units import milli

MAX_CIRCUITS = 10_000

#: A block ends at least this far beyond a platform, so that a train can run up to its mark.
_BEYOND_A_MARK_MM = 10_000

Block = Annotated[float, Field(ge=50, le=MAX_LENGTH_M)]


class SignallingTable(Table):
    """The keys that say how the track, or a part of it, is signalled."""

    signalling: Literal["moving", "fixed", "ats_p"] = "moving"
    block_m: Block | None = None
    signals_m: list[Place] | None = Field(default=None, max_length=MAX_CIRCUITS)


class ZoneTable(SignallingTable):
    """`[[zone]]`."""

    signalling: Literal["moving", "fixed", "ats_p"]
    track: Name | None = None
    from_m: Place | None = None
    to_m: Place | None = None


def load_zones(
    tables: list[ZoneTable],
    control: SignallingTable,
    bare: Layout,
    signals_mm: Mapping[str | None, set[int]],
    file: Path,
) -> tuple[Zone, ...]:
    """By track and position. Track beyond an open end is under moving block.

    The edges' own signals count where a zone does not say where its blocks end.
    """
    network = bare.network
    platforms = ByTrack((station.stretch, station) for station in bare.stations).on
    written: defaultdict[str | None, list[tuple[int, int, int]]] = defaultdict(list)
    for number, table in enumerate(tables, start=1):
        key = f"zone[{number}]"
        if network.is_uniform and table.track:
            raise InputError(file, f"{key}.track", "needs a [network]: it holds for all of a line")
        track, *ends_mm = read_stretch(network, table.track, (table.from_m, table.to_m), file, key)
        written[table.track].append((ends_mm[0], ends_mm[1], number))
    if control.signals_m is not None and not network.is_uniform:
        raise InputError(file, "control.signals_m", "needs a [[zone]] with a track, in a [network]")
    inside = (edge.track for edge in network.edges if not edge.is_outside)
    zones = []
    for track in [None] if network.is_uniform else inside:
        whole = Stretch(track, 0, network.alignment(track).length_mm)
        for stretch, number in _parts(whole, sorted(written[track]), file):
            keys, key = (tables[number - 1], f"zone[{number}]") if number else (control, "control")
            places_mm = _written_signals_mm(keys, stretch, network, file, key)
            if keys.signalling != "moving" and stretch.low_mm < stretch.high_mm:
                places_mm = signals_mm.get(track, set()) if places_mm is None else places_mm
                for platform, _ in platforms.get(track, ()):
                    places_mm = _beyond(platform, places_mm)
                within_mm = (mm for mm in places_mm if stretch.low_mm < mm < stretch.high_mm)
                zones.append(
                    Zone(Signalling(keys.signalling), *stretch[1:], tuple(sorted(within_mm)), track)
                )
    return tuple(zones)


def with_room_to_stop(station: Station, network: Network, has_blocks: bool) -> Station:
    """In a graph, a signal at the end of an edge cannot be moved. So the platform's end is."""
    (edge,), (_, low_mm, high_mm) = network.tracks[station.track], station.stretch

    def room_mm(leg: Leg) -> int:
        ways = len(network.onward(leg))
        return _BEYOND_A_MARK_MM if ways > 1 or (ways and has_blocks) else 0

    first_mm, last_mm = room_mm(Leg(edge, -1)), network.edges[edge].high_mm - room_mm(Leg(edge, 1))
    if last_mm < first_mm:
        return station
    low_mm, high_mm = (min(max(mm, first_mm), last_mm) for mm in (low_mm, high_mm))
    return station._replace(at_mm=high_mm, platform_mm=high_mm - low_mm)


def _parts(
    whole: Stretch, written: list[tuple[int, int, int]], file: Path
) -> Iterator[tuple[Stretch, int]]:
    """Each with the number of its table, or 0 between them."""
    for (_, end_mm, first), (start_mm, _, second) in pairwise(written):
        if start_mm < end_mm:
            raise InputError(file, f"zone[{second}]", f"overlaps zone {first}")
    reached_mm = 0
    for low_mm, high_mm, number in written:
        yield Stretch(whole.track, reached_mm, low_mm), 0
        yield Stretch(whole.track, low_mm, high_mm), number
        reached_mm = high_mm
    yield whole._replace(low_mm=reached_mm), 0


def _written_signals_mm(
    table: SignallingTable, stretch: Stretch, network: Network, file: Path, key: str
) -> set[int] | None:
    given = [name for name in ("block_m", "signals_m") if getattr(table, name) is not None]
    if table.signalling == "moving":
        if given:
            raise InputError(file, f"{key}.{given[0]}", 'needs signalling = "fixed" or "ats_p"')
        return None
    if len(given) > 1 or (not given and network.is_uniform):
        cause = "cannot stand beside signals_m" if given else "is required with fixed blocks"
        raise InputError(file, f"{key}.block_m", cause)
    if table.block_m:
        return set(range(stretch.low_mm, stretch.high_mm, milli(table.block_m)))
    if table.signals_m is None:
        return None
    return {
        read_position(network, stretch.track, at_m, file, f"{key}.signals_m[{number}]")
        for number, at_m in enumerate(table.signals_m, start=1)
    }


def _beyond(platform: Stretch, signals_mm: set[int]) -> set[int]:
    """The signals, with any that is just beyond an end of a platform moved further on."""
    for mark_mm, sign in ((platform.high_mm, 1), (platform.low_mm, -1)):
        if close_mm := {mm for mm in signals_mm if 0 <= sign * (mm - mark_mm) < _BEYOND_A_MARK_MM}:
            signals_mm = signals_mm - close_mm | {mark_mm + sign * _BEYOND_A_MARK_MM}
    return signals_mm
