"""The radio link between trains and the wayside: the messages, and the secure session.

    train, ground = TrainLink(7, key), GroundLink({7: key})
    train.open(0, ground.open(0, train.hello(0)).welcome)
    packet = train.seal(0, PositionReport(0, 198_000, 202_000).encode())
    report = decode(ground.open(0, packet).opened.payload)

`Listener` opens both ways for a third party that holds the key. docs/protocol.md has the bytes.
"""

from hal.radio._advice import MAX_MARKS, Forecast, Mark, Prediction, Service
from hal.radio._decode import Message, decode
from hal.radio._link import GroundLink, Received, TrainLink
from hal.radio._listener import Listener
from hal.radio._messages import (
    MAX_RESTRICTIONS,
    NEVER_CONFIRMED_MM,
    TRIPS,
    LowAdhesion,
    Obstacle,
    PositionReport,
    Restriction,
    StopLimit,
)
from hal.radio._packets import RejectedError, Rejection, train_of
from hal.radio._path import MAX_PATH_ENTRIES, PathAhead, decode_path
from hal.radio._session import KEY_BYTES, Opened
from hal.radio._sighting import Sighting
from hal.radio._tags import TelegramSeal

# The rest of `hal` also uses `_packets` and `_session`.
__all__ = [
    "KEY_BYTES",
    "MAX_MARKS",
    "MAX_PATH_ENTRIES",
    "MAX_RESTRICTIONS",
    "NEVER_CONFIRMED_MM",
    "TRIPS",
    "Forecast",
    "GroundLink",
    "Listener",
    "LowAdhesion",
    "Mark",
    "Message",
    "Obstacle",
    "Opened",
    "PathAhead",
    "PositionReport",
    "Prediction",
    "Received",
    "RejectedError",
    "Rejection",
    "Restriction",
    "Service",
    "Sighting",
    "StopLimit",
    "TelegramSeal",
    "TrainLink",
    "decode",
    "decode_path",
    "train_of",
]
