"""Where the calls of a trip lie on a given route."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from railway._timetable.trips import Call, Trip
from railway._track import ORIGIN_MM, Leg, Network, Route

#: In place of the mark of a call that a route does not come to.
NOT_ON_THE_WAY = 2 * ORIGIN_MM + 1


def marks_on(
    network: Network, leg: Leg, enters_mm: int, calls: Sequence[Call], first: int, after_mm: int
) -> Iterator[int]:
    """The marks of the calls from some number on, for as long as they lie on or before a leg."""
    track, low_mm, high_mm, *_ = network.edges[leg.edge]
    for number in range(first, len(calls)):
        call = calls[number]
        if call.places:
            offsets_mm = (
                stretch.high_mm - low_mm if leg.sign > 0 else high_mm - stretch.low_mm
                for stretch, sign in call.places
                if stretch.track in (None, track) and sign != -leg.sign
            )
            beyond_mm = (
                enters_mm + mm for mm in offsets_mm if mm >= 0 and enters_mm + mm > after_mm
            )
            at_mm = min(beyond_mm, default=NOT_ON_THE_WAY)
        else:
            at_mm = call.at_mm
        if at_mm > enters_mm + high_mm - low_mm:
            return
        after_mm = max(after_mm, at_mm)
        yield at_mm


def marks_along(route: Route, trip: Trip) -> list[int]:
    """The marks of a trip's calls, as far as a route comes to them."""
    marks_mm: list[int] = []
    for leg, (enters_mm, _) in zip(route.legs, route.ends_mm, strict=True):
        after_mm = max(trip.from_mm, marks_mm[-1] if marks_mm else 0)
        marks_mm += marks_on(route.network, leg, enters_mm, trip.calls, len(marks_mm), after_mm)
    return marks_mm


def placed(trip: Trip, route: Route) -> Trip:
    """The trip, with each mark where it lies on a route."""
    if not any(call.places for call in trip.calls):
        return trip
    marks_mm = iter(marks_along(route, trip))
    calls = (
        replace(call, at_mm=next(marks_mm, NOT_ON_THE_WAY if call.places else call.at_mm))
        for call in trip.calls
    )
    return replace(trip, calls=tuple(calls))


def resumed(trip: Trip, route: Route, front_mm: int) -> Trip:
    """For a train that has come some way along a route: the calls behind it keep their marks."""
    if not any(call.places for call in trip.calls):
        return trip
    calls = (replace(c, places=()) if c.at_mm <= front_mm else c for c in placed(trip, route).calls)
    return replace(trip, calls=tuple(calls), from_mm=max(front_mm, trip.from_mm))
