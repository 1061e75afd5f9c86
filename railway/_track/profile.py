"""A line: the limits, gradients and stations that all of its tracks share."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

from railway._errors import InputError
from railway._track.graph import Direction
from railway._track.path import Balise, Path
from railway._track.steps import Steps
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
    """Its platforms end at `at_mm`. A train stops with its front at the end that is far for it."""

    name: str
    at_mm: int
    platform_mm: int = 0
    #: Those that have a platform, or none for all.
    tracks: tuple[str, ...] = ()

    def stop_mm(self, direction: Direction, length_mm: int) -> int:
        """The distance at which a train's front stops."""
        return direction.span(self.at_mm - self.platform_mm, self.at_mm, length_mm)[1]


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
class Profile:
    """Its places count from its start, and gradients are positive where UP is uphill."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    stations: tuple[Station, ...] = ()
    chainage: Chainage = Chainage()

    def place_mm(self, position_m: float, file: PathLike[str] | str, key: str) -> int:
        """The distance along the line of a position, which must be on it."""
        distance_mm = self.chainage.distance_mm(position_m)
        if not 0 <= distance_mm <= self.length_mm:
            ends = (self.chainage.position_m(0), self.chainage.position_m(self.length_mm))
            cause = "{:.10g} m is off the line, which runs from {:.10g} m to {:.10g} m"
            raise InputError(file, key, cause.format(position_m, *ends))
        return distance_mm

    def extent_mm(
        self, from_m: float, to_m: float, file: PathLike[str] | str, key: str
    ) -> tuple[int, int]:
        """The nearer and the further end of a stretch, whose positions may come in either order."""
        one_mm = self.place_mm(from_m, file, f"{key}.from_m")
        other_mm = self.place_mm(to_m, file, f"{key}.to_m")
        if one_mm == other_mm:
            raise InputError(file, f"{key}.to_m", "must differ from from_m")
        return min(one_mm, other_mm), max(one_mm, other_mm)

    def with_run_outs(self) -> "Profile":
        """The line with level track at both ends, at the neighbouring limit. Positions stay."""
        limits = [(at_mm + RUN_OUT_MM, kmh) for at_mm, kmh in self.limits_kmh]
        gradients = [(at_mm + RUN_OUT_MM, value) for at_mm, value in self.gradients_permille]
        return Profile(
            length_mm=self.length_mm + 2 * RUN_OUT_MM,
            limits_kmh=Steps.of([(0, self.limits_kmh.at(0)), *limits]),
            gradients_permille=Steps.of([(0, 0.0), *gradients, (self.length_mm + RUN_OUT_MM, 0.0)]),
            stations=tuple(each._replace(at_mm=each.at_mm + RUN_OUT_MM) for each in self.stations),
            chainage=Chainage(self.chainage.position_m(-RUN_OUT_MM), self.chainage.direction),
        )

    def lay(
        self, spacing_mm: int, direction: Direction = Direction.UP, also_mm: Iterable[int] = ()
    ) -> Path:
        """The path in one direction, with balises at a spacing, before each stop, and `also_mm`."""
        length_mm, limits, gradients = self.length_mm, self.limits_kmh, self.gradients_permille
        if direction is Direction.DOWN:
            limits = limits.mirrored(length_mm)
            gradients = gradients.mirrored(length_mm).mapped(lambda permille: 0 - permille)
        places_mm = (*range(spacing_mm, length_mm, spacing_mm), *also_mm)
        wanted_mm = {direction.along(at_mm, length_mm) for at_mm in places_mm}
        for station in self.stations:
            stop_mm = station.stop_mm(direction, length_mm)
            wanted_mm.update(stop_mm - before_mm for before_mm in _STOPPING_BALISES_MM)
        balises: list[Balise] = []
        for at_mm in sorted(wanted_mm):
            is_apart = not balises or at_mm - balises[-1].at_mm >= _LEAST_BALISE_GAP_MM
            if 0 < at_mm < length_mm and is_apart:
                balises.append(Balise(len(balises) + 1, at_mm))
        return Path(direction, length_mm, limits, gradients, tuple(balises))
