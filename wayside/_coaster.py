"""Keeps unpowered vehicles apart, by holding each at a lift or a brake until the next block clears.

Input n is high while block n is clear. Output n runs the lift, or opens the brake, at the end of
block n. With no power a lift stands and a brake is on, so the controller needs no memory.
"""

from hal._ports import Clock
from hal._serial.lines import AllLines


def releases(clear: int, blocks: int) -> int:
    """The outputs for some inputs. The terminus needs no block beyond it."""
    return clear >> 1 & (1 << blocks - 1) - 1 | 1 << blocks - 1


class CoasterProgram:
    """Joins that rule to the boards."""

    def __init__(self, blocks: int, clock: Clock, lines: AllLines) -> None:
        self._blocks = blocks
        self._clock = clock
        self._lines = lines
        #: Whether a vehicle may be put into the first block.
        self.may_load = False

    def cycle(self) -> None:
        """Read the boards, and command them."""
        clear = self._lines.read(self._clock.now_ms()) or 0
        self.may_load = bool(clear & 1)
        self._lines.write(releases(clear, self._blocks))
