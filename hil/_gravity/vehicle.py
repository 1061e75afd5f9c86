"""An unpowered vehicle on the loopback rig, in the place of a train's program."""

from collections.abc import Callable

from firmware_sim._firmware import HostLines
from firmware_sim._plant import UnpoweredVehicle
from hal._ports import Clock
from onboard._controller import after_calls


class VehicleCrew:
    """It shows no position. It says when it has arrived, and when its dwell is about to end."""

    def __init__(
        self,
        vehicle: UnpoweredVehicle,
        clock: Clock,
        stay_ms: int,
        after_cycle: Callable[[float, bool], None],
        board: HostLines,
    ) -> None:
        self._vehicle = vehicle
        self._clock = clock
        self._stay_ms = stay_ms
        self._after_cycle = after_cycle
        self._board = board
        self._arrived_ms: int | None = None

    def cycle(self) -> bytes:
        """Returns its indication. `after_cycle` is told its stop limit, and whether it is done."""
        now_ms, vehicle = self._clock.now_ms(), self._vehicle
        if self._arrived_ms is None and vehicle.has_arrived:
            self._arrived_ms = now_ms
        is_done = self._arrived_ms is not None and now_ms >= self._arrived_ms + self._stay_ms
        self._after_cycle(vehicle.stop_limit_m(self._board.outputs), is_done)
        return after_calls(self._arrived_ms is not None)
