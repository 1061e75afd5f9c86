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

#: A train's true mass lies within these shares of its stated one.
LEAST_LOAD, MOST_LOAD = 0.7, 1.3

#: Its brakes may be this many times as strong as it guarantees.
MOST_BRAKE_FACTOR = 1.5

#: A brake must have this much to spare to hold a train, and this factor too to stop it on a fall.
HOLDING_SPARE_MPS2 = 0.02
_STOPPING_FACTOR = 1.12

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
    #: From the full brake to none. With None, that takes as long as the build-up.
    brake_release_s: float | None = None
    #: The part of `brake_delay_s` in which an order runs down the train. The front brakes sooner.
    brake_pipe_s: float = 0.0
    #: The second wheel sensor is on an axle that is neither braked nor driven.
    free_axle: bool = False
    #: The longest that its integrity line stays closed after it has parted.
    integrity_s: float = 0.0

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
        """How fast the brake builds up."""
        return max(self.service_brake_mps2, self.emergency_brake_mps2) / self.brake_buildup_s

    @property
    def releasing_s(self) -> float:
        """From the full brake to none."""
        return self.brake_release_s or self.brake_buildup_s

    @property
    def release_slew_mps3(self) -> float:
        """How fast it releases."""
        return max(self.service_brake_mps2, self.emergency_brake_mps2) / self.releasing_s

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

    def loaded(self, load: float) -> "Stock":
        """The same at some times its mass. Only the emergency brake is weighed to the load."""
        return replace(
            self,
            mass_kg=self.mass_kg * load,
            resistance=self.resistance._replace(constant_n=self.resistance.constant_n * load),
            service_brake_mps2=self.service_brake_mps2 / load,
        )

    def on_rail(self, most_mps2: float) -> "Stock":
        """The same on a rail that gives no more than some rate. Its brake builds up as fast."""
        full_mps2 = max(self.service_brake_mps2, self.emergency_brake_mps2)
        if most_mps2 >= max(full_mps2, self.accel_mps2):
            return self
        most_n = most_mps2 * self.inertia_kg
        return replace(
            self,
            traction=tuple(Effort(speed, min(force, most_n)) for speed, force in self.traction),
            service_brake_mps2=min(self.service_brake_mps2, most_mps2),
            emergency_brake_mps2=min(self.emergency_brake_mps2, most_mps2),
            brake_buildup_s=self.brake_buildup_s * min(most_mps2 / full_mps2, 1),
        )

    def with_accel(self, accel_mps2: float) -> "Stock":
        """The same train with its traction curve scaled to another greatest acceleration."""
        scale = accel_mps2 / self.accel_mps2
        curve = tuple(Effort(speed, force * scale) for speed, force in self.traction)
        return replace(self, traction=curve)


def stopping_mps2(fall_permille: float) -> float:
    """The least rate with which a train may be let onto a fall."""
    return HOLDING_SPARE_MPS2 + _STOPPING_FACTOR * GRAVITY_MPS2 * fall_permille / 1000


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
