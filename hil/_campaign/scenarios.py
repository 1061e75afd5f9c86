"""Generates whole scenarios, in which every rule must hold and every train must get there."""

from itertools import pairwise
from random import Random

from hil._campaign.dice import Dice
from hil._campaign.networks import NetworkDraft, draw_zones
from hil._campaign.railways import Table, draw_crossings, draw_line, draw_train
from hil._campaign.schedules import HEALED_S, Schedules
from railway._units import KMH_PER_MPS

#: The time allowed is this many times what the trains would take one after another at the limits.
_TIME_FACTOR = 4
_SPARE_S_PER_TRAIN = 1500

#: The most trips that a generated train makes.
_TRIPS = 3


def draw_scenario(dice: Dice) -> Table:
    """The document of a scenario file: a plain line, or a network."""
    return draw_network(dice) if dice.one_in(2) else draw_plain(dice)


def draw_plain(dice: Dice) -> Table:
    """One with trains that follow one another along one track."""
    line = draw_line(dice)
    trains = [draw_train(dice, line, f"T{number + 1}") for number in range(dice.roll(1, 4))]
    return _completed(dice, {"line": line, "train": trains}, dice.pick((12, 3, 2, 1)), 1)


def draw_network(dice: Dice) -> Table:
    """One with points, and trains in both directions."""
    draft = NetworkDraft(dice)
    trains = [draft.train(f"T{number + 1}") for number in range(dice.roll(2, 6))]
    document = {"line": draft.line, **draft.tables(), "train": trains}
    return _completed(dice, document, dice.pick((12, 6)), _TRIPS)


def numbered_scenario(seed: int, number: int) -> Table:
    """One run of a campaign. It rests on `random()` alone, which no Python version changes."""
    draw = Random(f"campaign {seed} {number}").random
    document = draw_scenario(Dice(lambda low, high: low + int(draw() * (high - low + 1))))
    return {"name": f"Run {number} of campaign {seed}", **document}


def _completed(dice: Dice, railway: Table, slots: int, trips: int) -> Table:
    line, trains = railway["line"], railway["train"]
    if dice.one_in(3):
        railway["zone"] = draw_zones(dice, line["length_m"])
    if dice.one_in(3):
        railway["crossing"] = draw_crossings(dice, line, trains)
    period_s = dice.pick((1.0, 1.0, 0.5, 2.0))
    radio = {
        "spacing_m": dice.pick((2000, 2000, 700, 300)),
        "slots": slots,
        "period_s": period_s,
        "timeout_s": dice.pick((4, 3, 8)) * period_s,
        "reservation": not dice.one_in(8),
    }
    schedules = Schedules(dice, railway, radio["spacing_m"])
    faults = schedules.faults()
    # A train that makes no calls never leaves by itself, and those behind it must get there too.
    for train in trains:
        if train["driver"] != "ato":
            train["stay_s"] = dice.pick((HEALED_S, 200))
    each_s = _TIME_FACTOR * trips * _run_s(line) + _SPARE_S_PER_TRAIN
    return {
        "format": 1,
        "duration_s": round(HEALED_S + len(trains) * each_s),
        "seed": dice.roll(1, 1_000_000),
        "must_arrive": True,
        **railway,
        "radio": radio,
        "control": _control(dice),
        "fault": faults,
        "order": schedules.orders(faults),
    }


def _control(dice: Dice) -> Table:
    control: Table = {
        "cycle_s": dice.pick((0.1, 0.1, 0.1, 0.2, 0.25, 0.05)),
        "margin_m": dice.pick((20, 0, 50)),
    }
    if dice.one_in(3):
        control["prediction"] = True
    if dice.one_in(4):
        control |= {"decel_mps2": 0.5, "points_margin_m": 50}
        control["points_decel_mps2"] = dice.pick((0.8, 3))
    return control


def _run_s(line: Table) -> float:
    rows = [*line["speed_limits"], {"from_m": line["length_m"]}]
    return float(
        sum(
            (end["from_m"] - row["from_m"]) * KMH_PER_MPS / row["kmh"]
            for row, end in pairwise(rows)
        )
    )
