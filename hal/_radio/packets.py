"""The outside of every radio packet: its kind, whose it is, its sequence number, and a CRC."""

from enum import Enum
from struct import Struct
from zlib import crc32

HELLO, WELCOME, UPLINK, DOWNLINK, TELEGRAM = 1, 2, 3, 4, 5

HEADER = Struct("<BHQ")  # kind, train, sequence
_CRC = Struct("<I")


class Cause(Enum):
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

    def __init__(self, cause: Cause) -> None:
        super().__init__(cause.value)
        self.cause = cause


def with_crc(body: bytes) -> bytes:
    """The packet for a header and what follows it."""
    return body + _CRC.pack(crc32(body))


def unpack(packet: bytes) -> tuple[int, int, int, bytes]:
    """Kind, train and sequence number, and the packet without its CRC."""
    body = packet[: -_CRC.size]
    if len(body) < HEADER.size or crc32(body) != _CRC.unpack_from(packet, len(body))[0]:
        raise RejectedError(Cause.CORRUPT)
    kind, train, sequence = HEADER.unpack_from(body)
    return kind, train, sequence, body


def train_of(packet: bytes) -> int:
    """The train that a packet names, which is all that a base station reads of it."""
    train: int = HEADER.unpack_from(packet)[1]
    return train
