"""Whole runs with loads, strong brakes, poor rails, parting, loss of shunt and freight trains."""

import numpy as np
import pytest

from railway import InputError
from tests.runs import EXAMPLES, FLAWED, fault, line, run, run_file, scenario, train

LINE = line(3000, stations=(1400, 2700))
LEAVES = {"from_m": 800, "to_m": 3000}
FREIGHT = {
    "start_m": 700,
    "length_m": 600,
    "max_kmh": 80,
    "accel_mps2": 0.2,
    "service_brake_mps2": 0.45,
    "emergency_brake_mps2": 0.6,
}


def declared(decel_mps2=0.3, **keys):
    return {"kind": "low_adhesion", "decel_mps2": decel_mps2, **LEAVES, **keys}


def loaded(load, strength):
    return [fault("load", factor=load), fault("brake_strong", factor=strength)]


def kinds(result):
    return [event.kind for event in result.summary.events]


def assert_precise(result, calls):
    journey = result.summary.trains["T"]
    assert (result.summary.violations, journey.emergency_brakes) == ([], 0)
    assert [abs(stop.error_m) < 0.5 for stop in journey.arrivals] == [True] * calls


def over_the_aim(columns):
    """The widest interval, over the ETCS figure of 5 m and 5 % of the way since a balise."""
    front_m, is_read = columns["front_m"], np.diff(columns["balise"], prepend=0) != 0
    fixed_m = front_m[np.maximum.accumulate(np.where(is_read, np.arange(len(front_m)), 0))]
    half_m = (columns["front_max_m"] - columns["front_min_m"]) / 2
    return np.nanmax(half_m / (5 + 0.05 * (front_m - fixed_m)))


@pytest.mark.parametrize(("load", "strength"), [(1, 1), (0.7, 1), (1.3, 1), (0.7, 1.5), (1.3, 1.5)])
@pytest.mark.parametrize("permille", [0, -30, 30])
def test_on_dry_rail_any_load_and_brake_stop_within_half_a_metre(load, strength, permille):
    on = line(3000, gradients=[(0, permille)], stations=(1400, 2700))
    result = run(scenario(on, faults=loaded(load, strength), adhesion=[{"rail": "dry"}]))
    assert_precise(result, 2)
    assert permille or over_the_aim(result.of()) < 1


@pytest.mark.parametrize("kmh", [2, 5, 10, 40, 160])
@pytest.mark.parametrize("driver", ["ato", "reckless"])
def test_on_dry_rail_the_interval_is_within_5_m_and_5_percent_at_each_speed(kmh, driver):
    on, trains = line(9000, [(0, kmh)]), [train(driver=driver, max_kmh=160)]
    result = run(
        scenario(on, trains, duration_s=min(3000 / kmh + 100, 600), adhesion=[{"rail": "dry"}])
    )
    assert not result.broken
    assert over_the_aim(result.of()) < 1


@pytest.mark.parametrize("lever", ["G", "P"])
@pytest.mark.parametrize(("load", "strength"), [(1.3, 1), (0.7, 1.5)])
def test_a_freight_train_stops_within_half_a_metre(lever, load, strength):
    on = line(4000, gradients=[(0, 0), (1000, -8)], stations=[2500])
    trains = [train(air_brake=lever, **FREIGHT)]
    assert_precise(run(scenario(on, trains, loaded(load, strength), 500)), 1)


def test_a_train_is_refused_only_for_a_gradient_on_its_own_way():
    def to(station):
        on = line(6000, gradients=[(0, 0), (3000, -70), (4000, 0)], stations=(2000, 5500))
        return scenario(on, [train(calls=[station], **FREIGHT)], duration_s=400, must_arrive=True)

    assert_precise(run(to("S2000")), 1)
    with pytest.raises(
        InputError, match=r"service_brake_mps2: 0\.45 cannot hold the train on the -70"
    ):
        run(to("S5500"))


def test_on_declared_leaves_it_makes_its_stops_and_no_wheel_slips():
    result = run(scenario(LINE, adhesion=[{"rail": "leaves", **LEAVES}], order=[declared()]))
    assert_precise(result, 2)
    assert not result.of()["slipping"].any()


@pytest.mark.parametrize("kind", ["serial_cut", "onboard_restart", "radio_loss", "wayside_restart"])
@pytest.mark.parametrize("free_axle", [False, True])
def test_the_interval_holds_through_a_long_slide_on_a_rail_as_declared(kind, free_axle):
    document = scenario(
        line(4000, stations=[2900]),
        [train(free_axle=free_axle)],
        [fault(kind, at_s=70, for_s=40), fault("balise_missing", at_s=70, for_s=100)],
        900,
        adhesion=[{"mu": 0.05, **LEAVES}],
        order=[declared()],
        must_arrive=True,
    )
    result = run(document)
    assert (result.summary.violations, "rail_worse" in kinds(result)) == ([], False)


def test_a_free_axle_keeps_the_interval_narrow_while_the_others_slide():
    def widest(free_axle):
        stop = {"kind": "stop_train", "train": "T", "at_s": 70}
        keys = {"adhesion": [{"mu": 0.05, **LEAVES}], "order": [declared(), stop]}
        result = run(scenario(line(), [train(free_axle=free_axle)], duration_s=150, **keys))
        assert not result.broken
        return over_the_aim(result.of())

    assert widest(True) < 1 < 3 < widest(False)


def test_on_leaves_that_nobody_has_declared_it_says_so_keeps_its_place_and_then_takes_care():
    result = run(scenario(LINE, duration_s=600, adhesion=[{"rail": "leaves", **LEAVES}]))
    assert kinds(result)[:2] == ["rail_worse", "overrun_feared"]
    assert [(v.kind, "missed the platform" in v.detail) for v in result.summary.violations] == [
        ("stuck", True)
    ]
    assert abs(result.summary.trains["T"].arrivals[-1].error_m) < 0.5


def parting(integrity_s=0, faults=(), **keys):
    trains = [train(start_m=1000, length_m=300, integrity_s=integrity_s), train("behind")]
    parts = fault("train_parts", train="T", at_s=60, rear_m=150)
    return run(scenario(line(6000, stations=[5500]), trains, [parts, *faults], 600, **keys))


@pytest.mark.parametrize("integrity_s", [0, 30])
@pytest.mark.parametrize("signalling", ["moving", "fixed"])
@pytest.mark.parametrize("restart", ["onboard_restart", "wayside_restart", "board_reset"])
def test_no_track_is_freed_behind_a_train_that_has_parted(integrity_s, signalling, restart):
    control = {"signalling": signalling} | ({"block_m": 300} if signalling == "fixed" else {})
    result = parting(integrity_s, [fault(restart, at_s=130)], control=control)
    assert (result.summary.violations, "train_parted" in kinds(result)) == ([], True)
    assert result.of()["cause"][-1] == "parted"


def test_a_train_may_part_in_the_cycle_in_which_another_enters():
    trains = [train(start_m=1000), train("behind", enter_s=30)]
    result = run(scenario(None, trains, [fault("train_parts", train="T", at_s=30, rear_m=50)], 40))
    assert (result.summary.violations, "train_parted" in kinds(result)) == ([], True)


def test_the_line_is_clear_again_once_a_train_that_has_parted_is_removed():
    removal = {"kind": "remove_train", "train": "T", "at_s": 200}
    assert parting(order=[removal], must_arrive=True).summary.verdict == "pass"


def test_a_controller_that_does_not_know_of_parting_counts_as_whole_and_is_run_into():
    result = parting(controllers={"onboard": f"{FLAWED}:AlwaysWhole"})
    assert {"authority", "collision"} <= result.broken


@pytest.mark.parametrize("is_told", [True, False])
def test_a_road_stays_closed_while_a_rear_part_may_stand_on_it(is_told):
    trains = [train(start_m=400, length_m=300, integrity_s=20 * is_told)]
    parts = fault("train_parts", at_s=90, rear_m=100)
    keys = {} if is_told else {"controllers": {"onboard": f"{FLAWED}:AlwaysWhole"}}
    result = run(scenario(line(4000), trains, [parts], 200, crossing=[{"at_m": 1967}], **keys))
    assert ("crossing" not in result.broken) == is_told


@pytest.mark.parametrize("signalling", ["fixed", "ats_p"])
@pytest.mark.parametrize(("stands_m", "at_s"), [(1550, 0), (1550, 150), (1640, 0), (1640, 150)])
def test_a_circuit_that_loses_all_of_a_train_or_its_rear_frees_nothing(signalling, stands_m, at_s):
    on = line(3000, stations=(stands_m, 2700))
    trains = [train(start_m=900, dwell_s=200), train("behind", dwell_s=0)]
    lost, control = (
        fault("loss_of_shunt", at_m=1500, at_s=at_s),
        {"signalling": signalling, "block_m": 400},
    )
    result = run(scenario(on, trains, [lost], 900, control=control, must_arrive=True))
    assert result.summary.violations == []
    assert "train_vanished" in kinds(result)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"adhesion": [{}]}, r"adhesion\[1\]: needs one of mu and rail"),
        ({"adhesion": [{"mu": 0.1, "rail": "wet"}]}, "needs one of mu and rail"),
        ({"adhesion": [{"rail": "icy"}]}, r"adhesion\[1\].rail"),
        ({"adhesion": [{"mu": 0.1, "from_m": 0}]}, "to_m: is required"),
        ({"order": [declared(0.1)]}, "no train could stop with that on the 50 ‰"),
        ({"faults": [fault("load", factor=1.1, at_s=5)]}, "a load is for the whole run"),
        ({"faults": [fault("load", factor=1.1)] * 2}, "T has a load already"),
        ({"faults": [fault("load", factor=1.3)]}, "too much for the brakes of T"),
        ({"faults": [fault("train_parts", rear_m=120)]}, "less than the 120 m of T"),
        ({"faults": [fault("train_parts", rear_m=20, for_s=5)]}, "stays parted"),
        ({"faults": [fault("loss_of_shunt", at_m=100)]}, "no track circuit there"),
        ({"trains": [train(air_brake="G", brake_delay_s=0.1)]}, "that the brake pipe takes"),
        (
            {"order": [declared(0.6)], "controllers": {"onboard": f"{FLAWED}:AlwaysWhole"}},
            "needs version 3",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(keys, message):
    keys = {"trains": [train(service_brake_mps2=0.7)]} | keys
    with pytest.raises(InputError, match=message):
        run(scenario(line(3000, gradients=[(0, -50)]), **keys))


@pytest.mark.parametrize(
    "file", sorted(EXAMPLES.glob("incidents/*.toml")), ids=lambda file: file.stem
)
def test_an_incident_does_harm_only_where_its_defence_is_absent(file):
    summary = run_file(file).summary
    assert summary.verdict == "pass"
    assert bool(summary.violations) == file.stem.endswith(("undeclared", "without-defence"))
