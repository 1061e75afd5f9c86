"""Real time: a clock, and cycles on absolute deadlines."""

import time
from collections.abc import Callable


class RealClock:
    """The machine's monotonic clock."""

    def now_ms(self) -> int:
        """Milliseconds since some start."""
        return time.monotonic_ns() // 1_000_000


class Pacer:
    """A late cycle does not move the later deadlines. Those that have passed are skipped."""

    def __init__(
        self,
        period_s: float,
        idle: Callable[[float], object] = time.sleep,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._period_s = period_s
        self._idle = idle
        self._clock = clock
        self._deadline_s = clock()
        self._begun_s = self._deadline_s
        #: Of the cycle that has just begun.
        self.late_s = 0.0
        self.skipped = 0

    @property
    def busy_s(self) -> float:
        """The time since the cycle began."""
        return self._clock() - self._begun_s

    def wait(self) -> None:
        """Until the next deadline. `idle` is given the time that is left, and may return early."""
        self._deadline_s += self._period_s
        while (left_s := self._deadline_s - self._clock()) > 0:
            self._idle(left_s)
        self._begun_s = self._clock()
        self.late_s = self._begun_s - self._deadline_s
        self.skipped = int(self.late_s / self._period_s)
        self._deadline_s += self.skipped * self._period_s
