"""The one corner that campaigns leave out: a crest that protection lets no train climb.

Protection counts the whole of a fall as soon as the front may be on it, while the rest of the
train still has to be pulled up. Under a low limit, that can leave no safe way on. docs/safety.md
states it.
"""

import math
from collections.abc import Iterable

from hil._campaign.railways import Table, stock_of
from railway._stock import LEAST_LOAD, MOST_BRAKE_FACTOR, MOST_LOAD
from railway._track import OVERSPEED_KMH
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

#: A train must be able to keep this speed, with its doubt of it.
_CRAWL_MPS = 0.7
#: For which traction may run away, and the board's timeout.
_RUNAWAY_S = 1.0
_TIMEOUT_S = 0.55
#: Of what traction has to spare, that can go into pulling against the brake.
_HELD_SHARE = 0.8


def ease_crests(document: Table) -> None:
    """Raise each speed limit of a scenario that is too low for its trains on its gradients."""
    permilles = [0, *(row["permille"] for row in document["line"]["gradients"])]
    if "track" in document:
        permilles += [-permille for permille in permilles]
    rise_mps2, fall_mps2 = (GRAVITY_MPS2 * p / 1000 for p in (max(permilles), -min(permilles)))
    least_kmh = max(_least_kmh(train, rise_mps2, fall_mps2) for train in document["train"])
    limits: Iterable[Table] = (
        *document["line"]["speed_limits"],
        *document.get("track", ()),
        *document.get("points", ()),
        *document["train"],
        *document["order"],
    )
    for table in limits:
        for key in table.keys() & {"kmh", "max_kmh"}:
            table[key] = max(table[key], least_kmh)


def _least_kmh(train: Table, rise_mps2: float, fall_mps2: float) -> int:
    stock = stock_of(train)
    full_mps2, building_s = stock.emergency_brake_mps2, stock.brake_buildup_s / 2
    spare_mps2 = _HELD_SHARE * max(stock.accel_mps2 / MOST_LOAD - rise_mps2, 0)
    held_mps2 = min(spare_mps2 / MOST_BRAKE_FACTOR, stock.service_brake_mps2, full_mps2)
    unbraked_s = _TIMEOUT_S + stock.brake_delay_s + building_s
    sure_mps2 = held_mps2 / MOST_LOAD
    credit_mps2 = sure_mps2 * (1 - (1 - sure_mps2 / full_mps2) * building_s / unbraked_s)
    if credit_mps2 > fall_mps2:
        held_mps2, credit_mps2 = held_mps2 * fall_mps2 / credit_mps2, fall_mps2
    pull_mps2 = (MOST_LOAD * rise_mps2 + MOST_BRAKE_FACTOR * held_mps2) / LEAST_LOAD
    gained_mps = pull_mps2 * _RUNAWAY_S + (fall_mps2 - credit_mps2) * unbraked_s
    return math.ceil((_CRAWL_MPS + gained_mps) * KMH_PER_MPS - OVERSPEED_KMH)
