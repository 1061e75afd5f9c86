"""One physical train on its path, wired to its board."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Protocol

from firmware_sim._firmware import HostBoard
from firmware_sim._native import ffi, lib
from firmware_sim._plant.forces import Curve, Forces, equipment_of
from firmware_sim._plant.rails import RailRow, native_rails
from hal.serial import FULL_DEMAND
from railway._stock import Stock
from railway._track import Balise, Path
from railway._units import micro

#: The end gradients run on this far, under a train that has overrun the track.
_BEYOND_M = 1e7

#: A board's clock and its counts start this near to wrapping: ten minutes, and some kilometres.
_BEFORE_WRAP = (600_000_000, 500_000)


@dataclass(frozen=True)
class Condition:
    """How a train's equipment differs from its data sheet."""

    #: For each sensor, how fast its wheel turns against one that grips.
    wheel_gains: tuple[float, float] = (1.0, 1.0)
    dead_sensors: tuple[bool, bool] = (False, False)
    wheel_mm: float | None = None
    antenna_blind: bool = False
    #: On the rate of both brakes, and on that of the service brake alone.
    brake_factor: float = 1.0
    service_factor: float = 1.0
    #: The true mass over the stated one.
    load: float = 1.0
    #: The least rolling resistance of an unpowered vehicle, as a share of its weight.
    rolling: float = 0.0


class Body(Protocol):
    """What anyone by the line can see of a train, or of an unpowered vehicle."""

    length_m: float
    condition: Condition

    @property
    def front_m(self) -> float:
        """The distance of its front along its path."""

    @property
    def speed_mps(self) -> float:
        """Negative when it rolls back."""

    @property
    def left_behind_m(self) -> tuple[float, float] | None:
        """If it has parted: the distances of the two ends of its rear part, the lower first."""

    @property
    def is_held(self) -> bool:
        """Whether it stands, and is kept from moving."""

    @property
    def has_emergency_brake(self) -> bool:
        """Whether that is applied."""

    def set_condition(self, condition: Condition) -> None:
        """Put faults into effect, or take them away."""

    def set_path(self, path: Path, rails: Sequence[RailRow] = ()) -> None:
        """Points ahead of it have moved, or more of its way is known."""


class PlantTrain:
    """The truth about a train. It starts at rest, with its front at `front_m` along the path.

    If the board's outputs reach it `late_ms` late, that much of each actuator's delay is over.
    """

    def __init__(
        self,
        stock: Stock,
        path: Path,
        front_m: float,
        rng: Random,
        late_ms: int = 0,
        *,
        board: HostBoard | None = None,
    ) -> None:
        self._stock = stock
        self.board = board or HostBoard(*(2**32 - 1 - int(rng.random() * n) for n in _BEFORE_WRAP))
        self.length_m = stock.length_m
        self._placed_m = front_m
        self._forces, self._equipment = Forces(stock), equipment_of(stock, late_ms)
        #: Its rear part's `motion *`, and the ring of orders to which that points.
        self._rear: tuple[Any, Any] | None = None
        self._rng = rng
        self._path: Path | None = None
        self._detected_m: dict[Balise, float] = {}
        sensors = {
            "wheel": [{"phase": rng.random()}, {"phase": rng.random(), "is_free": stock.free_axle}]
        }
        motion = {"stock": self._forces.native[0], "equipment": self._equipment, "front_m": front_m}
        self.native: Any = ffi.new(
            "fleet_train *", {"motion": motion, "sensors": sensors, "board": self.board.pins}
        )
        self._motion = ffi.addressof(self.native, "motion")
        lib.equipment_settle(ffi.addressof(self._motion, "equipment"), True)
        self.set_path(path)
        self.set_condition(Condition())

    @property
    def front_m(self) -> float:
        """The true distance of the front along the path."""
        return float(self._motion.front_m)

    @property
    def speed_mps(self) -> float:
        """The true speed, negative when it rolls back."""
        return float(self._motion.speed_mps)

    @property
    def left_behind_m(self) -> tuple[float, float] | None:
        """If it has parted: the distances of the two ends of its rear part, the lower first."""
        if self._rear is None:
            return None
        rear = self._rear[0]
        return rear.front_m - rear.stock.length_m, rear.front_m

    @property
    def is_held(self) -> bool:
        """Whether it stands, with a brake fully ordered."""
        outputs = self.board.pins.core.status.outputs
        is_braked = outputs.service_brake == FULL_DEMAND or not outputs.emergency_released
        return self.speed_mps == 0 and is_braked

    @property
    def has_emergency_brake(self) -> bool:
        """Whether its board applies the emergency brake."""
        return not self.board.pins.core.status.outputs.emergency_released

    def set_condition(self, condition: Condition) -> None:
        """Put faults into effect, or take them away.

        Once the train has moved, its wheels wear toward a new diameter, and do not jump to it.
        """
        self.condition = condition
        pitch_mm = self._stock.edge_pitch_mm(condition.wheel_mm)
        sensors = self.native.sensors
        sensors.worn_edges_per_m = 1000 / pitch_mm
        if self.front_m == self._placed_m:
            sensors.edges_per_m = sensors.worn_edges_per_m
        for sensor, wheel in enumerate(sensors.wheel):
            wheel.gain = condition.wheel_gains[sensor]
            wheel.dead = condition.dead_sensors[sensor]
        sensors.antenna_blind = condition.antenna_blind
        for motion in self._parts():
            equipment = motion.equipment
            equipment.load, equipment.brake_factor = condition.load, condition.brake_factor
            equipment.service_factor = condition.service_factor

    def part(self, rear_m: float) -> None:
        """Leave so much of it behind, unless it has parted already.

        Each part keeps its share of the motors and brakes, and so its rates.
        """
        if self._rear:
            return
        rear = ffi.new("motion *", self._motion[0])
        orders = ffi.new("board_outputs[]", list(self._equipment["orders"]))
        self._motion.stock.length_m = self.length_m - rear_m
        rear.stock.length_m, rear.front_m = rear_m, self.front_m - self._motion.stock.length_m
        rear.equipment.orders, self._rear = orders, (rear, orders)
        self.native.left_behind, self.native.unnoticed_us = rear, micro(self._stock.integrity_s)

    def set_path(self, path: Path, rails: Sequence[RailRow] = ()) -> None:
        """Each balise is detected a little off its place, by an amount that is drawn once."""
        self._rails = native_rails(rails)
        for motion in self._parts():
            motion.rails, motion.rail_count = self._rails, len(rails)
            motion.near_rail = [0] * lib.EQUIPMENT_SECTIONS
        if path is self._path:
            return
        error_mm, known_m = path.balise_accuracy_mm, self._detected_m
        self._path, self._heights = path, Curve(_heights(path))
        self._detected_m = {
            balise: known_m.get(balise)
            or (balise.at_mm + self._rng.uniform(-error_mm, error_mm)) / 1000
            for balise in path.balises
        }
        places_m, sensors = [*self._detected_m.values()], self.native.sensors
        self._arrays = (
            ffi.new("double[]", places_m),
            ffi.new("uint32_t[]", [b.id for b in path.balises]),
        )
        sensors.balise_m, sensors.balise_id = self._arrays
        sensors.balises, sensors.next_balise = len(places_m), bisect_right(places_m, self.front_m)
        for motion in self._parts():
            motion.height_m, motion.near = self._heights.native, [0, 0, 0]

    def set_moving(self, speed_mps: float) -> None:
        """It comes in at speed, coasting, with its brakes released."""
        self._motion.speed_mps = speed_mps
        lib.equipment_settle(ffi.addressof(self._motion, "equipment"), False)

    def _parts(self) -> list[Any]:
        return [self._motion, self._rear[0]] if self._rear else [self._motion]


def tail_m(body: Body) -> float:
    """The distance of the last of a train, whether or not it has parted."""
    return (body.left_behind_m or (body.front_m - body.length_m,))[0]


def _heights(path: Path) -> list[tuple[float, float]]:
    gradients = path.gradients_permille
    ends_m = [start_mm / 1000 for start_mm in gradients.starts_mm[1:]] + [_BEYOND_M]
    points = [(-_BEYOND_M, -_BEYOND_M * gradients.values[0] / 1000)]
    for end_m, permille in zip(ends_m, gradients.values, strict=True):
        start_m, height_m = points[-1]
        points.append((end_m, height_m + (end_m - start_m) * permille / 1000))
    return points
