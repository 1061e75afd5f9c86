"""Routes for a train's trips, one after another: each begins where the one before has ended."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from railway._timetable.marks import placed
from railway._timetable.routing import find_detour, find_route
from railway._timetable.trips import Trip
from railway._track import Direction, Route, Stretch


class Routed(NamedTuple):
    """A trip, with its marks as they lie on its route. It cannot choose its first `fixed` legs."""

    route: Route
    trip: Trip
    fixed: int

    @classmethod
    def of(cls, route: Route, trip: Trip, fixed: int) -> "Routed":
        """With the marks worked out."""
        return cls(route, placed(trip, route), fixed)


def route_trips(
    start: Route,
    trips: Sequence[Trip],
    length_mm: int,
    overlap_mm: int,
    blocked: Sequence[Stretch] = (),
) -> list[Routed] | None:
    """The first begins as `start` does. None if one has no route.

    A train turns back at a platform from which its next trip can be made, if there is any.
    """
    route = find_route(start, trips[0], overlap_mm, blocked)
    if route is None:
        return None
    found = [Routed.of(route, trips[0], len(start.legs))]
    for later in trips[1:]:
        for choice in choices(found[-1], overlap_mm, blocked):
            start, trip = turned(choice, later, length_mm)
            if route := find_route(start, trip, overlap_mm, blocked):
                found[-1:] = choice, Routed.of(route, trip, len(start.legs))
                break
        else:
            return None
    return found


def turned(before: Routed, trip: Trip, length_mm: int) -> tuple[Route, Trip]:
    """The track under a train that has made one trip, and its next trip from there."""
    route, stop_mm = before.route, before.trip.stops[-1].at_mm
    start = route.turned(stop_mm - length_mm, stop_mm)
    return start, begun(trip, start, route.network.mirror_mm - stop_mm + length_mm)


def begun(trip: Trip, start: Route, front_mm: int) -> Trip:
    """A trip, for a train that stands on some track with its front at a distance."""
    return replace(trip, direction=Direction(start.legs[0].sign), from_mm=front_mm)


def choices(best: Routed, overlap_mm: int, blocked: Sequence[Stretch]) -> Iterator[Routed]:
    """A route, and then each that turns off it and is as good, the latest turn first."""
    yield best
    route, trip, fixed = best
    for index in range(len(route.legs) - 1, fixed - 1, -1):
        has_choice = len(route.network.onward(route.legs[index - 1])) > 1
        if has_choice and (other := find_detour(route, index, trip, overlap_mm, blocked)):
            yield Routed.of(other, trip, fixed)
