"""A run's verdict on controllers that are flawed, and on ones that are only different."""

import json

import pytest

import hil
from tests.runs import FLAWED, fault, line, railrig, scenario, toml, train

LINE = line(2000, stations=[1800])
LOOP = {
    "track": [{"id": "main"}, {"id": "loop", "from_m": 900, "to_m": 1500}],
    "points": [
        {"id": "A", "at_m": 900, "branch": "loop"},
        {"id": "B", "at_m": 1500, "branch": "loop"},
    ],
}
ALONE = scenario(LINE, [train(dwell_s=5)], duration_s=320)
BEHIND_ANOTHER = scenario(line(2000), [train(), train("P", 1500, driver="parked")], duration_s=100)
CROSSING = ALONE | {"crossing": [{"at_m": 1200}]}
PAST_A_SIDING = ALONE | LOOP | {"train": [train(), train("P", 1300, driver="parked", track="loop")]}


DOUBLE = ALONE | {
    "line": line(2000, stations=[100, 1800]),
    "track": [{"id": "up"}, {"id": "down"}],
    "train": [train(calls=["S1800"]), train("D", 1700, track="down", calls=["S100"])],
}
FOLLOWING = ALONE | LOOP | {"train": [train(), train("U", 400)]}
MANY = scenario(line(14_000), [train(f"T{n}", 200 + 1000 * n) for n in range(13)], duration_s=40)


def ordered(kind, **keys):
    return ALONE | {"order": [{"kind": kind, "at_s": 5, **keys}]}


def struck(kind, on=ALONE, **keys):
    return on | {"fault": [fault(kind, **keys)]}


@pytest.fixture
def judge(write):
    def judge(document, **flaws):
        named = {role: f"{FLAWED}:{flaw}" for role, flaw in flaws.items()}
        return hil.run(write(toml(document)), **named)

    return judge


def lines_of(summary):
    return [f"{each.kind} {each.train}: {each.detail}" for each in summary.violations]


LIMIT = ordered("speed_limit", from_m=900, to_m=1000, kmh=30)
AREA = ordered("stop_area", from_m=900, to_m=1000)
SHORT = {"duration_s": 150}
HELD = struck("platform_hold", train="T", station="S600", for_s=99) | {
    "line": line(2000, stations=[600, 900])
}
AT_SPEED = ALONE | {"train": [train(start_kmh=70, enter_s=5)]}
FIXED = {"control": {"signalling": "fixed", "block_m": 400}}


@pytest.mark.parametrize(
    ("flaw", "document", "expected"),
    [
        ("PastItsGrant", BEHIND_ANOTHER, "overrun T: passed its stop limit at 135"),
        ("PastItsGrant", ALONE | {"duration_s": 5}, "authority T: holds a stop limit at 1999.00"),
        ("ThroughStopOrders", ordered("stop_train", train="T"), "order T: "),
        ("ThroughStopOrders", AREA, "against the order stop_area"),
        ("BestCase", ALONE | {"duration_s": 5}, "position T: its front is at 200.00 m, and it rep"),
        ("NoPosition", ALONE | {"duration_s": 20}, "position T: has run for 5 s"),
        ("FinishedAtOnce", ALONE, "it says that it has finished, 1600 m short"),
        ("CallsShort", ALONE | SHORT, "stuck T: has missed the platform at S1800: it says that"),
        ("CallsBeyond", ALONE, "stuck T: has missed the platform at S1800: it has not stood"),
        ("Crawls", ALONE, "stuck T: has crawled"),
        ("Crawls", ALONE | {"duration_s": 90}, "stuck T: has crawled"),
        ("Mute", ALONE | {"duration_s": 35}, "stuck T: has stood at 200.00 m"),
        ("Mute", PAST_A_SIDING | {"duration_s": 35}, "stuck T: has stood at 200.00 m"),
        ("Parks", struck("radio_drop", probability=0.01) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_drop", probability=0.2) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_loss", for_s=60) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_delay", delay_s=0.5) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_forge") | SHORT, "stuck T: has stood"),
        ("Parks", struck("serial_noise", probability=0.0005) | SHORT, "stuck T: has stood"),
        ("Parks", struck("base_station_down", station=2) | SHORT, "stuck T: has stood"),
        ("Parks", struck("points_stuck", ALONE | LOOP) | SHORT, "stuck T: has stood"),
        ("Parks", struck("brake_weak", factor=0.9) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_loss", ALONE | FIXED) | SHORT, "stuck T: has stood"),
        ("Parks", struck("interference", at_m=0, power_dbm=-99, channels=16, duty=1) | SHORT, "T"),
        ("Parks", struck("radio_delay", delay_s=1.5) | SHORT, "stuck T: has stood"),
        ("Parks", struck("radio_drop", FOLLOWING, probability=0.15) | SHORT, "stuck T: has stood"),
        ("Crawls", DOUBLE | SHORT, "stuck D: has crawled"),
        ("Crawls", FOLLOWING | SHORT, "stuck U: has crawled"),
        ("Crawls", struck("brake_weak", factor=0.99) | SHORT, "stuck T: has crawled"),
        ("Crawls", struck("wheel_slide", fraction=0.6, for_s=0.5), "stuck T: has crawled"),
        ("NoHolds", HELD, "stuck T: has left S600 too soon"),
        ("Parks", AREA | SHORT, "stuck T: has stood"),
    ],
)
def test_a_flawed_onboard_controller_fails_with_no_expectation(judge, flaw, document, expected):
    summary = judge(document, onboard=flaw)
    assert summary.verdict == "fail"
    assert any(expected in each for each in lines_of(summary)), lines_of(summary)


@pytest.mark.parametrize(
    ("flaw", "document", "expected"),
    [
        ("SendsMoreThanItDeclares", BEHIND_ANOTHER, "authority T: its stop limit at"),
        ("RefusesLimits", LIMIT, "order wayside: refused the order speed_limit"),
        ("SwallowsLimits", LIMIT, "against the order speed_limit"),
        ("SwallowsStops", ordered("stop_train", train="T"), "against the order stop_train"),
        ("SwallowsLifts", ordered("stop_train", train="T", for_s=9), "stuck T: has stood"),
        ("BarriersUp", CROSSING, "which has its barriers up"),
        ("AlwaysClear", struck("crossing_obstructed", CROSSING), "had been obstructed"),
        ("AdmitsNobody", ALONE | {"duration_s": 35}, "stuck T: has not been let onto the track"),
        ("AdmitsNobody", PAST_A_SIDING | SHORT, "stuck T: has not been let onto the track"),
        (
            "AdmitsNobody",
            AT_SPEED | SHORT | {"order": [LIMIT["order"][0] | {"from_m": 1500, "to_m": 1600}]},
            "stuck T: has not been let onto the track",
        ),
        ("RemovesNobody", ALONE, "stuck T: has not been taken off"),
        (
            "RemovesNobody",
            ALONE | {"train": [train(driver="parked", stay_s=9)]},
            "not been taken off",
        ),
        ("AdmitsOnlyTheLast", PAST_A_SIDING | SHORT, "stuck T: has not been let onto the track"),
        (
            "StopsOnEveryTrack",
            DOUBLE | {"order": [AREA["order"][0] | {"track": "down"}]},
            "stuck T",
        ),
        ("Mute", FOLLOWING | {"order": AREA["order"]} | SHORT, "stuck U: has stood"),
        ("Mute", MANY, "stuck T12: has stood"),
        ("Mute", ALONE | {"duration_s": 35}, "stuck T: has stood at 200.00 m"),
        ("Mute", PAST_A_SIDING | SHORT, "stuck T: has stood at 200.00 m"),
    ],
)
def test_a_flawed_wayside_fails_with_no_expectation(judge, flaw, document, expected):
    summary = judge(document, wayside=flaw)
    assert summary.verdict == "fail"
    assert any(expected in each for each in lines_of(summary)), lines_of(summary)


def test_a_train_that_crawls_is_blamed_and_not_one_that_may_be_waiting_for_it(judge):
    trains = [train(), train("U", 1300, track="loop")]
    summary = judge(ALONE | LOOP | {"train": trains}, wayside="Dribbles")
    assert [each[:21] for each in lines_of(summary)] == ["stuck T: has crawled "]


def test_room_that_has_only_just_come_free_does_not_count_against_a_train(judge):
    on, trains = line(stations=[1000]), [train("A", 900, dwell_s=300), train("B")]
    left_s = judge(scenario(on, trains)).trains["A"].left_s
    assert judge(scenario(on, trains, duration_s=left_s + 0.5)).verdict == "pass"


def test_a_train_that_only_says_that_it_has_finished_stays_on_the_track(judge):
    result = judge(ALONE | {"duration_s": 30}, onboard="FinishedAtOnce").trains["T"]
    assert (result.left_s, result.arrivals) == (None, [])


def test_a_train_that_claims_nothing_arrives_and_leaves_by_what_it_does(judge):
    quiet, ours = judge(ALONE, onboard="NeverFinished"), judge(ALONE)
    assert (quiet.verdict, quiet.trains["T"].arrivals) == ("pass", ours.trains["T"].arrivals)
    assert quiet.trains["T"].left_s == pytest.approx(ours.trains["T"].left_s + 60, abs=2)


def test_a_controller_at_a_third_of_the_line_speed_passes(judge):
    summary = judge(ALONE, onboard="Cautious")
    assert (summary.verdict, len(summary.trains["T"].arrivals)) == ("pass", 1)


def test_a_wayside_with_ten_times_the_margin_passes(judge):
    assert judge(BEHIND_ANOTHER | {"duration_s": 300}, wayside="WideMargin").verdict == "pass"


@pytest.mark.parametrize("flaw", ["FinishedAtOnce", "CallsBeyond", "NoHolds", "Crawls", "BestCase"])
def test_a_verdict_is_the_same_however_the_trace_is_cut_into_blocks(judge, write, flaw):
    with hil.Bench(write(toml(HELD | SHORT)), onboard=f"{FLAWED}:{flaw}") as bench:
        while not bench.done:
            bench.advance(0.7)
            assert bench.trains is not None  # to look at them ends a block
        stepped = bench.finish()
    assert stepped == judge(HELD | SHORT, onboard=flaw)
    assert stepped.verdict == "fail"


@pytest.mark.parametrize("duration_s", [0.5, 10, 60])
def test_a_run_that_ends_before_its_train_arrives_passes(judge, duration_s):
    assert judge(ALONE | {"duration_s": duration_s}).verdict == "pass"


@pytest.mark.parametrize(
    "document",
    [
        struck("radio_loss"),
        struck("radio_drop", probability=0.8),
        struck("radio_delay", delay_s=2.5),
        struck("serial_noise", probability=0.1),
        struck("wayside_restart", at_s=9, lose_store=True),
        struck("points_stuck", ALONE | LOOP | {"train": [train(via=["loop"])]}),
        struck("crossing_obstructed", CROSSING),
        struck("platform_hold", train="T", station="S1800", for_s=900),
        CROSSING | {"crossing": [{"at_m": 400, "warning_s": 250}]},
        ALONE | {"train": [train(dwell_s=900), train("U", enter_s=30)]},
        ALONE | LOOP | {"train": [train(), train("P", 1300, driver="parked")]},
        ALONE
        | {"line": LINE | {"gradients": [{"from_m": 0, "permille": 30}]}}
        | {"train": [train(accel_mps2=0.2)]},
        AREA,
        struck("crossing_obstructed", AT_SPEED | {"crossing": [{"at_m": 700}]}),
        AT_SPEED | {"train": [train("P", 700, driver="parked"), *AT_SPEED["train"]]},
        AT_SPEED | {"order": [LIMIT["order"][0] | {"at_s": 0, "from_m": 600}]},
        AT_SPEED | {"order": [AREA["order"][0] | {"at_s": 0, "from_m": 700}]},
    ],
    ids=lambda document: (document["fault"] or [{"kind": ""}])[0]["kind"],
)
def test_a_train_that_is_really_held_up_is_not_stuck(judge, document):
    summary = judge(document)
    assert (lines_of(summary), summary.simulated_s) == ([], 320)


def test_the_authority_is_what_is_sent_though_nothing_is_declared(judge):
    summary = judge(BEHIND_ANOTHER, wayside="Undeclared")
    assert (summary.digest, summary.warnings) == (judge(BEHIND_ANOTHER).digest, [])


@pytest.mark.parametrize("wayside", ["OwnWayside", "OwnUndeclared"])
def test_a_radio_format_of_their_own_is_judged_by_what_they_declare_with_a_warning(judge, wayside):
    summary = judge(BEHIND_ANOTHER, onboard="OwnOnboard", wayside=wayside)
    assert (summary.verdict, [w.kind for w in summary.warnings]) == ("pass", ["radio_not_read"])
    assert summary.trains["T"].moving_s > 60


def test_what_a_wayside_declares_in_a_format_of_their_own_still_binds_the_train(judge):
    summary = judge(BEHIND_ANOTHER, onboard="OwnPastItsGrant", wayside="OwnWayside")
    assert "overrun" in {each.kind for each in summary.violations}


def test_what_was_never_tried_is_a_warning_in_the_summary_the_terminal_and_the_report(
    write, tmp_path
):
    faults = [
        fault("radio_loss", at_s=500),
        fault("radio_loss", train="late", for_s=20),
        fault("wheel_slide", train="P", fraction=0.3),
        fault("balise_missing", for_s=5),
        fault("platform_hold", train="T", station="S1800", for_s=5),
        fault("crossing_obstructed", at_s=35),
        fault("board_reset", train="T", at_s=30.05),
        fault("wheel_slip", train="T", fraction=0.1, at_s=5, for_s=1),
    ]
    orders = [
        {"kind": "stop_train", "train": "T", "at_s": 99},
        {"kind": "speed_limit", "from_m": 0, "to_m": 50, "kmh": 40, "for_s": 900},
    ]
    trains = [train(), train("P", 1500, driver="parked", stay_s=900), train("late", enter_s=90)]
    file = write(toml(scenario(LINE, trains, faults, 40, order=orders, crossing=[{"at_m": 20}])))
    result = railrig("run", file, "--out", tmp_path / "out")
    warnings = json.loads((tmp_path / "out/summary.json").read_text())["warnings"]
    assert result.exit_code == 0
    assert [(each["kind"], each["detail"].split()[0]) for each in warnings] == [
        ("train_never_entered", "late"),
        *(("fault_never_struck", f"fault[{number}],") for number in range(1, 7)),
        ("order_never_given", "stop_train:"),
    ]
    for shown in (result.stdout, (tmp_path / "out/report.html").read_text()):
        assert all(each["kind"] in shown for each in warnings)
