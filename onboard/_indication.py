"""What the onboard program shows of itself each cycle, for a display or a recorder."""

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

#: The byte that holds `finished`.
FINISHED = INDICATION.size - 1

#: That of a program which has shown nothing yet.
BLANK = INDICATION.pack(*[UNKNOWN] * 5, *[0] * 6)


def without_position(indication: bytes) -> bytes:
    """What is left of an indication when it is no longer current: it claims no place or speed."""
    _, _, _, stop_limit_mm, _, *state = INDICATION.unpack(indication)
    return INDICATION.pack(UNKNOWN, UNKNOWN, UNKNOWN, stop_limit_mm, UNKNOWN, *state)


def cause_in(indication: bytes) -> Cause:
    """Why protection overrules the driver, if it does."""
    *_, cause, _, _, _ = INDICATION.unpack(indication)
    return Cause(cause)
