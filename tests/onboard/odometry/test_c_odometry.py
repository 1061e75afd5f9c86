from dataclasses import replace

from onboard._native import ffi
from onboard.odometry._estimator import Estimator
from railway._stock import generic_stock
from tests.tracks import plain_path

NO_BOUND_MM = 2**31 - 1


def front_after_a_restart_mm(permille):
    stock = replace(generic_stock(), emergency_brake_mps2=1.0)
    odometry = Estimator(stock, plain_path(gradients=[(0, permille)]), (500_000, 501_000), 8)
    odometry.resume((20_000, 20_100), (990_000, 1_010_000))
    reckoned_mm = odometry.estimate.front_min_mm, odometry.estimate.front_max_mm
    odometry.update(ffi.new("board_status *", {"time_us": 100_000}))
    assert odometry.is_lost
    assert (odometry.estimate.front_min_mm, odometry.estimate.front_max_mm) == reckoned_mm
    return reckoned_mm


def test_a_stop_that_is_sure_to_end_bounds_the_front():
    least_mm, most_mm = front_after_a_restart_mm(0)
    strongest_mm, weakest_mm = (500_000 + 20_000**2 / (2 * rate) for rate in (1500, 1000))
    assert strongest_mm - 40_000 < least_mm < strongest_mm < weakest_mm < most_mm < 900_000


def test_a_stop_that_may_never_end_leaves_the_front_without_a_bound():
    assert front_after_a_restart_mm(-125) == (-NO_BOUND_MM, NO_BOUND_MM)
