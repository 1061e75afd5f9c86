"""Protection in the loop, with a driver who does the worst."""

import numpy as np
import pytest

from tests.runs import during, fault, line, run, scenario, train

RECKLESS = train(driver="reckless")


@pytest.mark.parametrize("permille", [-40, 0, 40])
def test_the_service_brake_alone_stops_a_reckless_driver_close_to_the_end(permille):
    result = run(scenario(line(2500, gradients=[(0, permille)]), [RECKLESS]))
    assert not result.broken
    assert result.summary.trains["T"].emergency_brakes == 0
    assert 2460 < result.of()["front_m"][-1] < 2500
    assert result.of()["speed_kmh"][-1] == 0


def test_a_long_train_keeps_a_limit_until_its_rear_is_clear():
    limits = [(0, 100), (1500, 30), (1520, 100)]
    result = run(
        scenario(line(limits=limits), [train(start_m=700, length_m=600, driver="reckless")])
    )
    columns = result.of()
    within = (columns["front_m"] >= 1500) & (columns["rear_m"] <= 1520)
    assert 27 < columns["speed_kmh"][within].min() <= columns["speed_kmh"][within].max() < 33
    assert columns["speed_kmh"][columns["rear_m"] > 1520].max() > 80


def test_a_train_keeps_its_own_top_speed():
    result = run(scenario(line(limits=[(0, 160)]), [train(driver="reckless", max_kmh=60)]))
    assert 58 < result.of()["speed_kmh"].max() < 63


def test_the_emergency_brake_follows_when_the_service_brake_falls_short():
    trains = [train(driver="reckless", service_brake_mps2=0.6, emergency_brake_mps2=1.5)]
    result = run(scenario(line(2500), trains, [fault("brake_weak", factor=0.4)]))
    columns = result.of()
    first = np.argmax(columns["brake"] == "emergency")
    assert (columns["brake"][first - 1], columns["cause"][first]) == ("service", "stop_limit")
    moving_on = (np.arange(len(columns["brake"])) >= first) & (columns["speed_kmh"] > 0)
    assert set(columns["mode"][moving_on][:50]) == {"tripped"}


@pytest.mark.parametrize("driver", ["ato", "reckless"])
def test_a_hill_start_does_not_roll_back(driver):
    result = run(scenario(line(gradients=[(0, 60)]), [train(driver=driver)], duration_s=60))
    front_m = result.of()["front_m"]
    assert front_m.min() == 200
    assert front_m[-1] > 400


@pytest.mark.parametrize("driver", ["ato", "reckless"])
def test_a_train_that_stalls_on_a_hill_is_held(driver):
    hill = line(gradients=[(0, 0), (600, 50)])
    result = run(scenario(hill, [train(driver=driver, accel_mps2=0.3)]))
    front_m = result.of()["front_m"]
    assert not result.broken
    assert 700 < front_m[-1] < 2000
    assert front_m.max() - front_m[-1] < 0.1


def test_walking_pace_over_a_steep_crest_does_not_roll_back():
    crest = line(limits=[(0, 5)], gradients=[(0, 55), (300, -55)])
    result = run(scenario(crest, duration_s=900))
    assert "rollback" not in result.broken


def test_rolling_back_trips_the_emergency_brake():
    faults = [fault("brake_weak", factor=0.38)]  # too little in service, enough in emergency
    result = run(scenario(line(gradients=[(0, 40)]), [train(driver="parked")], faults, 30))
    columns = result.of()
    first = np.argmax(columns["cause"] == "rollback")
    assert columns["brake"][first] == "emergency"
    assert 0.1 < 200 - columns["front_m"][first] < 0.2


def test_silence_brakes_the_train_after_the_timeout_and_it_resumes_by_itself():
    faults = [fault("radio_loss", at_s=30.5, for_s=60)]
    result = run(scenario(line(stations=[3500]), faults=faults))
    columns = result.of()
    assert set(columns["mode"][during(columns, 1, 34.1)]) == {"supervised"}
    silent = during(columns, 34.1, 90.5)  # the last answer was to the report at 30.1 s
    assert set(columns["mode"][silent]) == {"radio_silence"}
    assert set(columns["brake"][silent]) == {"service"}
    assert columns["speed_kmh"][silent][-1] == 0
    assert len(result.summary.trains["T"].arrivals) == 1


def test_a_train_that_never_hears_the_wayside_never_moves():
    result = run(scenario(line(gradients=[(0, -30)]), [RECKLESS], [fault("radio_loss")], 200))
    assert set(result.of()["front_m"]) == {200}
    assert set(result.of()["mode"]) == {"standby"}
    assert not result.broken


def test_with_both_sensors_dead_the_train_is_stopped_and_stays():
    faults = [fault("sensor_dead", sensor=sensor, at_s=30) for sensor in (1, 2)]
    result = run(scenario(trains=[RECKLESS], faults=faults))
    columns = result.of()
    assert not result.broken
    assert set(columns["cause"][during(columns, 30.5, 400)]) == {"odometry"}
    assert not columns["speed_kmh"][during(columns, 60, 400)].any()
