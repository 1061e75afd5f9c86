"""Whole scenarios give the results that are stated at their top."""

import re

import numpy as np
import pytest

from tests.runs import EXAMPLES, during, run_file


@pytest.fixture
def given(shared):
    return lambda name: run_file(shared / "scenarios" / f"{name}.toml")


def test_ten_trains_make_130_precise_stops_on_the_yizhuang_line(given):
    result = given("yizhuang")
    trains = result.summary.trains.values()
    assert not result.broken
    assert [len(train.arrivals) for train in trains] == [13] * 10
    assert max(abs(stop.error_m) for train in trains for stop in train.arrivals) < 0.205
    assert sum(train.emergency_brakes for train in trains) == 0
    assert all(train.handovers >= 11 and train.reports_lost == 0 for train in trains)
    assert np.median(result.rows["front_max_mm"] - result.rows["front_min_mm"]) < 3200


def test_protection_alone_holds_a_reckless_driver(given):
    result = given("reckless")
    assert not result.broken
    assert 20 <= result.of("standing")["rear_m"][-1] - result.of("follower")["front_m"][-1] <= 100


def test_a_silent_leader_stands_and_both_trains_arrive_afterwards(given):
    result = given("silent-leader")
    leader = result.of("leader")
    assert not result.broken
    assert not leader["speed_kmh"][during(leader, 100, 150)].any()
    assert [len(train.arrivals) for train in result.summary.trains.values()] == [1, 1]


def test_the_monitor_says_no_to_weak_brakes(given):
    assert given("weak-brakes").broken >= {"overrun", "collision"}


@pytest.mark.long
def test_the_throughput_scenario_passes(given):
    assert not given("throughput").broken


OPERATIONS = (
    "boundary-entry-refused crossing-shut-never-crossed crossing-shut-through-dwell "
    "free-platform-unused ladder-refused loop-unused meet-blocked opposing-held-off "
    "origin-call-runs-backwards overtake-blocked same-station-twice starter-signal-short-stop"
)


@pytest.mark.parametrize("name", OPERATIONS.split())
def test_an_everyday_situation_goes_as_it_should(shared, name):
    file = shared / "cases/operations" / f"{name}.toml"
    summary = run_file(file).summary
    assert summary.verdict == "pass"
    for most_s in re.findall(r"closed_s at most: (\d+)", file.read_text(encoding="utf-8")):
        assert sum(each.to_s - each.from_s for each in summary.closures) <= int(most_s)


def test_a_train_that_is_too_weak_for_a_rise_is_said_to_have_stalled(shared):
    summary = run_file(shared / "cases/operations/stall-unexplained.toml").summary
    assert summary.verdict == "fail"
    assert [each.kind for each in summary.warnings if "20 ‰" in each.detail] == ["train_stalled"]


# The others are for studies, and are run by their tests.
SCENARIOS = [f for f in EXAMPLES.glob("*.toml") if not f.name.startswith(("gravity", "prediction"))]
SCENARIOS += EXAMPLES.glob("imports/*.toml")


@pytest.mark.parametrize("file", sorted(SCENARIOS), ids=lambda file: file.stem)
def test_in_each_example_every_rule_holds_and_every_train_gets_there(file):
    summary = run_file(file).summary
    assert summary.verdict == "pass"
    assert all(train.left_s for train in summary.trains.values())
