"""Describes the path ahead to a train, on a railway where routes differ."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from hal.radio import MAX_PATH_ENTRIES, PathAhead
from railway._timetable import Call
from railway._track import Balise, Route

#: A path reaches this far beyond the stop limit that is wanted, if a message has room. Another is
#: made when less than a third of that is left.
_AHEAD_MM = 3_000_000

#: It has the marks of this many stops beyond its end.
_FURTHER_STOPS = 2

Extents = Sequence[tuple[int, int]]


def is_spent(ahead: PathAhead, route: Route, wanted_mm: int) -> bool:
    """Whether it is time for another."""
    return ahead.to_mm < min(wanted_mm + _AHEAD_MM // 3, route.to_mm)


def describe(
    route: Route,
    stops: Sequence[Call],
    zones_mm: tuple[Extents, Extents],
    held_mm: tuple[int, int],
    wanted_mm: int,
) -> PathAhead | None:
    """From a safe rear to its stop limit, and on toward a distance. None if it is too long."""
    from_mm, least_mm = held_mm
    to_mm = min(max(wanted_mm, least_mm) + _AHEAD_MM, route.to_mm)
    while True:
        ahead = _between(route, stops, zones_mm, from_mm, to_mm)
        lists = ahead.limits, ahead.gradients, ahead.balises, ahead.stops
        if sum(map(len, (*lists, ahead.fixed_blocks, ahead.balise_signals))) <= MAX_PATH_ENTRIES:
            return ahead
        if to_mm <= least_mm:
            return None
        to_mm = (least_mm + to_mm) // 2


def _between(
    route: Route, stops: Sequence[Call], zones_mm: tuple[Extents, Extents], from_mm: int, to_mm: int
) -> PathAhead:
    path = route.path
    limits = path.limits_kmh.clipped(from_mm, to_mm)
    gradients = path.gradients_permille.clipped(from_mm, to_mm)
    balises = path.balises[
        bisect_left(path.balises, from_mm, key=_at_mm) : bisect_right(
            path.balises, to_mm, key=_at_mm
        )
    ]
    first = max(bisect_left(stops, from_mm, key=_at_mm) - 1, 0)
    last = min(bisect_right(stops, to_mm, key=_at_mm) + _FURTHER_STOPS, len(stops))
    blocks, signals = (
        tuple(zone for zone in each if zone[0] <= to_mm and from_mm <= zone[1]) for each in zones_mm
    )
    return PathAhead(
        from_mm=from_mm,
        to_mm=to_mm,
        limits=tuple((at_mm, round(100 * kmh)) for at_mm, kmh in limits),
        gradients=tuple((at_mm, round(1000 * permille)) for at_mm, permille in gradients),
        balises=tuple((number, at_mm) for number, at_mm in balises),
        stops=tuple((number, stops[number].at_mm) for number in range(first, last)),
        fixed_blocks=blocks,
        balise_signals=signals,
    )


def _at_mm(place: Balise | Call) -> int:
    return place.at_mm
