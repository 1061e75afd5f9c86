"""Whole runs over a radio that misbehaves."""

import numpy as np
import pytest

from tests.runs import during, fault, line, run, scenario, train

LINE = line(8000, stations=[3300, 7500])
PAIR = [train("A", 900), train("B", 200)]


def assert_all_arrive_safely(result):
    assert not result.broken
    assert all(each.left_s for each in result.summary.trains.values())


def events(result, kind):
    return [event for event in result.summary.events if event.kind == kind]


@pytest.mark.parametrize(
    ("injected", "cause"),
    [
        (fault("radio_replay"), "out_of_order"),
        (fault("radio_reorder"), "out_of_order"),
        (fault("radio_forge"), "unauthentic"),
        (fault("radio_corrupt", probability=0.2), "corrupt"),
        (fault("radio_delay", delay_s=2.5, at_s=60, for_s=60), "stale"),
    ],
    ids=lambda value: value["kind"] if isinstance(value, dict) else "",
)
def test_bad_packets_are_counted_by_cause_and_every_train_arrives(injected, cause):
    result = run(scenario(LINE, PAIR, [injected], 1200))
    assert_all_arrive_safely(result)
    assert result.summary.trains["A"].rejected[cause] > 0
    assert result.summary.rejected


@pytest.mark.parametrize("kind", ["radio_replay", "radio_forge"])
def test_replayed_and_forged_packets_do_not_change_the_run_at_all(kind):
    clean, attacked = (run(scenario(LINE, PAIR, faults, 200)) for faults in ([], [fault(kind)]))
    assert attacked.summary.digest == clean.summary.digest


@pytest.mark.parametrize(
    ("delay_s", "moves"), [(0.5, True), (1.3, True), (2.1, False), (30, False)]
)
def test_a_train_moves_only_while_the_round_trip_is_within_the_timeout(delay_s, moves):
    result = run(scenario(LINE, faults=[fault("radio_delay", delay_s=delay_s)], duration_s=200))
    assert (result.of()["front_m"][-1] > 3000) == moves
    assert (result.of()["front_m"][-1] == 200) != moves


def test_reservation_loses_no_report_and_without_it_the_link_breaks():
    def journey(reservation):
        on = line(20_000, stations=[19_500])
        result = run(scenario(on, duration_s=1500, radio={"reservation": reservation}))
        assert_all_arrive_safely(result)
        return result.summary.trains["T"]

    reserved, unreserved = journey(True), journey(False)
    assert (reserved.handovers, reserved.reports_lost, reserved.longest_gap_s) == (10, 0, 1)
    assert unreserved.reports_lost > 0
    assert unreserved.longest_gap_s >= 2


@pytest.mark.parametrize("slots", [1, 2])
@pytest.mark.parametrize(
    "trains",
    [[train(count=6, every_s=20)], [train(f"T{n}", 200 + 300 * n) for n in range(6)]],
    ids=["a series", "a queue"],
)
def test_six_trains_never_exceed_the_slots_and_all_arrive(trains, slots):
    result = run(scenario(LINE, trains, duration_s=3600, radio={"slots": slots}))
    assert_all_arrive_safely(result)
    served = result.rows[result.rows["base_station"] > 0]
    _, loads = np.unique(served[["time_ms", "base_station"]], return_counts=True)
    assert loads.max() == slots


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_fifth_lost_and_a_restart_while_one_train_is_silent(seed):
    faults = [
        fault("radio_drop", probability=0.2),
        fault("radio_loss", train="A", at_s=60, for_s=90),
        fault("wayside_restart", at_s=100),
    ]
    trains = [*PAIR, train("C", 200, enter_s=50)]
    result = run(scenario(LINE, trains, faults, 1500, seed=seed))
    assert_all_arrive_safely(result)
    assert (
        0.15
        < result.summary.trains["B"].reports_lost / result.summary.trains["B"].reports_sent
        < 0.3
    )
    silent, behind = result.of("A"), result.of("B")
    assert behind["stop_limit_m"][during(behind, 100, 150)].max() < np.interp(
        60, silent["time_s"], silent["rear_m"]
    )


def test_a_quick_restart_does_not_even_slow_a_train():
    result = run(scenario(LINE, faults=[fault("wayside_restart", at_s=60.35)], duration_s=100))
    assert set(result.of()["mode"][5:]) == {"supervised"}
    assert result.summary.rejected == {"unauthentic": 2}


def test_with_its_store_lost_the_wayside_waits_for_the_operator():
    works = {"kind": "speed_limit", "from_m": 2600, "to_m": 2800, "kmh": 30}
    orders = [works, {"kind": "confirm_line", "at_s": 300}]
    trains = [*PAIR, train("C", 200, enter_s=100)]
    faults = [fault("wayside_restart", at_s=60, lose_store=True)]
    result = run(scenario(LINE, trains, faults, 1500, order=orders))
    assert_all_arrive_safely(result)
    columns = result.of("A")
    assert not columns["speed_kmh"][during(columns, 95, 300)].any()
    assert result.summary.trains["C"].entered_s >= 300
    assert (
        columns["speed_kmh"][(columns["front_m"] > 2600) & (columns["rear_m"] < 2800)].max() <= 30
    )


def test_a_line_that_is_never_confirmed_stays_at_a_stand():
    result = run(scenario(LINE, PAIR, [fault("wayside_restart", at_s=60, lose_store=True)], 600))
    assert not result.broken
    assert not result.of("A")["speed_kmh"][1000:].any()


@pytest.mark.parametrize("station", [1, 2, 3, 5])
def test_trains_run_past_one_failed_base_station_without_braking_for_it(station):
    result = run(scenario(LINE, PAIR, [fault("base_station_down", station=station, at_s=50)], 900))
    assert_all_arrive_safely(result)
    for name in "AB":
        columns = result.of(name)
        assert "radio_silence" not in set(columns["mode"])
        assert station not in set(columns["base_station"][columns["time_s"] >= 50])


def test_trains_wait_in_coverage_before_two_failed_stations_and_go_on_after_the_repair():
    faults = [fault("base_station_down", station=station, for_s=400) for station in (2, 3)]
    result = run(scenario(LINE, PAIR, faults, 1200))
    assert_all_arrive_safely(result)
    columns = result.of("A")
    assert 2000 < columns["front_m"][during(columns, 0, 400)].max() < 2100
    assert "radio_silence" not in set(columns["mode"])


def test_each_end_warns_of_interference_before_a_report_is_lost():
    noisy = fault("interference", at_m=3000, power_dbm=-8, channels=16, duty=1)
    result = run(scenario(line(8000), faults=[noisy], duration_s=220))
    columns = result.of()
    unanswered_s = columns["time_s"][(columns["base_station"] == 0) & (columns["time_s"] > 1)]
    warning = events(result, "radio_warning")[0]
    assert warning.detail.startswith("on the train")
    assert warning.time_s < unanswered_s[0] - 2

    at_the_mast = fault("interference", at_m=2010, power_dbm=-28, channels=16, duty=1)
    result = run(scenario(line(8000), faults=[at_the_mast], duration_s=220))
    assert "at the wayside, base station 2" in events(result, "radio_warning")[0].detail
    assert events(result, "radio_clear")
    assert result.summary.trains["T"].reports_lost == 0


@pytest.mark.parametrize(
    "radio",
    [{"spacing_m": 300}, {"spacing_m": 20_000}, {"tunnels": [{"from_m": 500, "to_m": 6500}]}],
)
def test_the_default_power_suits_any_spacing_and_any_tunnel(radio):
    result = run(scenario(LINE, duration_s=900, radio=radio))
    assert_all_arrive_safely(result)
    assert (result.summary.trains["T"].reports_lost, result.summary.events) == (0, [])
