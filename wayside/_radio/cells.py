"""Which working base station serves which part of a route."""

from bisect import bisect_right
from collections.abc import Collection, Iterable
from typing import NamedTuple

from railway._track import Route, Stretch
from wayside._config import BaseStation


class Cell(NamedTuple):
    """A station's share of a route, and its coverage, which reaches into its neighbours'."""

    station: int
    from_mm: int
    to_mm: int
    covers_from_mm: int
    covers_to_mm: int


class _Reach(NamedTuple):
    """One unbroken part of a route that a station covers."""

    site_mm: int
    station: int
    from_mm: int
    to_mm: int


class Coverage:
    """The radio plan, by track."""

    def __init__(self, stations: Iterable[BaseStation]) -> None:
        self._by_track: dict[str | None, list[BaseStation]] = {}
        for station in stations:
            self._by_track.setdefault(station.track, []).append(station)

    def along(self, route: Route) -> list[_Reach]:
        """In the order of their sites. In a network, a site is taken to lie in the middle."""
        first, found = route.pieces[0], []
        for number, site_mm, low_mm, high_mm, _ in self._by_track.get(None, ()):
            ends_mm = first.span_mm(Stretch(None, low_mm, high_mm))
            found.append(_Reach(first.zero_mm + first.sign * site_mm, number, *ends_mm))
        joined: list[tuple[int, int, int]] = []
        for number, from_mm, to_mm in sorted(self._on_pieces(route)):
            if joined and joined[-1][0] == number and from_mm <= joined[-1][2]:
                from_mm, to_mm = joined[-1][1], max(to_mm, joined.pop()[2])
            joined.append((number, from_mm, to_mm))
        found += [_Reach((low + high) // 2, number, low, high) for number, low, high in joined]
        return sorted(found)

    def _on_pieces(self, route: Route) -> Iterable[tuple[int, int, int]]:
        for piece in route.pieces:
            for number, _, low_mm, high_mm, track in self._by_track.get(piece.track, ()):
                from_mm, to_mm = piece.span_mm(Stretch(track, low_mm, high_mm))
                if from_mm < piece.to_mm and piece.from_mm < to_mm:
                    yield number, max(from_mm, piece.from_mm), min(to_mm, piece.to_mm)


class Cells:
    """In running order. Where no station reaches, there is a gap between two cells."""

    def __init__(self, coverage: Coverage, route: Route, failed: Collection[int]) -> None:
        placed: list[_Reach] = []
        for reach in coverage.along(route):
            if reach.station not in failed:
                while placed and _lies_within(placed[-1], reach):
                    placed.pop()
                if not placed or not _lies_within(reach, placed[-1]):
                    placed.append(reach)
        self.all: list[Cell] = []
        from_mm = 0
        for place, (site_mm, number, low_mm, high_mm) in enumerate(placed):
            to_mm = high_mm
            if place + 1 < len(placed):
                next_site_mm, _, next_low_mm, _ = placed[place + 1]
                to_mm = min(max((site_mm + next_site_mm) // 2, next_low_mm), high_mm)
            self.all.append(Cell(number, max(from_mm, low_mm), to_mm, low_mm, high_mm))
            from_mm = to_mm
        self._ends_mm = [cell.to_mm for cell in self.all[:-1]]

    def index_at(self, distance_mm: int) -> int:
        """The cell that holds a place, or else the next one on, or else the last."""
        return bisect_right(self._ends_mm, distance_mm)


def _lies_within(inner: _Reach, outer: _Reach) -> bool:
    """A station off to one side, whose coverage another's surrounds, would only break the chain."""
    return outer.from_mm < inner.from_mm and inner.to_mm < outer.to_mm
