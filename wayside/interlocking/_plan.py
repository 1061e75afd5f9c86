"""A route for one trip, with all that must be locked before a train may run over it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple, Protocol

from hal.radio import Restriction
from railway._timetable import Trip
from railway._track import Layout, Passage, Route
from railway._units import mm_s

#: Beyond its margin, a train needs this much track past a stop to come to it at an ordinary pace.
_OVERLAP_MM = 30_000

#: Whatever the margin to something fixed beyond a mark, a stop limit may be this far past it.
_ROOM_AT_A_MARK_MM = 15_000

_FROM_THE_START = -1

#: Two parts of one fouling that a route meets within this belong to one passage.
_ONE_PASSAGE_MM = 200_000


class Rules(Protocol):
    """The track, and how far a stop limit stays short of what is on it."""

    @property
    def layout(self) -> Layout:
        """The track."""

    @property
    def margin_mm(self) -> int:
        """To the train ahead."""

    @property
    def points_margin_mm(self) -> int:
        """To points that are not proven."""


class Kind(IntEnum):
    """What can be locked, and to what."""

    #: To a lie.
    POINTS = 0
    #: Where two tracks foul: to a direction, and in a gauntlet or a diamond to a side too.
    FOULING = 1
    #: The plain track from one node with a choice or a diamond to the next: to a direction.
    SECTION = 2


Resource = tuple[Kind, int]


class Lock(NamedTuple):
    """It is taken before a stop limit passes `from_mm`, until the safe rear passes `to_mm`.

    Any number of trains can hold one resource, if they need the same setting. For all of them
    `to_mm` is then the same place, which tells who is ahead.
    """

    from_mm: int
    to_mm: int
    resource: Resource
    setting: int
    #: Of points: where their blades begin.
    blades_mm: int = 0


class Plan:
    """A *gate* is a distance at which locks begin. Those of one gate are taken all or none.

    The marks of `trip` must be as they lie on the route.
    """

    def __init__(self, route: Route, trip: Trip, rules: Rules) -> None:
        self.route = route
        self.trip = trip
        self.stop_mm = trip.stops[-1].at_mm if trip.stops else route.to_mm
        locks = sorted((*_at_nodes(route), *_exclusions(route, rules.layout)))
        beyond_mm = (
            lock.from_mm for lock in locks if lock.from_mm >= self.stop_mm + overlap_mm(rules)
        )
        #: Where the plan ends, and the furthest stop limit on it.
        self.to_mm = min([route.to_mm - route.network.fouls_mm(route.legs[-1]), *beyond_mm])
        at_buffers = self.to_mm == route.to_mm and route.ends_at_buffers
        self.end_mm = self.to_mm - (0 if at_buffers else rules.margin_mm)
        self.locks = [lock for lock in locks if lock.from_mm < self.to_mm]
        self.gates = {mm: [*each] for mm, each in groupby(self.locks, lambda lock: lock.from_mm)}
        self.restrictions = [
            Restriction(low, high, mm_s(kmh)) for low, high, kmh in route.track_limits
        ]
        self._gates_mm = [*self.gates, self.to_mm]
        self._marks_mm = [call.at_mm for call in trip.stops]
        self._starts_mm = [lock.from_mm for lock in self.locks]
        self._reaches_mm = [*accumulate((lock.to_mm for lock in self.locks), max)]

    @cached_property
    def by_resource(self) -> dict[Resource, list[Lock]]:
        """Its locks. On a ring it can need one resource again and again."""
        found: dict[Resource, list[Lock]] = {}
        for lock in self.locks:
            found.setdefault(lock.resource, []).append(lock)
        return found

    def gate_from(self, distance_mm: int) -> int:
        """The first gate at or beyond a distance, or else the plan's end."""
        return self._gates_mm[min(bisect_left(self._gates_mm, distance_mm), len(self.gates))]

    def points_at(self, gate_mm: int) -> Lock | None:
        """A lock on the points of a gate, if it has any."""
        locks = self.gates.get(gate_mm, ())
        return next((lock for lock in locks if lock.resource[0] is Kind.POINTS), None)

    def held(self, rear_mm: int, routed_to_mm: int) -> list[Lock]:
        """The locks of a train whose route is set up to some gate."""
        first, last = (
            bisect_right(self._reaches_mm, rear_mm),
            bisect_left(self._starts_mm, routed_to_mm),
        )
        return [lock for lock in self.locks[first:last] if rear_mm < lock.to_mm]

    def short_of(self, obstacle_mm: int, margin_mm: int) -> int:
        """The stop limit before a signal, a gate or a crossing. The margin gives way to a mark."""
        limit_mm, before = obstacle_mm - margin_mm, bisect_left(self._marks_mm, obstacle_mm)
        if before:
            return max(limit_mm, min(self._marks_mm[before - 1] + _ROOM_AT_A_MARK_MM, obstacle_mm))
        return limit_mm

    def parts_at_mm(self, other: "Plan") -> int | None:
        """Where another plan from the same start first takes another way, or another lock."""
        if (toe_mm := self.route.parts_at_mm(other.route)) is None:
            return None
        ours, theirs = ({*plan.held(_FROM_THE_START, toe_mm)} for plan in (self, other))
        return min([toe_mm, *(lock.from_mm for lock in ours ^ theirs)])


def overlap_mm(rules: Rules) -> int:
    """A gate within this of a stop has to be passed for a train to reach that stop at full pace."""
    return max(rules.margin_mm, rules.points_margin_mm) + _OVERLAP_MM


def _at_nodes(route: Route) -> Iterator[Lock]:
    network = route.network
    for passage in route.starts_on:
        yield from _over_points(route, passage, _FROM_THE_START)
    gates_mm: dict[int, int] = {}
    for passage in route.passages:
        fouls_mm = 0 if passage.is_facing else network.points[passage.points].fouling_mm
        gate_mm = gates_mm.setdefault(passage.toe_mm, passage.toe_mm - fouls_mm)
        yield from _over_points(route, passage, gate_mm)
    for index, (leg, (enters_mm, leaves_mm)) in enumerate(
        zip(route.legs, route.ends_mm, strict=True)
    ):
        before = route.legs[index - 1]
        if not index or not network.sections[before].left_mm:
            number, sign, left_mm = network.sections[leg]
            gate_mm = enters_mm - network.fouls_mm(before) if index else _FROM_THE_START
            yield Lock(gate_mm, leaves_mm + left_mm, (Kind.SECTION, number), sign)


def _over_points(route: Route, passage: Passage, gate_mm: int) -> Iterator[Lock]:
    """Points can move again once a train is off their moving part, though it still fouls."""
    number, lie, faces, toe_mm = passage
    _, _, moving_mm, fouling_mm, _ = route.network.points[number]
    blades_mm = toe_mm if faces else toe_mm - moving_mm
    yield Lock(gate_mm, blades_mm + moving_mm, (Kind.POINTS, number), lie, blades_mm)
    yield Lock(gate_mm, toe_mm + faces * fouling_mm, (Kind.FOULING, number), 1 if faces else -1)


def _exclusions(route: Route, layout: Layout) -> list[Lock]:
    """The parts of one that a train meets in one passage are one lock.

    Where nodes lie close together, a route can touch both sides of a fouling. Two locks would then
    have the train wait for itself.
    """
    parts = sorted(
        (number, from_mm, to_mm, side * sign * its_sign)
        for from_mm, to_mm, sign, (number, side, its_sign) in route.meets(
            layout.foulings.exclusions
        )
    )
    passages: list[tuple[Lock, list[int]]] = []
    for number, from_mm, to_mm, setting in parts:
        lock, settings = Lock(from_mm, to_mm, (Kind.FOULING, number), setting), [setting]
        if passages and _is_one_passage(route, *passages[-1], lock):
            last, before = passages.pop()
            lock = last._replace(to_mm=max(to_mm, last.to_mm))
            settings = before if setting in before else [*before, setting]
        passages.append((lock, settings))
    return [lock._replace(setting=_combined(settings)) for lock, settings in passages]


def _is_one_passage(route: Route, last: Lock, settings: list[int], lock: Lock) -> bool:
    """Not if the route loops back over a node: the train could meet its own rear there."""
    if lock.resource != last.resource or lock.from_mm > last.to_mm + _ONE_PASSAGE_MM:
        return False
    if lock.setting in settings:
        return lock.from_mm <= last.to_mm or len(settings) > 1
    legs = route.part(last.from_mm, lock.to_mm).legs[:-1]
    return len(set(map(route.network.node_ahead, legs))) == len(legs)


def _combined(settings: list[int]) -> int:
    """A setting of its own for each sequence of them. The same way backward has its negative."""
    backward = [-setting for setting in reversed(settings)]
    if len(settings) == 1:
        return settings[0]
    code = sum((setting + 3) * 6**place for place, setting in enumerate(max(settings, backward)))
    return code if settings >= backward else -code
