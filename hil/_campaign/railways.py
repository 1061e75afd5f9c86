"""Generates lines and trains, as the tables of a scenario, steered toward the edges."""

from dataclasses import replace
from typing import Any

from hil._campaign.dice import Dice
from onboard._files.mission import holding_mps2
from onboard._protection.models import worst_rollback_m
from railway._stock import ROLLBACK_MM, generic_stock
from railway._units import GRAVITY_MPS2

Table = dict[str, Any]

#: Trains start within this of the line's start, and the stations lie beyond.
_YARD_M = 1500
_LINE_KMH = (80, 40, 60, 120, 160, 300)
_SLOW_KMH = (40, 25, 10)
_STEEPEST_PERMILLE = (0, 10, 25, 35, 50)
_DETECTIONS: tuple[Table, ...] = (
    {},
    {"hold_speed": True},
    {"detection": "fixed"},
    {"detection": "loops", "loops_m": [1200, 900, 700]},
    {"detection": "loops", "loops_m": [200]},
)

#: Traction must beat the steepest rise by this much, or a train could not start on it.
_STARTING_FACTOR = 1.3
_STARTING_SPARE_MPS2 = 0.1


def draw_line(dice: Dice) -> Table:
    """A `[line]` for one track, with a station near the end."""
    length_m = dice.pick((3000, 5000, 8000, 12_000))
    line = draw_limits(dice, length_m)
    last_m = length_m - dice.pick((500, 100, 10))
    places_m = {
        100 * dice.roll(_YARD_M // 100 + 1, last_m // 100 - 1) for _ in range(dice.roll(0, 3))
    }
    return line | {"stations": [{"name": f"S{m}", "at_m": m} for m in sorted({*places_m, last_m})]}


def draw_limits(dice: Dice, length_m: int) -> Table:
    """A `[line]` with no stations, and with short slow sections, steep falls and crests."""
    limits = {0: dice.pick(_LINE_KMH)}
    for _ in range(dice.roll(0, 4)):
        from_m = 50 * dice.roll(1, length_m // 50 - 8)
        limits[from_m] = dice.pick(_SLOW_KMH)
        limits[from_m + dice.pick((300, 100, 10))] = dice.pick(_LINE_KMH)
    steepest = dice.pick(_STEEPEST_PERMILLE)
    gradients = {
        20 * dice.roll(0, length_m // 20 - 1): dice.amount(-steepest, steepest, 0.5)
        for _ in range(dice.roll(0, 10) if steepest else 0)
    }
    return {
        "length_m": length_m,
        "speed_limits": [{"from_m": m, "kmh": kmh} for m, kmh in sorted(limits.items())],
        "gradients": [{"from_m": m, "permille": value} for m, value in sorted(gradients.items())],
        "balise_spacing_m": dice.pick((500, 500, 100, 2000)),
    }


def draw_driver(dice: Dice) -> str:
    """A `driver`."""
    return dice.pick(("ato", "ato", "ato", "ato", "reckless", "reckless", "parked"))


def draw_train(dice: Dice, line: Table, name: str, longest_m: int = 700) -> Table:
    """A `[[train]]` that can start on, and be held on, every gradient of a line; some only just."""
    permilles = [0, *(row["permille"] for row in line.get("gradients", ()))]
    length_m = dice.pick((120, 20, 300, longest_m))
    stock = replace(
        generic_stock(length_m),
        brake_delay_s=dice.pick((0.3, 0.3, 0, 1, 2.5)),
        brake_buildup_s=dice.pick((0.7, 0.7, 0.2, 3)),
    )
    least_mps2 = round(max(0.3, *(holding_mps2(stock, value) + 0.06 for value in permilles)), 2)
    service, emergency = (dice.amount(least_mps2, least_mps2 + 1, 0.01) for _ in range(2))
    stock = replace(stock, service_brake_mps2=service, emergency_brake_mps2=emergency)
    if 1000 * worst_rollback_m(stock, max(permilles)) > ROLLBACK_MM:
        stock = replace(stock, brake_delay_s=0.3, brake_buildup_s=0.7)
    climbing_mps2 = _STARTING_FACTOR * GRAVITY_MPS2 * max(permilles) / 1000 + _STARTING_SPARE_MPS2
    weakest_mps2 = round(max(climbing_mps2, 0.3), 2)
    return {
        "id": name,
        "start_m": dice.amount(length_m, min(_YARD_M, line["length_m"]), 10),
        "enter_s": dice.pick((0, 0, 20, 90)),
        "driver": draw_driver(dice),
        "dwell_s": dice.pick((10, 0, 40)),
        "length_m": length_m,
        "max_kmh": dice.pick((100, 60, 160, 300)),
        "accel_mps2": dice.amount(weakest_mps2, weakest_mps2 + 1.2, 0.01),
        "service_brake_mps2": service,
        "emergency_brake_mps2": emergency,
        "brake_delay_s": stock.brake_delay_s,
        "brake_buildup_s": stock.brake_buildup_s,
        "wheel_mm": dice.pick((860, 600, 1250)),
        "teeth": dice.pick((90, 32, 200)),
    }


def draw_crossings(dice: Dice, line: Table, trains: list[Table]) -> list[Table]:
    """`[[crossing]]` tables: anywhere that no train starts, and often just beyond a station."""
    found = {}
    for _ in range(dice.roll(1, 3)):
        at_m = 10 * dice.roll(1, line["length_m"] // 10 - 1)
        if dice.one_in(3):
            at_m = min(
                dice.pick(line["stations"])["at_m"] + dice.pick((100, 30, 5)), line["length_m"]
            )
        if all(abs(at_m - train["start_m"]) > train["length_m"] + 10 for train in trains):
            keys = dice.pick(_DETECTIONS)
            found[at_m] = {"at_m": at_m, "warning_s": dice.pick((40, 40, 15, 90)), **keys}
    return list(found.values())
