"""Loads, air brakes and parting, against closed forms."""

from dataclasses import replace

import pytest
from pytest import approx

from firmware_sim._plant import Condition
from tests.firmware_sim.plant.test_adhesion import on_rail, stop_m
from tests.firmware_sim.plant.test_plant import IDEAL, Driven


@pytest.mark.parametrize("load", [0.7, 1.3])
@pytest.mark.parametrize("strength", [1, 1.5])
def test_a_load_changes_each_rate_but_that_of_the_emergency_brake(load, strength):
    driven = Driven()
    driven.train.set_condition(Condition(load=load, brake_factor=strength))
    driven.drive(30, traction=255)
    assert driven.acceleration(traction=255) == approx(1 / load)
    assert driven.acceleration(brake=255) == approx(-0.9 * strength / load)
    assert driven.acceleration(emergency=0) == approx(-1.1 * strength)


@pytest.mark.parametrize(
    ("delay_s", "pipe_s", "buildup_s"), [(4, 0, 24), (3.1, 2.8, 24), (25, 0, 4)]
)
def test_an_air_brake_runs_down_the_train_and_then_fills(delay_s, pipe_s, buildup_s):
    stock = replace(IDEAL, brake_delay_s=delay_s, brake_pipe_s=pipe_s, brake_buildup_s=buildup_s)
    coasting_s = delay_s - pipe_s / 2 + buildup_s / 2
    expected_m = 22 * coasting_s + 22**2 / 2.2 - 1.1 * (buildup_s**2 + pipe_s**2) / 24
    assert stop_m(on_rail(None, 22, stock)) == approx(expected_m, abs=0.5)


def test_an_air_brake_takes_its_own_time_to_release():
    driven = Driven(replace(IDEAL, brake_delay_s=3, brake_buildup_s=24, brake_release_s=55))
    while not driven.train.speed_mps:
        driven.drive(0.1, traction=51)
    assert driven.sequence / 10 == approx(3 + 55 * (1.1 - 0.2) / 1.1, abs=0.2)


@pytest.mark.parametrize("integrity_s", [0, 5])
def test_the_rear_part_brakes_by_itself_and_the_board_shows_it_in_time(integrity_s):
    driven = on_rail(None, 20, replace(IDEAL, integrity_s=integrity_s))
    driven.train.part(40)
    while not driven.board.pins.core.status.parted:
        driven.drive(0.1)
    assert driven.sequence / 10 == approx(integrity_s, abs=0.11)
    driven.drive(30)
    run_m = 20 * (0.3 + 0.35) + 20**2 / 2.2
    assert driven.train.left_behind_m == approx((900 + run_m, 940 + run_m), abs=0.3)
    assert driven.train.speed_mps == 20
    driven.board.reset()
    assert driven.board.pins.core.status.parted
