"""Sets routes: in the order that is planned or timed, else as trains come, and never into a jam."""

from collections.abc import Iterable, Mapping

from railway._timetable import Call
from wayside._dispatching.deadlock import DeadlockCheck, Runner
from wayside._dispatching.services import Service, Wait
from wayside._panel import Panel
from wayside.interlocking._plan import Kind, Lock, Plan, Rules, overlap_mm

#: A route is set this many gates on at most, to bring a train to where it can be passed.
_MOST_GATES = 64


class RouteSetter:
    """`services` are those of the trains on the track, by number."""

    def __init__(self, rules: Rules, services: Mapping[int, Service], panel: Panel) -> None:
        self._rules = rules
        self._services = services
        self._panel = panel
        self._overlap_mm = overlap_mm(rules)
        #: Those that have been refused, the earliest first, and the locks that were in the way.
        self._waiting: dict[Service, list[Lock]] = {}
        self._refused_at: dict[Service, int] = {}
        #: For each train that lets another go first, that other.
        self._yields: dict[int, Wait] = {}

    def waiting(self) -> list[int]:
        """The trains that have been refused a route, those that have waited longest first."""
        return [service.number for service in self._waiting]

    def may_be_kept(self, service: Service) -> bool:
        """Whether a train waits for its route, and would free nothing by drawing forward."""
        locks = service.route.locks
        is_alone = len(locks) == 1 and len(self._panel.holders(locks[0].resource)) == 1
        return is_alone and service in self._waiting

    def set_routes(self, service: Service, wanted_mm: int, stop_mm: int | None) -> None:
        """Set a train's route up to a distance if it can be, but not beyond its next stop."""
        route, panel = service.route, self._panel
        if stop_mm is not None:
            wanted_mm = min(wanted_mm, stop_mm + self._overlap_mm)
        while route.routed_to_mm < min(wanted_mm, route.plan.to_mm):
            if self._refused_at.get(service) == panel.version:
                return
            gate_mm = self._safe_gate(service, route.plan.gate_from(route.routed_to_mm + 1))
            if gate_mm is None or not panel.set_route(service.number, gate_mm):
                self._refused_at[service] = panel.version
                self._waiting.setdefault(service, [])
                return
            self.forget(service)

    def first_gate(self, service: Service, *, is_turning: bool) -> int | None:
        """For a train that is not among the others yet: as much route as makes it safe, if any."""
        route = service.route
        if self._panel.conflicts(route.plan.held(service.rear_mm, route.routed_to_mm)):
            return None
        gate_mm = self._safe_gate(service, route.routed_to_mm)
        self.forget(service)
        if gate_mm is None and is_turning and not self.is_safe():
            return route.routed_to_mm
        return gate_mm

    def forget(self, service: Service) -> None:
        """It waits no longer."""
        self._waiting.pop(service, None)
        self._refused_at.pop(service, None)
        self._yields.pop(service.number, None)

    def think_again(self) -> None:
        """A refusal may no longer hold, though no lock has changed."""
        self._refused_at.clear()

    def is_safe(self, *instead: Runner) -> bool:
        """Whether no deadlock would lie ahead of some trains, were they so; or ahead of any."""
        runners = self._runners(instead)
        signs = {plan.route.legs[0].sign for runner in runners for plan in runner.plans}
        is_one_way = len(signs) < 2 and self._rules.layout.network.is_uniform
        if is_one_way or len(runners) < 2:
            return True
        check, everyone = self._check(runners), self._runners(instead, is_whole=True)
        if len(runners) == len(everyone):
            return check.is_safe({})
        if check.is_safe({}, may_close_up=False):
            return True
        # Whether trains may close up depends on all the others, unless those are in danger anyway.
        return check.is_safe({}) and (self._check(everyone).is_safe({}) or not self.is_safe())

    def frees(self, runner: Runner) -> bool:
        """Whether a train that cannot end its trip while the others stand could, were it so."""
        before, after = (self._check(self._runners(each)) for each in ([], [runner]))
        return after.can_run(runner.number) and not before.can_run(runner.number)

    def _safe_gate(self, service: Service, gate_mm: int) -> int | None:
        """The nearest gate, from that one on, up to which the route may be set now."""
        plan, from_mm = service.route.plan, service.route.routed_to_mm
        was_safe: bool | None = None
        for _ in range(_MOST_GATES):
            if from_mm < gate_mm and not self._may_pass(service, from_mm):
                return None
            runner = as_runner(service)._replace(routed_to_mm=gate_mm)
            if self.is_safe(runner):
                return gate_mm
            was_safe = self.is_safe() if was_safe is None else was_safe
            if not was_safe and service.number in self._services and self._mends(runner):
                return gate_mm
            if gate_mm == plan.to_mm:
                break
            from_mm, gate_mm = gate_mm, plan.gate_from(gate_mm + 1)
        return None

    def _mends(self, runner: Runner) -> bool:
        """After a lost store, no one route may be enough. Any that can do no harm is then set."""
        check = self._check(self._runners([runner], is_whole=True))
        return check.can_run(runner.number) or check.is_out_of_the_way(runner.number)

    def _may_pass(self, service: Service, gate_mm: int) -> bool:
        wanted = service.route.plan.gates[gate_mm]
        if (service.change and service.change.gate_mm <= gate_mm) or not self._is_next(
            service, gate_mm
        ):
            return False
        conflict = self._panel.conflicts(wanted)
        if conflict or service in self._waiting:
            self._waiting[service] = conflict
        return not (
            conflict or self._would_starve(service, wanted) or self._yields_at(service, gate_mm)
        )

    def _is_next(self, service: Service, gate_mm: int) -> bool:
        """Whether every train between it and a gate has its own route set through that gate."""
        for lock in service.route.plan.held(service.rear_mm, gate_mm):
            if lock.resource[0] is Kind.SECTION and gate_mm <= lock.to_mm:
                for other, theirs in self._panel.holders(lock.resource):
                    shift_mm = lock.to_mm - theirs.to_mm
                    is_ahead = other.held.safe_rear_mm + shift_mm > service.rear_mm
                    is_short = other.routed_to_mm + shift_mm <= gate_mm
                    if is_ahead and is_short and other is not service.route:
                        return False
        return True

    def _would_starve(self, service: Service, wanted: list[Lock]) -> bool:
        """Whether it would prolong the very lock for which another train has waited longer.

        That does not count if the plan has the other wait for this one.
        """
        settings = {lock.resource: lock.setting for lock in wanted}
        for other, locks in self._waiting.items():
            if other is service:
                break
            barred = [
                each for each in locks if settings.get(each.resource, each.setting) != each.setting
            ]
            is_to_wait = any(wait.other == service.number for wait in other.waits)
            if not is_to_wait and self._panel.conflicts(barred):
                return True
        return False

    def _yields_at(self, service: Service, gate_mm: int) -> bool:
        """It lets another go first, by the plan or the timetable, unless that would jam."""
        self._yields.pop(service.number, None)
        for wait in (
            *(w for w in service.waits if w.gate_mm == gate_mm),
            *self._timed(service, gate_mm),
        ):
            other = self._services.get(wait.other)
            if other and other.route.routed_to_mm <= wait.other_gate_mm:
                waits = self._yields | {service.number: wait}
                runners = self._runners([as_runner(service), as_runner(other)], waits=waits)
                if self._check(runners).is_safe(waits):
                    self._yields = waits
                    return True
        return False

    def _timed(self, service: Service, gate_mm: int) -> Iterable[Wait]:
        """Trains leave a station in the order of their times there."""
        plan = service.route.plan
        points = plan.points_at(gate_mm)
        if points is None or _time_before(plan, gate_mm) is None:
            return
        for other in self._services.values():
            for theirs in other.route.plan.by_resource.get(points.resource, ()):
                is_to_come = other is not service and other.route.routed_to_mm <= theirs.from_mm
                if is_to_come and theirs.setting != points.setting:
                    gates_mm = theirs.from_mm, gate_mm
                    if _way(other.route.plan, theirs) == _way(plan, points) and is_due_before(
                        other.route.plan, plan, gates_mm
                    ):
                        yield Wait(gate_mm, other.number, theirs.from_mm)
                    break

    def _runners(
        self,
        instead: Iterable[Runner],
        is_whole: bool = False,
        waits: Mapping[int, Wait] | None = None,
    ) -> list[Runner]:
        """Those given, and all that may be in their way. The rest can wait for these to go."""
        found = {runner.number: runner for runner in instead}
        if is_whole or not found:
            return list(
                ({n: as_runner(each) for n, each in self._services.items()} | found).values()
            )
        todo = list(found.values())
        while todo and len(found.keys() & self._services) < len(self._services):
            runner = todo.pop()
            others = {
                route.held.train
                for trip, plan in enumerate(runner.plans)
                for resource in self._panel.locked() & plan.by_resource.keys()
                if trip or runner.rear_mm < plan.by_resource[resource][-1].to_mm
                for route, _ in self._panel.holders(resource)
            }
            if waits and runner.number in waits:
                others.add(waits[runner.number].other)
            for number in sorted((others & self._services.keys()) - found.keys()):
                found[number] = as_runner(self._services[number])
                todo.append(found[number])
        return list(found.values())

    def _check(self, runners: list[Runner]) -> DeadlockCheck:
        return DeadlockCheck(runners, self._rules, self._panel.behind_mm)


def as_runner(service: Service) -> Runner:
    """A train as it is. Its front is taken from its rear, which keeps trains in their order."""
    rear_mm, length_mm = service.rear_mm, service.train.vehicle.length_mm
    routed_to_mm = service.route.routed_to_mm
    return Runner(
        service.number, length_mm, service.plans, rear_mm, rear_mm + length_mm, routed_to_mm
    )


def goes_first(one: Service, other: Service, gate_mm: int, shift_mm: int) -> bool:
    """Of two that run the same way: by the timetable if it has both, and else the one ahead.

    The gate is a distance of the one. With the shift, it is the same place for the other.
    """
    plans, gates_mm = (one.route.plan, other.route.plan), (gate_mm, gate_mm + shift_mm)
    if other.route.routed_to_mm <= gates_mm[1] and is_due_before(*plans, gates_mm):
        return True
    is_overtaken = one.route.routed_to_mm <= gate_mm and is_due_before(*plans[::-1], gates_mm[::-1])
    return not is_overtaken and one.rear_mm + shift_mm > other.rear_mm


def is_due_before(one: Plan, other: Plan, gates_mm: tuple[int, int]) -> bool:
    """Whether both have a time at the last station before a gate, and the one's is the earlier."""
    ours, theirs = _time_before(one, gates_mm[0]), _time_before(other, gates_mm[1])
    if not ours or not theirs or ours.due_ms is None or theirs.due_ms is None:
        return False
    return ours.station == theirs.station and ours.due_ms < theirs.due_ms


def _time_before(plan: Plan, gate_mm: int) -> Call | None:
    last = next((call for call in reversed(plan.trip.calls) if call.at_mm <= gate_mm), None)
    return last if last and last.due_ms is not None else None


def _way(plan: Plan, points: Lock) -> int:
    """1 if a train faces some points, and -1 if it trails them."""
    fouling = (Kind.FOULING, points.resource[1])
    return next(lock.setting for lock in plan.gates[points.from_mm] if lock.resource == fouling)
