"""A design, as a scenario that runs it."""

import math
from pathlib import Path
from typing import Any

import tomli_w

from hil._outputs.whole_file import written_whole
from hil._studies.gravity.figures import keys_of
from railway._coaster import Section
from railway._errors import InputError
from railway._units import KMH_PER_MPS
from railway.design._gravity.brief import Brief
from railway.design._gravity.design import Design
from railway.design._gravity.units import START_M

_HEADING = "# Written by railrig study gravity, which may replace it.\n"
_VEHICLES = 3


def write_scenario(name: str, brief: Brief, found: Design, file: Path) -> None:
    """Three full vehicles in calm air. The line begins with room for one to be put on it."""
    start_m, coaster = math.ceil(brief.vehicle_length_m + START_M), found.coaster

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
    document = {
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
            "profile": [{"at_m": round(m + start_m, 3), "height_m": h} for m, h in coaster.profile],
            "lifts": [moved(section) for section in coaster.sections if section.is_lift],
            "brakes": [moved(section) for section in coaster.sections if not section.is_lift],
            **coaster.car._asdict(),
        },
        "train": [
            {"id": "V", "start_m": start_m, "length_m": brief.vehicle_length_m, "dwell_s": 20}
            | {"count": _VEHICLES, "every_s": 10}
        ],
    }
    if file.is_file() and not file.read_bytes().startswith(_HEADING.encode()):
        raise InputError(file, "", "exists, and is not from this study; choose another name")
    with written_whole(file) as draft:
        draft.write_text(_HEADING + tomli_w.dumps(document), encoding="utf-8")
