import numpy as np
import pytest
from pytest import approx

from tests.runs import fault, line, run, scenario, train


@pytest.mark.parametrize("permille", [-35, 0, 35])
@pytest.mark.parametrize("cycle_s", [0.02, 0.1, 0.2])
def test_it_stops_within_half_a_metre_and_protection_never_steps_in(permille, cycle_s):
    on = line(
        limits=[(0, 80), (900, 40), (1100, 90)], gradients=[(0, permille)], stations=[1800, 3000]
    )
    result = run(scenario(on, control={"cycle_s": cycle_s}))
    arrivals = result.summary.trains["T"].arrivals
    assert [arrival.station for arrival in arrivals] == ["S1800", "S3000"]
    assert max(abs(arrival.error_m) for arrival in arrivals) < 0.5
    assert set(result.of()["cause"][5:]) == {"none"}


@pytest.mark.parametrize("diameter_mm", [835, 885])
def test_a_worn_wheel_does_not_spoil_the_stop(diameter_mm):
    result = run(
        scenario(line(stations=[2000]), faults=[fault("wheel_wear", diameter_mm=diameter_mm)])
    )
    assert abs(result.summary.trains["T"].arrivals[0].error_m) < 0.5


@pytest.mark.parametrize("delay_s", [0, 1, 1.5])
def test_a_slow_brake_does_not_spoil_the_stop(delay_s):
    result = run(scenario(line(stations=[500, 1300, 3000]), [train(brake_delay_s=delay_s)]))
    assert [abs(stop.error_m) < 0.5 for stop in result.summary.trains["T"].arrivals] == [True] * 3


def test_it_moves_under_the_lowest_limits():
    assert run(scenario(line(limits=[(0, 2)]))).of()["front_m"][-1] > 240


def test_it_dwells_at_each_station_and_leaves_the_line_after_the_last():
    result = run(scenario(line(stations=[100, 1000, 2000]), [train(dwell_s=45)]))
    first, last = result.summary.trains["T"].arrivals
    columns = result.of()
    moving_s = columns["time_s"][columns["speed_kmh"] > 0]
    assert moving_s[moving_s > first.time_s][0] - first.time_s == approx(46, abs=1)
    assert result.summary.simulated_s - last.time_s == approx(45.5, abs=0.5)


def test_it_runs_just_under_the_limit():
    speed_kmh = run(scenario(line(8000), duration_s=200)).of()["speed_kmh"]
    assert 79 < np.median(speed_kmh) <= speed_kmh.max() <= 80


def test_with_no_station_it_stops_short_of_the_end_and_stays():
    result = run(scenario(line(2000)))
    assert 1975 < result.of()["front_m"][-1] < 2000
    assert (result.summary.simulated_s, result.summary.verdict) == (400, "pass")


def test_a_station_at_the_very_end_is_reached_as_nearly_as_protection_allows():
    result = run(scenario(line(2000, stations=[2000])))
    assert -10 < result.summary.trains["T"].arrivals[0].error_m < 0
    assert result.summary.trains["T"].left_s is not None


def test_it_gets_there_with_no_balise_at_all():
    on = line(gradients=[(0, 0), (2900, 35), (3020, -35)], stations=[3000, 3700])
    faults = [fault("balise_missing"), fault("wheel_wear", diameter_mm=835)]
    result = run(scenario(on, faults=faults))
    assert len(result.summary.trains["T"].arrivals) == 2
    assert not result.broken


def test_with_a_slow_weak_brake_on_a_rise_it_does_not_swing_from_cycle_to_cycle():
    on = line(2600, gradients=[(0, 25)], stations=[1200, 2000])
    slow = train(brake_delay_s=2.5, brake_buildup_s=0.2, service_brake_mps2=0.35, accel_mps2=1.6)
    result = run(scenario(on, [slow], must_arrive=True))
    steps = np.diff(result.of()["traction"])
    assert result.broken == set()
    assert np.count_nonzero(steps[1:] * steps[:-1] < -0.02) < 10


@pytest.mark.parametrize("wheel_mm", [1212.5, 1250, 1287.5])
@pytest.mark.parametrize("slow_to_m", [1250, 1300])
def test_it_climbs_to_a_crest_that_it_may_have_passed_under_a_low_limit(wheel_mm, slow_to_m):
    """With no balise, a worn wheel puts the guess 40 m ahead. With coarse teeth, one cycle's
    counts cannot tell a stand from 5 km/h."""
    on = line(
        1900,
        limits=[(0, 60), (1150, 10), (slow_to_m, 60)],
        gradients=[(500, 50), (1360, -50), (1500, 0)],
        stations=[1800],
        balise_spacing_m=2000,
    )
    coarse = train(
        start_m=20,
        length_m=20,
        accel_mps2=1.12,
        service_brake_mps2=0.63,
        emergency_brake_mps2=1.25,
        brake_delay_s=1,
        wheel_mm=1250,
        teeth=32,
    )
    worn = fault("wheel_wear", diameter_mm=wheel_mm, at_s=0)
    result = run(scenario(on, [coarse], [worn], must_arrive=True, duration_s=1500))
    assert result.broken == set()
