"""A program's claim of position is for the moment of a status. The trace needs it for its row."""

import math

from onboard._indication import INDICATION, UNKNOWN


def claimed_mm(indication: bytes) -> tuple[int, int] | None:
    """The interval in an indication, if it has one."""
    low_mm, high_mm, *_ = INDICATION.unpack(indication)
    return None if low_mm == UNKNOWN else (low_mm, high_mm)


def moved_on(indication: bytes, least_m: float, most_m: float) -> bytes:
    """The indication, with its interval moved on by as much as the train has moved since.

    So the monitor finds the truth in it now if, and only if, it was in it then.
    """
    low_mm, high_mm, *rest = INDICATION.unpack(indication)
    if low_mm == UNKNOWN:
        return indication
    low_mm, high_mm = low_mm + math.floor(1000 * least_m), high_mm + math.ceil(1000 * most_m)
    return INDICATION.pack(max(low_mm, UNKNOWN + 1), min(high_mm, -UNKNOWN - 1), *rest)
