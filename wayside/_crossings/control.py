"""Decides, each cycle, which crossings warn and how far each train may come.

The warning's least time does not rest on when it is started. A stop limit passes a crossing only
once that is secured, and the train can no longer be there too soon.
"""

from bisect import bisect_left
from collections.abc import Iterator

from railway._track import Direction, Wiring
from wayside._crossings.approach import LEAST_OPEN_MS, Approach
from wayside._crossings.road import Road
from wayside._state import State
from wayside._train import Train
from wayside.interlocking._plan import overlap_mm

_LEAST_MARGIN_MM = 5_000


class Crossings:
    """It sets each train's `crossing_limit_mm`, `crossing_halt_mm`, `calls_for` and `holds`."""

    def __init__(self, now_ms: int, state: State) -> None:
        config, layout = state.config, state.config.layout
        self._state = state
        self._margin_mm = max(config.margin_mm, _LEAST_MARGIN_MM)
        self._overlap_mm = overlap_mm(config) + _LEAST_MARGIN_MM
        wired = zip(layout.crossings, Wiring(layout).crossings, strict=True)
        self._roads = [Road(now_ms, crossing, lines) for crossing, lines in wired]
        self._along = {
            way: [
                (way.along(road.crossing.at_mm, layout.line.length_mm), road)
                for road in self._roads[:: way.value]
            ]
            for way in Direction
        }
        crossings = layout.crossings
        self._longest_ms = max((each.warning_ms for each in crossings), default=0)
        self._furthest_mm = max((mm for each in crossings for mm in each.detectors_mm), default=0)
        self.outputs = 0

    def watch(self, now_ms: int) -> list[Train]:
        """Work the crossings. Returns the trains for which something has changed."""
        state, closed, changed = self._state, set[Road](), []
        for road in self._roads:
            road.read(now_ms, state.inputs or 0)
        for train in state.trains.values():
            before = (train.crossing_limit_mm, train.crossing_halt_mm, len(train.holds))
            closed.update(self._follow(now_ms, train))
            if before != (train.crossing_limit_mm, train.crossing_halt_mm, len(train.holds)):
                changed.append(train)
        in_doubt = bool(state.unsettled) or not state.records.is_confirmed
        self.outputs = sum(road.outputs(now_ms, in_doubt or road in closed) for road in self._roads)
        return changed

    def _follow(self, now_ms: int, train: Train) -> Iterator[Road]:
        """Yields the roads that must be closed for a train."""
        held, along = train.held, self._along[train.held.route.direction]
        front_mm = train.report.front_min_mm if train.report else held.safe_rear_mm
        train.crossing_limit_mm = train.crossing_halt_mm = None
        for at_mm in [at_mm for at_mm in train.holds if at_mm < front_mm]:
            del train.holds[at_mm]
        for at_mm, road in along[bisect_left(along, held.safe_rear_mm, key=lambda each: each[0]) :]:
            if at_mm < (held.held_to_mm if train.is_astray else held.stop_limit_mm):
                train.calls_for.discard(at_mm)
                if not road.is_secured and front_mm < at_mm and train.crossing_halt_mm is None:
                    train.crossing_halt_mm = max(at_mm - self._margin_mm, held.safe_rear_mm)
                yield road
                continue
            is_near = at_mm - held.stop_limit_mm <= self._horizon_mm(train)
            may_pass = is_near and self._approach(now_ms, train, at_mm, road)
            if not may_pass and train.crossing_limit_mm is None:
                train.crossing_limit_mm = at_mm - self._margin_mm
                if train.plan.end_mm <= at_mm:  # buffers need no margin to a crossing behind them
                    train.crossing_limit_mm = max(train.crossing_limit_mm, train.plan.end_mm)
            if at_mm in train.calls_for:
                yield road
            if not is_near:
                return

    def _approach(self, now_ms: int, train: Train, at_mm: int, road: Road) -> bool:
        """Decide whether a train needs the road closed. True if its stop limit may pass."""
        config, report = self._state.config, train.report
        approach = Approach(config.layout, train, road, at_mm, self._margin_mm)
        heard = report if now_ms - train.heard_ms < config.radio_timeout_ms else None
        is_coming = self._is_coming(train, at_mm, heard.next_stop_mm if heard else None)
        is_at_it = train.held.stop_limit_mm >= at_mm - self._margin_mm
        is_free = is_at_it or bool(heard and not train.is_held_up)
        if heard and approach.stands and not (is_coming and is_free):
            train.calls_for.discard(at_mm)
            train.holds.pop(at_mm, None)
        elif approach.is_detected():
            train.calls_for.add(at_mm)
        elif is_coming and (is_free or (heard and road.is_closed)) and at_mm not in train.calls_for:
            if not heard or approach.is_due(now_ms + LEAST_OPEN_MS * road.is_closed):
                train.calls_for.add(at_mm)
            elif hold := approach.new_hold(now_ms):
                train.holds[at_mm] = hold
        return is_coming and at_mm in train.calls_for and approach.is_warned_in_time(now_ms)

    def _is_coming(self, train: Train, at_mm: int, stop_mm: int | None) -> bool:
        """Whether a train needs its stop limit beyond a crossing before it has stopped."""
        is_barred = train.halt_mm is not None and train.halt_mm < at_mm
        stops_short = stop_mm is not None and stop_mm + self._overlap_mm <= at_mm
        is_bound_there = at_mm < train.plan.end_mm and train.vehicle.reach_mm > 0
        return is_bound_there and not is_barred and not stops_short

    def _horizon_mm(self, train: Train) -> int:
        """A crossing that is further than this beyond a stop limit need not think of the train."""
        run_mm = (self._longest_ms + 2 * LEAST_OPEN_MS) * train.vehicle.top_mm_s // 1000
        return run_mm + self._furthest_mm + self._margin_mm
