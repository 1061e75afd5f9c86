"""What a run came to. `summary.json` holds the same."""

from dataclasses import asdict, dataclass, field
from typing import Any

_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Violation:
    """The moment at which a train began to break a rule."""

    kind: str
    time_s: float
    train: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """A stop at a station. `error_m` is positive if the front stood beyond the mark."""

    station: str
    time_s: float
    error_m: float


@dataclass(kw_only=True)
class TrainSummary:
    """One train's run. A time is None if the train never entered, or never left."""

    emergency_brakes: int = 0
    handovers: int = 0
    arrivals: list[Arrival] = field(default_factory=list)
    entered_s: float | None = None
    left_s: float | None = None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A whole run. `digest` is a hash of its trace: equal for equal runs."""

    name: str
    seed: int
    simulated_s: float
    digest: str
    violations: list[Violation]
    trains: dict[str, TrainSummary]

    @property
    def verdict(self) -> str:
        """`"pass"` if every rule held, else `"fail"`."""
        return "fail" if self.violations else "pass"

    def as_dict(self) -> dict[str, Any]:
        """The content of `summary.json`."""
        return {"format": _FORMAT, "verdict": self.verdict, **asdict(self), "crossings": []}
