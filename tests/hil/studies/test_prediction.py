import json
import tomllib

import numpy as np
import pytest

from tests.runs import EXAMPLES, during, fault, line, railrig, run, scenario, toml, train

ON = line(9000, [(0, 120)], stations=[7000])


def held(prediction, signalling, **keys):
    trains = [train("A", 6000, max_kmh=120), train("B", enter_s=100, max_kmh=120)]
    control = {"prediction": prediction, "signalling": signalling}
    control |= {"block_m": 500} if signalling == "fixed" else {}
    hold = fault("platform_hold", train="A", station="S7000", for_s=400, **keys)
    return scenario(ON, trains, [hold], 1500, control=control, must_arrive=True)


def arrival_s(result):
    return result.summary.trains["B"].arrivals[0].time_s


@pytest.mark.parametrize("signalling", ["fixed", "moving"])
def test_a_follower_neither_stops_nor_comes_later_and_draws_less(signalling):
    ours, other = (run(held(prediction, signalling)) for prediction in (True, False))
    assert not ours.broken | other.broken
    follower, ordinary = ours.summary.trains["B"], other.summary.trains["B"]
    assert (follower.stops_between_stations, ordinary.stops_between_stations) == (0, 1)
    assert arrival_s(ours) < arrival_s(other)
    assert follower.energy_kwh < 0.6 * ordinary.energy_kwh


def test_a_hold_adds_its_time_to_the_dwell():
    leader = run(held(False, "moving")).summary.trains["A"]
    assert leader.left_s - leader.arrivals[0].time_s == pytest.approx(30 + 400, abs=2)


def test_the_train_plans_again_when_a_forecast_proves_too_long():
    result = run(held(True, "fixed", forecast_s=1200))
    columns, left_s = result.of("B"), result.summary.trains["A"].left_s
    assert columns["speed_kmh"][during(columns, 200, left_s)].max() < 25
    assert columns["speed_kmh"][during(columns, left_s, left_s + 60)].max() > 100


def test_a_forecast_that_is_too_short_ends_in_an_ordinary_stop():
    result = run(held(True, "fixed", forecast_s=100))
    follower = result.summary.trains["B"]
    assert not result.broken
    assert (follower.stops_between_stations, follower.emergency_brakes) == (1, 0)


@pytest.mark.parametrize("station", ["plain", "turnback", "overtaking"])
@pytest.mark.long
def test_each_example_saves_energy_and_stops_and_adds_no_delay(station, tmp_path):
    file, plot = EXAMPLES / f"prediction-{station}.toml", tmp_path / "study.html"
    result = railrig("study", "prediction", file, "--json", "--plot", plot)
    assert result.exit_code == 0, result.output
    ours, other = (json.loads(result.stdout)[name] for name in ("with", "without"))
    assert ours["energy_kwh"] <= 0.95 * other["energy_kwh"]
    assert ours["stops_between_stations"] < other["stops_between_stations"]
    assert ours["total_delay_s"] <= other["total_delay_s"]
    assert plot.read_text().count('<div id="chart-') == 2


@pytest.mark.parametrize(("remedy", "stops"), [(True, 1), (False, 0)])
@pytest.mark.long
def test_a_passing_train_draws_up_into_the_station_for_a_stopping_one_behind_it(remedy, stops):
    document = tomllib.loads((EXAMPLES / "prediction-overtaking.toml").read_text())
    stopping, _, later = document["train"]
    document["train"] = [stopping | {"count": 2}, later | {"count": 1}]
    document["fault"][0] |= {"train": "Stopping1", "for_s": 900}
    document["control"]["prediction_remedy"] = remedy
    assert run(document).summary.trains["Later1"].stops_between_stations == stops


def test_energy_is_the_work_of_traction_and_regeneration_that_of_the_brake():
    """Below half its top speed, the motors could give all of the service brake."""
    on = line(3000, [(0, 40)], [(0, 10)], [2200])
    result = run(scenario(on, [train(efficiency=0.8)]))
    found, columns, mass_kg = result.summary.trains["T"], result.of(), 1700 * 120
    speeds_kmh = columns["speed_kmh"]
    drag_j = np.sum(
        mass_kg * 9.80665 * (1.5 + 3 * (speeds_kmh / 100) ** 2) / 1000 * speeds_kmh / 36
    )
    work_kwh = (mass_kg * 9.80665 * 20 + drag_j) / 3.6e6
    assert 0.8 * found.energy_kwh - found.regenerated_kwh / 0.8 == pytest.approx(work_kwh, rel=0.01)
    assert found.regenerated_kwh > 1


def test_a_substation_takes_back_only_what_another_of_its_trains_draws():
    on = line(8000, stations=[1500, 7000])
    trains = [train("A", calls=["S1500"]), train("B", 4000, enter_s=60)]
    halves = [{"name": "W", "from_m": 0, "to_m": 3000}, {"name": "E", "from_m": 3000, "to_m": 8000}]
    apart, together = (run(scenario(on, trains, substation=s)).summary for s in (halves, []))
    drawn_kwh = [each.energy_kwh for each in apart.trains.values()]
    assert list(apart.substations_kwh.values()) == pytest.approx(drawn_kwh, abs=0.01)
    assert together.substations_kwh["line"] < sum(drawn_kwh) - 3


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"station": "S1"}, "station: there is no stop of that train at 'S1'"),
        ({"at_s": 5}, "at_s: does not apply"),
    ],
)
def test_a_hold_that_cannot_happen_is_refused(write, keys, message):
    document = held(True, "moving")
    document["fault"][0] |= keys
    assert message in railrig("check", write(toml(document))).stderr


def test_a_study_of_a_run_that_is_cut_short_says_so(write):
    result = railrig("study", "prediction", write(toml(held(True, "moving") | {"duration_s": 90})))
    assert (result.exit_code, "duration_s: is too short for" in result.stderr) == (2, True)
