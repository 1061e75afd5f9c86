"""One physical train on its path, wired to its board."""

from bisect import bisect_right
from dataclasses import dataclass
from random import Random
from typing import Any

from firmware_sim._native import ffi, lib
from firmware_sim.firmware._host_port import HostBoard
from firmware_sim.plant._forces import Curve, Forces
from hal._serial.board_link import FULL_DEMAND
from railway._path import BALISE_ACCURACY_MM, Path
from railway._stock import Stock, edge_pitch_mm

#: The end gradients run on this far, under a train that has overrun the track.
_BEYOND_M = 1e7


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


class PlantTrain:
    """The truth about a train. It starts at rest, with its front at `front_m` along the path.

    If the board's outputs reach it `late_ms` late, that much of each actuator's delay is over.
    """

    def __init__(
        self,
        stock: Stock,
        path: Path,
        front_m: float,
        board: HostBoard,
        chance: Random,
        late_ms: int = 0,
    ) -> None:
        self._stock = stock
        self._board = board
        self.direction = path.direction
        self.length_m = stock.length_m
        self._origin_m = path.direction.along(0, path.length_mm) / 1000
        self._sign = path.direction.value
        self._placed_m = front_m
        self._forces = Forces(stock, late_ms)
        self._heights = Curve(_heights(path))
        phases = [chance.random(), chance.random()]
        detected_m = [
            (balise.at_mm + chance.uniform(-BALISE_ACCURACY_MM, BALISE_ACCURACY_MM)) / 1000
            for balise in path.balises
        ]
        self._sensors = {
            "wheel": [{"phase": phase} for phase in phases],
            "balise_m": ffi.new("double[]", detected_m),
            "balise_id": ffi.new("uint32_t[]", [balise.id for balise in path.balises]),
            "balises": len(detected_m),
            "next_balise": bisect_right(detected_m, front_m),
        }
        motion = {"stock": self._forces.native[0], "height_m": self._heights.native}
        self.native: Any = ffi.new(
            "fleet_train *", {"motion": motion, "sensors": self._sensors, "board": board.pins}
        )
        self._motion = ffi.addressof(self.native, "motion")
        lib.motion_place(self._motion, front_m)
        self.set_condition(Condition())

    @property
    def front_m(self) -> float:
        """The true distance of the front along the path."""
        return float(self._motion.front_m)

    @property
    def place_m(self) -> float:
        """The same from the line's start, whichever way it runs."""
        place_m: float = self._origin_m + self._sign * self._motion.front_m
        return place_m

    @property
    def speed_mps(self) -> float:
        """The true speed, negative when it rolls back."""
        return float(self._motion.speed_mps)

    @property
    def is_held(self) -> bool:
        """Whether it stands, with a brake fully ordered."""
        outputs = self._board.pins.core.status.outputs
        is_braked = outputs.service_brake == FULL_DEMAND or not outputs.emergency_released
        return self.speed_mps == 0 and is_braked

    @property
    def has_emergency_brake(self) -> bool:
        """Whether its board applies the emergency brake."""
        return not self._board.pins.core.status.outputs.emergency_released

    def set_condition(self, condition: Condition) -> None:
        """Put faults into effect, or take them away.

        Once the train has moved, its wheels wear toward a new diameter, and do not jump to it.
        """
        self.condition = condition
        pitch_mm = edge_pitch_mm(condition.wheel_mm or self._stock.wheel_mm, self._stock.teeth)
        sensors = self.native.sensors
        sensors.worn_edges_per_m = 1000 / pitch_mm
        if self.front_m == self._placed_m:
            sensors.edges_per_m = sensors.worn_edges_per_m
        for sensor, wheel in enumerate(sensors.wheel):
            wheel.gain = condition.wheel_gains[sensor]
            wheel.dead = condition.dead_sensors[sensor]
        sensors.antenna_blind = condition.antenna_blind
        self._motion.brake_factor = condition.brake_factor
        self._motion.service_factor = condition.service_factor


def _heights(path: Path) -> list[tuple[float, float]]:
    gradients = path.gradients_permille
    ends_m = [start_mm / 1000 for start_mm in gradients.starts_mm[1:]] + [_BEYOND_M]
    points = [(-_BEYOND_M, -_BEYOND_M * gradients.values[0] / 1000)]
    for end_m, permille in zip(ends_m, gradients.values, strict=True):
        start_m, height_m = points[-1]
        points.append((end_m, height_m + (end_m - start_m) * permille / 1000))
    return points
