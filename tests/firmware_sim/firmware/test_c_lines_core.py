import struct

import pytest

from tests.firmware_sim.firmware.cores import load

LINES, SET_LINES = 5, 6
MODULES = ("hal/serial/frame", "firmware_sim/_firmware/lease", "firmware_sim/_firmware/lines_core")


class Board:
    def __init__(self, ffi, lib):
        self.ffi, self.lib = ffi, lib
        self.core = ffi.new("lines_core *", {"banks": 1})

    def receive(self, kind, payload, now_us):
        frame = {"kind": kind, "length": len(payload), "payload": list(payload)}
        self.lib.lines_core_receive(self.core, self.ffi.new("frame_reader *", frame), now_us)

    def tick(self, inputs, now_us):
        self.lib.lines_core_tick(self.core, [inputs], now_us)

    def status(self, now_us):
        """The time, the inputs and the outputs."""
        writer, reader = self.ffi.new("frame_writer *"), self.ffi.new("frame_reader *")
        length = self.lib.lines_core_status(self.core, writer, now_us)
        ended = [self.lib.frame_read(reader, byte) for byte in writer.wire[0:length]]
        assert ended[-1]
        assert reader.kind == LINES
        return struct.unpack("<IBB", bytes(reader.payload[0 : reader.length]))


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return load(tmp_path_factory.mktemp("lines_core"), *MODULES)


@pytest.fixture
def board(library):
    return Board(*library)


def test_outputs_follow_a_command_until_it_runs_out(board):
    board.receive(SET_LINES, struct.pack("<IB", 1000, 0xA5), 2000)
    board.tick(0xFF, 400_000)
    assert board.status(400_000) == (400_000, 0xFF, 0xA5)
    board.tick(0xFF, 500_000)
    assert board.status(500_000) == (500_000, 0xFF, 0)


@pytest.mark.parametrize(
    ("kind", "payload"),
    [
        (LINES, struct.pack("<IB", 600_000, 0xA5)),
        (SET_LINES, struct.pack("<IBB", 600_000, 0xA5, 0)),
        (SET_LINES, struct.pack("<IB", 1000, 0xA5)),
    ],
    ids=["another kind", "too long", "stale"],
)
def test_nothing_but_a_fresh_command_is_obeyed(board, kind, payload):
    board.receive(kind, payload, 601_000)
    assert board.status(602_000)[2] == 0


def test_a_short_drop_of_an_input_shows_in_one_status(board):
    board.tick(0xFB, 1000)
    board.tick(0xFF, 2000)
    assert board.status(2000)[1] == 0xFB
    board.tick(0xFF, 3000)
    assert board.status(3000)[1] == 0xFF
