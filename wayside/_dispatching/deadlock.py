"""Looks ahead for deadlock, as the banker's algorithm does.

Each train is imagined to run as far as its route is set, and to *park* there. The state is safe
if the trains could then make all their trips one at a time, each while the others stand.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from railway._track import Route
from wayside.interlocking._plan import Lock, Plan, Resource

#: What a train that stands takes up beyond its length: its doubt, and what it leaves to spare.
_SLACK_MM = 30_000

#: Only trains that turn back make the search branch. Beyond this many states, the answer is no.
_MOST_STATES = 2000


class Runner(NamedTuple):
    """A train, with the route that it has or asks for."""

    number: int
    length_mm: int
    plans: Sequence[Plan]
    rear_mm: int
    front_mm: int
    routed_to_mm: int


class _Parked(NamedTuple):
    runner: Runner
    trip: int
    rear_mm: int
    front_mm: int
    locks: dict[Resource, Lock]
    #: The locks that it needs to end its trip, with those that it holds.
    needs: list[Lock]


class DeadlockCheck:
    """`behind_mm` gives a safe rear as the signalling there would know it."""

    def __init__(
        self,
        runners: Iterable[Runner],
        margin_mm: int,
        points_margin_mm: int,
        behind_mm: Callable[[Route, int], int],
    ) -> None:
        self._points_margin_mm = points_margin_mm
        self._behind_mm = behind_mm
        self._parked: dict[int, _Parked] = {}
        for runner in sorted(runners, key=lambda runner: -runner.front_mm):
            self._parked[runner.number] = self._park(runner, margin_mm)

    def is_safe(self, waits: Mapping[int, int]) -> bool:
        """Whether all can finish, with each train in `waits` making its trip after another's."""
        seen, states = set[frozenset[tuple[int, int]]](), [self._parked]
        while states and len(seen) < _MOST_STATES:
            state = _without_leavers(states.pop(), waits)
            if not state:
                return True
            key = frozenset((number, parked.trip) for number, parked in state.items())
            if key not in seen:
                seen.add(key)
                states += filter(None, (self._after_turning(state, n, waits) for n in state))
        return False

    def can_run(self, number: int) -> bool:
        """Whether a train could end its present trip while the others stand."""
        return _can_run(self._parked, number, {})

    def is_out_of_the_way(self, number: int) -> bool:
        """Whether it parks on one segment, which no train needs the other way."""
        locks = self._parked[number].locks
        return len(locks) == 1 and not any(
            lock.resource in locks and lock.setting != locks[lock.resource].setting
            for other in self._parked.values()
            for lock in other.needs
        )

    def _park(self, runner: Runner, margin_mm: int) -> _Parked:
        """Behind those that have been parked already, which are further on."""
        plan = runner.plans[0]
        short_mm = self._points_margin_mm if plan.points_at(runner.routed_to_mm) else margin_mm
        front_mm = min(runner.routed_to_mm - short_mm, plan.stop_mm)
        held = {lock.resource for lock in plan.held(runner.rear_mm, runner.routed_to_mm)}
        for other in self._parked.values():
            is_ahead = other.runner.plans[0].route.direction is plan.route.direction
            if is_ahead and not held.isdisjoint(other.locks):
                front_mm = min(front_mm, other.rear_mm - margin_mm)
        front_mm = max(front_mm, runner.front_mm)
        rear_mm = max(self._rear_mm(plan, runner, front_mm), runner.rear_mm)
        return _parked(runner, 0, rear_mm, front_mm, runner.routed_to_mm)

    def _after_turning(
        self, state: dict[int, _Parked], number: int, waits: Mapping[int, int]
    ) -> dict[int, _Parked] | None:
        runner, trip = state[number][:2]
        if trip + 1 == len(runner.plans) or not _can_run(state, number, waits):
            return None
        plan = runner.plans[trip + 1]
        rear_mm = plan.route.network.length_mm - runner.plans[trip].stop_mm
        front_mm = rear_mm + runner.length_mm
        turned = _parked(runner, trip + 1, rear_mm, front_mm, plan.gate_from(front_mm))
        others = (other for other in state.values() if other.runner is not runner)
        if any(not other.locks.keys().isdisjoint(turned.locks) for other in others):
            return None
        return state | {number: turned}

    def _rear_mm(self, plan: Plan, runner: Runner, front_mm: int) -> int:
        return self._behind_mm(plan.route, front_mm - runner.length_mm - _SLACK_MM)


def _parked(runner: Runner, trip: int, rear_mm: int, front_mm: int, routed_to_mm: int) -> _Parked:
    plan = runner.plans[trip]
    locks = {lock.resource: lock for lock in plan.held(rear_mm, routed_to_mm)}
    return _Parked(runner, trip, rear_mm, front_mm, locks, plan.held(rear_mm, plan.to_mm))


def _without_leavers(state: dict[int, _Parked], waits: Mapping[int, int]) -> dict[int, _Parked]:
    """To let a train end its last trip never hinders another."""
    state, count = dict(state), 0
    while len(state) != count:
        count = len(state)
        for number, parked in list(state.items()):
            if parked.trip + 1 == len(parked.runner.plans) and _can_run(state, number, waits):
                del state[number]
    return state


def _can_run(state: dict[int, _Parked], number: int, waits: Mapping[int, int]) -> bool:
    train = state[number]
    awaited = state.get(waits.get(number, -1))
    if awaited and awaited.trip == train.trip == 0:
        return False
    for other in state.values():
        if other is not train:
            for lock in train.needs:
                held = other.locks.get(lock.resource)
                if held and (held.setting != lock.setting or other.front_mm > train.front_mm):
                    return False
    return True
