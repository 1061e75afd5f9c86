"""A train's data in the form that the plant's equations of motion take."""

from collections.abc import Sequence
from typing import Any

from firmware_sim._native import ffi, lib
from railway._stock import Stock
from railway._units import micro


class Curve:
    """Straight lines between points. It owns the arrays to which `native` points."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self.native = {
            "x": ffi.new("double[]", [x for x, _ in points]),
            "y": ffi.new("double[]", [y for _, y in points]),
            "points": len(points),
        }


class Forces:
    """The forces on one kind of train."""

    def __init__(self, stock: Stock) -> None:
        self._traction = Curve(stock.traction)
        self.native: Any = ffi.new(
            "motion_stock *",
            {
                "length_m": stock.length_m,
                "mass_kg": stock.mass_kg,
                "inertia_kg": stock.inertia_kg,
                "traction_n": self._traction.native,
                "resistance_n": list(stock.resistance),
            },
        )

    def acceleration(self, speed_mps: float, permille: float, traction: float = 1.0) -> float:
        """Of the train running forward, unbraked, with a share of its full traction."""
        mps2: float = lib.motion_acceleration(self.native, speed_mps, permille, traction)
        return mps2


def equipment_of(stock: Stock, late_ms: int) -> dict[str, Any]:
    """An `equipment` with its ring of orders, which come with `late_ms` of each delay over."""

    def slots(delay_s: float) -> int:
        return max(int((micro(delay_s) - 1000 * late_ms) // lib.EQUIPMENT_SLOT_US), 0)

    delay_slots = slots(stock.brake_delay_s)
    ring_slots = max(delay_slots, slots(stock.traction_delay_s)) + 2
    data = {
        "traction_rise_s": stock.traction_rise_s,
        "traction_cutoff_s": stock.traction_cutoff_s,
        "service_brake_mps2": stock.service_brake_mps2,
        "emergency_brake_mps2": stock.emergency_brake_mps2,
        "brake_rise_mps3": stock.brake_slew_mps3,
        "brake_fall_mps3": stock.release_slew_mps3,
        "traction_delay_slots": slots(stock.traction_delay_s),
        "brake_delay_slots": delay_slots,
        "brake_pipe_slots": delay_slots - slots(stock.brake_delay_s - stock.brake_pipe_s),
    }
    return {"data": data, "orders": ffi.new("board_outputs[]", ring_slots), "slots": ring_slots}
