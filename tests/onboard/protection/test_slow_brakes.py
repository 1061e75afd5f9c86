"""Brakes that take many seconds to come on or off, where gravity does not wait for them."""

import pytest

from tests.runs import fault, line, run, scenario, train

SLOWEST = {"brake_delay_s": 2.5, "brake_buildup_s": 10, "dwell_s": 5}


def arrives(on, keys, faults=(), orders=(), duration_s=900):
    document = scenario(on, [train(**keys)], faults, duration_s, must_arrive=True, order=orders)
    result = run(document)
    assert result.summary.violations == []
    return result


@pytest.mark.parametrize(("permille", "brake_mps2"), [(-50, 0.7), (-50, 3), (0, 0.3)])
@pytest.mark.parametrize("kmh", [5, 40])
def test_it_creeps_down_a_fall_to_the_buffers(permille, brake_mps2, kmh):
    on = line(500, [(0, kmh)], [(0, permille)], [500])
    rates = {"service_brake_mps2": brake_mps2, "emergency_brake_mps2": brake_mps2}
    assert arrives(on, SLOWEST | rates).summary.trains["T"].emergency_brakes == 0


@pytest.mark.parametrize("kmh", [5, 40])
def test_on_a_fall_that_it_can_only_just_hold_when_full_it_is_stranded_but_safe(kmh):
    on = line(500, [(0, kmh)], [(0, -150)], [500])
    rates = {"service_brake_mps2": 1.9, "emergency_brake_mps2": 1.9}
    assert run(scenario(on, [train(**SLOWEST | rates)], duration_s=450)).broken <= {"stuck"}


@pytest.mark.parametrize("at_s", [7, 9, 11, 40, 55, 70])
@pytest.mark.parametrize("kind", ["serial_cut", "onboard_restart"])
def test_it_keeps_its_place_and_its_station_whenever_it_loses_its_board(kind, at_s):
    on = line(1500, [(0, 60)], [(0, -10)], [900])
    arrives(on, SLOWEST | {"accel_mps2": 0.5}, [fault(kind, at_s=at_s, for_s=0.6)])


@pytest.mark.parametrize("accel_mps2", [0.5, 1.2])
@pytest.mark.parametrize("at_s", [3.4, 3.8, 4.4])
def test_it_starts_again_after_an_emergency_stop_on_its_steepest_rise(accel_mps2, at_s):
    keys = {"brake_delay_s": 2.5, "accel_mps2": accel_mps2, "service_brake_mps2": 0.75}
    stop = {"kind": "stop_train", "train": "T", "at_s": at_s, "for_s": 5}
    arrives(line(900, gradients=[(0, 35)], stations=[600]), keys, orders=[stop])


def test_rollbacks_are_added_up_across_losses_of_the_board():
    keys = {"brake_delay_s": 2, "accel_mps2": 0.5}
    cuts = [fault("serial_cut", at_s=3 + 9.5 * n, for_s=0.6) for n in range(12)]
    arrives(line(900, gradients=[(0, 35)], stations=[600]), keys, cuts)
