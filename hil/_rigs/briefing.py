"""What the controllers are told of a scenario. It holds none of the plant's truth."""

import os

from hal._radio.link import Entropy
from hal._radio.session import KEY_BYTES
from hil._rigs.chance import stream
from hil._scenario.model import Scenario, Train
from onboard._config import START_DOUBT_MM, OnboardConfig
from onboard._driving.ato import Call
from railway._units import milli
from wayside._config import BaseStation, WaysideConfig
from wayside._orders import Admit

#: The host port times an edge to a microsecond, and has no interrupts to wait for.
HOST_EDGE_JITTER_US = 8


def start_interval_mm(scenario: Scenario, train: Train) -> tuple[int, int]:
    """Where a train is told that its front starts. The middle is off by a random amount."""
    chance = stream(scenario.seed, "start", train.id)
    told_mm = train.start_mm + round(chance.uniform(-START_DOUBT_MM, START_DOUBT_MM))
    return told_mm - START_DOUBT_MM, told_mm + START_DOUBT_MM


def onboard_config(scenario: Scenario, train: Train) -> OnboardConfig:
    """For a train's own program."""
    front_min_mm, front_max_mm = start_interval_mm(scenario, train)
    return OnboardConfig(
        train=train.number,
        stock=train.stock,
        path=scenario.path,
        front_min_mm=front_min_mm,
        front_max_mm=front_max_mm,
        driver=train.driver,
        calls=tuple(Call(station.at_mm, train.dwell_ms) for station in train.calls),
        cycle_ms=scenario.cycle_ms,
        report_period_ms=scenario.radio.period_ms,
        radio_timeout_ms=scenario.radio.timeout_ms,
        edge_jitter_us=HOST_EDGE_JITTER_US,
        key=_key(scenario, train),
    )


def wayside_config(scenario: Scenario) -> WaysideConfig:
    """For the wayside's program."""
    radio, stations = scenario.radio, []
    for number, coverage in enumerate(radio.stations, start=1):
        site, low, high = (scenario.path.position(milli(at_m)) for at_m in coverage)
        stations.append(BaseStation(number, site, (low, high)))
    return WaysideConfig(
        track=scenario.path.track,
        margin_mm=scenario.margin_mm,
        stations=tuple(stations),
        slots=radio.slots,
        reservation=radio.reservation,
        radio_timeout_ms=radio.timeout_ms,
        keys={train.number: _key(scenario, train) for train in scenario.trains},
    )


def admission(scenario: Scenario, train: Train, front_mm: tuple[int, int]) -> Admit:
    """For the wayside: a train, with its front between two distances."""
    return Admit(train.number, scenario.path.legs, milli(train.stock.length_m), *front_mm)


def entropy(scenario: Scenario, *program: str) -> Entropy:
    """A program's fresh values, across its restarts. With real keys they are never seeded."""
    return os.urandom if scenario.keys else stream(scenario.seed, "fresh", *program).randbytes


def _key(scenario: Scenario, train: Train) -> bytes:
    """Anyone who knows the seed can work out a seeded key. They exist only here, on the bench."""
    if scenario.keys:
        return scenario.keys[train.number]
    return stream(scenario.seed, "key", train.id).randbytes(KEY_BYTES)
