"""The odometry alone, in plain values."""

from dataclasses import dataclass

from hal._boards import native_status
from hal.serial import Status
from onboard.odometry._estimator import Estimator
from railway import InputError, Path, Train
from railway._builders import check_span, path_of, stock_of

_MOST_JITTER_US = 1000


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
    #: The statuses have broken off, so the board has applied the emergency brake. The bounds are
    #: those of the place where that stop ends, and the brake must stay on until this is over.
    is_lost: bool = False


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

    def update(self, status: Status) -> Estimate:
        """Take the board's next status. The first must be from before the train has moved."""
        self._estimator.update(native_status(status))
        native = self._estimator.estimate
        return Estimate(
            front_min_mm=native.front_min_mm,
            front_max_mm=native.front_max_mm,
            speed_min_mm_s=native.speed_min_mm_s,
            speed_max_mm_s=native.speed_max_mm_s,
            front_mm=native.front_mm,
            speed_mm_s=native.speed_mm_s,
            is_standing=native.standing,
            is_blind=native.blind,
            is_lost=self._estimator.is_lost,
        )
