"""What a design has to meet, and the units into which that splits the line."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railway._gravity.line import Car


class NoDesignError(Exception):
    """Its text says why."""


class Constraint(NamedTuple):
    """Between two positions, which may be one: the track's height, and the speed."""

    from_m: float
    to_m: float
    floor_m: float = 0.0
    ceiling_m: float = float("inf")
    most_mps: float = float("inf")


@dataclass(frozen=True)
class Brief:
    """Heights are above level ground. The wind may come from ahead or from behind."""

    length_m: float
    start_height_m: float
    end_height_m: float
    constraints: tuple[Constraint, ...]
    least_mps: float
    full: Car
    empty: Car
    wind_mps: float
    vehicle_length_m: float

    @property
    def cases(self) -> dict[str, Car]:
        """The one that is designed for, and then those that are checked."""
        loads, winds = {"full": self.full, "empty": self.empty}, {"head": -1, "tail": 1}
        return {"calm, full": self.full} | {
            f"{way} wind, {load}": car._replace(wind_mps=sign * self.wind_mps)
            for way, sign in winds.items()
            for load, car in loads.items()
        }

    def over(self, from_m: float, to_m: float) -> Constraint:
        """All that holds throughout a stretch, or at one position."""
        found = [each for each in self.constraints if each.from_m <= from_m and to_m <= each.to_m]
        return Constraint(
            from_m,
            to_m,
            max(each.floor_m for each in found),
            min(each.ceiling_m for each in found),
            min(each.most_mps for each in found),
        )

    def stretches(self) -> list[Constraint]:
        """The line, split wherever a constraint begins or ends."""
        places_m = sorted({at_m for each in self.constraints for at_m in each[:2]})
        return [self.over(*ends_m) for ends_m in pairwise(places_m)]
