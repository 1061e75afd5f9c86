"""Where to stop for a station, and whether a train that stands has made its call."""

from typing import Any

from hal.radio import Obstacle
from onboard.protection._supervisor import NOWHERE
from railway._stock import Stock
from railway._units import milli

#: A call is made only if the whole position interval lies this close to the mark.
_PLATFORM_MM = 19_900

#: The furthest front is aimed no further than the first beyond the mark. Protection keeps it
#: short of the second.
_AIM_BEYOND_MM = 17_000
_STOP_BY_MM = 19_000

#: Neither a balise nor an operator would make an interval much narrower than this.
_NARROW_MM = 6_000

#: A train that stands no further short of its aim than this is there. One that stops shorter
#: draws up, once. One that is in doubt draws up only from further away.
_THERE_MM = 300
_THERE_IN_DOUBT_MM = 2_000

#: So is one that has been free to move, and has not, for this long: at the end of its route, or
#: elsewhere.
_HELD_AT_THE_END_MS = 10_000
_HELD_MS = 30_000

#: Within this of the mark, protection's care for the platform may be what holds a train.
_APPROACH_MM = 200_000

#: In touch with the wayside, it waits this long for an operator. Then it goes by its best guess.
_PATIENCE_MS = 180_000


class StationStop:
    """One call. A train that is unsure of its place stops short, and makes no call there."""

    def __init__(self, mark_mm: int, stock: Stock, estimate: Any) -> None:
        self._mark_mm = mark_mm
        self._estimate = estimate
        self._restart_ms = milli(2 * (stock.brake_delay_s + stock.brake_buildup_s))
        self._has_drawn_up = False
        self._stood_ms = self._waited_ms = 0
        self._is_guarded = True
        self._state = False, False

    @property
    def stop_by_mm(self) -> int:
        """For protection: the place that the furthest front is not to pass."""
        is_guarded = self._is_guarded and self._waited_ms < _PATIENCE_MS
        return self._mark_mm + _STOP_BY_MM if is_guarded else NOWHERE

    @property
    def aim_mm(self) -> int:
        """Where to stop the best guess of the front."""
        if self._waited_ms >= _PATIENCE_MS:
            return self._mark_mm
        doubt_mm: int = self._estimate.front_max_mm - self._estimate.front_mm
        return self._mark_mm + min(_AIM_BEYOND_MM - doubt_mm, 0)

    def move(self) -> None:
        """A cycle in which the train does not stand."""
        self._stood_ms = 0

    def stand(self, cycle_ms: int, may_move: bool, stop_limit_mm: int) -> None:
        """A cycle in which it does. If `stop_by_mm` bars its way to the platform, it gives that up.

        A fault could then carry it past the platform, though never past its stop limit.
        """
        is_sure, short_mm = self._is_sure(), self._short_mm()
        is_short = not is_sure and _THERE_IN_DOUBT_MM < short_mm < _APPROACH_MM
        is_barred = is_short and stop_limit_mm > self.stop_by_mm
        is_the_same, self._state = self._state == (is_sure, is_barred), (is_sure, is_barred)
        self._stood_ms = self._stood_ms + cycle_ms if may_move and is_the_same else 0
        if is_barred and self._is_held(_HELD_MS):
            self._is_guarded = False
        if is_sure or self._is_narrow():
            self._waited_ms = 0
        elif may_move and short_mm <= _THERE_IN_DOUBT_MM:
            self._waited_ms += cycle_ms

    def is_made(self, has_braked_for_it: bool, obstacle: Obstacle) -> bool:
        """Of a train that stands. One that knows that it has run past can only go on."""
        if not self._is_sure():
            is_past = self._estimate.front_min_mm > self._mark_mm + _PLATFORM_MM
            return bool(is_past or (self._is_narrow() and self._short_mm() < 0))
        if self._short_mm() <= _THERE_MM or (self._has_drawn_up and has_braked_for_it):
            return True
        return self._is_held(_HELD_AT_THE_END_MS if obstacle is Obstacle.END_OF_ROUTE else _HELD_MS)

    def draws_up(self) -> bool:
        """Of a train that has braked for the call and not made it: whether it is to go on."""
        self._has_drawn_up = self._is_sure()
        return self._has_drawn_up or self._short_mm() > _THERE_IN_DOUBT_MM

    def _is_held(self, for_ms: int) -> bool:
        return self._stood_ms >= max(for_ms, self._restart_ms)

    def _short_mm(self) -> int:
        return int(self.aim_mm - self._estimate.front_mm)

    def _is_narrow(self) -> bool:
        return bool(self._estimate.front_max_mm - self._estimate.front_min_mm <= _NARROW_MM)

    def _is_sure(self) -> bool:
        estimate, mark_mm = self._estimate, self._mark_mm
        off_mm = max(estimate.front_max_mm - mark_mm, mark_mm - estimate.front_min_mm)
        return bool(off_mm <= _PLATFORM_MM)
