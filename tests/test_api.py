"""What programs are written against. It may grow, and nothing of it may go or change."""

import dataclasses
import inspect
import pkgutil
from importlib import import_module

import pytest

import hil
import railway
from firmware_sim import simulation
from hal import radio, serial
from hil import controllers, strategies
from onboard import odometry, protection
from tests.runs import ROOT
from wayside import interlocking, separation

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
    strategies.graphs: "",
    strategies.check: "scenario keep='failure.toml'",
    controllers.Onboard: "start",
    controllers.Onboard.step: "self request",
    controllers.Wayside: "start",
    controllers.Wayside.step: "self request",
    controllers.Wayside.order: "self request",
    railway.Line: "length_m speed_limits * gradients=None stations=None balise_spacing_m=500 "
    "tracks=() points=() gauntlets=()",
    railway.Line.path: "self direction='up' * track=None via=()",
    railway.Path.limit_kmh: "self at_mm",
    railway.Path.gradient_permille: "self at_mm",
    simulation.SimulatedTrain: "train path front_mm * seed=1",
    simulation.SimulatedTrain.step: "self outputs * cycle_ms=100 wheel_speed=1.0 "
    "reads_balises=True",
    odometry.Odometry: "train path front_min_mm front_max_mm * edge_jitter_us=40",
    odometry.Odometry.update: "self status",
    protection.Pattern: "train path * cycle_ms=100 decel_mps2=None",
    protection.Pattern.check: "self estimate stop_limit_mm",
    separation.Separation: "line * margin_mm=20000",
    separation.Separation.admit: "self train path length_mm front_min_mm front_max_mm",
    separation.Separation.report: "self train front_min_mm front_max_mm",
    separation.Separation.extend: "self train to_mm",
    separation.Separation.holding: "self train",
    separation.Separation.remove: "self train",
    interlocking.Interlocking: "line * margin_mm=20000 points_margin_mm=20000",
    interlocking.Interlocking.admit: "self train path length_mm front_min_mm front_max_mm",
    interlocking.Interlocking.set_route: "self train to_mm",
    interlocking.Interlocking.step: "self now_ms detected",
    interlocking.Interlocking.grant: "self train",
    interlocking.Interlocking.halt_mm: "self train",
    interlocking.Interlocking.report: "self train front_min_mm front_max_mm",
    interlocking.Interlocking.remove: "self train",
    serial.Codec: "",
    serial.Codec.encode: "self message",
    serial.Codec.decode: "self data",
    radio.TrainLink: "train key max_age_ms=4000 entropy=<built-in function urandom>",
    radio.TrainLink.hello: "self now_ms",
    radio.TrainLink.seal: "self now_ms payload",
    radio.TrainLink.open: "self now_ms packet",
    radio.GroundLink: "keys max_age_ms=4000 entropy=<built-in function urandom>",
    radio.GroundLink.seal: "self now_ms train payload",
    radio.GroundLink.open: "self now_ms packet",
    radio.TelegramSeal: "train key",
    radio.TelegramSeal.seal: "self payload",
    radio.TelegramSeal.open: "self packet",
    radio.Listener: "train key",
    radio.Listener.open: "self packet",
    radio.decode: "payload",
    radio.decode_path: "data",
    radio.train_of: "packet",
}
FIELDS = {
    hil.Summary: "name rig seed simulated_s digest violations expectations margins trains "
    "substations_kwh crossings closures events rejected warnings",
    hil.TrainSummary: "emergency_brakes handovers arrivals entered_s left_s moving_s modes_s "
    "stops_between_stations energy_kwh regenerated_kwh reports_sent reports_lost longest_gap_s "
    "overruns bad_bytes rejected distance_m",
    hil.TrainState: "front_m track speed_kmh stop_limit_m pattern_kmh brake mode base_station",
    hil.Violation: "kind time_s train detail expected",
    hil.Event: "kind time_s train detail",
    hil.RunWarning: "kind detail",
    hil.Expectation: "name met detail",
    hil.Arrival: "station time_s error_m",
    hil.CrossingPass: "at_m train warning_s track",
    hil.Closure: "at_m from_s to_s track",
    radio.PathAhead: "from_mm to_mm limits gradients balises stops fixed_blocks balise_signals",
    railway.Train: "length_m max_kmh accel_mps2 service_brake_mps2 emergency_brake_mps2 "
    "brake_delay_s brake_buildup_s wheel_mm teeth",
    odometry.Estimate: "front_min_mm front_max_mm speed_min_mm_s speed_max_mm_s front_mm "
    "speed_mm_s is_standing is_blind is_lost",
    protection.Check: "brake service_mm_s emergency_mm_s",
    separation.Holding: "safe_rear_mm stop_limit_mm",
    serial.Status: "time_us wheels reading outputs changes changed_us never_commanded",
    serial.Command: "answers_us outputs",
    serial.Outputs: "traction service_brake emergency_brake",
    serial.Wheel: "count edge_us",
    serial.BaliseReading: "number balise counts",
}
#: These can be made by position, so their order is kept too.
ORDERED = {
    serial.Identify: "",
    serial.Identity: "role protocol build",
    serial.Frame: "kind payload",
    radio.PositionReport: "trip front_min_mm front_max_mm speed_mm_s speed_max_mm_s reach_mm "
    "limit_mm next_stop_mm answers_ms limits_missed meets_limits may_overrun "
    "has_parted unconfirmed_mm",
    radio.StopLimit: "trip issued_ms limit_mm obstacle beyond_mm halt_mm give_back_mm station "
    "next_station handover_mm restrictions path",
    radio.Restriction: "from_mm to_mm speed_mm_s",
    radio.LowAdhesion: "from_mm to_mm decel_mm_s2",
    radio.Sighting: "trip age_ms front_min_mm front_max_mm",
    radio.Forecast: "trip marks",
    radio.Prediction: "trip ahead behind home_mm departure_mm steer_to_mm marks",
    radio.Mark: "at_mm in_ms",
    radio.Opened: "payload sent_after_ms",
    radio.Received: "train opened welcome",
}
#: Properties, and the members of enums.
ATTRIBUTES = {
    railway.Path: "from_mm to_mm balises stops",
    simulation.SimulatedTrain: "front_mm speed_mm_s status",
    protection.Brake: "NONE SERVICE EMERGENCY",
    serial.Codec: "bad_bytes",
    serial.Role: "ONBOARD WAYSIDE STIMULUS",
    radio.TrainLink: "is_open",
    radio.Obstacle: "OTHER POINTS END_OF_ROUTE",
    radio.Service: "NO_TRAIN STOPS PASSES",
    radio.Rejection: "CORRUPT MISADDRESSED UNAUTHENTIC REPEATED OUT_OF_ORDER STALE MALFORMED",
}
OTHERS = {
    *("InputError", "RigError", "RejectedError", "Message", "BOARD_TIMEOUT_MS", "FULL_DEMAND"),
    *("KEY_BYTES", "MAX_MARKS", "MAX_PATH_ENTRIES", "MAX_RESTRICTIONS", "TRIPS"),
    "NEVER_CONFIRMED_MM",
}
PARTS = (railway, radio, serial, odometry, protection, interlocking, separation, simulation)


def public_modules(name):
    for found in pkgutil.iter_modules(getattr(import_module(name), "__path__", [])):
        if not found.name.startswith("_"):
            yield f"{name}.{found.name}"
            yield from public_modules(f"{name}.{found.name}")


def test_no_other_module_is_public():
    found = [module for package in PACKAGES for module in public_modules(package)]
    assert found == [module.__name__ for module in (*PARTS[1:], controllers, strategies)]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__qualname__)
def test_a_call_keeps_its_arguments(call):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(call).parameters.values()]
    assert str(inspect.Signature(bare))[1:-1].replace(",", "") == CALLS[call]


@pytest.mark.parametrize("kind", FIELDS, ids=lambda kind: kind.__name__)
def test_a_result_keeps_its_fields(kind):
    assert {field.name for field in dataclasses.fields(kind)} >= set(FIELDS[kind].split())


@pytest.mark.parametrize("kind", ORDERED, ids=lambda kind: kind.__name__)
def test_a_message_keeps_the_order_of_its_fields(kind):
    assert " ".join(inspect.signature(kind).parameters).startswith(ORDERED[kind])


@pytest.mark.parametrize("kind", ATTRIBUTES, ids=lambda kind: kind.__name__)
def test_a_class_keeps_its_attributes(kind):
    assert all(hasattr(kind, name) for name in ATTRIBUTES[kind].split())


def test_every_public_name_is_held_to_that():
    held = [*CALLS, *FIELDS, *ORDERED, *ATTRIBUTES]
    modules = (hil, strategies, controllers, *PARTS)
    assert {n for m in modules for n in m.__all__ if getattr(m, n) not in held} == OTHERS


@pytest.mark.parametrize("module", PARTS, ids=lambda module: module.__name__)
def test_a_part_is_typed_and_has_each_name_in_the_manual(module):
    page = (ROOT / "docs/parts.md").read_text()
    assert [name for name in module.__all__ if name not in page] == []
    assert (ROOT / module.__name__.partition(".")[0] / "py.typed").exists()
