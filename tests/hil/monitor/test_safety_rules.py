"""Each rule, on traces that are written by hand on either side of its boundary."""

import numpy as np
import pytest

from firmware_sim._plant import TrackState
from hil._monitor.findings import Findings
from hil._monitor.safety_rules import SafetyRules
from hil._recording import ROW
from hil._rigs import Evidence, Imposed, Report
from hil._scenario import load_scenario
from onboard._controller import UNKNOWN
from tests.runs import line, scenario, toml, train
from tests.tracks import UP, route
from wayside._orders import StopTrain

LINE = line(limits=[(0, 80), (1000, 40), (1010, 120)])


@pytest.fixture
def judge(write):
    trains = [train("A", 500), train("B", 2000)]
    loaded = load_scenario(write(toml(scenario(LINE, trains, radio={"slots": 1}))))
    findings, way = Findings(loaded), route(loaded.layout, UP, [0])
    findings.ways = {0: way, 1: way}
    evidence = Evidence()
    monitor = SafetyRules(loaded, evidence, findings)

    def judge(*cycles):
        for time_ms, changes in enumerate(cycles):
            block = np.zeros((1, 2), ROW)
            block["train"], block["front_m"] = [0, 1], [500, 2000]
            block["direction"] = 1
            block["front_min_mm"] = block["stop_limit_mm"] = UNKNOWN
            block["granted_mm"] = [1_880_000, 4_000_000]
            block["time_ms"] = changes.get("time_ms", time_ms)
            for name, value in changes.items():
                block[name.removeprefix("b_")][0, int(name.startswith("b_"))] = value
            monitor.watch(block, TrackState((), {0: way, 1: way}))
        return [(violation.kind, violation.train) for violation in findings.violations]

    judge.evidence = evidence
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
            {"b_front_m": 4000, "b_granted_mm": 5_000_000},
            {"b_front_m": 4000.01, "b_granted_mm": 5_000_000},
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
        (
            {"stop_limit_mm": 900_000, "granted_mm": 900_000},
            {"stop_limit_mm": 900_001, "granted_mm": 900_000},
            ("authority", "A"),
        ),
        (
            {"front_m": 600, "granted_mm": 600_000},
            {"front_m": 600.01, "granted_mm": 600_000},
            ("overrun", "A"),
        ),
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


@pytest.mark.parametrize(
    ("age_ms", "low_m", "high_m", "is_true"),
    [(0, 510, 511, True), (0, 510.01, 520, False), (500, 495, 500, True), (600, 495, 500, False)],
)
def test_a_report_may_be_of_the_last_half_second_and_never_ahead(
    judge, age_ms, low_m, high_m, is_true
):
    report = Report(1000, 0, 0, round(1000 * low_m), round(1000 * high_m))
    judge.evidence.reports.append(report)
    before = [{"time_ms": 1000 - age_ms}] if age_ms else []
    assert judge(*before, {"time_ms": 1000, "front_m": 510}) == [("position", "A")] * (not is_true)


@pytest.mark.parametrize(("at_s", "most_mps"), [(3, 23), (6, 26), (16, 17), (34, 0.8), (35, 0)])
def test_a_stop_order_allows_6_s_of_full_power_and_then_the_weaker_brake(judge, at_s, most_mps):
    """From 20 m/s, at 1 m/s² and then 0.9 m/s². The 6 s are 4 s, 0.3 s, 0.7 s and 1 s."""
    judge.evidence.imposed.append(Imposed(StopTrain("stop", 1), "stop", 0))
    placed = {"b_front_min_mm": 0, "b_front_max_mm": 3_000_000}
    later = placed | {"time_ms": 1000 * at_s}
    kept = later | {"b_speed_mps": max(most_mps - 0.01, 0)}
    assert judge(placed | {"b_speed_mps": 20}, kept) == []
    assert judge(later | {"b_speed_mps": most_mps + 0.01}) == [("order", "B")]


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
    ways = {n: route(loaded.layout, UP, [0, n + 1]) for n in (0, 1)}
    block = np.zeros((1, 2), ROW)
    block["train"], block["direction"], block["front_min_mm"] = [0, 1], 1, UNKNOWN
    block["front_m"], limits_m = zip(first, second, strict=True)
    block["stop_limit_mm"] = block["granted_mm"] = np.round(1000 * np.array(limits_m))
    findings = Findings(loaded)
    findings.ways = ways
    SafetyRules(loaded, Evidence(), findings).watch(block, TrackState((lie,), ways))
    assert [(each.kind, each.train) for each in findings.violations] == expected


@pytest.mark.parametrize(("front_m", "expected"), [(1139.9, ["points"]), (1140.1, [])])
def test_points_are_judged_under_a_train_whose_way_begins_on_them(write, front_m, expected):
    """As after a change of ends. Its rear is on the blades, which end at 1,020 m."""
    tracks = [{"id": "main"}, {"id": "siding", "from_m": 1000}]
    points = [{"id": "P", "at_m": 1000, "branch": "siding"}]
    loaded = load_scenario(write(toml(scenario(track=tracks, points=points))))
    block = np.zeros((1, 1), ROW)
    block["direction"], block["front_min_mm"], block["front_m"] = 1, UNKNOWN, front_m
    block["stop_limit_mm"] = block["granted_mm"] = 1_200_000
    findings = Findings(loaded)
    findings.ways = ways = {0: route(loaded.layout, UP, [2])}
    SafetyRules(loaded, Evidence(), findings).watch(block, TrackState((0,), ways))
    assert [each.kind for each in findings.violations] == expected
