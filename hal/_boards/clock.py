"""Aligns a board's wrapping microsecond clock with the host's."""

from collections import deque

_WRAP_US = 2**32

#: The alignment rests on the quickest status of each of this many seconds.
_SECONDS_KEPT = 30
_LEAST_SECONDS = 10


def since_us(later_us: int, earlier_us: int) -> int:
    """The time between two readings of a board's clock, which may have wrapped."""
    return (later_us - earlier_us + _WRAP_US // 2) % _WRAP_US - _WRAP_US // 2


class BoardClock:
    """A status is never early, so those that took the least time show how the clocks stand."""

    def __init__(self) -> None:
        self._last: tuple[float, int] | None = None
        self._board_s = 0.0
        #: For each second of the host: the board's time, and the least lead of the host's over it.
        self._leads: deque[tuple[int, float, float]] = deque(maxlen=_SECONDS_KEPT)

    def take(self, host_s: float, board_us: int) -> float:
        """A status was read at a time of the host. Returns how much older it is than the best."""
        if self._last:
            step_s = since_us(board_us, self._last[1]) / 1e6
            if step_s < 0 or abs(step_s - (host_s - self._last[0])) > 1:
                self._leads.clear()  # the board was reset, or one of the two has stood still
            self._board_s += step_s
        self._last = host_s, board_us
        second, lead_s = int(host_s), host_s - self._board_s
        if self._leads and self._leads[-1][0] == second:
            if lead_s < self._leads[-1][2]:
                self._leads[-1] = second, self._board_s, lead_s
        else:
            self._leads.append((second, self._board_s, lead_s))
        return lead_s - min(lead for _, _, lead in list(self._leads)[-3:])

    @property
    def fast_ppm(self) -> float | None:
        """By how much the board's clock runs fast, once that is known."""
        if len(self._leads) <= _LEAST_SECONDS:
            return None
        leads = list(self._leads)
        (_, early_s, early), (_, late_s, late) = (
            min(part, key=lambda each: each[2]) for part in (leads[:3], leads[-3:])
        )
        host_s = (late_s + late) - (early_s + early)
        return 1e6 * (early - late) / host_s
