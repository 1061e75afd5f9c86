"""An I/O board and its stimulus board, worked one step at a time."""

from typing import Any

from hal._errors import RigError
from hal._serial.board_clock import since_us
from hal._serial.board_link import BoardLink
from hal._serial.frames import Kind
from hal._serial.stimulus import Played, Segment
from hil._rigs.realtime.probe import HANDSHAKE_S, Probe
from hil._rigs.realtime.segments import idle_report

_SETTLE_S = 0.06
_STATUS_EVERY_S = 0.02


class Pair:
    """It stands in for the onboard program and for the plant."""

    def __init__(self, io: Probe, stimulus: Probe) -> None:
        self._io = io
        self._stimulus = stimulus
        self.link = BoardLink()

    def status(self) -> Any:
        """One that was taken after all that has been done so far."""
        self._io.port.read()
        fresh = 0
        for _ in range(int(HANDSHAKE_S / _STATUS_EVERY_S)):
            list(self._stimulus.listen(_STATUS_EVERY_S))
            fresh += self.link.receive(self._io.port.read())
            if fresh > 2:
                return self.link.status
        raise RigError(f"{self._io.name}: it sends no status")

    def play(self, segment: Segment) -> None:
        """Have the stimulus board play a segment to its end."""
        payload = segment._replace(last=True).encode(idle_report(self._stimulus).received)
        self._stimulus.send(Kind.SEGMENT, payload)
        list(self._stimulus.listen(_SETTLE_S))
        idle_report(self._stimulus)

    def count(self, segment: Segment) -> list[int]:
        """What each sensor counts of a segment."""
        before = [each.count for each in self.status().sensor]
        self.play(segment)
        return [since_us(now.count, n) for now, n in zip(self.status().sensor, before, strict=True)]

    def send(self, data: bytes) -> None:
        """Send bytes to the I/O board."""
        self._io.port.write(data)

    def outputs(self) -> Played:
        """The I/O board's, as the stimulus board reads them once they have settled."""
        self.status()
        return idle_report(self._stimulus)

    def command(self, traction: int, service_brake: int, emergency: bool) -> Played:
        """Give a fresh command, and read the outputs."""
        self.status()
        self.send(self.link.command(traction, service_brake, emergency))
        return self.outputs()
