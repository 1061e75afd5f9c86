"""Holds traction back where that keeps the train sure of its place, whoever drives."""

from typing import Any

from hal.serial import FULL_DEMAND
from railway._stock import MOST_LOAD

#: It begins at the first of these, and grows by the second in each second of motion. A train that
#: is already unsure of its place by more than the last has the third instead.
_FIRST_MM_S2 = 215
_RISE_MM_S3 = 90
_SLOW_RISE_MM_S3 = 10
_UNSURE_MM = 3400

#: By then the wheels have shown whether they slipped from the start.
_OVER_MS = 5500

#: On a rise it always leaves this much to move off with, under the greatest load.
_MOVING_OFF_MM_S2 = 150

#: No wheel spins under this share of the rail's guarantee. It is a little under creep.h's.
_GRIPPING_SHARE = 0.6

#: A train that is faster than this does not stall on a rise while its traction is eased.
_SPEED_TO_SPARE_MM_S = 2000


class TractionLimit:
    """For the first seconds, a heavy train cannot be told from a light one whose wheels slide.

    The doubt of its place grows with the traction until then. A ramp keeps that to a few metres.
    After a spin, traction is eased for a moment, until the wheel is known to grip again.
    """

    def __init__(self, estimate: Any, cycle_ms: int, is_moving: bool) -> None:
        self._estimate, self._cycle_ms = estimate, cycle_ms
        self._moved_ms = _OVER_MS if is_moving else 0
        self._rise_mm_s3 = _SLOW_RISE_MM_S3

    def limit(self, demand: int) -> int:
        """Take one cycle's demand, and return as much of it as may be asked."""
        return self._ramped(self._eased(demand))

    def _eased(self, demand: int) -> int:
        estimate = self._estimate
        if not estimate.may_still_spin:
            return demand
        share = _GRIPPING_SHARE * estimate.rail_mm_s2 / max(estimate.full_pull_max_mm_s2, 1)
        keeps_going = (
            share * estimate.full_pull_mm_s2 > estimate.drag_mm_s2 - estimate.gravity_min_mm_s2
        )
        can_ease = keeps_going or estimate.speed_mm_s > _SPEED_TO_SPARE_MM_S
        return min(demand, int(FULL_DEMAND * share)) if can_ease else demand

    def _ramped(self, demand: int) -> int:
        estimate = self._estimate
        if estimate.standing:
            is_unsure = estimate.front_max_mm - estimate.front_min_mm > _UNSURE_MM
            self._moved_ms, self._rise_mm_s3 = 0, _SLOW_RISE_MM_S3 if is_unsure else _RISE_MM_S3
        elif self._moved_ms >= _OVER_MS:
            return demand
        elif estimate.speed_mm_s > 0 or (demand > 0 and estimate.brake_mm_s2 == 0):
            self._moved_ms += self._cycle_ms
        ramp_mm_s2 = _FIRST_MM_S2 + self._rise_mm_s3 * self._moved_ms / 1000
        climbing_mm_s2 = MOST_LOAD * (estimate.drag_mm_s2 - estimate.gravity_min_mm_s2)
        most_mm_s2 = max(ramp_mm_s2, climbing_mm_s2 + _MOVING_OFF_MM_S2)
        stated_mm_s2 = max(estimate.full_pull_mm_s2 * estimate.load_ppm / 1e6, 1)
        return min(demand, round(FULL_DEMAND * most_mm_s2 / stated_mm_s2))
