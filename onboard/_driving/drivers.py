"""What a driver is to the rest of the program, and the two that need no arithmetic."""

from collections.abc import Mapping
from typing import Protocol

from hal.radio import Obstacle
from hal.serial import FULL_DEMAND
from onboard._config import DriverKind
from onboard.protection._supervisor import NOWHERE
from railway._track import Path, Steps


class Driver(Protocol):
    """Asks for traction or brake once a cycle."""

    #: The stations at which it has stopped.
    calls: int
    #: It stands at the last of those.
    is_dwelling: bool
    #: It has dwelt at its last station, and the train can be taken off the track.
    finished: bool
    #: A place that it does not want its furthest front to pass, or `NOWHERE`.
    stop_by_mm: int

    def set_path(self, path: Path, marks_mm: Mapping[int, int] | None) -> None:
        """Take another path, and its marks by the stops' numbers. `set_limits` must follow."""

    def set_limits(self, limits_kmh: Steps) -> None:
        """Take the path's speed limits, after a temporary one has been set or lifted."""

    def set_brake(self, brake_mps2: float) -> None:
        """Take the rate that its brake has been found to reach."""

    def aim(self, obstacle: Obstacle, beyond_mm: int | None) -> None:
        """Take what the stop limit lies short of, and where it would be but for points."""

    def next_stop_mm(self, now_ms: int) -> int | None:
        """The stop beyond which it needs no route yet."""

    def demand(self, now_ms: int, stop_limit_mm: int, may_move: bool) -> int:
        """Traction if positive and service brake if negative, up to `FULL_DEMAND`."""


class SteadyDriver:
    """Always asks for the same: full power if reckless, the full brake if parked."""

    calls = 0
    is_dwelling = False
    finished = False
    stop_by_mm = NOWHERE

    def __init__(self, kind: DriverKind) -> None:
        self._demand = FULL_DEMAND if kind is DriverKind.RECKLESS else -FULL_DEMAND

    def set_path(self, path: Path, marks_mm: Mapping[int, int] | None) -> None:
        """It takes no notice of its path."""

    def set_limits(self, limits_kmh: Steps) -> None:
        """Nor of limits."""

    def set_brake(self, brake_mps2: float) -> None:
        """Nor of its load."""

    def aim(self, obstacle: Obstacle, beyond_mm: int | None) -> None:
        """Nor of what lies ahead."""

    def next_stop_mm(self, now_ms: int) -> int | None:
        """It plans none."""
        return None

    def demand(self, now_ms: int, stop_limit_mm: int, may_move: bool) -> int:
        """The one demand."""
        return self._demand
