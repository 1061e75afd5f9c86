import json
import math
import tomllib
from itertools import pairwise

import numpy as np
import pytest

import hil
from railway._gravity import unit_ride
from railway._gravity.line import Car
from tests.runs import EXAMPLES, fault, railrig, run, toml


def designed(file, *flags):
    result = railrig("study", "gravity", file, "--json", *flags)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.fixture(scope="module", params=[("obstacle", 7.4 + 60 + 30), ("long", 150)], ids=str)
def example(request, tmp_path_factory):
    """The design, the paper's time for that line, and the design as a scenario."""
    name, published_s = request.param
    file = tmp_path_factory.mktemp("gravity") / "scenario.toml"
    found = designed(EXAMPLES / f"gravity-{name}.toml", "--scenario", file)
    return found, published_s, tomllib.loads(file.read_text())


@pytest.mark.parametrize(
    ("rise_m", "fall_m", "degrees", "length_m", "published_s", "derived_s"),
    [(8, 8, 4, 380, 60, 58.1), (0, 5, 8, 200, 30, 27.9), (12, 12, 2, 500, 150 / 2, 158 / 2)],
)
def test_the_published_units(rise_m, fall_m, degrees, length_m, published_s, derived_s):
    ride = unit_ride(Car(3780), rise_m, fall_m, degrees, 5 / 3.6)
    time_s = np.interp(length_m, ride.at_m, ride.time_s, right=np.inf)
    assert time_s == pytest.approx(published_s, rel=0.1)
    assert time_s == pytest.approx(derived_s, rel=0.01)


def test_an_example_is_within_its_limits_and_no_slower_than_the_papers(example):
    found, published_s, _ = example
    assert found["time_s"] <= 1.1 * published_s
    for case in (found, *found["checks"].values()):
        assert case["top_kmh"] <= 40
        assert case.get("least_kmh", 5) >= 5
    for before, after in pairwise(found["profile"]):
        rise_m, run_m = (after[key] - before[key] for key in ("height_m", "at_m"))
        assert -8.01 < math.degrees(math.atan2(rise_m, run_m)) < 14.01


def test_three_vehicles_run_it_and_the_first_takes_the_calculators_time(example):
    found, _, document = example
    result = run(document)
    assert result.summary.violations == []
    assert result.summary.trains["V1"].arrivals[0].time_s == pytest.approx(
        found["time_s"], rel=0.02
    )
    assert result.summary.trains["V2"].entered_s < found["time_s"] / 2


@pytest.mark.parametrize(
    ("case", "keys"), [("head wind, empty", (3000, -3)), ("tail wind, full", (3780, 3))]
)
def test_the_checked_cases_run_as_they_were_worked_out(example, case, keys):
    found, _, document = example
    gravity = document["gravity"] | dict(zip(("mass_kg", "wind_mps"), keys, strict=True))
    result = run(document | {"gravity": gravity})
    assert result.summary.violations == []
    assert result.of("V1")["speed_kmh"].max() < 40.1
    time_s = result.summary.trains["V1"].arrivals[0].time_s
    assert time_s == pytest.approx(found["checks"][case]["time_s"], rel=0.02)


@pytest.mark.parametrize("before_the_end_s", [60, 30, 12])
def test_when_one_stalls_the_others_are_held_at_lifts_and_brakes(example, before_the_end_s):
    found, _, document = example
    stall = fault("vehicle_stall", train="V1", at_s=found["time_s"] - before_the_end_s, rolling=1)
    result = run(document | {"fault": [stall], "must_arrive": False})
    holders = [
        s for s in document["gravity"]["lifts"] + document["gravity"]["brakes"] if s["holds"]
    ]
    assert result.summary.violations == []
    assert result.summary.trains["V1"].arrivals == []
    for name in ("V2", "V3"):
        if result.summary.trains[name].entered_s is not None:
            front_m = result.of(name)["front_m"][-1]
            assert any(each["from_m"] <= front_m < each["to_m"] for each in holders)


@pytest.mark.parametrize("at_s", [5, 45, 80])
def test_a_frozen_wayside_stops_the_lifts_and_closes_the_brakes(example, at_s):
    result = run(example[2] | {"fault": [fault("wayside_hang", at_s=at_s, for_s=60)]})
    assert result.summary.violations == []


def test_without_the_wayside_they_would_collide(example, monkeypatch):
    monkeypatch.setattr("wayside._gravity.releases", lambda *_: -1)
    stall = fault("vehicle_stall", train="V1", at_s=25)
    assert "collision" in run(example[2] | {"fault": [stall]}).broken


def test_a_design_clears_obstacles_and_keeps_limits(write, tmp_path):
    obstacles = [
        {"at_m": 250, "length_m": 30, "height_m": 6},
        {"at_m": 500, "length_m": 50, "headroom_m": 1},
    ]
    brief = {"length_m": 800, "start_height_m": 3, "end_height_m": 4, "obstacles": obstacles}
    brief["speed_limits"] = [{"from_m": 600, "to_m": 680, "kmh": 20}]
    flags = ("--scenario", tmp_path / "run.toml", "--plot", tmp_path / "charts.html")
    found = designed(write(toml(brief)), *flags)
    places_m, heights_m = zip(*(each.values() for each in found["profile"]), strict=True)
    assert np.interp(range(250, 281), places_m, heights_m).min() >= 6
    assert np.interp(range(500, 551), places_m, heights_m).max() <= 1
    assert (heights_m[0], heights_m[-1]) == (3, 4)
    result = run(tomllib.loads((tmp_path / "run.toml").read_text()))
    columns = result.of("V1")
    assert result.summary.violations == []
    assert columns["speed_kmh"][abs(columns["front_m"] - 650) < 40].max() < 20.2
    assert (tmp_path / "charts.html").read_text().count('<div id="chart-') == 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"obstacles": [{"at_m": 20, "height_m": 15}]}, "rise 15 m, which is more than a lift"),
        ({"obstacles": [{"at_m": 580, "height_m": 15}]}, "which is steeper than 8°"),
        ({"obstacles": [{"at_m": 300, "height_m": 25}]}, "both above and below one height"),
        ({"wind_mps": 30}, "an empty one in a head wind above 5 km/h"),
        ({"obstacles": [{"at_m": 700}]}, "obstacles[1]: must run forward, and end by 600 m"),
        ({"vehicle": {"load_kg": 4000}}, "vehicle.load_kg: must be less than car_kg"),
    ],
)
def test_it_says_why_there_is_no_design(write, keys, message):
    result = railrig("study", "gravity", write(toml({"length_m": 600, **keys})))
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert message in result.stderr


def test_what_does_not_apply_to_a_gravity_railway_is_refused(example, write):
    document = example[2] | {"radio": {"slots": 2}}
    assert "radio: does not apply" in railrig("check", write(toml(document))).stderr


def test_a_users_own_scenario_is_not_replaced_by_a_design(write):
    file = write("mine")
    result = railrig("study", "gravity", EXAMPLES / "gravity-long.toml", "--scenario", file)
    assert (result.exit_code, file.read_text()) == (2, "mine")


def test_its_run_replays_and_a_changed_wayside_is_found(example, write, tmp_path, monkeypatch):
    out = tmp_path / "out"
    assert railrig("run", write(toml(example[2])), "--out", out, "--no-report").exit_code == 0
    assert railrig("replay", out).exit_code == 0
    monkeypatch.setattr("wayside._gravity.releases", lambda *_: 0)
    result = railrig("replay", out)
    assert result.exit_code == 1
    assert "the lines that it sets" in result.output


def test_it_takes_no_order_and_no_other_controller(example, write, tmp_path):
    file = write(toml(example[2]))
    with hil.Bench(file) as bench, pytest.raises(hil.InputError, match="takes no orders"):
        bench.order("stop_train", train="V1")
    result = railrig("run", file, "--out", tmp_path / "out", "--wayside", "hil.controllers:Wayside")
    assert (result.exit_code, "has none to replace" in result.stderr) == (2, True)
