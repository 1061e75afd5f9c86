"""What each kind of receiver makes of interference."""

import math
from dataclasses import dataclass
from random import Random

from firmware_sim._radio.channel import (
    HOP_CHANNELS,
    NOISE_DBM,
    THRESHOLD_DB,
    Channel,
    Interferer,
    Receiver,
    milliwatts,
)

#: For each case: each interferer's power over the signal in dB, its channels, and its duty.
_CASES = {
    "light": ((10.0, 4, 0.3),),
    "heavy": ((-8.0, 16, 1.0), (10.0, 12, 0.6)),
}


@dataclass(frozen=True)
class Delivery:
    """The share of messages that gets through."""

    single: float
    single_closed_form: float
    selection: float
    combining: float


def compare_receivers(
    signal_dbm: float, bursts: int, trials: int, seed: int
) -> dict[str, Delivery]:
    """Send messages through the plant's own channel, under each case of interference."""
    results = {}
    for case, sources in _CASES.items():
        interferers = [
            Interferer(milliwatts(signal_dbm + db), channels, duty)
            for db, channels, duty in sources
        ]
        shares = {}
        for receiver in Receiver:
            link = Channel(receiver, bursts, Random(f"{seed} {case} {receiver.value}"))
            carried = sum(link.carries(signal_dbm, interferers) for _ in range(trials))
            shares[receiver.value] = carried / trials
        closed_form = round(single_burst_delivery(signal_dbm, interferers), 6)
        results[case] = Delivery(single_closed_form=closed_form, **shares)
    return results


def single_burst_delivery(signal_dbm: float, interferers: list[Interferer]) -> float:
    """A Rayleigh-faded burst beats a power P with probability exp(-threshold · P / signal).

    That is a product over the noise and each interferer that is on, taken over the channels.
    """
    per_mw = milliwatts(THRESHOLD_DB - signal_dbm)
    total = 0.0
    for hop in range(HOP_CHANNELS):
        total += math.exp(-per_mw * milliwatts(NOISE_DBM)) * math.prod(
            1 - duty + duty * math.exp(-per_mw * power_mw)
            for power_mw, channels, duty in interferers
            if hop < channels
        )
    return total / HOP_CHANNELS
