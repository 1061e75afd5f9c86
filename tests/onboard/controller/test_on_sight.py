"""The slow move on sight: what the train takes of an operator's word, and what it does with it."""

from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

import hil
from hal._journal import Journal
from hal.radio import Sighting
from hal.radio._sighting import decode_sighting
from onboard._controller.on_sight import OnSight
from onboard.odometry._estimator import Estimator
from tests.ground import M, cab
from tests.runs import fault, line, run, scenario, toml, train

NO_BALISE = [fault("balise_missing"), fault("wheel_wear", diameter_mm=836)]


def standing_since(moved_ms):
    config = cab()
    odometry = Estimator(config.stock, config.path, (150 * M, 250 * M), 8)
    journal = Journal()
    on_sight = OnSight(config, odometry, journal)
    on_sight.watch(moved_ms)
    return SimpleNamespace(on_sight=on_sight, estimate=odometry.estimate, journal=journal)


@pytest.mark.parametrize(
    ("sighting", "is_taken"),
    [
        (Sighting(0, 4000, 239 * M, 241 * M), True),
        (Sighting(0, 5000, 239 * M, 241 * M), False),  # it may have been of an earlier stand
        (Sighting(1, 0, 239 * M, 241 * M), False),
        (Sighting(0, 0, 251 * M, 253 * M), False),
    ],
)
def test_a_sighting_must_be_of_this_stand_and_agree_with_the_interval(sighting, is_taken):
    waiting = standing_since(5000)
    waiting.on_sight.offer(10_000, sighting)
    waiting.on_sight.take()
    ends_m = [
        round(mm / M) for mm in (waiting.estimate.front_min_mm, waiting.estimate.front_max_mm)
    ]
    assert waiting.on_sight.is_on == is_taken
    assert ends_m == ([239, 241] if is_taken else [150, 250])


@pytest.mark.parametrize(("seen_ms", "may_try"), [(20_000, False), (40_000, True)])
def test_an_operator_answers_for_another_start_only_after_a_quiet_time(seen_ms, may_try):
    waiting = standing_since(5000)
    waiting.on_sight.offer(seen_ms, Sighting(0, 0, 199 * M, 201 * M))
    assert waiting.on_sight.take() == may_try


def test_only_a_whole_sighting_is_decoded():
    sighting = Sighting(3, 700, -1000, 1000)
    assert decode_sighting(sighting.encode()) == sighting
    for data in (sighting.encode()[:-1], Sighting(0, 0, 1, 0).encode(), Random(1).randbytes(14)):
        assert decode_sighting(data) is None


@pytest.mark.parametrize("control", [{}, {"signalling": "ats_p", "block_m": 400}])
def test_it_runs_at_25_kmh_from_the_sighting_to_the_next_balise(control):
    orders = [
        {"kind": "stop_train", "at_s": 0.1, "train": "T", "for_s": 12},
        {"kind": "on_sight", "at_s": 1, "train": "T"},
    ]
    result = run(scenario(line(stations=[2000]), order=orders, control=control, must_arrive=True))
    columns = result.of()
    on_sight = columns["mode"] == "on_sight"
    assert not result.broken
    assert 24 < columns["speed_kmh"][on_sight].max() <= 25
    assert columns["front_m"][on_sight].max() == pytest.approx(500, abs=1)
    assert columns["speed_kmh"].max() > 79


def test_an_operator_who_names_a_place_that_the_train_rules_out_is_not_believed():
    orders = [
        {"kind": "stop_train", "at_s": 0.1, "train": "T", "for_s": 12},
        {"kind": "on_sight", "at_s": 1, "train": "T", "front_m": 150},
    ]
    result = run(scenario(order=orders, duration_s=30))
    assert not result.broken
    assert [e.kind for e in result.summary.events].count("sighting_refused") == 1
    assert "on_sight" not in result.of()["mode"]


def test_a_train_in_doubt_stops_short_and_makes_its_call_only_once_it_is_sure():
    result = run(scenario(line(stations=[3000]), faults=NO_BALISE, must_arrive=True))
    columns = result.of()
    called = np.argmax(columns["calls"] > 0)
    assert not result.broken
    assert columns["front_max_m"].max() < 3020
    assert columns["front_min_m"][called] > 2980


def test_a_board_that_is_lost_on_the_way_to_the_buffers_strands_nobody():
    resets = [fault("board_reset", at_s=92), fault("balise_missing", at_s=60)]
    assert not run(scenario(line(2000, stations=[2000]), faults=resets, must_arrive=True)).broken


def test_a_parked_train_is_told_where_it_is_when_its_doubt_has_grown():
    restarts = [fault("onboard_restart", at_s=3 * n) for n in range(1, 16)]
    on = line(gradients=[(0, -30)])
    columns = run(scenario(on, [train(driver="parked")], restarts, 160)).of()
    width_m = columns["front_max_m"] - columns["front_min_m"]
    assert width_m[-1] < 2.5 < 6 < np.nanmax(width_m)


@pytest.mark.parametrize(("declared", "calls"), [('("on_sight",)', 1), ("()", 0)])
def test_a_users_wayside_is_given_the_order_only_if_it_declares_it(tmp_path, declared, calls):
    """With no help, the train goes on to its best guess of the mark, and claims no call."""
    (tmp_path / "own.py").write_text(
        "from hil.controllers import Wayside\n"
        "class Own(Wayside):\n"
        f"    optional_orders = {declared}\n"
    )
    document = scenario(line(stations=[1500]), faults=NO_BALISE, control={"cycle_s": 0.25})
    (tmp_path / "s.toml").write_text(toml(document))
    with hil.Bench(tmp_path / "s.toml", wayside=f"{tmp_path / 'own.py'}:Own") as bench:
        bench.advance(400)
        summary = bench.finish()
    assert len(summary.trains["T"].arrivals) == calls
    assert ("on_sight" in summary.trains["T"].modes_s) == bool(calls)
    assert {violation.kind for violation in summary.violations} <= {"stuck"}
