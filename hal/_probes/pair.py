"""An I/O board and its stimulus board, worked one step at a time."""

from hal._boards import Played, Segment, since_us
from hal._ports import RigError
from hal._probes.probe import HANDSHAKE_S, Probe
from hal.serial import Codec, Command, Outputs, Status

_SETTLE_S = 0.06
_STATUS_EVERY_S = 0.02


class BoardPairTester:
    """It stands in for the onboard program and for the plant."""

    def __init__(self, io: Probe, stimulus: Probe) -> None:
        self._io = io
        self._stimulus = stimulus
        self._codec = Codec()
        #: The last one that was read.
        self.last_status = Status()

    def status(self) -> Status:
        """One that was taken after all that has been done so far."""
        self._io.port.read()
        fresh = 0
        for _ in range(int(HANDSHAKE_S / _STATUS_EVERY_S)):
            list(self._stimulus.listen(_STATUS_EVERY_S))
            messages = self._codec.decode(self._io.port.read())
            if statuses := [each for each in messages if isinstance(each, Status)]:
                self.last_status, fresh = statuses[-1], fresh + 1
            if fresh > 2:
                return self.last_status
        raise RigError(f"{self._io.name}: it sends no status")

    def play(self, segment: Segment) -> None:
        """Have the stimulus board play a segment to its end."""
        self._stimulus.play(segment._replace(last=True), self._stimulus.idle_report().received)
        list(self._stimulus.listen(_SETTLE_S))
        self._stimulus.idle_report()

    def count(self, segment: Segment) -> list[int]:
        """What each sensor counts of a segment."""
        before = [each.count for each in self.status().wheels]
        self.play(segment)
        return [since_us(now.count, n) for now, n in zip(self.status().wheels, before, strict=True)]

    def encode(self, traction: int, service_brake: int, emergency: bool) -> bytes:
        """The command that answers the last status."""
        outputs = Outputs(traction=traction, service_brake=service_brake, emergency_brake=emergency)
        return self._codec.encode(Command(answers_us=self.last_status.time_us, outputs=outputs))

    def send(self, data: bytes) -> None:
        """Send bytes to the I/O board."""
        self._io.port.write(data)

    def outputs(self) -> Played:
        """The I/O board's, as the stimulus board reads them once they have settled."""
        self.status()
        return self._stimulus.idle_report()

    def command(self, traction: int, service_brake: int, emergency: bool) -> Played:
        """Give a fresh command, and read the outputs."""
        self.status()
        self.send(self.encode(traction, service_brake, emergency))
        return self.outputs()
