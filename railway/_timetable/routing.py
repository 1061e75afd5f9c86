"""Finds the route for a trip."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from railway._timetable.trips import Trip
from railway._track import Lie, Route, Stretch


class _Cost(NamedTuple):
    """What is to be had as little of as can be, the worst first. What is wanted counts below 0."""

    blocked: int = 0
    other_platforms: int = 0
    via_mm: int = 0
    via_turns: int = 0
    wrong_way_mm: int = 0
    turns: int = 0

    def plus(self, other: "_Cost") -> "_Cost":
        return _Cost(*(ours + theirs for ours, theirs in zip(self, other, strict=True)))


def find_route(
    start: Route, trip: Trip, overlap_mm: int, blocked: Sequence[Stretch] = ()
) -> Route | None:
    """The best way on from `start` that has a platform for each stop ahead, if there is one.

    It ends `overlap_mm` or more beyond the last stop, or at buffers. With no stop, at buffers.
    """
    network, direction = start.network, start.direction
    last_mm = trip.stops[-1].at_mm if trip.stops else None
    best = {start.segments[-1]: (_Cost(), start.segments)}
    reached = [(start.to_mm, start.segments[-1])]
    complete = []
    while reached:
        _, segment = heappop(reached)
        to_mm = network.clear_to_mm(segment, direction)
        cost, segments = best[segment]
        links = network.onward(segment, direction)
        if last_mm is not None and to_mm >= last_mm + (overlap_mm if links else 0):
            complete.append((cost, segments))
            continue
        if last_mm is None and not links:
            complete.append((cost, segments))
        for _, lie, onto in links:
            added = _cost_of(Route(network, direction, [onto]), lie, trip, blocked)
            if added is None:
                continue
            way = (cost.plus(added), (*segments, onto))
            if onto not in best:
                heappush(reached, (network.ends_mm(onto, direction)[1], onto))
            best[onto] = min(way, best.get(onto, way))
    return Route(network, direction, min(complete)[1]) if complete else None


def _cost_of(leg: Route, lie: Lie, trip: Trip, blocked: Sequence[Stretch]) -> _Cost | None:
    """Of one segment, or None if a stop on it has no platform."""
    track, length_mm = leg.network.by_id[leg.tracks[0]], leg.to_mm - leg.from_mm
    calls = [call for call in trip.calls if leg.from_mm < call.at_mm <= leg.to_mm]
    if any(call.stops and call.platforms and track.id not in call.platforms for call in calls):
        return None
    is_via, turns = track.id in trip.via, lie is Lie.REVERSE
    return _Cost(
        blocked=sum(bool(leg.extents(stretch)) for stretch in blocked),
        other_platforms=sum(call.track not in (None, track.id) for call in calls),
        via_mm=-length_mm * is_via,
        via_turns=-(turns and is_via),
        wrong_way_mm=length_mm * (track.direction is leg.direction.opposite),
        turns=turns,
    )
