"""One train's way through the track graph."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railway._track.graph import Direction, Lie, Network, Stretch


class Passage(NamedTuple):
    """Points on a route, by their number, and the lie that it needs."""

    points: int
    lie: Lie
    toe_mm: int


class Route:
    """Segments that are run one after another. Its places are distances."""

    def __init__(self, network: Network, direction: Direction, segments: Sequence[int]) -> None:
        self.network = network
        self.direction = direction
        self.segments = tuple(segments)
        self.ends_mm = [network.ends_mm(segment, direction) for segment in segments]
        self.from_mm, self.to_mm = self.ends_mm[0][0], self.ends_mm[-1][1]
        self.tracks = [network.segments[segment].track for segment in segments]
        self._toes_mm = [to_mm for _, to_mm in self.ends_mm[:-1]]
        self.passages: list[Passage] = []
        for (before, after), toe_mm in zip(pairwise(segments), self._toes_mm, strict=True):
            links = [link for link in network.onward(before, direction) if link.segment == after]
            if not links:
                raise ValueError(f"segment {after} does not follow {before}")
            self.passages.append(Passage(links[0].points, links[0].lie, toe_mm))

    @classmethod
    def under(
        cls, network: Network, direction: Direction, tracks: Sequence[str], span_mm: tuple[int, int]
    ) -> "Route | None":
        """Under a train that stands on some tracks, its rear's first. None if there is no such."""
        rear_mm, front_mm = span_mm
        segments = [
            number
            for number, segment in enumerate(network.segments)
            if segment.track == tracks[0] and network.ends_mm(number, direction)[1] > rear_mm
        ]
        if not segments:
            return None
        found, ahead = [min(segments, key=lambda n: network.ends_mm(n, direction))], [*tracks[1:]]
        while network.ends_mm(found[-1], direction)[1] < front_mm:
            links = network.onward(found[-1], direction)
            if not links:
                break
            chosen = (
                links[-1] if [network.segments[links[-1].segment].track] == ahead[:1] else links[0]
            )
            if [network.segments[chosen.segment].track] == ahead[:1]:
                del ahead[0]
            found.append(chosen.segment)
        return None if ahead else cls(network, direction, found)

    def index_at(self, distance_mm: int) -> int:
        """Which of its segments holds a distance. The first and the last run on beyond it."""
        return bisect_right(self._toes_mm, distance_mm)

    def between(self, from_mm: int, to_mm: int) -> tuple[int, ...]:
        """The segments between two distances."""
        return self.segments[self.index_at(from_mm) : self.index_at(to_mm - 1) + 1]

    def stretches(self, from_mm: int, to_mm: int) -> list[tuple[str | None, int, int]]:
        """The track between two distances, as a `Stretch` has it: one for each segment."""
        toes_mm, found = self._toes_mm, []
        for index in range(bisect_right(toes_mm, from_mm), bisect_left(toes_mm, to_mm) + 1):
            enters_mm, leaves_mm = self.ends_mm[index]
            low_mm, high_mm = self.direction.span(
                from_mm if from_mm > enters_mm else enters_mm,
                to_mm if to_mm < leaves_mm else leaves_mm,
                self.network.length_mm,
            )
            found.append((self.tracks[index], low_mm, high_mm))
        return found

    def extents(self, stretch: Stretch) -> list[tuple[int, int]]:
        """The distances at which the route enters and leaves a stretch, each time that it does."""
        from_mm, to_mm = self.direction.span(*stretch[1:], self.network.length_mm)
        if stretch.track is None:
            return [(from_mm, to_mm)]
        found: list[tuple[int, int]] = []
        for track, (enters_mm, leaves_mm) in zip(self.tracks, self.ends_mm, strict=True):
            if track == stretch.track and enters_mm < to_mm and from_mm < leaves_mm:
                goes_on = found and found[-1][1] == enters_mm
                first_mm = found.pop()[0] if goes_on else max(from_mm, enters_mm)
                found.append((first_mm, min(to_mm, leaves_mm)))
        return found

    def parts_at_mm(self, other: "Route") -> int | None:
        """Where another route, from the same first segment, takes another way. None if nowhere."""
        pairs = zip(self.segments, other.segments, self.ends_mm, strict=False)
        return next((ends_mm[0] for ours, theirs, ends_mm in pairs if ours != theirs), None)
