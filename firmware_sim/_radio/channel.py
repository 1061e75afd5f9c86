"""The radio channel: bursts on hopping frequencies, through fading and interference."""

import math
from collections.abc import Sequence
from enum import Enum
from random import Random
from typing import NamedTuple

#: Thermal noise in 1 MHz, with a 6 dB noise figure.
NOISE_DBM = -108.0

#: A burst is read if its signal is this far above noise and interference.
THRESHOLD_DB = 10.0

HOP_CHANNELS = 16

#: Coprime with the channels, and wide enough to take the next burst out of one Wi-Fi channel.
_HOP_STEP = 7

#: The standard deviation of the receiver's measurement of interference.
_MEASURING_ERROR_DB = 1.0


class Receiver(Enum):
    """What is made of a message's bursts."""

    #: Only one is sent.
    SINGLE = "single"
    #: Any one that is clean will do.
    SELECTION = "selection"
    #: Failing that, they are summed, each weighted by how little interference it met.
    COMBINING = "combining"


class Interferer(NamedTuple):
    """As it arrives at a receiver. It covers the lowest `channels`, for a share of the time."""

    power_mw: float
    channels: int
    duty: float


def milliwatts(dbm: float) -> float:
    """A level as a power."""
    return math.pow(10, dbm / 10)


_NOISE_MW = milliwatts(NOISE_DBM)
_THRESHOLD = milliwatts(THRESHOLD_DB)


class Channel:
    """Each burst fades on its own, by Rayleigh's law: the hops are far apart in frequency."""

    def __init__(self, receiver: Receiver, bursts: int, rng: Random) -> None:
        self._combines = receiver is Receiver.COMBINING
        self._bursts = 1 if receiver is Receiver.SINGLE else bursts
        self._rng = rng

    def carries(self, signal_dbm: float, interferers: Sequence[Interferer]) -> bool:
        """Whether one message with this mean signal is read."""
        draw = self._rng.random
        signal_mw = milliwatts(signal_dbm)
        channel = int(draw() * HOP_CHANNELS)
        bursts = []
        for _ in range(self._bursts):
            faded_mw = -signal_mw * math.log(1 - draw())
            disturbance_mw = _NOISE_MW
            for power_mw, channels, duty in interferers:
                if channel < channels and draw() < duty:
                    disturbance_mw += power_mw
            if faded_mw >= _THRESHOLD * disturbance_mw:
                return True
            bursts.append((faded_mw, disturbance_mw))
            channel = (channel + _HOP_STEP) % HOP_CHANNELS
        return self._combines and self._combined_ratio(bursts) >= _THRESHOLD

    def _combined_ratio(self, bursts: list[tuple[float, float]]) -> float:
        """The bursts add in phase, and what disturbs them adds in power."""
        amplitude = disturbance = 0.0
        for faded_mw, disturbance_mw in bursts:
            measured_mw = disturbance_mw * milliwatts(self._rng.gauss(0, _MEASURING_ERROR_DB))
            amplitude += faded_mw / measured_mw
            disturbance += faded_mw * disturbance_mw / measured_mw**2
        return amplitude**2 / disturbance if disturbance else 0.0


def mean_disturbance_dbm(interferers: Sequence[Interferer]) -> float:
    """Noise and interference, averaged over time and channels, as a receiver's meter shows it."""
    if not interferers:
        return NOISE_DBM
    mean_mw = sum(power * duty * channels / HOP_CHANNELS for power, channels, duty in interferers)
    return 10 * math.log10(_NOISE_MW + mean_mw)
