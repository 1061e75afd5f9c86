"""Talks to a board on the bench's own behalf."""

import time
from collections.abc import Iterator

from hal._errors import RigError
from hal._events import Journal
from hal._serial.frames import Frames, Kind
from hal._serial.identity import Identity, Role
from hal._serial.port import SerialPort

#: Opening the port resets an Arduino, and its bootloader then takes a second or two.
HANDSHAKE_S = 5.0

_ASK_EVERY_S = 0.1
_POLL_S = 0.0005


class Probe:
    """One board's port, with its framing."""

    def __init__(self, name: str, baud: int) -> None:
        self.name = name
        self.port = SerialPort(name, baud, Journal())
        self.frames = Frames()

    def close(self) -> None:
        """Let go of the port."""
        self.port.close()

    def send(self, kind: Kind, payload: bytes = b"") -> None:
        """Send one frame."""
        self.port.write(self.frames.write(kind, payload))

    def listen(self, for_s: float) -> Iterator[tuple[int, bytes]]:
        """The frames that come within a time, as they come."""
        until_s = time.monotonic() + for_s
        while time.monotonic() < until_s:
            yield from self.frames.read(self.port.read())
            time.sleep(_POLL_S)

    def ask(self, for_s: float = _ASK_EVERY_S) -> Identity | None:
        """Ask once what the board is."""
        self.send(Kind.IDENTIFY)
        answers = (Identity.decode(*frame) for frame in self.listen(for_s))
        return next(filter(None, answers), None)

    def identify(self, role: Role | None = None) -> Identity:
        """Ask until the board answers. It must have the role, if one is given."""
        until_s = time.monotonic() + HANDSHAKE_S
        while time.monotonic() < until_s:
            identity = self.ask()
            if self.port.trouble:
                raise RigError(self.port.trouble)
            if identity:
                if role and (objection := identity.objection(role)):
                    raise RigError(f"{self.name}: {objection}")
                return identity
        raise RigError(
            f"{self.name}: no railrig firmware answers; see `railrig flash` and `railrig doctor`"
        )
