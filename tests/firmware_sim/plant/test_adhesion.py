"""The rail against Polach's published model, and against an integration that is written here."""

import math
from dataclasses import replace
from itertools import count
from random import Random

import pytest
from pytest import approx

from firmware_sim._native import ffi, lib
from firmware_sim._plant import RAILS, Condition, rail_of_peak
from tests.firmware_sim.plant.test_plant import IDEAL, Driven, G
from tests.tracks import plain_path

KMH_100 = 100 / 3.6


def on_rail(rail, speed_mps, stock=IDEAL, permille=0, **condition):
    driven = Driven(stock, [(0, permille)])
    driven.train.set_path(plain_path(100_000, gradients=[(0, permille)]), [(0, rail)] * bool(rail))
    driven.train.set_condition(Condition(**condition))
    driven.train.set_moving(speed_mps)
    return driven


def stop_m(driven):
    from_m = driven.train.front_m
    while driven.train.speed_mps:
        driven.drive(0.1, emergency=0)
    return driven.train.front_m - from_m


@pytest.mark.parametrize(
    ("name", "peak", "at_slip", "sliding", "locked"),
    [
        ("dry", 0.40, 0.019, 0.25, 0.22),
        ("wet", 0.22, 0.051, 0.19, 0.12),
        ("leaves", 0.048, 0.022, 0.036, 0.022),
    ],
)
def test_each_rail_gives_what_polachs_model_does(name, peak, at_slip, sliding, locked):
    given = [RAILS[name].coefficient(KMH_100, slip * KMH_100) for slip in (at_slip, 0.15, 1)]
    assert given == approx([peak, sliding, locked], rel=0.025)
    assert RAILS[name].peak() == approx(given[0], rel=0.001)


@pytest.mark.parametrize("mu", [0.005, 0.05, 0.2, 0.25, 0.6])
def test_a_rail_has_the_peak_that_is_asked_for(mu):
    rail = rail_of_peak(mu)
    assert max(rail.coefficient(KMH_100, n / 200) for n in range(1, 1000)) == approx(mu, rel=0.002)


@pytest.mark.parametrize(("name", "expected_m"), [("dry", 356), ("wet", 356), ("leaves", 931)])
def test_one_axle_stops_from_100_kmh_in_the_published_distance(name, expected_m):
    axle, rail = (
        ffi.new("adhesion_axle *", {"brake_cut": 1}),
        ffi.new("adhesion_rail *", RAILS[name]),
    )
    speed, accel, run_m = KMH_100, 0, 0
    while speed > 0:
        demand = ffi.new("adhesion_demand *", (speed, accel, 1.2, 700 * G / 120_000, 0.01))
        accel = -lib.adhesion_step(axle, rail, demand)
        speed += accel * 0.01
        axle.slide_mps, run_m = min(axle.slide_mps, speed), run_m + speed * 0.01
    assert run_m == approx(expected_m, rel=0.02)


def explicit_stop_m(rail, speed, brake, inertia):
    """Wheel and train as two masses, in plain steps that are short enough for creep to settle.

    The slide protection looks at the wheel every 10 ms.
    """
    rim, share, run_m, step_s, seen = speed, 1, 0, 0.0002, 0
    for step in count():
        if speed <= 0.01:
            break
        slide, threshold = speed - rim, max(0.15 * speed, 0.8)
        if step % 50 == 0:
            vents, seen = slide > threshold and (slide > seen or not rim), slide
            refills = slide <= threshold / 2
        share += (refills * (1 - share) / 0.6 - vents * share / 0.15) * step_s
        mu = rail.friction * (0.6 * math.exp(-0.2 * abs(slide)) + 0.4)
        shear = 163 * slide / (max(speed, 0.5) * mu)
        force = (
            G * 2 * mu / math.pi * (0.3 * shear / (1 + (0.3 * shear) ** 2) + math.atan(0.1 * shear))
        )
        rim = max(rim + (force - share * brake * (1 + inertia)) / inertia * step_s, 0)
        speed -= force * step_s
        run_m += speed * step_s
    return run_m


@pytest.mark.parametrize("mu", [0.03, 0.06])
def test_a_train_that_slides_stops_as_two_masses_do(mu):
    stock = replace(IDEAL, rotating_factor=1.08, brake_delay_s=0, brake_buildup_s=0.01)
    rail = rail_of_peak(mu)
    assert stop_m(on_rail(rail, 15, stock)) == approx(
        explicit_stop_m(rail, 15, 1.1, 0.08), rel=0.02
    )


@pytest.mark.parametrize("permille", [0, -30, 30])
@pytest.mark.parametrize("name", ["dry", "wet"])
def test_a_rail_that_can_give_the_rate_does_not_lengthen_the_stop(name, permille):
    gripping_m = stop_m(on_rail(None, 20, permille=permille))
    assert stop_m(on_rail(RAILS[name], 20, permille=permille)) == approx(gripping_m, rel=0.003)


def test_a_rail_gives_about_its_sliding_rate_however_hard_the_train_brakes():
    """A very strong brake locks the wheels before it is vented, which costs up to a fifth."""
    rng = Random(1)
    for _ in range(40):
        rail, speed = rail_of_peak(rng.uniform(0.02, 0.12)), rng.uniform(3, 50)
        stock = replace(
            IDEAL,
            rotating_factor=rng.uniform(1.03, 1.25),
            emergency_brake_mps2=rng.uniform(1.2, 3),
            brake_delay_s=0,
            brake_buildup_s=0.1,
        )
        most_m = 0.1 * speed + speed**2 / (2 * rail.sliding_mps2(speed))
        assert stop_m(on_rail(rail, speed, stock, brake_factor=1.5)) < 1.2 * most_m


def test_wheels_spin_on_leaves_and_the_train_gains_no_more_than_the_rail_gives():
    driven = on_rail(RAILS["leaves"], 0, replace(IDEAL, free_axle=True))
    before = driven.status
    driven.drive(30, traction=255)
    assert 0.8 * 0.048 * G < driven.train.speed_mps / 30 < 0.055 * G
    run_edges = (driven.train.front_m - 1000) / (math.pi * 0.86 / 360)
    assert driven.status.count_1 - before.count_1 > 1.05 * run_edges
    assert driven.status.count_2 - before.count_2 == approx(run_edges, abs=1)
