"""What the control room can tell the wayside."""

from dataclasses import dataclass
from typing import TypeAlias

from railway._path import Stretch
from railway._track import Leg

CONFIRMED = "the line is confirmed already"
ON_TRACK = "it is on the track already"

#: The answer to a confirmation that comes within the radio's timeout of the wayside's start.
TOO_SOON = "stop limits from before the restart may still be on their way"


class WaysideDownError(Exception):
    """The wayside did not answer an order."""


@dataclass(frozen=True)
class Admit:
    """May this train be put on the track? Its front is between two distances along its legs."""

    train: int
    legs: tuple[Leg, ...]
    length_mm: int
    front_min_mm: int
    front_max_mm: int


@dataclass(frozen=True)
class Remove:
    """This train is being taken off the track: end its protection."""

    train: int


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
class StopTrain:
    """Stop one train at once."""

    id: str
    train: int


@dataclass(frozen=True)
class StopArea:
    """Stop every train in a stretch at once, and let no other into it."""

    id: str
    stretch: Stretch


@dataclass(frozen=True)
class Lift:
    """End a standing order."""

    id: str


#: These stay in force until they are lifted.
Standing: TypeAlias = SpeedLimit | StopTrain | StopArea

Order: TypeAlias = Admit | Remove | ConfirmLine | Standing | Lift
