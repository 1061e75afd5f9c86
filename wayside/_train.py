"""What the wayside has been told of one train. Its three layers read this, and none changes it."""

from dataclasses import dataclass
from typing import NamedTuple

from hal.radio import PositionReport
from wayside._orders import Vehicle

#: A train that reports more than this is not taken to be standing.
MOVING_MM_S = 100


class SeenStanding(NamedTuple):
    """The distance at which an operator has seen a train's front stand, and when."""

    front_mm: int
    at_ms: int


@dataclass(slots=True, eq=False)
class Train:
    """The first part is kept in the store. The rest is learned again after a restart."""

    number: int
    vehicle: Vehicle
    #: The number of its present trip.
    trip: int
    #: The middle of its last position interval.
    front_mm: int

    #: The last that could be believed, when it was heard, and the earliest that it was sent.
    report: PositionReport | None = None
    heard_ms: int = 0
    sent_after_ms: int = 0
    is_searching: bool = False
    is_gaining: bool = False
    seen_standing: SeenStanding | None = None

    def heard(self, since_ms: int) -> PositionReport | None:
        """Its last report, if that came after some time."""
        return self.report if self.heard_ms > since_ms else None
