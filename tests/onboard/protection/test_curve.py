"""The braking curves against a worst-case stop that is integrated here, step by step."""

from bisect import bisect_right
from dataclasses import dataclass, replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from onboard._native import ffi, lib
from onboard.protection._curve import Curve
from onboard.protection._models import emergency_model, service_model
from railway._stock import Stock, generic_stock
from railway._track import UNDECLARED, Steps
from tests.tracks import plain_path

STEP_S = 0.01


@dataclass
class Case:
    stock: Stock
    limits: list
    gradients: list
    front_m: float
    doubt_m: float
    stop_m: float
    pull: float
    brake: float = 0
    adhesion: Steps = UNDECLARED

    def curve_speed(self, model=emergency_model):
        path = replace(plain_path(10_000, self.limits, self.gradients), adhesion_mps2=self.adhesion)
        curve = Curve(model(self.stock), self.stock, path)
        metres = (
            self.front_m,
            self.front_m + self.doubt_m,
            self.stop_m,
            self.pull,
            self.pull,
            self.brake,
        )
        approach = ffi.new("curve_approach *", [round(1000 * m) for m in metres])
        return lib.curve_speed_mm_s(curve.native, approach) / 1000

    def lowest_under(self, rows, front_m):
        starts = [start for start, _ in rows]
        first = max(bisect_right(starts, front_m - self.stock.length_m) - 1, 0)
        return min(value for _, value in rows[first : bisect_right(starts, front_m)])

    def mean_under(self, rows, front_m):
        rear_m, ends = front_m - self.stock.length_m, [start for start, _ in rows[1:]] + [front_m]
        lengths = (
            min(end, front_m) - max(start, rear_m)
            for (start, _), end in zip(rows, ends, strict=True)
        )
        return (
            sum(max(m, 0) * row[1] for m, row in zip(lengths, rows, strict=True))
            / self.stock.length_m
        )

    def stops_safely(self, front_m, speed):
        """No command comes for 500 ms; then the board cuts traction and applies the brake."""
        stock, time_s = self.stock, 0
        while speed > 0:
            limit_kmh = min(self.lowest_under(self.limits, front_m), stock.max_kmh)
            if front_m > self.stop_m or speed * 3.6 > limit_kmh + 5 + 1e-9:
                return False
            since_s = time_s + STEP_S / 2 - 0.5
            pull = self.pull * min(max(1 - (since_s - 0.2) / 0.3, 0), 1)
            built_up = min(max((since_s - stock.brake_delay_s) / stock.brake_buildup_s, 0), 1)
            gravity = -9.80665 * self.mean_under(self.gradients, front_m) / 1000
            brake = max(self.brake, built_up * stock.emergency_brake_mps2)
            accel = pull + gravity / stock.rotating_factor - brake
            front_m += (speed + accel * STEP_S / 2) * STEP_S
            speed += accel * STEP_S
            time_s += STEP_S
        return True


def sections(values):
    rows = st.dictionaries(st.integers(1, 300).map(lambda tens: 10 * tens), values, max_size=8)
    return st.tuples(values, rows).map(lambda drawn: [(0, drawn[0]), *sorted(drawn[1].items())])


STOCKS = st.builds(
    lambda length_m, **keys: replace(generic_stock(length_m, max_kmh=140), **keys),
    length_m=st.integers(10, 700),
    service_brake_mps2=st.floats(0.6, 1.3),
    emergency_brake_mps2=st.floats(0.6, 1.5),
    brake_delay_s=st.floats(0, 2.5),
    brake_buildup_s=st.floats(0.1, 4),
)
CASES = st.builds(
    lambda ahead_m, **keys: Case(stop_m=keys["front_m"] + ahead_m, **keys),
    stock=STOCKS,
    limits=sections(st.integers(10, 160)),
    gradients=sections(st.integers(-40, 40)),
    front_m=st.integers(700, 2000),
    doubt_m=st.integers(0, 60),
    ahead_m=st.integers(0, 2500),
    pull=st.sampled_from([0, 0.4, 1.3]),
    brake=st.sampled_from([0, 0, 0.2, 0.6]),
)


@given(CASES, st.floats(0, 1))
def test_from_the_emergency_curve_the_worst_stop_keeps_every_limit(case, where):
    assert case.stops_safely(case.front_m + where * case.doubt_m, case.curve_speed())


@given(CASES)
def test_the_emergency_curve_gives_away_little(case):
    """On one gradient, where the model and the worst stop differ only in the delays."""
    case = replace(case, doubt_m=0, brake=0, gradients=[(0, min(case.gradients[0][1], 0))])
    assume(case.stock.brake_delay_s + case.stock.brake_buildup_s < 2)
    assert not case.stops_safely(case.front_m, 1.06 * case.curve_speed() + 1)


@given(CASES)
def test_the_service_curve_lies_inside_the_emergency_curve(case):
    assert case.curve_speed(lambda stock: service_model(stock, 100)) <= case.curve_speed()


def plain(**keys):
    defaults = {"limits": [(0, 200)], "gradients": [(0, 0)], "doubt_m": 0, "pull": 0}
    return Case(generic_stock(120, 200), **(defaults | {"front_m": 1000, "stop_m": 9000} | keys))


def test_on_the_level_it_is_the_textbook_curve():
    speed = plain(stop_m=1300).curve_speed()
    assert speed * 1.17 + speed**2 / (2 * 1.1) == approx(300, abs=0.05)


@pytest.mark.parametrize(("front_m", "kmh"), [(1100, 45), (1219, 45), (1221, 105)])
def test_a_limit_holds_until_the_rear_clears_it(front_m, kmh):
    case = plain(limits=[(0, 40), (1100, 100)], front_m=front_m)
    assert 3.6 * case.curve_speed() == approx(kmh, abs=0.01)


def test_only_the_gradients_where_braking_happens_count():
    def speed(fall_from_m, fall_to_m):
        gradients = [(0, 0), (fall_from_m, -40), (fall_to_m, 0)]
        return plain(gradients=gradients, stop_m=1500).curve_speed()

    level = plain(stop_m=1500).curve_speed()
    assert speed(100, 870) == speed(1510, 3000) == level
    lost = 2 * 9.80665 * 0.04 * 100  # by the height that the train loses, whatever its length
    energy = 2 * 1.1 * (500 - 1.17 * speed(1200, 1300)) - lost
    assert energy - lost / 3 < speed(1200, 1300) ** 2 <= energy


def test_a_short_steep_fall_under_a_long_train_counts_for_its_mean():
    def speed(gradients):
        return plain(gradients=gradients, stop_m=1300).curve_speed()

    assert speed([(0, -20)]) < speed([(0, 0), (1100, -120), (1120, 0)]) < speed([(0, 0)])


@pytest.mark.parametrize(("from_m", "to_m", "is_met"), [(0, 9000, True), (1600, 9000, False)])
def test_it_counts_on_no_more_than_the_declared_adhesion(from_m, to_m, is_met):
    adhesion = UNDECLARED.capped(1000 * from_m, 1000 * to_m, 0.3)
    speed = plain(stop_m=1500, adhesion=adhesion).curve_speed()
    assert speed * 1.17 + speed**2 / (2 * (0.3 if is_met else 1.1)) == approx(500, abs=0.1)
