"""The serial, board and program faults, in virtual time."""

import numpy as np
import pytest

from onboard._controller import Memo, MemoFile
from railway import InputError
from tests.runs import during, fault, line, run, scenario, train

LINE = line(gradients=[(0, 0), (900, -25), (2000, 15)], stations=[1800, 3800])
FAULTS = [
    fault("serial_cut", for_s=40),
    fault("serial_cut", for_s=0.3),
    fault("serial_noise", probability=0.05, for_s=60),
    fault("board_reset"),
    fault("onboard_hang", for_s=3),
    fault("onboard_restart"),
    fault("onboard_restart", for_s=45),
    fault("wayside_hang", for_s=30),
]


def label(each):
    return f"{each['kind']} {each.get('for_s', '')}"


@pytest.mark.parametrize("at_s", [0, 3, 60, 95, 115, 250])
@pytest.mark.parametrize("injected", FAULTS, ids=label)
def test_every_call_is_made_whenever_the_fault_comes(injected, at_s):
    trains = [train(start_m=500), train("behind", 200, driver="reckless")]
    result = run(scenario(LINE, trains, [injected | {"at_s": at_s}], 600))
    assert not result.broken
    assert [stop.station for stop in result.summary.trains["T"].arrivals] == ["S1800", "S3800"]
    assert result.summary.trains["T"].left_s


@pytest.mark.parametrize("kind", ["serial_cut", "onboard_hang", "onboard_restart"])
def test_the_board_brakes_by_itself_and_the_train_finds_its_place_again(kind):
    result = run(scenario(LINE, faults=[fault(kind, at_s=50, for_s=10)], duration_s=500))
    columns = result.of()
    assert columns["time_s"][columns["brake"] == "emergency"][0] == 50.4
    stands_s = columns["time_s"][(columns["time_s"] > 50) & (columns["speed_kmh"] == 0)][0]
    assert set(columns["brake"][during(columns, 50.4, stands_s)]) == {"emergency"}
    assert np.isnan(columns["front_min_m"][during(columns, 50, stands_s)]).all()
    width_m = columns["front_max_m"] - columns["front_min_m"]
    stop_m = np.ptp(columns["front_m"][during(columns, 50, stands_s)])
    # With load and brake unknown, the stop may be from 0.7 / 1.5 to 1.3 times as long as it is.
    # A program that has restarted must also allow for traction since it wrote its memo.
    assert width_m[during(columns, stands_s + 3, stands_s + 4)].max() < stop_m * (
        1.25 if kind == "onboard_restart" else 1
    )
    assert max(abs(stop.error_m) for stop in result.summary.trains["T"].arrivals) < 0.5
    assert not result.broken


def test_light_noise_is_ridden_through():
    result = run(scenario(LINE, faults=[fault("serial_noise", probability=0.001)]))
    journey = result.summary.trains["T"]
    assert (journey.emergency_brakes, len(journey.arrivals), result.broken) == (0, 2, set())
    assert np.isnan(result.of()["front_min_m"]).mean() > 0.02


def test_a_link_that_keeps_failing_at_a_stand_does_not_widen_the_interval():
    faults = [fault("serial_cut", at_s=5 * n, for_s=1) for n in range(1, 40)]
    columns = run(scenario(LINE, [train(driver="parked")], faults, 220)).of()
    assert columns["front_max_m"][-1] - columns["front_min_m"][-1] < 4.2


def test_a_restart_with_everything_else_at_once_breaks_no_rule():
    kinds = ("onboard_restart", "board_reset", "wayside_restart")
    faults = [fault(kind, at_s=70) for kind in kinds] + [fault("onboard_restart", at_s=75)]
    faults += [fault("wheel_slide", fraction=0.5, at_s=69, for_s=5), fault("sensor_dead", sensor=1)]
    result = run(scenario(LINE, faults=faults, duration_s=500))
    assert (result.broken, len(result.summary.trains["T"].arrivals)) == (set(), 2)


def test_a_memo_is_read_back_and_one_that_is_damaged_or_foreign_is_refused(tmp_path):
    def read(journey):
        file = MemoFile(tmp_path / "memo", journey)
        try:
            return file.read()
        finally:
            file.close()

    memo = Memo((1000, 5000), (-3, 22_000), (990_000, 995_000), 2, True)
    MemoFile(tmp_path / "memo", "mine", place=True).close()
    assert read("mine") is None
    file = MemoFile(tmp_path / "memo", "mine")
    file.write(memo)
    file.close()
    assert read("mine") == memo
    with pytest.raises(InputError, match="is of another journey"):
        read("other")
    (tmp_path / "memo").write_bytes((tmp_path / "memo").read_bytes()[:-1] + b"?")
    with pytest.raises(InputError, match="is damaged"):
        read("mine")


@pytest.mark.parametrize("at_s", range(40, 121, 20))
def test_an_emergency_stop_on_the_way_to_a_station_does_not_carry_a_train_past_it(at_s):
    """Down this fall the emergency brake leaves 0.2 m/s², and the service brake 1.2 m/s²."""
    falling = line(6000, gradients=[(0, -30)], stations=[1500])
    weak = train(service_brake_mps2=1.5, emergency_brake_mps2=0.5)
    result = run(scenario(falling, [weak], [fault("serial_cut", at_s=at_s, for_s=150)], 900))
    (arrival,) = result.summary.trains["T"].arrivals
    assert abs(arrival.error_m) < 20
    assert not result.broken
