"""The firmware's core in memory, as the board behind a `BoardPort`."""

from typing import Any

from firmware_sim._native import ffi, lib


class HostBoard:
    """An I/O board on the loopback rig. The plant drives its pins and its clock."""

    def __init__(self, clock_us: int = 0) -> None:
        #: The `host_board *` to which the plant is wired.
        self.pins: Any = ffi.new("host_board *", {"now_us": clock_us})
        self._wire = ffi.buffer(self.pins.core.writer.wire)
        lib.io_core_reset(ffi.addressof(self.pins, "core"), 0, 0, clock_us)

    def read(self) -> bytes:
        """The status frame of this moment."""
        frame: bytes = self._wire[: lib.host_board_read(self.pins)]
        return frame

    def write(self, data: bytes) -> None:
        """Feed bytes to the board's receiver."""
        lib.host_board_write(self.pins, data, len(data))
