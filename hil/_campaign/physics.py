"""Generates loads, brakes and rails as real trains meet them, up to the edge of the envelope."""

import math

from firmware_sim._plant import RAILS, rail_of_peak
from hil._campaign.railways import LEAST_MPS2, MOST_MPS2, Table, can_start, draw_place_m, stock_of
from hil._campaign.random_source import RandomSource
from hil._campaign.schedules import HEALED_S, LAST_ONSET_S
from onboard._settings import holding_mps2, rolls_back_too_far
from railway._stock import LEAST_LOAD, MOST_BRAKE_FACTOR, MOST_LOAD, Stock, stopping_mps2
from railway._track import OVERSPEED_KMH
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

_MOST_PEAK = 0.6
_MOST_INTEGRITY_S = 30


def draw_physics(rng: RandomSource, document: Table, *, protocol: int) -> None:
    """Add them to a scenario on a line, or to the stand-in for a graph."""
    permilles = [0, *(row["permille"] for row in document["line"]["gradients"])]
    if "track" in document:
        permilles += [-permille for permille in permilles]
    stocks = []
    for train in document["train"]:
        stock = stock_of(train)
        load = _load(rng, stock, permilles)
        stocks.append(stock.loaded(load))
        faults = [{"kind": "load", "factor": load}] * (load != 1) + _other_faults(rng, train)
        document["fault"] += [fault | {"train": train["id"]} for fault in faults]
        if rng.one_in(5):
            train["free_axle"] = True
        if protocol >= 3 and rng.one_in(10):
            train["integrity_s"] = rng.amount(0, _MOST_INTEGRITY_S, 0.5)
    limit_kmh = max(row["kmh"] for row in document["line"]["speed_limits"])
    top_kmh = min(limit_kmh, max(stock.max_kmh for stock in stocks)) + OVERSPEED_KMH
    told_mps2 = max(stock.emergency_brake_mps2 for stock in stocks)
    document["adhesion"] = _rail(rng, told_mps2, top_kmh) if not rng.one_in(5) else []
    for _ in range(rng.pick((0, 0, 1, 3)) if protocol >= 3 else 0):
        rate_mps2 = rng.usually((0.3, 0.15, 0.6), LEAST_MPS2, MOST_MPS2)
        if all(_is_fit(stock.on_rail(rate_mps2), permilles) for stock in stocks):
            _declare(rng, document, rate_mps2, top_kmh)


def _is_fit(stock: Stock, permilles: list[float]) -> bool:
    steepest = max(map(abs, permilles))
    needed_mps2 = max(stopping_mps2(steepest), *(holding_mps2(stock, each) for each in permilles))
    return (
        stock.weaker_brake_mps2 >= needed_mps2
        and not rolls_back_too_far(stock, max(permilles))
        and can_start(stock, max(permilles))
    )


def _load(rng: RandomSource, stock: Stock, permilles: list[float]) -> float:
    load = 1 if rng.one_in(3) else rng.amount(LEAST_LOAD, MOST_LOAD, 0.01)
    return load if load < 1 or _is_fit(stock.loaded(load), permilles) else 1


def _other_faults(rng: RandomSource, train: Table) -> list[Table]:
    found: list[Table] = []
    if rng.one_in(2):
        when = {"at_s": rng.roll(0, LAST_ONSET_S), "for_s": rng.pick((200, 5))}
        fault = {"kind": "brake_strong", "factor": rng.amount(1, MOST_BRAKE_FACTOR, 0.01)}
        found.append(fault | when if rng.one_in(4) else fault)
    if rng.one_in(16):  # it is taken off the track in the end, so that the others get there
        rear_m = rng.amount(0.5, train["length_m"] - 0.5, 0.5)
        found.append({"kind": "train_parts", "rear_m": rear_m, "at_s": rng.roll(0, LAST_ONSET_S)})
        train["stay_s"] = HEALED_S
    return found


def _rail(rng: RandomSource, rate_mps2: float, top_kmh: float) -> list[Table]:
    """One that gives some rate up to some speed: a usual one, or one that only just does."""
    top_mps = top_kmh / KMH_PER_MPS
    name = rng.pick(("dry", "wet", "", ""))
    if name and RAILS[name].sliding_mps2(top_mps) >= rate_mps2:
        return [{"rail": name}]
    peak = rate_mps2 / GRAVITY_MPS2
    while peak <= _MOST_PEAK:
        if (short := rate_mps2 / rail_of_peak(peak).sliding_mps2(top_mps)) <= 1:
            return [{"mu": peak}]
        peak = math.ceil(10_000 * peak * short) / 10_000 + 0.0001
    return []


def _declare(rng: RandomSource, document: Table, rate_mps2: float, top_kmh: float) -> None:
    """The order is given at the start. The rail is as poor as it says, or else as it was."""
    line = document["line"]
    length_m = rng.pick((1500, 50, line["length_m"]))
    from_m = draw_place_m(rng, line, 10, length_m)
    stretch = {"from_m": from_m, "to_m": min(from_m + length_m, line["length_m"])}
    document["order"].append({"kind": "low_adhesion", "decel_mps2": rate_mps2, **stretch})
    if not rng.one_in(4):
        document["adhesion"] += [rail | stretch for rail in _rail(rng, rate_mps2, top_kmh)]
