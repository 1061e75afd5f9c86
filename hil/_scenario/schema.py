"""The keys of a scenario file, with their defaults and ranges. docs/scenarios.md explains them."""

from typing import Any, Literal

from pydantic import Field

from hal._external import ControllersTable
from onboard._settings import MissionTable, RatesTable
from railway._files import LayoutFile, PlaceTable, SignallingTable
from railway._gravity import GravityTable
from railway._gtfs import TimetableTable
from railway._tables import (
    DAY_S,
    Cycle,
    Duration,
    Margin,
    Name,
    Period,
    Place,
    Seconds,
    Table,
    Timeout,
)
from railway._track import MAX_KMH, MAX_LENGTH_M

FORMAT = 1
MAX_TRAINS = 2000
MAX_SEED = 2**63 - 1


class TunnelRow(Table):
    """An entry of `tunnels`."""

    track: Name | None = None
    from_m: Place | None = None
    to_m: Place | None = None


class RadioTable(Table):
    """`[radio]`."""

    spacing_m: float = Field(default=2000, ge=100, le=MAX_LENGTH_M)
    slots: int = Field(default=12, ge=1, le=MAX_TRAINS)
    period_s: Period = 1.0
    timeout_s: Timeout = 4.0
    reservation: bool = True
    sites_m: list[Place] | None = Field(default=None, min_length=1, max_length=20_000)
    sites: list[PlaceTable] | None = Field(default=None, min_length=1, max_length=20_000)
    power_dbm: float | None = Field(default=None, ge=-50, le=100)
    tunnels: list[TunnelRow] = Field(default=[], max_length=1000)
    receiver: Literal["single", "selection", "combining"] = "combining"
    bursts: int = Field(default=4, ge=1, le=16)
    keys: Name | None = None


class ControlTable(SignallingTable, RatesTable):
    """`[control]`."""

    cycle_s: Cycle = 0.1
    margin_m: Margin = 20
    points_margin_m: Margin | None = None
    prediction: bool = False
    prediction_remedy: bool = True


class SubstationTable(Table):
    """`[[substation]]`."""

    name: Name
    from_m: Place | None = None
    to_m: Place | None = None
    #: In a network, it feeds whole edges.
    tracks: list[Name] = Field(default=[], max_length=20_000)


class AdhesionTable(Table):
    """`[[adhesion]]`."""

    track: Name | None = None
    from_m: Place | None = None
    to_m: Place | None = None
    mu: float | None = Field(default=None, ge=0.005, le=0.6)
    rail: Literal["dry", "wet", "leaves"] | None = None


class TrainTable(MissionTable):
    """`[[train]]`. Its own keys are for the bench, and not for its program."""

    efficiency: float = Field(default=0.85, ge=0.1, le=1)
    regenerates: bool = True
    enter_s: Seconds = 0
    start_kmh: float = Field(default=0, ge=0, le=MAX_KMH)
    stay_s: Seconds | None = None
    count: int | None = Field(default=None, ge=1, le=MAX_TRAINS)
    every_s: Seconds | None = None


class ScenarioFile(LayoutFile):
    """The top of the file. Each fault, order and expectation is checked apart, by its kind."""

    format: int = FORMAT
    name: Name | None = None
    duration_s: Duration
    #: In seconds since midnight. `with_clock_times` has made that of what was written.
    start_time: float | None = Field(default=None, ge=0, le=2 * DAY_S)
    timetable: TimetableTable | None = None
    seed: int = Field(default=1, ge=0, le=MAX_SEED)
    must_arrive: bool = False
    radio: RadioTable = Field(default_factory=RadioTable)
    control: ControlTable = Field(default_factory=ControlTable)
    train: list[TrainTable] = Field(default=[], max_length=MAX_TRAINS)
    controllers: ControllersTable = Field(default_factory=ControllersTable)
    gravity: GravityTable | None = None
    substation: list[SubstationTable] = Field(default=[], max_length=1000)
    adhesion: list[AdhesionTable] = Field(default=[], max_length=1000)
    fault: list[dict[str, Any]] = Field(default=[], max_length=10_000)
    order: list[dict[str, Any]] = Field(default=[], max_length=10_000)
    expect: list[dict[str, Any]] = Field(default=[], max_length=10_000)
