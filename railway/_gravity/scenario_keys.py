"""A design, as the keys of a scenario that runs it."""

import math
from typing import Any

from railway._gravity.brief import Brief
from railway._gravity.design import Design
from railway._gravity.figures import keys_of
from railway._gravity.line import Section
from railway._gravity.units import START_M
from railway._units import KMH_PER_MPS

_VEHICLES = 3


def scenario_keys(name: str, brief: Brief, found: Design) -> dict[str, Any]:
    """Three full vehicles in calm air. The line begins with room for one to be put on it."""
    start_m, gravity = math.ceil(brief.vehicle_length_m + START_M), found.gravity

    def moved(section: Section) -> dict[str, Any]:
        return keys_of(section) | {
            k: round(getattr(section, k) + start_m, 2) for k in ("from_m", "to_m")
        }

    limits = [
        {
            "from_m": each.from_m and each.from_m + start_m,
            "kmh": round(KMH_PER_MPS * each.most_mps, 2),
        }
        for each in brief.stretches()
    ]
    return {
        "format": 1,
        "name": name,
        "duration_s": round(_VEHICLES * (2 * float(found.rides["calm, full"].time_s[-1]) + 60)),
        "must_arrive": True,
        "line": {
            "length_m": start_m + brief.length_m + START_M,
            "speed_limits": limits,
            "stations": [{"name": "End", "at_m": start_m + brief.length_m}],
        },
        "gravity": {
            "profile": [{"at_m": round(m + start_m, 3), "height_m": h} for m, h in gravity.profile],
            "lifts": [moved(section) for section in gravity.sections if section.is_lift],
            "brakes": [moved(section) for section in gravity.sections if not section.is_lift],
            **gravity.car._asdict(),
        },
        "train": [
            {"id": "V", "start_m": start_m, "length_m": brief.vehicle_length_m, "dwell_s": 20}
            | {"count": _VEHICLES, "every_s": 10}
        ],
    }
