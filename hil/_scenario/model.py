"""A scenario that has been checked, with its imports resolved, in the controllers' units."""

import pathlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from firmware_sim._plant import Adhesion
from firmware_sim._radio import Receiver
from hal._external import ExternalControllers
from hil._scenario.expectations import Expected
from hil._scenario.faults import Fault, Interference, Load, PlatformHold
from hil._scenario.schema import ScenarioFile, TrainTable
from onboard._controller import DriverKind, Rates
from railway._design import Emitter
from railway._gravity import GravityLine
from railway._stock import Stock
from railway._tables import Clock, Note, clock_text
from railway._timetable import AT_A_STOP_MM, Call, Trip
from railway._track import Layout, Route, Stretch
from railway._units import milli
from wayside._control_room import ScheduledOrder
from wayside._controller import BaseStation
from wayside._orders import LowAdhesion

#: A train is at a station if its front stands within this of the mark.
AT_A_STATION_M = AT_A_STOP_MM // 1000


@dataclass(frozen=True)
class Train:
    """One train. Its number is its place in the scenario, and its address on the radio."""

    number: int
    id: str
    enter_ms: int
    stock: Stock
    driver: DriverKind
    #: The track under it where it starts, and the distance of its front.
    start: Route
    start_mm: int
    trips: tuple[Trip, ...]
    table: TrainTable
    #: For its first stops at stations, or all of them: when it is due there, if it has a time.
    arrivals_due_ms: tuple[int | None, ...] = ()
    #: If it enters at speed: the stop limit that it brings along. `start` reaches to there.
    entry_limit_mm: int | None = None

    @cached_property
    def calls(self) -> tuple[Call, ...]:
        """Its stops, over all its trips."""
        return tuple(call for trip in self.trips for call in trip.stops)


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


class Substation(NamedTuple):
    """It feeds the trains whose fronts are between two positions, on some tracks or on any."""

    name: str
    low_mm: float
    high_mm: float
    tracks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Radio:
    """The radio's settings, and its plan."""

    stations: tuple[Emitter, ...]
    coverage: tuple[BaseStation, ...]
    power_dbm: float
    tunnels: tuple[Stretch, ...]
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

    file: pathlib.Path
    name: str
    duration_ms: int
    seed: int
    #: A train that has not made every call by the end counts as stuck.
    must_arrive: bool
    layout: Layout
    #: The tables that it was made from.
    written: ScenarioFile
    radio: Radio
    #: Each train's key, if the scenario names a key file.
    keys: tuple[bytes, ...] | None = field(repr=False)
    cycle_ms: int
    margin_mm: int
    points_margin_mm: int
    rates: Rates
    prediction: bool
    prediction_remedy: bool
    substations: tuple[Substation, ...]
    trains: tuple[Train, ...]
    faults: tuple[ScheduledFault, ...]
    orders: tuple[ScheduledOrder, ...]
    #: Checks a further order against the line, the trains and the orders so far.
    check_order: Callable[[dict[str, Any], str, str], list[ScheduledOrder]]
    externals: ExternalControllers
    expectations: tuple[Expected, ...]
    #: With one, the trains are unpowered.
    gravity: GravityLine | None = None
    #: Where the rail is real. Elsewhere it grips perfectly.
    adhesion: tuple[Adhesion, ...] = ()
    #: What was read, assumed and left out of its files.
    notes: tuple[Note, ...] = ()

    @cached_property
    def loads(self) -> dict[int, float]:
        """By train, for those that have one: its true mass over the stated one."""
        return {
            number: entry.fault.factor
            for entry in self.faults
            if isinstance(entry.fault, Load)
            for number in entry.trains
        }

    @property
    def protocol(self) -> int:
        """The least version of the controllers' protocol that its orders and its trains need."""
        is_told = any(isinstance(entry.order, LowAdhesion) for entry in self.orders)
        return 3 if is_told or any(train.stock.integrity_s for train in self.trains) else 1

    @cached_property
    def is_one_way(self) -> bool:
        """Whether all trains follow one another along one track."""
        directions = {trip.direction for train in self.trains for trip in train.trips}
        network = self.layout.network
        return network.is_uniform and len(directions) == len(network.tracks) == 1

    def clock(self, at_s: float) -> str | None:
        """A moment of the run as a clock time, if it has a `start_time`."""
        start_s = self.written.start_time
        return None if start_s is None else clock_text(start_s + at_s)

    def moment_s(self, clock: str, key: str) -> float:
        """The way back, for a time that a program gives."""
        return Clock(self.written.start_time, self.written.duration_s).moment_s(clock, "", key)

    def emitter(self, fault: Interference) -> Emitter:
        """Where a source of interference is heard."""
        key = fault.track, fault.at_m
        if key not in self._emitters:
            self._emitters[key] = fault.emitter(self.layout, self.radio.tunnels)
        return self._emitters[key]

    @cached_property
    def _emitters(self) -> dict[tuple[str | None, float], Emitter]:
        return {}

    def hold(self, train: Train, trip: int, stop: int) -> PlatformHold | None:
        """The one at a stop of a trip. Each strikes the train's first stop at its station."""
        call = stop + sum(len(earlier.stops) for earlier in train.trips[:trip])
        return self._holds.get((train.number, call))

    def leaves_ms(self, train: Train, trip: int, stop: int, arrived_ms: int) -> int:
        """When a train may leave a stop, after its dwell, its time and any hold."""
        call, hold = train.trips[trip].stops[stop], self.hold(train, trip, stop)
        return max(arrived_ms + call.dwell_ms, call.due_ms or 0) + (
            milli(hold.for_s) if hold else 0
        )

    @cached_property
    def _holds(self) -> dict[tuple[int, int], PlatformHold]:
        return {
            (number, [call.station for call in self.trains[number].calls].index(hold.station)): hold
            for entry in self.faults
            if isinstance(hold := entry.fault, PlatformHold)
            for number in entry.trains
        }
