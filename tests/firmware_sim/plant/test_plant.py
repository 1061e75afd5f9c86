"""The plant against closed forms of mechanics."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from pytest import approx

from firmware_sim._firmware import HostBoard
from firmware_sim._plant import TRUTH, Brake, Condition, Fleet, PlantTrain
from railway._stock import Effort, Resistance, generic_stock
from tests.tracks import plain_path
from tests.wire import RELEASED, Status, command

G = 9.80665
IDEAL = replace(
    generic_stock(length_m=100),
    mass_kg=100_000,
    rotating_factor=1.25,
    traction=(Effort(0, 125_000),),
    resistance=Resistance(0, 0, 0),
)


class Driven:
    def __init__(self, stock=IDEAL, gradients=((0, 0),), front_m=1000, seed=1):
        self.board = HostBoard()
        path = plain_path(100_000, gradients=gradients)
        self.train = PlantTrain(stock, path, front_m, Random(seed), board=self.board)
        self.fleet = Fleet([self.train])
        self.sequence = 0

    @property
    def status(self):
        return Status.read(self.board.read())

    def drive(self, seconds, traction=0, brake=0, emergency=RELEASED):
        for _ in range(round(seconds * 10)):
            self.sequence += 1
            self.board.write(
                command(self.sequence, self.status.time_us, traction, brake, emergency)
            )
            truth = np.frombuffer(self.fleet.step(100), TRUTH)[0]
        return truth

    def acceleration(self, **outputs):
        self.drive(2, **outputs)
        before = self.train.speed_mps
        self.drive(0.1, **outputs)
        return (self.train.speed_mps - before) / 0.1


def test_traction_and_gravity_act_on_the_mass_and_the_rotating_mass():
    driven = Driven(gradients=[(0, 20)])
    assert driven.acceleration(traction=255) == approx((125_000 - 100_000 * G * 0.02) / 125_000)


def test_gravity_is_that_of_the_mean_gradient_under_the_train():
    driven = Driven(gradients=[(0, 0), (975, -40)])
    assert driven.acceleration() == approx(G * 0.04 * 0.25 / 1.25, rel=0.01)


def test_speed_settles_where_the_traction_curve_meets_resistance():
    stock = replace(
        IDEAL, traction=(Effort(0, 100_000), Effort(40, 20_000)), resistance=Resistance(0, 0, 150)
    )
    driven = Driven(stock)
    driven.drive(300, traction=255)
    assert driven.train.speed_mps == approx(20, abs=0.01)  # 100,000 - 2,000 v = 150 v²


@pytest.mark.parametrize(
    ("outputs", "rate", "shown"),
    [({"brake": 255}, 0.9, Brake.SERVICE), ({"emergency": 0}, 1.1, Brake.EMERGENCY)],
)
def test_a_stop_takes_the_delay_the_build_up_and_then_the_rate(outputs, rate, shown):
    driven = Driven()
    driven.drive(20, traction=255)
    driven.drive(1)
    speed, start_m = driven.train.speed_mps, driven.train.front_m
    truth = driven.drive(40, **outputs)
    build_up_s = 0.7 * rate / 1.1
    expected = speed * (0.3 + build_up_s / 2) + speed**2 / (2 * rate) - rate * build_up_s**2 / 24
    assert driven.train.front_m - start_m == approx(expected, abs=0.15)
    assert (driven.train.speed_mps, truth["brake"]) == (0, shown)


def test_the_brake_holds_a_train_on_a_gradient_and_without_it_the_wheels_count_down():
    driven = Driven(gradients=[(0, 30)])
    driven.drive(10, brake=255)
    assert driven.train.front_m == 1000
    driven.drive(10)
    rolled_edges = (driven.train.front_m - 1000) / (math.pi * 0.86 / 360)
    assert rolled_edges < -1000
    assert driven.status.count_1 - 2**32 == approx(rolled_edges, abs=1)


@pytest.mark.parametrize(
    ("condition", "first", "second"),
    [
        (Condition(), 1, 1),
        (Condition(wheel_mm=840), 860 / 840, 860 / 840),
        (Condition(wheel_gains=(1.5, 0.5)), 1.5, 0.5),
        (Condition(dead_sensors=(False, True)), 1, 0),
    ],
)
def test_each_sensor_gives_four_edges_a_tooth_of_what_its_wheel_turns(condition, first, second):
    driven = Driven()
    driven.train.set_condition(condition)
    driven.drive(30, traction=255)
    edges = (driven.train.front_m - 1000) / (math.pi * 0.86) * 90 * 4
    assert driven.status.count_1 == approx(first * edges, abs=1)
    assert driven.status.count_2 == approx(second * edges, abs=1)


def test_a_balise_is_latched_within_its_detection_error_whenever_in_the_cycle_it_comes():
    errors_m = []
    for seed in range(40):
        driven = Driven(front_m=1300, seed=seed)
        driven.drive(25, traction=255)
        assert (driven.status.telegrams, driven.status.balise) == (1, 3)
        errors_m.append(1300 + driven.status.latched_1 * math.pi * 0.86 / 360 - 1500)
    assert -0.21 < min(errors_m) < -0.1
    assert 0.1 < max(errors_m) < 0.21


def test_a_blind_antenna_reads_nothing():
    driven = Driven(front_m=1300)
    driven.train.set_condition(Condition(antenna_blind=True))
    driven.drive(25, traction=255)
    assert driven.status.telegrams == 0


@pytest.mark.parametrize(("emergency", "slowing_mps2"), [(RELEASED, 0.3 * 0.9), (0, 1.1)])
def test_a_weak_service_brake_leaves_the_emergency_brake_its_rate(emergency, slowing_mps2):
    driven = Driven()
    driven.train.set_condition(Condition(service_factor=0.3))
    driven.drive(12, traction=255)
    assert driven.acceleration(brake=255, emergency=emergency) == approx(-slowing_mps2, abs=1e-4)
