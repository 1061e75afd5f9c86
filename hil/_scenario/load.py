"""Reads a scenario file, and refuses what cannot be run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hil._scenario.faults import KINDS, TrainFault
from hil._scenario.line import load_line
from hil._scenario.model import Radio, Scenario, ScheduledFault
from hil._scenario.schema import FORMAT, RadioTable, ScenarioFile
from hil._scenario.trains import load_trains
from railway._errors import InputError
from railway._files.documents import read_toml
from railway._files.tables import checked, suggestion
from railway._units import milli


def load_scenario(file: Path) -> Scenario:
    """The scenario in a file. Raises `InputError` at the first thing wrong with it."""
    document = read_toml(file)
    version = document.get("format", FORMAT)
    if isinstance(version, int) and version != FORMAT:
        raise InputError(file, "format", f"is {version}, and this railrig reads format {FORMAT}")
    source = checked(ScenarioFile, document, file)
    line = load_line(source.line, file)
    trains, named = load_trains(source.train, line, file)
    cycle_ms = milli(source.control.cycle_s)
    return Scenario(
        name=source.name or "".join(c if c.isprintable() else "?" for c in file.stem),
        duration_ms=milli(source.duration_s),
        seed=source.seed,
        line=line,
        path=line.lay(milli(source.line.balise_spacing_m)),
        radio=_radio(source.radio, cycle_ms, file),
        cycle_ms=cycle_ms,
        margin_mm=milli(source.control.margin_m),
        trains=trains,
        faults=tuple(
            _fault(table, named, file, f"fault[{number}]")
            for number, table in enumerate(source.fault, start=1)
        ),
    )


def _radio(table: RadioTable, cycle_ms: int, file: Path) -> Radio:
    period_ms = -(-milli(table.period_s) // cycle_ms) * cycle_ms
    least_ms = period_ms + 2 * cycle_ms
    if milli(table.timeout_s) < least_ms:
        cause = f"must be at least {least_ms / 1000:g}, or a train brakes between two answers"
        raise InputError(file, "radio.timeout_s", cause)
    return Radio(milli(table.spacing_m), table.slots, period_ms, milli(table.timeout_s))


def _fault(
    table: dict[str, Any], named: Mapping[str, frozenset[int]], file: Path, key: str
) -> ScheduledFault:
    kind = table.get("kind")
    if not isinstance(kind, str):
        raise InputError(file, f"{key}.kind", f"is required, as text; {suggestion('', KINDS)}")
    if kind not in KINDS:
        raise InputError(file, f"{key}.kind", f"unknown kind {kind!r}; {suggestion(kind, KINDS)}")
    fault = checked(KINDS[kind], table, file, key)
    if not isinstance(fault, TrainFault) or fault.train is None:
        trains = frozenset().union(*named.values())
    elif fault.train in named:
        trains = named[fault.train]
    else:
        cause = f"there is no train {fault.train!r}; {suggestion(fault.train, named)}"
        raise InputError(file, f"{key}.train", cause)
    to_ms = None if fault.for_s is None else milli(fault.at_s + fault.for_s)
    return ScheduledFault(fault, trains, milli(fault.at_s), to_ms)
