"""The wayside board's firmware core in memory, as the board behind a `BoardPort`."""

from firmware_sim._native import ffi, lib

MOST_LINES: int = 8 * lib.LINES_MOST_BANKS

#: What a serial port keeps for a program that does not read.
_BUFFER_BYTES = 4096


class HostLines:
    """It has at least as many lines as are asked for. The plant drives its pins and clock."""

    def __init__(self, lines: int) -> None:
        self._banks = -(-lines // 8)
        self._mask = (1 << 8 * self._banks) - 1
        self._board = ffi.new("host_lines *", {"core": {"banks": self._banks}})
        self._wire = ffi.buffer(self._board.writer.wire)
        self._outputs = ffi.buffer(self._board.core.outputs, self._banks)
        self._unsent = b""
        self.lines = 8 * self._banks

    @property
    def outputs(self) -> int:
        """A bit for each line."""
        return int.from_bytes(self._outputs, "little")

    def advance(self, inputs: int, step_ms: int) -> None:
        """Let time pass, at the end of which it sends a status with these inputs."""
        levels = (inputs & self._mask).to_bytes(self._banks, "little")
        lib.host_lines_advance(self._board, levels, 1000 * step_ms)
        if len(self._unsent) < _BUFFER_BYTES:
            self._unsent += self._wire[: lib.host_lines_status(self._board)]

    def read(self) -> bytes:
        """What it has sent since the last call."""
        sent, self._unsent = self._unsent, b""
        return sent

    def write(self, data: bytes) -> None:
        """Feed bytes to the board's receiver."""
        self._unsent += self._wire[: lib.host_lines_write(self._board, data, len(data))]
