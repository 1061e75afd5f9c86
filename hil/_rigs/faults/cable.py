"""What the serial faults do to the bytes between a program and its board."""

from collections.abc import Sequence
from random import Random

from hil._scenario import faults


class Cable:
    """Both directions of one train's cable."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._probability = 0.0
        self.is_cut = False

    def set_faults(self, in_effect: Sequence[faults.SerialFault]) -> None:
        """Take the faults that are in effect now."""
        self.is_cut = any(isinstance(fault, faults.SerialCut) for fault in in_effect)
        noises = (fault.probability for fault in in_effect if isinstance(fault, faults.SerialNoise))
        self._probability = min(sum(noises), 1)

    def carry(self, data: bytes) -> bytes:
        """What comes out at the other end. A byte that is struck is lost, changed, or gains one."""
        if self.is_cut:
            return b""
        if not self._probability:
            return data
        draw, carried = self._rng.random, bytearray()
        for byte in data:
            if draw() >= self._probability:
                carried.append(byte)
            else:
                junk = byte ^ (1 + int(255 * draw()))
                carried.extend(((), (junk,), (byte, junk))[int(3 * draw())])
        return bytes(carried)
