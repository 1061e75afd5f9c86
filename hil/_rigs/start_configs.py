"""What the controllers are told of a scenario. It holds none of the plant's truth."""

import os
from typing import NamedTuple

from hal._keys import Entropy
from hal.radio import KEY_BYTES
from hil._rigs.random_streams import stream
from hil._scenario import Scenario, Train
from onboard._controller import Hold, OnboardConfig, trackside
from onboard._driving import reach_mm
from railway._timetable import START_DOUBT_MM
from railway._units import milli, mm_s
from wayside._controller import BaseStation, WaysideConfig
from wayside._orders import Admit, Vehicle

#: The host port times an edge to a microsecond, and has no interrupts to wait for.
HOST_EDGE_JITTER_US = 8


class Cab(NamedTuple):
    """The end of a train that leads on one trip. It has its own board and its own program."""

    train: Train
    trip: int
    #: Where it is told that its front starts.
    front_mm: tuple[int, int]

    @property
    def source(self) -> tuple[str, ...]:
        """What names its random streams."""
        return (self.train.id, f"trip {self.trip}") if self.trip else (self.train.id,)


def first_cab(scenario: Scenario, train: Train) -> Cab:
    """For a train that is put on the track. The middle of its interval is off at random."""
    rng = stream(scenario.seed, "start", train.id)
    told_mm = train.start_mm + round(rng.uniform(-START_DOUBT_MM, START_DOUBT_MM))
    return Cab(train, 0, (told_mm - START_DOUBT_MM, told_mm + START_DOUBT_MM))


def onboard_config(scenario: Scenario, cab: Cab) -> OnboardConfig:
    """For a cab's own program."""
    train, trip = cab.train, cab.train.trips[cab.trip]
    return OnboardConfig(
        train=train.number,
        stock=train.stock,
        **trackside(scenario.layout, trip.direction),
        trip=cab.trip,
        front_min_mm=cab.front_mm[0],
        front_max_mm=cab.front_mm[1],
        driver=train.driver,
        calls=trip.stops,
        zero_ms=0,
        rates=scenario.rates,
        cycle_ms=scenario.cycle_ms,
        report_period_ms=scenario.radio.period_ms,
        radio_timeout_ms=scenario.radio.timeout_ms,
        edge_jitter_us=HOST_EDGE_JITTER_US,
        key=key_of(scenario, train),
        prediction=scenario.prediction,
        holds=holds(scenario, cab),
    )


def holds(scenario: Scenario, cab: Cab) -> dict[int, Hold]:
    """Those that await a cab, by its stops."""
    found = {}
    for stop in range(len(cab.train.trips[cab.trip].stops)):
        if hold := scenario.hold(cab.train, cab.trip, stop):
            forecast_s = hold.for_s if hold.forecast_s is None else hold.forecast_s
            found[stop] = Hold(milli(hold.for_s), milli(forecast_s))
    return found


def wayside_config(scenario: Scenario) -> WaysideConfig:
    """For the wayside's program."""
    radio = scenario.radio
    return WaysideConfig(
        layout=scenario.layout,
        margin_mm=scenario.margin_mm,
        points_margin_mm=scenario.points_margin_mm,
        stations=tuple(
            BaseStation(number, *map(milli, coverage))
            for number, coverage in enumerate(radio.stations, start=1)
        ),
        prediction_remedy=scenario.prediction_remedy,
        slots=radio.slots,
        reservation=radio.reservation,
        radio_timeout_ms=radio.timeout_ms,
        keys={train.number: key_of(scenario, train) for train in scenario.trains},
        gravity_blocks=len(scenario.gravity.holders) if scenario.gravity else 0,
    )


def admission(scenario: Scenario, cab: Cab, tracks: tuple[str, ...] | None = None) -> Admit:
    """For the wayside: a train that stands on some tracks, or else where it starts."""
    train, stock = cab.train, cab.train.stock
    trips = range(cab.trip, len(train.trips))
    one_each_way = {train.trips[trip].direction: cab._replace(trip=trip) for trip in trips}
    vehicle = Vehicle(
        length_mm=milli(stock.length_m),
        reach_mm=max(reach_mm(onboard_config(scenario, each)) for each in one_each_way.values()),
        top_mm_s=mm_s(stock.max_kmh) + 1,
        accel_mm_s2=milli(stock.accel_mps2) + 1,
        brake_mm_s2=milli(stock.weaker_brake_mps2),
    )
    where = tracks or (train.track,)
    return Admit(train.number, vehicle, where, *cab.front_mm, train.trips[cab.trip :], cab.trip)


def entropy(scenario: Scenario, *program: str) -> Entropy:
    """A program's seeds, across its restarts. With real keys they are truly random."""
    return os.urandom if scenario.keys else stream(scenario.seed, "fresh", *program).randbytes


def seeded_key(seed: int, train: str) -> bytes:
    """Anyone who knows the seed can work it out. Such keys exist only here, on the bench."""
    return stream(seed, "key", train).randbytes(KEY_BYTES)


def key_of(scenario: Scenario, train: Train) -> bytes:
    """From the scenario's key file, or else from its seed."""
    return scenario.keys[train.number] if scenario.keys else seeded_key(scenario.seed, train.id)
