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
