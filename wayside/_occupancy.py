"""Which train holds which track. No two holdings overlap."""

from bisect import bisect_left, insort
from collections import defaultdict

from railway._path import Path, Stretch

_Holding = tuple[int, int, int]  # low offset, high offset, train


class Occupancy:
    """A train holds one unbroken length of its path: where it may be, and where it may go."""

    def __init__(self) -> None:
        self._by_segment: defaultdict[int, list[_Holding]] = defaultdict(list)
        self._by_train: dict[int, list[Stretch]] = {}

    def free_until(self, path: Path, from_mm: int, to_mm: int) -> int:
        """How far along a path the track is free, from `from_mm` up to `to_mm` at most."""
        to_mm = min(to_mm, path.length_mm)
        if to_mm <= from_mm:
            return to_mm
        reached_mm = from_mm
        for segment, low_mm, high_mm in path.stretches(from_mm, to_mm):
            holdings = self._by_segment[segment]
            first = bisect_left(holdings, (low_mm,))
            if first and holdings[first - 1][1] > low_mm:
                first -= 1
            beyond = bisect_left(holdings, (high_mm,), first)
            if first < beyond:
                if path.runs_up(segment):
                    return reached_mm + max(holdings[first][0] - low_mm, 0)
                return reached_mm + max(high_mm - holdings[beyond - 1][1], 0)
            reached_mm += high_mm - low_mm
        return to_mm

    def hold(self, train: int, path: Path, from_mm: int, to_mm: int) -> None:
        """Make this all that a train holds. The track must be free, or its own already."""
        self.release(train)
        self._by_train[train] = path.stretches(from_mm, to_mm)
        for segment, low_mm, high_mm in self._by_train[train]:
            insort(self._by_segment[segment], (low_mm, high_mm, train))

    def release(self, train: int) -> None:
        """Free all that a train holds."""
        for segment, low_mm, high_mm in self._by_train.pop(train, ()):
            holdings = self._by_segment[segment]
            del holdings[bisect_left(holdings, (low_mm, high_mm, train))]
