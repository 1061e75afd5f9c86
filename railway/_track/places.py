"""Where things are on the track, and which way they face.

A *position* counts along a track, whatever runs there. A *distance* counts along one train's route.
"""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Direction(Enum):
    """UP is the way in which a track's positions rise."""

    UP = 1
    DOWN = -1

    # Members are compared by identity, and an enum's own hash is slow.
    __hash__ = object.__hash__

    @property
    def opposite(self) -> "Direction":
        """The other way."""
        return Direction(-self.value)

    def along(self, at_mm: int, length_mm: int) -> int:
        """A position on some length, counted from the end that lies behind a train."""
        return at_mm if self is _UP else length_mm - at_mm


_UP = Direction.UP  # Python 3.11 is slow to find a member of an enum


class Stretch(NamedTuple):
    """Between two positions on one track. With no track, it is on all the tracks of a line."""

    track: str | None
    low_mm: int
    high_mm: int


class Side(NamedTuple):
    """A stretch with a direction: 1 for up, -1 for down, and 0 for either."""

    stretch: Stretch
    sign: int


class Leg(NamedTuple):
    """An edge, by its number, as it is run in one direction: 1 for up, and -1 for down."""

    edge: int
    sign: int

    @property
    def back(self) -> "Leg":
        """The same edge the other way."""
        return Leg(self.edge, -self.sign)


class ByTrack(Generic[T]):
    """Things that lie along the track, sorted so that a route finds its own quickly."""

    def __init__(self, things: Iterable[tuple[Stretch, T]]) -> None:
        found: defaultdict[str | None, list[tuple[Stretch, T]]] = defaultdict(list)
        for stretch, thing in things:
            found[stretch.track].append((stretch, thing))
        self.on = dict(found)
