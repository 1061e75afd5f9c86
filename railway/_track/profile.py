"""A line as it is written or imported: its limits, gradients and stations."""

from dataclasses import dataclass, field
from os import PathLike
from typing import NamedTuple

from railway._errors import InputError
from railway._track.path import Chainage
from railway._track.places import Direction, Stretch
from railway._track.steps import Steps

MAX_LENGTH_M = 2_000_000
MAX_KMH = 500
MAX_PERMILLE = 150

#: Level track added at both ends of an imported line, for trains to stand on.
RUN_OUT_MM = 1_000_000


class Station(NamedTuple):
    """Its platforms end at `at_mm`. A train stops with its front at the end that is far for it.

    Where tracks have positions of their own, a station has an entry for each `track`.
    """

    name: str
    at_mm: int
    platform_mm: int = 0
    #: Those that have a platform, or none for all.
    tracks: tuple[str, ...] = ()
    track: str | None = None

    @property
    def stretch(self) -> Stretch:
        """From one end of its platform to the other."""
        return Stretch(self.track, self.at_mm - self.platform_mm, self.at_mm)

    def stop_mm(self, direction: Direction, length_mm: int) -> int:
        """Where a train's front stops, counted from the end of the line that lies behind it."""
        far_mm = self.at_mm - self.platform_mm * (direction is Direction.DOWN)
        return direction.along(far_mm, length_mm)


@dataclass(frozen=True)
class Profile:
    """Its places count from its start, and gradients are positive where UP is uphill."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    stations: tuple[Station, ...] = ()
    chainage: Chainage = field(default_factory=Chainage)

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

    def with_run_outs(self, before_mm: int = RUN_OUT_MM, after_mm: int = RUN_OUT_MM) -> "Profile":
        """The line with level track at its ends, at the neighbouring limit. Positions stay."""
        limits = [(at_mm + before_mm, kmh) for at_mm, kmh in self.limits_kmh]
        gradients = [(at_mm + before_mm, value) for at_mm, value in self.gradients_permille]
        level_again = [(self.length_mm + before_mm, 0.0)] if after_mm else []
        return Profile(
            length_mm=before_mm + self.length_mm + after_mm,
            limits_kmh=Steps.of([(0, self.limits_kmh.at(0)), *limits]),
            gradients_permille=Steps.of([(0, 0.0), *gradients, *level_again]),
            stations=tuple(each._replace(at_mm=each.at_mm + before_mm) for each in self.stations),
            chainage=Chainage(self.chainage.position_m(-before_mm), self.chainage.direction),
        )
