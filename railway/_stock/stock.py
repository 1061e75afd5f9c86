"""Rolling stock: what a train is, as its data sheet gives it."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar, NamedTuple

from railway._units import GRAVITY_MPS2, KMH_PER_MPS

#: A wheel sensor has two channels in quadrature, and each tooth has two flanks.
EDGES_PER_TOOTH = 4

#: No train rolls back further than this, so its safe rear lies this much behind its rear.
ROLLBACK_MM = 2_000

_GENERIC_KG_PER_M = 1700.0
_GENERIC_ROTATING_FACTOR = 1.08
_GENERIC_ROLLING_PERMILLE = 1.5
_GENERIC_AIR_PERMILLE_AT_100_KMH = 3.0
_GENERIC_CURVE_POINTS = 20


class Effort(NamedTuple):
    """One point of a traction curve."""

    speed_mps: float
    force_n: float


class Resistance(NamedTuple):
    """Running resistance in the Davis form, A + B·v + C·v², with v in m/s."""

    constant_n: float
    linear_n: float
    square_n: float

    def at(self, speed_mps: float) -> float:
        """The force in newtons."""
        return self.constant_n + (self.linear_n + self.square_n * speed_mps) * speed_mps


@dataclass(frozen=True)
class Stock:
    """A loaded train. Brake rates are for level track; the traction curve is flat past its ends."""

    length_m: float
    max_kmh: float
    mass_kg: float
    rotating_factor: float
    traction: tuple[Effort, ...]
    resistance: Resistance
    service_brake_mps2: float
    emergency_brake_mps2: float
    brake_delay_s: float = 0.3
    brake_buildup_s: float = 0.7
    wheel_mm: float = 860.0
    teeth: int = 90

    #: Traction follows an order after a delay. It then takes this long to rise from nothing to
    #: full, and this long to fall back.
    traction_delay_s: ClassVar[float] = 0.2
    traction_rise_s: ClassVar[float] = 1.0
    traction_cutoff_s: ClassVar[float] = 0.3

    @property
    def inertia_kg(self) -> float:
        """The mass that a force has to accelerate, wheels and motors included."""
        return self.mass_kg * self.rotating_factor

    @property
    def accel_mps2(self) -> float:
        """The greatest acceleration that traction gives."""
        return max(point.force_n for point in self.traction) / self.inertia_kg

    @property
    def weaker_brake_mps2(self) -> float:
        """The rate that either brake reaches."""
        return min(self.service_brake_mps2, self.emergency_brake_mps2)

    @property
    def brake_slew_mps3(self) -> float:
        """How fast the brake builds up and releases."""
        return max(self.service_brake_mps2, self.emergency_brake_mps2) / self.brake_buildup_s

    def edge_pitch_mm(self, worn_mm: float | None = None) -> float:
        """How far a wheel rolls from one edge of its sensor to the next, new or at a diameter."""
        return math.pi * (worn_mm or self.wheel_mm) / (self.teeth * EDGES_PER_TOOTH)

    def traction_n(self, speed_mps: float) -> float:
        """The force of full traction."""
        for (from_mps, from_n), (to_mps, to_n) in pairwise(self.traction):
            if from_mps <= speed_mps < to_mps:
                return from_n + (to_n - from_n) * (speed_mps - from_mps) / (to_mps - from_mps)
        return self.traction[0 if speed_mps < self.traction[0].speed_mps else -1].force_n

    def gravity_mps2(self, permille: float) -> float:
        """The forward acceleration that a gradient gives."""
        return -GRAVITY_MPS2 * permille / 1000 / self.rotating_factor

    def unpowered(self, max_kmh: float) -> "Stock":
        """The same with no traction at all."""
        return replace(self, traction=(Effort(0, 0),), max_kmh=max_kmh)

    def with_accel(self, accel_mps2: float) -> "Stock":
        """The same train with its traction curve scaled to another greatest acceleration."""
        scale = accel_mps2 / self.accel_mps2
        curve = tuple(Effort(speed, force * scale) for speed, force in self.traction)
        return replace(self, traction=curve)


def generic_stock(length_m: float = 120, max_kmh: float = 100) -> Stock:
    """A multiple unit: 1 m/s² up to half its top speed, and constant power from there."""
    mass_kg = _GENERIC_KG_PER_M * length_m
    starting_n = mass_kg * _GENERIC_ROTATING_FACTOR
    base_mps = max_kmh / KMH_PER_MPS / 2
    curve = [Effort(0.0, starting_n)]
    for point in range(_GENERIC_CURVE_POINTS + 1):
        ratio = 1 + 1.5 * point / _GENERIC_CURVE_POINTS
        curve.append(Effort(base_mps * ratio, starting_n / ratio))
    permille_n = mass_kg * GRAVITY_MPS2 / 1000
    resistance = Resistance(
        constant_n=_GENERIC_ROLLING_PERMILLE * permille_n,
        linear_n=0.0,
        square_n=_GENERIC_AIR_PERMILLE_AT_100_KMH * permille_n * (KMH_PER_MPS / 100) ** 2,
    )
    return Stock(
        length_m=length_m,
        max_kmh=max_kmh,
        mass_kg=mass_kg,
        rotating_factor=_GENERIC_ROTATING_FACTOR,
        traction=tuple(curve),
        resistance=resistance,
        service_brake_mps2=0.9,
        emergency_brake_mps2=1.1,
    )
