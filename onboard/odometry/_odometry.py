"""The odometry alone, in plain values."""

from dataclasses import dataclass

from hal._boards import native_status, since_us
from hal.serial import BOARD_TIMEOUT_MS, FULL_DEMAND, Status
from onboard.odometry._estimator import Estimator
from railway import InputError, Path, Train
from railway._builders import check_interval, check_span, check_whole, path_of, stock_of
from railway._stock import ROLLBACK_MM

_MOST_JITTER_US = 1000

#: No train is as fast as this.
_ANY_SPEED_MM_S = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A train at the moment of a status. The bounds hold the truth, and the rest are best guesses.

    Distances are along its path, and speeds are positive forward.
    """

    front_min_mm: int
    front_max_mm: int
    speed_min_mm_s: int
    speed_max_mm_s: int
    front_mm: int
    speed_mm_s: int
    #: It is at rest, and held by its brake.
    is_standing: bool = False
    #: No wheel can be believed. The bounds hold only if the emergency brake is applied now.
    is_blind: bool = False
    #: The statuses have broken off, so the board has applied the emergency brake. It must stay
    #: on until this is over. The bounds take in the whole of that stop.
    is_lost: bool = False

    def __post_init__(self) -> None:
        check_interval(self.front_min_mm, self.front_max_mm)
        check_whole(speed_min_mm_s=self.speed_min_mm_s, speed_max_mm_s=self.speed_max_mm_s)
        if self.speed_min_mm_s > self.speed_max_mm_s:
            raise InputError("", "speed_min_mm_s", "is above speed_max_mm_s")
        if self.is_standing and (self.speed_min_mm_s or self.speed_max_mm_s):
            raise InputError("", "is_standing", "needs both bounds on the speed to be 0")


class Odometry:
    """For a train that starts at rest and braked, with its front between two distances.

    `edge_jitter_us` is how much the board's time for a wheel's edge can vary.
    """

    def __init__(
        self,
        train: Train,
        path: Path,
        front_min_mm: int,
        front_max_mm: int,
        *,
        edge_jitter_us: int = 40,
    ) -> None:
        check_span(path, front_min_mm=front_min_mm, front_max_mm=front_max_mm)
        if not isinstance(edge_jitter_us, int) or not 1 <= edge_jitter_us <= _MOST_JITTER_US:
            cause = f"must be a whole number from 1 to {_MOST_JITTER_US}, not {edge_jitter_us!r}"
            raise InputError("", "edge_jitter_us", cause)
        front_mm = front_min_mm, front_max_mm
        self._estimator = Estimator(stock_of(train), path_of(path), front_mm, edge_jitter_us)
        self._last: Status | None = None
        self._reached_mm = front_min_mm

    def update(self, status: Status) -> Estimate:
        """Take the board's next status. It must be shown each one that a command has answered."""
        native = native_status(status)
        self._check_follows(status)
        self._estimator.update(native)
        self._last, found, is_lost = status, self._estimator.estimate, self._estimator.is_lost
        if not is_lost:  # or else what is found is where the stop will end
            self._reached_mm = found.front_min_mm
        return Estimate(
            front_min_mm=min(self._reached_mm - ROLLBACK_MM * is_lost, found.front_min_mm),
            front_max_mm=found.front_max_mm,
            speed_min_mm_s=-_ANY_SPEED_MM_S if is_lost else found.speed_min_mm_s,
            speed_max_mm_s=_ANY_SPEED_MM_S if is_lost else found.speed_max_mm_s,
            front_mm=found.front_mm,
            speed_mm_s=found.speed_mm_s,
            is_standing=found.standing and not is_lost,
            is_blind=found.blind,
            is_lost=is_lost,
        )

    def _check_follows(self, status: Status) -> None:
        """Over a gap, the odometry counts on the board having timed out."""
        last, outputs, timeout_us = self._last, status.outputs, 1000 * BOARD_TIMEOUT_MS
        if last is None:
            if not outputs.emergency_brake and outputs.service_brake < FULL_DEMAND:
                raise InputError("", "status", "the first must show a brake that is fully on")
        elif since_us(status.time_us, last.time_us) >= timeout_us and not status.never_commanded:
            is_late = since_us(status.changed_us, last.time_us) > timeout_us
            if not outputs.emergency_brake or (status.changes != last.changes and is_late):
                cause = "follows a gap in which the board was commanded, so the place is not known"
                raise InputError("", "status", cause)
