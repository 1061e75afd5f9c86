"""The messages between a train and the wayside. docs/protocol.md has the bytes."""

from struct import Struct
from typing import NamedTuple
from zlib import crc32

from railway._track import Position

_REPORT_KIND = 1
_LIMIT_KIND = 2
_REPORT = Struct("<BHQHiIiI")
_LIMIT = Struct("<BHQHi")
_CRC = Struct("<I")


class PositionReport(NamedTuple):
    """Train to wayside: its front is from `front_min` to `doubt_mm` further along its path."""

    train: int
    time_ms: int
    front_min: Position
    doubt_mm: int
    speed_mm_s: int
    #: How far beyond its front it would like its stop limit.
    reach_mm: int

    def encode(self) -> bytes:
        """The bytes on the air."""
        train, time_ms, front_min, *rest = self
        return _sealed(_REPORT.pack(_REPORT_KIND, train, time_ms, *front_min, *rest))


class StopLimit(NamedTuple):
    """Wayside to train: the place that its front must not pass."""

    train: int
    #: The time of the report that this answers.
    answers_ms: int
    limit: Position

    def encode(self) -> bytes:
        """The bytes on the air."""
        return _sealed(_LIMIT.pack(_LIMIT_KIND, self.train, self.answers_ms, *self.limit))


def decode(data: bytes) -> PositionReport | StopLimit | None:
    """The message in some bytes, or None if they are damaged or of no known kind."""
    body = data[: -_CRC.size]
    if not body or _sealed(body) != data:
        return None
    if body[0] == _REPORT_KIND and len(body) == _REPORT.size:
        _, train, time_ms, segment, offset_mm, *rest = _REPORT.unpack(body)
        return PositionReport(train, time_ms, Position(segment, offset_mm), *rest)
    if body[0] == _LIMIT_KIND and len(body) == _LIMIT.size:
        _, train, answers_ms, segment, offset_mm = _LIMIT.unpack(body)
        return StopLimit(train, answers_ms, Position(segment, offset_mm))
    return None


def _sealed(body: bytes) -> bytes:
    return body + _CRC.pack(crc32(body))
