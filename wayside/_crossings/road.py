"""One crossing's warning and barriers, as the wayside works them through its board."""

from railway._track import Crossing, CrossingLines, Direction

#: The barriers begin to fall this long after the warning does.
_BARRIER_DELAY_MS = 3000

#: From the decision to warn until the crossing can be secured.
CLOSING_MS = _BARRIER_DELAY_MS + Crossing.barrier_travel_ms + 1000


class Road:
    """It starts closed, since an earlier run of the program may have let a train come."""

    def __init__(self, now_ms: int, crossing: Crossing, lines: CrossingLines) -> None:
        self.crossing = crossing
        self._lines = lines
        self._inputs = self._fallen = 0
        self._closed_ms: int | None = now_ms - _BARRIER_DELAY_MS
        #: Since when the warning has been confirmed without a break.
        self.confirmed_ms: int | None = None
        #: The warning is confirmed, the barriers are down, and nothing is on the crossing.
        self.is_secured = False

    @property
    def is_closed(self) -> bool:
        """Whether it has been told to warn."""
        return self._closed_ms is not None

    def read(self, now_ms: int, inputs: int) -> None:
        """Take the board's inputs, once a cycle."""
        lines, closed_ms = self._lines, self._closed_ms
        self._fallen, self._inputs = self._inputs & ~inputs, inputs
        if closed_ms is None or not inputs & lines.is_warning:
            self.confirmed_ms = None
        elif self.confirmed_ms is None:
            self.confirmed_ms = now_ms
        wanted = lines.is_warning | lines.is_down | lines.is_clear
        has_settled = closed_ms is not None and now_ms - closed_ms >= _BARRIER_DELAY_MS
        self.is_secured = has_settled and inputs & wanted == wanted

    def passed(self, direction: Direction) -> list[tuple[int, int]]:
        """The detectors that a train has just passed, by their order, each with its km/h."""
        detectors, speed = self._lines.approaches[direction]
        if not self._fallen:
            return []
        kmh = sum(1 << place for place, line in enumerate(speed) if not self._inputs & line)
        return [(place, kmh) for place, line in enumerate(detectors) if self._fallen & line]

    def outputs(self, now_ms: int, close: bool) -> int:
        """The lines that keep the road open."""
        if not close:
            self._closed_ms = self.confirmed_ms = None
            return self._lines.silences | self._lines.raises
        if self._closed_ms is None:
            self._closed_ms = now_ms
        return self._lines.raises if now_ms - self._closed_ms < _BARRIER_DELAY_MS else 0
