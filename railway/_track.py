"""The track as a graph: segments, joined end to end or by points, run in either direction."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from railway._steps import Steps

#: A balise is detected within this distance of its surveyed place.
BALISE_ACCURACY_MM = 200


class Direction(Enum):
    """The way along a segment: UP is toward greater offsets."""

    UP = 1
    DOWN = -1

    @property
    def opposite(self) -> "Direction":
        """The other way."""
        return Direction(-self.value)


class Position(NamedTuple):
    """A place on the track."""

    segment: int
    offset_mm: int


class Leg(NamedTuple):
    """One segment, run in one direction. It also names the end at which that run leaves."""

    segment: int
    direction: Direction

    @property
    def reverse(self) -> "Leg":
        """The same segment, run the other way."""
        return Leg(self.segment, self.direction.opposite)


class Balise(NamedTuple):
    """A beacon between the rails. Its telegram holds its id, which is unique on the track."""

    id: int
    at_mm: int


@dataclass(frozen=True)
class Segment:
    """Plain track with no branch. Gradients are positive where UP is uphill."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    balises: tuple[Balise, ...] = ()


@dataclass(frozen=True)
class Points:
    """Three segment ends that meet. Each is given as the leg that runs toward the points."""

    toe: Leg
    normal: Leg
    reverse: Leg


@dataclass(frozen=True)
class Track:
    """Segments, numbered by their place in `segments`, and how their ends meet."""

    segments: tuple[Segment, ...]
    joints: tuple[tuple[Leg, Leg], ...] = ()
    points: tuple[Points, ...] = ()

    def onward(self, leg: Leg) -> list[Leg]:
        """The legs that a train can take after this one, without turning back."""
        return self._onward.get(leg, [])

    @cached_property
    def _onward(self) -> dict[Leg, list[Leg]]:
        meetings = list(self.joints)
        for points in self.points:
            meetings += [(points.toe, points.normal), (points.toe, points.reverse)]
        onward = defaultdict(list)
        for one, other in meetings:
            onward[one].append(other.reverse)
            onward[other].append(one.reverse)
        return dict(onward)
