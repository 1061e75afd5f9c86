"""Sets routes from the timetable: first come, first served, and never into a deadlock."""

from collections.abc import Iterable, Mapping

from railway._timetable import Call
from wayside._config import WaysideConfig
from wayside._dispatching.deadlock import DeadlockCheck, Runner
from wayside._train import Train
from wayside.interlocking._locks import Locks
from wayside.interlocking._plan import Kind, Lock, Plan, overlap_mm
from wayside.separation._blocks import Blocks

#: A route is set this many gates on at most, to bring a train to where it can be passed.
_MOST_GATES = 64


class Dispatcher:
    """`trains` are those on the track, by number."""

    def __init__(
        self,
        config: WaysideConfig,
        trains: Mapping[int, Train],
        locks: Locks[Train],
        blocks: Blocks,
    ) -> None:
        self._config = config
        self._trains = trains
        self._locks = locks
        self._blocks = blocks
        self._overlap_mm = overlap_mm(config)
        #: Those that have been refused, the earliest first, and the locks that were in the way.
        self._waiting: dict[Train, list[Lock]] = {}
        self._refused_at: dict[Train, int] = {}
        #: For each train that lets another go first, that other.
        self._yields: dict[int, int] = {}

    def in_turn(self) -> list[Train]:
        """Every train, those that have waited longest first."""
        return list(dict.fromkeys([*self._waiting, *self._trains.values()]))

    def set_routes(self, train: Train, wanted_mm: int, stop_mm: int | None) -> None:
        """Set a train's route up to a distance if it can be, but not beyond its next stop."""
        if stop_mm is not None:
            wanted_mm = min(wanted_mm, stop_mm + self._overlap_mm)
        while train.routed_to_mm < min(wanted_mm, train.plan.to_mm):
            if self._refused_at.get(train) == self._locks.version:
                return
            gate_mm = self._safe_gate(train, train.plan.gate_from(train.routed_to_mm + 1))
            if gate_mm is None:
                self._refused_at[train] = self._locks.version
                self._waiting.setdefault(train, [])
                return
            self.forget(train)
            train.routed_to_mm = gate_mm
            self._locks.update(train)

    def take_in(self, train: Train, *, is_turning: bool) -> bool:
        """For a train that is not among the others yet: set as much route as makes it safe."""
        if self._locks.conflicts(
            train, train.plan.held(train.held.safe_rear_mm, train.routed_to_mm)
        ):
            return False
        gate_mm = self._safe_gate(train, train.routed_to_mm)
        self.forget(train)
        if gate_mm is None and (not is_turning or self.is_safe()):
            return False
        train.routed_to_mm = gate_mm or train.routed_to_mm
        return True

    def forget(self, train: Train) -> None:
        """It waits no longer."""
        self._waiting.pop(train, None)
        self._refused_at.pop(train, None)
        self._yields.pop(train.number, None)

    def is_safe(self, *instead: Runner) -> bool:
        """Whether no deadlock would lie ahead, were some trains so."""
        runners = self._runners(instead)
        directions = {plan.route.direction for runner in runners for plan in runner.plans}
        return len(directions) < 2 or self._deadlock_check(runners).is_safe({})

    def frees(self, runner: Runner) -> bool:
        """Whether a train that cannot end its trip while the others stand could, were it so."""
        before, after = (self._deadlock_check(self._runners(each)) for each in ([], [runner]))
        return after.can_run(runner.number) and not before.can_run(runner.number)

    def _safe_gate(self, train: Train, gate_mm: int) -> int | None:
        """The nearest gate, from that one on, up to which the route may be set now."""
        plan, from_mm = train.plan, train.routed_to_mm
        was_safe: bool | None = None
        for _ in range(_MOST_GATES):
            if from_mm < gate_mm and not self._may_pass(train, from_mm):
                return None
            runner = as_runner(train)._replace(routed_to_mm=gate_mm)
            if self.is_safe(runner):
                return gate_mm
            was_safe = self.is_safe() if was_safe is None else was_safe
            if not was_safe and train.number in self._trains and self._mends(runner):
                return gate_mm
            if gate_mm == plan.to_mm:
                break
            from_mm, gate_mm = gate_mm, plan.gate_from(gate_mm + 1)
        return None

    def _mends(self, runner: Runner) -> bool:
        """After a lost store, no one route may be enough. Any that can do no harm is then set."""
        check = self._deadlock_check(self._runners([runner]))
        return check.can_run(runner.number) or check.is_out_of_the_way(runner.number)

    def _may_pass(self, train: Train, gate_mm: int) -> bool:
        wanted = train.plan.gates[gate_mm]
        if (train.change and train.change.gate_mm <= gate_mm) or not self._is_next(train, gate_mm):
            return False
        conflict = self._locks.conflicts(train, wanted)
        if conflict or train in self._waiting:
            self._waiting[train] = conflict
        return not (
            conflict or self._would_starve(train, wanted) or self._yields_at(train, gate_mm)
        )

    def _is_next(self, train: Train, gate_mm: int) -> bool:
        """Whether every train between it and a gate has its own route set through that gate."""
        for lock in train.plan.held(train.held.safe_rear_mm, gate_mm):
            if lock.resource[0] is Kind.SEGMENT and gate_mm <= lock.to_mm:
                for other in self._locks.holders[lock.resource]:
                    is_ahead = other.held.safe_rear_mm > train.held.safe_rear_mm
                    if is_ahead and other.routed_to_mm <= gate_mm:
                        return False
        return True

    def _would_starve(self, train: Train, wanted: list[Lock]) -> bool:
        """Whether it would prolong the very lock for which another train has waited longer."""
        settings = {lock.resource: lock.setting for lock in wanted}
        for other, locks in self._waiting.items():
            if other is train:
                break
            barred = (
                lock for lock in locks if settings.get(lock.resource, lock.setting) != lock.setting
            )
            if self._locks.conflicts(other, barred):
                return True
        return False

    def _yields_at(self, train: Train, gate_mm: int) -> bool:
        """Trains leave a station in the order of their times there, unless that would jam."""
        self._yields.pop(train.number, None)
        points = train.plan.points_at(gate_mm)
        for other in self._trains.values() if points else ():
            theirs = other.plan.points_at(gate_mm) if other.routed_to_mm <= gate_mm else None
            merges = points and theirs and theirs != points and theirs.resource == points.resource
            if merges and _is_due_before(other, train, gate_mm):
                waits = self._yields | {train.number: other.number}
                if self._deadlock_check(self._runners([as_runner(train)])).is_safe(waits):
                    self._yields = waits
                    return True
        return False

    def _runners(self, instead: Iterable[Runner]) -> list[Runner]:
        runners = {number: as_runner(train) for number, train in self._trains.items()}
        return list((runners | {runner.number: runner for runner in instead}).values())

    def _deadlock_check(self, runners: list[Runner]) -> DeadlockCheck:
        config = self._config
        return DeadlockCheck(
            runners, config.margin_mm, config.points_margin_mm, self._blocks.behind_mm
        )


def as_runner(train: Train) -> Runner:
    """A train as it is. Its front is taken from its rear, which keeps trains in their order."""
    rear_mm, length_mm = train.held.safe_rear_mm, train.vehicle.length_mm
    front_mm = rear_mm + length_mm
    return Runner(train.number, length_mm, train.plans, rear_mm, front_mm, train.routed_to_mm)


def goes_first(one: Train, other: Train, gate_mm: int) -> bool:
    """Of two that run the same way: by the timetable if it has both, and else the one ahead."""
    if one.held.route.direction is not other.held.route.direction:
        return False
    if other.routed_to_mm <= gate_mm and _is_due_before(one, other, gate_mm):
        return True
    is_overtaken = one.routed_to_mm <= gate_mm and _is_due_before(other, one, gate_mm)
    return not is_overtaken and one.held.safe_rear_mm > other.held.safe_rear_mm


def _is_due_before(one: Train, other: Train, gate_mm: int) -> bool:
    """Whether both have a time at the last station before a gate, and the one's is the earlier."""
    ours, theirs = (_call_before(train.plan, gate_mm) for train in (one, other))
    if not ours or not theirs or ours.due_ms is None or theirs.due_ms is None:
        return False
    same_way = one.held.route.direction is other.held.route.direction
    return same_way and ours.station == theirs.station and ours.due_ms < theirs.due_ms


def _call_before(plan: Plan, gate_mm: int) -> Call | None:
    return next((call for call in reversed(plan.trip.calls) if call.at_mm <= gate_mm), None)
