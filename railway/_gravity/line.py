"""A gravity railway: a vertical profile, with lifts and brakes in the track, and its vehicle."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from railway._units import KMH_PER_MPS

AIR_KG_M3 = 1.2

#: Lifts, and the tyres in a brake section, move a vehicle at this speed, and reach it at this rate.
LIFT_MPS = 10 / KMH_PER_MPS
LIFT_MPS2 = 1.0
LIFT_RADIANS = math.radians(14)

#: A trackside brake slows a vehicle at this rate.
BRAKE_MPS2 = 1.5


class Car(NamedTuple):
    """An unpowered vehicle with its load, in a wind that is positive from behind."""

    mass_kg: float
    area_m2: float = 4.8
    drag_coefficient: float = 1.0
    rolling: float = 0.015
    wind_mps: float = 0.0


@dataclass(frozen=True)
class Section:
    """A lift or a brake, between two positions on the ground.

    A brake lets a vehicle leave at `kmh` at most. One that `holds` ends a block: it can stop a
    vehicle and start it again. So can a lift that holds.
    """

    from_m: float
    to_m: float
    is_lift: bool
    holds: bool
    kmh: float | None = None


@dataclass(frozen=True)
class GravityLine:
    """`profile` is positions with their heights. The last section is the terminus."""

    profile: tuple[tuple[float, float], ...]
    sections: tuple[Section, ...]
    car: Car

    @property
    def holders(self) -> list[Section]:
        """Each block runs from the end of one of these to the end of the next."""
        return [section for section in self.sections if section.holds]
