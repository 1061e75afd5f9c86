"""The bench's own note of what the ground does for each train, in the trace's layout."""

from collections.abc import Iterable

from hal._ports import NO_STATION
from hil._recording import GROUND_ROW, NO_LEVEL
from onboard._controller import UNKNOWN

_GRANTED, _STATION, _SIGNAL, _INTERFERENCE = range(4)


class GroundColumns:
    """`rows` holds a `GROUND_ROW` for each train on the track, in the order last given."""

    def __init__(self) -> None:
        self._values: dict[int, list[int]] = {}
        self._offsets: dict[int, int] = {}
        self._answered_ms: dict[int, int] = {}
        self.rows = bytearray()
        #: For each train, the longest time between two of the wayside's answers to it.
        self.longest_gaps_ms: dict[int, int] = {}

    def arrange(self, trains: Iterable[int]) -> None:
        """Set which trains are on the track."""
        self._offsets = {train: column * GROUND_ROW.size for column, train in enumerate(trains)}
        self.rows = bytearray(GROUND_ROW.size * len(self._offsets))
        for train in self._offsets:
            self._values.setdefault(train, [UNKNOWN, NO_STATION, NO_LEVEL, NO_LEVEL])
            self._pack(train)

    def forget(self, train: int) -> None:
        """A train has left, or has changed ends."""
        del self._values[train]

    def set_granted(self, train: int, limit_mm: int) -> None:
        """The furthest stop limit that is a train's by right."""
        self._values[train][_GRANTED] = limit_mm
        self._pack(train)

    def note_answer(self, now_ms: int, train: int) -> None:
        """The wayside has sent a train a stop limit."""
        gap_ms = now_ms - self._answered_ms.get(train, now_ms)
        if gap_ms >= self.longest_gaps_ms.get(train, 0):
            self.longest_gaps_ms[train] = gap_ms
        self._answered_ms[train] = now_ms

    def set_station(self, train: int, station: int) -> None:
        """The station that serves a train now, if any."""
        if self._values[train][_STATION] != station:
            self._values[train][_STATION] = station
            self._pack(train)

    def set_levels(self, train: int, signal_dbm: float, interference_dbm: float) -> None:
        """The levels at a train's antenna."""
        values = self._values[train]
        values[_SIGNAL], values[_INTERFERENCE] = round(signal_dbm), round(interference_dbm)
        self._pack(train)

    def _pack(self, train: int) -> None:
        GROUND_ROW.pack_into(self.rows, self._offsets[train], *self._values[train])
