"""Finds the route for a trip, by Dijkstra's search over the legs and the calls made so far."""

import math
from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from operator import add
from typing import NamedTuple

from railway._timetable.marks import marks_along, marks_on
from railway._timetable.trips import Trip
from railway._track import ORIGIN_MM, Leg, Lie, Link, Network, Route, Stretch

#: A route would rather be this much longer than take some points in reverse.
_TURN_MM = 300_000

#: A detour may be longer than the route that it replaces by this much.
_DETOUR_MM = 5_000_000


class _Cost(NamedTuple):
    """What is to be had as little of as can be, the worst first."""

    blocked: int = 0
    other_platforms: int = 0
    #: Choices that lead away from a track in `via`, or not onto one.
    away_from_via: int = 0
    past_via: int = 0
    wrong_way_mm: int = 0
    #: Of a detour: the legs that are not on the route which it replaces.
    strays: int = 0
    length_mm: int = 0


class _Way(NamedTuple):
    cost: tuple[int, ...]
    legs: tuple[Leg, ...]
    to_mm: int
    #: How many calls lie on it, and the last one's mark.
    calls: int
    mark_mm: int


def find_route(
    start: Route, trip: Trip, overlap_mm: int, blocked: Sequence[Stretch] = ()
) -> Route | None:
    """The best way on from `start` that has a platform for each stop ahead, if there is one.

    It ends `overlap_mm` or more beyond the last stop, or at buffers. With no stop, it ends at
    buffers, or where it would run round a ring again.
    """
    return _Search(start, trip, overlap_mm, blocked).best()


def calls_reached(start: Route, trip: Trip) -> int:
    """How many of a trip's calls a train can make, in their order, before it has to turn back."""
    search = _Search(start, trip, 0, ())
    search.best()
    return search.most_calls


def find_detour(
    route: Route, index: int, trip: Trip, overlap_mm: int, blocked: Sequence[Stretch] = ()
) -> Route | None:
    """The route that is most like another, and turns off before one of its legs.

    There is none unless it is as good for blocked track, platforms, `via` and directions.
    """
    start = Route(route.network, route.legs[:index], route.from_mm)
    search = _Search(start, trip, overlap_mm, blocked, set(route.legs))
    return search.detour(route, index)


class _Search:
    def __init__(
        self,
        start: Route,
        trip: Trip,
        overlap_mm: int,
        blocked: Sequence[Stretch],
        kept: Collection[Leg] = (),
    ) -> None:
        self._start, self._trip, self._network = start, trip, start.network
        self._overlap_mm, self._blocked, self._kept = overlap_mm, blocked, kept
        self._to_via_mm = _distances_mm(start.network, trip.via)
        marks_mm = marks_along(start, trip)
        mark_mm = max([trip.from_mm, *marks_mm])
        self._first = _Way(_Cost(), (), start.to_mm, len(marks_mm), mark_mm)
        self.most_calls = len(marks_mm)

    def best(self) -> Route | None:
        return self._best([self._first], 2 * ORIGIN_MM, (math.inf,))

    def detour(self, route: Route, index: int) -> Route | None:
        kept: _Way | None = self._first
        for leg in route.legs[index:]:
            kept = kept and next((w for w in self._further(kept) if w.legs[-1] == leg), None)
        others = [way for way in self._further(self._first) if way.legs[0] != route.legs[index]]
        most = kept.cost[: _Cost._fields.index("strays")] if kept else ()
        return self._best(sorted(others), route.to_mm + _DETOUR_MM, (*most, math.inf))

    def _best(self, ways: list[_Way], most_mm: int, most: tuple[float, ...]) -> Route | None:
        seen: set[tuple[Leg, int]] = set()
        while ways and (way := heappop(ways)).cost < most:
            if way.legs and (way.legs[-1], way.calls) in seen:
                continue
            seen.update((leg, way.calls) for leg in way.legs[-1:])
            self.most_calls = max(self.most_calls, way.calls)
            if self._is_complete(way):
                return self._start.then(way.legs)
            for further in self._further(way):
                if further.to_mm <= most_mm:
                    heappush(ways, further)
        return None

    def _last(self, way: _Way) -> Leg:
        return (way.legs or self._start.legs)[-1]

    def _is_complete(self, way: _Way) -> bool:
        network, trip, leg = self._network, self._trip, self._last(way)
        links, left = network.onward(leg), trip.calls[way.calls :]
        if trip.stops:
            is_clear = way.to_mm - network.fouls_mm(leg) >= way.mark_mm + self._overlap_mm
            return not left and (is_clear or not links)
        if any(call.places for call in left):
            return False
        return not links or links[0].leg in way.legs or links[0].leg in self._start.legs

    def _further(self, way: _Way) -> Iterator[_Way]:
        """Over each link, but for one onto a track that has no platform where it is to stop."""
        network, calls = self._network, self._trip.calls
        links = network.onward(self._last(way))
        for link in links:
            edge = network.edges[link.leg.edge]
            marks_mm = [*marks_on(network, link.leg, way.to_mm, calls, way.calls, way.mark_mm)]
            made = calls[way.calls : way.calls + len(marks_mm)]
            if any(c.stops and c.platforms and edge.track not in c.platforms for c in made):
                continue
            to_mm, count = way.to_mm + edge.length_mm, way.calls + len(made)
            mark_mm = max([way.mark_mm, *marks_mm])
            run_mm = (to_mm if count < len(calls) else max(mark_mm, way.to_mm)) - way.to_mm
            turns = sum(setting.lie is Lie.REVERSE for setting in link.settings)
            added = _Cost(
                sum(
                    track == edge.track and low_mm < edge.high_mm and edge.low_mm < high_mm
                    for track, low_mm, high_mm in self._blocked
                ),
                sum(call.track not in (None, edge.track) for call in made),
                *self._off_via(link, links),
                edge.length_mm * bool(edge.direction and edge.direction.value != link.leg.sign),
                bool(self._kept) and link.leg not in self._kept,
                run_mm * bool(self._trip.stops) + turns * _TURN_MM,
            )
            cost = tuple(map(add, way.cost, added))
            yield _Way(cost, (*way.legs, link.leg), to_mm, count, mark_mm)

    def _off_via(self, link: Link, links: list[Link]) -> tuple[int, int]:
        if not self._to_via_mm or len(links) < 2:
            return 0, 0
        ours_mm = self._to_via_mm.get(link.leg, math.inf)
        theirs_mm = self._to_via_mm.get(links[link is links[0]].leg, math.inf)
        return theirs_mm < ours_mm, link is links[0] and theirs_mm == 0


def _distances_mm(network: Network, tracks: Sequence[str]) -> dict[Leg, int]:
    """From the start of each leg to the nearest of some tracks, if it leads to any."""
    edges = {edge for track in tracks for edge in network.tracks.get(track, ())}
    reached, found = sorted((0, Leg(edge, sign)) for edge in edges for sign in (1, -1)), {}
    while reached:
        distance_mm, leg = heappop(reached)
        if leg not in found:
            found[leg] = distance_mm
            for before in network.behind(leg):
                heappush(reached, (distance_mm + network.edges[before.edge].length_mm, before))
    return found
