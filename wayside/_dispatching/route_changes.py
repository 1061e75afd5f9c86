"""Gives a train another route: round blocked track, or on an operator's order.

What has been granted is cancelled only once the train confirms a shorter stop limit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hal._journal import Journal
from hal.radio import PositionReport
from railway._timetable import Trip
from railway._track import Route, Stretch
from wayside._config import WaysideConfig
from wayside._dispatching.dispatcher import Dispatcher, as_runner
from wayside._train import Change, Train
from wayside.interlocking._locks import Locks
from wayside.interlocking._plan import Kind, Plan, make_plans

_CANNOT_STOP = "it cannot stop short of the points"


class RouteChanges:
    """Whoever keeps the store takes the trains in `changed`."""

    def __init__(
        self,
        config: WaysideConfig,
        trains: Mapping[int, Train],
        locks: Locks[Train],
        dispatcher: Dispatcher,
        journal: Journal,
    ) -> None:
        self._config = config
        self._trains = trains
        self._locks = locks
        self._dispatcher = dispatcher
        self._journal = journal
        self.blocked: Sequence[Stretch] = ()
        self.changed: set[int] = set()
        #: Set it when routes have been planned with no regard to one another.
        self.may_deadlock = True

    def order(self, train: Train, via: tuple[str, ...]) -> str | None:
        """Begin a change to some tracks, or say why not. Its outcome is an event."""
        if train.change and train.change.give_back_mm is not None:
            return "another change of its route is under way"
        trips = [_by_way_of(plan.trip, via) for plan in train.plans]
        plans = self._plans(train, trips, train.front_mm)
        if plans is None or not all(any(name in p.route.tracks for p in plans) for name in via):
            return "no route to its stops leads that way"
        self._begin(train, plans, is_ordered=True)
        return None

    def avoid(self, blocked: Sequence[Stretch]) -> None:
        """Plan every route again, now that other track is blocked. What is set stays if it can."""
        self.blocked = blocked
        for train in self._trains.values():
            if not train.change or not (train.change.is_ordered or train.change.asked_ms):
                self._plan_again(train)

    def untangle(self) -> None:
        """After a lost store, the timetable's routes may lead trains into one another.

        A train is then sent round those that face it, if that lets it go on.
        """
        dispatcher = self._dispatcher
        self.may_deadlock = not dispatcher.is_safe()
        choices = []
        for train in self._trains.values() if self.may_deadlock else ():
            if plans := self._way_round(train):
                runner = as_runner(train)._replace(plans=plans)
                if (is_safe := dispatcher.is_safe(runner)) or dispatcher.frees(runner):
                    choices.append((not is_safe, train.number, plans))
        if choices:
            _, number, plans = min(choices, key=lambda choice: choice[:2])
            self._begin(self._trains[number], plans, is_ordered=False)

    def retry(self, now_ms: int, train: Train) -> None:
        """Go on with a change that has had to wait."""
        change = train.change
        if change is None:
            return
        if change.give_back_mm is None:
            self._adopt(train, change)
        elif now_ms - (change.asked_ms or now_ms) > 2 * self._config.radio_timeout_ms:
            self._fail(train, change, "it does not answer")

    def take_answer(self, now_ms: int, train: Train, report: PositionReport) -> None:
        """A report shows whether the train has given track back, once it has heard the request."""
        change = train.change
        if change is None or change.give_back_mm is None or change.asked_ms is None:
            return
        if not change.asked_ms <= report.answers_ms <= now_ms:
            return
        if report.limit_mm is None or report.limit_mm > change.give_back_mm:
            self._fail(train, change, _CANNOT_STOP)
            return
        train.held.stop_limit_mm, change.give_back_mm = change.give_back_mm, None
        self.changed.add(train.number)
        if change.is_ordered:
            self._adopt(train, change)
        else:
            self._plan_again(train)

    def hear_again(self, train: Train) -> None:
        """A train that could not be asked to go round blocked track is asked now."""
        if train.change is None:
            if self._blocks_on(train.plan, train.front_mm):
                self._plan_again(train)
        elif not train.change.is_ordered:
            train.change.asked_ms = None

    def _plan_again(self, train: Train) -> None:
        train.change, trips = None, [plan.trip for plan in train.plans]
        choices = [self._plans(train, trips, mm) for mm in (train.routed_to_mm, train.front_mm)]
        if found := [plans for plans in choices if plans]:
            best = min(found, key=lambda plans: self._blocks_on(plans[0], train.front_mm))
            self._begin(train, best, is_ordered=False)

    def _way_round(self, train: Train) -> list[Plan] | None:
        """Other plans, which avoid facing trains on this trip, and take no granted track back."""
        trips = [plan.trip for plan in train.plans]
        first = self._plans(train, trips[:1], train.routed_to_mm, self._facing(train))
        gate_mm = train.plan.route.parts_at_mm(first[0].route) if first else None
        if not first or train.change or gate_mm is None or gate_mm < train.held.stop_limit_mm:
            return None
        return make_plans(
            first[0].route, trips, train.vehicle.length_mm, self._config, self.blocked
        )

    def _facing(self, train: Train) -> list[Stretch]:
        """The track that is held by trains which run the other way."""
        direction = train.held.route.direction
        return [
            Stretch(*stretch)
            for held in (other.held for other in self._trains.values())
            if held.route.direction is not direction
            for stretch in held.route.stretches(held.safe_rear_mm, held.held_to_mm)
        ]

    def _plans(
        self, train: Train, trips: Sequence[Trip], kept_to_mm: int, avoided: Sequence[Stretch] = ()
    ) -> list[Plan] | None:
        if train.is_astray or not train.is_settled:
            return None
        route = train.plan.route
        kept_to_mm = max(kept_to_mm, train.held.safe_rear_mm + train.vehicle.length_mm)
        start = Route(route.network, route.direction, route.between(route.from_mm, kept_to_mm))
        return make_plans(
            start, trips, train.vehicle.length_mm, self._config, [*self.blocked, *avoided]
        )

    def _blocks_on(self, plan: Plan, front_mm: int) -> int:
        extents_mm = (extent for stretch in self.blocked for extent in plan.route.extents(stretch))
        return sum(front_mm < to_mm and from_mm < plan.stop_mm for from_mm, to_mm in extents_mm)

    def _begin(self, train: Train, plans: list[Plan], is_ordered: bool) -> None:
        gate_mm = train.plan.route.parts_at_mm(plans[0].route)
        change = train.change = Change(plans, gate_mm or plans[0].to_mm, is_ordered)
        if gate_mm is None or train.held.stop_limit_mm <= gate_mm:
            self._adopt(train, change)
        elif gate_mm - self._config.points_margin_mm < train.front_mm:
            self._fail(train, change, _CANNOT_STOP)
        else:
            change.give_back_mm = min(
                gate_mm - self._config.points_margin_mm, train.held.stop_limit_mm
            )
            self.changed.add(train.number)

    def _adopt(self, train: Train, change: Change) -> None:
        """Those behind it lose their routes through that gate too, or they would bar its way."""
        gate_mm, plans = change.gate_mm, change.plans
        behind = [other for other in self._behind(train, gate_mm) if other.routed_to_mm > gate_mm]
        routed_to_mm = min(train.routed_to_mm, gate_mm)
        runners = [as_runner(other)._replace(routed_to_mm=gate_mm) for other in behind]
        runners.append(as_runner(train)._replace(plans=plans, routed_to_mm=routed_to_mm))
        if not self._dispatcher.is_safe(*runners) and self._dispatcher.is_safe():
            if change.is_ordered:
                self._fail(train, change, "that would lead to a deadlock")
            elif self._blocks_on(plans[0], train.front_mm) >= self._blocks_on(
                train.plan, train.front_mm
            ):
                train.change = None  # it is not worth waiting for
            return
        is_other = [plan.route.segments for plan in plans] != [
            plan.route.segments for plan in train.plans
        ]
        train.plans, train.held.route, train.change = plans, plans[0].route, None
        train.held.held_to_mm = max(min(train.held.held_to_mm, gate_mm), train.held.stop_limit_mm)
        for each in (train, *behind):
            each.routed_to_mm = min(each.routed_to_mm, gate_mm)
            self._locks.release(each)
            self._locks.update(each)
            self.changed.add(each.number)
        if is_other or change.is_ordered:
            route = train.plan.route
            ahead = dict.fromkeys(route.tracks[route.index_at(train.front_mm) :])
            self._journal.note("route_changed", train.number, f"by {', '.join(map(repr, ahead))}")

    def _behind(self, train: Train, gate_mm: int) -> set[Train]:
        return {
            other
            for lock in train.locks
            if lock.resource[0] is Kind.SEGMENT and lock.to_mm == gate_mm
            for other in self._locks.holders[lock.resource]
            if other.held.safe_rear_mm < train.held.safe_rear_mm
        }

    def _fail(self, train: Train, change: Change, why: str) -> None:
        train.change = None
        self.changed.add(train.number)
        self._locks.version += 1
        self._journal.note("route_kept", train.number, why)


def _by_way_of(trip: Trip, via: tuple[str, ...]) -> Trip:
    calls = tuple(replace(call, track=None) for call in trip.calls)
    return Trip(trip.direction, calls, via)
