"""A quantity that is constant in sections along the track, such as a speed limit."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

#: Means that differ only beyond this many digits are one.
_DIGITS = 9


@dataclass(frozen=True)
class Steps:
    """Each value holds from its start to the next. The first and last hold beyond the ends."""

    starts_mm: tuple[int, ...]
    values: tuple[float, ...]

    @classmethod
    def of(cls, rows: Iterable[tuple[int, float]]) -> "Steps":
        """From rows in ascending order. Of two that start at one place, the later holds."""
        starts: list[int] = []
        values: list[float] = []
        for start_mm, value in dict(rows).items():
            if not values or value != values[-1]:
                starts.append(start_mm)
                values.append(value)
        return cls(tuple(starts), tuple(values))

    def __iter__(self) -> Iterator[tuple[int, float]]:
        return zip(self.starts_mm, self.values, strict=True)

    def at(self, place_mm: int) -> float:
        """The value at one place."""
        return self.values[self._index(place_mm)]

    def between(self, from_mm: int, to_mm: int) -> tuple[float, ...]:
        """Every value that holds somewhere in a stretch, both ends included."""
        return self.values[self._index(from_mm) : self._index(to_mm) + 1]

    def changes_under(self, length_mm: int) -> list[int]:
        """The places of a train's front at which its front or its rear meets a change."""
        at_rear = (start_mm + length_mm for start_mm in self.starts_mm[1:])
        return sorted({*self.starts_mm, *at_rear})

    def lowest_under(self, length_mm: int) -> "Steps":
        """The lowest value under any part of a train, against the place of its front."""
        return Steps.of(
            (front_mm, min(self.between(front_mm - length_mm, front_mm)))
            for front_mm in self.changes_under(length_mm)
        )

    def lowest_mean_under(self, length_mm: int, step: float) -> "Steps":
        """No more than the mean under a train, and within `step` of it, against its front."""
        rows: list[tuple[int, float]] = []
        ends = [(mm, self.mean(mm - length_mm, mm)) for mm in self.changes_under(length_mm)]
        for (from_mm, first), (to_mm, last) in pairwise(ends):
            parts = max(min(math.ceil(abs(last - first) / step), to_mm - from_mm), 1)
            cuts_mm = [from_mm + (to_mm - from_mm) * part // parts for part in range(parts + 1)]
            slope = (last - first) / (to_mm - from_mm)
            for cut_mm in pairwise(cuts_mm):
                lowest = min(first + slope * (mm - from_mm) for mm in cut_mm)
                rows.append((cut_mm[0], round(lowest, _DIGITS)))
        return Steps.of([*rows, (ends[-1][0], round(ends[-1][1], _DIGITS))])

    def mean(self, from_mm: int, to_mm: int) -> float:
        """The mean over a stretch of some length."""
        first, last = self._index(from_mm), self._index(to_mm)
        edges = (from_mm, *self.starts_mm[first + 1 : last + 1], to_mm)
        values = self.values[first : last + 1]
        total = sum(value * (edges[n + 1] - edges[n]) for n, value in enumerate(values))
        return total / (to_mm - from_mm)

    def mirrored(self, length_mm: int) -> "Steps":
        """The same sections of a stretch from 0 to `length_mm`, seen from its other end."""
        ends_mm = (*self.starts_mm[1:], length_mm)
        rows = zip(reversed(ends_mm), reversed(self.values), strict=True)
        return Steps.of((length_mm - end_mm, value) for end_mm, value in rows)

    def capped(self, from_mm: int, to_mm: int, most: float) -> "Steps":
        """The same, but no higher than `most` within a stretch."""
        return Steps.of(
            (at_mm, min(self.at(at_mm), most) if from_mm <= at_mm < to_mm else self.at(at_mm))
            for at_mm in sorted({*self.starts_mm, from_mm, to_mm})
        )

    def clipped(self, from_mm: int, to_mm: int) -> "Steps":
        """Those that hold somewhere in a stretch. The first then starts with it."""
        first, last = self._index(from_mm), self._index(to_mm) + 1
        return Steps((from_mm, *self.starts_mm[first + 1 : last]), self.values[first:last])

    def then(self, from_mm: int, other: "Steps") -> "Steps":
        """The same up to a place, and other steps from there on."""
        before = (row for row in self if row[0] < from_mm)
        after = (row for row in other if row[0] > from_mm)
        return Steps.of([*before, (from_mm, other.at(from_mm)), *after])

    def mapped(self, change: Callable[[float], float]) -> "Steps":
        """The same sections with each value changed."""
        return Steps.of((start_mm, change(value)) for start_mm, value in self)

    def _index(self, place_mm: int) -> int:
        return max(bisect_right(self.starts_mm, place_mm) - 1, 0)
