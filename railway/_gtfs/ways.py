"""The best way through a layout for a sequence of stops, each of which may be several stations.

It is the one that matches the most stops best, among those that a train can run. So a stop that
lies beside a station of another line is not taken for it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from railway._files import start_at_a_mark, start_on
from railway._gtfs.feed import Stop
from railway._gtfs.stops import StopMatcher
from railway._track import Layout, Leg, Lie, Station

#: A train may pass this many stops in a row that seem to be on the layout, and are not on its way.
_MOST_SKIPPED = 4

#: From one stop to the next, the track is no longer than this many times the straight line, and
#: this much more.
_WINDING, _SLACK_MM = 3, 1_500_000

#: Turning back at a stop costs this much of the score. The worst match gives 1.
_TURNING = 0.9

#: Among ways that score alike, the shortest is taken. Some track counts as longer than it is.
_WRONG_WAY, _AGAINST_OTHERS, _REVERSE_POINTS_MM = 4, 2, 300_000


class Mark(NamedTuple):
    """Where a train stops: a station's platform, and the way that it faces there."""

    station: str
    leg: Leg
    #: From where the leg is entered.
    offset_mm: int


class Halt(NamedTuple):
    """A stop of a sequence, by its number, that a train calls at."""

    stop: int
    mark: Mark
    #: It leaves the way that it came.
    turns_back: bool = False


class _Way(NamedTuple):
    """The lower `rank`, the better. It has come over `legs` since the halt before."""

    rank: tuple[float, float]
    halt: Halt
    before: "_Way | None" = None
    legs: "_Legs" = None


_Legs = tuple[Leg, "_Legs"] | None


class WayFinder:
    """For trains of one length. Later ways keep off the track that earlier ones run against."""

    def __init__(self, layout: Layout, matcher: StopMatcher, length_mm: int) -> None:
        self._layout, self._network = layout, layout.network
        self._matcher, self._length_mm = matcher, length_mm
        self._used: set[Leg] = set()
        self._marks: dict[str, list[Mark]] = {}
        self._has_room: dict[Mark, bool] = {}

    def find(self, stops: Sequence[Stop]) -> list[Halt]:
        """There are none, or at least two."""
        scores = {
            n: found for n, stop in enumerate(stops) if (found := self._matcher.stations_for(stop))
        }
        numbers, arrived = list(scores), defaultdict[int, dict[Mark, _Way]](dict)
        for place, number in enumerate(numbers):
            ahead = {n: scores[n] for n in numbers[place + 1 : place + 2 + _MOST_SKIPPED]}
            leaving = [*self._leaving(number, scores[number], arrived[number])]
            for way in self._onward(leaving, stops, number, ahead) if ahead else ():
                known = arrived[way.halt.stop].get(way.halt.mark)
                if known is None or way.rank < known.rank:
                    arrived[way.halt.stop][way.halt.mark] = way
        ends = (way for ways in arrived.values() for way in ways.values())
        return self._halts(min(ends, key=lambda way: way.rank, default=None))

    def can_start_at(self, mark: Mark) -> bool:
        """Whether there is room to put a train down. A line gets more track where it needs it."""
        if mark not in self._has_room:
            (track, at_mm, _), sign = self._network.side(mark.leg, mark.offset_mm, mark.offset_mm)
            start = start_on(self._network, str(track), at_mm, sign, self._length_mm)
            is_at_an_end = self._network.is_uniform and start and start.front_mm < self._length_mm
            self._has_room[mark] = bool(
                is_at_an_end or (start and start_at_a_mark(self._layout, start, self._length_mm))
            )
        return self._has_room[mark]

    def _halts(self, way: _Way | None) -> list[Halt]:
        halts = []
        while way:
            halts.append(way.halt)
            legs = way.legs
            while legs:
                leg, legs = legs
                self._used.add(leg)
            way = way.before
        return halts[::-1]

    def _leaving(
        self, stop: int, scores: dict[str, float], arrived: dict[Mark, _Way]
    ) -> Iterator[_Way]:
        """A train may start at the stop, go on from it, or turn back at it."""
        for station, score in scores.items():
            for mark in filter(self.can_start_at, self._marks_of(station)):
                yield _Way((-score, 0), Halt(stop, mark))
        for way in arrived.values():
            yield way
            rank = way.rank[0] + _TURNING, way.rank[1]
            yield way._replace(rank=rank, halt=way.halt._replace(turns_back=True))

    def _onward(
        self,
        leaving: list[_Way],
        stops: Sequence[Stop],
        number: int,
        ahead: dict[int, dict[str, float]],
    ) -> Iterator[_Way]:
        """Each way on to a later stop, by Dijkstra's search from all of `leaving` at once."""
        wanted: defaultdict[Leg, list[tuple[int, Mark, float]]] = defaultdict(list)
        for stop, scores in ahead.items():
            for station, score in scores.items():
                for mark in self._marks_of(station):
                    wanted[mark.leg].append((stop, mark, score))
        reach_mm = {stop: _reach_mm(stops[number], stops[stop]) for stop in ahead}
        most_mm, order, seen = max(reach_mm.values()), count(), set[Leg]()
        # For each leg: the rank where it is entered, and how far the train has run by then.
        todo: list[tuple[tuple[float, float], int, Leg, int, _Way, _Legs]] = []
        for way in leaving:
            _, leg, offset_mm = way.halt.mark
            if way.halt.turns_back:
                leg, offset_mm = leg.back, self._network.edges[leg.edge].length_mm - offset_mm
            rank = way.rank[0], way.rank[1] - offset_mm * self._weight(leg)
            heappush(todo, (rank, next(order), leg, -offset_mm, way, None))
        while todo:
            (lack, cost_mm), _, leg, run_mm, way, legs = heappop(todo)
            if legs and leg in seen:
                continue
            seen.update([leg] if legs else ())
            legs, weight = (leg, legs), self._weight(leg)
            for stop, mark, score in wanted.get(leg, ()):
                is_another = mark.station != way.halt.mark.station
                if is_another and 0 < run_mm + mark.offset_mm <= reach_mm[stop]:
                    rank = round(lack - score, 6), cost_mm + weight * mark.offset_mm
                    yield _Way(rank, Halt(stop, mark), way, legs)
            length_mm = self._network.edges[leg.edge].length_mm
            for link in self._network.onward(leg) if run_mm + length_mm <= most_mm else ():
                turns = sum(setting.lie is Lie.REVERSE for setting in link.settings)
                rank = lack, cost_mm + weight * length_mm + turns * _REVERSE_POINTS_MM
                heappush(todo, (rank, next(order), link.leg, run_mm + length_mm, way, legs))

    def _weight(self, leg: Leg) -> int:
        if (normal := self._network.edges[leg.edge].direction) is not None:
            return 1 if normal.value == leg.sign else _WRONG_WAY
        return _AGAINST_OTHERS if leg.back in self._used else 1

    def _marks_of(self, name: str) -> list[Mark]:
        if name not in self._marks:
            entries = self._layout.stations_by_name[name]
            self._marks[name] = [mark for entry in entries for mark in self._marks_at(entry)]
        return self._marks[name]

    def _marks_at(self, station: Station) -> Iterator[Mark]:
        """On a line, a station lies across all the tracks that have a platform."""
        network, (own, first_mm, last_mm) = self._network, station.stretch
        for track in [own] if own else network.tracks:
            for number in network.tracks[track] if track in (station.tracks or [track]) else ():
                _, low_mm, high_mm, *_ = network.edges[number]
                if low_mm <= last_mm <= high_mm:
                    yield Mark(station.name, Leg(number, 1), last_mm - low_mm)
                if low_mm <= first_mm <= high_mm:
                    yield Mark(station.name, Leg(number, -1), high_mm - first_mm)


def _reach_mm(one: Stop, other: Stop) -> float:
    if not one.place or not other.place:
        return math.inf
    return _WINDING * 1000 * one.place.distance_m(other.place) + _SLACK_MM
