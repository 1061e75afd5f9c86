"""All that the wayside knows of one train on the track."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hal.radio import Obstacle, PositionReport, Restriction
from wayside._orders import Vehicle
from wayside.interlocking._plan import Lock, Plan
from wayside.separation._authority import Authority
from wayside.separation._blocks import CircuitReading


@dataclass(slots=True)
class Change:
    """Other plans for a train, which part from its present route at a gate."""

    plans: list[Plan]
    gate_mm: int
    #: An operator has asked for it, and hears of the outcome. Else it avoids blocked track.
    is_ordered: bool
    #: While the train is asked to give track back: up to where, and since when.
    give_back_mm: int | None = None
    asked_ms: int | None = None


class Hold(NamedTuple):
    """A speed limit up to a crossing, and when the train was first told of it."""

    restriction: Restriction
    since_ms: int


class SeenStanding(NamedTuple):
    """The distance at which an operator has seen a train's front stand, and when."""

    front_mm: int
    at_ms: int


@dataclass(slots=True, eq=False)
class Train:
    """The first part is kept in the store. The rest is learned again after a restart."""

    number: int
    vehicle: Vehicle
    #: The number of its present trip, and the plans for that and each later one.
    trip: int
    plans: list[Plan]
    held: Authority
    #: The middle of its last position interval.
    front_mm: int
    #: The first gate that is not set for it.
    routed_to_mm: int
    #: False from an operator's survey until it shows that its old stop limit is gone.
    is_settled: bool = True
    #: By the distance of the crossing.
    holds: dict[int, Hold] = field(default_factory=dict)

    locks: list[Lock] = field(default_factory=list)
    change: Change | None = None
    report: PositionReport | None = None
    #: When that report was heard, and the earliest that it can have been sent.
    heard_ms: int = 0
    sent_after_ms: int = 0
    is_searching: bool = False
    is_astray: bool = False
    circuits: CircuitReading | None = None
    seen_standing: SeenStanding | None = None
    obstacle: Obstacle = Obstacle.OTHER
    beyond_mm: int | None = None
    halt_mm: int | None = None
    #: Its stop limit is short of what it wants, and no crossing is the cause.
    is_held_up: bool = False
    is_gaining: bool = False
    #: The crossings that warn for it, and that its stop limit has yet to pass.
    calls_for: set[int] = field(default_factory=set)
    crossing_limit_mm: int | None = None
    crossing_halt_mm: int | None = None

    @property
    def plan(self) -> Plan:
        """Of its present trip."""
        return self.plans[0]
