from hypothesis import given
from hypothesis import strategies as st

from hal._boards import BoardLink
from hal._native import ffi, lib
from tests import wire

PAYLOADS = st.one_of(
    st.binary(max_size=64), st.lists(st.sampled_from([0, 1, 255]), max_size=64).map(bytes)
)
BYTES = st.integers(0, 255)


def read_all(data):
    reader = ffi.new("frame_reader *")
    frames = [
        (reader.sequence, reader.kind, bytes(ffi.buffer(reader.payload, reader.length)))
        for byte in data
        if lib.frame_read(reader, byte)
    ]
    return frames, reader


@given(BYTES, BYTES, PAYLOADS)
def test_the_writer_gives_the_bytes_of_the_specification(sequence, kind, payload):
    writer = ffi.new("frame_writer *", {"sequence": sequence})
    length = lib.frame_write(writer, kind, payload, len(payload))
    assert ffi.buffer(writer.wire, length)[:] == wire.frame(sequence, kind, payload)
    assert writer.sequence == (sequence + 1) % 256


def test_a_payload_that_is_too_long_is_not_written():
    assert lib.frame_write(ffi.new("frame_writer *"), 1, bytes(65), 65) == 0


@given(st.lists(st.tuples(st.binary(max_size=200), BYTES, PAYLOADS), max_size=8))
def test_every_whole_frame_is_read_whatever_junk_comes_before_it(parts):
    sent = [(number, kind, payload) for number, (_, kind, payload) in enumerate(parts)]
    junk = [part[0] for part in parts]
    frames, reader = read_all(b"".join(j + wire.frame(*f) for j, f in zip(junk, sent, strict=True)))
    assert frames == sent
    assert reader.bad_bytes == len(b"".join(junk).replace(b"\0", b""))


@given(PAYLOADS, st.data())
def test_a_frame_with_a_byte_changed_lost_or_added_is_dropped_and_the_next_is_read(payload, data):
    good = wire.frame(0, 1, payload)
    at = data.draw(st.integers(2, len(good) - 2))
    changed = bytes([good[at] ^ data.draw(st.integers(1, 255))])
    middle = data.draw(st.sampled_from([changed, b"", changed + good[at : at + 1]]))
    frames, _ = read_all(good[:at] + middle + good[at + 1 :] + wire.frame(1, 1, b"next"))
    assert frames == [(1, 1, b"next")]


def test_repeats_are_dropped_and_gaps_are_counted_across_the_wrap():
    frames, reader = read_all(b"".join(wire.frame(number, 1, b"") for number in (254, 254, 255, 2)))
    assert [sequence for sequence, _, _ in frames] == [254, 255, 2]
    assert (reader.repeated_frames, reader.lost_frames) == (1, 2)


@given(st.integers(0, 49))
def test_a_status_split_anywhere_is_decoded_and_answered(cut):
    link = BoardLink()
    data = wire.Status(time_us=7, count_2=-3, balise=9, emergency=wire.RELEASED).wire(0)
    assert [link.receive(data[:cut]), link.receive(data[cut:])] == [False, True]
    assert (link.status.sensor[1].count, link.status.telegram.balise) == (2**32 - 3, 9)
    assert link.command(10, 20, False) == wire.command(0, 7, 10, 20)


def test_a_good_frame_of_another_kind_or_length_is_no_status():
    assert not BoardLink().receive(wire.command(0, 0) + wire.frame(1, 1, b"short"))
