"""Tables a braking curve for one train on one path."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from onboard._config import Rates
from onboard._native import ffi, lib
from onboard.protection._slopes import decels_mps2, falls_mps2
from railway._stock import Stock
from railway._track import Path, Steps
from railway._units import milli, mm_s

#: Of floating point, in mm/s². It is not to cost a whole one when that is rounded down.
_NOISE = 1e-6


@dataclass(frozen=True)
class BrakingModel:
    """How a stop goes. The times and speeds are those of `curve` in curve.h."""

    brake_mps2: float
    #: The part of the deceleration, gravity included, that is counted on.
    share: float
    runaway_ms: int
    cutoff_ms: int
    unbraked_ms: int
    lead_ms: int
    tolerance_mm_s: int
    allowance_mm_s: int
    #: No more deceleration than this is counted on, whatever the brake gives.
    most_mps2: float | None = None
    #: With these left out, a brake that is on already counts for nothing.
    full_brake_mm_s2: int = 0
    shortfall: int = 0


class Curve:
    """It owns the cells to which `native`, a `curve *`, points."""

    def __init__(
        self, model: BrakingModel, stock: Stock, path: Path, limits_kmh: Steps | None = None
    ) -> None:
        self._basis = model, stock, path
        self.limits_kmh = limits_kmh or path.limits_kmh
        limits = self.limits_kmh.lowest_under(milli(stock.length_m))
        falls, decels = falls_mps2(stock, path), decels_mps2(stock, path, model.brake_mps2)
        cells = []
        for from_mm in sorted({*limits.starts_mm, *falls.starts_mm, *decels.starts_mm}):
            # Where the brake cannot slow the train, the supervisor does not let it go.
            decel_mm_s2 = max(int(model.share * math.floor(1000 * decels.at(from_mm) + _NOISE)), 1)
            if model.most_mps2:
                decel_mm_s2 = min(decel_mm_s2, milli(model.most_mps2))
            limit_mm_s = mm_s(min(limits.at(from_mm), stock.max_kmh))
            cells.append((from_mm, limit_mm_s, math.ceil(1000 * falls.at(from_mm)), decel_mm_s2))
        self._cells = ffi.new("curve_cell[]", cells)
        self.native: Any = ffi.new(
            "curve *",
            {
                "cells": self._cells,
                "count": len(cells),
                "runaway_ms": model.runaway_ms,
                "cutoff_ms": model.cutoff_ms,
                "unbraked_ms": model.unbraked_ms,
                "lead_ms": model.lead_ms,
                "tolerance_mm_s": model.tolerance_mm_s,
                "allowance_mm_s": model.allowance_mm_s,
                "full_brake_mm_s2": model.full_brake_mm_s2,
                "shortfall": model.shortfall,
            },
        )
        lib.curve_build(self.native)

    def with_limits(self, limits_kmh: Steps, path: Path | None = None) -> "Curve":
        """The same curve for other speed limits, and perhaps for another path."""
        return Curve(*self._basis[:2], path or self._basis[2], limits_kmh)

    def with_brake(self, brake_mps2: float) -> "Curve":
        """The same curve for another rate of the brake."""
        model, stock, path = self._basis
        return Curve(replace(model, brake_mps2=brake_mps2), stock, path, self.limits_kmh)


class CurvePair(NamedTuple):
    """One curve for ordinary running, and one for a stop limit that lies short of points."""

    ordinary: Curve
    toward_points: Curve

    @classmethod
    def of(cls, model: BrakingModel, rates: Rates, stock: Stock, path: Path) -> "CurvePair":
        """With no second rate, they are one curve."""
        ordinary = Curve(replace(model, most_mps2=rates.ordinary_mps2), stock, path)
        if rates.toward_points_mps2 is None:
            return cls(ordinary, ordinary)
        return cls(ordinary, Curve(replace(model, most_mps2=rates.toward_points_mps2), stock, path))

    def with_limits(self, limits_kmh: Steps, path: Path | None = None) -> "CurvePair":
        """The same pair for other speed limits, and perhaps for another path."""
        return self._each(lambda curve: curve.with_limits(limits_kmh, path))

    def with_brake(self, brake_mps2: float) -> "CurvePair":
        """The same pair for another rate of the brake."""
        return self._each(lambda curve: curve.with_brake(brake_mps2))

    def _each(self, change: Callable[[Curve], Curve]) -> "CurvePair":
        ordinary = change(self.ordinary)
        is_one = self.toward_points is self.ordinary
        return CurvePair(ordinary, ordinary if is_one else change(self.toward_points))
