"""Generates whole scenarios, in which every rule must hold and every train must get there."""

import math
from itertools import pairwise
from random import Random

from hal._external import NEWEST_PROTOCOL
from hil._campaign.crests import ease_crests
from hil._campaign.graph_runs import GraphRuns
from hil._campaign.networks import NetworkDraft, draw_zones
from hil._campaign.physics import draw_physics
from hil._campaign.railways import (
    LEAST_MPS2,
    MOST_MPS2,
    Table,
    draw_crossings,
    draw_line,
    draw_place_m,
    draw_train,
    stock_of,
    used_from_m,
)
from hil._campaign.random_source import RandomSource
from hil._campaign.schedules import HEALED_S, Schedules
from hil._scenario import MAX_TRAINS
from railway._track import MAX_LENGTH_M
from railway._units import KMH_PER_MPS, milli

#: The time allowed is this many times what the trains would take one after another at the limits.
_TIME_FACTOR = 4
_SPARE_S_PER_TRAIN = 1500

#: The most trips that a generated train makes.
_TRIPS = 3
_GRAPH_TRIPS = 5

#: In a campaign, each run whose number is a multiple of this is on a graph.
_GRAPH_EVERY = 3

#: A cycle much under the usual one is costly, so it is drawn only for up to this much running.
_SHORT_RUN_S = 1000

#: A stop can take this many times as long as a brake does to come on and to let go.
_LAGS_A_STOP = 10

_ON_SIGHT_KMH = 25
_WEEK_S = 7 * 24 * 3600


def draw_scenario(rng: RandomSource, protocol: int = NEWEST_PROTOCOL) -> Table:
    """The document of a scenario file: a plain line, or a network."""
    return draw_network(rng, protocol) if rng.one_in(2) else draw_plain(rng, protocol)


def draw_plain(rng: RandomSource, protocol: int = NEWEST_PROTOCOL) -> Table:
    """One with trains that follow one another along one track."""
    line = draw_line(rng)
    trains = [draw_train(rng, line, f"T{number + 1}") for number in range(rng.roll(1, 4))]
    return _completed(
        rng, {"line": line, "train": trains}, rng.usually((12, 3, 2, 1), 1, MAX_TRAINS), 1, protocol
    )


def draw_network(rng: RandomSource, protocol: int = NEWEST_PROTOCOL) -> Table:
    """One with points, and trains in both directions."""
    draft = NetworkDraft(rng)
    trains = [draft.train(f"T{number + 1}") for number in range(rng.roll(2, 6))]
    document = {"line": draft.line, **draft.tables(), "train": trains}
    return _completed(rng, document, rng.usually((12, 6), 4, MAX_TRAINS), _TRIPS, protocol)


def draw_graph(rng: RandomSource, protocol: int = NEWEST_PROTOCOL) -> Table:
    """One with a `[network]`: its routes differ in length, and it may be a ring."""
    runs = GraphRuns(rng)
    return runs.moved(
        _completed(rng, runs.stand_in, rng.usually((12, 6), 6, MAX_TRAINS), _GRAPH_TRIPS, protocol)
    )


def numbered_scenario(seed: int, number: int, protocol: int = NEWEST_PROTOCOL) -> Table:
    """One run of a campaign. It rests on `random()` alone, which no Python version changes.

    It has nothing that needs a later version of the controllers' protocol than the one given.
    """
    draw = Random(f"campaign {seed} {number}").random
    rng = RandomSource(lambda low, high: low + int(draw() * (high - low + 1)))
    is_a_graph = protocol >= 2 and number % _GRAPH_EVERY == 0
    document = draw_graph(rng, protocol) if is_a_graph else draw_scenario(rng, protocol)
    return {"name": f"Run {number} of campaign {seed}", **document}


def _completed(rng: RandomSource, railway: Table, slots: float, trips: int, protocol: int) -> Table:
    line, trains = railway["line"], railway["train"]
    if rng.one_in(3):
        railway["zone"] = draw_zones(rng, line)
    if rng.one_in(3):
        railway["crossing"] = draw_crossings(rng, line, trains)
    running_s = sum(trips * _run_s(line, train) for train in trains)
    control = _control(rng, is_short=running_s <= _SHORT_RUN_S)
    radio = _radio(rng, line, control["cycle_s"]) | {"slots": slots}
    schedules = Schedules(rng, railway, radio["spacing_m"])
    faults = schedules.faults()
    # A train that makes no calls never leaves by itself, and those behind it must get there too.
    for train in trains:
        if train["driver"] != "ato":
            train["stay_s"] = rng.pick((HEALED_S, 200))
    each_s = _SPARE_S_PER_TRAIN + trips * _waits_s(railway, radio)
    duration_s = HEALED_S + radio["timeout_s"] + _TIME_FACTOR * running_s + len(trains) * each_s
    document = {
        "format": 1,
        "duration_s": min(round(duration_s), _WEEK_S),
        "seed": rng.roll(0, 1_000_000),
        "must_arrive": True,
        **railway,
        "radio": radio,
        "control": control,
        "fault": faults,
        "order": schedules.orders(faults),
    }
    draw_physics(rng, document, protocol=protocol)
    ease_crests(document)
    return document


def _radio(rng: RandomSource, line: Table, cycle_s: float) -> Table:
    period_s = rng.usually((1.0, 1.0, 0.5, 2.0), 0.01, 60)
    cycle_ms = milli(cycle_s)
    least_s = (math.ceil(milli(period_s) / cycle_ms) + 2) * cycle_ms / 1000
    closest_m = max(100, line["length_m"] // 200)
    radio = {
        "spacing_m": rng.usually((2000, 2000, 700, 300), closest_m, MAX_LENGTH_M),
        "period_s": period_s,
        "timeout_s": rng.usually([n * max(period_s, 0.5) for n in (4, 3, 8)], least_s, 3600),
        "reservation": not rng.one_in(8),
        "receiver": rng.pick(("combining", "combining", "selection", "single")),
        "bursts": rng.usually((4,), 1, 16),
    }
    if rng.one_in(8):
        from_m = draw_place_m(rng, line, 10)
        to_m = min(from_m + rng.pick((500, 10, 3000)), line["length_m"])
        radio["tunnels"] = [{"from_m": from_m, "to_m": to_m}]
    return radio


def _control(rng: RandomSource, is_short: bool) -> Table:
    control: Table = {
        "cycle_s": rng.usually((0.1, 0.1, 0.1, 0.2, 0.25, 0.05), 0.01 if is_short else 0.05, 0.25),
        "margin_m": rng.usually((20, 0, 50), 0, 10_000),
    }
    if rng.one_in(3):
        control["prediction"] = True
    if rng.one_in(4):
        control |= {
            "decel_mps2": rng.usually((0.5,), LEAST_MPS2, MOST_MPS2),
            "points_decel_mps2": rng.usually((0.8, 3), LEAST_MPS2, MOST_MPS2),
            "points_margin_m": rng.usually((50,), 0, 10_000),
        }
    return control


def _run_s(line: Table, train: Table) -> float:
    """One trip at the limits, each kept for the train's length, and no faster than on sight."""
    rows = [*line["speed_limits"], {"from_m": line["length_m"]}]
    run_s = 0.0
    for row, end in pairwise(rows):
        length_m = end["from_m"] - max(row["from_m"], used_from_m(line)) + train["length_m"]
        run_s += length_m * KMH_PER_MPS / min(row["kmh"], train["max_kmh"], 2 * _ON_SIGHT_KMH)
    return run_s


def _waits_s(railway: Table, radio: Table) -> float:
    """What one trip can lose at stations, points and crossings, and in waiting for answers."""
    dwell_s = max(train["dwell_s"] for train in railway["train"])
    lag_s = max(
        stock.brake_delay_s + stock.brake_buildup_s + (stock.brake_release_s or 0)
        for stock in map(stock_of, railway["train"])
    )
    return float(
        len(railway["line"]["stations"]) * (dwell_s + _LAGS_A_STOP * lag_s)
        + sum(points["throw_s"] for points in railway.get("points", ()))
        + sum(crossing["warning_s"] for crossing in railway.get("crossing", ()))
        + 50 * radio["period_s"]
    )
