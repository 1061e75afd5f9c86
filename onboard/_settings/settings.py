"""The onboard program's configuration file. docs/programs.md explains it."""

from pathlib import Path

from pydantic import Field

from hal._keys import read_keys
from hal._program import (
    FORMAT,
    BoardTable,
    FileName,
    LinkTable,
    ProgramFile,
    RealClock,
    TrainNumber,
)
from onboard._config import DriverKind, Hold, OnboardConfig, trackside
from onboard._settings.mission import MissionTable, RatesTable
from onboard.protection._brake_check import check_brakes, ways_of
from railway import InputError
from railway._files import (
    SignallingTable,
    StandingTable,
    Start,
    Timetable,
    load_layout,
    load_stock,
    read_standing,
)
from railway._tables import Cycle, Margin, Period, Seconds, Table, beside, read_versioned
from railway._timetable import START_DOUBT_MM, Trip
from railway._track import Direction, Layout
from railway._units import milli


class _Hold(Table):
    call: int = Field(ge=1)
    for_s: Seconds
    forecast_s: Seconds


class _Train(MissionTable, StandingTable):
    number: TrainNumber = 0
    trip: int = Field(default=0, ge=0)
    doubt_m: Margin | None = None
    holds: list[_Hold] = []


class _Board(BoardTable):
    edge_jitter_us: int = Field(default=40, ge=1, le=1000)


class _Radio(LinkTable):
    period_s: Period = 1.0


class OnboardFile(ProgramFile, RatesTable):
    """The top of the file."""

    cycle_s: Cycle = 0.1
    memo: FileName
    prediction: bool = False
    zero_s: float | None = None
    train: _Train
    board: _Board
    radio: _Radio


def load_settings(file: Path) -> tuple[OnboardFile, OnboardConfig]:
    """The file as it is written, and what the controller needs of it."""
    settings = read_versioned(OnboardFile, file, FORMAT)
    table, radio = settings.train, settings.radio
    if (radio.peer is None) == (radio.modem is None):
        raise InputError(file, "radio", "needs one of peer and modem")
    layout = load_layout(settings, SignallingTable(), file)
    stock, driver = load_stock(table, file, "train"), DriverKind(table.driver)
    (start, start_mm), trip = _first_trip(table, layout, milli(stock.length_m), file)
    if table.doubt_m is None:  # or else its way is for the wayside to find
        check_brakes(stock, ways_of(stock, start, start_mm, [trip]), file, "train")
    doubt_mm = START_DOUBT_MM if table.doubt_m is None else milli(table.doubt_m)
    return settings, OnboardConfig(
        train=table.number,
        stock=stock,
        **trackside(layout, start),
        trip=table.trip,
        front_min_mm=start_mm - doubt_mm,
        front_max_mm=start_mm + doubt_mm,
        driver=driver,
        calls=trip.stops if driver is DriverKind.ATO else (),
        zero_ms=RealClock().now_ms() if settings.zero_s is None else milli(settings.zero_s),
        rates=settings.rates,
        prediction=settings.prediction,
        holds={h.call - 1: Hold(milli(h.for_s), milli(h.forecast_s)) for h in table.holds},
        cycle_ms=milli(settings.cycle_s),
        report_period_ms=milli(radio.period_s),
        radio_timeout_ms=milli(radio.timeout_s),
        edge_jitter_us=settings.board.edge_jitter_us,
        key=read_keys(beside(file, settings.keys), [table.id])[0],
    )


def _first_trip(table: _Train, layout: Layout, length_mm: int, file: Path) -> tuple[Start, Trip]:
    """A place that is only known to some doubt need not be one where a train could be put."""
    timetable = Timetable(table, layout, file, "train")
    if table.doubt_m is None:
        start, start_mm, trips = timetable.journey(length_mm)
        return Start(start, start_mm), trips[0]
    if table.direction is None or table.calls is None:
        raise InputError(file, "train.doubt_m", "needs direction and calls")
    standing = read_standing(table, layout.network, file, "train")
    return standing, timetable.as_written(Direction[table.direction.upper()])[0]
