"""From a payload to its message."""

from typing import TypeAlias

from hal.radio._advice import Forecast, Prediction, decode_forecast, decode_prediction
from hal.radio._messages import PositionReport, StopLimit, decode_limit, decode_report
from hal.radio._sighting import Sighting, decode_sighting

Message: TypeAlias = PositionReport | StopLimit | Forecast | Prediction | Sighting


def decode(payload: bytes) -> Message | None:
    """The message in a payload, or None if it holds none. No bytes make it raise."""
    return (
        decode_report(payload)
        or decode_limit(payload)
        or decode_forecast(payload)
        or decode_prediction(payload)
        or decode_sighting(payload)
    )
