"""Decides, each cycle, which crossings warn and how far each train may come.

The warning's least time does not rest on when it is started. A stop limit passes a crossing only
once that is secured, and the train can no longer be there too soon.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from railway._track import Direction, Wiring
from wayside._config import WaysideConfig
from wayside._crossings.approach import LEAST_OPEN_MS, Approach, Hold
from wayside._crossings.road import Road
from wayside._intention import Intention
from wayside.interlocking._locks import SetRoute
from wayside.interlocking._plan import Plan
from wayside.separation._authority import safe_rear_mm, whole_at_mm
from wayside.separation._limits import Grant

_LEAST_MARGIN_MM = 5_000

#: A train can make a stop that is this far short of a crossing while the road is open.
_BEYOND_A_MARK_MM = 15_000


_Train = tuple[Grant, SetRoute, Intention]


class _Ahead(NamedTuple):
    """A crossing on a route, and the direction in which the route runs over it."""

    at_mm: int
    direction: Direction
    road: Road


@dataclass(slots=True)
class Comer:
    """All that the crossings keep of one train."""

    #: By the distance of the crossing. They are kept in the store.
    holds: dict[int, Hold] = field(default_factory=dict)
    #: The crossings that warn for it, and that its stop limit has yet to pass.
    calls_for: set[int] = field(default_factory=set)
    intention: Intention = field(default_factory=Intention)
    limit_mm: int | None = None
    halt_mm: int | None = None
    #: The plan for which those were worked out, and the crossings on it.
    plan: Plan | None = None
    ahead: list[_Ahead] = field(default_factory=list)


class Crossings:
    """They belong to the interlocking. `outputs` are the lines that keep roads open."""

    def __init__(self, now_ms: int, config: WaysideConfig) -> None:
        crossings = config.layout.crossings
        self._config = config
        self._margin_mm = max(config.margin_mm, _LEAST_MARGIN_MM)
        wired = zip(crossings, Wiring(config.layout).crossings, strict=True)
        self._roads = [Road(now_ms, crossing, lines) for crossing, lines in wired]
        self._longest_ms = max((each.warning_ms for each in crossings), default=0)
        self._furthest_mm = max((mm for each in crossings for mm in each.detectors_mm), default=0)
        self.by_train: dict[int, Comer] = {}
        self.outputs = 0

    def watch(
        self, now_ms: int, inputs: int, trains: Iterable[_Train], in_doubt: bool
    ) -> list[int]:
        """Work the crossings. Returns the trains for which something has changed."""
        closed, changed = set[Road](), []
        for road in self._roads:
            road.read(now_ms, inputs)
        for grant, route, intention in trains:
            comer = self.by_train[grant.train.number]
            comer.intention = intention
            before = (comer.limit_mm, comer.halt_mm, len(comer.holds))
            closed.update(self._follow(now_ms, comer, grant, route))
            if before != (comer.limit_mm, comer.halt_mm, len(comer.holds)):
                changed.append(grant.train.number)
        self.outputs = sum(road.outputs(now_ms, in_doubt or road in closed) for road in self._roads)
        return changed

    def limit_mm(self, comer: Comer, grant: Grant, plan: Plan) -> int | None:
        """How far a train may come. One whose way has just changed waits for the next cycle."""
        is_stale = comer.plan is not plan and bool(comer.ahead or self._ahead(plan))
        return grant.held.stop_limit_mm if is_stale else comer.limit_mm

    def _ahead(self, plan: Plan) -> list[_Ahead]:
        along = self._config.layout.crossings_along(plan.route)
        return [_Ahead(at_mm, Direction(sign), self._roads[n]) for at_mm, sign, n in along]

    def _follow(self, now_ms: int, comer: Comer, grant: Grant, route: SetRoute) -> Iterator[Road]:
        """Yields the roads that must be closed for a train."""
        held, report, plan = grant.held, grant.train.report, route.plan
        if comer.plan is not plan:
            comer.plan, comer.ahead = plan, self._ahead(plan)
        front_mm = report.front_min_mm if report else held.safe_rear_mm
        comer.limit_mm = comer.halt_mm = None
        for at_mm in [at_mm for at_mm in comer.holds if at_mm < front_mm]:
            del comer.holds[at_mm]
        for ahead in comer.ahead[bisect_left(comer.ahead, _rear_mm(grant), key=_at_mm) :]:
            at_mm, _, road = ahead
            if at_mm < (held.held_to_mm if held.is_astray else held.stop_limit_mm):
                comer.calls_for.discard(at_mm)
                if not road.is_secured and front_mm < at_mm and comer.halt_mm is None:
                    comer.halt_mm = max(at_mm - self._margin_mm, held.safe_rear_mm)
                yield road
                continue
            is_near = at_mm - held.stop_limit_mm <= self._horizon_mm(grant)
            may_pass = is_near and self._approach(now_ms, comer, grant, route, ahead)
            if not may_pass and comer.limit_mm is None:
                comer.limit_mm = self._short_of(plan, at_mm)
                if plan.end_mm <= at_mm:  # buffers need no margin to a crossing behind them
                    comer.limit_mm = max(comer.limit_mm, plan.end_mm)
            if at_mm in comer.calls_for:
                yield road
            if not is_near:
                return

    def _approach(
        self, now_ms: int, comer: Comer, grant: Grant, route: SetRoute, ahead: _Ahead
    ) -> bool:
        """Decide whether a train needs the road closed. True if its stop limit may pass."""
        (at_mm, direction, road), plan, vehicle = ahead, route.plan, grant.train.vehicle
        may_be_kept, departure = comer.intention
        approach = Approach(grant, comer.holds.get(at_mm), road, at_mm, self._margin_mm)
        heard = grant.train.heard(now_ms - self._config.radio_timeout_ms)
        stops_short = _stops_short(plan, heard.next_stop_mm if heard else None, at_mm)
        clear_mm = min(at_mm + vehicle.length_mm + self._margin_mm, plan.to_mm)
        would_stand_on_it = route.routed_to_mm < clear_mm
        is_halted = grant.halt_mm is not None and grant.halt_mm < at_mm
        is_barred = is_halted or (may_be_kept and would_stand_on_it)
        is_bound_there = at_mm < plan.end_mm and vehicle.reach_mm > 0 and not is_barred
        is_in_the_run_in = self._short_of(plan, at_mm) < (grant.entry_mm or 0)
        is_let_in_over_it = is_in_the_run_in and not is_halted
        is_coming = is_let_in_over_it or (is_bound_there and not stops_short)
        is_at_it = grant.held.stop_limit_mm >= at_mm - self._margin_mm
        is_free = is_at_it or bool(heard and not grant.is_held_up)
        is_about_to_leave = (
            departure
            and not _stops_short(plan, departure.next_stop_mm, at_mm)
            and approach.is_due_on_leaving(now_ms, departure.at_ms, at_mm in comer.calls_for)
        )
        if heard and is_about_to_leave and is_bound_there and is_free and not would_stand_on_it:
            comer.calls_for.add(at_mm)
        elif heard and approach.stands and not (is_coming and is_free):
            comer.calls_for.discard(at_mm)
            comer.holds.pop(at_mm, None)
        elif not stops_short and approach.is_detected(direction):
            comer.calls_for.add(at_mm)
        elif is_coming and (is_free or (heard and road.is_closed)) and at_mm not in comer.calls_for:
            if not heard or approach.is_due(now_ms + LEAST_OPEN_MS * road.is_closed):
                comer.calls_for.add(at_mm)
            elif hold := approach.new_hold(now_ms):
                comer.holds[at_mm] = hold
        return is_coming and at_mm in comer.calls_for and approach.is_warned_in_time(now_ms)

    def _short_of(self, plan: Plan, at_mm: int) -> int:
        return plan.short_of(at_mm - _LEAST_MARGIN_MM, self._margin_mm - _LEAST_MARGIN_MM)

    def _horizon_mm(self, grant: Grant) -> int:
        """A crossing that is further than this beyond a stop limit need not think of the train."""
        run_mm = (self._longest_ms + 2 * LEAST_OPEN_MS) * grant.train.vehicle.top_mm_s // 1000
        return run_mm + self._furthest_mm + self._margin_mm


def _rear_mm(grant: Grant) -> int:
    """Under fixed blocks, a report shows that a train is past before it has left the block."""
    held, train = grant.held, grant.train
    if train.report is None or held.is_astray:
        return held.safe_rear_mm
    return max(held.safe_rear_mm, safe_rear_mm(whole_at_mm(train.report), train.vehicle.length_mm))


def _at_mm(ahead: _Ahead) -> int:
    return ahead.at_mm


def _stops_short(plan: Plan, next_stop_mm: int | None, at_mm: int) -> bool:
    """Whether a train is to stop, or to end its trip, with no stop limit beyond a crossing."""
    stops_mm = (next_stop_mm, plan.stop_mm if plan.trip.stops else None)
    return any(mm is not None and mm + _BEYOND_A_MARK_MM <= at_mm for mm in stops_mm)
