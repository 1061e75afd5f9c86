"""The safe braking model, phase by phase. docs/braking.md explains the terms."""

import math
from dataclasses import replace
from typing import Any

from hal.serial import BOARD_TIMEOUT_MS
from onboard._native import lib
from onboard.protection._curve import BrakingModel
from railway._stock import Stock
from railway._units import milli, mm_s

#: No train may ever exceed a limit by more than the first. Service braking keeps to the second.
_EMERGENCY_ALLOWANCE_KMH = 5.0
_SERVICE_ALLOWANCE_KMH = 2.5

#: The service curve keeps this far inside the emergency curve, for the odometry's doubt to grow.
_SERVICE_SHARE = 0.9
_SERVICE_LEAD_MS = 500

_PLATFORM_SHARE = 0.95
_PLATFORM_LAG_MS = 4000

_FOUND_WITHIN = 0.04

#: The divisor of `shortfall` in curve.h.
_SHORTFALL_SCALE = 2_000_000

_TIMING_TOLERANCE_MS: int = lib.ACTUATOR_TOLERANCE_US // 1000


def emergency_model(stock: Stock) -> BrakingModel:
    """The stop that follows if no command ever comes after this one."""
    # An even fall is worth half its time at the old level.
    cutoff_ms = milli(stock.traction_delay_s + stock.traction_cutoff_s / 2) + _TIMING_TOLERANCE_MS
    unbraked_ms = BOARD_TIMEOUT_MS + _brake_response_ms(stock)
    full_mm_s2 = math.ceil(1000 * stock.emergency_brake_mps2)
    building_share = 1000 * stock.brake_buildup_s / 2 / unbraked_ms
    return BrakingModel(
        brake_mps2=stock.emergency_brake_mps2,
        share=1.0,
        runaway_ms=BOARD_TIMEOUT_MS + cutoff_ms,
        cutoff_ms=cutoff_ms,
        unbraked_ms=unbraked_ms,
        lead_ms=0,
        tolerance_mm_s=mm_s(_EMERGENCY_ALLOWANCE_KMH),
        allowance_mm_s=mm_s(_EMERGENCY_ALLOWANCE_KMH),
        full_brake_mm_s2=full_mm_s2,
        shortfall=math.ceil(_SHORTFALL_SCALE * building_share / full_mm_s2),
    )


def service_model(stock: Stock, cycle_ms: int) -> BrakingModel:
    """A service stop ordered next cycle, early enough to stay inside the emergency curve."""
    emergency = emergency_model(stock)
    return replace(
        emergency,
        brake_mps2=stock.weaker_brake_mps2,
        share=_SERVICE_SHARE,
        runaway_ms=cycle_ms + emergency.runaway_ms,
        unbraked_ms=cycle_ms + _brake_response_ms(stock) + emergency.unbraked_ms,
        lead_ms=_SERVICE_LEAD_MS,
        tolerance_mm_s=mm_s(_SERVICE_ALLOWANCE_KMH),
        allowance_mm_s=mm_s(_SERVICE_ALLOWANCE_KMH),
    )


def platform_model(stock: Stock, cycle_ms: int) -> BrakingModel:
    """A stop by either brake, ordered next cycle. No trip follows if it is late.

    It leaves the lag of an air brake to the driver, who would else have to crawl to the platform.
    """
    emergency = emergency_model(stock)
    return replace(
        emergency,
        brake_mps2=stock.weaker_brake_mps2,
        share=_PLATFORM_SHARE,
        runaway_ms=cycle_ms + emergency.runaway_ms,
        unbraked_ms=cycle_ms + min(emergency.unbraked_ms, _PLATFORM_LAG_MS),
    )


def found_brake_mps2(stock: Stock, estimate: Any, planned_mps2: float) -> float:
    """The rate that either brake reaches, as the train has found it. No more than is stated.

    A brake that is strong may not stay so, whereas a load does. The rate that is planned with
    already is kept unless it is off by some way, since each change builds curves again.
    """
    service_mps2 = min(
        stock.service_brake_mps2 * 1e6 / estimate.load_ppm, estimate.full_brake_mm_s2 / 1000
    )
    found_mps2 = min(stock.weaker_brake_mps2, service_mps2)
    if found_mps2 > (1 - _FOUND_WITHIN) * stock.weaker_brake_mps2:
        found_mps2 = stock.weaker_brake_mps2
    return planned_mps2 if abs(found_mps2 / planned_mps2 - 1) <= _FOUND_WITHIN else found_mps2


def worst_rollback_m(stock: Stock, permille: float) -> float:
    """How far a train rolls back if traction is cut just as it moves off up a gradient."""
    return failed_start_m(stock, max(-stock.gravity_mps2(permille), 0))


def failed_start_m(stock: Stock, pull_mps2: float) -> float:
    """The same, for gravity's backward pull."""
    brake_mps2, slew_mps3 = stock.weaker_brake_mps2, stock.brake_slew_mps3
    if pull_mps2 >= brake_mps2:
        return math.inf
    delay_s = max(stock.brake_delay_s - stock.traction_delay_s, 0) + _TIMING_TOLERANCE_MS / 1000
    speed_mps, rolled_m = pull_mps2 * delay_s, pull_mps2 * delay_s**2 / 2
    # The brake builds up evenly, until it is full or the train stands.
    stands_s = (pull_mps2 + math.sqrt(pull_mps2**2 + 2 * slew_mps3 * speed_mps)) / slew_mps3
    rising_s = min(brake_mps2 / slew_mps3, stands_s)
    rolled_m += rising_s * (speed_mps + rising_s * (pull_mps2 / 2 - slew_mps3 * rising_s / 6))
    speed_mps += rising_s * (pull_mps2 - slew_mps3 * rising_s / 2)
    return rolled_m + speed_mps**2 / (2 * (brake_mps2 - pull_mps2))


def _brake_response_ms(stock: Stock) -> int:
    """From an order to full effect. An even build-up is worth half its time of coasting."""
    response_s = max(
        stock.brake_delay_s + stock.brake_buildup_s / 2,
        stock.traction_delay_s + stock.traction_cutoff_s,
    )
    return math.ceil(1000 * response_s) + _TIMING_TOLERANCE_MS
