"""What a train and the wayside tell each other. docs/protocol.md has the bytes.

Every place is a distance in the direction of the train's trip.
"""

from dataclasses import dataclass
from enum import IntEnum
from struct import Struct
from typing import NamedTuple

from hal.radio._packets import packed
from hal.radio._path import PathAhead, decode_path
from railway import InputError

MAX_RESTRICTIONS = 16

#: Trips are numbered from 0, and wrap.
TRIPS = 256

#: In place of a distance run since the train was known to be whole, if that is not known.
NEVER_CONFIRMED_MM = 2**32 - 1

_REPORT_KIND = 1
_LIMIT_KIND = 2
_LIMIT_WITH_PATH_KIND = 6
_REPORT_WITH_STATE_KIND = 7
_LIMIT_WITH_ADHESION_KIND = 8
_STATE = Struct("<B??I")
_REPORT = Struct("<BBiiiiIiiQB?")
_LIMIT = Struct("<BBQiBiiiHHi")
_RESTRICTION = Struct("<iiI")

_LIMIT_SIZES = {_LIMIT.size + count * _RESTRICTION.size for count in range(MAX_RESTRICTIONS + 1)}
_NOWHERE = -(2**31)


@dataclass(slots=True)
class PositionReport:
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
    #: The rail has given less than it was told to count on, so it may pass its stop limit.
    may_overrun: bool = False
    has_parted: bool = False
    #: How far `front_min_mm` has moved on since the train was last known to be whole.
    unconfirmed_mm: int = 0

    def encode(self) -> bytes:
        """The payload."""
        state = self.may_overrun, self.has_parted, self.unconfirmed_mm
        return (
            packed(_STATE, self, _REPORT_WITH_STATE_KIND, *state) if any(state) else b""
        ) + packed(
            _REPORT,
            self,
            _REPORT_KIND,
            self.trip,
            self.front_min_mm,
            self.front_max_mm,
            self.speed_mm_s,
            self.speed_max_mm_s,
            self.reach_mm,
            _NOWHERE if self.limit_mm is None else self.limit_mm,
            _NOWHERE if self.next_stop_mm is None else self.next_stop_mm,
            self.answers_ms,
            self.limits_missed,
            self.meets_limits,
        )


class Restriction(NamedTuple):
    """A speed limit that the train's own line data does not have."""

    from_mm: int
    to_mm: int
    speed_mm_s: int


class LowAdhesion(NamedTuple):
    """A stretch, and the most deceleration that the rail there may be counted on for."""

    from_mm: int
    to_mm: int
    decel_mm_s2: int


class Obstacle(IntEnum):
    """What a stop limit lies short of."""

    OTHER = 0
    POINTS = 1
    END_OF_ROUTE = 2


_OBSTACLES = tuple(Obstacle)


@dataclass(slots=True)
class StopLimit:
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
    #: Wherever routes differ in more than their restrictions, each stop limit comes with this.
    path: PathAhead | None = None
    low_adhesion: tuple[LowAdhesion, ...] = ()

    def encode(self) -> bytes:
        """The payload."""
        if max(len(self.restrictions), len(self.low_adhesion)) > MAX_RESTRICTIONS:
            raise InputError("", "StopLimit", f"takes at most {MAX_RESTRICTIONS} restrictions")
        data = packed(
            _LIMIT,
            self,
            _LIMIT_KIND,
            self.trip,
            self.issued_ms,
            self.limit_mm,
            self.obstacle,
            _NOWHERE if self.beyond_mm is None else self.beyond_mm,
            _NOWHERE if self.halt_mm is None else self.halt_mm,
            _NOWHERE if self.give_back_mm is None else self.give_back_mm,
            self.station,
            self.next_station,
            _NOWHERE if self.handover_mm is None else self.handover_mm,
        )
        for restriction in self.restrictions:
            data += packed(_RESTRICTION, self, *restriction)
        if self.path is not None:
            data = (
                bytes([_LIMIT_WITH_PATH_KIND, len(self.restrictions)]) + data + self.path.encode()
            )
        if not self.low_adhesion:
            return data
        stretches = b"".join(packed(_RESTRICTION, self, *each) for each in self.low_adhesion)
        return bytes([_LIMIT_WITH_ADHESION_KIND, len(self.low_adhesion)]) + stretches + data


def decode_report(data: bytes) -> PositionReport | None:
    """The report in a payload, or None if it is something else."""
    if len(data) == _STATE.size + _REPORT.size and data[0] == _REPORT_WITH_STATE_KIND:
        return _with_state(data)
    if len(data) != _REPORT.size or data[0] != _REPORT_KIND:
        return None
    report = PositionReport(*_REPORT.unpack(data)[1:])
    if report.limit_mm == _NOWHERE:
        report.limit_mm = None
    if report.next_stop_mm == _NOWHERE:
        report.next_stop_mm = None
    return report if report.front_min_mm <= report.front_max_mm else None


def decode_limit(data: bytes) -> StopLimit | None:
    """The stop limit in a payload, or None if it is something else."""
    if len(data) > 1 and data[0] == _LIMIT_WITH_ADHESION_KIND:
        return _with_adhesion(data)
    if len(data) > 1 and data[0] == _LIMIT_WITH_PATH_KIND:
        return _with_path(data)
    if len(data) not in _LIMIT_SIZES or data[0] != _LIMIT_KIND:
        return None
    _, trip, issued_ms, limit_mm, obstacle, beyond, halt, give_back, station, next_one, handover = (
        _LIMIT.unpack_from(data)
    )
    if obstacle >= len(_OBSTACLES):
        return None
    rest = data[_LIMIT.size :]
    return StopLimit(
        trip,
        issued_ms,
        limit_mm,
        _OBSTACLES[obstacle],
        None if beyond == _NOWHERE else beyond,
        None if halt == _NOWHERE else halt,
        None if give_back == _NOWHERE else give_back,
        station,
        next_one,
        None if handover == _NOWHERE else handover,
        tuple(map(Restriction._make, _RESTRICTION.iter_unpack(rest))) if rest else (),
    )


def _with_path(data: bytes) -> StopLimit | None:
    """Two bytes, a whole stop limit, and a path that reaches as far as that does."""
    end = 2 + _LIMIT.size + data[1] * _RESTRICTION.size
    path = decode_path(bytes(data[end:]))
    message = decode_limit(data[2:end]) if path and data[2] == _LIMIT_KIND else None
    if path is None or message is None or message.limit_mm > path.to_mm:
        return None
    message.path = path
    return message


def _with_state(data: bytes) -> PositionReport | None:
    if report := decode_report(data[_STATE.size :]):
        _, report.may_overrun, report.has_parted, report.unconfirmed_mm = _STATE.unpack_from(data)
    return report


def _with_adhesion(data: bytes) -> StopLimit | None:
    """Two bytes, the stretches, and a whole stop limit of either other kind."""
    end = 2 + data[1] * _RESTRICTION.size
    is_sound = 0 < data[1] <= MAX_RESTRICTIONS and end < len(data) and data[end] != data[0]
    if message := decode_limit(data[end:]) if is_sound else None:
        message.low_adhesion = tuple(map(LowAdhesion._make, _RESTRICTION.iter_unpack(data[2:end])))
    return message
