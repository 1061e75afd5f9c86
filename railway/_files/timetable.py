"""The keys of a train that say where it starts, where it calls and which way it takes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import Field

from railway._errors import InputError
from railway._files.calls import CallEntry, CallReader, CallTable, Written
from railway._files.places import read_position
from railway._files.starts import OffTheLineError, Start, start_at_a_mark, start_on, why_not
from railway._tables import Name, Place, Seconds, Table, known, note
from railway._timetable import (
    AT_A_STOP_MM,
    Call,
    Purpose,
    Routed,
    Trip,
    UnreachableError,
    begun,
    divide,
    find_route,
    placed,
)
from railway._track import ORIGIN_MM, Direction, Layout, NodeKind, Route

_MOST_CALLS = 10_000

#: A train starts at its first call if the mark is no further ahead than this.
_AT_THE_MARK_MM = 1_000

#: Where a station has platforms in a row within this, a train calls at the first alone.
_ONE_STATION_MM = 500_000


class JourneyTable(Table):
    """With no `calls`, a train calls at each station on its way."""

    start_m: Place | None = None
    track: Name | None = None
    direction: Literal["up", "down"] | None = None
    entry: Name | None = None
    exit: Name | None = None
    via: list[Name] = Field(default=[], max_length=1000)
    calls: list[CallEntry] | None = Field(default=None, max_length=_MOST_CALLS)
    laps: int = Field(default=1, ge=1, le=1000)
    dwell_s: Seconds = 30


class Journey(NamedTuple):
    """A checked table: the track under the train, the distance of its front, and its trips."""

    start: Route
    start_mm: int
    trips: tuple[Trip, ...]


class Timetable:
    """Checks one train's table against a layout."""

    def __init__(self, table: JourneyTable, layout: Layout, file: Path | str, key: str) -> None:
        self._table, self._layout, self._network = table, layout, layout.network
        self._file, self._key = file, key
        self._via = tuple(self._track(name, "via") for name in table.via)
        self._is_at_first_call = table.start_m is None and table.entry is None
        #: The starts that lie beyond the mark of the first call, for want of room behind it.
        self._drawn_forward: list[Start] = []
        self._reader = CallReader(layout, table.dwell_s, file)
        self._written = self._reader.read(table.calls or [], f"{key}.calls") * table.laps
        if table.laps > 1 and not 0 < len(self._written) <= _MOST_CALLS:
            raise self._refusal("laps", f"needs calls, and no more than {_MOST_CALLS} in all")
        if table.exit:
            leaves = self._reader.exit(table.exit, f"{key}.exit")
            self._written.append(Written(leaves, CallTable(), f"{key}.exit"))
        if self._written and not self._written[-1].call.stops:
            raise self._refusal("calls", "the last must be a stop, and not a pass")

    def journey(self, length_mm: int) -> Journey:
        """For a train that is put on the track. It must be able to make every call."""
        starts = [*self._starts(length_mm)]
        if self._is_at_first_call:  # of several platforms, one at which it fits
            fitting = (start_at_a_mark(self._layout, start, length_mm) for start in starts)
            marks, starts = starts, [start for start in fitting if start] or starts
            self._drawn_forward = [start for start in starts if start not in marks]
        starts.sort(key=self._rank)
        if cause := why_not(self._layout, starts[0], length_mm):
            route, front_mm = starts[0]
            if self._network.is_uniform and route.from_mm == 0 and front_mm < length_mm:
                error = OffTheLineError(self._file, f"{self._key}.start_m", cause)
                error.end = int(route.legs[0].sign < 0)
                raise error
            if self._is_at_first_call:
                name, length_m = self._written[0].call.station, length_mm / 1000
                cause = f"{name!r} has no room to start a train of {length_m:g} m: {cause}"
                raise self._refusal("calls[1]", cause)
            raise self._refusal("start_m", cause)
        try:
            return self._journey(starts[0], length_mm)
        except InputError:
            # Its first call may be reached, by way of a reversal, only if it faces the other way.
            for start in (s for s in starts[1:] if not why_not(self._layout, s, length_mm)):
                with suppress(InputError):
                    return self._journey(start, length_mm)
            raise

    def _journey(self, start: Start, length_mm: int) -> Journey:
        journey = Journey(*start, self.trips(start, length_mm))
        if start in self._drawn_forward:
            name, place = self._written[0].call.station, start.route.words(start.front_mm)
            detail = f"for room behind it, a train starts beyond its mark at {name!r}, at {place}"
            note("assumed", Path(self._file), detail)
        return journey

    def trips(self, start: Start, length_mm: int) -> tuple[Trip, ...]:
        """From where a train stands. It turns back wherever no route leads on to its next call."""
        written = self._written
        if self._table.calls is None:
            written = [*self._on_its_way(start), *written]
        whole = self._trip(start, written)
        if not written:
            return (whole,)
        reverses = [number for number, each in enumerate(written) if each.table.reverse]
        if not self._table.model_fields_set & {"start_m", "entry", "direction"}:
            # It is put down at its first call facing the way that it leaves.
            reverses = [number for number in reverses if number]
        try:
            routed = divide(start.route, whole, reverses, length_mm)
        except UnreachableError as error:
            call, _, key = written[error.args[0]]
            what = "a platform at " * (call.purpose is Purpose.STATION)
            cause = f"no route leads to {what}{call.station!r}, even if the train turns back"
            raise InputError(self._file, key, cause) from None
        if sum(each.route.to_mm - each.route.from_mm for each in routed) > ORIGIN_MM * (
            math.inf if self._network.is_uniform else 0.9
        ):
            raise self._refusal("calls", "come to more than 900 km")
        return tuple(map(self._settled, routed))

    def as_written(self, direction: Direction) -> tuple[Trip, ...]:
        """For a train that may be past some of its calls. In a network they have no marks yet."""
        trips, calls = [], list[Call]()
        for written in self._written:
            call = self._marked(written.call, direction)
            if calls and calls[-1].stops and call.at_mm < calls[-1].at_mm:
                trips.append(Trip(direction, tuple(calls), self._via))
                direction, calls = direction.opposite, []
                call = self._marked(written.call, direction)
            calls.append(call)
        return (*trips, Trip(direction, tuple(calls), self._via))

    def _marked(self, call: Call, direction: Direction) -> Call:
        if not self._network.is_uniform:
            return call
        _, *ends_mm = call.places[0].stretch
        return _fixed(call, max(direction.along(mm, self._network.mirror_mm) for mm in ends_mm))

    def _settled(self, routed: Routed) -> Trip:
        """On a line, a mark has the same distance on any route."""
        trip = routed.trip
        if not self._network.is_uniform:
            return trip
        return Trip(trip.direction, tuple(_fixed(c, c.at_mm) for c in trip.calls), trip.via)

    def _starts(self, length_mm: int) -> Iterator[Start]:
        """Each place and direction that the table allows."""
        table, network, is_any = self._table, self._network, False
        for track, at_mm, sign in self._places():
            is_wanted = table.direction in (None, Direction(sign).name.lower())
            if is_wanted and (start := start_on(network, track, at_mm, sign, length_mm)):
                is_any = True
                yield start
        if not is_any and table.entry:
            raise self._refusal("direction", "cannot stand beside entry")
        if not is_any:
            name = table.track or network.edges[0].track
            raise self._refusal("start_m", f"is off the track {name!r}")

    def _places(self) -> list[tuple[str, int, int]]:
        table, network = self._table, self._network
        track = table.track and self._track(table.track, "track")
        if table.entry:
            if given := sorted(table.model_fields_set & {"start_m", "track"}):
                raise self._refusal(given[0], "cannot stand beside entry")
            ends = {node.id: node for node in network.nodes if node.kind is NodeKind.OPEN_END}
            name = known(table.entry, ends, "open end", self._file, f"{self._key}.entry")
            leg = ends[name].sides[0][0]
            stretch, _ = network.side(leg, 0, 0)
            return [(str(stretch.track), stretch.low_mm, leg.sign)]
        if table.start_m is not None:
            if not track and not network.is_uniform:
                raise self._refusal("track", "is required with start_m, in a [network]")
            track = track or network.edges[0].track
            at_mm = read_position(network, track, table.start_m, self._file, f"{self._key}.start_m")
            return [(track, at_mm, sign) for sign in (1, -1)]
        if not table.calls or not (first := self._written[0].call).stops:
            raise self._refusal("start_m", "is required, unless the train starts at its first call")
        track = track or first.track
        return [
            (str(name), at_mm, sign)
            for (own, low_mm, high_mm), _ in first.places
            for name in ([own] if own else network.tracks)
            if track in (None, name)
            for at_mm, sign in ((high_mm, 1), (low_mm, -1))
        ]

    def _rank(self, start: Start) -> tuple[bool, bool, bool, int]:
        """Toward its first call elsewhere, by the way that is normal or else the shorter; or up."""
        route, front_mm = start
        leg = route.legs[route.index_at(front_mm - 1)]
        normal = self._network.edges[leg.edge].direction
        is_wrong_way = normal is not None and normal.value != leg.sign
        if not self._written:
            return False, is_wrong_way, False, 0
        is_drawn = start in self._drawn_forward
        is_there = is_drawn or any(
            from_mm - AT_A_STOP_MM <= front_mm <= to_mm + AT_A_STOP_MM
            for stretch, _ in self._written[0].call.places
            for from_mm, to_mm in route.extents(stretch)
        )
        calls = [replace(each.call, stops=True) for each in self._written[is_there:][:1]]
        trip = begun(Trip(Direction.UP, tuple(calls), self._via), route, front_mm)
        if not calls or (found := find_route(route, trip, 0)) is None:
            return bool(calls), is_wrong_way, is_drawn, 0
        return False, is_wrong_way, is_drawn, placed(trip, found).calls[0].at_mm - front_mm

    def _trip(self, start: Start, written: Sequence[Written]) -> Trip:
        """A train that starts at its first call has been there for as long as it needs."""
        (route, front_mm), calls = start, [each.call for each in written]
        trip = begun(Trip(Direction.UP, tuple(calls[:1]), self._via), route, front_mm)
        firsts = placed(replace(trip, from_mm=front_mm - AT_A_STOP_MM), route).calls
        for call in [replace(calls[0], at_mm=front_mm)] if start in self._drawn_forward else firsts:
            if call.stops and call.at_mm <= front_mm + _AT_THE_MARK_MM:
                is_timed = call.due_ms is not None and written[0].table.dwell_s is None
                calls[0] = replace(
                    _fixed(call, call.at_mm), dwell_ms=call.dwell_ms * (not is_timed)
                )
                if not self._network.is_uniform:  # its front may be just over a joint
                    tracks = dict.fromkeys((*calls[0].platforms, route.piece_at(front_mm).track))
                    calls[0] = replace(calls[0], platforms=tuple(tracks))
        return replace(trip, calls=tuple(calls))

    def _on_its_way(self, start: Start) -> Iterator[Written]:
        """Each station that has a platform on its route, and the open end that this leads to."""
        trip = self._trip(start, self._written)
        route = find_route(start.route, trip, 0) or start.route
        last_mm, last_name = start.front_mm, None
        for at_mm, station in self._layout.stops_along(route):
            is_served = not station.tracks or route.piece_at(at_mm).track in station.tracks
            is_again = station.name == last_name and at_mm < last_mm + _ONE_STATION_MM
            if is_served and not is_again and last_mm < at_mm <= route.to_mm:
                table, last_mm, last_name = CallTable(station=station.name), at_mm, station.name
                yield Written(self._reader.call(table, self._key), table, self._key)
        if self._network.edges[route.legs[-1].edge].is_outside and not self._written:
            node = self._network.node_ahead(route.legs[-1].back)
            assert node
            yield Written(self._reader.exit(node.id, self._key), CallTable(), self._key)

    def _track(self, name: str, key: str) -> str:
        return known(name, self._network.tracks, "track", self._file, f"{self._key}.{key}")

    def _refusal(self, key: str, cause: str) -> InputError:
        return InputError(self._file, f"{self._key}.{key}", cause)


def _fixed(call: Call, at_mm: int) -> Call:
    tracks = tuple(stretch.track for stretch, _ in call.places if stretch.track)
    return replace(call, at_mm=at_mm, places=(), platforms=call.platforms or tracks)
