"""The program's standing with its board."""

from firmware_sim._firmware import HostBoard
from hal._journal import Journal
from hal.serial import BOARD_TIMEOUT_MS
from onboard._controller import BoardSession
from tests.wire import Status


def test_after_a_silence_no_status_counts_until_the_board_has_said_again_what_it_is():
    board, session = HostBoard(), BoardSession(0, Journal())
    board.write(session.link.identify())
    assert session.receive(0, board.read())
    session.receive(BOARD_TIMEOUT_MS, b"")
    assert not session.receive(BOARD_TIMEOUT_MS + 100, Status(time_us=1).wire(100))
