"""A crawling train with no balise. Its interval grows by a fifth of its way, and more."""

from types import SimpleNamespace

import numpy as np

from onboard._driving.doubt import DoubtWatch
from tests.runs import fault, line, run, scenario, train

SLOW = train("T", 300, length_m=20, max_kmh=5, accel_mps2=0.25, brake_buildup_s=3, teeth=16)


def crawl(*faults):
    on = line(6000, [(0, 40)], [(0, 18)])
    faults = [fault("balise_missing"), *faults]
    return run(scenario(on, [SLOW], faults, 1100, control={"cycle_s": 0.25}))


def test_it_stops_for_an_operator_before_its_safe_rear_falls_far_behind():
    result = crawl()
    columns = result.of()
    assert result.summary.violations == []
    assert np.nanmax(columns["front_m"] - columns["front_min_m"]) < 110
    assert "on_sight" in result.summary.trains["T"].modes_s
    assert columns["front_m"][-1] > 1200


def test_with_no_operator_it_goes_on_after_a_while(monkeypatch):
    monkeypatch.setattr("hil._rigs.on_sight.OnSightOperator.work", lambda *_: None)
    result = crawl()
    assert result.summary.violations == []
    assert 35 < 1100 - result.summary.trains["T"].moving_s < 100


def test_a_lost_board_does_not_make_it_forget_the_doubt_that_it_has_gained():
    estimate = SimpleNamespace(front_mm=0, front_min_mm=0, still=False)
    watch, stops = DoubtWatch(estimate), []
    for second in range(1, 400):
        is_away = second % 50 < 5
        estimate.front_mm += 1000
        estimate.front_min_mm += 500
        stops += [second] if not is_away and watch.must_stop(1000 * second) else []
    assert 200 < stops[0] < 250  # 100 m at 0.5 m/s, and the seconds that it was away
