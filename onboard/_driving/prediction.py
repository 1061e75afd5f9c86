"""Prediction control: reach each route's approach point just as that route clears.

After Shigeto Hiraguri and Tetsuo Uzuka, "Train and Traffic Prediction Control Method Adapted to
Line Conditions". docs/prediction.md gives the method.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hal.radio import MAX_MARKS, Mark, Prediction, Service
from onboard._driving.running import NO_ADVICE, Advice, Motion, Running
from railway._units import milli

#: No advice is slower than this, so no prediction can keep a train from getting there.
CRAWL_MPS = 2.0

#: The train aims to be this late. A train ahead that has yet to stop and leave is less sure.
_SPARE_S = {Service.NO_TRAIN: 0.5, Service.PASSES: 0.5, Service.STOPS: 1.0}

#: A train that is no later than this at an approach point has been held up by that route.
_ON_TIME_S = 2.0

_EASING_MPS2 = 0.4
_RISING_SHARE = 0.8
_LEAST_RISE_MPS2 = 0.05
_CRUISE_TOLERANCE_MPS = 0.1

#: Where the approach point is too near, every so many of the slower points is tried.
_FALLBACK_STEP = 3

#: A forecast has marks this far on from each place where the train may gather speed.
_MARKS_ON_M = (100, 300, 600, 1000, 1500, 2200, 3200, 5000, 8000, 12_000, 18_000, 26_000)
_BEYOND_THE_STOP_M = 8000
_HORIZON_M = 40_000


class Stop(NamedTuple):
    """The next stop: where, for how long, until when at the least, and if it is the last."""

    at_m: float = math.inf
    dwell_s: float = 0.0
    until_s: float = 0.0
    is_last: bool = False


class _Route(NamedTuple):
    """A place that the stop limit will not pass before a time, and the points from which to go."""

    limit_m: float
    clears_s: float
    points: list[Motion]


class Regulator:
    """One plan, for a train as it is now. Its times count from now."""

    def __init__(
        self,
        running: Running,
        now: Motion,
        stop: Stop,
        prediction: Prediction | None,
        length_m: float,
    ) -> None:
        self._running = running
        self._now = now
        self._stop = stop
        self._routes = list(self._routes_of(prediction, length_m)) if prediction else []
        self._steer_to_m = min(prediction.steer_to_mm / 1000, stop.at_m) if prediction else 0

    def advice(self) -> Advice:
        """For the governing route: the one that has the train run slowest."""
        routes = (route for route in self._routes if route.limit_m < self._steer_to_m)
        found = filter(None, map(self._advice_for, routes))
        return min(found, key=lambda each: (-each.brake_mps2, each.cruise_mps), default=NO_ADVICE)

    def forecast(self, advice: Advice, end_m: float) -> tuple[Mark, ...]:
        """When the front will be where, up to some way beyond the next stop."""
        stop, marks = self._stop, [self._now]
        end_m = min(end_m, self._now.at_m + _HORIZON_M)
        self._run_on(marks, min(stop.at_m, end_m), stop.at_m, advice)
        if stop.at_m <= end_m:
            leaves_s = max(marks[-1].time_s + stop.dwell_s, stop.until_s)
            marks.append(Motion(marks[-1].at_m, 0, leaves_s))
            if not stop.is_last:
                self._run_on(marks, min(stop.at_m + _BEYOND_THE_STOP_M, end_m), math.inf, NO_ADVICE)
        return tuple(Mark(milli(at_m), milli(time_s)) for at_m, _, time_s in marks[:MAX_MARKS])

    def _routes_of(self, prediction: Prediction, length_m: float) -> Iterator[_Route]:
        """A train that stops makes for its platform. One that passes makes way for the next."""
        stop_m = self._stop.at_m
        stops_next = prediction.behind is Service.STOPS
        cleared_m = (
            prediction.home_mm if stops_next else prediction.departure_mm
        ) / 1000 + length_m
        for at_mm, in_ms in prediction.marks:
            limit_m, clears_s = at_mm / 1000, in_ms / 1000 + _SPARE_S[prediction.ahead]
            if limit_m < stop_m <= cleared_m:
                points = self._running.approaches(limit_m, stop_m, stop_m)
            else:
                goal_m = min(max(cleared_m, limit_m + length_m), limit_m + _HORIZON_M)
                points = self._running.approaches(limit_m, goal_m, math.inf)
            if points and limit_m > self._now.at_m:
                yield _Route(limit_m, clears_s, points)

    def _advice_for(self, route: _Route) -> Advice | None:
        """Coast if that is enough, and else brake. None if the train will not be early."""
        ahead = [point for point in route.points if point.at_m > self._now.at_m]
        if not ahead or self._time_s(route, ahead[0], NO_ADVICE) >= route.clears_s:
            return None
        for point in ahead[::_FALLBACK_STEP]:
            accel_mps2 = self._running.accel_mps2(point.speed_mps)
            rise_mps2 = max(_RISING_SHARE * accel_mps2, _LEAST_RISE_MPS2)
            for brake_mps2 in (0.0, _EASING_MPS2):
                slowest = Advice(CRAWL_MPS, brake_mps2, point.at_m, point.speed_mps, rise_mps2)
                if self._time_s(route, point, slowest) >= route.clears_s:
                    return self._just_in_time(route, point, slowest)
        return None

    def _just_in_time(self, route: _Route, point: Motion, slow: Advice) -> Advice:
        early_mps = self._running.top_mps
        while early_mps - slow.cruise_mps > _CRUISE_TOLERANCE_MPS:
            trial = slow._replace(cruise_mps=(slow.cruise_mps + early_mps) / 2)
            if self._time_s(route, point, trial) >= route.clears_s:
                slow = trial
            else:
                early_mps = trial.cruise_mps
        return slow

    def _time_s(self, route: _Route, point: Motion, advice: Advice) -> float:
        return self._running.run(
            self._now, point.at_m, self._stop.at_m, route.limit_m, advice
        ).time_s

    def _run_on(self, marks: list[Motion], to_m: float, stop_m: float, advice: Advice) -> None:
        """Where a route is not yet clear, the train passes its approach point as it clears."""
        for limit_m, clears_s, points in self._routes:
            start = marks[-1]
            if not start.at_m < limit_m < stop_m:
                continue
            point = next((each for each in points if each.at_m >= start.at_m), start)
            if point.at_m > to_m:
                continue
            reached = self._running.run(start, point.at_m, stop_m, limit_m, advice)
            if reached.time_s < clears_s + _ON_TIME_S:
                self._mark_up_to(marks, point.at_m, stop_m, advice)
                speed_mps = min(reached.speed_mps, point.speed_mps)
                marks.append(Motion(point.at_m, speed_mps, max(clears_s, reached.time_s)))
        self._mark_up_to(marks, to_m, stop_m, advice)
        marks.append(self._running.run(marks[-1], to_m, stop_m, advice=advice))

    def _mark_up_to(self, marks: list[Motion], to_m: float, stop_m: float, advice: Advice) -> None:
        from_m = marks[-1].at_m
        for on_m in _MARKS_ON_M:
            if from_m + on_m < to_m:
                marks.append(self._running.run(marks[-1], from_m + on_m, stop_m, advice=advice))
