"""Unpowered vehicles, and the lifts and brakes that work on them."""

import math
from bisect import bisect_right
from itertools import pairwise

from railway._coaster import AIR_KG_M3, BRAKE_MPS2, LIFT_MPS, LIFT_MPS2, Coaster, Section
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

_STEP_MS = 10

#: A brake aims to stop a vehicle this far short of its end, and can give this much.
_SHORT_OF_THE_END_M = 1.0
_MOST_BRAKE_MPS2 = 3.0

_AT_THE_MARK_M = 0.1


class Vehicle:
    """A point mass at its front. A ratchet on every rise keeps it from rolling back."""

    def __init__(self, coaster: Coaster, front_m: float) -> None:
        self._coaster = coaster
        self._corners_m = [at_m for at_m, _ in coaster.profile]
        slopes = (math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(coaster.profile))
        self._radians = [0.0, *slopes, 0.0]
        self.front_m = front_m
        self.speed_mps = 0.0
        self.is_braked = False
        #: A seized bearing raises this.
        self.rolling = coaster.car.rolling

    def move(self, cycle_ms: int, released: dict[Section, bool], limit_mps: float) -> None:
        """`released` says which lifts run and which brakes let go, of those that hold."""
        for done_ms in range(0, cycle_ms, _STEP_MS):
            step_s = min(cycle_ms - done_ms, _STEP_MS) / 1000
            radians = self._radians[bisect_right(self._corners_m, self.front_m)]
            speed_mps = max(self.speed_mps + self._accel_mps2(radians) * step_s, 0)
            self.is_braked = False
            for section in self._coaster.sections:
                if section.from_m <= self.front_m < section.to_m:
                    is_released = released.get(section, True)
                    speed_mps = self._driven_mps(section, is_released, speed_mps, step_s)
                    if not section.is_lift:
                        most_mps = min(self._braked_mps(section, is_released), limit_mps)
                        self.is_braked = speed_mps > most_mps
                        speed_mps = max(
                            min(speed_mps, most_mps), speed_mps - _MOST_BRAKE_MPS2 * step_s
                        )
            self.front_m += (self.speed_mps + speed_mps) / 2 * step_s * math.cos(radians)
            self.speed_mps = speed_mps

    def _accel_mps2(self, radians: float) -> float:
        car = self._coaster.car
        air_mps = self.speed_mps - car.wind_mps
        drag_n = AIR_KG_M3 * car.drag_coefficient * car.area_m2 / 2 * air_mps * abs(air_mps)
        return (
            -GRAVITY_MPS2 * (math.sin(radians) + self.rolling * math.cos(radians))
            - drag_n / car.mass_kg
        )

    def _driven_mps(
        self, section: Section, is_released: bool, free_mps: float, step_s: float
    ) -> float:
        """A lift grips a vehicle that is no faster than its chain. Tyres only push."""
        if is_released and (section.is_lift or section.holds):
            return max(free_mps, min(self.speed_mps + LIFT_MPS2 * step_s, LIFT_MPS))
        if section.is_lift and self.speed_mps <= LIFT_MPS:
            return min(free_mps, max(self.speed_mps - _MOST_BRAKE_MPS2 * step_s, 0))
        return free_mps

    def _braked_mps(self, section: Section, is_released: bool) -> float:
        left_m = section.to_m - self.front_m
        if not is_released:
            return math.sqrt(2 * BRAKE_MPS2 * max(left_m - _SHORT_OF_THE_END_M, 0))
        if section.kmh is None:
            return math.inf
        is_there = section.kmh == 0 and left_m < _AT_THE_MARK_M
        return (
            0 if is_there else math.sqrt((section.kmh / KMH_PER_MPS) ** 2 + 2 * BRAKE_MPS2 * left_m)
        )
