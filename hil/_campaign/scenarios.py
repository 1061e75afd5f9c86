"""Generates whole scenarios, in which every rule must hold and every train must get there."""

from itertools import pairwise
from random import Random

from hil._campaign.dice import Dice
from hil._campaign.railways import Table, draw_line, draw_train
from hil._campaign.schedules import HEALED_S, Schedules
from railway._units import KMH_PER_MPS

#: The time allowed is this many times what the trains would take one after another at the limits.
_TIME_FACTOR = 4
_SPARE_S_PER_TRAIN = 1500


def draw_scenario(dice: Dice) -> Table:
    """The document of a scenario file."""
    line = draw_line(dice)
    trains = [draw_train(dice, line, f"T{number + 1}") for number in range(dice.roll(1, 4))]
    period_s = dice.pick((1.0, 1.0, 0.5, 2.0))
    radio = {
        "spacing_m": dice.pick((2000, 2000, 700, 300)),
        "slots": dice.pick((12, 3, 2, 1)),
        "period_s": period_s,
        "timeout_s": dice.pick((4, 3, 8)) * period_s,
        "reservation": not dice.one_in(8),
    }
    schedules = Schedules(dice, line, trains, radio["spacing_m"])
    faults = schedules.faults()
    run_s = _run_s(line)
    # A train that makes no calls never leaves by itself, and those behind it must get there too.
    for train in trains:
        if train["driver"] != "ato":
            train["stay_s"] = dice.pick((HEALED_S, 200))
    return {
        "format": 1,
        "duration_s": round(HEALED_S + len(trains) * (_TIME_FACTOR * run_s + _SPARE_S_PER_TRAIN)),
        "seed": dice.roll(1, 1_000_000),
        "must_arrive": True,
        "line": line,
        "radio": radio,
        "control": {
            "cycle_s": dice.pick((0.1, 0.1, 0.1, 0.2, 0.25, 0.05)),
            "margin_m": dice.pick((20, 0, 50)),
        },
        "train": trains,
        "fault": faults,
        "order": schedules.orders(faults),
    }


def numbered_scenario(seed: int, number: int) -> Table:
    """One run of a campaign. It rests on `random()` alone, which no Python version changes."""
    draw = Random(f"campaign {seed} {number}").random
    document = draw_scenario(Dice(lambda low, high: low + int(draw() * (high - low + 1))))
    return {"name": f"Run {number} of campaign {seed}", **document}


def _run_s(line: Table) -> float:
    rows = [*line["speed_limits"], {"from_m": line["length_m"]}]
    return float(
        sum(
            (end["from_m"] - row["from_m"]) * KMH_PER_MPS / row["kmh"]
            for row, end in pairwise(rows)
        )
    )
