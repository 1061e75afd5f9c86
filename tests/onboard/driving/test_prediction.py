"""The approach point, against a search that steps a point mass through time."""

import math

import pytest

from hal.radio import Mark, Prediction, Service
from onboard._driving.prediction import Regulator, Stop
from onboard._driving.running import NO_ADVICE, Motion, Running
from onboard.protection._curve import BrakingModel, Curve
from railway._stock import generic_stock
from tests.tracks import plain_path

STOCK = generic_stock(400, 270).with_accel(0.7)
BRAKE_MPS2, LEAD_S, LIMIT_M = 0.6, 4, 20_000


@pytest.fixture(scope="module")
def running():
    model = BrakingModel(BRAKE_MPS2, 1, 0, 0, 0, 1000 * LEAD_S, 0, 0)
    return Running(STOCK, Curve(model, STOCK, plain_path(40_000, [(0, 270)])), BRAKE_MPS2)


def on_the_curve_m(speed_mps):
    return LIMIT_M - speed_mps * LEAD_S - speed_mps**2 / (2 * BRAKE_MPS2)


def time_to(goal_m, stops, speed_mps):
    at_m, time_s, step_s = on_the_curve_m(speed_mps), 0.0, 0.02
    while at_m < goal_m:
        if stops and speed_mps**2 >= 2 * BRAKE_MPS2 * (goal_m - at_m):
            return time_s + speed_mps / BRAKE_MPS2
        pull_mps2 = 0.7 * min(1, 37.5 / speed_mps)
        drag_mps2 = 9.80665 * (1.5 + 3 * (3.6 * speed_mps / 100) ** 2) / 1000 / 1.08
        speed_mps = min(speed_mps + (pull_mps2 - drag_mps2) * step_s, 75)
        at_m, time_s = at_m + speed_mps * step_s, time_s + step_s
    return time_s


@pytest.mark.parametrize(
    ("beyond_m", "stops"), [(300, True), (700, True), (2000, True), (1400, False), (3000, False)]
)
def test_on_level_track_the_approach_point_is_that_of_a_brute_force_search(
    running, beyond_m, stops
):
    goal_m = LIMIT_M + beyond_m
    least_s, speed_mps = min((time_to(goal_m, stops, n / 4), n / 4) for n in range(4, 240))
    point = running.approaches(LIMIT_M, goal_m, goal_m if stops else math.inf)[0]
    assert point.speed_mps == pytest.approx(speed_mps, abs=1)
    assert point.at_m == pytest.approx(on_the_curve_m(point.speed_mps), abs=0.2)
    assert point.time_s == pytest.approx(least_s, abs=0.3)


def regulator(running, *marks, behind=Service.NO_TRAIN, stop_m=math.inf, steer_to_m=40_000):
    marks = tuple(Mark(1000 * at_m, 1000 * in_s) for at_m, in_s in marks)
    told = Prediction(0, Service.PASSES, behind, 20_300_000, 23_000_000, 1000 * steer_to_m, marks)
    return Regulator(running, Motion(10_000, 75), Stop(stop_m), told, STOCK.length_m)


def test_a_train_that_will_not_be_early_gets_no_advice(running):
    assert regulator(running, (LIMIT_M, 100)).advice() == NO_ADVICE


def test_it_coasts_if_that_is_enough_and_brakes_if_not(running):
    assert regulator(running, (LIMIT_M, 150)).advice().brake_mps2 == 0
    advice = regulator(running, (LIMIT_M, 600)).advice()
    assert advice.brake_mps2 > 0
    arrival = running.run(Motion(10_000, 75), advice.point_m, limit_m=LIMIT_M, advice=advice)
    assert 600 < arrival.time_s < 610
    assert arrival.speed_mps == pytest.approx(advice.point_mps, abs=0.5)


def test_the_governing_route_is_the_one_that_needs_the_slowest_run(running):
    near, far = (17_000, 300), (LIMIT_M, 900)
    assert regulator(running, near, far).advice() == regulator(running, far).advice()
    assert (
        regulator(running, near, far, steer_to_m=18_000).advice()
        == regulator(running, near).advice()
    )


def test_the_approach_point_depends_on_the_train_behind(running):
    stops, passes = (
        regulator(running, (LIMIT_M, 600), behind=kind).advice().point_mps
        for kind in (Service.STOPS, Service.PASSES)
    )
    assert stops + 5 < passes
