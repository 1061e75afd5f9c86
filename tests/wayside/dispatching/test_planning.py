"""Whole runs in which the dispatcher has to change its mind. A held train stays for minutes."""

from itertools import pairwise

import pytest

from tests.graphs import edge, network, on, points
from tests.runs import fault, line, run, scenario, train


def single_line(length_m, middles_m, trains, faults=(), **keys):
    """With a station at each end, and one with a loop of 600 m at each of some places."""
    stations = [400, *(at_m + 100 for at_m in middles_m), length_m - 200]
    on = line(length_m, stations=stations)
    on["stations"] = [each | {"platform_m": 200} for each in on["stations"]]
    loops = [{"id": f"loop {m}", "from_m": m - 300, "to_m": m + 300, "kmh": 50} for m in middles_m]
    ends = [
        {"id": f"P{each[end]}", "at_m": each[end], "branch": each["id"]}
        for each in loops
        for end in ("from_m", "to_m")
    ]
    keys |= {"track": [{"id": "main"}, *loops], "points": ends, "must_arrive": True}
    summary = run(scenario(on, trains, faults, 2000, **keys)).summary
    assert summary.violations == []
    return summary


def arrivals_s(summary, name):
    return [each.time_s for each in summary.trains[name].arrivals]


def test_a_train_takes_the_other_platform_and_passes_one_that_is_held():
    calls = ["S2400", "S4800"]
    trains = [train("First", 400, calls=calls), train("Second", 400, calls=calls, enter_s=200)]
    hold = fault("platform_hold", train="First", station="S2400", for_s=400)
    summary = single_line(5000, [2300], trains, [hold])
    assert arrivals_s(summary, "Second")[-1] < arrivals_s(summary, "First")[0] + 30 + 400


def test_a_meet_that_is_in_the_timetable_moves_to_where_the_other_train_is_held():
    def timed(*calls):
        return [{"station": f"S{at_m}", "depart_s": at_s} for at_m, at_s in calls]

    up = train("Up", 400, calls=[*timed((400, 200), (4100, 440), (8100, 670)), "S11800"])
    down = train("Down", 11600, calls=[*timed((8100, 220), (4100, 450)), "S400"])
    hold = fault("platform_hold", train="Down", station="S8100", for_s=600)
    summary = single_line(12000, [4000, 8000], [up, down], [hold])
    assert arrivals_s(summary, "Up")[2] < 220 + 600


def test_a_train_follows_another_if_the_points_to_the_free_platform_do_not_move():
    first = train("First", 400, calls=[{"station": "S2400", "dwell_s": 200}, "S4800"])
    second = train("Second", 400, calls=["S2400", "S4800"], enter_s=90)
    summary = single_line(5000, [2300], [first, second], [fault("points_stuck", points="P2000")])
    failures = [each.detail for each in summary.events if each.kind == "points_failed"]
    assert failures == ["the points P2000 do not move"]


def test_a_train_that_waits_for_a_meet_does_not_stand_on_a_road():
    up = train("Up", 400, calls=["S3100", "S8800"])
    down = train("Down", 8600, calls=["S3100", "S400"], max_kmh=50)
    summary = single_line(9000, [3000], [up, down], crossing=[{"at_m": 3160}])
    assert summary.closures[1].from_s > arrivals_s(summary, "Down")[0] - 90
    assert arrivals_s(summary, "Down")[0] > arrivals_s(summary, "Up")[0] + 240


def test_trains_that_meet_lap_after_lap_never_stop_between_stations():
    loops = (("a", "A", "B", "n", "C"), ("b", "C", "D", "s", "A"))
    edges, nodes, stations = [], [], []
    for (name, start, to, single, onward), before in zip(loops, "sn", strict=True):
        tracks = f"{name}1", f"{name}2"
        edges += [*(edge(each, start, to, 400) for each in tracks), edge(single, to, onward, 1500)]
        nodes += [points(start, before, *tracks), points(to, single, *tracks)]
        platforms = [{"track": each, "from_m": 100, "to_m": 300} for each in tracks]
        stations.append({"name": name, "platforms": platforms})
    laps = {"calls": ["b", "a"], "laps": 3}
    one = laps | {"track": "a1", "start_m": 300, "direction": "up"}
    other = laps | {"track": "a2", "start_m": 100, "direction": "down"}
    summary = run(on(network(edges, nodes, stations), one, other, duration_s=1200)).summary
    assert summary.violations == []
    for name in "TU":
        times_s = arrivals_s(summary, name)
        legs_s = [later - sooner for sooner, later in pairwise(times_s)]
        assert legs_s == pytest.approx([times_s[0] + 30] * 5, abs=12)


def test_trains_that_meet_draw_over_a_road_if_they_would_else_foul_the_points():
    up = train("Up", 2600, calls=["S8800"], length_m=300)
    down = train("Down", 3400, calls=["S400"], length_m=300, via=["loop 3000"])
    summary = single_line(9000, [3000], [up, down], crossing=[{"at_m": 3000}])
    assert len(arrivals_s(summary, "Up") + arrivals_s(summary, "Down")) == 2
