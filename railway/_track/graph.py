"""The track as a graph: tracks side by side along one line, joined by points.

Every track shares the line's positions, as tracks share their kilometre posts. So a *distance*,
which counts from the end of the line that lies behind a train, does not depend on its route.
"""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

#: The one track of a line that names none.
MAIN = "main"


class Direction(Enum):
    """UP is from the line's start toward its end."""

    UP = 1
    DOWN = -1

    # Members are compared by identity, and an enum's own hash is slow.
    __hash__ = object.__hash__

    @property
    def opposite(self) -> "Direction":
        """The other way."""
        return Direction(-self.value)

    def along(self, at_mm: int, length_mm: int) -> int:
        """A place on a line of some length as a distance, or a distance as a place."""
        return at_mm if self is _UP else length_mm - at_mm

    def span(self, low_mm: int, high_mm: int, length_mm: int) -> tuple[int, int]:
        """The same for the two ends of a stretch, the lower first."""
        if self is _UP:
            return low_mm, high_mm
        return length_mm - high_mm, length_mm - low_mm


_UP = Direction.UP  # Python 3.11 is slow to find a member of an enum


class Lie(IntEnum):
    """NORMAL keeps to the track, and REVERSE leads to or from the branch."""

    NORMAL = 0
    REVERSE = 1


class Stretch(NamedTuple):
    """Between two places on one track. With no track, it is on them all."""

    track: str | None
    low_mm: int
    high_mm: int


@dataclass(frozen=True)
class Track:
    """Each end is buffers, unless points join it to another track."""

    id: str
    low_mm: int
    high_mm: int
    #: The way in which it is normally run. It can be run in both.
    direction: Direction | None = None


class Gauntlet(NamedTuple):
    """Where two tracks lie so close that only one train fits."""

    tracks: tuple[str, str]
    low_mm: int
    high_mm: int


@dataclass(frozen=True)
class Points:
    """`branch` leaves `track` at the toe, `at_mm`. Both lengths count from there."""

    id: str
    at_mm: int
    track: str
    branch: str
    #: The direction of a train that has the choice.
    facing: Direction
    moving_mm: int
    fouling_mm: int
    throw_ms: int

    def from_toe(self, length_mm: int) -> tuple[int, int]:
        """The places between the toe and some way along the two tracks."""
        far_mm = self.at_mm + self.facing.value * length_mm
        return min(self.at_mm, far_mm), max(self.at_mm, far_mm)


class Link(NamedTuple):
    """The way over some points, by their number, onto the next segment."""

    points: int
    lie: Lie
    segment: int


@dataclass(frozen=True)
class Network:
    """All the track of a line."""

    length_mm: int
    tracks: tuple[Track, ...]
    points: tuple[Points, ...] = ()
    gauntlets: tuple[Gauntlet, ...] = ()
    #: In km/h. They hold where they are below the line's.
    limits: tuple[tuple[Stretch, float], ...] = ()

    @cached_property
    def by_id(self) -> dict[str | None, Track]:
        """The tracks."""
        return {track.id: track for track in self.tracks}

    @cached_property
    def numbers(self) -> dict[str | None, int]:
        """Each track's place in `tracks`."""
        return {track.id: number for number, track in enumerate(self.tracks)}

    @cached_property
    def segments(self) -> tuple[Stretch, ...]:
        """The tracks, cut at their points. A segment is known by its place here."""
        found = []
        for track in self.tracks:
            toes_mm = sorted(points.at_mm for points in self.points if points.track == track.id)
            cuts_mm = (track.low_mm, *toes_mm, track.high_mm)
            found += [Stretch(track.id, *ends_mm) for ends_mm in pairwise(cuts_mm)]
        return tuple(found)

    @cached_property
    def foulings(self) -> tuple[Gauntlet, ...]:
        """From each points' toe to their fouling point, in order, and then the gauntlets."""
        at_points = (
            Gauntlet((points.track, points.branch), *points.from_toe(points.fouling_mm))
            for points in self.points
        )
        return (*at_points, *self.gauntlets)

    def onward(self, segment: int, direction: Direction) -> list[Link]:
        """The ways on from a segment, the normal one first. There is none at buffers."""
        return self._links.get((segment, direction), [])

    def ends_mm(self, segment: int, direction: Direction) -> tuple[int, int]:
        """The distances at which a train enters and leaves a segment."""
        _, low_mm, high_mm = self.segments[segment]
        return direction.span(low_mm, high_mm, self.length_mm)

    def clear_to_mm(self, segment: int, direction: Direction) -> int:
        """How far a train can run on a segment before it is on points, or fouls at them."""
        leaves_mm = self.ends_mm(segment, direction)[1]
        ahead = (self.points[link.points] for link in self.onward(segment, direction))
        return leaves_mm - sum(each.fouling_mm for each in ahead if each.facing is not direction)

    @cached_property
    def _links(self) -> dict[tuple[int, Direction], list[Link]]:
        starting = {
            Direction.UP: {(track, low): n for n, (track, low, _) in enumerate(self.segments)},
            Direction.DOWN: {(track, high): n for n, (track, _, high) in enumerate(self.segments)},
        }
        links = defaultdict(list)
        for number, points in enumerate(self.points):
            facing, trailing = points.facing, points.facing.opposite
            toe = starting[trailing][points.track, points.at_mm]
            for lie, track in zip(Lie, (points.track, points.branch), strict=True):
                leg = starting[facing][track, points.at_mm]
                links[toe, facing].append(Link(number, lie, leg))
                links[leg, trailing].append(Link(number, lie, toe))
        return dict(links)
