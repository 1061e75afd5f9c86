"""The train runs 800 m at 1 m/s², up to 72 km/h, and stops: about 65 s, by hand."""

from xml.etree import ElementTree

import pytest

from tests.runs import fault, line, railrig, run, scenario, toml, train

JOURNEY = scenario(line(2000, [(0, 72)], stations=[1000]), duration_s=120)


def expect(kind, **keys):
    return {"kind": kind, **keys}


def test_each_kind_is_met_or_missed_as_the_run_warrants():
    cases = [
        (expect("arrives", by_s=80), True),
        (expect("arrives", station="S1000", by_s=55), False),
        (expect("stops_within", error_m=1), True),
        (expect("stops_within", error_m=1e-5), False),
        (expect("stands", from_s=80, to_s=90), True),
        (expect("stands", from_s=30, to_s=90), False),
        (expect("stands", from_s=80, to_s=500), False),
        (expect("stays_short_of", at_m=600, until_s=25), True),
        (expect("stays_short_of", at_m=600), False),
        (expect("reaches", at_m=600, by_s=40), True),
        (expect("reaches", at_m=600, by_s=25), False),
        (expect("reaches", at_m=1100), False),
        (expect("stands", from_s=10.01, to_s=10.09), False),
        (expect("locates_within", error_m=30), True),
        (expect("locates_within", error_m=1), False),
        (expect("no_emergency_brake", train="T"), True),
        (expect("emergency_brake"), False),
        (expect("takes", track="main"), True),
        (expect("violation", rule="overrun"), False),
    ]
    summary = run(JOURNEY | {"expect": [table for table, _ in cases]}).summary
    assert [each.met for each in summary.expectations] == [met for _, met in cases]
    assert (summary.violations, summary.verdict) == ([], "fail")


def test_the_kinds_of_brakes_tracks_and_roads_are_met_or_missed_as_the_run_warrants():
    """The crossing warns from 40 s before the train comes, and the reset is after that."""
    cases = [
        (expect("emergency_brake", by_s=71), True),
        (expect("emergency_brake", by_s=69), False),
        (expect("takes", track="other"), False),
        (expect("road_open", from_s=100, to_s=120), True),
        (expect("road_open", from_s=30, to_s=120), False),
        (expect("road_open", from_s=100, to_s=500), False),
    ]
    more = {
        "line": line(4000, [(0, 72)]),
        "track": [{"id": "main"}, {"id": "other"}],
        "crossing": [{"at_m": 1000}],
        "fault": [fault("board_reset", at_s=70)],
    }
    summary = run(JOURNEY | more | {"expect": [table for table, _ in cases]}).summary
    assert [each.met for each in summary.expectations] == [met for _, met in cases]


def test_a_missed_one_is_a_failed_test_case_and_sets_the_status(write, tmp_path):
    document = JOURNEY | {
        "fault": [fault("board_reset", at_s=20)],
        "expect": [expect("no_emergency_brake", name="<smooth>")],
    }
    result = railrig("run", write(toml(document)), "--out", tmp_path / "out", "--no-report")
    (case,) = ElementTree.parse(tmp_path / "out/junit.xml").findall(".//testcase[failure]")
    assert (result.exit_code, case.get("name"), case[0].text) == (1, "<smooth>", "T has had 1")


def test_an_expected_violation_passes_and_any_other_still_fails():
    trains = [train(driver="reckless"), train("P", 1500, driver="parked")]
    document = scenario(line(), trains, [fault("brake_weak", train="T", factor=0.3)], 100)
    rules = run(document).broken
    assert {"overrun", "collision"} <= rules
    expected = [expect("violation", rule=rule) for rule in sorted(rules)]
    assert run(document | {"expect": expected}).summary.verdict == "pass"
    assert run(document | {"expect": expected[1:]}).summary.verdict == "fail"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (expect("arives"), "kind: unknown kind 'arives'; did you mean 'arrives'"),
        (expect("arrives", station="S100"), "station: no such train calls at 'S100'"),
        (expect("arrives", train="X"), "train: there is no train 'X'"),
        (expect("reaches", at_m=9000), "at_m: 9000 m is off the line"),
        (expect("reaches", at_m=100), "at_m: is not ahead of each train"),
        (expect("violation", rule="colision"), "rule: unknown rule 'colision'; did you mean"),
    ],
)
def test_one_that_makes_no_sense_is_refused(write, table, message):
    result = railrig("check", write(toml(JOURNEY | {"expect": [table]})))
    assert result.exit_code == 2
    assert f"expect[1].{message}" in result.stderr
