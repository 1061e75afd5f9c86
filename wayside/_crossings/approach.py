"""One train on its way to one crossing: the soonest that it can be there, and when to warn."""

from typing import NamedTuple

from hal.radio import Restriction
from hal.serial import BOARD_TIMEOUT_MS
from railway._design import Warnings, least_time_s
from railway._track import OVERSPEED_KMH, Detection, Direction
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, mm_s
from wayside._crossings.road import CLOSING_MS, Road
from wayside._train import MOVING_MM_S
from wayside.separation._limits import Grant

#: The road does not open for less than this.
LEAST_OPEN_MS = 10_000

#: Traction may be this much stronger than the data sheet says.
_FORCE_TOLERANCE = 1.02

#: From a detection until the wayside knows of it, and again until the warning is confirmed.
_RESPONSE_MS = 500

#: For a guess at where automatic driving begins to slow for a stop limit. Nothing vital uses it.
_BRAKE_SHARE = 0.7
_LEAD_S = 6.0
_SPARE_M = 30.0

#: A train's speed is held this long before the warning would else begin, and no lower than this.
_HOLD_LEAD_MS = 6000
_LEAST_HOLD_MM_S = mm_s(25)
_HOLD_SPARE_MM_S = 100


class Hold(NamedTuple):
    """A speed limit up to a crossing, and when the train was first told of it."""

    restriction: Restriction
    since_ms: int


class Approach:
    """From the train's last report. With none, it is taken to be at the crossing already."""

    def __init__(
        self, grant: Grant, hold: Hold | None, road: Road, at_mm: int, margin_mm: int
    ) -> None:
        train, self._held, self._hold = grant.train, grant.held, hold
        path, vehicle, report = grant.held.route.path, train.vehicle, train.report
        rear_mm = grant.held.safe_rear_mm
        permille = min(path.gradients_permille.between(rear_mm, at_mm))
        fall_mps2 = max(-GRAVITY_MPS2 * permille / 1000, 0)
        limit_mps = max(path.limits_kmh.between(rear_mm, at_mm)) / KMH_PER_MPS
        self._train, self._road, self._at_mm, self._margin_mm = train, road, at_mm, margin_mm
        self._top_mps = min(limit_mps, vehicle.top_mm_s / 1000)
        self._accel_mps2 = _FORCE_TOLERANCE * vehicle.accel_mm_s2 / 1000 + fall_mps2
        self._brake_mps2 = _BRAKE_SHARE * max(vehicle.brake_mm_s2 / 1000 - fall_mps2, 0.01)
        self._left_m = (at_mm - report.front_max_mm) / 1000 if report else 0.0
        self._speed_mps = max(report.speed_max_mm_s, 0) / 1000 if report else 0.0
        self.stands = bool(report and report.speed_mm_s < MOVING_MM_S)

    def is_warned_in_time(self, now_ms: int) -> bool:
        """Whether the crossing is secured, and will have warned for long enough, come what may."""
        road = self._road
        if not road.is_secured or road.confirmed_ms is None:
            return False
        return max(now_ms, self._soonest_ms()) - road.confirmed_ms >= road.crossing.warning_ms

    def is_due(self, now_ms: int) -> bool:
        """For a warning of full length; or, however it is detected, for it not to be slowed."""
        crossing, speed_mps = self._road.crossing, self._speed_mps
        unbraked_s = _LEAD_S + (CLOSING_MS + now_ms - self._train.heard_ms) / 1000
        braking_m = speed_mps**2 / (2 * self._brake_mps2) + speed_mps * unbraked_s
        if self._left_m <= braking_m + self._margin_mm / 1000 + _SPARE_M:
            return True
        is_near = self._soonest_ms() - now_ms <= crossing.warning_ms + _RESPONSE_MS
        return is_near and crossing.detection is Detection.RADIO

    def is_due_on_leaving(self, now_ms: int, leaves_ms: int, was_due: bool) -> bool:
        """Of a train that stands, and would else have to wait for the warning when it leaves."""
        warning_ms = self._road.crossing.warning_ms + _RESPONSE_MS
        is_near = self._soonest_ms() - now_ms + leaves_ms - now_ms <= warning_ms
        return (was_due or is_near) and now_ms < leaves_ms

    def is_detected(self, direction: Direction) -> bool:
        """At a crossover, the warning starts unless it would still be in time at the next."""
        crossing, held = self._road.crossing, self._held
        for place, kmh in self._road.passed(direction):
            here_mm, *within_mm = crossing.detectors_mm[place:]
            if held.safe_rear_mm < self._at_mm - here_mm < held.held_to_mm:
                top_kmh = KMH_PER_MPS * self._top_mps + OVERSPEED_KMH
                times_s = crossing.warning_ms / 1000, 2 * _RESPONSE_MS / 1000
                pattern = Warnings(top_kmh, *times_s, self._accel_mps2)
                if not within_mm or not pattern.may_wait(kmh, here_mm / 1000, within_mm[0] / 1000):
                    return True
        return False

    def new_hold(self, now_ms: int) -> Hold | None:
        """A limit that keeps a train which is not gaining speed from doing so, if it is time."""
        train, crossing = self._train, self._road.crossing
        if not crossing.hold_speed or self._hold or train.is_gaining:
            return None
        speed_mm_s = round(1000 * self._speed_mps) + _HOLD_SPARE_MM_S
        is_near = self._soonest_ms() - now_ms <= crossing.warning_ms + _HOLD_LEAD_MS
        if is_near and _LEAST_HOLD_MM_S <= speed_mm_s < 1000 * self._top_mps:
            return Hold(Restriction(self._held.safe_rear_mm, self._at_mm, speed_mm_s), now_ms)
        return None

    def _soonest_ms(self) -> int:
        """The report can be from any time after the echo in it, and its status older still."""
        top_mps = min(self._top_mps, self._held_to_mps()) + OVERSPEED_KMH / KMH_PER_MPS
        run_s = least_time_s(self._left_m, self._speed_mps, self._accel_mps2, top_mps)
        return self._train.sent_after_ms - BOARD_TIMEOUT_MS + int(1000 * run_s)

    def _held_to_mps(self) -> float:
        """A hold counts once the train has shown that its protection enforces it."""
        train = self._train
        hold, report = self._hold, train.report
        if (
            hold
            and report
            and report.meets_limits
            and hold.since_ms <= report.answers_ms <= train.heard_ms
        ):
            return hold.restriction.speed_mm_s / 1000
        return self._top_mps
