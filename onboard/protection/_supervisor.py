"""The brake command: it takes the driver's demand, and decides what the board is told."""

from enum import Enum, auto
from typing import Any

from hal.serial import FULL_DEMAND
from onboard._config import Rates
from onboard._modes import Cause
from onboard._native import ffi, lib
from onboard.protection._brake_check import unfit_places
from onboard.protection._curve import Curve, CurvePair
from onboard.protection._models import (
    emergency_model,
    failed_start_m,
    platform_model,
    service_model,
)
from railway._stock import MOST_LOAD, ROLLBACK_MM, Stock
from railway._track import Path, Steps

#: Traction, service brake, and whether the emergency brake is applied.
Command = tuple[int, int, bool]

#: In place of a place to stop by.
NOWHERE = 2**31 - 1

_EMERGENCY: Command = (0, FULL_DEMAND, True)

_CLEAR: int = lib.PATTERN_CLEAR
_SERVICE_NEEDED: int = lib.PATTERN_SERVICE
_EMERGENCY_NEEDED: int = lib.PATTERN_EMERGENCY
_CAUSES = {lib.CURVE_SPEED_LIMIT: Cause.SPEED_LIMIT, lib.CURVE_STOP_LIMIT: Cause.STOP_LIMIT}

#: A service application stays on until the speed is this far under the pattern.
_RELEASE_BELOW_MM_S = 500

#: A train that meets its stop limit's pattern below this speed, and with less than this room, is
#: stopped and held until it has more. Inching forward would only widen its position interval.
_CRAWL_MM_S = 1000
_ROOM_MM = 5000

_ROLLBACK_TRIP_MM = 100


class _Braking(Enum):
    """Until when a service application by protection lasts."""

    OFF = auto()
    UNDER_THE_PATTERN = auto()
    TO_A_STAND = auto()


# For the way that nearly every cycle takes: Python 3.11 is slow to find a member of an enum.
_NOT_BRAKING, _NO_CAUSE = _Braking.OFF, Cause.NONE


class Supervisor:
    """Holds one train to its pattern: service brake first, emergency brake as the last line."""

    def __init__(
        self, stock: Stock, path: Path, cycle_ms: int, estimate: Any, rates: Rates
    ) -> None:
        self._stock, self._path = stock, path
        self._estimate = estimate
        self._services = CurvePair.of(service_model(stock, cycle_ms), rates, stock, path)
        self._service = self._services.ordinary
        self._is_toward_points = False
        self._emergency = Curve(emergency_model(stock), stock, path)
        self._next_emergency: Curve | None = None
        self._platform = Curve(platform_model(stock, cycle_ms), stock, path)
        #: A `pattern *` (pattern.h), which holds the result of the last check.
        self.pattern: Any = ffi.new(
            "pattern *",
            {
                "service": self._service.native,
                "emergency": self._emergency.native,
                "platform": self._platform.native,
                "service_brake_mm_s2": int(1000 * stock.service_brake_mps2 / MOST_LOAD),
                "stop_by_mm": NOWHERE,
            },
        )
        self._unfit = unfit_places(stock, path.gradients_permille)
        self._braking = _Braking.OFF
        self._rolled_back_mm = 0
        self._may_try_again = False
        #: The emergency brake is on, and stays on until the train stands.
        self.tripped = False
        #: Why the last command differed from the demand.
        self.cause = Cause.NONE
        #: How often new limits have come too close to be met.
        self.limits_missed = 0

    @property
    def meets_limits(self) -> bool:
        """Whether the emergency curve has every speed limit in it."""
        return self._next_emergency is None

    def set_path(self, path: Path, same_to_mm: int) -> None:
        """Take another path, which is as the last up to a distance. `set_limits` must follow."""
        met_kmh = self._emergency.limits_kmh.clipped(path.limits_kmh.starts_mm[0], same_to_mm)
        self._emergency = self._emergency.with_limits(
            met_kmh.then(same_to_mm, path.limits_kmh), path
        )
        self._platform = self._platform.with_limits(path.limits_kmh, path)
        self.pattern.emergency, self.pattern.platform = (
            self._emergency.native,
            self._platform.native,
        )
        self._path, self._unfit = path, unfit_places(self._stock, path.gradients_permille)

    def set_brake(self, brake_mps2: float) -> None:
        """Have the service brake go on for this rate. The emergency curve stays as it is."""
        self._services = self._services.with_brake(brake_mps2)
        self._platform = self._platform.with_brake(brake_mps2)
        self.pattern.platform = self._platform.native
        self.aim(self._is_toward_points)

    def fit_to_mm(self, limit_mm: int) -> int:
        """A stop limit, cut short of the first gradient on which the brakes could not hold it."""
        for from_mm, to_mm, _ in self._unfit:
            if to_mm > self._estimate.front_max_mm:
                return min(limit_mm, from_mm)
        return limit_mm

    def set_limits(self, limits_kmh: Steps) -> None:
        """Take new speed limits. The service brake works to them at once.

        If they are too close to be met, the emergency curve stays the old one until the train is
        inside the new: a full service stop down to the limit is all that can be asked of it.
        """
        self._services = self._services.with_limits(limits_kmh, self._path)
        self.aim(self._is_toward_points)
        was_meeting = self._next_emergency is None
        self._next_emergency = self._emergency.with_limits(limits_kmh)
        self._arm(self._next_emergency)
        self.limits_missed += was_meeting and self._next_emergency is not None

    def aim(self, toward_points: bool) -> None:
        """Say whether the stop limit lies short of points. The emergency curve is the same."""
        self._is_toward_points = toward_points
        self._service = self._services[toward_points]
        self.pattern.service = self._service.native

    def can_stop_short_of(self, limit_mm: int) -> bool:
        """Whether the train is inside the pattern for a shorter stop limit."""
        estimate = self._estimate
        if estimate.standing:
            return bool(estimate.front_max_mm <= limit_mm)
        pull_mm_s2 = estimate.pull_max_mm_s2
        approach = (estimate.front_min_mm, estimate.front_max_mm, limit_mm, pull_mm_s2, pull_mm_s2)
        miss = lib.curve_check(
            self._services.ordinary.native,
            ffi.new("curve_approach *", approach),
            estimate.speed_max_mm_s,
        )
        return not estimate.blind and miss != lib.CURVE_STOP_LIMIT

    def trip(self, cause: Cause) -> None:
        """Apply the emergency brake, unless the train stands already."""
        if not self._estimate.standing:
            self.tripped, self.cause = True, cause

    def allow_another_start(self) -> None:
        """An operator answers for one more start of a train that is held for rolling back."""
        self._may_try_again = self.tripped

    def command(
        self, demand: int, stop_limit_mm: int, hold: Cause | None, stop_by_mm: int = NOWHERE
    ) -> Command:
        """Vet a demand, which is traction if positive and brake if negative.

        With a `hold`, the train is brought to a stand and kept there, whatever the demand. The
        service brake also keeps it short of `stop_by_mm`, were this command the last.
        """
        pattern = self.pattern
        pattern.stop_by_mm = stop_by_mm
        if self._next_emergency:
            self._arm(self._next_emergency)
        verdict = lib.pattern_check(pattern, self._estimate, stop_limit_mm, demand)
        if self._must_trip(verdict):
            return _EMERGENCY
        if hold is not None:
            self.cause = hold
            return pattern.hill_traction, FULL_DEMAND, False
        if verdict == _CLEAR and self._braking is _NOT_BRAKING:
            self.cause = _NO_CAUSE
            return (demand, 0, False) if demand > 0 else (0, -demand, False)
        self._intervene(verdict, stop_limit_mm)
        if self._braking is not _Braking.OFF:
            return pattern.hill_traction, FULL_DEMAND, False
        return pattern.traction, pattern.brake, False

    def _arm(self, emergency: Curve) -> None:
        if lib.pattern_meets_limits(emergency.native, self._estimate):
            self._emergency, self._next_emergency = emergency, None
            self.pattern.emergency = emergency.native

    def _must_trip(self, verdict: int) -> bool:
        estimate = self._estimate
        rolled_back_mm = estimate.rolled_back_mm
        if self.tripped:
            is_lost = estimate.blind or estimate.rail_is_worse
            self.tripped = is_lost or not (estimate.standing and self._may_start())
            self._may_try_again = False
            self._note_rollback(rolled_back_mm)
            return True
        if estimate.rail_is_worse:
            self.tripped, self.cause = True, Cause.ADHESION
        elif estimate.blind:
            self.tripped, self.cause = True, Cause.ODOMETRY
        elif verdict == _EMERGENCY_NEEDED:
            self.tripped, self.cause = True, _CAUSES[self.pattern.miss]
        elif rolled_back_mm > self._rolled_back_mm + _ROLLBACK_TRIP_MM:
            self.tripped, self.cause = True, Cause.ROLLBACK
        elif rolled_back_mm < self._rolled_back_mm:
            self._note_rollback(rolled_back_mm)
        return self.tripped

    def _may_start(self) -> bool:
        """Whether a failed start here would keep the rollback's limit.

        A sliding wheel shows only half of what the train has rolled back so far.
        """
        estimate = self._estimate
        pull_mm_s2 = lib.hill_holding_mm_s2(estimate)
        if self._may_try_again or not estimate.rolled_back_mm:
            return True
        starts_held = pull_mm_s2 <= lib.hill_most_brake_mm_s2(estimate)
        worst_mm = 0 if starts_held else 1000 * failed_start_m(self._stock, pull_mm_s2 / 1000)
        return bool(2 * estimate.rolled_back_mm + worst_mm <= ROLLBACK_MM)

    def _note_rollback(self, rolled_back_mm: int) -> None:
        self._rolled_back_mm = rolled_back_mm
        self.pattern.has_rolled_back = rolled_back_mm > 0

    def _intervene(self, verdict: int, stop_limit_mm: int) -> None:
        estimate = self._estimate
        speed_mm_s = estimate.speed_max_mm_s
        is_missed = self.pattern.miss in _CAUSES
        if is_missed or self._braking is _Braking.OFF:
            self.cause = _CAUSES.get(self.pattern.miss, Cause.NONE)
        has_room = stop_limit_mm - estimate.front_max_mm >= _ROOM_MM
        is_at_limit = is_missed and self.cause is Cause.STOP_LIMIT and not has_room
        if is_at_limit and speed_mm_s < _CRAWL_MM_S:
            self._braking = _Braking.TO_A_STAND
        elif self._braking is _Braking.TO_A_STAND:
            if estimate.standing and has_room:
                self._braking = _Braking.OFF
        elif verdict == _SERVICE_NEEDED:
            self._braking = _Braking.UNDER_THE_PATTERN
        elif estimate.standing or speed_mm_s < self.pattern.speed_mm_s - _RELEASE_BELOW_MM_S:
            self._braking = _Braking.OFF
