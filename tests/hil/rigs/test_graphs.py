"""Whole runs on track graphs. The distances that are expected are sums of the edges' lengths."""

import json

import numpy as np
import pytest

import hil
from tests.graphs import crossing_tracks, edge, loop, network, on, open_ends, points, ring, station
from tests.runs import fault, railrig, run, toml


def passing(document):
    result = run(document)
    assert result.summary.verdict == "pass", result.summary.violations
    return result


def tracks_of(result, name="T"):
    return list(dict.fromkeys(map(str, result.of(name)["track"])))


def distance_m(result, name="T"):
    return pytest.approx(result.summary.trains[name].distance_m, abs=1)


@pytest.mark.parametrize(("track", "length_m"), [("main", 600), ("loop", 900)])
def test_each_route_has_its_own_length_and_its_stops_are_precise(track, length_m):
    calls = ["West", {"station": "Middle", "track": track}, "East"]
    result = passing(on(loop(), {"calls": calls}))
    assert tracks_of(result) == ["west", track, "east"]
    assert distance_m(result) == 1100 + length_m + 1300
    assert all(abs(stop.error_m) < 0.5 for stop in result.summary.trains["T"].arrivals)


def test_an_edge_has_its_own_limit_and_its_gradient_counts_along_its_positions():
    def through(**keys):
        result = passing(on(loop(kmh=30, **keys), {"calls": ["West", "East"], "via": ["loop"]}))
        columns = result.of()
        assert columns["speed_kmh"][columns["track"] == "loop"].max() == pytest.approx(29, abs=2)
        return result.summary.trains["T"].energy_kwh

    assert through(permille=-25) > through() + 5  # it runs against the positions, so it climbs


@pytest.mark.parametrize(
    ("kind", "start", "end", "is_direct"),
    [
        ("diamond", "West", "East", True),
        ("single_slip", "West", "North", True),
        ("single_slip", "South", "East", False),
        ("double_slip", "South", "East", True),
        ("double_slip", "North", "West", True),
    ],
)
def test_a_slip_allows_its_own_moves_and_no_other(kind, start, end, is_direct):
    result = passing(on(crossing_tracks(kind), {"calls": [start, end]}))
    assert (result.rows["trip"].max() == 0) == is_direct


def test_two_trains_that_reach_a_diamond_together_cross_it_in_turn():
    trains = {"calls": ["West", "East"]}, {"calls": ["South", "North"]}
    result = passing(on(crossing_tracks("diamond"), *trains))
    first_s, second_s = sorted(t.arrivals[-1].time_s for t in result.summary.trains.values())
    assert second_s > first_s + 5


def test_a_train_comes_back_round_a_reversing_loop_without_changing_ends():
    edges = [edge("stem", "W", "A", 1500), edge("out", "A", "J", 800), edge("back", "J", "A", 700)]
    stations = [station("Town", "stem"), station("Far", "out")]
    graph = network(edges, [points("A", "stem", "out", "back")], stations)
    result = passing(on(graph, {"calls": ["Town", "Far", "Town"]}))
    assert result.rows["trip"].max() == 0
    assert distance_m(result) == 1100 + 800 + 700 + 1300


def test_a_train_takes_each_side_of_a_triangle():
    sides = [edge("ab", "A", "B", 700), edge("bc", "B", "C", 800), edge("ca", "C", "A", 900)]
    stems = [edge(name.lower(), f"end {name}", name, 1000) for name in "ABC"]
    nodes = [
        points("A", "a", "ab", "ca"),
        points("B", "b", "ab", "bc"),
        points("C", "c", "bc", "ca"),
    ]
    graph = network([*sides, *stems], nodes, [station(name, name.lower()) for name in "ABC"])
    result = passing(on(graph, {"calls": ["A", "B", "C", "A"]}))
    assert tracks_of(result) == ["a", "ab", "b", "bc", "c", "ca"]


def test_a_train_climbs_a_switchback_by_reversing_twice_beyond_points():
    edges = [
        *(edge("valley", "V", "A", 1000), edge("lower neck", "A", "end A", 300)),
        *(edge("slope", "A", "B", 800), edge("upper neck", "B", "end B", 300)),
        edge("top", "B", "T", 1000),
    ]
    nodes = [
        points("A", "lower neck", "valley", "slope"),
        points("B", "upper neck", "slope", "top"),
    ]
    graph = network(edges, nodes, [station("Valley", "valley"), station("Top", "top")])
    result = passing(on(graph, {"calls": ["Valley", "Top"]}))
    assert tracks_of(result) == ["valley", "lower neck", "slope", "upper neck", "top"]
    assert [stop.station for stop in result.summary.trains["T"].arrivals][-1] == "Top"


def test_three_trains_run_laps_of_a_ring_behind_one_another():
    laps = [{"calls": [f"S{(n + k) % 3}" for k in range(3)], "laps": 2} for n in range(3)]
    result = passing(on(ring(), *laps))
    assert [distance_m(result, name) for name in "TUV"] == [5000] * 3


def test_a_train_with_no_stop_ends_its_journey_once_it_has_been_round_a_ring():
    result = passing(on(ring(), {"track": "r0", "start_m": 400, "calls": []}, must_arrive=False))
    assert 2500 < result.summary.trains["T"].distance_m < 2600


def test_a_reversal_at_the_first_call_is_where_a_train_begins():
    result = passing(on(loop(), {"calls": [{"station": "West", "reverse": True}, "Middle"]}))
    assert distance_m(result) == 1100 + 400


THROUGH = {"entry": "W", "start_kmh": 70, "calls": [], "exit": "E"}


def test_a_train_runs_in_and_out_at_speed():
    result = passing(on(loop(), THROUGH))
    columns, train = result.of(), result.summary.trains["T"]
    assert columns["speed_kmh"].min() > 69
    assert train.emergency_brakes == 0
    assert 3720 * 3.6 / 80 < train.left_s - train.entered_s < 3900 * 3.6 / 70


def test_a_train_does_not_run_in_at_speed_until_it_has_room_to_stop():
    ahead = {"track": "west", "start_m": 150, "calls": [{"station": "West", "dwell_s": 90}, "East"]}
    result = passing(on(loop(), ahead, THROUGH | {"enter_s": 5}))
    assert result.summary.trains["U"].entered_s > 90
    assert result.summary.trains["U"].emergency_brakes == 0


@pytest.mark.parametrize("driver", ["ato", "parked"])
def test_a_road_is_closed_for_a_train_that_runs_in_too_fast_to_stop_short_of_it(driver):
    train = {"entry": "W", "start_kmh": 70, "calls": ["East"], "driver": driver}
    crossing = [{"track": "west", "at_m": 60}]
    result = run(on(loop(), train, crossing=crossing, must_arrive=driver == "ato", duration_s=400))
    assert result.summary.violations == []
    assert result.summary.trains["T"].distance_m > 60


@pytest.mark.parametrize("at_s", [0, 10, 10.1])
@pytest.mark.parametrize("kind", ["serial_cut", "onboard_hang", "onboard_restart", "radio_loss"])
def test_a_train_that_runs_in_with_a_fault_keeps_its_place_and_gets_there(kind, at_s):
    faults = [fault(kind, train="T", at_s=at_s, for_s=40)]
    passing(on(loop(), THROUGH | {"enter_s": 10}, fault=faults))


MEETING = (
    {"calls": ["West", "Middle", "East"]},
    {"calls": ["East", "Middle", "West"]},
)


@pytest.mark.parametrize("at_s", [30, 100, 150])
@pytest.mark.parametrize("lose_store", [False, True])
def test_the_wayside_restarts_on_a_graph(lose_store, at_s):
    faults = [fault("wayside_restart", at_s=at_s, for_s=5, lose_store=lose_store)]
    orders = [{"kind": "confirm_line", "at_s": at_s + 60}] * lose_store
    result = passing(on(loop(), *MEETING, fault=faults, order=orders))
    assert {tracks_of(result, name)[1] for name in "TU"} == {"main", "loop"}


def test_a_new_path_may_come_while_a_train_dwells_at_its_last_stop():
    orders = [{"kind": "reroute", "train": "T", "via": ["loop"], "at_s": 100}]
    calls = [{"station": "West", "dwell_s": 200}]
    result = passing(on(loop(), {"entry": "W", "calls": calls, "exit": "E"}, order=orders))
    assert "loop" in tracks_of(result)


@pytest.mark.parametrize("signalling", ["fixed", "ats_p"])
def test_trains_meet_under_fixed_blocks(signalling):
    result = passing(on(loop(), *MEETING, control={"signalling": signalling, "block_m": 500}))
    assert np.ptp([train.arrivals[1].time_s for train in result.summary.trains.values()]) < 60


def test_a_run_on_a_graph_is_replayed_and_has_a_report(write, tmp_path):
    summary = hil.run(write(toml(on(loop(), *MEETING))), tmp_path / "out")
    assert summary.verdict == "pass"
    assert "Middle" in (tmp_path / "out/report.html").read_text()
    assert railrig("replay", tmp_path / "out").exit_code == 0


@pytest.mark.parametrize("role", ["onboard", "wayside"])
def test_a_controller_of_protocol_1_is_refused_on_a_graph(write, tmp_path, role):
    code = (
        "class Old:\n    def __init__(self, start): pass\n    def step(self, request): return {}\n"
    )
    controller, scenario = write(code, "old.py"), write(toml(on(loop(), *MEETING)))
    result = railrig("run", scenario, "--out", tmp_path / "out", f"--{role}", f"{controller}:Old")
    assert result.exit_code == 2
    assert "needs version 2 of the controllers' protocol" in result.output


@pytest.mark.parametrize("role", ["Onboard", "Wayside"])
def test_the_built_in_controllers_run_a_graph_from_behind_the_pipe(write, role):
    scenario = write(toml(on(loop(), *MEETING)))
    outside = hil.run(scenario, **{role.lower(): f"hil.controllers:{role}"})
    assert (outside.verdict, outside.digest) == ("pass", hil.run(scenario).digest)


def test_check_lists_what_a_graph_holds_as_json(write):
    result = railrig("check", write(toml(on(loop(), THROUGH))), "--json")
    stations = [{"name": name, "at_m": None} for name in ("Middle", "West", "East")]
    held = {"track_m": 1500 + 600 + 900 + 1500, "points": 2, "trains": ["T"]}
    assert json.loads(result.stdout) == held | {"stations": stations}


@pytest.mark.parametrize("driver", ["ato", "reckless"])
def test_a_train_that_runs_in_knows_the_limit_over_points_before_it_hears_the_radio(driver):
    edges = [
        edge("west", "W", "P", 330),
        edge("main", "P", "E", 2000),
        edge("side", "P", "F", 2000),
    ]
    graph = network(edges, [points("P", "west", "main", "side", kmh=25), *open_ends("W")])
    train = {"entry": "W", "start_kmh": 60, "driver": driver, "via": ["side"]}
    silence = {"fault": [fault("radio_loss", for_s=60)], "radio": {"timeout_s": 20}}
    result = run(on(graph, train, duration_s=150, must_arrive=False, **silence))
    assert result.summary.violations == []
    assert "side" in tracks_of(result)


def test_a_train_that_runs_out_may_pass_its_last_station():
    calls = [{"station": "East", "pass_s": 100}]
    assert passing(on(loop(), THROUGH | {"calls": calls})).of()["speed_kmh"].min() > 69


@pytest.mark.parametrize("signalling", ["fixed", "ats_p"])
def test_a_signal_at_the_end_of_an_edge_does_not_keep_a_train_from_its_platform(signalling):
    edges = [
        edge("west", "W", "A", 1500),
        edge("halt", "A", "B", 200),
        edge("east", "B", "E", 1800),
    ]
    stations = [{"name": "Halt", "platforms": ["halt"]}, station("East", "east")]
    ahead = {"track": "east", "start_m": 300, "calls": [{"station": "East", "dwell_s": 300}]}
    behind = {"track": "west", "start_m": 300, "calls": ["Halt"]}
    control = {"signalling": signalling}
    result = passing(on(network(edges, [], stations), ahead, behind, control=control))
    assert result.summary.trains["U"].arrivals[0].time_s < 150
    assert distance_m(result, "U") == 1200 + 200 - 10


@pytest.mark.parametrize(("branches", "is_held"), [(("short", "side"), 1), (("side", "short"), 0)])
def test_a_fouling_runs_on_over_points_unless_its_track_turns_in_there(branches, is_held):
    """One train stands with its rear 28 m past a diamond. The other's track meets points at 5 m."""
    edges = [edge("a", "A", "X", 1000), edge("b", "B", "X", 1000), edge("long", "X", "E", 1000)]
    edges += [edge("short", "X", "P", 5), edge("side", "S", "P", 300), edge("on", "P", "F", 1000)]
    diamond = {"id": "X", "kind": "diamond", "a": ["a", "b"], "b": ["short", "long"]}
    graph = network(edges, [diamond, points("P", "on", *branches)])
    stays = [{"track": "long", "at_m": 148, "dwell_s": 500}]
    standing = {"track": "b", "start_m": 900, "direction": "up", "calls": stays}
    coming = {"track": "a", "start_m": 200, "calls": [{"track": "on", "at_m": 800}]}
    result = run(on(graph, standing, coming, duration_s=260, must_arrive=False))
    assert result.summary.violations == []
    assert ("on" not in tracks_of(result, "U")) == is_held
