"""The keys that say how the track is signalled, and the `[[zone]]` tables."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.places import read_position, read_stretch
from railway._tables import Name, Place, Table
from railway._track import MAX_LENGTH_M, Layout, Leg, Network, Signalling, Station, Stretch, Zone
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
    tables: list[ZoneTable], control: SignallingTable, bare: Layout, file: Path
) -> tuple[Zone, ...]:
    """By track and position. Track beyond an open end is under moving block."""
    network = bare.network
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
            zones.append(_zone(keys, stretch, bare, file, key))
    return tuple(zone for zone in zones if zone)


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


def _zone(
    table: SignallingTable, stretch: Stretch, bare: Layout, file: Path, key: str
) -> Zone | None:
    signalling, (track, low_mm, high_mm), network = (
        Signalling(table.signalling),
        stretch,
        bare.network,
    )
    given = [name for name in ("block_m", "signals_m") if getattr(table, name) is not None]
    if signalling is Signalling.MOVING:
        if given:
            raise InputError(file, f"{key}.{given[0]}", 'needs signalling = "fixed" or "ats_p"')
        return None
    if len(given) > 1 or (not given and network.is_uniform):
        cause = "cannot stand beside signals_m" if given else "is required with fixed blocks"
        raise InputError(file, f"{key}.block_m", cause)
    places_mm = {
        read_position(network, track, at_m, file, f"{key}.signals_m[{number}]")
        for number, at_m in enumerate(table.signals_m or (), start=1)
    }
    if table.block_m:
        places_mm = set(range(low_mm, high_mm, milli(table.block_m)))
    for own, *ends_mm in (station.stretch for station in bare.stations):
        for mark_mm, sign in ((ends_mm[1], 1), (ends_mm[0], -1)) if own == track else ():
            if close_mm := {
                mm for mm in places_mm if 0 <= sign * (mm - mark_mm) < _BEYOND_A_MARK_MM
            }:
                places_mm = places_mm - close_mm | {mark_mm + sign * _BEYOND_A_MARK_MM}
    signals_mm = tuple(sorted(at_mm for at_mm in places_mm if low_mm < at_mm < high_mm))
    return Zone(signalling, low_mm, high_mm, signals_mm, track) if low_mm < high_mm else None
