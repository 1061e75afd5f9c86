"""Which train holds which track. No two holdings overlap, or foul one another."""

from bisect import bisect_left, insort
from collections import defaultdict

from railway._track import Direction, Network, Route, Stretch

_Holding = tuple[int, int, int]  # low place, high place, train


class Occupancy:
    """A train holds one unbroken length of its route: where it may be, and where it may go."""

    def __init__(self, network: Network) -> None:
        self._length_mm = network.length_mm
        self._by_track: defaultdict[str | None, list[_Holding]] = defaultdict(list)
        self._by_train: dict[int, list[tuple[str | None, int, int]]] = {}
        self._fouled_by: defaultdict[str | None, list[Stretch]] = defaultdict(list)
        for (one, other), low_mm, high_mm in network.foulings:
            self._fouled_by[one].append(Stretch(other, low_mm, high_mm))
            self._fouled_by[other].append(Stretch(one, low_mm, high_mm))

    def free_until(self, route: Route, from_mm: int, to_mm: int) -> int:
        """How far along a route the track is free, from `from_mm` up to `to_mm` at most."""
        to_mm = min(to_mm, route.to_mm)
        if to_mm <= from_mm:
            return to_mm
        for track, low_mm, high_mm in route.stretches(from_mm, to_mm):
            to_mm = self._first_held_mm(track, low_mm, high_mm, route.direction, to_mm)
            for beside, from_place_mm, to_place_mm in self._fouled_by[track]:
                shared_mm = max(low_mm, from_place_mm), min(high_mm, to_place_mm)
                if shared_mm[0] < shared_mm[1]:
                    to_mm = self._first_held_mm(beside, *shared_mm, route.direction, to_mm)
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

    def _first_held_mm(
        self, track: str | None, low_mm: int, high_mm: int, direction: Direction, most_mm: int
    ) -> int:
        """The distance at which a train meets a holding in a stretch, if before `most_mm`."""
        holdings = self._by_track[track]
        first = bisect_left(holdings, (low_mm,))
        if first and holdings[first - 1][1] > low_mm:
            first -= 1
        if first == len(holdings) or holdings[first][0] >= high_mm:
            return most_mm
        if direction is Direction.UP:
            return min(max(holdings[first][0], low_mm), most_mm)
        last = bisect_left(holdings, (high_mm,), first) - 1
        return min(self._length_mm - min(holdings[last][1], high_mm), most_mm)
