"""The track as a graph: edges, and the nodes at which they meet."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cached_property
from typing import NamedTuple

from railway._track.path import Alignment
from railway._track.places import ByTrack, Direction, Leg, Side, Stretch

MAX_EDGES = 20_000
MAX_EDGE_M = 200_000

#: The one track of a line that names none.
MAIN = "main"

#: Where routes differ in length, a train's distances start here. They fit 32 bits either way.
ORIGIN_MM = 1_000_000_000


class Lie(IntEnum):
    """Of points: to their first branch, or to their second."""

    NORMAL = 0
    REVERSE = 1


class Edge(NamedTuple):
    """Unbroken track between two nodes. Users name the `track`, which may have several edges."""

    track: str
    low_mm: int
    high_mm: int
    #: Its place in the network's `alignments`.
    alignment: int
    #: The way in which it is normally run. It can be run in both.
    direction: Direction | None = None
    #: It lies beyond an open end, and runs up away from it.
    is_outside: bool = False

    @property
    def length_mm(self) -> int:
        """From end to end."""
        return self.high_mm - self.low_mm


class NodeKind(Enum):
    """An end of an edge that has no node is buffers."""

    JOINT = "joint"
    OPEN_END = "open"
    POINTS = "points"
    DIAMOND = "diamond"
    SINGLE_SLIP = "single_slip"
    DOUBLE_SLIP = "double_slip"


_STRAIGHT = ((0, 0), (1, 1))
#: Which edge of a node's first side leads to which of its second.
_MOVES = {
    NodeKind.JOINT: ((0, 0),),
    NodeKind.OPEN_END: ((0, 0),),
    NodeKind.POINTS: ((0, 0), (0, 1)),
    NodeKind.DIAMOND: _STRAIGHT,
    NodeKind.SINGLE_SLIP: (*_STRAIGHT, (0, 1)),
    NodeKind.DOUBLE_SLIP: (*_STRAIGHT, (0, 1), (1, 0)),
}


class Node(NamedTuple):
    """A train runs from one of its two sides to the other. Each leg leads away from it."""

    id: str
    kind: NodeKind
    sides: tuple[tuple[Leg, ...], tuple[Leg, ...]]
    #: From the node, along two edges of one side: their blades, and where they are too close.
    moving_mm: int = 0
    fouling_mm: int = 0
    throw_ms: int = 0


class Points(NamedTuple):
    """One machine, which chooses between two branches. A slip has one on each side."""

    id: str
    #: They lead away from the toe, the normal one first.
    branches: tuple[Leg, ...]
    moving_mm: int
    fouling_mm: int
    throw_ms: int


class Setting(NamedTuple):
    """The lie that a move needs of some points, by their number. Facing ones give the choice."""

    points: int
    lie: Lie
    is_facing: bool


class Link(NamedTuple):
    """A move over a node, onto the next leg."""

    leg: Leg
    settings: tuple[Setting, ...]


class Fouling(NamedTuple):
    """Two stretches of one length that lie side by side, with room for only one train."""

    one: Side
    other: Side


class Section(NamedTuple):
    """A leg's place in a run of edges that only joints divide. A plain ring is cut at one."""

    number: int
    sign: int
    #: From the leg's end to the section's.
    left_mm: int


@dataclass(frozen=True)
class Network:
    """All the track of a railway."""

    alignments: tuple[Alignment, ...]
    edges: tuple[Edge, ...]
    nodes: tuple[Node, ...] = ()
    gauntlets: tuple[Fouling, ...] = ()
    #: In km/h. They hold where they are below the alignment's.
    limits: tuple[tuple[Stretch, float], ...] = ()
    #: All edges lie along one alignment, so that every route in one direction has the same path.
    is_uniform: bool = False

    @property
    def mirror_mm(self) -> int:
        """When a train changes ends, a place's new distance is this less its old one."""
        return self.alignments[0].length_mm if self.is_uniform else 2 * ORIGIN_MM

    @cached_property
    def tracks(self) -> dict[str | None, list[int]]:
        """The numbers of each track's edges, in the order of its positions."""
        found: dict[str | None, list[int]] = {}
        for number, edge in enumerate(self.edges):
            found.setdefault(edge.track, []).append(number)
        return found

    @cached_property
    def numbers(self) -> dict[str | None, int]:
        """Each track's place in `tracks`."""
        return {track: number for number, track in enumerate(self.tracks)}

    def whole(self, track: str | None) -> Stretch:
        """A track from end to end."""
        edges = self.tracks[track]
        return Stretch(track, self.edges[edges[0]].low_mm, self.edges[edges[-1]].high_mm)

    def alignment(self, track: str | None) -> Alignment:
        """The one that a track lies along. With no track, that of a line."""
        return self.alignments[self.edges[self.tracks[track][0]].alignment if track else 0]

    def side(self, leg: Leg, from_mm: int, to_mm: int) -> Side:
        """A part of a leg, counted from where it is entered."""
        track, low_mm, high_mm, *_ = self.edges[leg.edge]
        if leg.sign > 0:
            return Side(Stretch(track, low_mm + from_mm, low_mm + to_mm), 1)
        return Side(Stretch(track, high_mm - to_mm, high_mm - from_mm), -1)

    def start_mm(self, leg: Leg) -> int:
        """The distance at which a leg begins, for a train that is put on the track there."""
        edge = self.edges[leg.edge]
        if not self.is_uniform:
            return ORIGIN_MM
        return edge.low_mm if leg.sign > 0 else self.mirror_mm - edge.high_mm

    def onward(self, leg: Leg) -> list[Link]:
        """The ways on from a leg, the normal one first. There is none at buffers."""
        return self._links.get(leg, [])

    def behind(self, leg: Leg) -> list[Leg]:
        """The legs that lead onto one."""
        return [link.leg.back for link in self.onward(leg.back)]

    def node_ahead(self, leg: Leg) -> Node | None:
        """The one at a leg's end, unless buffers are there."""
        return self._nodes_ahead.get(leg)

    def fouls_mm(self, leg: Leg) -> int:
        """How far before the node at its end a train on a leg is in the way of another."""
        node = self.node_ahead(leg)
        is_shared = node and any(len(side) > 1 and leg.back in side for side in node.sides)
        return node.fouling_mm if node and is_shared else 0

    def beyond_the_toe(self, points: Points) -> list[Stretch]:
        """Where their two branches foul. On a line, it takes in the tracks beside them."""
        lengths_mm = ((leg, self.edges[leg.edge].length_mm) for leg in points.branches)
        found = [self.side(leg, 0, min(points.fouling_mm, mm)).stretch for leg, mm in lengths_mm]
        return [found[0]._replace(track=None)] if self.is_uniform else found

    @cached_property
    def limits_by_track(self) -> ByTrack[float]:
        """The same as `limits`."""
        return ByTrack(self.limits)

    @cached_property
    def points(self) -> tuple[Points, ...]:
        """Points are known by their place here. Blades end with the shorter of their branches."""
        found = []
        for node in self.nodes:
            for letter, side in zip("ab", node.sides, strict=True):
                if len(side) > 1 and node.kind is not NodeKind.DIAMOND:
                    name = node.id if node.kind is NodeKind.POINTS else f"{node.id}.{letter}"
                    moving_mm = min(node.moving_mm, *(self.edges[b.edge].length_mm for b in side))
                    found.append(Points(name, side, moving_mm, node.fouling_mm, node.throw_ms))
        return tuple(found)

    @cached_property
    def sections(self) -> dict[Leg, Section]:
        """For each leg. A section has the number of one of its edges."""
        found: dict[Leg, Section] = {}
        for number in range(len(self.edges)):
            if (first := Leg(number, 1)) not in found:
                ahead = [*self._joined(first)]
                is_ring = (ahead[-1] if ahead else first) in self.behind(first) and self.is_joined(
                    first.back
                )
                behind = [] if is_ring else [leg.back for leg in self._joined(first.back)]
                legs = [*reversed(behind), first, *ahead]
                for sign, chain in ((1, legs[::-1]), (-1, [leg.back for leg in legs])):
                    left_mm = 0
                    for leg in chain:
                        found[leg] = Section(number, sign, left_mm)
                        left_mm += self.edges[leg.edge].length_mm
        return found

    def is_joined(self, leg: Leg) -> bool:
        """Whether plain track goes on beyond a leg."""
        node = self.node_ahead(leg)
        return node is not None and node.kind in (NodeKind.JOINT, NodeKind.OPEN_END)

    def _joined(self, first: Leg) -> Iterator[Leg]:
        leg = first
        while self.is_joined(leg) and (leg := self.onward(leg)[0].leg) != first:
            yield leg

    @cached_property
    def _nodes_ahead(self) -> dict[Leg, Node]:
        return {leg.back: node for node in self.nodes for side in node.sides for leg in side}

    @cached_property
    def _links(self) -> dict[Leg, list[Link]]:
        chosen = {
            leg: (number, lie)
            for number, points in enumerate(self.points)
            for lie, leg in zip(Lie, points.branches, strict=True)
        }
        links: dict[Leg, list[Link]] = {}
        for node in self.nodes:
            for first, second in sorted(_MOVES[node.kind]):
                ends = node.sides[0][first], node.sides[1][second]
                for entry, onto in (ends, ends[::-1]):
                    settings = tuple(
                        Setting(*chosen[leg], is_facing=leg is onto)
                        for leg in (entry, onto)
                        if leg in chosen
                    )
                    links.setdefault(entry.back, []).append(Link(onto, settings))
        return links
