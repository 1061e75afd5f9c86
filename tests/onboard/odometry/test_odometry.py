"""The public odometry. test_estimator.py holds the C against a train of its own."""

from dataclasses import replace

import pytest

from firmware_sim.simulation import SimulatedTrain
from hal.serial import Outputs, Status
from onboard.odometry import Odometry
from railway import InputError, Line, Train

PATH = Line(5000, {0: 100}).path()
PULL = Outputs(traction=255)


def running(cycles, **keys):
    plant, odometry = (
        SimulatedTrain(Train(), PATH, 200_000),
        Odometry(Train(), PATH, 198_000, 202_000),
    )
    estimate = odometry.update(plant.status)
    for _ in range(cycles):
        estimate = odometry.update(plant.step(PULL, **keys))
    return plant, odometry, estimate


def test_it_starts_standing_where_it_is_told():
    *_, estimate = running(0)
    assert (estimate.front_mm, estimate.speed_max_mm_s, estimate.is_standing) == (200_000, 0, True)


@pytest.mark.parametrize(("reads_balises", "least_m", "most_m"), [(True, 1, 10), (False, 24, 50)])
def test_a_balise_narrows_the_interval(reads_balises, least_m, most_m):
    """After 28 s it is some 50 m past the balise at 500 m. The wheel alone is known to ±3 %."""
    plant, _, estimate = running(280, reads_balises=reads_balises)
    assert 500_000 < estimate.front_min_mm <= plant.front_mm <= estimate.front_max_mm
    assert estimate.speed_min_mm_s <= plant.speed_mm_s <= estimate.speed_max_mm_s
    assert least_m < (estimate.front_max_mm - estimate.front_min_mm) / 1000 < most_m


def test_a_locked_wheel_makes_it_blind():
    plant, odometry, _ = running(100)
    assert [odometry.update(plant.step(PULL, wheel_speed=0)) for _ in range(5)][-1].is_blind


def test_after_a_silence_it_is_lost_until_the_train_stands_inside_its_bounds():
    plant, odometry, _ = running(100)
    estimate = odometry.update(plant.step(None, cycle_ms=1000))
    assert (estimate.is_lost, plant.status.outputs.emergency_brake) == (True, True)
    while estimate.is_lost:
        assert estimate.front_min_mm <= plant.front_mm <= estimate.front_max_mm
        assert estimate.speed_min_mm_s <= plant.speed_mm_s <= estimate.speed_max_mm_s
        estimate = odometry.update(plant.step(None))
    assert plant.speed_mm_s == 0
    assert estimate.front_min_mm <= plant.front_mm <= estimate.front_max_mm


@pytest.mark.parametrize("last", [PULL, Outputs(emergency_brake=True)])
def test_statuses_that_it_has_missed_while_the_train_was_driven_are_refused(last):
    plant, odometry, _ = running(10)
    for _ in range(50):
        plant.step(PULL)
    with pytest.raises(InputError, match="follows a gap in which the board was commanded"):
        odometry.update(plant.step(last))
    with pytest.raises(InputError, match="the first must show a brake"):
        Odometry(Train(), PATH, 198_000, 202_000).update(plant.step(PULL))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Odometry(Train(), PATH, 9, 8), "front_max_mm: must be a whole number from 9 to"),
        (lambda: Odometry(Train(), PATH, 198.0, 202), "front_min_mm: must be a whole number"),
        (lambda: Odometry(Train(), PATH, 1, 2, edge_jitter_us=0), "edge_jitter_us: must be"),
        (lambda: running(0)[1].update(Status(time_us=2**32)), "status: has a value"),
        (lambda: replace(running(0)[2], speed_min_mm_s=1), "is above speed_max_mm_s"),
        (lambda: replace(running(0)[2], speed_max_mm_s=1), "is_standing: needs both bounds"),
        (lambda: replace(running(9)[2], speed_max_mm_s=1e4), "speed_max_mm_s: must be a whole"),
        (lambda: Odometry(PATH, Train(), 1, 2), "path: must come from Line.path"),
        (lambda: running(1, wheel_speed=float("nan")), "wheel_speed: must be from 0 to 3"),
        (lambda: running(1, cycle_ms=0.1), "cycle_ms: must be a whole number"),
    ],
)
def test_bad_input_is_refused_by_its_name(call, message):
    with pytest.raises(InputError, match=message):
        call()
