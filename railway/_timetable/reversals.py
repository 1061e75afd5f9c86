"""Divides a train's calls into trips: it turns back at a stop, or beyond points, where it must."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from railway._timetable.journeys import Routed, choices, turned
from railway._timetable.routing import calls_reached, find_route
from railway._timetable.trips import Call, Purpose, Trip
from railway._track import Route, Side, Stretch

#: A train that reverses beyond points has its rear this far past them, and this much room ahead.
_PAST_THE_POINTS_MM = 40_000
_ROOM_AHEAD_MM = 10_000

#: Only the nearest of the places at which it could do so are tried.
_MOST_PLACES = 100


class UnreachableError(Exception):
    """No route leads to the call whose number, from 0, is its argument."""


class _Start(NamedTuple):
    """Where a train stands, after some trips. `trip` has the calls that it has made since."""

    before: list[Routed]
    route: Route
    trip: Trip


def divide(start: Route, whole: Trip, reverses: Sequence[int], length_mm: int) -> list[Routed]:
    """It also turns back after each of the calls whose numbers are in `reverses`."""
    found: list[Routed] = []
    calls, first = whole.calls, 0
    starts = [_Start([], start, replace(whole, calls=()))]
    while first < len(calls):
        last = next((number + 1 for number in reverses if number >= first), len(calls))
        made = _next_trips(starts, calls[first:last], length_mm)
        if not made:
            raise UnreachableError(first)
        found[-1:] = made
        first += len(made[-1].trip.calls)
        starts = [_Start([], made[-1].route, made[-1].trip)] * (first != last)
        for each in choices(made[-1], 0, ()) if first < len(calls) else ():
            starts.append(_Start([each], *turned(each, replace(whole, calls=()), length_mm)))
    return found


def _next_trips(starts: list[_Start], calls: tuple[Call, ...], length_mm: int) -> list[Routed]:
    """From the first start that will do, up to the next turn. Shunts are the last resort."""
    for before, start, trip in starts:
        if not trip.calls and (routed := _furthest(start, trip, calls)):
            return [*before, routed]
    todo, tried = deque(starts), set[tuple[Side, ...]]()
    while todo and len(tried) < _MOST_PLACES:
        before, start, trip = todo.popleft()
        stand_mm = trip.calls[-1].at_mm if trip.calls else trip.from_mm
        start = start.part(start.from_mm, stand_mm)
        for shunt in islice(_shunts(start, trip, stand_mm, length_mm), _MOST_PLACES):
            if (place := shunt.trip.calls[-1].places) not in tried:
                tried.add(place)
                after = turned(shunt, replace(trip, calls=()), length_mm)
                if routed := _furthest(*after, calls):
                    return [*before, shunt, routed]
                todo.append(_Start([*before, shunt], *after))
    return []


def _furthest(start: Route, trip: Trip, calls: tuple[Call, ...]) -> Routed | None:
    """As many of some calls as can be made from a start, up to a stop."""
    trip = replace(trip, calls=calls)
    count = calls_reached(start, trip)
    while count and not calls[count - 1].stops:
        count -= 1
    trip = replace(trip, calls=calls[:count])
    route = find_route(start, trip, 0) if count else None
    return Routed.of(route, trip, len(start.legs)) if route else None


def _shunts(start: Route, trip: Trip, stand_mm: int, length_mm: int) -> Iterator[Routed]:
    """The trip, and then on to a stand beyond some trailing points, the nearest first."""
    network, reached, seen = start.network, [(start.to_mm, start.legs)], set()
    while reached:
        to_mm, legs = heappop(reached)
        for link in network.onward(legs[-1]):
            if any(not setting.is_facing for setting in link.settings):
                route = Route(network, (*legs, link.leg), start.from_mm)
                at_mm = max(to_mm + length_mm + _PAST_THE_POINTS_MM, stand_mm + 1)
                while route.to_mm < at_mm + _ROOM_AHEAD_MM and not route.ends_at_buffers:
                    route = route.then([network.onward(route.legs[-1])[0].leg])
                if route.to_mm >= at_mm + _ROOM_AHEAD_MM:
                    longer = replace(trip, calls=(*trip.calls, _reversal(route, at_mm)))
                    yield Routed.of(route, longer, len(start.legs))
            if link.leg not in seen:
                seen.add(link.leg)
                heappush(
                    reached, (to_mm + network.edges[link.leg.edge].length_mm, (*legs, link.leg))
                )


def _reversal(route: Route, at_mm: int) -> Call:
    piece = route.piece_at(at_mm)
    place = Side(Stretch(*piece.stretch(at_mm, at_mm)), piece.sign)
    return Call(route.words(at_mm), at_mm, places=(place,), purpose=Purpose.REVERSAL)
