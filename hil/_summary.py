"""What a run came to. `summary.json` holds the same."""

from dataclasses import asdict, dataclass, field
from typing import Any

_FORMAT = 1

#: Every kind of violation.
RULES = (
    *("collision", "overrun", "overspeed", "position", "authority", "rollback", "points"),
    *("radio_capacity", "crossing", "order", "stuck", "controller"),
)


def plain_fields(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    """For `asdict`. A run that has no clock shows none."""
    return {name: value for name, value in fields if name != "clock" or value}


class _Timed:
    time_s: float
    clock: str | None

    @property
    def when(self) -> str:
        """Its time in words."""
        return f"{self.time_s:g} s" + f" ({self.clock})" * bool(self.clock)


@dataclass(frozen=True, kw_only=True)
class Violation(_Timed):
    """The moment at which a train began to break a rule."""

    kind: str
    time_s: float
    train: str
    detail: str
    #: The scenario expects it, so it does not fail the run.
    expected: bool = False
    #: Here and below: `time_s` as a clock time, if the scenario has a `start_time`.
    clock: str | None = None


@dataclass(frozen=True, kw_only=True)
class Expectation:
    """One that the scenario states, and what came of it."""

    name: str
    met: bool
    detail: str


@dataclass(frozen=True, kw_only=True)
class Event(_Timed):
    """An order, or a change in the radio or the ground's equipment. It may concern no train."""

    kind: str
    time_s: float
    train: str | None
    detail: str
    clock: str | None = None


@dataclass(frozen=True, kw_only=True)
class RunWarning:
    """Something that the run has not tried, or could not check. It does not fail the run."""

    kind: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """A stop at a station. `error_m` is positive if the front stood beyond the mark."""

    station: str
    time_s: float
    error_m: float
    #: Its time in the timetable, and how much later it came. Both are None if it has none.
    due_s: float | None = None
    delay_s: float | None = None
    clock: str | None = None


@dataclass(frozen=True, kw_only=True)
class CrossingPass:
    """How long a level crossing had warned when a train reached it."""

    at_m: float
    train: str
    warning_s: float
    #: In a network: the first track that the crossing lies on.
    track: str | None = None


@dataclass(frozen=True, kw_only=True)
class Closure:
    """A time for which a level crossing was closed to the road."""

    at_m: float
    from_s: float
    to_s: float
    track: str | None = None


@dataclass(frozen=True, kw_only=True)
class TrainState:
    """One train at one moment, by the names of the export's columns. Unknown values are None."""

    front_m: float
    track: str
    speed_kmh: float
    stop_limit_m: float | None
    pattern_kmh: float | None
    brake: str
    mode: str
    base_station: int | None


@dataclass(kw_only=True)
class TrainSummary:
    """One train's run. A time is None if the train never entered, or never left."""

    emergency_brakes: int = 0
    handovers: int = 0
    arrivals: list[Arrival] = field(default_factory=list)
    entered_s: float | None = None
    left_s: float | None = None
    #: How far it ran.
    distance_m: float = 0.0
    #: The time for which it moved, and that which it spent in each mode that it reached.
    moving_s: float = 0.0
    modes_s: dict[str, float] = field(default_factory=dict)
    #: Stops more than 20 m from any of its stations.
    stops_between_stations: int = 0
    #: Drawn from the line for traction, and given back to it in braking.
    energy_kwh: float = 0.0
    regenerated_kwh: float = 0.0
    reports_sent: int = 0
    #: Sent, and not accepted by the wayside.
    reports_lost: int = 0
    #: The longest time between two of the wayside's answers.
    longest_gap_s: float = 0.0
    #: On a real-time rig: cycles that its program missed, and junk bytes from its board.
    overruns: int = 0
    bad_bytes: int = 0
    #: Packets that the train rejected, by cause.
    rejected: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A whole run. `digest` is a hash of its trace: equal for equal runs."""

    name: str
    rig: str
    seed: int
    simulated_s: float
    digest: str
    violations: list[Violation]
    expectations: list[Expectation]
    #: How near the run came to breaking each rule. A margin below zero is a violation.
    margins: dict[str, float]
    trains: dict[str, TrainSummary]
    #: What each supplied. A negative sum of its trains' power counts as none.
    substations_kwh: dict[str, float]
    crossings: list[CrossingPass]
    closures: list[Closure]
    events: list[Event]
    #: Packets that the wayside rejected, by cause.
    rejected: dict[str, int]
    warnings: list[RunWarning] = field(default_factory=list)
    #: The clock at 0 s, if the scenario says.
    start_time: str | None = None
    #: What was read, assumed and left out of the scenario's files.
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        """`"pass"` if every expectation was met and no other rule was broken, else `"fail"`."""
        return "fail" if self._failures() else "pass"

    def _failures(self) -> list[str]:
        """A line for each cause of a failed verdict."""
        broken = (found for found in self.violations if not found.expected)
        lines = [f"{found.when}, {found.kind}, {found.train}: {found.detail}" for found in broken]
        return lines + [f"{each.name}: {each.detail}" for each in self.expectations if not each.met]

    def as_dict(self) -> dict[str, Any]:
        """The content of `summary.json`."""
        return {
            "format": _FORMAT,
            "verdict": self.verdict,
            **asdict(self, dict_factory=plain_fields),
        }
