"""The train's own model of its running: times, and the approach points that follow from them."""

import math
from functools import lru_cache
from typing import NamedTuple

from onboard._native import ffi, lib
from onboard.protection._curve import Curve
from railway._stock import Stock
from railway._units import KMH_PER_MPS

#: Approach points are sought at speeds this far apart.
_SEARCH_STEP_MPS = 1.0
_SEARCHES_KEPT = 256


class Motion(NamedTuple):
    """Where the train is, how fast, and when."""

    at_m: float
    speed_mps: float
    time_s: float = 0.0


class Advice(NamedTuple):
    """As `run_advice` in run.h. The default is none."""

    cruise_mps: float = 0.0
    brake_mps2: float = 0.0
    point_m: float = 0.0
    point_mps: float = 0.0
    rise_mps2: float = 0.0


NO_ADVICE = Advice()


class Running:
    """For one set of speed limits, which are those of `comfort`."""

    def __init__(self, stock: Stock, comfort: Curve, brake_mps2: float) -> None:
        self._comfort = comfort
        self.top_mps = stock.max_kmh / KMH_PER_MPS
        step_mps = self.top_mps / (lib.RUN_SPEEDS - 1)
        speeds_mps = [step * step_mps for step in range(lib.RUN_SPEEDS)]
        self._pulls = [stock.traction_n(speed) / stock.inertia_kg for speed in speeds_mps]
        self._drags = [stock.resistance.at(speed) / stock.inertia_kg for speed in speeds_mps]
        self._model = ffi.new(
            "run_model *", (comfort.native, step_mps, self._pulls, self._drags, brake_mps2)
        )
        self.approaches = lru_cache(_SEARCHES_KEPT)(self._approaches)

    def run(
        self,
        start: Motion,
        to_m: float,
        stop_m: float = math.inf,
        limit_m: float = math.inf,
        advice: Advice = NO_ADVICE,
    ) -> Motion:
        """The train at a place further on, as it heads for a stop and under a stop limit."""
        train = ffi.new("run_state *", start)
        lib.run_to(self._model, ffi.new("run_advice *", advice), train, to_m, limit_m, stop_m)
        return Motion(train.at_m, train.speed_mps, train.time_s)

    def accel_mps2(self, speed_mps: float) -> float:
        """At full traction, on level track."""
        step = min(round(speed_mps / self._model.step_mps), len(self._pulls) - 1)
        return float(self._pulls[step] - self._drags[step])

    def _approaches(self, limit_m: float, goal_m: float, stop_m: float) -> list[Motion]:
        """Points on the curve toward a stop limit, each with its time on to a goal once that lifts.

        The first is the approach point, which has the least. The rest are slower and further on.
        """
        points = []
        for step in range(1, int(self.top_mps / _SEARCH_STEP_MPS) + 1):
            speed_mps = step * _SEARCH_STEP_MPS
            at_m = lib.run_meets_curve_m(self._model, limit_m, speed_mps)
            can_stop = speed_mps**2 <= 2 * self._model.brake_mps2 * (stop_m - at_m)
            if 0 < at_m < goal_m and can_stop:
                left_s = self.run(Motion(at_m, speed_mps), goal_m, stop_m).time_s
                points.append(Motion(at_m, speed_mps, left_s))
        best = min(range(len(points)), key=lambda place: points[place].time_s, default=0)
        return points[best::-1]
