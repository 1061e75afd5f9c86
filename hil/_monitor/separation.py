"""How far apart trains are, and their authorities: head to tail, head on, and where tracks foul."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._monitor.findings import Floats
from railway._track import Layout, Route, Stretch

Numbers = NDArray[np.intp]

#: Two trains that stay further apart than this in a block are not compared, unless neighbours.
_NEAR_MM = 100_000

#: A gap is measured along the track up to this far beyond what a train holds.
_MEASURED_MM = 2_000_000


class Shared(NamedTuple):
    """Where one route shares the track with another, or fouls it, between two of its own distances.

    The other's distance of such a place is `sign * (distance - offset_mm)`.
    """

    sign: int
    offset_mm: int
    from_mm: int
    to_mm: int


class Pairs:
    """Each entry is two trains, by their columns, and a stretch where only one of them fits.

    On a ring or a loop, both can be the same train.
    """

    def __init__(self, layout: Layout, ways: list[Route], rear_m: Floats, reach_m: Floats) -> None:
        lows_mm = (1000 * rear_m.min(axis=0)).astype(int).tolist()
        highs_mm = (1000 * reach_m.max(axis=0)).astype(int).tolist()
        ends_mm = [*zip(lows_mm, highs_mm, strict=True)]
        parts = [
            w.part(low - _NEAR_MM, high + _MEASURED_MM)
            for w, (low, high) in zip(ways, ends_mm, strict=True)
        ]
        entries = [
            (one, other, *each)
            for one, other in _near(layout, parts, ends_mm)
            for each in shared(layout, parts[one], parts[other])
            if one != other or each.sign < 0 or each.offset_mm > 0
        ]
        columns = np.array(entries, ndmin=2).reshape(-1, 6).T
        self.one: Numbers = columns[0].astype(np.intp)
        self.other: Numbers = columns[1].astype(np.intp)
        self.sign = columns[2]
        self._offset_m, self._from_m, self._to_m = columns[3:] / 1000

    def of_the_other(self, distance_m: Floats) -> Floats:
        """By cycle and entry: the other's distance, as that of the one."""
        own_m: Floats = self._offset_m + self.sign * distance_m[:, self.other]
        return own_m

    def gaps_m(self, rear_m: Floats, front_m: Floats) -> Floats:
        """By cycle and entry. Below zero, both are in the same part of the stretch."""
        theirs_m = self.of_the_other(rear_m), self.of_the_other(front_m)
        low_m = np.maximum(rear_m[:, self.one], np.minimum(*theirs_m))
        high_m = np.minimum(front_m[:, self.one], np.maximum(*theirs_m))
        gaps_m: Floats = (np.maximum(low_m, self._from_m) - np.minimum(high_m, self._to_m)).round(6)
        return gaps_m


def shared(layout: Layout, one: Route, other: Route) -> list[Shared]:
    """Parts that touch are joined."""
    found = []
    for piece in one.pieces:
        own = Stretch(*piece.stretch(piece.from_mm, piece.to_mm))
        sides: list[tuple[Stretch, str | None, int, int]] = [(own, piece.track, 1, 0)]
        sides += (
            (stretch, foul.beside.stretch.track, *foul.mapping)
            for stretch, foul in layout.foulings.by_track.on.get(piece.track, ())
        )
        for stretch, track, turn, shift_mm in sides:
            low_mm, high_mm = piece.span_mm(stretch)
            for theirs in (each for each in other.pieces if each.track == track):
                sign = piece.sign * turn * theirs.sign
                offset_mm = piece.zero_mm - piece.sign * turn * shift_mm - sign * theirs.zero_mm
                ends_mm = sorted(offset_mm + sign * mm for mm in (theirs.from_mm, theirs.to_mm))
                from_mm, to_mm = (
                    max(low_mm, piece.from_mm, ends_mm[0]),
                    min(high_mm, piece.to_mm, ends_mm[1]),
                )
                if from_mm < to_mm:
                    found.append(Shared(sign, offset_mm, from_mm, to_mm))
    joined: list[Shared] = []
    for each in sorted(found):
        if joined and joined[-1][:2] == each[:2] and each.from_mm <= joined[-1].to_mm:
            joined[-1] = joined[-1]._replace(to_mm=max(each.to_mm, joined[-1].to_mm))
        else:
            joined.append(each)
    return joined


def _near(
    layout: Layout, ways: list[Route], ends_mm: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    """The pairs of columns that are worth comparing."""
    by_track: defaultdict[str | None, list[tuple[int, int, int]]] = defaultdict(list)
    for column, way in enumerate(ways):
        for track, low_mm, high_mm in _touched(layout, way, *ends_mm[column]):
            by_track[track].append((low_mm, high_mm, column))
    pairs = set()
    for spans in by_track.values():
        spans.sort()
        for place, (_, high_mm, one) in enumerate(spans):
            for after, (low_mm, _, other) in enumerate(spans[place + 1 :]):
                if after and low_mm > high_mm + _NEAR_MM:
                    break
                pairs.add((min(one, other), max(one, other)))
    return sorted(pairs)


def _touched(
    layout: Layout, way: Route, from_mm: int, to_mm: int
) -> Iterator[tuple[str | None, int, int]]:
    """On a line, all tracks count as one."""
    if layout.network.is_uniform:
        yield None, *way.pieces[0].stretch(from_mm, to_mm)[1:]
        return
    for track, low_mm, high_mm in way.stretches(from_mm - _NEAR_MM, to_mm + _NEAR_MM):
        yield track, low_mm, high_mm
        for stretch, foul in layout.foulings.by_track.on.get(track, ()):
            if stretch.low_mm <= high_mm and low_mm <= stretch.high_mm:
                yield foul.beside.stretch
