"""A line as a train sees it that runs along it in one direction."""

from dataclasses import dataclass
from typing import NamedTuple

from railway._network.track import Direction
from railway._steps import Steps

#: A balise is detected within this distance of its surveyed place.
BALISE_ACCURACY_MM = 200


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
