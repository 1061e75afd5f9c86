"""Joins a map's ways into chains: unbroken track from one junction or end to the next."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from railway._files.importers.osm.reader import RailwayMap, Way
from railway._track import OnTheGlobe

#: No train turns by more than this at one node.
SHARPEST_TURN = math.radians(70)

#: A track's direction at a node is taken over this much of it. One segment can be too short.
BEARING_M = 5


class Segment(NamedTuple):
    """From one node to the next: its way, and 1 if that is drawn in this direction, or -1."""

    way: Way
    sign: int


class Chain(NamedTuple):
    """Its nodes in order, the position of each, and the segments between them."""

    nodes: list[int]
    positions_m: list[float]
    segments: list[Segment]

    def bearing(self, places: dict[int, OnTheGlobe], is_start: bool, over_m: float) -> float:
        """Away from one of its ends, in radians. A loop is followed only half way round."""
        length_m, last = self.positions_m[-1], len(self.nodes) - 1
        over_m = min(over_m, length_m / 2)
        if is_start:
            index = min(max(bisect_left(self.positions_m, over_m), 1), last)
        else:
            index = max(bisect_left(self.positions_m, length_m - over_m) - 1, 0)
        return places[self.nodes[0 if is_start else -1]].bearing_to(places[self.nodes[index]])


def turn(one: float, other: float) -> float:
    """By how much a train turns between two tracks that leave a node at some bearings."""
    return abs((one - other) % math.tau - math.pi)


class Chains:
    """Ways that share a segment are one track there."""

    def __init__(self, source: RailwayMap) -> None:
        self._places = places = source.places
        self._next: defaultdict[int, dict[int, Segment]] = defaultdict(dict)
        #: The nodes beyond which a way goes on, and the map does not.
        self.clipped: set[int] = set()
        for way in source.ways:
            forward, backward = Segment(way, 1), Segment(way, -1)
            for one, other in pairwise(way.nodes):
                if one not in places or other not in places:
                    self.clipped.update((one, other))
                elif one != other:
                    self._next[one].setdefault(other, forward)
                    self._next[other].setdefault(one, backward)
        self._breaks = {
            node for node, onward in self._next.items() if self._is_a_break(node, onward)
        }

    def __iter__(self) -> Iterator[Chain]:
        """Each is drawn as its first way is. Rings with no junction come last."""
        done: set[tuple[int, int]] = set()
        for first in sorted(self._breaks):
            for second in self._next[first]:
                if (first, second) not in done:
                    chain = self._follow(first, second, done)
                    yield chain if chain.segments[0].sign > 0 else _reversed(chain)
        for first, onward in self._next.items():
            if (first, second := next(iter(onward))) not in done:
                yield self._follow(first, second, done)

    def _is_a_break(self, node: int, onward: dict[int, Segment]) -> bool:
        """Two ways may meet as the branches of a switch whose toe is off the map."""
        if len(onward) != 2:
            return True
        one, other = onward.values()
        if one.way is other.way:
            return False
        return turn(*(self._bearing(node, first) for first in onward)) > SHARPEST_TURN

    def _bearing(self, node: int, first: int) -> float:
        origin, before, here = self._places[node], node, first
        while origin.distance_m(self._places[here]) < BEARING_M and len(self._next[here]) == 2:
            before, here = here, next(each for each in self._next[here] if each != before)
            if here == node:
                break
        return origin.bearing_to(self._places[here])

    def _follow(self, first: int, second: int, done: set[tuple[int, int]]) -> Chain:
        chain, before, here = Chain([first], [0.0], []), first, second
        while True:
            done.update(((before, here), (here, before)))
            chain.nodes.append(here)
            chain.segments.append(self._next[before][here])
            step_m = self._places[before].distance_m(self._places[here])
            chain.positions_m.append(chain.positions_m[-1] + step_m)
            if here in self._breaks or here == first:
                return chain
            one, other = self._next[here]
            before, here = here, other if one == before else one


def _reversed(chain: Chain) -> Chain:
    positions_m = [chain.positions_m[-1] - at_m for at_m in reversed(chain.positions_m)]
    segments = [Segment(way, -sign) for way, sign in reversed(chain.segments)]
    return Chain(chain.nodes[::-1], positions_m, segments)
