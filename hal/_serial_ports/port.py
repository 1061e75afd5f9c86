"""The board port on pyserial. It never stalls a cycle, and it comes back after a lost link."""

import os
import time
from contextlib import suppress

import serial

from hal._journal import Journal
from hal._ports import RigError
from hal._serial_ports.opening import LINK_ERRORS, close_port, is_device, open_port

#: It divides a 16 MHz clock exactly, which 115,200 does not.
DEFAULT_BAUD = 250_000

_RETRY_S = 0.25
_READ_BYTES = 4096
_MOST_READS = 32


class SerialPort:
    """`name` is a device, a link to one, `usb:NUMBER`, or a pyserial URL."""

    def __init__(self, name: str, baud: int, journal: Journal) -> None:
        self._name = name
        self._baud = baud
        self._journal = journal
        self._port: serial.Serial | None = None
        self._retry_s = 0.0
        #: Why it is not open, if it is not.
        self.failure: str | None = None

    def read(self) -> bytes:
        """All that has arrived. While the port is away, this is what tries to open it."""
        port = self._port or self._reopen()
        parts: list[bytes] = []
        try:
            while port and len(parts) < _MOST_READS and (part := port.read(_READ_BYTES)):
                parts.append(part)
        except LINK_ERRORS as error:
            self._lose(error)
        return b"".join(parts)

    def write(self, data: bytes) -> None:
        """Send what fits now. The rest is lost, as on a bad line, and the framing recovers."""
        if self._port is None:
            return
        try:
            with suppress(BlockingIOError, serial.SerialTimeoutException):
                if is_device(self._port):
                    os.write(self._port.fileno(), data)
                else:
                    self._port.write(data)
        except LINK_ERRORS as error:
            self._lose(error)

    @property
    def has_dtr(self) -> bool:
        """Whether the port has modem lines. A pty has none, and raises when they are touched."""
        try:
            return (
                self._port is not None and is_device(self._port) and self._port.dsr in (True, False)
            )
        except LINK_ERRORS:
            return False

    def pulse_dtr(self) -> None:
        """Reset an Arduino, as opening its port does."""
        with suppress(*LINK_ERRORS):
            if self._port:
                self._port.dtr = False
                time.sleep(0.002)
                self._port.dtr = True

    def close(self) -> None:
        """Give what was last written a moment to leave, and let go of the port."""
        if self._port:
            time.sleep(0.01)
            close_port(self._port)
            self._port = None

    def _reopen(self) -> serial.Serial | None:
        if time.monotonic() >= self._retry_s:
            try:
                self._port = open_port(self._name, self._baud)
            except RigError as error:
                self._note(str(error))
            else:
                if self.failure:
                    self._journal.note("port_back", None, self._name)
                self.failure = None
            self._retry_s = time.monotonic() + _RETRY_S
        return self._port

    def _lose(self, error: Exception) -> None:
        if self._port:
            close_port(self._port)
        self._port = None
        self._note(f"{self._name}: the link is lost: {error}")

    def _note(self, failure: str) -> None:
        if failure != self.failure:
            self._journal.note("port_lost", None, failure)
        self.failure = failure
