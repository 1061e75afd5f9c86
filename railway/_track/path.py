"""Limits, gradients and balises: along the track, and as a train meets them."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from railway._track.places import Direction
from railway._track.steps import Steps
from railway._units import milli

#: The adhesion of a path on which none is declared: more than any brake asks.
UNDECLARED = Steps((0,), (100.0,))


class Balise(NamedTuple):
    """A beacon between the rails, for trains of one direction. Its telegram holds its id."""

    id: int
    at_mm: int


@dataclass(frozen=True)
class Path:
    """All is by distance, and gradients are positive uphill. No distance is over `length_mm`."""

    direction: Direction
    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    balises: tuple[Balise, ...]
    #: The most deceleration that a train has been told to count on, on level track.
    adhesion_mps2: Steps = UNDECLARED

    #: A balise is detected within this distance of its surveyed place.
    balise_accuracy_mm: ClassVar[int] = 200


@dataclass(frozen=True)
class Chainage:
    """Ties positions, which count from 0, to the metres by which users know them."""

    origin_m: float = 0.0
    direction: Direction = Direction.UP

    def distance_mm(self, position_m: float) -> int:
        """From the start."""
        return milli(position_m - self.origin_m) * self.direction.value

    def position_m(self, distance_mm: float) -> float:
        """The way back."""
        return self.origin_m + self.direction.value * distance_mm / 1000


@dataclass(frozen=True)
class Alignment:
    """What one edge, or several side by side, lie along. Gradients are positive where UP climbs."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    #: For up and for down trains. Each counts from the end that lies behind such a train.
    balises: tuple[tuple[Balise, ...], tuple[Balise, ...]] = ((), ())
    chainage: Chainage = Chainage()

    def path(self, sign: int) -> Path:
        """From end to end, up for 1 and down for -1."""
        return self._up if sign > 0 else self._down

    @cached_property
    def _up(self) -> Path:
        profile = self.limits_kmh, self.gradients_permille
        return Path(Direction.UP, self.length_mm, *profile, self.balises[0])

    @cached_property
    def _down(self) -> Path:
        length_mm = self.length_mm
        limits = self.limits_kmh.mirrored(length_mm)
        gradients = self.gradients_permille.mirrored(length_mm).mapped(lambda each: 0 - each)
        return Path(Direction.DOWN, length_mm, limits, gradients, self.balises[1])
