"""A design, as a page of charts."""

import math
from pathlib import Path

import numpy as np

from hil._report import BLUE, GREEN, GREY, RED, Page, figure, line
from railway._gravity import STEEPEST_DOWN_DEGREES, Floats, GravityStudy, Section, unit_ride
from railway._units import KMH_PER_MPS

_CHART_HEIGHTS_M = (2, 4, 6, 8, 10, 12)


def write_charts(study: GravityStudy, file: Path) -> None:
    """The profile, the speed in each case, and the charts from which a unit is chosen by hand."""
    name, brief, found = study.name, study.brief, study.design
    page, (places_m, heights_m) = Page(name), np.array(found.gravity.profile).T
    page.heading(name, level=1)
    curves = [line("track", places_m, heights_m, BLUE)]
    for label, colour, is_lift in (("lift", GREEN, True), ("brake", RED, False)):
        at_m = _pieces_m(
            [each for each in found.gravity.sections if each.is_lift is is_lift], places_m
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
