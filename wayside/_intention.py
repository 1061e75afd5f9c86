"""What dispatching tells the level crossings of a train. Nothing vital rests on it."""

from typing import NamedTuple


class Departure(NamedTuple):
    """When a train that stands at a stop should leave, and where it stops next."""

    at_ms: int
    next_stop_mm: int


class Intention(NamedTuple):
    """It only decides how soon a road is closed."""

    #: It has been refused its route, and would free nothing by drawing forward.
    may_be_kept: bool = False
    departure: Departure | None = None
