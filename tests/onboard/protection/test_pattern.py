"""The public pattern, against the plant and against v² = 2as."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_sim.simulation import SimulatedTrain
from hal.serial import Outputs
from onboard.odometry import Estimate
from onboard.protection import Brake, Pattern
from railway import InputError, Line, Train

LEVEL = Line(9000, {0: 100}).path()


def exactly(front_mm, speed_mm_s):
    return Estimate(
        front_min_mm=math.floor(front_mm),
        front_max_mm=math.ceil(front_mm),
        speed_min_mm_s=math.floor(speed_mm_s),
        speed_max_mm_s=math.ceil(speed_mm_s),
        front_mm=round(front_mm),
        speed_mm_s=round(speed_mm_s),
    )


@pytest.mark.parametrize("left_m", [100, 200, 300])
def test_each_speed_is_below_the_parabola_by_no_more_than_the_delays_explain(left_m):
    check = Pattern(Train(), LEVEL).check(exactly(1000_000, 0), 1000 * (1000 + left_m))
    service_mps, emergency_mps = check.service_mm_s / 1000, check.emergency_mm_s / 1000
    assert math.sqrt(2 * 1.1 * left_m) - 2.5 < emergency_mps < math.sqrt(2 * 1.1 * left_m)
    assert math.sqrt(2 * 0.81 * left_m) - 4 < service_mps < math.sqrt(2 * 0.81 * left_m)


def test_a_stop_limit_beyond_the_buffers_counts_as_one_at_them():
    pattern, near = Pattern(Train(), LEVEL), exactly(8_900_000, 15_000)
    assert pattern.check(near, 20_000_000) == pattern.check(near, 9_000_000)
    assert pattern.check(near, 20_000_000).brake is Brake.EMERGENCY


def test_an_assumed_rate_lowers_only_the_service_curve():
    checks = [
        Pattern(Train(), LEVEL, decel_mps2=r).check(exactly(0, 0), 300_000) for r in (None, 0.3)
    ]
    assert checks[0].emergency_mm_s == checks[1].emergency_mm_s
    assert checks[1].service_mm_s < 1000 * math.sqrt(2 * 0.3 * 300) < checks[0].service_mm_s


def test_the_brake_follows_the_two_speeds():
    pattern = Pattern(Train(), LEVEL)

    def check(speed_mm_s, **keys):
        return pattern.check(replace(exactly(0, 0), speed_max_mm_s=speed_mm_s, **keys), 200_000)

    edges = check(0).service_mm_s, check(0).emergency_mm_s
    brakes = [check(edge + over).brake for edge in edges for over in (0, 1)]
    assert brakes == [Brake.NONE, Brake.SERVICE, Brake.SERVICE, Brake.EMERGENCY]
    assert check(0, is_blind=True).brake is check(0, is_lost=True).brake is Brake.EMERGENCY


@settings(max_examples=settings().max_examples // 10)
@given(
    accel_mps2=st.floats(0.5, 2),
    delay_s=st.floats(0, 2.5),
    permille=st.integers(-40, 0),
    dies=st.integers(0, 600),
)
def test_a_train_that_obeys_it_is_safe_even_if_the_commands_end(
    accel_mps2, delay_s, permille, dies
):
    train = Train(accel_mps2=accel_mps2, brake_delay_s=delay_s)
    path = Line(2000, {0: 80, 500: 30}, gradients={0: permille}).path()
    plant, pattern = SimulatedTrain(train, path, 200_000), Pattern(train, path)
    for cycle in range(800):
        brake = pattern.check(exactly(plant.front_mm, plant.speed_mm_s), 600_000).brake
        outputs = Outputs(
            traction=255 * (brake is Brake.NONE),
            service_brake=255 * (brake is not Brake.NONE),
            emergency_brake=brake is Brake.EMERGENCY,
        )
        plant.step(outputs if cycle < dies else None)
        assert plant.front_mm <= 600_000
        assert plant.speed_mm_s * 0.0036 <= path.limit_kmh(plant.front_mm) + 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Pattern(Train(), Line(900, {0: 80}, gradients={0: -120}).path()), "cannot hold"),
        (lambda: Pattern(Train(), LEVEL, cycle_ms=0.1), "cycle_ms: must be a whole number"),
        (lambda: Pattern(Train(), LEVEL, decel_mps2=0), "decel_mps2: must be from 0.05 to 3"),
        (lambda: Pattern(Train(), LEVEL).check(exactly(0, 0), -(2**32)), "whole number of 32 bits"),
        (
            lambda: Pattern(Train(), LEVEL).check(replace(exactly(0, 0), front_min_mm=1), 9),
            "beyond",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
