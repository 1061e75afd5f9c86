"""What programs are written against. It may grow, and nothing of it may go or change."""

import dataclasses
import inspect
import pkgutil
from importlib import import_module

import pytest

import hil
from hil import controllers, strategies

PACKAGES = ("railway", "hal", "onboard", "wayside", "firmware_sim", "hil")
CALLS = {
    hil.run: "scenario out=None * rig='loopback' seed=None onboard=None wayside=None report=True",
    hil.Bench: "scenario out=None * rig='loopback' seed=None onboard=None wayside=None",
    hil.Bench.advance: "self seconds",
    hil.Bench.order: "self kind **keys",
    hil.Bench.finish: "self * report=True",
    hil.Bench.close: "self",
    hil.Summary.as_dict: "self",
    hil.arrays: "folder",
    hil.export: "folder file",
    strategies.lines: "",
    strategies.drivers: "",
    strategies.trains: "line * id='T'",
    strategies.fault_schedules: "line trains * spacing_m=2000",
    strategies.scenarios: "",
    strategies.networks: "",
    strategies.check: "scenario keep='failure.toml'",
    controllers.Onboard: "start",
    controllers.Onboard.step: "self request",
    controllers.Wayside: "start",
    controllers.Wayside.step: "self request",
    controllers.Wayside.order: "self request",
}
FIELDS = {
    hil.Summary: "name rig seed simulated_s digest violations expectations margins trains "
    "substations_kwh crossings closures events rejected warnings",
    hil.TrainSummary: "emergency_brakes handovers arrivals entered_s left_s moving_s modes_s "
    "stops_between_stations energy_kwh regenerated_kwh reports_sent reports_lost longest_gap_s "
    "overruns bad_bytes rejected",
    hil.TrainState: "front_m track speed_kmh stop_limit_m pattern_kmh brake mode base_station",
    hil.Violation: "kind time_s train detail expected",
    hil.Event: "kind time_s train detail",
    hil.RunWarning: "kind detail",
    hil.Expectation: "name met detail",
    hil.Arrival: "station time_s error_m",
    hil.CrossingPass: "at_m train warning_s",
    hil.Closure: "at_m from_s to_s",
}


def public_modules(name):
    for found in pkgutil.iter_modules(import_module(name).__path__):
        if not found.name.startswith("_"):
            inner = f"{name}.{found.name}"
            yield from public_modules(inner) if found.ispkg else [inner]


def test_only_two_modules_are_public():
    found = [module for package in PACKAGES for module in public_modules(package)]
    assert found == ["hil.controllers", "hil.strategies"]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__qualname__)
def test_a_call_keeps_its_arguments(call):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(call).parameters.values()]
    assert str(inspect.Signature(bare))[1:-1].replace(",", "") == CALLS[call]


@pytest.mark.parametrize("kind", FIELDS, ids=lambda kind: kind.__name__)
def test_a_result_keeps_its_fields(kind):
    assert {field.name for field in dataclasses.fields(kind)} >= set(FIELDS[kind].split())


def test_every_public_name_is_held_to_that():
    names = [getattr(m, name) for m in (hil, strategies, controllers) for name in m.__all__]
    assert set(names) - {*CALLS, *FIELDS} == {hil.InputError, hil.RigError}
