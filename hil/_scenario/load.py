"""Reads a scenario file, and refuses what cannot be run."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hal._radio.keys import read_keys
from hil._scenario import faults
from hil._scenario.model import Radio, Scenario, ScheduledFault, Train
from hil._scenario.radio import load_radio
from hil._scenario.schema import FORMAT, ScenarioFile
from hil._scenario.trains import load_trains
from railway._errors import InputError
from railway._files.kinds import by_kind, train_numbers
from railway._files.layout import load_layout
from railway._files.line_table import place_mm
from railway._files.network import known
from railway._files.tables import read_versioned
from railway._layout import Layout
from railway._units import milli
from wayside._control_room.order_book import OrderBook

_LEAST_SLOTS_WITH_POINTS = 4


def load_scenario(file: Path, *, for_planning: bool = False) -> Scenario:
    """The scenario in a file. Raises `InputError` at the first thing wrong with it.

    For planning, its radio need not cover the line yet, and its keys need not exist.
    """
    source = read_versioned(ScenarioFile, file, FORMAT)
    control = source.control
    layout = load_layout(source, control, file)
    line = layout.line
    trains, named = load_trains(source.train, layout, file)
    cycle_ms = milli(source.control.cycle_s)
    unplanned = {"keys": None, "power_dbm": None} if for_planning else {}
    radio = load_radio(source.radio.model_copy(update=unplanned), line, cycle_ms, file)
    ids = [train.id for train in trains]
    book = OrderBook(layout, named)
    _check_slots(radio, layout, trains, file)
    points_margin_m = (
        control.margin_m if control.points_margin_m is None else control.points_margin_m
    )
    return Scenario(
        file=file,
        name=source.name or "".join(c if c.isprintable() else "?" for c in file.stem),
        duration_ms=milli(source.duration_s),
        seed=source.seed,
        must_arrive=source.must_arrive,
        layout=layout,
        written=source,
        radio=radio,
        keys=tuple(read_keys(radio.key_file, ids)) if radio.key_file else None,
        cycle_ms=cycle_ms,
        margin_mm=milli(source.control.margin_m),
        points_margin_mm=milli(points_margin_m),
        rates=control.rates,
        trains=trains,
        faults=tuple(
            _fault(table, named, layout, radio, file, f"fault[{number}]")
            for number, table in enumerate(source.fault, start=1)
        ),
        orders=tuple(
            scheduled
            for number, table in enumerate(source.order, start=1)
            for scheduled in book.check(table, file, f"order[{number}]")
        ),
        check_order=book.check,
    )


def _check_slots(radio: Radio, layout: Layout, trains: Sequence[Train], file: Path) -> None:
    """Trains that are to pass one another must be able to be in one cell together."""
    least = min(len(trains), _LEAST_SLOTS_WITH_POINTS) if layout.network.points else 1
    if radio.slots < least:
        cause = f"must be at least {least}, for trains to pass one another at points"
        raise InputError(file, "radio.slots", cause)


def _fault(
    table: dict[str, Any],
    named: dict[str, frozenset[int]],
    layout: Layout,
    radio: Radio,
    file: Path,
    key: str,
) -> ScheduledFault:
    fault = by_kind(faults.KINDS, table, file, key)
    trains = frozenset().union(*named.values())
    if isinstance(fault, faults.TrainFault) and fault.train is not None:
        trains = train_numbers(named, fault.train, file, key)
    if isinstance(fault, faults.Interference):
        place_mm(layout.line, fault.at_m, file, f"{key}.at_m")
    if isinstance(fault, faults.PointsFault):
        names = [points.id for points in layout.network.points]
        if fault.points is not None:
            known(fault.points, names, "set of points", file, f"{key}.points")
        elif not names:
            raise InputError(file, f"{key}.kind", "needs a line with points")
    if isinstance(fault, faults.CircuitFailed):
        if fault.track is not None:
            known(fault.track, layout.network.by_id, "track", file, f"{key}.track")
        if not fault.circuits(layout):
            raise InputError(file, f"{key}.at_m", "there is no track circuit there")
    if isinstance(fault, faults.BaseStationDown) and fault.station > len(radio.stations):
        cause = f"there is no base station {fault.station}; the line has {len(radio.stations)}"
        raise InputError(file, f"{key}.station", cause)
    for_s = fault.for_s or (0 if fault.happens_once else None)
    to_ms = None if for_s is None else milli(fault.at_s + for_s)
    return ScheduledFault(fault, trains, milli(fault.at_s), to_ms)
