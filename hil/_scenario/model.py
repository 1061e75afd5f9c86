"""A scenario that has been checked, with its imports resolved, in the controllers' units."""

import pathlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from firmware_sim.plant._channel import Receiver
from hil._scenario.faults import Fault
from onboard._driving.drivers import DriverKind
from railway._line import Line, Station
from railway._path import Path
from railway._stock import Stock
from railway.design._propagation import Tunnel
from railway.design._siting import Coverage
from wayside._orders import Order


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


@dataclass(frozen=True, eq=False)
class ScheduledOrder:
    """An order, when it is given, and how it was worded."""

    at_ms: int
    order: Order
    text: str


@dataclass(frozen=True)
class Radio:
    """The radio's settings, and its plan."""

    stations: tuple[Coverage, ...]
    power_dbm: float
    tunnels: tuple[Tunnel, ...]
    slots: int
    period_ms: int
    timeout_ms: int
    reservation: bool
    receiver: Receiver
    bursts: int
    key_file: pathlib.Path | None


@dataclass(frozen=True)
class Scenario:
    """All that fixes a run."""

    name: str
    duration_ms: int
    seed: int
    line: Line
    path: Path
    radio: Radio
    #: Each train's key, if the scenario names a key file.
    keys: tuple[bytes, ...] | None = field(repr=False)
    cycle_ms: int
    margin_mm: int
    trains: tuple[Train, ...]
    faults: tuple[ScheduledFault, ...]
    orders: tuple[ScheduledOrder, ...]
    #: Checks a further order against the line, the trains and the orders so far.
    check_order: Callable[[dict[str, Any], str, str], list[ScheduledOrder]]
