"""A crossing at 2,500 m, in whole runs, and the calculator."""

import json

import numpy as np
import pytest

from railway._design import Warnings
from tests.runs import during, fault, line, railrig, run, scenario, toml, train

ON = line(5000, [(0, 100)], stations=[4800])
METHODS = {
    "fixed": {"detection": "fixed"},
    "loops": {"detection": "loops", "loops_m": [1200, 1100, 1000, 900]},
    "radio": {},
    "hold": {"hold_speed": True},
}


def over(method="radio", trains=None, faults=(), on=ON, **keys):
    crossing = [{"at_m": 2500, **METHODS[method]}]
    result = run(scenario(on, trains, faults, 900, crossing=crossing, must_arrive=True, **keys))
    assert result.summary.violations == []
    return result


def slowed_to(kmh):
    return [{"kind": "speed_limit", "from_m": 0, "to_m": 2700, "kmh": kmh}]


def closures(result):
    """But for the one in which the wayside starts."""
    return [(each.from_s, each.to_s) for each in result.summary.closures[1:]]


@pytest.mark.parametrize("method", METHODS)
def test_a_train_at_line_speed_is_not_slowed_and_the_road_opens_behind_it(method):
    result = over(method)
    columns, ((_, opens_s),) = result.of(), closures(result)
    kmh = columns["speed_kmh"][abs(columns["front_m"] - 2000) < 800]
    assert (np.maximum.accumulate(kmh) - kmh).max() < 0.5 < kmh.min() - 97
    assert 40 <= result.summary.crossings[0].warning_s < 46
    assert 0 < opens_s - columns["time_s"][np.argmax(columns["rear_m"] > 2500)] < 2


@pytest.mark.parametrize("kmh", [30, 45, 60, 80, 100])
@pytest.mark.parametrize("cause", ["own", "order"])
def test_with_its_speed_held_a_steady_train_gets_40_to_50_s(kmh, cause):
    trains = [train(max_kmh=kmh if cause == "own" else 100)]
    result = over("hold", trains, order=slowed_to(kmh) if cause == "order" else [])
    assert 40 <= result.summary.crossings[0].warning_s <= 50


def test_each_finer_way_of_detecting_warns_a_slow_train_for_less():
    found = [over(method, order=slowed_to(40)).summary.crossings[0].warning_s for method in METHODS]
    assert found[0] > found[1] > found[3] >= 40
    assert found[0] > found[2] > found[3]


@pytest.mark.parametrize("faults", [[], [fault("wayside_restart", at_s=185)]], ids=["", "restart"])
def test_a_reckless_driver_cannot_use_up_a_late_warning(faults):
    order = [slowed_to(40)[0] | {"for_s": 180}]
    result = over("hold", [train(driver="reckless")], faults, order=order)
    columns = result.of()
    assert columns["speed_kmh"][columns["front_m"] < 2500].max() < 46
    assert columns["speed_kmh"].max() > 90


@pytest.mark.parametrize("method", METHODS)
def test_a_train_that_starts_close_is_held_until_the_warning_has_lasted(method):
    result = over(method, on=line(5000, stations=[2400, 4800]), trains=[train(dwell_s=120)])
    left_s = result.summary.trains["T"].arrivals[0].time_s + 120
    assert 40 <= result.summary.crossings[0].warning_s < 60
    assert not any(from_s < left_s - 60 < to_s for from_s, to_s in closures(result))


@pytest.mark.parametrize("kind", ["crossing_unconfirmed", "crossing_obstructed"])
@pytest.mark.parametrize(
    "at_s", [10, 75], ids=["before the warning", "after the stop limit passed"]
)
def test_a_crossing_that_is_not_secured_holds_the_train_short_of_it(kind, at_s):
    columns = over(faults=[fault(kind, at_s=at_s, for_s=200)]).of()
    assert 2400 < columns["front_m"][during(columns, 0, at_s + 200)].max() < 2500


def test_a_silent_train_keeps_it_closed():
    ((from_s, to_s),) = closures(over(faults=[fault("radio_loss", at_s=65, for_s=300)]))
    assert from_s < 65 < 365 < to_s


@pytest.mark.parametrize(("enter_s", "times"), [(30, 1), (55, 1), (120, 2)])
def test_it_stays_closed_between_two_trains_only_if_it_must(enter_s, times):
    tracks = [{"id": "up"}, {"id": "down", "direction": "down"}]
    trains = [train(), train("U", 4800, track="down", enter_s=enter_s, calls=["S200"])]
    result = over(on=line(5000, [(0, 100)], stations=[200, 4800]), trains=trains, track=tracks)
    assert [each.train for each in result.summary.crossings] == ["T", "U"]
    assert len(closures(result)) == times
    assert closures(result)[-1][1] < result.summary.simulated_s - 60


@pytest.mark.parametrize("method", METHODS)
def test_a_crossing_just_past_points_warns_in_time(method):
    tracks = [{"id": "main"}, {"id": "branch", "from_m": 2490}]
    points = [{"id": "P", "at_m": 2490, "branch": "branch"}]
    result = over(method, [train(via=["branch"])], track=tracks, points=points)
    assert 40 <= result.summary.crossings[0].warning_s < 50


def test_the_monitor_sees_a_warning_that_is_too_short(monkeypatch):
    monkeypatch.setattr("wayside._crossings.approach.Approach.is_warned_in_time", lambda *_: True)
    result = run(scenario(ON, crossing=[{"at_m": 2500, "warning_s": 60, **METHODS["loops"]}]))
    assert result.broken == {"crossing"}
    assert result.summary.margins["crossing_s"] < 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"detection": "loops"}, 'loops_m: is required with detection = "loops"'),
        ({"loops_m": [900]}, 'loops_m: needs detection = "loops"'),
        ({"detection": "fixed", "hold_speed": True}, 'hold_speed: needs detection = "radio"'),
        ({"at_m": 150}, "start_m: must leave the train 6 m clear of the crossing at 150 m"),
        ({"at_m": 9000}, "crossing[1].at_m: 9000 m is off the line"),
    ],
)
def test_a_crossing_that_makes_no_sense_is_refused(write, keys, message):
    document = scenario(ON, crossing=[{"at_m": 2500, **keys}])
    assert message in railrig("check", write(toml(document))).stderr


def study(*arguments):
    keys = ("--line-kmh", 100, "--warning-s", 40, "--response-s", 0.05, "--accel-mps2", 0.5)
    return railrig("study", "crossing", *keys, *arguments, "--json")


@pytest.mark.parametrize(
    ("loops_m", "excess_s"),
    [
        ([1113, *range(1062, 661, -50)], 3959),
        ([1113, 1012, 912, 812, 712], 4699),
        ([1113, 912, 712], 5810),
        ([1113, 1012, 937, 862, 812], 4287),
        ([1113, 1000, 900], 4715),
    ],
)
def test_the_derived_excess_figures_hold(loops_m, excess_s):
    found = json.loads(study("--loops-m", ",".join(map(str, loops_m))).stdout)
    assert found["excess_s"] == pytest.approx(excess_s, rel=0.02)
    assert found["continuous_excess_s"] == pytest.approx(2963, rel=0.02)
    assert found["pattern_m"] == pytest.approx([1112, 400], abs=1.01)


def test_two_placed_crossovers_are_the_best_and_save_17_3_per_cent(tmp_path):
    found = json.loads(study("--place", 2, "--plot", tmp_path / "charts.html").stdout)
    pattern, grid_m = Warnings(100, 40, 0.05, 0.5), range(1100, 600, -7)
    searched_s = min(pattern.excess_s([1113, a, b]) for a in grid_m for b in grid_m if b < a)
    assert len(found["loops_m"]) == 3
    assert found["excess_s"] <= min(searched_s, (1 - 0.173) * 5810)
    assert (tmp_path / "charts.html").read_text().count('<div id="chart-') == 3


@pytest.mark.parametrize("loops", ["900,800", "1113,x", "1113,nan", "1113,-5"])
def test_crossovers_that_cannot_serve_are_refused(loops):
    result = study("--loops-m", loops)
    assert (result.exit_code, "--loops-m: " in result.stderr) == (2, True)


HALT = line(4000, stations=[1960, 3800])


def past_a_halt(call, **keys):
    trains, crossing = [train(calls=[{"station": "S1960", **call}, "S3800"])], [{"at_m": 2000}]
    result = run(
        scenario(HALT, trains, duration_s=900, crossing=crossing, must_arrive=True, **keys)
    )
    assert result.summary.violations == []
    return result


def test_the_warning_begins_in_time_for_a_train_to_leave_a_halt_as_if_there_were_no_road():
    free = run(
        scenario(HALT, [train(calls=[{"station": "S1960", "depart_s": 300}, "S3800"])], [], 900)
    )
    result = past_a_halt({"depart_s": 300})
    arrivals_s = [each.summary.trains["T"].arrivals[-1].time_s for each in (free, result)]
    assert arrivals_s[1] - arrivals_s[0] < 5
    ((from_s, to_s),) = closures(result)
    assert 255 < from_s < to_s < 330


def test_the_road_opens_again_if_a_train_does_not_leave_when_it_should():
    hold = fault("platform_hold", train="T", station="S1960", for_s=200)
    result = past_a_halt({"depart_s": 300}, faults=[hold])
    assert not [each for each in closures(result) if each[0] < 480 and each[1] > 305]


def test_under_fixed_blocks_the_road_opens_before_the_train_has_left_the_block():
    halt = train(calls=[{"station": "S2900", "dwell_s": 200}, "S4800"])
    on, control = line(5000, stations=[2900, 4800]), {"signalling": "fixed", "signals_m": [3500]}
    result = over(trains=[halt], on=on, control=control)
    assert closures(result)[-1][1] < result.summary.trains["T"].arrivals[0].time_s
