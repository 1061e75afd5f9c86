"""All that dispatching keeps of one train, and the plans for its trips."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from railway._timetable import AT_A_STOP_MM, Call, Trip, route_trips
from railway._track import Route, Stretch
from wayside._train import MOVING_MM_S, Train
from wayside.interlocking._locks import SetRoute
from wayside.interlocking._plan import Plan, Rules, overlap_mm


@dataclass(slots=True)
class Change:
    """Other plans for a train, which part from its present route at a gate."""

    plans: list[Plan]
    gate_mm: int
    #: An operator has asked for it, and hears of the outcome. Else it avoids blocked track.
    is_ordered: bool
    #: The train is asked to give track back first.
    is_asking: bool = False


class Wait(NamedTuple):
    """A train is not routed through a gate until another has been routed through one of its own."""

    gate_mm: int
    other: int
    other_gate_mm: int
    #: By then the plan has failed, and the train waits no longer.
    until_ms: float = float("inf")


@dataclass(slots=True, eq=False)
class Service:
    """It only reads `train` and `route`."""

    train: Train
    route: SetRoute
    #: For the trips after this one.
    later: list[Plan]
    change: Change | None = None
    waits: list[Wait] = field(default_factory=list)
    stands_since_ms: int | None = None

    @property
    def number(self) -> int:
        """The train's."""
        return self.train.number

    @property
    def plans(self) -> list[Plan]:
        """For its present trip, and each later one."""
        return [self.route.plan, *self.later]

    @property
    def rear_mm(self) -> int:
        """Its safe rear."""
        return self.route.held.safe_rear_mm

    def hear(self, now_ms: int) -> None:
        """Note, from its last report, whether it stands."""
        if self.train.report and abs(self.train.report.speed_mm_s) > MOVING_MM_S:
            self.stands_since_ms = None
        elif self.stands_since_ms is None:
            self.stands_since_ms = now_ms

    def stop_at_hand(self) -> Call | None:
        """The one at which it stands, if any."""
        stops = self.route.plan.trip.stops if self.stands_since_ms is not None else ()
        return next((c for c in stops if abs(c.at_mm - self.train.front_mm) <= AT_A_STOP_MM), None)

    def stays_at(self, stop: Call) -> bool:
        """Whether it does not yet ask to go on from the stop at hand."""
        next_mm = self.train.report.next_stop_mm if self.train.report else None
        return next_mm is not None and abs(next_mm - stop.at_mm) <= AT_A_STOP_MM


def make_plans(
    start: Route, trips: Sequence[Trip], length_mm: int, rules: Rules, blocked: Sequence[Stretch]
) -> list[Plan] | None:
    """A plan for each trip, the first of which begins as `start` does. None if one has no route."""
    found = route_trips(start, trips, length_mm, overlap_mm(rules), blocked)
    return [Plan(route, trip, rules) for route, trip, _ in found] if found else None
