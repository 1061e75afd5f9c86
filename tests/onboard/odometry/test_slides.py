"""The odometry against the plant, driven roughly on rails that only just keep their guarantee."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_sim._plant import Condition, Fleet, PlantTrain, rail_of_peak
from hal._boards import BoardLink
from onboard.odometry._estimator import Estimator
from railway._stock import generic_stock
from railway._track import Steps
from tests.tracks import plain_path

EMERGENCY = None


class Rough:
    """It reads no balise. A demand is from -255 to 255, or else for the emergency brake."""

    def __init__(self, stock, told_mps2, mu, permille=0, cycle_ms=100, **condition):
        path = plain_path(100_000, gradients=[(0, permille)])
        self.plant = PlantTrain(stock, path, 1000, Random(1))
        self.plant.set_path(path, [(0, rail_of_peak(mu))])
        self.plant.set_condition(Condition(antenna_blind=True, **condition))
        self.fleet, self.link, self.cycle_ms = Fleet([self.plant]), BoardLink(), cycle_ms
        told = replace(path, adhesion_mps2=Steps((0,), (told_mps2,)))
        self.odometry = Estimator(stock, told, (999_800, 1_000_200), 8)
        self.estimate = self.odometry.estimate

    def cycle(self, demand, must_hold=True):
        self.link.receive(self.plant.board.read())
        self.odometry.update(self.link.status)
        holds = (
            self.estimate.front_min_mm <= 1000 * self.plant.front_m <= self.estimate.front_max_mm
        )
        assert holds or not must_hold
        seen_mm_s = 1000 * self.plant.speed_mps
        outputs = (0, 0, True) if demand is None else (max(demand, 0), max(-demand, 0), False)
        self.plant.board.write(self.link.command(*outputs))
        self.fleet.step(self.cycle_ms)
        return seen_mm_s


def least_mu(rate_mps2, speed_mps):
    mu = rate_mps2 / 9.81
    while rail_of_peak(mu).sliding_mps2(speed_mps) < rate_mps2:
        mu *= 1.02
    return mu


@settings(max_examples=settings().max_examples // 3)
@given(st.integers(0, 2**32))
def test_the_bounds_hold_the_truth_on_any_rail_that_gives_what_it_is_said_to(seed):
    pick = (rng := Random(seed)).choice
    emergency_mps2, top_mps = pick((1.1, 0.5, 2, 0.3)), pick((8, 17, 28))
    stock = replace(
        generic_stock(pick((120, 20, 700))).with_accel(pick((1, 0.5, 1.5))),
        emergency_brake_mps2=emergency_mps2,
        service_brake_mps2=pick((0.8, 1.2)) * emergency_mps2,
        rotating_factor=pick((1.08, 1.03, 1.25)),
        teeth=pick((90, 32, 200)),
        brake_buildup_s=pick((0.7, 3, 0.1)),
        free_axle=rng.random() < 0.1,
    )
    told_mps2 = pick((1, 0.3, 0.6)) * emergency_mps2
    permille = pick((0, 1, -1)) * rng.uniform(0, 75) * min(told_mps2, 0.6 * emergency_mps2, 0.25)
    mu = least_mu(pick((1, 1.2, 1.5)) * told_mps2, top_mps + 3)
    condition = {"load": pick((1, 0.7, 1.3)), "brake_factor": pick((1, 1.5))}
    rough = Rough(stock, told_mps2, mu, permille, pick((100, 250, 20)), **condition)
    for wanted in (
        255,
        *(pick((255, -255, 0, EMERGENCY, rng.randint(-255, 255))) for _ in range(6)),
    ):
        for _ in range(int(rng.uniform(2000, 30_000) / rough.cycle_ms)):
            speed_mps, estimate = rough.plant.speed_mps, rough.estimate
            seen_mm_s = rough.cycle(
                EMERGENCY if speed_mps < -0.05 else -255 if speed_mps > top_mps else wanted
            )
            assert estimate.speed_min_mm_s - 40 <= seen_mm_s <= estimate.speed_max_mm_s + 40
            assert not estimate.blind
            assert not estimate.rail_is_worse


@pytest.mark.parametrize("mu", [0.02, 0.05])
@pytest.mark.parametrize("demand", [255, EMERGENCY])
def test_a_rail_that_gives_much_less_than_it_is_said_to_is_found_out_in_10_s(mu, demand):
    rough = Rough(generic_stock(), 1.1, mu)
    while demand is EMERGENCY and rough.plant.speed_mps < 15:
        rough.cycle(30)
    is_found = False
    for _ in range(100):  # such a rail is outside the envelope, and a spin can mislead until then
        rough.cycle(demand, must_hold=is_found or demand is EMERGENCY)
        is_found |= rough.estimate.rail_is_worse
    assert is_found
    for _ in range(2000):
        rough.cycle(EMERGENCY)
    assert rough.estimate.standing
    assert (rough.plant.speed_mps, rough.estimate.rail_is_worse) == (0, False)


@pytest.mark.parametrize(("load", "strength"), [(0.7, 1), (1.3, 1), (1, 1.5), (1.3, 1.5)])
def test_the_load_and_the_brake_are_found_within_seconds(load, strength):
    rough = Rough(generic_stock(), 1.1, 0.4, load=load, brake_factor=strength)
    for demand in [150] * 200 + [-100] * 60:
        rough.cycle(demand)
    assert rough.estimate.load_ppm / 1e6 == pytest.approx(load, abs=0.05)
    assert rough.estimate.full_brake_mm_s2 == pytest.approx(900 * strength / load, rel=0.03)


def test_the_front_part_of_a_train_is_followed_down_a_fall_that_its_rear_has_not_reached():
    path = plain_path(100_000, gradients=[(0, 0), (900, -40)])
    rough = Rough(generic_stock(700), 1.1, 0.4)
    rough.plant.set_path(path)
    rough.odometry.set_path(path)
    rough.plant.part(650)
    rough.odometry.part()
    for _ in range(200):
        rough.cycle(0)
    assert rough.plant.speed_mps > 6
    assert not rough.estimate.blind
