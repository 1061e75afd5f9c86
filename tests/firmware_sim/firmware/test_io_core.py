import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_sim._firmware import HostBoard
from firmware_sim._native import ffi, lib
from tests.wire import RELEASED, Status, command

FORWARD_LEVELS = (0, 1, 3, 2)
CLOCKS_US = pytest.mark.parametrize("start_us", [0, 2**31 - 200_000, 2**32 - 200_000])


def edge(board, sensor, levels):
    lib.io_core_edge(ffi.addressof(board.pins, "core"), sensor, levels, board.pins.now_us)


def wait(board, milliseconds):
    for _ in range(milliseconds // 10):
        lib.host_board_advance(board.pins, 10_000)


def outputs(board):
    return Status.read(board.read())[9:12]


@given(st.lists(st.tuples(st.integers(0, 1), st.sampled_from([-1, 1]))))
def test_each_sensor_counts_its_edges_with_their_direction(moves):
    board, places = HostBoard(), [0, 0]
    for sensor, step in moves:
        places[sensor] += step
        edge(board, sensor, FORWARD_LEVELS[places[sensor] % 4])
    status = Status.read(board.read())
    assert [status.count_1, status.count_2] == [place % 2**32 for place in places]


def test_both_channels_changing_at_once_is_not_counted():
    board = HostBoard()
    edge(board, 0, 3)
    assert Status.read(board.read()).count_1 == 0


def test_a_telegram_keeps_the_counts_of_its_moment_in_every_later_status():
    board = HostBoard()
    edge(board, 0, 1)
    lib.io_core_latch(ffi.addressof(board.pins, "core"))
    edge(board, 0, 3)
    lib.io_core_telegram(ffi.addressof(board.pins, "core"), 77)
    edge(board, 1, 1)
    for _ in range(2):
        status = Status.read(board.read())
        assert (status.telegrams, status.balise, status.latched_1, status.latched_2) == (
            1,
            77,
            1,
            0,
        )


def test_a_board_starts_with_the_emergency_brake_applied():
    assert outputs(HostBoard()) == (0, 0, 0)


@CLOCKS_US
def test_outputs_hold_for_a_while_and_are_down_500_ms_after_the_last_command(start_us):
    board = HostBoard(start_us)
    board.write(command(0, start_us, traction=200))
    wait(board, 450)
    assert outputs(board) == (200, 0, RELEASED)
    wait(board, 50)
    assert outputs(board) == (0, 0, 0)


@CLOCKS_US
def test_a_command_that_comes_late_lives_no_longer_for_it(start_us):
    board = HostBoard(start_us)
    wait(board, 400)
    board.write(command(0, start_us, traction=200))
    wait(board, 100)
    assert outputs(board) == (0, 0, 0)
    board.write(command(1, start_us, traction=200))
    assert outputs(board) == (0, 0, 0)


@pytest.mark.parametrize(
    "bad",
    [
        command(1, 50_000, traction=9),
        command(1, 300_000, traction=9),
        command(0, 200_000, traction=9),
        command(1, 200_000, traction=9).replace(b"\x09", b"\x08"),
    ],
    ids=["overtaken", "from the future", "repeated", "damaged"],
)
def test_a_command_that_is_not_fresh_and_valid_changes_nothing(bad):
    board = HostBoard()
    wait(board, 200)
    board.write(command(0, 100_000, service_brake=5))
    board.write(bad)
    assert outputs(board) == (0, 5, RELEASED)


@pytest.mark.parametrize("byte", [0x00, 0x01, 0x5A, 0xFF])
def test_any_byte_but_the_release_code_applies_the_brake_and_cuts_traction(byte):
    board = HostBoard()
    board.write(command(0, 0, traction=255, emergency=byte))
    assert outputs(board) == (0, 0, 0)


def test_a_command_from_before_a_reset_is_not_obeyed_even_if_the_clock_was_about_to_wrap():
    board = HostBoard(2**32 - 100_000)
    board.reset()
    board.write(command(0, 2**32 - 100_000, traction=255))
    assert outputs(board) == (0, 0, 0)
    assert Status.read(board.read()).never_commanded
