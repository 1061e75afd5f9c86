"""More bytes between two delimiters than any frame has."""

from tests import wire
from tests.hal.serial.test_frame import read_all


def test_a_run_longer_than_any_frame_is_counted_as_bad_and_the_next_frame_is_read():
    frames, reader = read_all(b"\x55" * 300 + wire.frame(1, 2, b"ok"))
    assert frames == [(1, 2, b"ok")]
    assert reader.bad_bytes == 300
