"""Looks ahead for deadlock, as the banker's algorithm does.

Each train is imagined to run as far as its route is set, and to *park* there. The state is safe
if the trains could then make all their trips one at a time, each while the others stand. They
may also close up first, over track that none of them needs the other way, as on a ring they must.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from railway._track import Route
from wayside._dispatching.services import Wait
from wayside.interlocking._plan import Kind, Lock, Plan, Resource, Rules

#: What a train that stands takes up beyond its length: its doubt, and what it leaves to spare.
_SLACK_MM = 30_000

#: Only trains that turn back make the search branch. Beyond this many states, the answer is no.
_MOST_STATES = 2000

#: Trains that have closed up this often, and have none against them, will go on doing so.
_MOST_MOVES = 200
_LEAST_MOVE_MM = 10_000

Waits = Mapping[int, Wait]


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
    routed_to_mm: int
    locks: list[Lock]

    @property
    def plan(self) -> Plan:
        return self.runner.plans[self.trip]


_State = dict[int, _Parked]


class DeadlockCheck:
    """`behind_mm` gives a safe rear as the signalling there would know it."""

    def __init__(
        self, runners: Iterable[Runner], rules: Rules, behind_mm: Callable[[Route, int], int]
    ) -> None:
        self._rules, self._behind_mm = rules, behind_mm
        self._may_have_rings = not rules.layout.network.is_uniform
        self._parked = {
            r.number: _parked(r, 0, r.rear_mm, r.front_mm, r.routed_to_mm) for r in runners
        }
        self._holders: dict[Resource, list[tuple[Runner, Lock]]] = {}
        for parked in self._parked.values():
            for lock in parked.locks:
                self._holders.setdefault(lock.resource, []).append((parked.runner, lock))
        done: set[int] = set()
        for number in self._parked:
            self._park(number, done)

    def is_safe(self, waits: Waits, *, may_close_up: bool = True) -> bool:
        """Whether all can finish, with some trains letting others go first."""
        seen, states = set[frozenset[tuple[int, int, int]]](), [self._parked]
        while states and len(seen) < _MOST_STATES:
            state = _without_leavers(states.pop(), waits)
            if not state:
                return True
            key = frozenset((number, each.trip, each.front_mm) for number, each in state.items())
            if key not in seen:
                seen.add(key)
                turned = [*filter(None, (_after_turning(state, n, waits) for n in state))]
                states += turned or (self._closed_up(state, waits) if may_close_up else [])
        return False

    def can_run(self, number: int) -> bool:
        """Whether a train could end its present trip while the others stand."""
        return _can_run(self._parked, number, {})

    def is_out_of_the_way(self, number: int) -> bool:
        """Whether it parks on one section, which no train needs the other way.

        On a ring a train may always cover several. Behind a train that is to turn back in that
        section, it would shut that one in.
        """
        parked = self._parked[number]
        resources = {lock.resource for lock in parked.locks}
        beside = {
            n: other
            for n, other in self._parked.items()
            if any(lock.resource in resources for lock in other.locks)
        }
        return (
            (len(parked.locks) == 1 or self._may_have_rings)
            and not _is_opposed(self._parked, parked, parked.locks, trips=1)
            and not _is_opposed(beside, parked, parked.locks, trips=2)
        )

    def _park(self, number: int, done: set[int]) -> None:
        """Behind those that are ahead of it, which are parked first."""
        if number in done:
            return
        done.add(number)
        runner, *_, held = self._parked[number]
        plan, rules = runner.plans[0], self._rules
        short_mm = (
            rules.points_margin_mm if plan.points_at(runner.routed_to_mm) else rules.margin_mm
        )
        front_mm = min(plan.short_of(runner.routed_to_mm, short_mm), plan.stop_mm)
        for lock in held:
            for other, theirs in self._holders[lock.resource]:
                shift_mm = lock.to_mm - theirs.to_mm
                is_ahead = other.front_mm + shift_mm > runner.front_mm
                if is_ahead and other is not runner and theirs.setting == lock.setting:
                    self._park(other.number, done)
                    if theirs in (ahead := self._parked[other.number]).locks:
                        front_mm = min(front_mm, ahead.rear_mm + shift_mm - rules.margin_mm)
        self._parked[number] = self._moved(self._parked[number], front_mm, runner.routed_to_mm)

    def _moved(self, parked: _Parked, front_mm: int, routed_to_mm: int) -> _Parked:
        runner, front_mm = parked.runner, max(front_mm, parked.front_mm)
        rear_mm = self._behind_mm(parked.plan.route, front_mm - runner.length_mm - _SLACK_MM)
        return _parked(runner, parked.trip, max(rear_mm, parked.rear_mm), front_mm, routed_to_mm)

    def _closed_up(self, before: _State, waits: Waits) -> list[_State]:
        """The state once one train can end its trip, or an empty one if they all keep moving."""
        state = dict(before)
        for _ in range(_MOST_MOVES):
            moves = (self._closer(state, number, waits) for number in sorted(state))
            if (moved := next(filter(None, moves), None)) is None:
                return []
            state[moved.runner.number] = moved
            if any(_can_run(state, number, waits) for number in state):
                return [state]
            if all(_has_lapped(each, before[n]) for n, each in state.items()):
                break
        needs = ((each, each.plan.held(each.rear_mm, each.plan.to_mm)) for each in state.values())
        is_free = not any(_is_opposed(state, each, locks) for each, locks in needs)
        have_moved = all(each.front_mm > before[n].front_mm for n, each in state.items())
        return [{} if is_free and have_moved else state]

    def _closer(self, state: _State, number: int, waits: Waits) -> _Parked | None:
        """A train, as far on as it can go and stand where no other needs to come the other way."""
        train, margin_mm = state[number], max(self._rules.margin_mm, self._rules.points_margin_mm)
        plan, front_mm = train.plan, train.plan.stop_mm
        for at_mm in _obstacles_mm(state, number, waits):
            front_mm = min(front_mm, plan.short_of(at_mm, margin_mm))
        gates_mm = sorted({lock.from_mm for lock in plan.held(train.routed_to_mm, front_mm)})
        for at_mm in (front_mm, *(mm - margin_mm for mm in reversed(gates_mm))):
            if at_mm < train.front_mm + _LEAST_MOVE_MM:
                return None
            moved = self._moved(train, at_mm, max(plan.gate_from(at_mm), train.routed_to_mm))
            if not _is_opposed(
                state, train, [each for each in moved.locks if each not in train.locks]
            ):
                return moved
        return None


def _parked(runner: Runner, trip: int, rear_mm: int, front_mm: int, routed_to_mm: int) -> _Parked:
    locks = runner.plans[trip].held(rear_mm, routed_to_mm)
    return _Parked(runner, trip, rear_mm, front_mm, routed_to_mm, locks)


def _after_turning(state: _State, number: int, waits: Waits) -> _State | None:
    runner, trip = state[number][:2]
    if trip + 1 == len(runner.plans) or not _can_run(state, number, waits):
        return None
    plan = runner.plans[trip + 1]
    rear_mm = plan.route.network.mirror_mm - runner.plans[trip].stop_mm
    front_mm = rear_mm + runner.length_mm
    turned = _parked(runner, trip + 1, rear_mm, front_mm, plan.gate_from(front_mm))
    resources = {lock.resource for lock in turned.locks}
    others = (other for other in state.values() if other.runner is not runner)
    if any(lock.resource in resources for other in others for lock in other.locks):
        return None
    return state | {number: turned}


def _without_leavers(state: _State, waits: Waits) -> _State:
    """To let a train end its last trip never hinders another."""
    state, count = dict(state), 0
    while len(state) != count:
        count = len(state)
        for number, parked in list(state.items()):
            if parked.trip + 1 == len(parked.runner.plans) and _can_run(state, number, waits):
                del state[number]
    return state


def _can_run(state: _State, number: int, waits: Waits) -> bool:
    return next(_obstacles_mm(state, number, waits), None) is None


def _obstacles_mm(state: _State, number: int, waits: Waits) -> Iterator[int]:
    """Each gate that another train keeps shut to one, and the rear of each train ahead of it."""
    train, wait = state[number], waits.get(number)
    awaited = state.get(wait.other) if wait and train.trip == 0 else None
    if wait and awaited and awaited.trip == 0 and awaited.routed_to_mm <= wait.other_gate_mm:
        yield wait.gate_mm
    needs = train.plan.by_resource
    for other in state.values():
        for held in other.locks if other is not train else ():
            for lock in needs.get(held.resource, ()):
                shift_mm = lock.to_mm - held.to_mm
                if lock.to_mm <= train.rear_mm:
                    continue
                if held.setting != lock.setting:
                    yield lock.from_mm
                elif other.front_mm + shift_mm > train.front_mm:
                    yield max(other.rear_mm + shift_mm, lock.from_mm)


def _is_opposed(state: _State, train: _Parked, locks: list[Lock], trips: int | None = None) -> bool:
    """Whether another train is to run the other way over some locks, in so many of its trips."""
    for other in state.values():
        plans = other.runner.plans[other.trip :][:trips] if other is not train else ()
        for plan in plans:
            rear_mm = other.rear_mm if plan is other.plan else 0
            for lock in locks:
                theirs = plan.by_resource.get(lock.resource, ())
                if lock.resource[0] is not Kind.POINTS and any(
                    each.setting == -lock.setting and rear_mm < each.to_mm for each in theirs
                ):
                    return True
    return False


def _has_lapped(now: _Parked, before: _Parked) -> bool:
    """Whether a train holds a lock again that it held before, and has let go of since."""
    earlier = {lock.resource: lock.to_mm for lock in before.locks}
    return any(earlier.get(lock.resource, now.rear_mm) < now.rear_mm for lock in now.locks)
