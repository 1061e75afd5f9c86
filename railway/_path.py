"""One train's way through the track graph, which turns positions into distances."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from railway._steps import Steps
from railway._track import Balise, Direction, Leg, Position, Segment, Track


class Stretch(NamedTuple):
    """The part of one segment between two offsets."""

    segment: int
    low_mm: int
    high_mm: int


class Path:
    """Legs run one after another. A distance along it counts from the start of the first."""

    def __init__(self, track: Track, legs: Sequence[Leg]) -> None:
        for before, after in pairwise(legs):
            if after not in track.onward(before):
                raise ValueError(f"segment {after.segment} does not follow {before.segment}")
        self._index = {leg.segment: index for index, leg in enumerate(legs)}
        if len(self._index) != len(legs):
            raise ValueError("a path runs over each segment once at most")
        self.track = track
        self.legs = tuple(legs)
        self._segments = [track.segments[leg.segment] for leg in legs]
        self._up = [leg.direction is Direction.UP for leg in legs]
        *self._starts_mm, self.length_mm = accumulate(
            (segment.length_mm for segment in self._segments), initial=0
        )
        self.limits_kmh = self._joined(lambda segment, _: segment.limits_kmh)
        self.gradients_permille = self._joined(_gradients_toward)
        balises = (
            Balise(balise.id, self._along(index, balise.at_mm))
            for index, segment in enumerate(self._segments)
            for balise in segment.balises
        )
        self.balises = tuple(sorted(balises, key=lambda balise: balise.at_mm))

    def distance(self, position: Position) -> int | None:
        """How far along the path a position is, or None if it is on another segment."""
        index = self._index.get(position.segment)
        return None if index is None else self._along(index, position.offset_mm)

    def position(self, distance_mm: int) -> Position:
        """The position at a distance. Beyond an end of the path, that end's segment runs on."""
        index = self._leg_at(distance_mm)
        return Position(self.legs[index].segment, self._offset(index, distance_mm))

    def stretches(self, from_mm: int, to_mm: int) -> list[Stretch]:
        """The track between two distances, a stretch for each segment, in running order."""
        found = []
        for index in range(self._leg_at(from_mm), self._leg_at(to_mm - 1) + 1):
            start_mm = self._starts_mm[index]
            end_mm = start_mm + self._segments[index].length_mm
            near_mm = self._offset(index, max(from_mm, start_mm))
            far_mm = self._offset(index, min(to_mm, end_mm))
            if near_mm > far_mm:
                near_mm, far_mm = far_mm, near_mm
            found.append(Stretch(self.legs[index].segment, near_mm, far_mm))
        return found

    def extent(self, stretch: Stretch) -> tuple[int, int] | None:
        """The distances at which the path enters and leaves a stretch, or None if it does not."""
        index = self._index.get(stretch.segment)
        if index is None:
            return None
        ends_mm = self._along(index, stretch.low_mm), self._along(index, stretch.high_mm)
        return min(ends_mm), max(ends_mm)

    def runs_up(self, segment: int) -> bool:
        """Whether the path runs over one of its segments toward greater offsets."""
        return self._up[self._index[segment]]

    def _leg_at(self, distance_mm: int) -> int:
        return bisect_right(self._starts_mm, distance_mm, 1) - 1

    def _along(self, index: int, offset_mm: int) -> int:
        run_mm = offset_mm if self._up[index] else self._segments[index].length_mm - offset_mm
        return self._starts_mm[index] + run_mm

    def _offset(self, index: int, distance_mm: int) -> int:
        run_mm = distance_mm - self._starts_mm[index]
        return run_mm if self._up[index] else self._segments[index].length_mm - run_mm

    def _joined(self, steps_of: Callable[[Segment, Direction], Steps]) -> Steps:
        rows: list[tuple[int, float]] = []
        for leg, segment, start_mm in zip(self.legs, self._segments, self._starts_mm, strict=True):
            steps = steps_of(segment, leg.direction)
            if leg.direction is Direction.DOWN:
                steps = steps.mirrored(segment.length_mm)
            rows += [(start_mm + from_mm, value) for from_mm, value in steps]
        return Steps.of(rows)


class Paths:
    """The paths over one track, each worked out once."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self._known: dict[tuple[Leg, ...], Path] = {}

    def over(self, legs: tuple[Leg, ...]) -> Path:
        """The path over some legs."""
        if legs not in self._known:
            self._known[legs] = Path(self._track, legs)
        return self._known[legs]


def _gradients_toward(segment: Segment, direction: Direction) -> Steps:
    return segment.gradients_permille.mapped(lambda permille: permille * direction.value)
