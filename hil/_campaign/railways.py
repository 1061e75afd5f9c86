"""Generates lines and trains, as the tables of a scenario, steered toward the edges."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from hil._campaign.random_source import RandomSource
from onboard._settings import holding_mps2, rolls_back_too_far
from railway._files import MIN_KMH, StockTable, load_stock
from railway._stock import Stock, generic_stock
from railway._track import MAX_KMH, MAX_LENGTH_M, MAX_PERMILLE
from railway._units import GRAVITY_MPS2

Table = dict[str, Any]

LEAST_MPS2, MOST_MPS2 = 0.05, 3
LEAST_WHEEL_MM, MOST_WHEEL_MM = 200, 2000

#: On a longer line, all happens this near to its far end.
_USED_M = 20_000

#: Trains start within this of the start of that, and the stations lie beyond.
_YARD_M = 1500

_LINE_KMH = (80, 40, 60, 120, 160, 300)
_SLOW_KMH = (40, 25, 10)
_STEEPEST_PERMILLE = (0, 10, 25, 35, 50)

#: Traction must beat the steepest rise by this much, or a train could not start on it.
_STARTING_FACTOR = 1.3


def used_from_m(line: Table) -> int:
    """Where the part of a line begins on which trains run."""
    return max(int(line["length_m"]) - _USED_M, 0)


def draw_place_m(rng: RandomSource, line: Table, step_m: int, room_m: int = 0) -> int:
    """A place in that part, with some room beyond it if the line is long enough."""
    from_m = used_from_m(line)
    steps = max(int(line["length_m"]) - from_m - room_m - 1, 0) // step_m
    return from_m + step_m * rng.roll(0, steps)


def draw_line(rng: RandomSource, shortest_m: int = 10) -> Table:
    """A `[line]` for one track, with a station at the buffers or near them."""
    length_m = int(rng.usually((3000, 5000, 8000, 12_000), shortest_m, MAX_LENGTH_M))
    line = draw_limits(rng, length_m)
    last_m = length_m - min(rng.pick((500, 100, 10, 0)), length_m // 4)
    places_m = {draw_place_m(rng, line, 100) for _ in range(rng.roll(0, 4))}
    places_m = {at_m for at_m in places_m if used_from_m(line) + _YARD_M < at_m < last_m}
    if last_m > 2 * _YARD_M and rng.is_unusual():
        places_m.add(last_m - rng.pick((1, 15, 50)))
    stations = [
        {"name": f"S{at_m}", "at_m": at_m, "platform_m": rng.usually((0,), 0, min(at_m, 10_000))}
        for at_m in sorted({*places_m, last_m})
    ]
    return line | {"stations": stations}


def draw_limits(rng: RandomSource, length_m: int) -> Table:
    """A `[line]` with no stations, and with short slow sections, steep falls and crests."""
    line: Table = {"length_m": length_m}
    limits = {0: rng.usually(_LINE_KMH, 5 if length_m <= 5000 else 20, MAX_KMH)}
    for _ in range(rng.roll(0, 4) if length_m > 500 else 0):
        from_m = 50 + draw_place_m(rng, line, 50, 400)
        limits[from_m] = kmh = rng.usually(_SLOW_KMH, MIN_KMH, MAX_KMH)
        limits[from_m + (rng.pick((300, 100, 10)) if kmh >= 5 else 10)] = rng.pick(_LINE_KMH)
    steepest = rng.pick(_STEEPEST_PERMILLE)
    if rng.is_unusual():
        steepest = rng.pick((MAX_PERMILLE, 100, 70))
    gradients = {
        draw_place_m(rng, line, 20): rng.amount(-steepest, steepest, 0.5)
        for _ in range(rng.roll(0, 10) if steepest else 0)
    }
    closest_m = max(20, length_m // 1000)
    return line | {
        "speed_limits": [{"from_m": m, "kmh": kmh} for m, kmh in sorted(limits.items())],
        "gradients": [{"from_m": m, "permille": value} for m, value in sorted(gradients.items())],
        "balise_spacing_m": rng.usually((500, 500, 100, 2000), closest_m, MAX_LENGTH_M),
    }


def draw_driver(rng: RandomSource) -> str:
    """A `driver`."""
    return rng.pick(("ato", "ato", "ato", "ato", "reckless", "reckless", "parked"))


def draw_train(rng: RandomSource, line: Table, name: str, longest_m: int = 5000) -> Table:
    """A `[[train]]` that can start on, and be held on, every gradient of a line; some only just."""
    permilles = [0, *(row["permille"] for row in line.get("gradients", ()))]
    from_m = used_from_m(line)
    first_m = min((each["at_m"] for each in line.get("stations", ())), default=line["length_m"])
    room_m = max(int(first_m - from_m) * 9 // 10, 1)
    length_m = rng.usually((120, 20, 300, 700), 1, min(longest_m, room_m))
    stock = _with_brakes(rng, generic_stock(length_m), permilles)
    release = {"brake_release_s": rng.usually((3, 18), 0.1, 120)} if rng.one_in(8) else {}
    climbing_mps2 = _STARTING_FACTOR * GRAVITY_MPS2 * max(permilles) / 1000
    weakest_mps2 = round(max(climbing_mps2 + 0.1, 0.3), 2)
    accel_mps2 = rng.amount(weakest_mps2, weakest_mps2 + 1.2, 0.01)
    train = {
        "id": name,
        "start_m": from_m + rng.amount(length_m, max(min(_YARD_M, room_m), length_m), 10),
        "enter_s": rng.pick((0, 0, 20, 90)),
        "driver": draw_driver(rng),
        "dwell_s": rng.usually((10, 0, 40), 0, 300),
        "length_m": length_m,
        "max_kmh": rng.usually((100, 60, 160, 300), 5, MAX_KMH),
        "accel_mps2": rng.usually((accel_mps2,), round(climbing_mps2 + LEAST_MPS2, 2), MOST_MPS2),
        "service_brake_mps2": stock.service_brake_mps2,
        "emergency_brake_mps2": stock.emergency_brake_mps2,
        "brake_delay_s": stock.brake_delay_s,
        "brake_buildup_s": stock.brake_buildup_s,
        "wheel_mm": rng.usually((860, 600, 1250), LEAST_WHEEL_MM, MOST_WHEEL_MM),
        "teeth": rng.usually((90, 32, 200), 16, 500),
        **release,
    }
    return _with_air_brake(rng, train, permilles) if rng.one_in(5) else train


def can_start(stock: Stock, permille: float) -> bool:
    """Whether a train's traction beats a rise by enough to move off on it."""
    return stock.accel_mps2 >= _STARTING_FACTOR * GRAVITY_MPS2 * permille / 1000 + LEAST_MPS2


def stock_of(train: Table) -> Stock:
    """What a `[[train]]` table describes."""
    keys = {key: value for key, value in train.items() if key in StockTable.model_fields}
    return load_stock(StockTable.model_validate(keys), Path(), "train")


def _with_air_brake(rng: RandomSource, train: Table, permilles: list[float]) -> Table:
    """Unless that is too slow to keep it from rolling back."""
    timings = ("brake_delay_s", "brake_buildup_s", "brake_release_s")
    freight = {key: value for key, value in train.items() if key not in timings}
    freight["air_brake"] = rng.pick(("P", "G"))
    return train if rolls_back_too_far(stock_of(freight), max(permilles)) else freight


def _with_brakes(rng: RandomSource, stock: Stock, permilles: list[float]) -> Stock:
    """Brakes that are too slow for the loader's limit on rollback are quickened until they do."""
    holding = max(holding_mps2(stock, value) for value in permilles)
    weakest_mps2 = max(round(holding + 0.006, 2), LEAST_MPS2)
    least_mps2 = round(max(0.3, holding + 0.06), 2)
    service, emergency = (
        rng.usually((rng.amount(least_mps2, least_mps2 + 1, 0.01),), weakest_mps2, MOST_MPS2)
        for _ in range(2)
    )
    stock = replace(
        stock,
        service_brake_mps2=service,
        emergency_brake_mps2=emergency,
        brake_delay_s=rng.usually((0.3, 0.3, 0, 1, 2.5), 0, 25),
        brake_buildup_s=rng.usually((0.7, 0.7, 0.7, 0.2, 3, 3, 10), 0.1, 40),
    )
    while rolls_back_too_far(stock, max(permilles)):
        stock = replace(
            stock,
            service_brake_mps2=min(round(stock.service_brake_mps2 + 0.01, 2), MOST_MPS2),
            emergency_brake_mps2=min(round(stock.emergency_brake_mps2 + 0.01, 2), MOST_MPS2),
            brake_delay_s=round(0.8 * stock.brake_delay_s, 2),
            brake_buildup_s=max(round(0.8 * stock.brake_buildup_s, 2), 0.1),
        )
    return stock


def draw_crossings(rng: RandomSource, line: Table, trains: list[Table]) -> list[Table]:
    """`[[crossing]]` tables: anywhere that no train starts, and often just beyond a station."""
    found = {}
    for _ in range(rng.roll(1, 3)):
        at_m = 10 + draw_place_m(rng, line, 10, 10)
        if rng.one_in(3):
            at_m = min(
                rng.pick(line["stations"])["at_m"] + rng.pick((100, 30, 5)), line["length_m"]
            )
        if all(abs(at_m - train["start_m"]) > train["length_m"] + 10 for train in trains):
            warning_s = rng.usually((40, 40, 15, 90), 1, 600)
            found[at_m] = {"at_m": at_m, "warning_s": warning_s, **_detection(rng)}
    return list(found.values())


def _detection(rng: RandomSource) -> Table:
    choices: tuple[Table, ...] = (
        {},
        {"hold_speed": True},
        {"detection": "fixed"},
        {"detection": "loops", "loops_m": [1200, 900, 700]},
        {"detection": "loops", "loops_m": [rng.usually((200,), 1, 100_000)]},
    )
    return rng.pick(choices)
