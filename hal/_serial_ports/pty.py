"""A pseudo-terminal that stands in for a board's serial port."""

import fcntl
import os
import termios
import tty
from contextlib import suppress
from pathlib import Path

_READ_BYTES = 65_536


class Pty:
    """A program opens `link` as it would a board. This is the board's end, and it never blocks."""

    def __init__(self, link: Path) -> None:
        self.link = link
        self._ours, self._theirs = os.openpty()  # theirs is kept, or ours would hang up with it
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        link.symlink_to(os.ttyname(self._theirs))

    def read(self) -> bytes:
        """What the program has written."""
        try:
            return os.read(self._ours, _READ_BYTES)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        """Send to the program. What it does not read in time is lost, as on a UART."""
        if data:
            with suppress(BlockingIOError):
                os.write(self._ours, data)

    def unlock(self) -> None:
        """A real port is free again once the program that held it is killed. Make this one so."""
        fcntl.ioctl(self._theirs, termios.TIOCNXCL)

    def close(self) -> None:
        """Pull the cable."""
        self.link.unlink(missing_ok=True)
        os.close(self._ours)
        os.close(self._theirs)
