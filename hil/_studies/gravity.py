"""A gravity railway's design: as figures, as charts, and as a scenario."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from hil._outputs.whole_file import written_whole
from railway._coaster import LIFT_MPS, LIFT_RADIANS, Car, Section
from railway._errors import InputError
from railway._units import KMH_PER_MPS
from railway.design._gravity.brief import Brief
from railway.design._gravity.coasting import Floats, step
from railway.design._gravity.design import Design, Ride
from railway.design._gravity.units import START_M, STEEPEST_DOWN_DEGREES

_CHART_HEIGHTS_M = (2, 4, 6, 8, 10, 12)
_CHART_STEP_M = 1.0
_HEADING = "# Written by railrig study gravity, which may replace it.\n"
_VEHICLES = 3


def figures(found: Design) -> dict[str, Any]:
    """The study's JSON."""
    checks = {name: _figures_of(ride, found) for name, ride in found.rides.items()}
    calm, sections = checks.pop("calm, full"), found.coaster.sections
    return {
        "time_s": calm["time_s"],
        "top_kmh": calm["top_kmh"],
        "profile": [
            {"at_m": at_m, "height_m": height_m} for at_m, height_m in found.coaster.profile
        ],
        "units": [
            {"from_m": u.from_m, "to_m": u.corners[-1][0], "shape": u.shape} for u in found.units
        ],
        "lifts": [_keys(section) for section in sections if section.is_lift],
        "brakes": [_keys(section) for section in sections if not section.is_lift],
        "checks": checks,
    }


def unit_ride(car: Car, rise_m: float, fall_m: float, degrees: float, least_mps: float) -> Ride:
    """One unit from the lift's speed: up, down, and then level until the vehicle is too slow."""
    pieces = [
        (rise_m / math.tan(LIFT_RADIANS), LIFT_RADIANS),
        (fall_m / math.tan(math.radians(degrees)), -math.radians(degrees)),
    ]
    rows = [(0.0, LIFT_MPS, 0.0)]

    def run_on(run_m: float, radians: float) -> None:
        at_m, speed_mps, time_s = rows[-1]
        reached_mps, taken_s = step(car, speed_mps, run_m, radians, radians > 0)
        rows.append((at_m + run_m, float(reached_mps), time_s + float(taken_s)))

    for run_m, radians in pieces:
        for _ in range(steps := math.ceil(run_m / _CHART_STEP_M)):
            run_on(run_m / steps, radians)
    while rows[-1][1] > least_mps:
        run_on(_CHART_STEP_M, 0)
    at_m, speed_mps, time_s = np.array(rows).T
    return Ride(at_m, speed_mps, time_s, np.array([]))


def write_charts(name: str, brief: Brief, found: Design, file: Path) -> None:
    """The profile, the speed in each case, and the charts from which a unit is chosen by hand."""
    from hil._outputs.pages.page import BLUE, GREEN, GREY, RED, Page, figure, line  # slow to import

    page, (places_m, heights_m) = Page(name), np.array(found.coaster.profile).T
    page.heading(name, level=1)
    curves = [line("track", places_m, heights_m, BLUE)]
    for label, colour, is_lift in (("lift", GREEN, True), ("brake", RED, False)):
        at_m = _pieces_m(
            [each for each in found.coaster.sections if each.is_lift is is_lift], places_m
        )
        curves.append(line(label, at_m, np.interp(at_m, places_m, heights_m), colour, width=5))
    for from_m, to_m, floor_m, *_ in brief.constraints[2:]:
        if floor_m:
            curves.append(
                line(
                    "obstacle",
                    [from_m, from_m, to_m, to_m],
                    [0, floor_m, floor_m, 0],
                    GREY,
                    width=3,
                )
            )
    page.heading("Profile")
    page.chart(figure(curves, "Position (m)", "Height (m)", 300))
    page.heading("Speed")
    curves = [line(case, r.at_m, KMH_PER_MPS * r.speed_mps) for case, r in found.rides.items()]
    page.chart(figure(curves, "Position (m)", "Speed (km/h)"))
    rides = {
        f"lift {m} m": unit_ride(brief.full, m, m, STEEPEST_DOWN_DEGREES, brief.least_mps)
        for m in _CHART_HEIGHTS_M
    }
    page.heading("One up-down unit at 8°: time and top speed against its length")
    curves = [line(label, r.at_m, r.time_s) for label, r in rides.items()]
    page.chart(figure(curves, "Length (m)", "Time (s)"))
    curves = [
        line(k, r.at_m, KMH_PER_MPS * np.maximum.accumulate(r.speed_mps)) for k, r in rides.items()
    ]
    page.chart(figure(curves, "Length (m)", "Top speed (km/h)"))
    page.write(file)


def write_scenario(name: str, brief: Brief, found: Design, file: Path) -> None:
    """Three full vehicles in calm air. The line begins with room for one to be put on it."""
    start_m, coaster = math.ceil(brief.vehicle_length_m + START_M), found.coaster

    def moved(section: Section) -> dict[str, Any]:
        return _keys(section) | {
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


def _keys(section: Section) -> dict[str, Any]:
    keys = {
        "from_m": round(section.from_m, 2),
        "to_m": round(section.to_m, 2),
        "holds": section.holds,
    }
    return keys if section.kmh is None else keys | {"kmh": section.kmh}


def _figures_of(ride: Ride, found: Design) -> dict[str, float]:
    """The least speed is that between the start and the final stop."""
    sections = found.coaster.sections
    between = (ride.at_m >= START_M) & (ride.at_m <= max(sections[-1].from_m, START_M))
    return {
        "time_s": round(float(ride.time_s[-1]), 1),
        "top_kmh": round(KMH_PER_MPS * float(ride.speed_mps.max()), 1),
        "least_kmh": round(KMH_PER_MPS * float(ride.speed_mps[between].min()), 1),
    }


def _pieces_m(sections: list[Section], corners_m: Floats) -> list[float]:
    """Positions that trace some sections, with a gap after each."""
    return [
        at_m
        for each in sections
        for at_m in (
            each.from_m,
            *(m for m in corners_m if each.from_m < m < each.to_m),
            each.to_m,
            math.nan,
        )
    ]
