"""Each rule, on traces that are written by hand on either side of its boundary."""

import numpy as np
import pytest

from firmware_sim.plant._lineside.lineside import Scene
from hil._judge.monitor import Monitor
from hil._record.trace import ROW
from hil._scenario.load import load_scenario
from onboard._driving.ato import AutomaticDriver
from onboard._indication import UNKNOWN
from railway._network.route import Route
from tests.runs import fault, line, run, scenario, toml, train
from tests.tracks import UP

LINE = line(limits=[(0, 80), (1000, 40), (1010, 120)])


@pytest.fixture
def judge(write):
    trains = [train("A", 500), train("B", 2000)]
    loaded = load_scenario(write(toml(scenario(LINE, trains, radio={"slots": 1}))))
    monitor, way = Monitor(loaded), Route(loaded.layout.network, UP, [0])

    def judge(*cycles):
        for time_ms, changes in enumerate(cycles):
            block = np.zeros((1, 2), ROW)
            block["time_ms"], block["train"], block["front_m"] = time_ms, [0, 1], [500, 2000]
            block["direction"] = 1
            block["front_min_mm"] = block["stop_limit_mm"] = UNKNOWN
            block["granted_mm"] = [1_880_000, 4_000_000]
            for name, value in changes.items():
                block[name.removeprefix("b_")][0, int(name.startswith("b_"))] = value
            monitor.watch(block, Scene((), {0: way, 1: way}))
        return [(violation.kind, violation.train) for violation in monitor.violations]

    return judge


@pytest.mark.parametrize(
    ("kept", "broken", "expected"),
    [
        ({"front_m": 1879.99}, {"front_m": 1880}, ("collision", "A")),
        (
            {"front_m": 600, "stop_limit_mm": 600_000},
            {"front_m": 600.01, "stop_limit_mm": 600_000},
            ("overrun", "A"),
        ),
        (
            {"b_front_m": 4000, "b_stop_limit_mm": 5_000_000},
            {"b_front_m": 4000.01, "b_stop_limit_mm": 5_000_000},
            ("overrun", "B"),
        ),
        (
            {"front_m": 502, "granted_mm": UNKNOWN},
            {"front_m": 502.01, "granted_mm": UNKNOWN},
            ("overrun", "A"),
        ),
        ({"speed_mps": 84.9 / 3.6}, {"speed_mps": 85.1 / 3.6}, ("overspeed", "A")),
        ({"b_speed_mps": 104.9 / 3.6}, {"b_speed_mps": 105.1 / 3.6}, ("overspeed", "B")),
        (
            {"front_m": 1100, "speed_mps": 44.9 / 3.6},
            {"front_m": 1100, "speed_mps": 45.1 / 3.6},
            ("overspeed", "A"),
        ),
        (
            {"front_min_mm": 500_000, "front_max_mm": 500_000},
            {"front_min_mm": 500_001, "front_max_mm": 510_000},
            ("position", "A"),
        ),
        ({}, {"front_min_mm": 490_000, "front_max_mm": 499_999}, ("position", "A")),
        ({"stop_limit_mm": 1_880_000}, {"stop_limit_mm": 1_880_001}, ("authority", "A")),
        ({}, {"granted_mm": 1_880_001}, ("authority", "A")),
        (
            {"base_station": 1, "b_base_station": 2},
            {"base_station": 2, "b_base_station": 2},
            ("radio_capacity", "B"),
        ),
        ({"front_m": 498}, {"front_m": 497.99}, ("rollback", "A")),
    ],
)
def test_a_rule_fires_just_past_its_boundary_and_is_listed_once(judge, kept, broken, expected):
    assert judge(kept) == []
    assert judge(broken, broken) == [expected]


def test_a_train_that_stands_for_no_reason_is_stuck(monkeypatch):
    monkeypatch.setattr(AutomaticDriver, "demand", lambda *_: -255)
    assert run(scenario()).broken == {"stuck"}
    assert run(scenario(faults=[fault("wheel_wear", diameter_mm=850)])).broken == {"stuck"}


def test_room_that_has_only_just_come_free_does_not_count_against_a_train():
    on, trains = line(stations=[1000]), [train("A", 900, dwell_s=300), train("B")]
    left_s = run(scenario(on, trains)).summary.trains["A"].left_s
    assert not run(scenario(on, trains, duration_s=left_s + 0.5)).broken


def test_a_train_that_stands_behind_another_or_under_a_fault_is_not_stuck():
    trains = [train("A", 200), train("B", 1000)]
    assert not run(scenario(trains=trains, faults=[fault("radio_loss", train="B")])).broken


@pytest.mark.parametrize(
    ("lie", "first", "second", "expected"),
    [
        (0, (1169.9, 1300), (1100, 1100), [("collision", "B"), ("points", "B")]),
        (0, (1170.1, 1300), (1100, 1100), [("points", "B")]),
        (0, (900, 1049), (1169, 1169), []),
        (0, (900, 1049.1), (1169, 1169), [("authority", "A")]),
        (None, (900, 1000), (1500, 1500), []),
        (None, (900, 1000.1), (1500, 1500), [("points", "A")]),
        (0, (500, 500), (1139.9, 1200), [("points", "B")]),
        (0, (500, 500), (1140.1, 1200), []),
    ],
)
def test_points_and_their_fouling_are_judged_to_the_decimetre(write, lie, first, second, expected):
    """The toe is at 1,000 m. A keeps to the main track, and B has taken the siding."""
    tracks = [{"id": "main"}, {"id": "siding", "from_m": 1000}]
    points = [{"id": "P", "at_m": 1000, "branch": "siding"}]
    document = scenario(trains=[train("A", 500), train("B", 500)], track=tracks, points=points)
    loaded = load_scenario(write(toml(document)))
    ways = {n: Route(loaded.layout.network, UP, [0, n + 1]) for n in (0, 1)}
    block = np.zeros((1, 2), ROW)
    block["train"], block["direction"], block["front_min_mm"] = [0, 1], 1, UNKNOWN
    block["front_m"], limits_m = zip(first, second, strict=True)
    block["stop_limit_mm"] = np.round(1000 * np.array(limits_m))
    monitor = Monitor(loaded)
    monitor.watch(block, Scene((lie,), ways))
    assert [(each.kind, each.train) for each in monitor.violations] == expected
