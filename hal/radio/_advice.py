"""The messages of prediction control. They are advice: protection reads neither."""

from enum import IntEnum
from struct import Struct
from typing import NamedTuple

from hal.radio._packets import packed
from railway import InputError

MAX_MARKS = 64

_FORECAST_KIND = 3
_PREDICTION_KIND = 4
_FORECAST = Struct("<BB")
_PREDICTION = Struct("<BBBBiii")
_MARK = Struct("<iI")
_LATEST_MS = 2**32 - 1


class Mark(NamedTuple):
    """A distance, and a time from now."""

    at_mm: int
    in_ms: int


class Service(IntEnum):
    """What a train does at the next station."""

    NO_TRAIN = 0
    STOPS = 1
    PASSES = 2


class Forecast(NamedTuple):
    """Train to wayside: when its front will be where. A stop is two marks at one place."""

    trip: int
    marks: tuple[Mark, ...]

    def encode(self) -> bytes:
        """The payload."""
        return packed(_FORECAST, self, _FORECAST_KIND, self.trip) + _encode(self)


class Prediction(NamedTuple):
    """Wayside to train: each mark is a place that its stop limit will not pass before a time."""

    trip: int
    ahead: Service
    behind: Service
    #: Where its rear clears the station's home route, and its departure route, for the next train.
    home_mm: int
    departure_mm: int
    #: It is not to hang back for a mark beyond this.
    steer_to_mm: int
    marks: tuple[Mark, ...]

    def encode(self) -> bytes:
        """The payload."""
        return packed(_PREDICTION, self, _PREDICTION_KIND, *self[:-1]) + _encode(self)


def decode_forecast(data: bytes) -> Forecast | None:
    """The forecast in a payload, or None if it is something else."""
    marks = _decode(data, _FORECAST_KIND, _FORECAST)
    return Forecast(data[1], marks) if marks else None


def decode_prediction(data: bytes) -> Prediction | None:
    """The prediction in a payload, or None if it is something else."""
    marks = _decode(data, _PREDICTION_KIND, _PREDICTION)
    if marks is None or max(data[2:4]) >= len(Service):
        return None
    _, trip, ahead, behind, home_mm, departure_mm, steer_to_mm = _PREDICTION.unpack_from(data)
    kinds = Service(ahead), Service(behind)
    return Prediction(trip, *kinds, home_mm, departure_mm, steer_to_mm, marks)


def _encode(message: Forecast | Prediction) -> bytes:
    if len(message.marks) > MAX_MARKS:
        raise InputError("", type(message).__name__, f"takes at most {MAX_MARKS} marks")
    return b"".join(
        packed(_MARK, message, at_mm, min(max(in_ms, 0), _LATEST_MS))
        for at_mm, in_ms in message.marks
    )


def _decode(data: bytes, kind: int, head: Struct) -> tuple[Mark, ...] | None:
    count, left_over = divmod(len(data) - head.size, _MARK.size)
    if left_over or not 0 <= count <= MAX_MARKS or data[0] != kind:
        return None
    return tuple(sorted(map(Mark._make, _MARK.iter_unpack(data[head.size :]))))
