"""The outside of every radio packet: its kind, whose it is, its sequence number, and a CRC."""

from enum import Enum
from struct import Struct, error
from zlib import crc32

from railway import InputError

HELLO, WELCOME, UPLINK, DOWNLINK, TELEGRAM = 1, 2, 3, 4, 5

HEADER = Struct("<BHQ")  # kind, train, sequence
_CRC_BYTES = 4
#: The CRC of any bytes that end in their own.
_RESIDUE = 0x2144DF1C
_LEAST_BYTES = HEADER.size + _CRC_BYTES


class Rejection(Enum):
    """Why a packet is rejected."""

    #: The CRC is wrong.
    CORRUPT = "corrupt"
    #: It is for another train, from an unknown one, or of a kind that this end does not take.
    MISADDRESSED = "misaddressed"
    #: No key of a current session has sealed it.
    UNAUTHENTIC = "unauthentic"
    #: It is the last packet again.
    REPEATED = "repeated"
    #: A later packet has been accepted.
    OUT_OF_ORDER = "out_of_order"
    #: It has been on its way too long.
    STALE = "stale"
    #: It is authentic, and its content makes no sense.
    MALFORMED = "malformed"


class RejectedError(Exception):
    """A packet that must change nothing."""

    def __init__(self, cause: Rejection) -> None:
        super().__init__(cause.value)
        self.cause = cause


def with_crc(body: bytes) -> bytes:
    """The packet for a header and what follows it."""
    return body + crc32(body).to_bytes(_CRC_BYTES, "little")


def unpack(packet: bytes) -> tuple[int, int, int, bytes]:
    """Kind, train and sequence number, and the packet without its CRC."""
    if len(packet) < _LEAST_BYTES or crc32(packet) != _RESIDUE:
        raise RejectedError(Rejection.CORRUPT)
    kind, train, sequence = HEADER.unpack_from(packet)
    return kind, train, sequence, packet[:-_CRC_BYTES]


def train_of(packet: bytes) -> int:
    """The train that a packet names, which is all that a base station reads of it."""
    if len(packet) < HEADER.size:
        raise RejectedError(Rejection.CORRUPT)
    train: int = HEADER.unpack_from(packet)[1]
    return train


def packed(layout: Struct, message: object, *values: object) -> bytes:
    """Some values of a message. One that does not fit its field raises `InputError`."""
    try:
        return layout.pack(*values)
    except error as cause:
        name = type(message).__name__
        raise InputError("", name, f"has a value that its field cannot hold: {cause}") from None
