"""A program's end of the link to each kind of board. Nothing here does I/O."""

from hal._boards.clock import BoardClock, since_us
from hal._boards.lines import AllLines, Lines
from hal._boards.link import CLOCK_TOLERANCE_PPM, BoardLink
from hal._boards.stimulus import Edges, Played, Segment
from hal.serial._identity import objection_to
from hal.serial._messages import native_status

__all__ = [
    "CLOCK_TOLERANCE_PPM",
    "AllLines",
    "BoardClock",
    "BoardLink",
    "Edges",
    "Lines",
    "Played",
    "Segment",
    "native_status",
    "objection_to",
    "since_us",
]
