"""A line as a train sees it that runs along it in one direction."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from railway._track.graph import Direction
from railway._track.steps import Steps


class Balise(NamedTuple):
    """A beacon between the rails of every track. Its telegram holds its id."""

    id: int
    at_mm: int


@dataclass(frozen=True)
class Path:
    """All is by distance, and gradients are positive uphill. It holds for any route."""

    direction: Direction
    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps
    balises: tuple[Balise, ...]

    #: A balise is detected within this distance of its surveyed place.
    balise_accuracy_mm: ClassVar[int] = 200
