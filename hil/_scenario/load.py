"""Reads a scenario file, and refuses what cannot be run."""

from pathlib import Path
from typing import Any

from hal._radio.keys import read_keys
from hil._scenario import faults
from hil._scenario.model import Radio, Scenario, ScheduledFault
from hil._scenario.radio import load_radio
from hil._scenario.schema import FORMAT, ScenarioFile
from hil._scenario.trains import load_trains
from railway._errors import InputError
from railway._files.kinds import by_kind, train_numbers
from railway._files.line_table import load_line, place_mm
from railway._files.tables import read_versioned
from railway._line import Line
from railway._units import milli
from wayside._order_book import OrderBook


def load_scenario(file: Path, *, for_planning: bool = False) -> Scenario:
    """The scenario in a file. Raises `InputError` at the first thing wrong with it.

    For planning, its radio need not cover the line yet, and its keys need not exist.
    """
    source = read_versioned(ScenarioFile, file, FORMAT)
    line = load_line(source.line, file)
    trains, named = load_trains(source.train, line, file)
    cycle_ms = milli(source.control.cycle_s)
    unplanned = {"keys": None, "power_dbm": None} if for_planning else {}
    radio = load_radio(source.radio.model_copy(update=unplanned), line, cycle_ms, file)
    ids = [train.id for train in trains]
    book = OrderBook(line, named)
    return Scenario(
        file=file,
        name=source.name or "".join(c if c.isprintable() else "?" for c in file.stem),
        duration_ms=milli(source.duration_s),
        seed=source.seed,
        must_arrive=source.must_arrive,
        line=line,
        line_table=source.line,
        path=line.lay(milli(source.line.balise_spacing_m)),
        radio=radio,
        keys=tuple(read_keys(radio.key_file, ids)) if radio.key_file else None,
        cycle_ms=cycle_ms,
        margin_mm=milli(source.control.margin_m),
        trains=trains,
        faults=tuple(
            _fault(table, named, line, radio, file, f"fault[{number}]")
            for number, table in enumerate(source.fault, start=1)
        ),
        orders=tuple(
            scheduled
            for number, table in enumerate(source.order, start=1)
            for scheduled in book.check(table, file, f"order[{number}]")
        ),
        check_order=book.check,
    )


def _fault(
    table: dict[str, Any],
    named: dict[str, frozenset[int]],
    line: Line,
    radio: Radio,
    file: Path,
    key: str,
) -> ScheduledFault:
    fault = by_kind(faults.KINDS, table, file, key)
    trains = frozenset().union(*named.values())
    if isinstance(fault, faults.TrainFault) and fault.train is not None:
        trains = train_numbers(named, fault.train, file, key)
    if isinstance(fault, faults.Interference):
        place_mm(line, fault.at_m, file, f"{key}.at_m")
    if isinstance(fault, faults.BaseStationDown) and fault.station > len(radio.stations):
        cause = f"there is no base station {fault.station}; the line has {len(radio.stations)}"
        raise InputError(file, f"{key}.station", cause)
    for_s = fault.for_s or (0 if fault.happens_once else None)
    to_ms = None if for_s is None else milli(fault.at_s + for_s)
    return ScheduledFault(fault, trains, milli(fault.at_s), to_ms)
