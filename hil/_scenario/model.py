"""A scenario that has been checked, with its imports resolved, in the controllers' units."""

from dataclasses import dataclass

from hil._scenario.faults import Fault
from onboard._driving.drivers import DriverKind
from railway._line import Line, Station
from railway._path import Path
from railway._stock import Stock


@dataclass(frozen=True)
class Train:
    """One train. Its number is its place in the scenario, and its address on the radio."""

    number: int
    id: str
    stock: Stock
    start_mm: int
    enter_ms: int
    driver: DriverKind
    dwell_ms: int
    calls: tuple[Station, ...]


@dataclass(frozen=True)
class ScheduledFault:
    """A fault, the numbers of the trains that it strikes, and when. It may never end."""

    fault: Fault
    trains: frozenset[int]
    from_ms: int
    to_ms: int | None

    def is_on(self, now_ms: int) -> bool:
        """Whether it is in effect."""
        return self.from_ms <= now_ms and (self.to_ms is None or now_ms < self.to_ms)


@dataclass(frozen=True)
class Radio:
    """The radio's settings."""

    spacing_mm: int
    slots: int
    period_ms: int
    timeout_ms: int


@dataclass(frozen=True)
class Scenario:
    """All that fixes a run."""

    name: str
    duration_ms: int
    seed: int
    line: Line
    path: Path
    radio: Radio
    cycle_ms: int
    margin_mm: int
    trains: tuple[Train, ...]
    faults: tuple[ScheduledFault, ...]
