"""Train integrity: where the train was when it was last known to be whole."""

from collections import deque

from hal.radio import NEVER_CONFIRMED_MM
from hal.serial import BOARD_TIMEOUT_MS
from railway._stock import Stock
from railway._units import milli


class Integrity:
    """A closed line shows that the train was whole `integrity_s` ago. An open one is final."""

    def __init__(self, stock: Stock) -> None:
        # A status can be read up to the board's timeout after its moment.
        self._late_ms = milli(stock.integrity_s) + BOARD_TIMEOUT_MS if stock.integrity_s else 0
        #: Times and least fronts, from the last that is old enough to be confirmed.
        self._fronts_mm: deque[tuple[int, int]] = deque()
        self.has_parted = False

    def watch(self, now_ms: int, is_open: bool, front_min_mm: int) -> None:
        """Take a status, and the least that the front was at that moment."""
        self.has_parted |= is_open
        if not self._late_ms:
            return
        fronts_mm = self._fronts_mm
        fronts_mm.append((now_ms, front_min_mm))
        while len(fronts_mm) > 1 and fronts_mm[1][0] <= now_ms - self._late_ms:
            fronts_mm.popleft()

    @property
    def unconfirmed_mm(self) -> int:
        """How far the least front has moved on, since the train was last known to be whole."""
        if self.has_parted:
            return NEVER_CONFIRMED_MM
        if not self._late_ms:
            return 0
        (then_ms, then_mm), (now_ms, now_mm) = self._fronts_mm[0], self._fronts_mm[-1]
        if then_ms > now_ms - self._late_ms:
            return NEVER_CONFIRMED_MM
        return max(now_mm - then_mm, 0)
