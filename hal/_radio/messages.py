"""What a train and the wayside tell each other. docs/protocol.md has the bytes.

Every place is a distance in the direction of the train's trip.
"""

from enum import IntEnum
from struct import Struct
from typing import NamedTuple

MAX_RESTRICTIONS = 16

#: Trips are numbered from 0, and wrap.
TRIPS = 256

_REPORT_KIND = 1
_LIMIT_KIND = 2
_REPORT = Struct("<BBiiiiIiiQB?")
_LIMIT = Struct("<BBQiBiiiHHi")
_RESTRICTION = Struct("<iiI")

_NOWHERE = -(2**31)


class PositionReport(NamedTuple):
    """Train to wayside."""

    trip: int
    front_min_mm: int
    front_max_mm: int
    #: Its best guess, and the most that the speed can be.
    speed_mm_s: int = 0
    speed_max_mm_s: int = 0
    #: How far beyond its front it would like its stop limit.
    reach_mm: int = 0
    #: The stop limit that it holds.
    limit_mm: int | None = None
    #: Where it is to stop, or stands, and is not about to leave. It needs no route beyond.
    next_stop_mm: int | None = None
    #: `issued_ms` of the last stop limit that it has acted on.
    answers_ms: int = 0
    #: How many speed limits have come too close for it to meet; wraps at 256.
    limits_missed: int = 0
    #: Whether its emergency curve now enforces every limit that it has been told.
    meets_limits: bool = True

    def encode(self) -> bytes:
        """The payload."""
        return _REPORT.pack(_REPORT_KIND, *[_NOWHERE if each is None else each for each in self])


class Restriction(NamedTuple):
    """A speed limit that the train's own line data does not have."""

    from_mm: int
    to_mm: int
    speed_mm_s: int


class Obstacle(IntEnum):
    """What a stop limit lies short of."""

    OTHER = 0
    POINTS = 1
    END_OF_ROUTE = 2


class StopLimit(NamedTuple):
    """Wayside to train: how far it may go, and all that holds on the way there."""

    trip: int
    #: On the wayside's clock. It puts messages in order that come by different ways.
    issued_ms: int
    limit_mm: int
    obstacle: Obstacle = Obstacle.OTHER
    #: Short of points: where the limit would be but for them.
    beyond_mm: int | None = None
    #: A stop order: stop short of this place if possible, and at once if not.
    halt_mm: int | None = None
    #: A request: take this place as the stop limit, if a service stop short of it is possible.
    give_back_mm: int | None = None
    #: The base station to use, and the one to change to from `handover_mm` on.
    station: int = 0
    next_station: int = 0
    handover_mm: int | None = None
    restrictions: tuple[Restriction, ...] = ()

    def encode(self) -> bytes:
        """The payload."""
        data = _LIMIT.pack(_LIMIT_KIND, *[_NOWHERE if each is None else each for each in self[:-1]])
        for restriction in self.restrictions:
            data += _RESTRICTION.pack(*restriction)
        return data


def decode_report(data: bytes) -> PositionReport | None:
    """The report in a payload, or None if it is something else."""
    if len(data) != _REPORT.size or data[0] != _REPORT_KIND:
        return None
    _, trip, low_mm, high_mm, speed, most, reach_mm, limit_mm, stop_mm, *rest = _REPORT.unpack(data)
    if high_mm < low_mm:
        return None
    places_mm = _place(limit_mm), _place(stop_mm)
    return PositionReport(trip, low_mm, high_mm, speed, most, reach_mm, *places_mm, *rest)


def decode_limit(data: bytes) -> StopLimit | None:
    """The stop limit in a payload, or None if it is something else."""
    count, left_over = divmod(len(data) - _LIMIT.size, _RESTRICTION.size)
    if left_over or not 0 <= count <= MAX_RESTRICTIONS or data[0] != _LIMIT_KIND:
        return None
    fields = _LIMIT.unpack_from(data)
    _, trip, issued_ms, limit_mm, obstacle, beyond_mm, halt_mm, give_back_mm = fields[:8]
    if obstacle >= len(_OBSTACLES):
        return None
    return StopLimit(
        trip,
        issued_ms,
        limit_mm,
        _OBSTACLES[obstacle],
        _place(beyond_mm),
        _place(halt_mm),
        _place(give_back_mm),
        fields[8],
        fields[9],
        _place(fields[10]),
        tuple(map(Restriction._make, _RESTRICTION.iter_unpack(data[_LIMIT.size :])))
        if count
        else (),
    )


_OBSTACLES = tuple(Obstacle)


def _place(distance_mm: int) -> int | None:
    return None if distance_mm == _NOWHERE else distance_mm
