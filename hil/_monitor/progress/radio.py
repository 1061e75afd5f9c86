"""The share of its time in which a train can run in spite of the faults of its radio."""

import math
from collections.abc import Iterable

from firmware_sim._radio import HOP_CHANNELS, NOISE_DBM
from hil._monitor.progress.runner import Runner
from hil._scenario import Scenario, faults
from railway._units import milli

#: A train gets going if its radio holds for this long beyond its brake's delays.
_STARTING_S = 5.0
#: Of packets, that are overtaken by the next and so rejected.
_OVERTAKEN = 1 / 4


def radio_share(scenario: Scenario, runner: Runner, struck: Iterable[faults.Fault]) -> float:
    """A train brakes when as many exchanges in a row fail as fit into the timeout."""
    one_way, delay_ms = 1.0, 0
    for fault in struck:
        if isinstance(fault, faults.RadioLoss):
            return 0.0
        if isinstance(fault, faults.RadioDrop | faults.RadioCorrupt):
            one_way *= 1 - fault.probability
        elif isinstance(fault, faults.RadioReorder):
            one_way *= 1 - _OVERTAKEN
        elif isinstance(fault, faults.Interference) and _is_heard(scenario, runner, fault):
            one_way *= 1 - fault.duty * fault.channels / HOP_CHANNELS
        elif isinstance(fault, faults.RadioDelay):
            delay_ms += milli(fault.delay_s)
    radio, stock = scenario.radio, runner.train.stock
    tries = max(radio.timeout_ms - 2 * (scenario.cycle_ms + delay_ms), 0) / radio.period_ms
    # With less than one try, each answer is fresh for only that part of a period.
    in_touch = tries * one_way**2 if tries < 1 else 1 - (1 - one_way**2) ** int(tries)
    starting_s = _STARTING_S + stock.brake_delay_s + stock.brake_buildup_s
    return math.pow(in_touch, max(1000 * starting_s / radio.period_ms, 1))


def _is_heard(scenario: Scenario, runner: Runner, source: faults.Interference) -> bool:
    """Whether it is above the noise, at the train or at a base station that covers the train."""
    name, at_mm = runner.route.position_mm(milli(runner.front_m))
    track, radio = None if scenario.layout.network.is_uniform else name, scenario.radio
    near = (
        each
        for each in radio.coverage
        if each.track == track and each.low_mm <= at_mm <= each.high_mm
    )
    places = [(track, at_mm / 1000), *(radio.stations[each.number - 1].place for each in near)]
    emitter = scenario.emitter(source)
    return any(source.power_dbm - emitter.loss_db(place) > NOISE_DBM for place in places)
