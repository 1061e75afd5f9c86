"""Reads a scenario file, and refuses what cannot be run."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hal._keys import read_keys
from hil._scenario.entries import with_a_run_in
from hil._scenario.expectations import load_expectation
from hil._scenario.faults import VehicleStall
from hil._scenario.model import Radio, Scenario, Substation, Train
from hil._scenario.physics import check_loads, load_adhesion
from hil._scenario.radio import load_radio
from hil._scenario.scheduling import schedule_fault
from hil._scenario.schema import FORMAT, ScenarioFile, SubstationTable
from hil._scenario.trains import load_trains
from railway import InputError
from railway._files import (
    Journey,
    OffTheLineError,
    load_layout,
    read_stretch,
    with_network_written_out,
)
from railway._tables import checked, known, read_format, spelt, taking_notes, with_clock_times
from railway._track import Layout, Network
from railway._units import milli
from wayside._control_room import OrderBook

_LEAST_SLOTS_WITH_POINTS = 4


def load_scenario(file: Path, *, for_planning: bool = False, to_run: bool = True) -> Scenario:
    """The scenario in a file. Raises `InputError` at the first thing wrong with it.

    For planning, its radio need not cover the line yet, and its keys need not exist. A network
    needs no train unless it is to run.
    """
    with taking_notes() as notes:
        source = _read(file)
        if not source.train and not source.timetable and (to_run or not source.network):
            raise InputError(file, "train", "is required, unless there is a [timetable]")
        scenario = _load(with_network_written_out(source, file), file, for_planning)
    return replace(scenario, notes=tuple(notes))


def _load(source: ScenarioFile, file: Path, for_planning: bool) -> Scenario:
    while True:
        control, layout = source.control, load_layout(source, source.control, file)
        try:
            trains, named = load_trains(source, layout, file)
            break
        except OffTheLineError as error:
            source = with_a_run_in(source, error.end)
    cycle_ms = milli(source.control.cycle_s)
    unplanned = {"keys": None, "power_dbm": None} if for_planning else {}
    radio = load_radio(source.radio.model_copy(update=unplanned), layout.network, cycle_ms, file)
    ids = [train.id for train in trains]
    journeys = [Journey(train.start, train.start_mm, train.trips) for train in trains]
    book = OrderBook(layout, named)
    _check_slots(radio, layout, trains, file)
    points_margin_m = (
        control.margin_m if control.points_margin_m is None else control.points_margin_m
    )
    scenario = Scenario(
        file=file,
        name=source.name or "".join(c if c.isprintable() else "?" for c in spelt(file.stem)),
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
        prediction=control.prediction,
        prediction_remedy=control.prediction_remedy,
        substations=_substations(source.substation, layout.network, file),
        trains=trains,
        faults=tuple(
            schedule_fault(table, named, trains, layout, radio, file, f"fault[{number}]")
            for number, table in enumerate(source.fault, start=1)
        ),
        orders=tuple(
            scheduled
            for number, table in enumerate(source.order, start=1)
            for scheduled in book.check(table, file, f"order[{number}]")
        ),
        check_order=book.check,
        adhesion=load_adhesion(source.adhesion, layout.network, file),
        externals=source.controllers.externals(file),
        expectations=tuple(
            load_expectation(table, named, journeys, layout, file, f"expect[{number}]")
            for number, table in enumerate(source.expect, start=1)
        ),
    )
    if source.gravity and source.adhesion:
        raise InputError(file, "adhesion", "does not apply to a gravity railway")
    if source.gravity:
        from hil._gravity import with_gravity  # it builds on this room

        return with_gravity(scenario, source, file)
    for number, entry in enumerate(scenario.faults, start=1):
        if isinstance(entry.fault, VehicleStall):
            raise InputError(file, f"fault[{number}].kind", "needs a [gravity] table")
    check_loads(scenario.faults, trains, file)
    return scenario


def _read(file: Path) -> ScenarioFile:
    try:
        return checked(ScenarioFile, with_clock_times(read_format(file, FORMAT), file), file)
    except InputError as error:
        if error.args[1] != "length_m":
            raise
    cause = (
        "belongs under [line]; if this is a gravity railway's brief, use `railrig study gravity`"
    )
    raise InputError(file, "length_m", cause)


def _check_slots(radio: Radio, layout: Layout, trains: Sequence[Train], file: Path) -> None:
    """Trains that are to pass one another must be able to be in one cell together."""
    least = min(len(trains), _LEAST_SLOTS_WITH_POINTS) if layout.network.points else 1
    if radio.slots < least:
        cause = f"must be at least {least}, for trains to pass one another at points"
        raise InputError(file, "radio.slots", cause)


def _substations(
    tables: list[SubstationTable], network: Network, file: Path
) -> tuple[Substation, ...]:
    found: list[Substation] = []
    for number, table in enumerate(tables, start=1):
        key = f"substation[{number}]"
        new = _substation(table, network, file, key)
        for other in found:
            if other.name == table.name:
                raise InputError(file, f"{key}.name", f"{table.name!r} is used twice")
            is_apart = new.tracks and set(new.tracks).isdisjoint(other.tracks)
            if not is_apart and new.low_mm < other.high_mm and other.low_mm < new.high_mm:
                raise InputError(file, key, f"overlaps {other.name!r}")
        found.append(new)
    return tuple(found) or (Substation("line", -math.inf, math.inf),)


def _substation(table: SubstationTable, network: Network, file: Path, key: str) -> Substation:
    for name in sorted(
        table.model_fields_set & ({"tracks"} if network.is_uniform else {"from_m", "to_m"})
    ):
        raise InputError(
            file,
            f"{key}.{name}",
            "does not apply: a line needs from_m and to_m, and a [network] tracks",
        )
    if network.is_uniform:
        return Substation(
            table.name, *read_stretch(network, None, (table.from_m, table.to_m), file, key)[1:]
        )
    if not table.tracks:
        raise InputError(file, f"{key}.tracks", "is required in a [network]")
    tracks = (known(name, network.tracks, "track", file, f"{key}.tracks") for name in table.tracks)
    return Substation(table.name, -math.inf, math.inf, tuple(tracks))
