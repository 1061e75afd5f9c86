"""Protection's answer to one estimate at a time, against stops that are worked out here."""

import pytest

from onboard._controller import Rates
from onboard._native import ffi
from onboard.protection._supervisor import Supervisor
from railway._stock import generic_stock
from tests.tracks import plain_path

STOCK = generic_stock()
FAR_M = 9000


class Train:
    """On level track, coasting. Its front is at `front_m`, give or take `doubt_m`."""

    def __init__(self, front_m, kmh, doubt_m=0, limits=((0, 100),)):
        self.estimate = ffi.new("estimate *")
        self.estimate.front_min_mm = 1000 * (front_m - doubt_m)
        self.estimate.front_mm = 1000 * front_m
        self.estimate.front_max_mm = 1000 * (front_m + doubt_m)
        self.run_at(kmh)
        self.supervisor = Supervisor(STOCK, plain_path(limits=limits), 100, self.estimate, Rates())

    def run_at(self, kmh):
        estimate = self.estimate
        estimate.speed_min_mm_s = estimate.speed_mm_s = estimate.speed_max_mm_s = int(kmh / 0.0036)
        estimate.standing = kmh == 0

    def has_emergency_brake(self, stop_limit_m=FAR_M):
        _, _, emergency = self.supervisor.command(0, round(1000 * stop_limit_m), None)
        return emergency


def slowing_m(from_kmh, to_kmh=0):
    """The board times out, the brake responds, and then it gives its guaranteed rate."""
    speed, target = from_kmh / 3.6, to_kmh / 3.6
    unbraked_s = 0.5 + STOCK.brake_delay_s + STOCK.brake_buildup_s / 2
    return speed * unbraked_s + (speed**2 - target**2) / (2 * STOCK.emergency_brake_mps2)


@pytest.mark.parametrize("doubt_m", [5, 50])
@pytest.mark.parametrize(("spare_m", "brakes"), [(-1, True), (2, False)])
def test_the_stop_is_reckoned_from_the_furthest_that_the_front_can_be(doubt_m, spare_m, brakes):
    stop_limit_m = 1000 + doubt_m + slowing_m(72) + spare_m
    assert Train(1000, 72, doubt_m).has_emergency_brake(stop_limit_m) == brakes


@pytest.mark.parametrize(("spare_m", "brakes"), [(-1, True), (2, False)])
def test_a_low_limit_is_not_hidden_by_a_mild_one_just_before_it(spare_m, brakes):
    low_from_m = 1000 + slowing_m(80, 20 + 5) + spare_m
    limits = [(0, 100), (low_from_m - 30, 90), (low_from_m, 20)]
    assert Train(1000, 80, limits=limits).has_emergency_brake() == brakes


def test_the_emergency_brake_stays_on_until_the_train_stands_though_its_cause_is_gone():
    train = Train(1000, 72)
    assert train.has_emergency_brake(stop_limit_m=1100)
    for kmh in (72, 50, 20, 1):
        train.run_at(kmh)
        assert train.has_emergency_brake()
    train.run_at(0)
    train.has_emergency_brake()  # the cycle in which it sees the standstill
    assert not train.has_emergency_brake()


@pytest.mark.parametrize(("rolled_back_mm", "stays_on"), [(200, False), (1900, True)])
def test_a_train_that_has_nearly_rolled_back_2_m_gets_no_further_try(rolled_back_mm, stays_on):
    train = Train(1000, 0)
    train.estimate.rolled_back_mm = rolled_back_mm
    brakes = [train.has_emergency_brake() for _ in range(5)]
    assert (brakes[0], brakes[-1]) == (True, stays_on)


def test_a_rollback_that_was_made_good_does_not_excuse_the_next():
    train = Train(1000, 0)
    for _ in range(2):
        train.estimate.rolled_back_mm = 150
        assert [train.has_emergency_brake() for _ in range(5)][::4] == [True, False]
        train.estimate.rolled_back_mm = 0
        assert not train.has_emergency_brake()
