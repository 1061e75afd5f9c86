"""The rule for a slow brake's last metres, against a stop that is integrated here."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onboard._native import ffi, lib

STEP_S = 0.002
RUNAWAY_S, CUTOFF_S = 0.85, 0.35


def stops_in_time(room_m, speed_mps, pull, ordered, brake, gravity, rail=10.0):
    times = ffi.new("curve *", {"runaway_ms": 850, "cutoff_ms": 350, "full_brake_mm_s2": 2000})
    train = ffi.new("estimate *", {"speed_max_mm_s": round(1000 * speed_mps)})
    train.rail_near_mm_s2, train.gravity_near_mm_s2 = round(1000 * rail), round(1000 * gravity)
    approach = [round(1000 * each) for each in (0, 0, room_m, pull, ordered, brake)]
    return lib.crawl_stops_in_time(times, train, ffi.new("curve_approach *", approach), 100)


def run_m(speed_mps, pull, ordered, brake, gravity, rail):
    """The emergency brake never comes, and the wheels slide on 70 % of the rail's rate."""
    time_s = at_m = 0.0
    while at_m < 100 and (speed_mps > 0 or time_s < RUNAWAY_S):
        traction = max(pull, ordered) if time_s < CUTOFF_S else ordered * (time_s < RUNAWAY_S)
        speed_mps = max(speed_mps + (traction + gravity - min(brake, 0.7 * rail)) * STEP_S, 0)
        at_m += speed_mps * STEP_S
        time_s += STEP_S
    return at_m


def thousandths(least, most):
    return st.integers(least, most).map(lambda value: value / 1000)


@given(
    thousandths(0, 2000),
    thousandths(0, 1500),
    thousandths(0, 1500),
    thousandths(0, 2000),
    thousandths(-500, 500),
    thousandths(200, 2000),
)
def test_it_never_grants_a_room_that_the_stop_overruns(speed, pull, ordered, brake, gravity, rail):
    forces = pull, ordered, brake, gravity, rail
    assert not stops_in_time(run_m(speed, *forces) - 0.01, speed, *forces)


@pytest.mark.parametrize(("room_m", "stops"), [(1.05, True), (1.04, False)])
def test_a_rise_alone_stops_a_coasting_train(room_m, stops):
    """0.5 m/s for 0.85 s is 0.425 m, and 0.2 m/s² then takes 0.625 m."""
    assert stops_in_time(room_m, 0.5, 0, 0, 0, -0.2) is stops


def test_it_does_not_look_further_than_it_knows_the_gradient():
    assert stops_in_time(1000, 2, 0, 0, 0.1, 0)
    assert not stops_in_time(1000, 3, 0, 0, 0.1, 0)
