"""The serial protocol, written again from docs/protocol.md as an oracle for the C."""

import struct
import zlib
from typing import NamedTuple

RELEASED = 0xA5


def frame(sequence, kind, payload):
    body = bytes([sequence % 256, kind]) + payload
    body += struct.pack("<I", zlib.crc32(body))
    return b"\0" + b"".join(bytes([len(run) + 1]) + run for run in body.split(b"\0")) + b"\0"


def unframe(wire):
    stuffed, runs = wire.strip(b"\0"), []
    while stuffed:
        runs.append(stuffed[1 : stuffed[0]])
        stuffed = stuffed[stuffed[0] :]
    body = b"\0".join(runs)
    assert struct.pack("<I", zlib.crc32(body[:-4])) == body[-4:]
    return body[0], body[1], body[2:-4]


class Status(NamedTuple):
    time_us: int = 0
    count_1: int = 0
    edge_1_us: int = 0
    count_2: int = 0
    edge_2_us: int = 0
    telegrams: int = 0
    balise: int = 0
    latched_1: int = 0
    latched_2: int = 0
    traction: int = 0
    service_brake: int = 0
    emergency: int = 0
    changes: int = 0
    changed_us: int = 0
    never_commanded: int = 0

    @classmethod
    def read(cls, wire):
        _, kind, payload = unframe(wire)
        assert kind == 1
        return cls(*struct.unpack("<5IB3I4BIB", payload))

    def wire(self, sequence):
        wrapped = [value % 2**32 for value in self]
        wrapped[5] %= 256
        wrapped[12] %= 256
        return frame(sequence, 1, struct.pack("<5IB3I4BIB", *wrapped))


def command(sequence, answers_us, traction=0, service_brake=0, emergency=RELEASED):
    payload = struct.pack("<I3B", answers_us % 2**32, traction, service_brake, emergency)
    return frame(sequence, 2, payload)
