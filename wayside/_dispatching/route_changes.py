"""Gives a train another route: round blocked track, on an operator's order, or as planned.

What has been granted is cancelled only once the train confirms a shorter stop limit.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from hal._journal import Journal
from railway._timetable import Trip
from railway._track import Stretch
from wayside._config import WaysideConfig
from wayside._dispatching.route_setting import RouteSetter, as_runner
from wayside._dispatching.services import Change, Service, make_plans
from wayside._panel import Panel
from wayside.interlocking._plan import Kind, Plan

_CANNOT_STOP = "it cannot stop short of the points"


class RouteChanges:
    """`services` are those of the trains on the track, by number."""

    def __init__(
        self,
        config: WaysideConfig,
        services: Mapping[int, Service],
        panel: Panel,
        setter: RouteSetter,
        journal: Journal,
    ) -> None:
        self._config = config
        self._services = services
        self._panel = panel
        self._setter = setter
        self._journal = journal
        self.blocked: Sequence[Stretch] = ()
        #: Set it when routes have been planned with no regard to one another.
        self.may_deadlock = True
        #: The ways that trains have been sent to end that. None is tried twice.
        self._tried: set[object] = set()

    def order(self, service: Service, via: tuple[str, ...]) -> str | None:
        """Begin a change to some tracks, or say why not. Its outcome is an event."""
        if service.change and service.change.is_asking:
            return "another change of its route is under way"
        trips = [_by_way_of(plan.trip, via) for plan in service.plans]
        plans = self._plans(service, trips, service.train.front_mm)
        if plans is None or not all(any(name in p.route.tracks for p in plans) for name in via):
            return "no route to its stops leads that way"
        self._begin(service, plans, is_ordered=True)
        return None

    def avoid(self, blocked: Sequence[Stretch]) -> None:
        """Plan every route again, now that other track is blocked. What is set stays if it can."""
        self.blocked = blocked
        for service in self._services.values():
            change = service.change
            if not change or not (change.is_ordered or self._panel.asked_ms(service.number)):
                self._plan_again(service)

    def offer(self, service: Service, plans: list[Plan]) -> bool:
        """Change to plans that take no granted track back, if that leads to no deadlock."""
        gate_mm = service.route.plan.parts_at_mm(plans[0])
        if service.change or gate_mm is None or not self._is_safe(service, plans, gate_mm):
            return False
        return self._take(service, plans, gate_mm, "route_planned")

    def untangle(self) -> None:
        """After a lost store, the timetable's routes may lead trains into one another.

        A train is then sent round those that face it, if that lets it go on. Or it gives up the
        tracks that its timetable prefers, if that ends the danger.
        """
        setter = self._setter
        self.may_deadlock = not setter.is_safe()
        if not self.may_deadlock:
            self._tried.clear()
            return
        choices = []
        for service in self._services.values():
            others = [as_runner(each) for each in self._services.values() if each is not service]
            for rank, plans in enumerate((self._way_round(service), self._any_way(service))):
                if not plans or _ways(service, plans) in self._tried:
                    continue
                if setter.is_safe(runner := as_runner(service)._replace(plans=plans), *others):
                    choices.append((rank, service.number, plans))
                elif not rank and setter.frees(runner):
                    choices.append((2, service.number, plans))
        if choices:
            _, number, plans = min(choices, key=lambda choice: choice[:2])
            self._tried.add(_ways(self._services[number], plans))
            self._begin(self._services[number], plans, is_ordered=False)

    def retry(self, now_ms: int, service: Service, change: Change) -> None:
        """Go on with a change that has had to wait."""
        asked_ms = self._panel.asked_ms(service.number) or now_ms
        if not change.is_asking:
            self._adopt(service, change)
        elif now_ms - asked_ms > 2 * self._config.radio_timeout_ms:
            self._fail(service, "it does not answer")

    def take_answer(self, service: Service, is_given_back: bool) -> None:
        """A train has answered the request to give track back."""
        if (change := service.change) is None:
            return
        change.is_asking = False
        if not is_given_back:
            self._fail(service, _CANNOT_STOP)
        elif change.is_ordered:
            self._adopt(service, change)
        else:
            self._plan_again(service)

    def hear_again(self, service: Service) -> None:
        """A train that could not be asked to go round blocked track is asked now."""
        change = service.change
        if change is None:
            if self._blocks_on(service.route.plan, service):
                self._plan_again(service)
        elif change.is_asking and not change.is_ordered:
            self._panel.ask_back(service.number, change.gate_mm - self._config.points_margin_mm)

    def _plan_again(self, service: Service) -> None:
        self._drop_change(service)
        trips = [plan.trip for plan in service.plans]
        kept_mm = (service.route.routed_to_mm, service.train.front_mm)
        if found := [plans for mm in kept_mm if (plans := self._plans(service, trips, mm))]:
            best = min(found, key=lambda plans: self._blocks_on(plans[0], service))
            self._begin(service, best, is_ordered=False)

    def _way_round(self, service: Service) -> list[Plan] | None:
        """Other plans, which avoid facing trains on this trip, and take no granted track back."""
        trips, route = [plan.trip for plan in service.plans], service.route
        first = self._plans(service, trips[:1], route.routed_to_mm, self._facing(service))
        gate_mm = route.plan.parts_at_mm(first[0]) if first else None
        if not first or service.change or gate_mm is None or gate_mm < route.held.stop_limit_mm:
            return None
        length_mm = service.train.vehicle.length_mm
        return make_plans(first[0].route, trips, length_mm, self._config, self.blocked)

    def _any_way(self, service: Service) -> list[Plan] | None:
        """Plans for all its trips that keep off the others' track, whatever its timetable asks."""
        if service.change:
            return None
        trips = [_by_way_of(plan.trip, ()) for plan in service.plans]
        taken = _held_by(other for other in self._services.values() if other is not service)
        return self._plans(service, trips, service.route.routed_to_mm, taken)

    def _facing(self, service: Service) -> list[Stretch]:
        """The track that is held by trains which run the other way to it, or might."""
        route, rear_mm = service.route.held.route, service.rear_mm

        def faces(other: Service) -> bool:
            held = other.route.held
            return route.shift_from(held.route, held.safe_rear_mm + 1, rear_mm) is None

        return _held_by(filter(faces, self._services.values()))

    def _plans(
        self,
        service: Service,
        trips: Sequence[Trip],
        kept_to_mm: int,
        avoided: Sequence[Stretch] = (),
    ) -> list[Plan] | None:
        if not self._panel.may_change(service.number):
            return None
        route, length_mm = service.route.plan.route, service.train.vehicle.length_mm
        start = route.part(route.from_mm, max(kept_to_mm, service.rear_mm + length_mm))
        return make_plans(start, trips, length_mm, self._config, [*self.blocked, *avoided])

    def _blocks_on(self, plan: Plan, service: Service) -> int:
        extents_mm = (extent for stretch in self.blocked for extent in plan.route.extents(stretch))
        return sum(service.train.front_mm < high and low < plan.stop_mm for low, high in extents_mm)

    def _begin(self, service: Service, plans: list[Plan], is_ordered: bool) -> None:
        self._drop_change(service)
        gate_mm = service.route.plan.parts_at_mm(plans[0])
        change = service.change = Change(plans, gate_mm or plans[0].to_mm, is_ordered)
        if gate_mm is None or service.route.held.stop_limit_mm <= gate_mm:
            self._adopt(service, change)
        elif gate_mm - self._config.points_margin_mm < service.train.front_mm:
            self._fail(service, _CANNOT_STOP)
        else:
            change.is_asking = True
            self._panel.ask_back(service.number, gate_mm - self._config.points_margin_mm)

    def _adopt(self, service: Service, change: Change) -> None:
        plans, gate_mm = change.plans, change.gate_mm
        if not self._is_safe(service, plans, gate_mm) and self._setter.is_safe():
            if change.is_ordered:
                self._fail(service, "that would lead to a deadlock")
            elif self._blocks_on(plans[0], service) >= self._blocks_on(service.route.plan, service):
                service.change = None  # it is not worth waiting for
            return
        is_other = [p.route.legs for p in plans] != [p.route.legs for p in service.plans]
        service.change, event = None, "route_changed" if is_other or change.is_ordered else None
        if not self._take(service, plans, gate_mm, event) and event:
            self._fail(service, _CANNOT_STOP)

    def _is_safe(self, service: Service, plans: list[Plan], gate_mm: int) -> bool:
        behind = self._behind(service, gate_mm)
        runners = [as_runner(other)._replace(routed_to_mm=mm) for other, mm in behind.items()]
        routed_to_mm = plans[0].gate_from(min(service.route.routed_to_mm, gate_mm))
        own = as_runner(service)._replace(plans=plans, routed_to_mm=routed_to_mm)
        return self._setter.is_safe(*runners, own)

    def _take(self, service: Service, plans: list[Plan], gate_mm: int, event: str | None) -> bool:
        """Those behind it lose their routes through that gate too, or they would bar its way."""
        behind = self._behind(service, gate_mm)
        if not self._panel.change_route(service.number, plans[0], gate_mm):
            return False
        service.later, service.waits = plans[1:], []
        for other, its_gate_mm in behind.items():
            self._panel.change_route(other.number, other.route.plan, its_gate_mm)
        if event:
            route = plans[0].route
            legs = route.legs[route.index_at(service.train.front_mm) :]
            edges = (route.network.edges[leg.edge] for leg in legs)
            ahead = dict.fromkeys(edge.track for edge in edges if not edge.is_outside)
            self._journal.note(event, service.number, f"by {', '.join(map(repr, [*ahead][:50]))}")
        return True

    def _behind(self, service: Service, gate_mm: int) -> dict[Service, int]:
        """The trains behind it that are routed through a gate, and their own distances of that."""
        found = {}
        for lock in service.route.locks:
            if lock.resource[0] is Kind.SECTION and lock.from_mm < gate_mm <= lock.to_mm:
                for other, theirs in self._panel.holders(lock.resource):
                    shift_mm = theirs.to_mm - lock.to_mm
                    is_behind = other.held.safe_rear_mm < service.rear_mm + shift_mm
                    if (
                        is_behind
                        and other is not service.route
                        and other.routed_to_mm > gate_mm + shift_mm
                    ):
                        found[self._services[other.held.train]] = gate_mm + shift_mm
        return found

    def _drop_change(self, service: Service) -> None:
        if service.change and service.change.is_asking:
            self._panel.ask_back(service.number, None)
        service.change = None

    def _fail(self, service: Service, why: str) -> None:
        self._drop_change(service)
        self._panel.changed.add(service.number)
        self._setter.think_again()
        self._journal.note("route_kept", service.number, why)


def _held_by(services: Iterable[Service]) -> list[Stretch]:
    return [
        Stretch(*stretch)
        for held in (service.route.held for service in services)
        for stretch in held.route.stretches(held.safe_rear_mm, held.held_to_mm)
    ]


def _ways(service: Service, plans: list[Plan]) -> object:
    return service.number, tuple(plan.route.legs for plan in plans)


def _by_way_of(trip: Trip, via: tuple[str, ...]) -> Trip:
    return replace(trip, calls=tuple(replace(call, track=None) for call in trip.calls), via=via)
