"""A design, as figures."""

from typing import Any

from railway._gravity.design import Design, Ride
from railway._gravity.line import Section
from railway._gravity.units import START_M
from railway._units import KMH_PER_MPS


def design_figures(found: Design) -> dict[str, Any]:
    """The study's JSON."""
    checks = {name: _figures_of(ride, found) for name, ride in found.rides.items()}
    calm, sections = checks.pop("calm, full"), found.gravity.sections
    return {
        "time_s": calm["time_s"],
        "top_kmh": calm["top_kmh"],
        "profile": [
            {"at_m": at_m, "height_m": height_m} for at_m, height_m in found.gravity.profile
        ],
        "units": [
            {"from_m": u.from_m, "to_m": u.corners[-1][0], "shape": u.shape} for u in found.units
        ],
        "lifts": [keys_of(section) for section in sections if section.is_lift],
        "brakes": [keys_of(section) for section in sections if not section.is_lift],
        "checks": checks,
    }


def keys_of(section: Section) -> dict[str, Any]:
    """A lift or a brake, as a scenario has it."""
    keys = {
        "from_m": round(section.from_m, 2),
        "to_m": round(section.to_m, 2),
        "holds": section.holds,
    }
    return keys if section.kmh is None else keys | {"kmh": section.kmh}


def _figures_of(ride: Ride, found: Design) -> dict[str, float]:
    """The least speed is that between the start and the final stop."""
    sections = found.gravity.sections
    between = (ride.at_m >= START_M) & (ride.at_m <= max(sections[-1].from_m, START_M))
    return {
        "time_s": round(float(ride.time_s[-1]), 1),
        "top_kmh": round(KMH_PER_MPS * float(ride.speed_mps.max()), 1),
        "least_kmh": round(KMH_PER_MPS * float(ride.speed_mps[between].min()), 1),
    }
