"""Where tracks lie too close for two trains: behind points, at diamonds, and in gauntlets."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from railway._track.graph import Fouling, Lie, Link, Network, NodeKind
from railway._track.places import ByTrack, Leg, Side


class Foul(NamedTuple):
    """One side of a fouling, and what lies beside it."""

    own: Side
    beside: Side

    @property
    def mapping(self) -> tuple[int, int]:
        """A sign and an offset: beside a position lies `offset_mm + sign * position`."""
        (own, own_sign), (beside, its_sign) = self
        sign = own_sign * its_sign
        return sign, (beside.low_mm if sign > 0 else beside.high_mm) - sign * own.low_mm


class Exclusion(NamedTuple):
    """A stretch that needs a lock of its own: its number, and which of two sides it is on."""

    number: int
    side: int
    sign: int


class _Reach(NamedTuple):
    """A leg that begins some way from a node."""

    leg: Leg
    from_mm: int


class Foulings:
    """Points' own locks cover their first two edges. Any other fouling has an `Exclusion`."""

    def __init__(self, network: Network) -> None:
        self._network = network
        groups = [[gauntlet] for gauntlet in network.gauntlets]
        at_points: list[Fouling] = []
        for node in network.nodes:
            pairs = [[*self._pairs(side, node.fouling_mm)] for side in node.sides if len(side) > 1]
            if node.kind is NodeKind.DIAMOND:
                groups.append([*map(_turned, pairs[0]), *pairs[1]])
            else:
                at_points += [first for first, *_ in pairs]
                groups += [further for _, *further in pairs if further]
        self.all = (*at_points, *(fouling for group in groups for fouling in group))
        self.by_track = ByTrack(
            (own.stretch, Foul(own, beside))
            for fouling in self.all
            for own, beside in (fouling, fouling[::-1])
        )
        self.exclusions = ByTrack(
            (stretch, Exclusion(number, side, sign))
            for number, group in enumerate(groups, start=len(network.points))
            for fouling in group
            for side, (stretch, sign) in enumerate(fouling, start=1)
        )

    def _pairs(self, branches: tuple[Leg, ...], fouling_mm: int) -> Iterator[Fouling]:
        """The first pair begins at the node."""
        network = self._network
        for both in product(*([*self._reaches(leg, 0, fouling_mm)] for leg in branches)):
            from_mm = max(reach.from_mm for reach in both)
            ends_mm = (reach.from_mm + network.edges[reach.leg.edge].length_mm for reach in both)
            to_mm = min(fouling_mm, *ends_mm)
            if from_mm < to_mm and both[0].leg.edge != both[1].leg.edge:
                yield Fouling(*(network.side(leg, from_mm - mm, to_mm - mm) for leg, mm in both))

    def _reaches(self, leg: Leg, from_mm: int, to_mm: int) -> Iterator[_Reach]:
        yield _Reach(leg, from_mm)
        leaves_mm = from_mm + self._network.edges[leg.edge].length_mm
        for link in self._network.onward(leg) if leaves_mm < to_mm else ():
            if not _turns_in(link):
                yield from self._reaches(link.leg, leaves_mm, to_mm)


def _turns_in(link: Link) -> bool:
    """Into another track, as a crossover does. It has then come clear of the one that it left."""
    lies = {setting.is_facing: setting.lie for setting in link.settings}
    return False in lies and lies[False] != lies.get(True, Lie.NORMAL)


def _turned(fouling: Fouling) -> Fouling:
    return Fouling(*(Side(stretch, -sign) for stretch, sign in fouling))
