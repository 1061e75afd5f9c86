"""The keys of a train that say where it starts, where it calls and which way it takes."""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from railway._errors import InputError
from railway._tables import Name, Place, Seconds, Table, known
from railway._timetable import Call, Trip, find_route
from railway._track import Direction, Layout, Route
from railway._units import milli

#: Room for a train's doubt of where it starts, and for rolling back.
_CLEAR_MM = 6_000


class CallTable(Table):
    """An entry of `calls`. A station's name alone will do."""

    station: Name
    track: Name | None = None
    dwell_s: Seconds | None = None
    depart_s: Seconds | None = None
    pass_s: Seconds | None = None


def _from_name(given: Any) -> Any:
    return {"station": given} if isinstance(given, str) else given


class JourneyTable(Table):
    """With no `calls`, a train calls at each station on its way."""

    start_m: Place
    track: Name | None = None
    direction: Literal["up", "down"] | None = None
    via: list[Name] = Field(default=[], max_length=1000)
    calls: list[Annotated[CallTable, BeforeValidator(_from_name)]] | None = Field(
        default=None, max_length=10_000
    )
    dwell_s: Seconds = 30


class Journey(NamedTuple):
    """A checked table. `start_mm` is the distance of the front, in the first trip's direction."""

    track: str
    start_mm: int
    trips: tuple[Trip, ...]


class Timetable:
    """Checks one train's table against a layout."""

    def __init__(self, table: JourneyTable, layout: Layout, file: Path | str, key: str) -> None:
        self._table = table
        self._line, self._network = layout.line, layout.network
        self._crossings = layout.crossings
        self._stations = {station.name: station for station in layout.line.stations}
        self._file, self._key = file, key
        self._via = tuple(self._track(name, "via") for name in table.via)

    def journey(self, length_mm: int) -> Journey:
        """For a train that is put on the track. It must be able to make every call."""
        table = self._table
        track = self._track(table.track or self._network.tracks[0].id, "track")
        at_mm = self._line.place_mm(table.start_m, self._file, f"{self._key}.start_m")
        direction = self._first_direction(track, at_mm)
        start_mm = direction.along(at_mm, self._line.length_mm)
        start = self._standing(track, direction, start_mm, length_mm)
        trips: tuple[Trip, ...]
        if table.calls is None:
            trips = (self._calling_everywhere(start, start_mm),)
        else:
            trips = self.trips(direction, start_mm, length_mm)
        for trip in trips:
            route = find_route(start, trip, 0)
            if route is None or not all(_has_platform(route, call) for call in trip.stops):
                names = ", ".join(repr(call.station) for call in trip.stops[:10])
                cause = f"no route leads to a platform at each of {names}"
                if trip is not trips[0]:
                    cause += "; give the call at which it turns back a track from which one does"
                raise self._refusal("calls", cause)
            if trip.stops:
                under = route.between(trip.stops[-1].at_mm - length_mm, trip.stops[-1].at_mm)
                start = Route(self._network, trip.direction.opposite, under[::-1])
        return Journey(track, start_mm, trips)

    def trips(self, direction: Direction, front_mm: int | None, length_mm: int) -> tuple[Trip, ...]:
        """The calls as they are written. One that lies behind the last turns the train back."""
        trips, calls = [], list[Call]()
        for number, table in enumerate(self._table.calls or (), start=1):
            key = f"calls[{number}]"
            call = self._call(table, direction, key)
            if calls and calls[-1].stops and call.at_mm < calls[-1].at_mm:
                trips.append(Trip(direction, tuple(calls), self._via))
                front_mm = self._line.length_mm - calls[-1].at_mm + length_mm
                direction, calls = direction.opposite, []
                call = self._call(table, direction, key)
            if front_mm is not None and call.at_mm <= front_mm:
                raise self._refusal(key, f"{call.station!r} does not lie ahead of the train")
            calls.append(call)
            front_mm = call.at_mm
        if calls and not calls[-1].stops:
            raise self._refusal("calls", "the last must be a stop, and not a pass")
        return (*trips, Trip(direction, tuple(calls), self._via))

    def _first_direction(self, track: str, at_mm: int) -> Direction:
        table = self._table
        if table.direction:
            return Direction[table.direction.upper()]
        if table.calls:
            first = self._call(table.calls[0], Direction.UP, "calls[1]")
            return Direction.UP if first.at_mm > at_mm else Direction.DOWN
        return self._network.by_id[track].direction or Direction.UP

    def _standing(self, track: str, direction: Direction, front_mm: int, length_mm: int) -> Route:
        line, own = self._line, self._network.by_id[track]
        from_mm, to_mm = direction.span(own.low_mm, own.high_mm, line.length_mm)
        if not from_mm + length_mm <= front_mm <= to_mm:
            what = "line" if len(self._network.tracks) == 1 else f"track {track!r}"
            least_m = line.chainage.position_m(direction.along(from_mm + length_mm, line.length_mm))
            cause = f"the rear would be off the {what}; the front can start from "
            cause += f"{least_m:.10g} m on"
            raise self._refusal("start_m", cause if front_mm <= to_mm else f"is off the {what}")
        ends_mm = (front_mm - length_mm - _CLEAR_MM, front_mm + _CLEAR_MM)
        low_mm, high_mm = direction.span(*ends_mm, line.length_mm)
        for fouling in self._network.foulings:
            if track in fouling.tracks and fouling.low_mm < high_mm and low_mm < fouling.high_mm:
                ends_m = map(line.chainage.position_m, fouling[1:])
                cause = "must leave the train 6 m clear of the fouling from {:.10g} m to {:.10g} m"
                raise self._refusal("start_m", cause.format(*ends_m))
        for crossing in self._crossings:
            if low_mm < crossing.at_mm < high_mm:
                at_m = line.chainage.position_m(crossing.at_mm)
                cause = f"must leave the train 6 m clear of the crossing at {at_m:.10g} m"
                raise self._refusal("start_m", cause)
        route = Route.under(self._network, direction, [track], (front_mm - length_mm, front_mm))
        assert route
        return route

    def _calling_everywhere(self, start: Route, front_mm: int) -> Trip:
        direction = start.direction
        route = find_route(start, Trip(direction, (), self._via), 0)
        assert route
        calls = (self._call(CallTable(station=name), direction, "") for name in self._stations)
        ahead = (call for call in calls if call.at_mm > front_mm and _has_platform(route, call))
        return Trip(direction, tuple(sorted(ahead, key=lambda call: call.at_mm)), self._via)

    def _call(self, table: CallTable, direction: Direction, key: str) -> Call:
        station = self._stations[
            known(table.station, self._stations, "station", self._file, f"{self._key}.{key}")
        ]
        stops = table.pass_s is None
        if not stops and (table.dwell_s is not None or table.depart_s is not None):
            raise self._refusal(f"{key}.pass_s", "cannot stand beside dwell_s or depart_s")
        track = table.track and self._track(table.track, f"{key}.track")
        if stops and track and station.tracks and track not in station.tracks:
            raise self._refusal(f"{key}.track", f"{station.name!r} has no platform at {track!r}")
        due_s = table.depart_s if stops else table.pass_s
        return Call(
            station=station.name,
            at_mm=station.stop_mm(direction, self._line.length_mm),
            dwell_ms=milli(self._table.dwell_s if table.dwell_s is None else table.dwell_s),
            due_ms=None if due_s is None else milli(due_s),
            stops=stops,
            platforms=station.tracks,
            track=track,
        )

    def _track(self, name: str, key: str) -> str:
        return known(name, self._network.by_id, "track", self._file, f"{self._key}.{key}")

    def _refusal(self, key: str, cause: str) -> InputError:
        return InputError(self._file, f"{self._key}.{key}", cause)


def _has_platform(route: Route, call: Call) -> bool:
    track = route.tracks[route.index_at(call.at_mm - 1)]
    return call.at_mm <= route.to_mm and (not call.platforms or track in call.platforms)
