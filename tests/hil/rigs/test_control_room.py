"""Orders, from the scenario's timeline and through the API."""

import pytest

import hil
from onboard.protection._supervisor import Supervisor
from tests.runs import Run, during, fault, line, run, scenario, toml, train

LINE = line(6000, stations=[5500])


def order(kind, **keys):
    return {"kind": kind, **keys}


def kinds(result):
    return [event.kind for event in result.summary.events]


def top_kmh(columns, from_m, to_m):
    return columns["speed_kmh"][(columns["front_m"] >= from_m) & (columns["rear_m"] <= to_m)].max()


@pytest.mark.parametrize(("driver", "most_kmh"), [("ato", 30), ("reckless", 33)])
def test_a_temporary_limit_binds_until_it_is_lifted(driver, most_kmh):
    works = order("speed_limit", id="works", from_m=2000, to_m=2300, kmh=30, at_s=10)
    trains = [train("A", 900), train("B", enter_s=200, driver=driver)]
    first = run(scenario(LINE, trains, duration_s=420, order=[works]))
    assert 25 < top_kmh(first.of("B"), 2000, 2300) <= most_kmh
    lifted = run(scenario(LINE, trains, order=[works, order("lift", id="works", at_s=250)]))
    assert top_kmh(lifted.of("A"), 2000, 2300) <= 30
    assert top_kmh(lifted.of("B"), 2000, 2300) > 75
    assert not first.broken | lifted.broken
    assert kinds(lifted) == ["order", "order"]


@pytest.mark.parametrize("from_m", [1000, 1300, 1350])
def test_a_limit_too_close_to_meet_brings_the_service_brake_at_once_and_is_reported(from_m):
    works = order("speed_limit", from_m=from_m, to_m=2500, kmh=25, at_s=64)
    result = run(scenario(LINE, [train(driver="reckless")], order=[works]))
    columns = result.of()
    assert 1200 < columns["front_m"][640] < 1300
    assert set(columns["brake"][during(columns, 64.1, 78)]) == {"service"}
    assert top_kmh(columns, 1700, 2500) < 28
    assert not result.broken
    assert result.summary.trains["T"].emergency_brakes == 0
    assert (kinds(result), result.summary.events[1].time_s) == (["order", "limit_too_close"], 64.1)


def test_the_monitor_sees_a_train_that_ignores_a_temporary_limit(monkeypatch):
    monkeypatch.setattr(Supervisor, "set_limits", lambda *_: None)
    works = order("speed_limit", from_m=2000, to_m=2100, kmh=60, at_s=60)
    assert run(scenario(LINE, [train(driver="reckless")], order=[works])).broken == {
        "overspeed",
        "order",
    }


def test_a_train_that_cannot_hear_of_a_limit_brakes_for_silence_in_time():
    works = order("speed_limit", from_m=1300, to_m=2500, kmh=10, at_s=60)
    faults = [fault("radio_loss", at_s=59.9, for_s=50)]
    assert not run(scenario(LINE, [train(driver="reckless")], faults, order=[works])).broken


def test_a_stop_order_brakes_in_the_next_cycle_and_holds_until_it_ends():
    result = run(
        scenario(LINE, order=[order("stop_train", train="T", at_s=60.5, for_s=200)], duration_s=600)
    )
    columns = result.of()
    assert columns["time_s"][columns["brake"] == "emergency"][0] == 60.6
    assert set(columns["cause"][during(columns, 60.6, 260)]) == {"stop_order"}
    assert set(columns["mode"][during(columns, 90, 260)]) == {"stop_order"}
    assert len(set(columns["stop_limit_m"][during(columns, 60.6, 260)])) == 1
    assert result.summary.trains["T"].left_s
    assert not result.broken


def test_an_area_order_stops_a_train_in_it_and_holds_the_next_short_of_it():
    trains = [train("past", 3500), train("in", 1500), train("before", 200)]
    area = order("stop_area", from_m=1800, to_m=3000, at_s=60)
    result = run(scenario(LINE, trains, order=[area]))
    brakes = {name: each.emergency_brakes for name, each in result.summary.trains.items()}
    assert brakes == {"past": 0, "in": 1, "before": 0}
    assert 1770 < result.of("before")["front_m"][-1] < 1800
    assert result.summary.trains["past"].left_s
    assert not result.broken


def test_a_failed_train_is_taken_away_once_it_stands_and_the_next_goes_on():
    faults = [fault("radio_loss", train="failed", at_s=40)]
    removal = order("remove_train", train="failed", at_s=45)
    orders = [removal, removal | {"at_s": 100}]
    result = run(scenario(LINE, [train("failed", 900), train()], faults, 600, order=orders))
    assert 60 < result.summary.trains["failed"].left_s < 75
    assert result.of("failed")["speed_kmh"][-1] < 0.5
    assert len(result.summary.trains["T"].arrivals) == 1
    assert kinds(result) == ["order", "order_refused"]
    assert not result.broken


def test_an_order_given_while_the_wayside_is_down_is_given_when_it_is_back():
    faults = [fault("wayside_restart", at_s=20, for_s=30)]
    result = run(scenario(LINE, faults=faults, order=[order("stop_train", train="T", at_s=30)]))
    assert [(event.kind, event.time_s) for event in result.summary.events] == [
        ("wayside_restart", 20),
        ("order", 50),
    ]
    assert not result.of()["speed_kmh"][500:].any()


def test_the_api_gives_the_same_run_as_the_timeline(write, tmp_path):
    keys = {"id": "works", "from_m": 2000, "to_m": 2300, "kmh": 30}
    timeline = [order("speed_limit", at_s=30, **keys), order("lift", id="works", at_s=130)]
    with hil.Bench(write(toml(scenario(LINE))), tmp_path / "out") as bench:
        bench.advance(30)
        bench.order("speed_limit", **keys)
        with pytest.raises(hil.InputError, match=r"^order\.id: no earlier order has the id 'work'"):
            bench.order("lift", id="work")
        bench.advance(100)
        bench.order("lift", id="works")
        result = Run.read(bench.finish(report=False), tmp_path / "out")
    assert result.summary.digest == run(scenario(LINE, order=timeline)).summary.digest
    assert result.summary.digest != run(scenario(LINE)).summary.digest
