"""The speed-check pattern alone, in plain values."""

import math
from dataclasses import dataclass, replace
from enum import Enum

from onboard._native import ffi, lib
from onboard.odometry import Estimate
from onboard.protection._brake_check import unfit_places, why_unfit
from onboard.protection._curve import Curve
from onboard.protection._models import emergency_model, service_model
from railway import InputError, Path, Train
from railway._builders import check_whole, path_of, stock_of
from railway._stock import LEAST_LOAD

#: Traction may be this much stronger than the data sheet says, on a small wheel and with no load.
_PULL_FACTOR = 1.05 / LEAST_LOAD

#: As a scenario's `cycle_s` and `decel_mps2` may be.
_CYCLES_MS = (10, 250)
_RATES_MPS2 = (0.05, 3)


class Brake(Enum):
    """The brake that the pattern calls for. With either, traction must be cut."""

    NONE = "none"
    SERVICE = "service"
    EMERGENCY = "emergency"


@dataclass(frozen=True, kw_only=True)
class Check:
    """The brake that a train needs now, and the speeds above which it would need each."""

    brake: Brake
    service_mm_s: int
    emergency_mm_s: int


class Pattern:
    """One train's braking curves over a path, to its speed limits, its end, and any stop limit.

    It is to be checked every `cycle_ms`. With `decel_mps2`, the service curve counts on no more
    than that rate. A train that cannot be held on the line's gradients raises `InputError`.
    """

    def __init__(
        self, train: Train, path: Path, *, cycle_ms: int = 100, decel_mps2: float | None = None
    ) -> None:
        if not isinstance(cycle_ms, int) or not _CYCLES_MS[0] <= cycle_ms <= _CYCLES_MS[1]:
            raise InputError(
                "", "cycle_ms", "must be a whole number from {} to {}".format(*_CYCLES_MS)
            )
        if decel_mps2 is not None and not _RATES_MPS2[0] <= decel_mps2 <= _RATES_MPS2[1]:
            raise InputError("", "decel_mps2", "must be from {} to {}".format(*_RATES_MPS2))
        self._stock = stock = stock_of(train)
        ahead = path_of(path)
        self._end_mm = path.to_mm
        for at_mm, _, permille in unfit_places(stock, ahead.gradients_permille):
            name, cause = why_unfit(stock, permille, f"{at_mm / 1000:.10g} m along its path")
            raise InputError("", f"train.{name}" if name else "train", cause)
        service = replace(service_model(stock, cycle_ms), most_mps2=decel_mps2)
        self._service = Curve(service, stock, ahead)
        self._emergency = Curve(emergency_model(stock), stock, ahead)

    def check(self, estimate: Estimate, stop_limit_mm: int) -> Check:
        """It keeps no state, and so takes the worst: full traction is on, and the brake is off."""
        check_whole(stop_limit_mm=stop_limit_mm)
        pull_mm_s2 = self._most_pull_mm_s2(estimate.speed_min_mm_s / 1000)
        ends_mm = estimate.front_min_mm, estimate.front_max_mm, min(stop_limit_mm, self._end_mm)
        try:
            pulling = ffi.new("curve_approach *", (*ends_mm, pull_mm_s2, pull_mm_s2))
            cut_off = ffi.new("curve_approach *", (*ends_mm, pull_mm_s2, 0))
        except OverflowError as error:
            raise InputError(
                "", "", f"a distance must be a whole number of 32 bits: {error}"
            ) from None
        brake, speed_mm_s = Brake.NONE, min(max(estimate.speed_max_mm_s, 0), 2**31 - 1)
        if lib.curve_check(self._service.native, pulling, speed_mm_s) != lib.CURVE_MET:
            brake = Brake.SERVICE
        is_late = lib.curve_check(self._emergency.native, cut_off, speed_mm_s) != lib.CURVE_MET
        if (is_late and not estimate.is_standing) or estimate.is_blind or estimate.is_lost:
            brake = Brake.EMERGENCY
        return Check(
            brake=brake,
            service_mm_s=lib.curve_speed_mm_s(self._service.native, pulling),
            emergency_mm_s=lib.curve_speed_mm_s(self._emergency.native, cut_off),
        )

    def _most_pull_mm_s2(self, from_mps: float) -> int:
        faster_n = (force_n for speed_mps, force_n in self._stock.traction if speed_mps > from_mps)
        most_n = max([self._stock.traction_n(from_mps), *faster_n])
        return math.ceil(1000 * _PULL_FACTOR * most_n / self._stock.inertia_kg)
