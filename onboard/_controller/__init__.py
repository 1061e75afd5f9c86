"""The onboard controller, which does no I/O: what it is told, and what it shows of itself."""

from onboard._config import DriverKind, FlyingStart, Hold, OnboardConfig, Rates, trackside
from onboard._controller.board import BoardSession
from onboard._controller.controller import Onboard
from onboard._controller.indication import (
    BLANK,
    FIELDS,
    INDICATION,
    UNKNOWN,
    after_calls,
    cause_in,
    claimed_mm,
    finished_flags,
    moved_on,
    without_position,
)
from onboard._controller.memo import Memo, MemoFile
from onboard._modes import Cause, Mode

__all__ = [
    "BLANK",
    "FIELDS",
    "INDICATION",
    "UNKNOWN",
    "BoardSession",
    "Cause",
    "DriverKind",
    "FlyingStart",
    "Hold",
    "Memo",
    "MemoFile",
    "Mode",
    "Onboard",
    "OnboardConfig",
    "Rates",
    "after_calls",
    "cause_in",
    "claimed_mm",
    "finished_flags",
    "moved_on",
    "trackside",
    "without_position",
]
