"""What a train is to do: its trips, and the calls of each."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from railway._track import Direction, Side

#: A train knows where it starts to within this.
START_DOUBT_MM = 2_000

#: A train is at a stop if its front stands within this of the mark.
AT_A_STOP_MM = 20_000


class Purpose(Enum):
    """Why a train calls at a place."""

    STATION = "station"
    #: It changes ends there, clear of some points.
    REVERSAL = "reversal"
    #: It lies far beyond an open end. The train leaves the railway on its way there.
    EXIT = "exit"


@dataclass(frozen=True)
class Call:
    """An entry of a timetable. `at_mm` is the distance at which the front stops: its *mark*."""

    station: str
    at_mm: int
    dwell_ms: int = 0
    #: When it is due to leave, or to pass. It never leaves sooner.
    due_ms: int | None = None
    stops: bool = True
    #: The tracks that have a platform, or none for all.
    platforms: tuple[str, ...] = ()
    #: The one to use if it can be reached.
    track: str | None = None
    #: Where its distance depends on the route: the mark is at the far end of the first of these
    #: that the route comes to.
    places: tuple[Side, ...] = ()
    purpose: Purpose = Purpose.STATION

    @property
    def is_at_a_station(self) -> bool:
        """Only those count as arrivals."""
        return self.purpose is Purpose.STATION


@dataclass(frozen=True)
class Trip:
    """A run from one cab. After its last stop the train changes ends, or leaves the track."""

    #: On the track where it begins.
    direction: Direction
    calls: tuple[Call, ...] = ()
    #: The tracks to take wherever there is a choice.
    via: tuple[str, ...] = ()
    #: No platform short of this distance counts.
    from_mm: int = 0

    @cached_property
    def stops(self) -> tuple[Call, ...]:
        """The calls at which it stops."""
        return tuple(call for call in self.calls if call.stops)
