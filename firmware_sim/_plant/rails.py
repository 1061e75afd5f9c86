"""The true state of the rail, which no controller is told."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from firmware_sim._native import ffi, lib
from railway._track import Route, Stretch
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

#: A rail's peak is quoted at this speed. It is sought among slips up to this share of that.
_QUOTED_MPS = 100 / KMH_PER_MPS
_MOST_PEAK_SLIP = 0.12
_SLIPS_TRIED = 120
_REFINEMENTS = 6

#: Wheel-slide protection lets a wheel slide by about this share of the speed, and this much more.
_SLIDE_SHARE = 0.15
_SLIDE_MPS = 0.8


class Rail(NamedTuple):
    """As `adhesion_rail` in adhesion.h."""

    friction: float
    floor: float
    decay_s_m: float
    stick_stiffness: float
    slip_stiffness: float

    def coefficient(self, speed_mps: float, slide_mps: float) -> float:
        """The force that it gives, over the axle's load."""
        found: float = lib.adhesion_coefficient(
            ffi.new("adhesion_rail *", self), speed_mps, slide_mps
        )
        return found

    def peak(self) -> float:
        """The most that it gives at 100 km/h."""
        step_mps = _MOST_PEAK_SLIP * _QUOTED_MPS / _SLIPS_TRIED
        return max(self.coefficient(_QUOTED_MPS, n * step_mps) for n in range(1, _SLIPS_TRIED + 1))

    def sliding_mps2(self, speed_mps: float) -> float:
        """About what it gives a train whose wheels all slide under protection, up to a speed."""
        return GRAVITY_MPS2 * min(
            self.coefficient(mps, min(_SLIDE_SHARE * mps + _SLIDE_MPS, mps))
            for mps in (speed_mps, _SLIDE_MPS)
        )


RAILS = {
    "dry": Rail(0.55, 0.4, 0.6, 1.0, 0.4),
    "wet": Rail(0.30, 0.4, 0.2, 0.3, 0.1),
    "leaves": Rail(0.055, 0.4, 0.2, 0.3, 0.1),
}

_PERFECT = Rail(0, 0, 0, 0, 0)

#: From a distance along a path on, in metres.
RailRow = tuple[float, Rail]


class Adhesion(NamedTuple):
    """A stretch of real rail."""

    stretch: Stretch
    rail: Rail


def rail_of_peak(peak: float) -> Rail:
    """One of the shape of wet rail, or of dry rail if its peak is higher than that of wet."""
    rail = RAILS["dry"] if peak > RAILS["wet"].peak() else RAILS["wet"]
    for _ in range(_REFINEMENTS):
        rail = rail._replace(friction=rail.friction * peak / rail.peak())
    return rail


def rails_along(route: Route, stretches: Iterable[Adhesion]) -> list[RailRow]:
    """None if all of it grips perfectly. Where stretches overlap, the most slippery counts.

    One that reaches an end of the route runs on beyond it.
    """
    met = [
        (from_mm, to_mm, each.rail)
        for each in stretches
        for from_mm, to_mm in route.extents(each.stretch)
    ]
    changes_mm = {mm for each in met for mm in each[:2] if route.from_mm < mm < route.to_mm}
    rows = []
    for at_mm in sorted({route.from_mm, *changes_mm}) if met else ():
        here = (rail for from_mm, to_mm, rail in met if from_mm <= at_mm < to_mm)
        rows.append((at_mm / 1000, min(here, default=_PERFECT)))
    return rows


def native_rails(rows: Sequence[RailRow]) -> Any:
    """As a `motion_rail[]`."""
    return ffi.new("motion_rail[]", list(rows))
