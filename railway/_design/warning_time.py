"""When a level crossing must begin to warn, if a train is seen only at a loop's crossovers.

After Taiyo Matsumura, Takayuki Tanoue, Takashi Nakajima and Takashi Ono, "Basic study into Warning
Time Optimum Control for Level Crossing". Distances are before the crossing.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from railway._units import KMH_PER_MPS

#: Excess warning is summed over each whole km/h from this to the line speed.
SLOWEST_KMH = 10

#: Crossovers are placed to a whole metre, or on a long approach to this share of it.
_PLACES = 1200


def least_time_s(distance_m: float, speed_mps: float, accel_mps2: float, top_mps: float) -> float:
    """For a train that gains all the speed it can."""
    top_mps, distance_m = max(top_mps, speed_mps), max(distance_m, 0)
    reached_mps = min(math.sqrt(speed_mps**2 + 2 * accel_mps2 * distance_m), top_mps)
    rising_m = (reached_mps**2 - speed_mps**2) / (2 * accel_mps2)
    return (reached_mps - speed_mps) / accel_mps2 + (distance_m - rising_m) / top_mps


@dataclass(frozen=True)
class Warnings:
    """A crossing on level track."""

    line_kmh: float
    warning_s: float
    response_s: float
    accel_mps2: float

    @property
    def speeds_kmh(self) -> range:
        """Those over which the excess is summed."""
        return range(SLOWEST_KMH, math.floor(self.line_kmh) + 1)

    @property
    def outermost_m(self) -> int:
        """Where the first crossover must be."""
        return math.ceil(self.pattern_m(self.line_kmh))

    def pattern_m(self, kmh: float) -> float:
        """The warning pattern: how far a train can come, at full acceleration, in time."""
        time_s, speed_mps = self.warning_s + self.response_s, kmh / KMH_PER_MPS
        rising_s = min(max(self.line_kmh - kmh, 0) / KMH_PER_MPS / self.accel_mps2, time_s)
        return speed_mps * time_s + self.accel_mps2 * rising_s * (time_s - rising_s / 2)

    def may_wait(self, kmh: float, here_m: float, next_m: float) -> bool:
        """Whether the warning is still in time at the next crossover, whatever the train does."""
        reached_mps = math.sqrt((kmh / KMH_PER_MPS) ** 2 + 2 * self.accel_mps2 * (here_m - next_m))
        return self.pattern_m(min(reached_mps * KMH_PER_MPS, max(self.line_kmh, kmh))) <= next_m

    def starts_m(self, kmh: float, loops_m: Sequence[float]) -> float:
        """The control pattern: the crossover at which a steady train starts the warning.

        With no crossovers, detection is continuous. They are given from the outermost in.
        """
        if not loops_m:
            return self.pattern_m(kmh)
        too_late = (pair[0] for pair in pairwise(loops_m) if not self.may_wait(kmh, *pair))
        return next(too_late, loops_m[-1])

    def time_s(self, kmh: float, loops_m: Sequence[float]) -> float:
        """How long the warning lasts before a steady train arrives."""
        return self.starts_m(kmh, loops_m) * KMH_PER_MPS / kmh - self.response_s

    def excess_s(self, loops_m: Sequence[float]) -> float:
        """The warning beyond the minimum, summed over the speeds."""
        return sum(self.time_s(kmh, loops_m) - self.warning_s for kmh in self.speeds_kmh)

    def best_loops_m(self, count: int) -> list[int]:
        """The outermost crossover and up to `count` within it, with the least excess.

        Each crossover serves a band of speeds, and is as near as the fastest of them allows. A
        choice is dropped if another is both nearer and cheaper for the same speeds.
        """
        speeds = self.speeds_kmh
        paces = [0.0]
        for kmh in speeds:
            paces.append(paces[-1] + KMH_PER_MPS / kmh)
        nearest_m = cache(self._nearest_m)
        best: tuple[float, tuple[int, ...]] = (self.outermost_m * paces[-1], (self.outermost_m,))
        choices = {len(speeds): [(0.0, best[1])]}
        for _ in range(count):
            found: dict[int, list[tuple[float, tuple[int, ...]]]] = {}
            for left, ways in choices.items():
                for cost_s, loops_m in ways:
                    for slower in range(1, left):
                        next_m = nearest_m(speeds[slower - 1], loops_m[-1])
                        if next_m < loops_m[-1]:
                            spent_s = cost_s + loops_m[-1] * (paces[left] - paces[slower])
                            found.setdefault(slower, []).append((spent_s, (*loops_m, next_m)))
            choices = {left: _unbeaten(ways) for left, ways in found.items()}
            ended = ((s + m[-1] * paces[left], m) for left in choices for s, m in choices[left])
            best = min([best, *ended])
        return list(best[1])

    def _nearest_m(self, kmh: float, here_m: int) -> int:
        places_m = range(here_m, 0, -math.ceil(self.outermost_m / _PLACES))
        beyond = bisect_left(places_m, True, key=lambda m: not self.may_wait(kmh, here_m, m))
        return places_m[max(beyond - 1, 0)]


def _unbeaten(ways: list[tuple[float, tuple[int, ...]]]) -> list[tuple[float, tuple[int, ...]]]:
    kept: list[tuple[float, tuple[int, ...]]] = []
    for cost_s, loops_m in sorted(ways):
        if not kept or loops_m[-1] < kept[-1][1][-1]:
            kept.append((cost_s, loops_m))
    return kept
