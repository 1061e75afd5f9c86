"""A plain line: the one-track case of the track graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railway._path import Path
from railway._steps import Steps
from railway._track import Balise, Direction, Leg, Segment, Track
from railway._units import milli

MAX_LENGTH_M = 2_000_000
MAX_KMH = 500
MAX_PERMILLE = 150

#: Level track added at both ends of an imported line, for trains to stand on.
RUN_OUT_MM = 1_000_000

#: A station's balises, before its stopping place. Each narrows the position in time for the
#: brake to make good what it reveals.
_STOPPING_BALISES_MM = (200_000, 60_000, 12_000)

#: Two balises closer than this could be read in one cycle, which keeps only the later.
_LEAST_BALISE_GAP_MM = 5_000


class Station(NamedTuple):
    """A place where a train's front stops."""

    name: str
    at_mm: int


@dataclass(frozen=True)
class Chainage:
    """Ties distances along a line to the positions, in metres, by which its users know it."""

    origin_m: float = 0.0
    direction: Direction = Direction.UP

    def distance_mm(self, position_m: float) -> int:
        """The distance from the line's start."""
        return milli(position_m - self.origin_m) * self.direction.value

    def position_m(self, distance_mm: float) -> float:
        """The position of a distance from the line's start."""
        return self.origin_m + self.direction.value * distance_mm / 1000


@dataclass(frozen=True)
class Line:
    """One track, described in its direction of running by distances from its start."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    stations: tuple[Station, ...] = ()
    chainage: Chainage = Chainage()

    def with_run_outs(self) -> "Line":
        """The line with level track at both ends, at the neighbouring limit. Positions stay."""
        limits = [(at_mm + RUN_OUT_MM, kmh) for at_mm, kmh in self.limits_kmh]
        gradients = [(at_mm + RUN_OUT_MM, value) for at_mm, value in self.gradients_permille]
        return Line(
            length_mm=self.length_mm + 2 * RUN_OUT_MM,
            limits_kmh=Steps.of([(0, self.limits_kmh.at(0)), *limits]),
            gradients_permille=Steps.of([(0, 0.0), *gradients, (self.length_mm + RUN_OUT_MM, 0.0)]),
            stations=tuple(Station(name, at_mm + RUN_OUT_MM) for name, at_mm in self.stations),
            chainage=Chainage(self.chainage.position_m(-RUN_OUT_MM), self.chainage.direction),
        )

    def lay(self, balise_spacing_mm: int) -> Path:
        """Lay the line as a track of one segment, with balises, and return the path over it."""
        places = _balise_places(self.length_mm, self.stations, balise_spacing_mm)
        balises = tuple(Balise(number, at_mm) for number, at_mm in enumerate(places, start=1))
        segment = Segment(self.length_mm, self.limits_kmh, self.gradients_permille, balises)
        return Path(Track((segment,)), [Leg(0, Direction.UP)])


def _balise_places(length_mm: int, stations: Sequence[Station], spacing_mm: int) -> list[int]:
    wanted = set(range(spacing_mm, length_mm, spacing_mm))
    for station in stations:
        wanted.update(station.at_mm - before_mm for before_mm in _STOPPING_BALISES_MM)
    places: list[int] = []
    for at_mm in sorted(wanted):
        if at_mm > 0 and (not places or at_mm - places[-1] >= _LEAST_BALISE_GAP_MM):
            places.append(at_mm)
    return places
