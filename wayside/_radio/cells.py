"""Which working base station serves which part of the line."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from railway._track import Direction
from wayside._config import BaseStation


class Cell(NamedTuple):
    """A station's share of the line, and its coverage, which reaches into its neighbours'."""

    station: int
    from_mm: int
    to_mm: int
    covers_from_mm: int
    covers_to_mm: int


class Cells:
    """In running order. Where no station reaches, there is a gap between two cells."""

    def __init__(
        self, direction: Direction, length_mm: int, stations: Iterable[BaseStation]
    ) -> None:
        placed = [
            (direction.along(site_mm, length_mm), number, *direction.span(low, high, length_mm))
            for number, site_mm, low, high in stations
        ]
        placed.sort()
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
