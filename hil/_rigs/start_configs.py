"""What the controllers are told of a scenario. It holds none of the plant's truth."""

import math
import os
from dataclasses import replace
from typing import NamedTuple

from hal._keys import Entropy
from hal.radio import KEY_BYTES
from hil._rigs.random_streams import stream
from hil._scenario import Scenario, Train
from onboard._controller import FlyingStart, Hold, OnboardConfig, trackside
from onboard._driving import reach_mm
from railway._timetable import START_DOUBT_MM, Trip, begun, placed
from railway._track import Direction, Path, Route, Steps
from railway._units import micro, milli, mm_s
from wayside._controller import WaysideConfig
from wayside._orders import Admit, Vehicle

#: The host port times an edge to a microsecond, and has no interrupts to wait for.
HOST_EDGE_JITTER_US = 8

#: A train that enters at speed knows that, and its wheel's size, to within this share.
_LEARNED_TO = 0.004


class Cab(NamedTuple):
    """The end of a train that leads on one trip. It has its own board and its own program."""

    train: Train
    trip: int
    #: Where it is told that its front starts.
    front_mm: tuple[int, int]
    #: The track that it stands on then.
    start: Route
    #: For a train that enters at speed: the learned diameter of its wheel over the nominal one.
    wheel_scale: float = 1.0

    @property
    def entry_mm_s(self) -> int:
        """The speed at which it starts."""
        return 0 if self.trip else mm_s(self.train.table.start_kmh)

    @property
    def source(self) -> tuple[str, ...]:
        """What names its random streams."""
        return (self.train.id, f"trip {self.trip}") if self.trip else (self.train.id,)


def first_cab(scenario: Scenario, train: Train) -> Cab:
    """For a train that is put on the track. The middle of its interval is off at random."""
    rng = stream(scenario.seed, "start", train.id)
    told_mm = train.start_mm + round(rng.uniform(-START_DOUBT_MM, START_DOUBT_MM))
    return Cab(train, 0, (told_mm - START_DOUBT_MM, told_mm + START_DOUBT_MM), train.start)


def onboard_config(scenario: Scenario, cab: Cab) -> OnboardConfig:
    """For a cab's own program."""
    train, trip = cab.train, cab.train.trips[cab.trip]
    track = trackside(scenario.layout, cab.start)
    if cab.entry_mm_s:  # the stop limit that it brings along has come with every limit up to it
        track["path"] = replace(track["path"], limits_kmh=cab.start.limits_kmh)
    return OnboardConfig(
        train=train.number,
        stock=train.stock,
        **track,
        trip=cab.trip,
        front_min_mm=cab.front_mm[0],
        front_max_mm=cab.front_mm[1],
        driver=train.driver,
        calls=placed(begun(trip, cab.start, cab.front_mm[0]), cab.start).stops,
        zero_ms=0,
        rates=scenario.rates,
        cycle_ms=scenario.cycle_ms,
        report_period_ms=scenario.radio.period_ms,
        radio_timeout_ms=scenario.radio.timeout_ms,
        edge_jitter_us=HOST_EDGE_JITTER_US,
        key=key_of(scenario, train),
        prediction=scenario.prediction,
        holds=holds(scenario, cab),
        flying_start=_flying_start(cab),
    )


def _flying_start(cab: Cab) -> FlyingStart | None:
    if not cab.entry_mm_s or cab.train.entry_limit_mm is None:
        return None
    speed_mm_s, scale_ppm = (
        (int(value * (1 - _LEARNED_TO)), math.ceil(value * (1 + _LEARNED_TO)) + 1)
        for value in (cab.entry_mm_s, micro(cab.wheel_scale))
    )
    return FlyingStart(speed_mm_s, scale_ppm, cab.train.entry_limit_mm)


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
        stations=radio.coverage,
        prediction_remedy=scenario.prediction_remedy,
        slots=radio.slots,
        reservation=radio.reservation,
        radio_timeout_ms=radio.timeout_ms,
        keys={train.number: key_of(scenario, train) for train in scenario.trains},
        gravity_blocks=len(scenario.gravity.holders) if scenario.gravity else 0,
    )


def admission(scenario: Scenario, cab: Cab, trip: Trip | None = None) -> Admit:
    """For the wayside: a train where it starts, or one that stands part of the way along a trip."""
    train, stock, config = cab.train, cab.train.stock, onboard_config(scenario, cab)
    first = replace(trip or train.trips[cab.trip], direction=Direction(cab.start.legs[0].sign))
    trips = (first, *train.trips[cab.trip + 1 :])
    vehicle = Vehicle(
        length_mm=milli(stock.length_m),
        reach_mm=max(reach_mm(config, path) for path in _hardest_paths(scenario, trips)),
        top_mm_s=mm_s(stock.max_kmh) + 1,
        accel_mm_s2=milli(stock.accel_mps2) + 1,
        brake_mm_s2=milli(stock.weaker_brake_mps2),
    )
    from_mm = None if scenario.layout.network.is_uniform else cab.start.from_mm
    order = Admit(
        train.number, vehicle, tuple(cab.start.tracks), *cab.front_mm, trips, cab.trip, from_mm
    )
    if trip is None and cab.entry_mm_s:
        return replace(order, speed_mm_s=cab.entry_mm_s, stop_limit_mm=train.entry_limit_mm)
    return order


def _hardest_paths(scenario: Scenario, trips: tuple[Trip, ...]) -> list[Path]:
    """The line in each direction; or the highest limit on the steepest fall of a network."""
    network = scenario.layout.network
    if network.is_uniform:
        return [
            network.alignments[0].path(sign) for sign in {trip.direction.value for trip in trips}
        ]
    top_kmh = max(max(each.limits_kmh.values) for each in network.alignments)
    permille = max(
        abs(value) for each in network.alignments for value in each.gradients_permille.values
    )
    return [Path(Direction.UP, 0, Steps.of([(0, top_kmh)]), Steps.of([(0, -permille)]), ())]


def entropy(scenario: Scenario, *program: str) -> Entropy:
    """A program's seeds, across its restarts. With real keys they are truly random."""
    return os.urandom if scenario.keys else stream(scenario.seed, "fresh", *program).randbytes


def seeded_key(seed: int, train: str) -> bytes:
    """Anyone who knows the seed can work it out. Such keys exist only here, on the bench."""
    return stream(seed, "key", train).randbytes(KEY_BYTES)


def key_of(scenario: Scenario, train: Train) -> bytes:
    """From the scenario's key file, or else from its seed."""
    return scenario.keys[train.number] if scenario.keys else seeded_key(scenario.seed, train.id)
