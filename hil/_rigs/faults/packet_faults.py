"""What the radio faults do to the packets of one train, in one direction."""

from collections import deque
from collections.abc import Sequence
from random import Random

from hal._carriers import forged
from hal._ports import Reception
from hil._scenario import faults
from railway._units import milli

#: Packets, each with the milliseconds by which it is late.
Deliveries = list[tuple[int, Reception]]

_REMEMBERED = 64
_HELD_BACK_SHARE = 1 / 3
_MOST_FLIPPED_BITS = 8


class PacketFaults:
    """Each kind of fault draws from its own stream, which `rng` gives by the kind's name."""

    def __init__(self, rng: dict[str, Random]) -> None:
        self._rng = rng
        self._held_back: Reception | None = None
        #: Recent packets, from before any fault too, for a replay to pick from.
        self.heard: deque[Reception] = deque(maxlen=_REMEMBERED)

    def apply(self, reception: Reception, in_effect: Sequence[faults.RadioFault]) -> Deliveries:
        """What arrives in place of one packet."""
        arriving = [reception]
        delay_ms = 0
        overtaken, self._held_back = self._held_back, None
        for fault in in_effect:
            rng = self._rng[fault.kind]
            match fault:
                case faults.RadioLoss():
                    return []
                case faults.RadioDelay():
                    delay_ms += milli(fault.delay_s)
                case faults.RadioDrop():
                    arriving = [each for each in arriving if rng.random() >= fault.probability]
                case faults.RadioCorrupt():
                    arriving = [_corrupted(each, fault.probability, rng) for each in arriving]
                case faults.RadioReplay():
                    arriving.append(self.heard[int(rng.random() * len(self.heard))])
                case faults.RadioForge():
                    arriving.insert(0, reception._replace(data=forged(reception.data, rng)))
                case faults.RadioReorder():
                    if arriving and not overtaken and rng.random() < _HELD_BACK_SHARE:
                        self._held_back = arriving.pop()
        if overtaken:
            arriving.append(overtaken)
        return [(delay_ms, each) for each in arriving]


def _corrupted(reception: Reception, probability: float, rng: Random) -> Reception:
    if rng.random() >= probability:
        return reception
    data = bytearray(reception.data)
    for bit in rng.sample(range(8 * len(data)), rng.randint(1, _MOST_FLIPPED_BITS)):
        data[bit // 8] ^= 1 << bit % 8
    return reception._replace(data=bytes(data))
