"""A scenario with `[gravity]`: its vehicles are unpowered, and much else does not apply."""

from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from hil._scenario import Scenario, ScenarioFile
from hil._scenario.faults import VehicleStall, WaysideHang
from railway import InputError
from railway._gravity import load_gravity_line

_TOP_KEYS = {
    "format",
    "name",
    "duration_s",
    "seed",
    "must_arrive",
    "line",
    "gravity",
    "train",
    "fault",
    "expect",
}
_LINE_KEYS = {"length_m", "speed_limits", "stations"}
_TRAIN_KEYS = {"id", "start_m", "length_m", "dwell_s", "enter_s", "stay_s", "count", "every_s"}


def with_gravity(scenario: Scenario, source: ScenarioFile, file: Path) -> Scenario:
    """The scenario as it is to be run."""
    faults = [(f"fault[{n}].kind", each.fault) for n, each in enumerate(scenario.faults, start=1)]
    assert source.gravity
    if source.line is None:
        raise InputError(file, "network", "does not apply to a gravity railway")
    line = scenario.layout.network.alignments[0]
    gravity = load_gravity_line(source.gravity, line.length_mm / 1000, file)
    unusable = [
        *sorted(source.model_fields_set - _TOP_KEYS),
        *(f"line.{key}" for key in sorted(source.line.model_fields_set - _LINE_KEYS)),
        *(
            f"train[{number}].{key}"
            for number, table in enumerate(source.train, start=1)
            for key in sorted(table.model_fields_set - _TRAIN_KEYS)
        ),
        *(key for key, fault in faults if not isinstance(fault, VehicleStall | WaysideHang)),
    ]
    if unusable:
        raise InputError(file, unusable[0], "does not apply to a gravity railway")
    first, last = gravity.holders[0], gravity.holders[-1]
    if [station.at_mm / 1000 for station in scenario.layout.stations] != [last.to_m]:
        raise InputError(
            file, "line.stations", f"must be one, where the last brake ends: {last.to_m:g} m"
        )
    for number, table in enumerate(source.train, start=1):
        if table.start_m is None or not first.from_m <= table.start_m < first.to_m:
            cause = f"must be in the first section that holds, from {first.from_m:g} m"
            raise InputError(file, f"train[{number}].start_m", cause)
    top_kmh = max(line.limits_kmh.values)
    trains = (replace(t, stock=t.stock.unpowered(top_kmh)) for t in scenario.trains)
    # With no radio to wait for, the control room asks the wayside in every cycle.
    radio = replace(scenario.radio, period_ms=scenario.cycle_ms)
    return replace(
        scenario, trains=tuple(trains), radio=radio, check_order=_refuse_order, gravity=gravity
    )


def _refuse_order(*_: object) -> NoReturn:
    raise InputError("", "order", "a gravity railway takes no orders")
