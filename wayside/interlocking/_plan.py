"""A route for one trip, with all that must be locked before a train may run over it."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import groupby
from typing import NamedTuple, Protocol

from hal.radio import Restriction
from railway._timetable import Trip, find_route
from railway._track import Route, Stretch
from railway._units import mm_s

#: Beyond its margin, a train needs this much track past a stop to come to it at an ordinary pace.
_OVERLAP_MM = 30_000

_FROM_THE_START = -1


class Margins(Protocol):
    """From a stop limit to the train ahead, and to points that are not proven."""

    @property
    def margin_mm(self) -> int:
        """To the train ahead."""

    @property
    def points_margin_mm(self) -> int:
        """To points."""


class Kind(IntEnum):
    """What can be locked, and to what."""

    #: To a lie.
    POINTS = 0
    #: Where two tracks foul: to a direction, and in a gauntlet to a track as well.
    FOULING = 1
    #: To a direction.
    SEGMENT = 2


Resource = tuple[Kind, int]


class Lock(NamedTuple):
    """It is taken before a stop limit passes `from_mm`, until the safe rear passes `to_mm`.

    Any number of trains can hold one resource, if they need the same setting.
    """

    from_mm: int
    to_mm: int
    resource: Resource
    setting: int


class Plan:
    """A *gate* is a distance at which locks begin. Those of one gate are taken all or none."""

    def __init__(self, route: Route, trip: Trip, margins: Margins) -> None:
        self.route = route
        self.trip = trip
        self.stop_mm = trip.stops[-1].at_mm if trip.stops else route.to_mm
        locks = sorted(_locks(route))
        last, direction = route.segments[-1], route.direction
        beyond_mm = (
            lock.from_mm for lock in locks if lock.from_mm >= self.stop_mm + overlap_mm(margins)
        )
        #: Where the plan ends, and the furthest stop limit on it.
        self.to_mm = min([route.network.clear_to_mm(last, direction), *beyond_mm])
        at_buffers = self.to_mm == route.to_mm and not route.network.onward(last, direction)
        self.end_mm = self.to_mm - (0 if at_buffers else margins.margin_mm)
        self.locks = [lock for lock in locks if lock.from_mm < self.to_mm]
        self.gates = {mm: [*each] for mm, each in groupby(self.locks, lambda lock: lock.from_mm)}
        self._gates_mm = [*self.gates, self.to_mm]
        self.restrictions = [
            Restriction(*extent_mm, mm_s(kmh))
            for stretch, kmh in route.network.limits
            for extent_mm in route.extents(stretch)
        ]

    def gate_from(self, distance_mm: int) -> int:
        """The first gate at or beyond a distance, or else the plan's end."""
        return self._gates_mm[min(bisect_left(self._gates_mm, distance_mm), len(self.gates))]

    def points_at(self, gate_mm: int) -> Lock | None:
        """The lock on the points of a gate, if it has any."""
        locks = self.gates.get(gate_mm, ())
        return next((lock for lock in locks if lock.resource[0] is Kind.POINTS), None)

    def held(self, rear_mm: int, routed_to_mm: int) -> list[Lock]:
        """The locks of a train whose route is set up to some gate."""
        return [lock for lock in self.locks if lock.from_mm < routed_to_mm and rear_mm < lock.to_mm]


def overlap_mm(margins: Margins) -> int:
    """A gate within this of a stop has to be passed for a train to reach that stop."""
    return max(margins.margin_mm, margins.points_margin_mm) + _OVERLAP_MM


def make_plans(
    start: Route,
    trips: Sequence[Trip],
    length_mm: int,
    margins: Margins,
    blocked: Sequence[Stretch],
) -> list[Plan] | None:
    """A plan for each trip, the first of which begins as `start` does. None if one has no route."""
    plans = []
    for trip in trips:
        route = find_route(start, trip, overlap_mm(margins), blocked)
        if route is None:
            return None
        plans.append(plan := Plan(route, trip, margins))
        under = route.between(plan.stop_mm - length_mm, plan.stop_mm)
        start = Route(route.network, route.direction.opposite, under[::-1])
    return plans


def _locks(route: Route) -> Iterator[Lock]:
    network, direction = route.network, route.direction
    way = direction.value
    yield Lock(_FROM_THE_START, route.ends_mm[0][1], (Kind.SEGMENT, route.segments[0]), way)
    for number, lie, _ in network.onward(route.segments[0], direction.opposite):
        if network.points[number].facing is direction:  # it may start on them, past their toe
            yield from _over_points(route, number, lie, route.from_mm, _FROM_THE_START)
    for (number, lie, toe_mm), segment, (_, leaves_mm) in zip(
        route.passages, route.segments[1:], route.ends_mm[1:], strict=True
    ):
        points = network.points[number]
        gate_mm = toe_mm if points.facing is direction else toe_mm - points.fouling_mm
        yield from _over_points(route, number, lie, toe_mm, gate_mm)
        yield Lock(gate_mm, leaves_mm, (Kind.SEGMENT, segment), way)
    for number, (tracks, *ends_mm) in enumerate(network.gauntlets, start=len(network.points)):
        for side, track in enumerate(tracks, start=1):
            for extent_mm in route.extents(Stretch(track, *ends_mm)):
                yield Lock(*extent_mm, (Kind.FOULING, number), way * side)


def _over_points(route: Route, number: int, lie: int, toe_mm: int, gate_mm: int) -> Iterator[Lock]:
    """Points can move again once a train is off their moving part, though it still fouls."""
    points = route.network.points[number]
    faces = points.facing is route.direction
    yield Lock(gate_mm, toe_mm + faces * points.moving_mm, (Kind.POINTS, number), lie)
    way = route.direction.value
    yield Lock(gate_mm, toe_mm + faces * points.fouling_mm, (Kind.FOULING, number), way)
