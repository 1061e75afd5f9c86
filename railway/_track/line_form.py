"""The short way to give one kind of graph: tracks side by side along a line, joined by points."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railway._track.balises import along_a_line
from railway._track.crossing import Crossing
from railway._track.graph import Edge, Fouling, Network, Node, NodeKind
from railway._track.places import Direction, Leg, Side, Stretch
from railway._track.profile import Profile
from railway._track.zones import Zone


@dataclass(frozen=True)
class Track:
    """Each end is buffers, unless points join it to another track."""

    id: str
    low_mm: int
    high_mm: int
    direction: Direction | None = None


class Gauntlet(NamedTuple):
    """Where two tracks lie so close that only one train fits."""

    tracks: tuple[str, str]
    low_mm: int
    high_mm: int


@dataclass(frozen=True)
class Turnout:
    """Points at which `branch` leaves `track`. Both lengths count from the toe, `at_mm`."""

    id: str
    at_mm: int
    track: str
    branch: str
    #: The direction of a train that has the choice.
    facing: Direction
    moving_mm: int
    fouling_mm: int
    throw_ms: int

    @property
    def fouling(self) -> Gauntlet:
        """From the toe to where both tracks are clear."""
        far_mm = self.at_mm + self.facing.value * self.fouling_mm
        return Gauntlet((self.track, self.branch), min(self.at_mm, far_mm), max(self.at_mm, far_mm))


@dataclass(frozen=True)
class Tracks:
    """All the track of a line."""

    length_mm: int
    tracks: tuple[Track, ...]
    points: tuple[Turnout, ...] = ()
    gauntlets: tuple[Gauntlet, ...] = ()
    limits: tuple[tuple[Stretch, float], ...] = ()

    @property
    def foulings(self) -> tuple[Gauntlet, ...]:
        """Those of the points, in order, and then the gauntlets."""
        return (*(points.fouling for points in self.points), *self.gauntlets)


@dataclass(frozen=True)
class LineForm:
    """Its fields are those of `layout` in version 1 of the controllers' protocol."""

    line: Profile
    network: Tracks
    balise_spacing_mm: int
    zones: tuple[Zone, ...] = ()
    crossings: tuple[Crossing, ...] = ()

    def graph(self) -> Network:
        """Each track is cut into edges at its points."""
        tracks, edges = self.network, list[Edge]()
        for track in tracks.tracks:
            toes_mm = sorted(each.at_mm for each in tracks.points if each.track == track.id)
            cuts_mm = (track.low_mm, *toes_mm, track.high_mm)
            edges += [Edge(track.id, *ends_mm, 0, track.direction) for ends_mm in pairwise(cuts_mm)]
        leaving = {
            (edge.track, at_mm, sign): Leg(number, sign)
            for number, edge in enumerate(edges)
            for at_mm, sign in ((edge.low_mm, 1), (edge.high_mm, -1))
        }
        nodes = []
        for each in tracks.points:
            sign = each.facing.value
            toe = (leaving[each.track, each.at_mm, -sign],)
            branches = tuple(leaving[name, each.at_mm, sign] for name in (each.track, each.branch))
            sizes = each.moving_mm, each.fouling_mm, each.throw_ms
            nodes.append(Node(each.id, NodeKind.POINTS, (toe, branches), *sizes))
        gauntlets = tuple(
            Fouling(*(Side(Stretch(name, low_mm, high_mm), 1) for name in names))
            for names, low_mm, high_mm in tracks.gauntlets
        )
        foulings_mm = (fouling[1:] for fouling in tracks.foulings)
        alignment = along_a_line(self.line, self.balise_spacing_mm, foulings_mm)
        return Network((alignment,), tuple(edges), tuple(nodes), gauntlets, tracks.limits, True)
