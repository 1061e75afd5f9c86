"""Which train holds which track. No two holdings overlap, or foul one another."""

from bisect import bisect_left, insort
from collections import defaultdict
from typing import NamedTuple

from railway._track import Layout, Route

_Holding = tuple[int, int, int]  # low position, high position, train


class _Beside(NamedTuple):
    """Between two positions, `offset_mm + sign * position` on another track is too close."""

    low_mm: int
    high_mm: int
    track: str | None
    sign: int
    offset_mm: int


class Occupancy:
    """A train holds one unbroken length of its route: where it may be, and where it may go."""

    def __init__(self, layout: Layout) -> None:
        self._by_track: defaultdict[str | None, list[_Holding]] = defaultdict(list)
        self._by_train: dict[int, list[tuple[str, int, int]]] = {}
        self._fouled_by: defaultdict[str | None, list[_Beside]] = defaultdict(list)
        for track, fouls in layout.foulings.by_track.on.items():
            for (_, low_mm, high_mm), foul in fouls:
                beside = foul.beside.stretch.track
                self._fouled_by[track].append(_Beside(low_mm, high_mm, beside, *foul.mapping))

    def free_until(self, route: Route, from_mm: int, to_mm: int) -> int:
        """How far along a route the track is free, from `from_mm` up to `to_mm` at most."""
        to_mm = min(to_mm, route.to_mm)
        if to_mm <= from_mm:
            return to_mm
        for piece, enters_mm, leaves_mm in route.within(from_mm, to_mm):
            track, low_mm, high_mm = piece.stretch(enters_mm, leaves_mm)
            if (at_mm := self._first_held_mm(track, low_mm, high_mm, piece.sign)) is not None:
                to_mm = min(to_mm, piece.zero_mm + piece.sign * at_mm)
            for first_mm, last_mm, beside, sign, offset_mm in self._fouled_by[track]:
                if first_mm < high_mm and low_mm < last_mm:
                    shared_mm = max(low_mm, first_mm), min(high_mm, last_mm)
                    least_mm, most_mm = sorted(offset_mm + sign * mm for mm in shared_mm)
                    at_mm = self._first_held_mm(beside, least_mm, most_mm, piece.sign * sign)
                    if at_mm is not None:
                        to_mm = min(to_mm, piece.zero_mm + piece.sign * sign * (at_mm - offset_mm))
        return to_mm

    def hold(self, train: int, route: Route, from_mm: int, to_mm: int) -> None:
        """Make this all that a train holds. The track must be free, or its own already."""
        self.release(train)
        stretches = self._by_train[train] = route.stretches(from_mm, to_mm)
        for track, low_mm, high_mm in stretches:
            insort(self._by_track[track], (low_mm, high_mm, train))

    def release(self, train: int) -> None:
        """Free all that a train holds."""
        for track, low_mm, high_mm in self._by_train.pop(train, ()):
            holdings = self._by_track[track]
            del holdings[bisect_left(holdings, (low_mm, high_mm, train))]

    def _first_held_mm(self, track: str | None, low_mm: int, high_mm: int, sign: int) -> int | None:
        """The position at which a train that runs through a stretch first meets a holding."""
        holdings = self._by_track[track]
        first = bisect_left(holdings, (low_mm,))
        if first and holdings[first - 1][1] > low_mm:
            first -= 1
        if first == len(holdings) or holdings[first][0] >= high_mm:
            return None
        if sign > 0:
            return max(holdings[first][0], low_mm)
        return min(holdings[bisect_left(holdings, (high_mm,), first) - 1][1], high_mm)
