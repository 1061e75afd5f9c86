"""When wheels that do not turn are taken to mean a train at rest."""

from railway._stock import generic_stock
from tests.onboard.odometry.test_slides import EMERGENCY, Rough

LONGEST_SKID_S = 30
CYCLES_PER_S = 10


def test_on_a_rail_worse_than_told_a_train_stands_once_the_longest_skid_is_over():
    rough = Rough(generic_stock(), 1.1, 0.05)
    for _ in range(10 * CYCLES_PER_S):
        rough.cycle(255)
    assert rough.estimate.rail_is_worse
    stands = []
    for _ in range(60 * CYCLES_PER_S):
        if rough.cycle(EMERGENCY) == 0:
            stands.append(rough.estimate.standing)
        else:
            assert not rough.estimate.standing
    assert LONGEST_SKID_S / 2 < stands.index(True) / CYCLES_PER_S <= LONGEST_SKID_S + 1


def test_the_interval_follows_a_train_that_creeps_over_wheels_that_do_not_turn():
    stock, brake = generic_stock(), 102
    braked_mps2 = stock.service_brake_mps2 * brake / 255 + stock.resistance.at(0) / stock.inertia_kg
    permille = 0.999 * braked_mps2 / stock.gravity_mps2(1)
    rough = Rough(stock, 1.1, 0.2, permille)
    while rough.plant.speed_mps == 0:
        rough.cycle(-brake + 3)
    spare_mm = []
    for _ in range(3):
        from_m = rough.plant.front_m
        for _ in range(100 * CYCLES_PER_S):
            rough.cycle(-brake)
        spare_mm.append(rough.estimate.front_max_mm - 1000 * rough.plant.front_m)
    assert 0.005 < rough.plant.front_m - from_m < 0.2
    assert spare_mm[2] >= spare_mm[1]
