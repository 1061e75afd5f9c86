"""What a train and the wayside tell each other. docs/protocol.md has the bytes."""

from struct import Struct
from typing import NamedTuple

from railway._track import Position

MAX_RESTRICTIONS = 8

_REPORT_KIND = 1
_LIMIT_KIND = 2
_REPORT = Struct("<BHiIiIHiB")
_LIMIT = Struct("<BHiHiHHHi")
_RESTRICTION = Struct("<HiII")

_NO_SEGMENT = 0xFFFF
_NOWHERE = Position(_NO_SEGMENT, 0)


class PositionReport(NamedTuple):
    """Train to wayside: its front is from `front_min` to `doubt_mm` further along its path."""

    front_min: Position
    doubt_mm: int
    speed_mm_s: int
    #: How far beyond its front it would like its stop limit.
    reach_mm: int
    #: The stop limit that it holds.
    limit: Position | None
    #: How many temporary limits have come too close for it to meet; wraps at 256.
    limits_missed: int

    def encode(self) -> bytes:
        """The payload."""
        front_min, doubt_mm, speed_mm_s, reach_mm, limit, missed = self
        return _REPORT.pack(
            _REPORT_KIND, *front_min, doubt_mm, speed_mm_s, reach_mm, *(limit or _NOWHERE), missed
        )


class Restriction(NamedTuple):
    """A temporary speed limit, from `start` onward along the train's path."""

    start: Position
    length_mm: int
    speed_mm_s: int


class StopLimit(NamedTuple):
    """Wayside to train: how far it may go, and all that holds on the way there."""

    limit: Position
    #: A stop order: stop short of this place if possible, and at once if not.
    halt: Position | None
    #: The base station to use, and the one to change to from `handover` on.
    station: int
    next_station: int
    handover: Position | None
    restrictions: tuple[Restriction, ...]

    def encode(self) -> bytes:
        """The payload."""
        limit, halt, station, next_station, handover, restrictions = self
        data = _LIMIT.pack(
            _LIMIT_KIND, *limit, *(halt or _NOWHERE), station, next_station, *(handover or _NOWHERE)
        )
        for start, length_mm, speed_mm_s in restrictions:
            data += _RESTRICTION.pack(*start, length_mm, speed_mm_s)
        return data


def decode_report(data: bytes) -> PositionReport | None:
    """The report in a payload, or None if it is something else."""
    if len(data) != _REPORT.size or data[0] != _REPORT_KIND:
        return None
    _, segment, offset_mm, doubt_mm, speed, reach_mm, at, limit_mm, missed = _REPORT.unpack(data)
    front_min = Position(segment, offset_mm)
    return PositionReport(front_min, doubt_mm, speed, reach_mm, _place(at, limit_mm), missed)


def decode_limit(data: bytes) -> StopLimit | None:
    """The stop limit in a payload, or None if it is something else."""
    count, left_over = divmod(len(data) - _LIMIT.size, _RESTRICTION.size)
    if left_over or not 0 <= count <= MAX_RESTRICTIONS or data[0] != _LIMIT_KIND:
        return None
    fields = _LIMIT.unpack_from(data)
    restrictions: tuple[Restriction, ...] = ()
    if count:
        restrictions = tuple(
            Restriction(Position(segment, offset_mm), *rest)
            for segment, offset_mm, *rest in _RESTRICTION.iter_unpack(data[_LIMIT.size :])
        )
    return StopLimit(
        Position(fields[1], fields[2]),
        _place(fields[3], fields[4]),
        fields[5],
        fields[6],
        _place(fields[7], fields[8]),
        restrictions,
    )


def _place(segment: int, offset_mm: int) -> Position | None:
    return None if segment == _NO_SEGMENT else Position(segment, offset_mm)
