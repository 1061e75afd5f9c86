"""The safe braking model, phase by phase. docs/braking.md explains the terms."""

import math

from hal._serial.board_link import BOARD_TIMEOUT_MS
from onboard._native import lib
from onboard._protection.curve import BrakingModel
from railway._stock import TRACTION_CUTOFF_S, TRACTION_DELAY_S, Stock
from railway._units import milli, mm_s

#: No train may ever exceed a limit by more than the first. Service braking keeps to the second.
_EMERGENCY_ALLOWANCE_KMH = 5.0
_SERVICE_ALLOWANCE_KMH = 2.5

#: The service curve keeps this far inside the emergency curve, for the odometry's doubt to grow.
_SERVICE_SHARE = 0.9
_SERVICE_LEAD_MS = 500

_TIMING_TOLERANCE_MS: int = lib.ACTUATOR_TOLERANCE_US // 1000

#: An even fall or rise is worth half its time at the old level.
_CUTOFF_S = TRACTION_DELAY_S + TRACTION_CUTOFF_S / 2


def emergency_model(stock: Stock) -> BrakingModel:
    """The stop that follows if no command ever comes after this one."""
    cutoff_ms = milli(_CUTOFF_S) + _TIMING_TOLERANCE_MS
    return BrakingModel(
        brake_mps2=stock.emergency_brake_mps2,
        share=1.0,
        runaway_ms=BOARD_TIMEOUT_MS + cutoff_ms,
        cutoff_ms=cutoff_ms,
        unbraked_ms=BOARD_TIMEOUT_MS + _brake_response_ms(stock),
        lead_ms=0,
        tolerance_mm_s=mm_s(_EMERGENCY_ALLOWANCE_KMH),
        allowance_mm_s=mm_s(_EMERGENCY_ALLOWANCE_KMH),
    )


def service_model(stock: Stock, cycle_ms: int) -> BrakingModel:
    """A service stop ordered next cycle, early enough to stay inside the emergency curve."""
    emergency = emergency_model(stock)
    return BrakingModel(
        brake_mps2=stock.weaker_brake_mps2,
        share=_SERVICE_SHARE,
        runaway_ms=cycle_ms + emergency.runaway_ms,
        cutoff_ms=emergency.cutoff_ms,
        unbraked_ms=cycle_ms + _brake_response_ms(stock) + emergency.unbraked_ms,
        lead_ms=_SERVICE_LEAD_MS,
        tolerance_mm_s=mm_s(_SERVICE_ALLOWANCE_KMH),
        allowance_mm_s=mm_s(_SERVICE_ALLOWANCE_KMH),
    )


def worst_rollback_m(stock: Stock, permille: float) -> float:
    """How far a train rolls back if traction is cut just as it moves off up a gradient."""
    pull_mps2 = max(-stock.gravity_mps2(permille), 0)
    unbraked_s = _brake_response_ms(stock) / 1000 - TRACTION_DELAY_S
    speed_mps = pull_mps2 * unbraked_s
    return speed_mps * unbraked_s / 2 + speed_mps**2 / (2 * (stock.weaker_brake_mps2 - pull_mps2))


def _brake_response_ms(stock: Stock) -> int:
    """From an order to full effect. An even build-up is worth half its time of coasting."""
    response_s = max(
        stock.brake_delay_s + stock.brake_buildup_s / 2, TRACTION_DELAY_S + TRACTION_CUTOFF_S
    )
    return math.ceil(1000 * response_s) + _TIMING_TOLERANCE_MS
