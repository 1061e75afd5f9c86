"""All the fixed equipment of a railway: its line, its track, and how it is signalled."""

from bisect import bisect_left
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from railway._stock import ROLLBACK_MM
from railway._track.crossing import Crossing
from railway._track.graph import Direction, Network, Stretch
from railway._track.path import Path
from railway._track.profile import Profile

#: A balise this far before the points lets a train draw up close to them.
_BALISE_BEFORE_POINTS_MM = 100_000

#: A signal that would stand closer than this to the points' own is left out.
_LEAST_BLOCK_MM = 30_000


class Signalling(Enum):
    """How the wayside finds a train, and how it tells it its stop limit."""

    #: By radio, both ways.
    MOVING = "moving"
    #: By track circuits, both ways.
    FIXED = "fixed"
    #: By track circuits, and by balises at the signals.
    ATS_P = "ats_p"


class Zone(NamedTuple):
    """A part of the line that has fixed blocks. `signals_mm` lie between its two ends."""

    signalling: Signalling
    low_mm: int
    high_mm: int
    signals_mm: tuple[int, ...]


@dataclass(frozen=True)
class Layout:
    """Wherever no zone is, trains run under moving block."""

    line: Profile
    network: Network
    balise_spacing_mm: int
    zones: tuple[Zone, ...] = ()
    crossings: tuple[Crossing, ...] = ()

    def path(self, direction: Direction) -> Path:
        """The line, for a train that runs in one direction."""
        return self._paths[direction]

    def zones_along(self, direction: Direction, *kinds: Signalling) -> list[tuple[int, int]]:
        """The distances between which the signalling is of some kinds. Neighbours are joined."""
        found: list[tuple[int, int]] = []
        chosen = (zone for zone in self.zones if zone.signalling in kinds)
        for from_mm, to_mm in sorted(
            direction.span(zone.low_mm, zone.high_mm, self.line.length_mm) for zone in chosen
        ):
            found.append((found.pop()[0] if found and found[-1][1] == from_mm else from_mm, to_mm))
        return found

    @cached_property
    def circuits(self) -> tuple[Stretch, ...]:
        """The track circuits, by track and then by place. Each is one block."""
        found = []
        for track in self.network.tracks:
            at_points_mm = sorted(self._joints_at_points_mm(track.id))
            for zone in self.zones:
                low_mm, high_mm = max(zone.low_mm, track.low_mm), min(zone.high_mm, track.high_mm)
                signals_mm = (mm for mm in zone.signals_mm if _is_apart(mm, at_points_mm))
                within_mm = {mm for mm in (*at_points_mm, *signals_mm) if low_mm < mm < high_mm}
                if low_mm < high_mm:
                    cuts_mm = (low_mm, *sorted(within_mm), high_mm)
                    found += [Stretch(track.id, *ends_mm) for ends_mm in pairwise(cuts_mm)]
        return tuple(found)

    def _joints_at_points_mm(self, track: str) -> list[int]:
        """A train that has left a circuit cannot roll back into what that circuit guards."""
        return [
            at_mm
            for tracks, low_mm, high_mm in self.network.foulings
            if track in tracks
            for at_mm in (low_mm - ROLLBACK_MM, high_mm + ROLLBACK_MM)
        ]

    @cached_property
    def _paths(self) -> dict[Direction, Path]:
        before_points_mm = [
            at_mm
            for _, low_mm, high_mm in self.network.foulings
            for at_mm in (low_mm - _BALISE_BEFORE_POINTS_MM, high_mm + _BALISE_BEFORE_POINTS_MM)
        ]
        return {
            way: self.line.lay(self.balise_spacing_mm, way, before_points_mm) for way in Direction
        }


def _is_apart(at_mm: int, others_mm: list[int]) -> bool:
    first = bisect_left(others_mm, at_mm - _LEAST_BLOCK_MM)
    return first == len(others_mm) or others_mm[first] > at_mm + _LEAST_BLOCK_MM
