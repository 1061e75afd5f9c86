"""Automatic driving: run inside the pattern, stop at each station, dwell, go on."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from hal.radio import Obstacle
from hal.serial import FULL_DEMAND
from onboard._config import DriverKind, Hold, OnboardConfig
from onboard._driving.doubt import DoubtWatch
from onboard._driving.prediction import Stop
from onboard._driving.running import Advice, Running
from onboard._driving.station_stop import StationStop
from onboard._native import ffi, lib
from onboard.odometry._estimator import unseen_speed_mps
from onboard.protection._curve import BrakingModel, CurvePair
from onboard.protection._models import service_model
from onboard.protection._slopes import decels_mps2, falls_mps2
from onboard.protection._supervisor import NOWHERE
from railway._stock import MOST_LOAD, Stock
from railway._timetable import AT_A_STOP_MM
from railway._track import Path, Steps
from railway._units import KMH_PER_MPS, milli

#: The part of the weaker brake that driving plans with. The rest is for corrections.
_BRAKE_SHARE = 0.75
_SETTLING_S = 1.5
_SPARE_LEAD_MS = 500
_SPARE_SPEED_MM_S = 200

#: The stop limit that a train asks for lies this long a run beyond where it would start braking.
_REACH_SPARE_S = 10.0

#: It asks for its route this long before it is to leave, so that points have time to move.
_ROUTE_LEAD_MS = 10_000

_OVERDUE_MS = 30_000

#: Where a brake leaves less deceleration than this, no train is let run.
_LEAST_DECEL_MPS2 = 0.01


class AutomaticDriver:
    """Makes its calls in order. With none, it runs up to the end of the track and stays."""

    def __init__(self, config: OnboardConfig, estimate: Any) -> None:
        stock, cycle_ms = config.stock, config.cycle_ms
        self._stock = stock
        self._path = config.path
        self._brake_mps2 = stock.weaker_brake_mps2
        self._estimate = estimate
        self._calls = config.calls
        self._zero_ms = config.zero_ms
        self._holds = config.holds
        self._expected_ms = 0
        self._running: Running | None = None
        self._departs_ms: int | None = None
        self._cycle_ms = cycle_ms
        self._stop: StationStop | None = None
        self._doubt = DoubtWatch(estimate)
        self._obstacle = Obstacle.OTHER
        self._beyond_mm: int | None = None
        self._comforts = CurvePair.of(
            _comfort_model(stock, cycle_ms), config.rates, stock, config.path
        )
        self._native = ffi.new(
            "ato *",
            {
                "comfort": self._comforts.ordinary.native,
                "service_brake_mps2": stock.service_brake_mps2,
                "sure_brake_mps2": stock.service_brake_mps2 / MOST_LOAD,
                "emergency_brake_mps2": stock.emergency_brake_mps2,
                "most_pull_mps2": stock.accel_mps2,
                "brake_slew_mps3": stock.brake_slew_mps3,
                "release_slew_mps3": stock.release_slew_mps3,
                "cycle_s": cycle_ms / 1000,
                "lag_s": _lag_s(stock, cycle_ms),
                "settling_s": _settling_s(stock, cycle_ms),
            },
        )
        self.calls = 0
        self.is_dwelling = False
        self.finished = False
        self.stop_by_mm = NOWHERE
        self._start_mm = None if config.trip else (config.front_min_mm, config.front_max_mm)
        self._aim_at_next_call()

    def resume(self, calls: int, is_dwelling: bool) -> None:
        """Go on from where an earlier run of the program had come. A dwell begins again."""
        self.calls, self.is_dwelling = calls, is_dwelling
        self._aim_at_next_call()

    def set_path(self, path: Path, marks_mm: Mapping[int, int] | None) -> None:
        """Take another path, and its marks by the stops' numbers. `set_limits` must follow."""
        self._path, before = path, self._calls[self.calls : self.calls + 1]
        if marks_mm is not None:
            self._move_marks(marks_mm)
        if self.is_dwelling:
            return
        if self._calls[self.calls : self.calls + 1] != before:
            self._aim_at_next_call()
        elif self._stop:
            self._plan_the_brake()

    def set_limits(self, limits_kmh: Steps) -> None:
        """Drive to new speed limits."""
        self._comforts, self._running = self._comforts.with_limits(limits_kmh, self._path), None
        self.aim(self._obstacle, self._beyond_mm)

    def set_brake(self, brake_mps2: float) -> None:
        """Plan with the rate that its brake has been found to reach."""
        self._brake_mps2, self._running = brake_mps2, None
        self._comforts = self._comforts.with_brake(brake_mps2)
        self.aim(self._obstacle, self._beyond_mm)
        if self._stop and not self.is_dwelling:
            self._plan_the_brake()

    def aim(self, obstacle: Obstacle, beyond_mm: int | None) -> None:
        """Toward points it may brake later. It keeps its distance from the train beyond them."""
        self._obstacle, self._beyond_mm = obstacle, beyond_mm
        self._native.comfort = self._comforts[obstacle is Obstacle.POINTS].native
        self._native.following = ffi.NULL if beyond_mm is None else self._comforts.ordinary.native
        self._native.beyond_mm = beyond_mm or 0

    def next_stop_mm(self, now_ms: int) -> int | None:
        """The stop beyond which it needs no route yet."""
        leaves_soon = self._departs_ms is not None and self._departs_ms - now_ms <= _ROUTE_LEAD_MS
        call = self.calls - (self.is_dwelling and not leaves_soon)
        return self._calls[min(call, len(self._calls) - 1)].at_mm if self._calls else None

    def next_stop(self, now_ms: int) -> Stop:
        """As it expects it to go. A hold that has outlasted its forecast is soon to end."""
        is_last = self.calls + (not self.is_dwelling) >= len(self._calls)
        if self.is_dwelling:
            is_overdue = now_ms > self._expected_ms and not self.finished
            left_ms = _OVERDUE_MS if is_overdue else self._expected_ms - now_ms
            return Stop(self._estimate.front_mm / 1000, 0, left_ms / 1000, is_last)
        if self.calls == len(self._calls):
            return Stop()
        call = self._calls[self.calls]
        until_ms = self._zero_ms + (call.due_ms or 0) - now_ms
        return Stop(call.at_mm / 1000, call.dwell_ms / 1000, until_ms / 1000, is_last)

    @property
    def running(self) -> Running:
        """Its own model of how it drives."""
        if self._running is None:
            brake_mps2 = _BRAKE_SHARE * self._brake_mps2
            self._running = Running(self._stock, self._comforts.ordinary, brake_mps2)
        return self._running

    def advise(self, advice: Advice) -> None:
        """Run no faster than some advice, until there is another."""
        self._native.advice = advice

    def demand(self, now_ms: int, stop_limit_mm: int, may_move: bool) -> int:
        """Traction if positive and service brake if negative."""
        if self.is_dwelling:
            self._dwell(now_ms)
            return -FULL_DEMAND
        native, must_stop = self._native, self._doubt.must_stop(now_ms)
        may_move = may_move and not must_stop
        if stop := self._stop:
            if not self._estimate.still:
                stop.move()
            elif self._stand(stop, stop_limit_mm, may_move):
                self.calls += 1
                self.is_dwelling = True
                return -FULL_DEMAND
            native.station_mm, self.stop_by_mm = stop.aim_mm, stop.stop_by_mm
        if not may_move:
            native.nudge_mps2 = native.inching_s = native.releasing_s = 0
        if must_stop:
            return -FULL_DEMAND
        demand: int = lib.ato_demand(native, self._estimate, stop_limit_mm)
        return demand

    def _move_marks(self, marks_mm: Mapping[int, int]) -> None:
        past_mm, calls = self._path.limits_kmh.starts_mm[0] - AT_A_STOP_MM, list(self._calls)
        last = min(max(marks_mm, default=len(calls)), len(calls) - 1)
        for number in range(max(self.calls - 1, 0), last + 1):
            at_mm = marks_mm.get(number, min(calls[number].at_mm, past_mm))
            calls[number] = replace(calls[number], at_mm=at_mm)
        self._calls = tuple(calls)

    def _stand(self, stop: StationStop, stop_limit_mm: int, may_move: bool) -> bool:
        """Whether the call is made. One that is made but for the brake has the brake put on."""
        native, is_held = self._native, bool(self._estimate.standing)
        stop.stand(self._cycle_ms, may_move, stop_limit_mm)
        if stop.is_made(native.stopping, self._obstacle):
            native.stopping = True
            return is_held
        if native.stopping and is_held and stop.draws_up():
            native.stopping = False
        return False

    def _dwell(self, now_ms: int) -> None:
        self.stop_by_mm = NOWHERE
        if self._departs_ms is None:
            call = self._calls[self.calls - 1]
            dwell_ms = max(call.dwell_ms, self._coming_to_rest_ms(call.at_mm))
            due_ms = max(now_ms + dwell_ms, self._zero_ms + (call.due_ms or 0))
            hold = self._holds.get(self.calls - 1, Hold())
            self._departs_ms, self._expected_ms = due_ms + hold.for_ms, due_ms + hold.forecast_ms
        if now_ms >= self._departs_ms:
            self._depart()

    def _depart(self) -> None:
        self.finished = self.calls == len(self._calls)
        if not self.finished:
            self.is_dwelling, self._departs_ms = False, None
            self._aim_at_next_call()

    def _aim_at_next_call(self) -> None:
        if self._starts_at_its_first_call():
            self.calls, self.is_dwelling = 1, True
        self._native.stopping, self._native.braking, self._stop = False, False, None
        self._native.calling = self.calls < len(self._calls)
        if self._native.calling:
            self._stop = StationStop(self._calls[self.calls].at_mm, self._stock, self._estimate)
            self._plan_the_brake()

    def _starts_at_its_first_call(self) -> bool:
        if self.calls or not self._calls or self._start_mm is None:
            return False
        return self._start_mm[0] - AT_A_STOP_MM <= self._calls[0].at_mm <= self._start_mm[1]

    def _plan_the_brake(self) -> None:
        stock, at_mm = self._stock, self._calls[self.calls].at_mm
        decels = decels_mps2(stock, self._path, self._brake_mps2)
        from_mm = at_mm - _braking_mm(decels, _top_mps(stock, self._path))
        self._native.station_brake_mps2 = _planned_mps2(
            [self._brake_mps2, *decels.between(from_mm, at_mm)]
        )

    def _coming_to_rest_ms(self, at_mm: int) -> int:
        """How long the brake must stay on, until a train that seems to stand really does."""
        stock = self._stock
        decel_mps2 = _planned_mps2([decels_mps2(stock, self._path, self._brake_mps2).at(at_mm)])
        return milli(unseen_speed_mps(stock) / decel_mps2 + stock.brake_buildup_s / 2)


def reach_mm(config: OnboardConfig, path: Path, brake_mps2: float | None = None) -> int:
    """How far ahead a stop limit must lie for a train at full speed to take no notice of it."""
    if config.driver is DriverKind.PARKED:
        return 0
    stock = config.stock
    model, top_mps = _comfort_model(stock, config.cycle_ms), _top_mps(stock, path)
    run_s = (model.unbraked_ms + model.lead_ms + 2 * config.report_period_ms) / 1000
    unbraked_s = model.unbraked_ms / 1000
    gain_mps = max(0, *falls_mps2(stock, path).values) * unbraked_s
    peak_mps = top_mps + gain_mps
    run_mm = milli(top_mps * (run_s + _REACH_SPARE_S) + gain_mps * unbraked_s / 2)
    assumed_mm = (milli(peak_mps**2 / (2 * rate)) for rate in config.rates if rate)
    decels = decels_mps2(stock, path, brake_mps2 or stock.weaker_brake_mps2)
    return min(run_mm + max([_braking_mm(decels, peak_mps), *assumed_mm]), NOWHERE)


def _comfort_model(stock: Stock, cycle_ms: int) -> BrakingModel:
    service = service_model(stock, cycle_ms)
    follows_after_ms = milli(_settling_s(stock, cycle_ms) + _lag_s(stock, cycle_ms))
    return replace(
        service,
        share=_BRAKE_SHARE,
        lead_ms=service.lead_ms + follows_after_ms + _SPARE_LEAD_MS,
        tolerance_mm_s=0,
        allowance_mm_s=service.allowance_mm_s - _SPARE_SPEED_MM_S,
    )


def _lag_s(stock: Stock, cycle_ms: int) -> float:
    return stock.brake_delay_s - stock.brake_pipe_s / 2 + cycle_ms / 2000


def _settling_s(stock: Stock, cycle_ms: int) -> float:
    """A loop that settles much faster than its brake answers would swing."""
    return max(_SETTLING_S, 2 * _lag_s(stock, cycle_ms) + stock.brake_buildup_s)


def _top_mps(stock: Stock, path: Path) -> float:
    return min(stock.max_kmh, max(path.limits_kmh.values)) / KMH_PER_MPS


def _planned_mps2(decels: Iterable[float]) -> float:
    """What it brakes at, where the full brake would give each of some decelerations in turn."""
    usable = (mps2 for mps2 in decels if mps2 >= _LEAST_DECEL_MPS2)
    return _BRAKE_SHARE * min(usable, default=_LEAST_DECEL_MPS2)


def _braking_mm(decels: Steps, speed_mps: float) -> int:
    """The longest that a planned stop from some speed can be anywhere on the path."""
    return milli(speed_mps**2 / (2 * _planned_mps2(decels.values)))
