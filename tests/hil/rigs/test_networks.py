"""Whole runs on networks and under mixed signalling."""

import tomllib

import numpy as np
import pytest

from tests.runs import EXAMPLES, during, fault, line, railrig, run, scenario, toml, train

LOOP = {
    "track": [{"id": "main"}, {"id": "loop", "from_m": 1500, "to_m": 2300, "kmh": 40}],
    "points": [
        {"id": "A", "at_m": 1500, "branch": "loop"},
        {"id": "B", "at_m": 2300, "branch": "loop"},
    ],
}


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text())


def unplanned_stops(result, name):
    speeds = result.of(name)["speed_kmh"]
    stops = np.count_nonzero((speeds[1:] == 0) & (speeds[:-1] > 0))
    return stops - len(result.summary.trains[name].arrivals)


def assert_all_arrive_smoothly(result):
    assert result.summary.violations == []
    for each in result.summary.trains.values():
        assert each.left_s
        assert each.emergency_brakes == 0
        assert max(abs(arrival.error_m) for arrival in each.arrivals) < 0.3


def test_at_the_junction_trains_turn_back_overtake_merge_and_cross():
    result = run(example("junction"))
    assert_all_arrive_smoothly(result)
    trains = result.summary.trains
    assert trains["Local1"].entered_s < trains["Express1"].entered_s
    assert trains["Express1"].left_s < trains["Local1"].left_s
    assert "loop" in result.of("Local1")["track"]
    branch = result.of("Branch1")
    changes = np.flatnonzero(np.append(True, branch["track"][1:] != branch["track"][:-1]))
    assert list(branch["track"][changes]) == ["up", "link", "down", "branch", "down"]
    (turn,) = np.flatnonzero(branch["direction"][1:] != branch["direction"][:-1])
    assert branch["front_m"][turn + 1] == pytest.approx(branch["rear_m"][turn])


def test_with_one_track_of_two_blocked_both_directions_share_the_other():
    result = run(example("single-track"))
    assert_all_arrive_smoothly(result)
    ways = set()
    for name in result.summary.trains:
        columns = result.of(name)
        beside = during(columns, 100, 1300) & (abs(columns["front_m"] - 4000) < 1000)
        ways |= set(zip(columns["track"][beside], columns["direction"][beside], strict=True))
    assert ways == {("up", "up"), ("up", "down")}
    assert set(result.of("Down5")["track"]) == {"down"}


def test_a_single_track_with_passing_loops_does_not_jam():
    assert_all_arrive_smoothly(run(example("passing-loops")))


def test_one_program_changes_signalling_without_a_stop_or_a_gap_in_protection():
    result = run(example("mixed-signalling"))
    assert_all_arrive_smoothly(result)
    assert result.summary.trains["T2"].reports_lost > 150
    for name in result.summary.trains:
        columns = result.of(name)
        moving = columns["speed_kmh"] > 0
        assert unplanned_stops(result, name) == 0
        assert set(columns["mode"][moving]) == {"supervised"}
        assert not np.isnan(columns["pattern_kmh"][moving]).any()


@pytest.mark.parametrize("signalling", ["fixed", "ats_p"])
def test_a_reckless_driver_is_stopped_short_of_an_occupied_block(signalling):
    trains = [train(driver="reckless"), train("ahead", 3700, driver="parked")]
    result = run(scenario(trains=trains, control={"signalling": signalling, "block_m": 1000}))
    columns = result.of()
    assert not result.broken
    assert 2950 < columns["front_m"][-1] < columns["stop_limit_m"][-1] == 3000 - 2 - 20
    changes = np.flatnonzero(np.diff(columns["stop_limit_m"]) > 0)
    assert all(limit_m % 1000 == 978 for limit_m in columns["stop_limit_m"][changes + 1])


def test_under_ats_p_a_moving_train_hears_of_a_clear_signal_only_at_a_balise():
    def cleared_at_m(signalling):
        trains = [train(), train("ahead", 3700, driver="parked", stay_s=107)]
        columns = run(
            scenario(trains=trains, control={"signalling": signalling, "block_m": 1000})
        ).of()
        return columns["front_m"][np.argmax(columns["stop_limit_m"] > 3000)]

    assert 2100 < cleared_at_m("fixed") < 2350
    assert cleared_at_m("ats_p") == pytest.approx(3000 - 600, abs=5)


@pytest.mark.parametrize("signalling", ["fixed", "ats_p"])
def test_a_failed_track_circuit_holds_a_train_until_it_is_mended(signalling):
    faults = [fault("circuit_failed", at_m=2500, for_s=200)]
    control = {"signalling": signalling, "block_m": 500}
    result = run(scenario(line(stations=[3500]), faults=faults, control=control, must_arrive=True))
    columns = result.of()
    assert not result.broken
    assert 2450 < columns["front_m"][during(columns, 0, 200)].max() < 2478


def approach(result, name):
    """A train's speed and brake, from where it is up to speed until it is at the points."""
    columns = result.of(name)
    near = (columns["front_m"] > 1200) & (columns["front_m"] < 2500)
    return columns["speed_kmh"][near], columns["brake"][near]


FOLLOWERS = ("B1", "M2", "B2", "M3", "B3")


def test_with_the_second_set_no_follower_brakes_for_the_points():
    result = run(example("switching"))
    assert_all_arrive_smoothly(result)
    for name in FOLLOWERS:
        speeds_kmh, brakes = approach(result, name)
        assert np.ptp(speeds_kmh) < 0.5
        assert set(brakes) == {"none"}


def test_without_it_every_follower_does():
    document = example("switching")
    del document["control"]["points_margin_m"], document["control"]["points_decel_mps2"]
    result = run(document)
    assert not result.broken
    for name in FOLLOWERS:
        speeds_kmh, brakes = approach(result, name)
        assert np.ptp(speeds_kmh) > 3
        assert "service" in brakes


def test_with_stuck_points_the_follower_stops_short_by_the_second_margin():
    result = run(example("switching") | {"fault": [fault("points_stuck")], "must_arrive": False})
    assert not result.broken
    assert 2500 - 50 - 15 < result.of("B1")["front_m"][-1] < 2500 - 50
    assert result.summary.trains["B1"].emergency_brakes == 0


def test_a_second_rate_beyond_the_brake_is_not_counted_on():
    trains = [train(driver="reckless", via=["loop"])]
    control = {"points_decel_mps2": 3, "points_margin_m": 0}
    result = run(scenario(trains=trains, faults=[fault("points_stuck")], control=control, **LOOP))
    assert not result.broken
    assert result.summary.trains["T"].emergency_brakes == 0


@pytest.mark.parametrize("driver", ["ato", "reckless"])
def test_in_steady_following_the_gap_is_never_below_the_closed_form(driver):
    trains = [train("A", 600, max_kmh=72), train("B", 300, driver=driver)]
    result = run(scenario(line(12_000, [(0, 100)]), trains, control={"decel_mps2": 0.5}))
    ahead, behind = result.of("A"), result.of("B")
    spare_m = (
        ahead["rear_m"] - behind["front_m"] - 20 - (behind["speed_kmh"] / 3.6) ** 2 / (2 * 0.5)
    )
    assert spare_m.min() > 0
    assert spare_m[during(ahead, 300, 400)].max() < 150


@pytest.mark.parametrize(
    ("at_s", "track", "event"), [(45, "loop", "route_changed"), (62, "main", "route_kept")]
)
def test_a_route_is_changed_ahead_of_a_train_only_if_it_can_stop_short(at_s, track, event):
    order = {"kind": "reroute", "train": "T", "via": ["loop"], "at_s": at_s}
    result = run(scenario(line(stations=[3500]), order=[order], must_arrive=True, **LOOP))
    columns = result.of()
    assert_all_arrive_smoothly(result)
    assert columns["stop_limit_m"][during(columns, at_s - 1, at_s)].min() > 1500
    assert columns["track"][np.argmax(columns["front_m"] > 1900)] == track
    assert event in [each.kind for each in result.summary.events]


@pytest.mark.parametrize(
    "points_fault",
    [
        fault("points_slow", factor=20),
        fault("points_undetected", points="A", at_s=55),
        fault("wayside_serial_cut", at_s=55),
    ],
    ids=lambda points_fault: points_fault["kind"],
)
def test_a_train_waits_short_of_faulty_points_and_then_goes_on(points_fault):
    on, trains = line(stations=[3500]), [train(via=["loop"])]
    result = run(
        scenario(on, trains, [points_fault | {"for_s": 150}], 500, must_arrive=True, **LOOP)
    )
    columns = result.of()
    assert not result.broken
    assert columns["front_m"][during(columns, 0, 120)].max() < 1500


def test_trains_that_all_stand_for_no_reason_are_stuck(monkeypatch):
    monkeypatch.setattr(
        "wayside._dispatching.route_setting.RouteSetter.set_routes", lambda *_: None
    )
    assert run(scenario(line(stations=[3500]), **LOOP)).broken == {"stuck"}


def changed(table, place, **keys):
    rows = [dict(row) for row in LOOP[table]]
    rows[place] |= keys
    return {table: rows}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (changed("track", 1, id="main"), "track[2].id: 'main' is used twice"),
        (changed("track", 1, to_m=5000), "track[2].to_m: 5000 m is off the line"),
        (changed("points", 1, id="A"), "points[2].id: 'A' is used twice"),
        (changed("points", 0, branch="lop"), "there is no track 'lop'; did you mean 'loop'?"),
        (changed("points", 0, at_m=1600), "must be at an end of 'loop', which runs from 1500 m"),
        (changed("points", 0, track="loop"), "points[1].at_m: must lie within 'loop'"),
        (changed("points", 0, fouling_m=10), "points[1].fouling_m: must be at least length_m"),
        (changed("points", 0, fouling_m=800), "fouling_m: reaches over the points 'B'"),
        ({"gauntlet": [{"tracks": ["main", "loop"], "from_m": 0, "to_m": 9}]}, "reaches beyond"),
        ({"gauntlet": [{"tracks": ["main", "main"], "from_m": 0, "to_m": 9}]}, "two different"),
        ({"trains": [train(start_m=1600)]}, "start_m: must leave the train 6 m clear"),
        ({"trains": [train(track="loop")]}, "start_m: is off the track 'loop'"),
        ({"trains": [train(track="loop", start_m=1560)]}, "start_m: must leave the train 6 m"),
        ({"trains": [train(calls=["S35"])]}, "calls[1]: there is no station 'S35'; did you mean"),
        (
            {"trains": [train(calls=["S3500"], direction="down")]},
            "calls[1]: no route leads to a platform",
        ),
        ({"trains": [train(calls=[{"station": "S3500", "pass_s": 9}])]}, "the last must be a stop"),
        ({"trains": [train(calls=[{"station": "S3500", "dwel_s": 9}])]}, "did you mean 'dwell_s'?"),
        ({"trains": [train("A"), train("B")], "radio": {"slots": 1}}, "slots: must be at least 2"),
        ({"control": {"signalling": "fixed"}}, "control.block_m: is required with fixed blocks"),
        ({"control": {"block_m": 500}}, 'control.block_m: needs signalling = "fixed"'),
        ({"zone": [{"from_m": 0, "to_m": 9, "signalling": "moving"}] * 2}, "overlaps zone 1"),
        ({"faults": [fault("points_stuck", points="C")]}, "there is no set of points 'C'"),
        ({"faults": [fault("circuit_failed", at_m=9)]}, "there is no track circuit there"),
        ({"order": [{"kind": "reroute", "train": "T", "via": ["x"]}]}, "via: there is no track"),
    ],
)
def test_a_network_that_cannot_be_built_or_run_is_refused_by_key(write, keys, message):
    result = railrig("check", write(toml(scenario(line(stations=[3500]), **LOOP | keys))))
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert message in result.stderr


def test_a_train_that_is_sent_the_wrong_way_is_not_credited_with_its_call(monkeypatch):
    monkeypatch.setattr("wayside.interlocking._points.PointsControl.is_detected", lambda *_: True)
    on = line() | {"stations": [{"name": "B", "at_m": 3000, "tracks": ["branch"]}]}
    document = scenario(on, [train(calls=["B"])]) | {
        "track": [{"id": "main"}, {"id": "branch", "from_m": 1500}],
        "points": [{"id": "A", "at_m": 1500, "branch": "branch"}],
    }
    (found,) = run(document).summary.violations
    assert found.detail == "has missed the platform at B: its track has none"
