"""The firmware's core in memory, as the board behind a `BoardPort`."""

from typing import Any

from firmware_sim._native import ffi, lib


class HostBoard:
    """An onboard I/O board with no processor of its own. The plant drives its pins and clock."""

    def __init__(self, clock_us: int = 0, count: int = 0) -> None:
        #: The `host_board *` to which the plant is wired.
        self.pins: Any = ffi.new("host_board *", {"now_us": clock_us})
        self._wire = ffi.buffer(self.pins.writer.wire)
        self._unsent = b""
        lib.io_core_reset(ffi.addressof(self.pins, "core"), 0, 0, clock_us)
        for sensor in self.pins.core.sensor:
            sensor.count = count

    @property
    def now_us(self) -> int:
        """Its clock."""
        return int(self.pins.now_us)

    def force_outputs(self, traction: int, service_brake: int, emergency_released: bool) -> None:
        """For a board that shadows a real one, whose outputs have been read."""
        self.pins.core.status.outputs = (traction, service_brake, emergency_released)

    def read(self) -> bytes:
        """The status frame of this moment, after any answer that is due."""
        frames: bytes = self._unsent + self._wire[: lib.host_board_status(self.pins)]
        self._unsent = b""
        return frames

    def write(self, data: bytes) -> None:
        """Feed bytes to the board's receiver."""
        if lib.host_board_write(self.pins, data, len(data)):
            self._unsent = self._wire[: lib.host_board_identity(self.pins)]

    def reset(self) -> None:
        """Press the reset button."""
        self._unsent = b""
        lib.host_board_reset(self.pins)
