"""Entry, following and exit of trains, and the independence of random streams."""

import numpy as np
import pytest

from tests.runs import during, fault, line, run, scenario, train


def test_a_train_put_ahead_of_a_moving_one_waits_until_that_has_passed():
    trains = [train("moving"), train("late", 1200, enter_s=45)]
    result = run(scenario(line(stations=[3500]), trains, duration_s=500))
    entered_s = result.summary.trains["late"].entered_s
    moving = result.of("moving")
    assert np.interp(45, moving["time_s"], moving["front_m"]) < 1080 - 20
    assert 1220 < np.interp(entered_s, moving["time_s"], moving["rear_m"]) < 1270
    assert all(each.left_s for each in result.summary.trains.values())
    assert not result.broken


def test_a_series_that_is_due_at_once_enters_one_by_one_in_order():
    result = run(scenario(line(stations=[3000]), [train(count=3, every_s=0)], duration_s=600))
    entered = [each.entered_s for each in result.summary.trains.values()]
    assert list(result.summary.trains) == ["T1", "T2", "T3"]
    assert entered[0] == 0
    assert min(np.diff(entered)) > 15
    assert not result.broken


def test_a_silent_trains_track_stays_protected():
    trains = [train("silent", 900), train("follower", driver="reckless")]
    result = run(scenario(line(), trains, [fault("radio_loss", train="silent", at_s=30)]))
    silent, follower = result.of("silent"), result.of("follower")
    last_heard_rear_m = silent["rear_m"][during(silent, 29, 29.1)][0]
    assert last_heard_rear_m - 50 < follower["stop_limit_m"][-1] < last_heard_rear_m - 20
    assert not result.broken


def test_a_fault_on_one_train_changes_no_draw_of_another():
    def far_train(faults, *others):
        trains = [*others, train("far", 2500)]
        return run(scenario(line(stations=[3500]), trains, faults)).of("far")

    alone = far_train([])
    beside = far_train([fault("balise_missing", train="near")], train("near"))
    for column in ("front_m", "front_min_m", "front_max_m"):
        assert (alone[column] == beside[column]).all()


@pytest.mark.parametrize("at_s", [0, 3, 20, 60, 85, 92, 97, 102])
@pytest.mark.parametrize("kind", ["wheel_slide", "wheel_slip"])
def test_the_worst_of_the_envelope_together_breaks_no_rule(kind, at_s):
    faults = [
        fault(kind, fraction=0.5, at_s=at_s, for_s=5),
        fault("wheel_wear", diameter_mm=885.8),
        fault("sensor_dead", sensor=2),
        fault("balise_missing"),
    ]
    trains = [train("ahead", 2200, driver="parked"), train(driver="reckless")]
    result = run(scenario(line(gradients=[(0, -30)]), trains, faults, 200))
    assert not result.broken
    assert result.of()["front_m"][-1] > 1950


@pytest.mark.parametrize("at_s", [30, 110])
def test_a_wheel_that_wears_during_the_run_stays_inside_the_interval(at_s):
    faults = [
        fault("wheel_wear", diameter_mm=834.2, for_s=at_s),
        fault("wheel_wear", diameter_mm=885.8, at_s=at_s),
        fault("balise_missing", at_s=150, for_s=600),
    ]
    result = run(scenario(line(20_000, stations=[1800, 19_500]), faults=faults, duration_s=1200))
    assert not result.broken
    assert abs(result.summary.trains["T"].arrivals[1].error_m) < 0.5


@pytest.mark.parametrize(("diameter_mm", "is_told"), [(836, False), (817, True)])
def test_a_balise_is_unexpected_only_with_a_wheel_beyond_the_envelope(diameter_mm, is_told):
    worn = fault("wheel_wear", diameter_mm=diameter_mm)
    events = run(scenario(faults=[worn], duration_s=60)).summary.events
    assert {(each.kind, each.train) for each in events} == (
        {("balise_unexpected", "T")} if is_told else set()
    )
