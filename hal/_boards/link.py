"""The program's end of the link to the I/O board."""

from typing import Any

from hal._native import ffi, lib
from hal.serial import Identity

#: By how much a board's clock may be off.
CLOCK_TOLERANCE_PPM: int = lib.BOARD_CLOCK_TOLERANCE_PPM


class BoardLink:
    """Decodes the board's status from bytes and encodes commands into bytes. It does no I/O."""

    def __init__(self) -> None:
        self._link = ffi.new("board_link *")
        self._wire = ffi.buffer(self._link.writer.wire)
        #: The latest status, as a `board_status *` for the C that reads it.
        self.status: Any = ffi.addressof(self._link, "status")

    def receive(self, data: bytes) -> bool:
        """Take bytes from the board. True if they brought a new status."""
        fresh: bool = lib.board_link_receive(self._link, data, len(data))
        return fresh

    @property
    def bad_bytes(self) -> int:
        """Those that were no part of a good frame."""
        return int(self._link.reader.bad_bytes)

    def identify(self) -> bytes:
        """The frame that asks the board what it is."""
        frame: bytes = self._wire[: lib.identity_write_request(ffi.addressof(self._link, "writer"))]
        return frame

    def take_identity(self) -> Identity | None:
        """The board's answer, if one has come since the last call."""
        board = self._link.board
        identity = Identity(board.role, board.protocol, board.build) if board.role else None
        board.role = 0
        return identity

    def command(self, traction: int, service_brake: int, emergency: bool) -> bytes:
        """The frame that answers the latest status."""
        length = lib.board_link_command(self._link, traction, service_brake, not emergency)
        frame: bytes = self._wire[:length]
        return frame
