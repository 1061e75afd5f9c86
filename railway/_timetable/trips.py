"""What a train is to do: its trips, and the calls of each."""

from dataclasses import dataclass
from functools import cached_property

from railway._track import Direction

#: A train knows where it starts to within this.
START_DOUBT_MM = 2_000


@dataclass(frozen=True)
class Call:
    """A station in a timetable. `at_mm` is the distance at which the front stops."""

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


@dataclass(frozen=True)
class Trip:
    """A run in one direction. After its last stop the train changes ends, or leaves the line."""

    direction: Direction
    calls: tuple[Call, ...] = ()
    #: The tracks to take wherever there is a choice.
    via: tuple[str, ...] = ()

    @cached_property
    def stops(self) -> tuple[Call, ...]:
        """The calls at which it stops."""
        return tuple(call for call in self.calls if call.stops)
