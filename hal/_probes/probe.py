"""Talks to a board on the bench's own behalf."""

import time
from collections.abc import Iterable, Iterator

from hal._boards import Played, Segment
from hal._journal import Journal
from hal._ports import RigError
from hal._serial_ports import SerialPort
from hal.serial import Identity, Role
from hal.serial._frames import Frames, Kind
from hal.serial._identity import objection_to, read_identity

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
        answers = (read_identity(*frame) for frame in self.listen(for_s))
        return next(filter(None, answers), None)

    def identify(self, role: Role | None = None) -> Identity:
        """Ask until the board answers. It must have the role, if one is given."""
        until_s = time.monotonic() + HANDSHAKE_S
        while time.monotonic() < until_s:
            identity = self.ask()
            if self.port.failure:
                raise RigError(self.port.failure)
            if identity:
                if role and (objection := objection_to(identity, role)):
                    raise RigError(f"{self.name}: {objection}")
                return identity
        raise RigError(
            f"{self.name}: no railrig firmware answers; see `railrig flash` and `railrig doctor`"
        )

    def play(self, segment: Segment, number: int, stretch: float = 1.0) -> None:
        """Queue a segment in a stimulus board."""
        self.send(Kind.SEGMENT, segment.encode(number, stretch))

    def reports(self) -> list[Played]:
        """What a stimulus board has reported since the last call."""
        return list(_reports_in(self.frames.read(self.port.read())))

    def idle_report(self) -> Played:
        """Wait until a stimulus board has nothing left to play, from whoever used it last."""
        self.port.read()
        for report in _reports_in(self.listen(HANDSHAKE_S)):
            if report.played == report.received:
                return report
            self.play(Segment(1000, last=True), report.received)
        raise RigError(f"{self.name}: the stimulus board does not come to rest")


def _reports_in(frames: Iterable[tuple[int, bytes]]) -> Iterator[Played]:
    for kind, payload in frames:
        if kind == Kind.PLAYED and (report := Played.decode(payload)):
            yield report
