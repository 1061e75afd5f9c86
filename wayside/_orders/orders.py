"""What the control room can tell the wayside."""

from dataclasses import dataclass
from typing import TypeAlias

from railway._timetable import Trip
from railway._track import Stretch

CONFIRMED = "the line is confirmed already"
ON_TRACK = "it is on the track already"

#: The answer to a confirmation that comes within the radio's timeout of the wayside's start.
TOO_SOON = "stop limits from before the restart may still be on their way"

#: An operator finds a train's front to within this.
SIGHTING_MM = 1_000


class WaysideDownError(Exception):
    """The wayside did not answer an order."""


@dataclass(frozen=True)
class Vehicle:
    """What the wayside is told of a train's data sheet."""

    length_mm: int
    #: How far ahead it needs its stop limit. Where it is heard, it says so itself.
    reach_mm: int
    top_mm_s: int
    #: The most that traction gives, and the least that either brake does.
    accel_mm_s2: int
    brake_mm_s2: int


@dataclass(frozen=True)
class Admit:
    """May this train be put on the track? It stands on `tracks`, its rear's first."""

    train: int
    vehicle: Vehicle
    tracks: tuple[str, ...]
    front_min_mm: int
    front_max_mm: int
    #: Those that it has still to make, and the number of the first.
    trips: tuple[Trip, ...]
    trip: int = 0
    #: In a network: the distance at which the first of `tracks` begins.
    from_mm: int | None = None
    #: For a train that enters at speed: that speed, and the stop limit that it must have. `tracks`
    #: reach to there. The wayside makes that ready, and refuses until it is.
    speed_mm_s: int = 0
    stop_limit_mm: int | None = None


@dataclass(frozen=True)
class ChangeEnds:
    """May this train begin that trip? The interval is the one that its old cab shows."""

    train: int
    trip: int
    front_min_mm: int
    front_max_mm: int


@dataclass(frozen=True)
class Reroute:
    """Send a train over these tracks, if it can stop short of the change."""

    train: int
    via: tuple[str, ...]


@dataclass(frozen=True)
class Remove:
    """This train is being taken off the track: end its protection."""

    train: int


@dataclass(frozen=True)
class OnSight:
    """This train stands now, with its front at this place. It may go on slowly from there."""

    train: int
    #: A position, within `SIGHTING_MM`. In a scenario, None has the bench look.
    front_mm: int | None
    #: In a network: the track that it is a position on.
    track: str | None = None


@dataclass(frozen=True)
class ConfirmLine:
    """These trains stand where they are said to, and there is no other."""

    trains: tuple[Admit, ...]


@dataclass(frozen=True)
class SpeedLimit:
    """A temporary speed limit, for both directions."""

    id: str
    stretch: Stretch
    speed_mm_s: int


@dataclass(frozen=True)
class LowAdhesion:
    """In this stretch, trains may count on no more deceleration than this from the rail."""

    id: str
    stretch: Stretch
    decel_mm_s2: int


@dataclass(frozen=True)
class StopTrain:
    """Stop one train at once."""

    id: str
    train: int


@dataclass(frozen=True)
class StopArea:
    """Stop every train in a stretch at once, and let no other into it or plan a route over it."""

    id: str
    stretch: Stretch


@dataclass(frozen=True)
class Lift:
    """End a standing order."""

    id: str


#: These stay in force until they are lifted.
Standing: TypeAlias = SpeedLimit | LowAdhesion | StopTrain | StopArea

Order: TypeAlias = Admit | ChangeEnds | Reroute | Remove | OnSight | ConfirmLine | Standing | Lift
