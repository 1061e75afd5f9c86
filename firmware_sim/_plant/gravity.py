"""The plant of a gravity railway: unpowered vehicles, and the lifts and brakes in its track."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from random import Random

import numpy as np

from firmware_sim._firmware import HostLines
from firmware_sim._plant.fleet import TRUTH, Brake
from firmware_sim._plant.plant import Plant
from firmware_sim._plant.rails import RailRow
from firmware_sim._plant.train import Body, Condition
from railway._gravity import AIR_KG_M3, BRAKE_MPS2, LIFT_MPS, LIFT_MPS2, GravityLine, Section
from railway._stock import Stock
from railway._track import Layout, Path, Route
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, milli

_STEP_MS = 10

#: A brake aims to stop a vehicle this far short of its end, and can give this much.
_SHORT_OF_THE_END_M = 1.0
_MOST_BRAKE_MPS2 = 3.0

_AT_THE_MARK_M = 0.1
_AT_THE_TERMINUS_M = 0.5


class UnpoweredVehicle:
    """A point mass at its front. A ratchet on every rise keeps it from rolling back."""

    has_emergency_brake = False
    left_behind_m = None

    def __init__(self, gravity: GravityLine, length_m: float, front_m: float) -> None:
        self._gravity = gravity
        self.length_m = length_m
        self._corners_m = [at_m for at_m, _ in gravity.profile]
        slopes = (math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(gravity.profile))
        self._radians = [0.0, *slopes, 0.0]
        self.front_m = front_m
        self.speed_mps = 0.0
        self.is_braked = False
        self.condition = Condition()
        self._ends_m = [holder.to_m for holder in gravity.holders]
        self._block = 0

    def set_path(self, path: Path, rails: Sequence[RailRow] = ()) -> None:
        """It has its own profile."""

    @property
    def is_held(self) -> bool:
        """Whether it stands."""
        return not self.speed_mps

    @property
    def has_arrived(self) -> bool:
        """Whether it stands at the terminus."""
        return self.is_held and self.front_m > self._ends_m[-1] - _AT_THE_TERMINUS_M

    def set_condition(self, condition: Condition) -> None:
        """A seized bearing raises its rolling resistance."""
        self.condition = condition

    def stop_limit_m(self, outputs: int) -> float:
        """The end of the last block that the wayside's outputs have let it into."""
        is_in_it = bisect_left(self._ends_m, self.front_m) == self._block
        if is_in_it and outputs >> self._block & 1 and self._block + 1 < len(self._ends_m):
            self._block += 1
        return self._ends_m[self._block]

    def move(self, cycle_ms: int, released: dict[Section, bool], limit_mps: float) -> None:
        """`released` says which lifts run and which brakes let go, of those that hold."""
        for done_ms in range(0, cycle_ms, _STEP_MS):
            step_s = min(cycle_ms - done_ms, _STEP_MS) / 1000
            radians = self._radians[bisect_right(self._corners_m, self.front_m)]
            speed_mps = max(self.speed_mps + self._accel_mps2(radians) * step_s, 0)
            self.is_braked = False
            for section in self._gravity.sections:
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
        car = self._gravity.car
        rolling = max(car.rolling, self.condition.rolling)
        air_mps = self.speed_mps - car.wind_mps
        drag_n = AIR_KG_M3 * car.drag_coefficient * car.area_m2 / 2 * air_mps * abs(air_mps)
        return (
            -GRAVITY_MPS2 * (math.sin(radians) + rolling * math.cos(radians)) - drag_n / car.mass_kg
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


class GravityPlant(Plant):
    """Input n of its board is high while block n is clear. Output n releases that block's end."""

    def __init__(
        self, layout: Layout, gravity: GravityLine, before_change: Callable[[], None]
    ) -> None:
        super().__init__(layout, before_change)
        self._gravity = gravity
        self._holders = gravity.holders
        self._ends_m = [holder.to_m for holder in self._holders]
        self._vehicles: dict[int, UnpoweredVehicle] = {}
        self.boards = [HostLines(len(self._holders))]

    def put_on(
        self, number: int, stock: Stock, front_m: float, under: Route, rng: Random, late_ms: int
    ) -> Body:
        """A vehicle now stands in the first block."""
        vehicle = self._vehicles[number] = UnpoweredVehicle(self._gravity, stock.length_m, front_m)
        return self._add(number, vehicle, under)

    def take_off(self, number: int) -> None:
        """A vehicle has gone."""
        del self._vehicles[number]
        super().take_off(number)

    def move(self, step_ms: int) -> bytes:
        """Move every vehicle on. Returns their `TRUTH` as it was before the move."""
        outputs, truth = self.boards[0].outputs, np.zeros(len(self._vehicles), TRUTH)
        released = {holder: bool(outputs >> n & 1) for n, holder in enumerate(self._holders)}
        for row, (_, vehicle) in zip(truth, sorted(self._vehicles.items()), strict=True):
            row["front_m"], row["speed_mps"] = vehicle.front_m, vehicle.speed_mps
            row["brake"] = Brake.SERVICE if vehicle.is_braked else Brake.NONE
            limit_kmh = self._layout.network.alignments[0].limits_kmh.at(milli(vehicle.front_m))
            vehicle.move(step_ms, released, limit_kmh / KMH_PER_MPS)
        return truth.tobytes()

    def follow(self, now_ms: int, step_ms: int) -> list[int]:
        """Have the track circuits follow that move."""
        clear = (1 << len(self._ends_m)) - 1
        for vehicle in self._vehicles.values():
            rear_m = vehicle.front_m - vehicle.length_m
            first, last = (bisect_left(self._ends_m, at_m) for at_m in (rear_m, vehicle.front_m))
            clear &= ~((2 << last) - (1 << first))
        self.boards[0].advance(clear, step_ms)
        return []
