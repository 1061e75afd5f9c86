"""What the onboard program shows of itself each cycle, for a display or a recorder."""

import math
from struct import Struct

from onboard._modes import Cause

#: In place of a distance or speed that the program does not know.
UNKNOWN = -(2**31)

#: Each field's name and its `struct` code. Distances are along the train's path.
FIELDS = (
    ("front_min_mm", "i"),
    ("front_max_mm", "i"),
    ("measured_mm_s", "i"),
    ("stop_limit_mm", "i"),
    ("pattern_mm_s", "i"),
    ("calls", "H"),
    ("mode", "B"),
    ("cause", "B"),
    ("slipping", "B"),
    ("dead", "B"),
    ("finished", "B"),
)

INDICATION = Struct("<" + "".join(code for _, code in FIELDS))


def after_calls(calls: int) -> bytes:
    """An indication that shows nothing but how many calls have been made."""
    return INDICATION.pack(*[UNKNOWN] * 5, calls, *[0] * 5)


#: That of a program which has shown nothing yet.
BLANK = after_calls(0)


def without_position(indication: bytes) -> bytes:
    """What is left of an indication when it is no longer current: it claims no place or speed."""
    _, _, _, stop_limit_mm, _, *state = INDICATION.unpack(indication)
    return INDICATION.pack(UNKNOWN, UNKNOWN, UNKNOWN, stop_limit_mm, UNKNOWN, *state)


def cause_in(indication: bytes) -> Cause:
    """Why protection overrules the driver, if it does."""
    *_, cause, _, _, _ = INDICATION.unpack(indication)
    return Cause(cause)


def finished_flags(indications: bytes) -> bytes:
    """Of some indications end to end, a byte for each that is not zero if it has finished."""
    return indications[INDICATION.size - 1 :: INDICATION.size]


def claimed_mm(indication: bytes) -> tuple[int, int] | None:
    """The interval in an indication, if it has one."""
    low_mm, high_mm, *_ = INDICATION.unpack(indication)
    return None if low_mm == UNKNOWN else (low_mm, high_mm)


def moved_on(indication: bytes, least_m: float, most_m: float) -> bytes:
    """The indication, with its interval moved on by as much as the train has moved since.

    A claim is for the moment of a status. So the monitor finds the truth in it now if, and only
    if, it was in it then.
    """
    low_mm, high_mm, *rest = INDICATION.unpack(indication)
    if low_mm == UNKNOWN:
        return indication
    low_mm, high_mm = low_mm + math.floor(1000 * least_m), high_mm + math.ceil(1000 * most_m)
    return INDICATION.pack(max(low_mm, UNKNOWN + 1), min(high_mm, -UNKNOWN - 1), *rest)
