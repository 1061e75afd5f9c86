"""Places on the globe, for maps and published timetables. Distances are on the WGS 84 ellipsoid."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Generic, NamedTuple, TypeVar

_RADIUS_M = 6_378_137
_ECCENTRICITY_SQUARED = 0.00669437999014

T = TypeVar("T")


class OnTheGlobe(NamedTuple):
    """In degrees."""

    lat: float
    lon: float

    def distance_m(self, other: "OnTheGlobe") -> float:
        """To a place nearby. It is right to a part in a million over 10 km."""
        return math.hypot(*self._offset_m(other))

    def bearing_to(self, other: "OnTheGlobe") -> float:
        """In radians, clockwise from north."""
        return math.atan2(*self._offset_m(other))

    def _offset_m(self, other: "OnTheGlobe") -> tuple[float, float]:
        """East and north, by the ellipsoid's two radii of curvature half way between them."""
        middle = math.radians(self.lat + other.lat) / 2
        flatness = 1 - _ECCENTRICITY_SQUARED * math.sin(middle) ** 2
        across_m = _RADIUS_M / math.sqrt(flatness)
        along_m = across_m * (1 - _ECCENTRICITY_SQUARED) / flatness
        east = math.radians((other.lon - self.lon + 180) % 360 - 180)
        return east * across_m * math.cos(middle), math.radians(other.lat - self.lat) * along_m


class Nearby(Generic[T]):
    """Things on the globe, sorted into cubes so that those near a place are found quickly."""

    def __init__(self, things: Iterable[tuple[OnTheGlobe, T]], within_m: float) -> None:
        self._within_m = within_m
        self._cubes: defaultdict[tuple[int, ...], list[tuple[OnTheGlobe, T]]] = defaultdict(list)
        for place, thing in things:
            self._cubes[self._cube(place)].append((place, thing))

    def around(self, place: OnTheGlobe) -> list[tuple[float, T]]:
        """Those within reach, each with its distance, the nearest first."""
        cubes = product(*((at - 1, at, at + 1) for at in self._cube(place)))
        found = (
            (place.distance_m(other), thing)
            for cube in cubes
            for other, thing in self._cubes.get(cube, ())
        )
        return sorted((each for each in found if each[0] <= self._within_m), key=lambda e: e[0])

    def _cube(self, place: OnTheGlobe) -> tuple[int, ...]:
        lat, lon = map(math.radians, place)
        axes = math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)
        return tuple(math.floor(each * _RADIUS_M / (1.01 * self._within_m)) for each in axes)
