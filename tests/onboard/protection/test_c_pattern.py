import pytest

from onboard._native import ffi, lib
from onboard.protection._curve import Curve
from onboard.protection._models import emergency_model
from railway._stock import generic_stock
from tests.tracks import plain_path


@pytest.mark.parametrize(("front_m", "meets"), [(1000, True), (4900, False), (5100, False)])
def test_a_train_at_90_kmh_meets_a_limit_of_30_only_from_afar(front_m, meets):
    stock = generic_stock()
    curve = Curve(emergency_model(stock), stock, plain_path(limits=[(0, 100), (5000, 30)]))
    train = ffi.new("estimate *", {"speed_max_mm_s": 25_000})
    train.front_min_mm = train.front_max_mm = 1000 * front_m
    assert lib.pattern_meets_limits(curve.native, train) is meets
