"""The public codec, against the protocol as tests/wire.py has it from the manual."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.serial import (
    BaliseReading,
    Codec,
    Command,
    Frame,
    Identify,
    Identity,
    Outputs,
    Status,
    Wheel,
)
from railway import InputError
from tests import wire

U8, U32 = st.integers(0, 255), st.integers(0, 2**32 - 1)
OUTPUTS = st.builds(Outputs, traction=U8, service_brake=U8, emergency_brake=st.booleans())
WHEELS = st.builds(Wheel, count=U32, edge_us=U32)
STATUSES = st.builds(
    Status,
    time_us=U32,
    wheels=st.tuples(WHEELS, WHEELS),
    reading=st.builds(BaliseReading, number=U8, balise=U32, counts=st.tuples(U32, U32)),
    outputs=OUTPUTS,
    changes=U8,
    changed_us=U32,
    never_commanded=st.booleans(),
)
MESSAGES = st.one_of(
    STATUSES,
    st.builds(Command, answers_us=U32, outputs=OUTPUTS),
    st.just(Identify()),
    st.builds(Identity, U8, U8, U32),
    st.builds(Frame, st.integers(5, 255), st.binary(max_size=64)),
)


def specified(message):
    """Its kind and its payload."""

    def outputs(of):
        return bytes([of.traction, of.service_brake, 0 if of.emergency_brake else 0xA5])

    match message:
        case Status(wheels=(one, two), reading=reading):
            wheels = one.count, one.edge_us, two.count, two.edge_us
            read = reading.number, reading.balise, *reading.counts
            tail = struct.pack("<BI?", message.changes, message.changed_us, message.never_commanded)
            head = struct.pack("<5IB3I", message.time_us, *wheels, *read)
            return 1, head + outputs(message.outputs) + tail
        case Command():
            return 2, struct.pack("<I", message.answers_us) + outputs(message.outputs)
        case Identify():
            return 3, b""
        case Identity():
            return 4, struct.pack("<BBI", message.role, message.protocol, message.build)
    return message.kind, message.payload


@given(st.lists(MESSAGES, max_size=4), st.integers(1, 80))
def test_messages_have_the_specified_bytes_and_come_back_however_they_are_split(messages, size):
    sender, receiver = Codec(), Codec()
    data = b"".join(map(sender.encode, messages))
    assert data == b"".join(wire.frame(n, *specified(each)) for n, each in enumerate(messages))
    parts = (data[at : at + size] for at in range(0, len(data), size))
    assert [each for part in parts for each in receiver.decode(part)] == messages


def test_a_damaged_frame_is_counted_and_a_short_one_is_not_taken_for_a_status():
    codec, good = Codec(), wire.frame(0, 1, b"short")
    assert codec.decode(good.replace(b"short", b"shirt") + good) == [Frame(1, b"short")]
    assert codec.bad_bytes == len(good) - 2


@pytest.mark.parametrize(
    "message",
    [
        Command(answers_us=0, outputs=Outputs(traction=256)),
        Command(answers_us=0, outputs=Outputs(service_brake=0.5)),
        Status(time_us=-1),
        Status(wheels=(Wheel(),)),
        Identity(256),
        Frame(9, bytes(65)),
        "status",
    ],
    ids=repr,
)
def test_what_does_not_fit_is_refused_and_not_cut_down(message):
    with pytest.raises(InputError):
        Codec().encode(message)
