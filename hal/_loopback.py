"""The adapters of the loopback rig, where everything is in one process."""

from collections.abc import Callable, Sequence


class VirtualClock:
    """A clock that moves only when the rig sets it."""

    def __init__(self) -> None:
        self.time_ms = 0

    def now_ms(self) -> int:
        """The time as last set."""
        return self.time_ms


class LoopbackRadio:
    """A radio whose messages go to a function, and come by `deliver`."""

    def __init__(self, transmit: Callable[[bytes], None]) -> None:
        self._transmit = transmit
        self._arrived: list[bytes] = []

    def deliver(self, data: bytes) -> None:
        """Hand it a message from the air."""
        self._arrived.append(data)

    def receive(self) -> Sequence[bytes]:
        """What has been delivered since the last call."""
        if not self._arrived:
            return ()
        arrived, self._arrived = self._arrived, []
        return arrived

    def send(self, data: bytes) -> None:
        """Put a message on the air."""
        self._transmit(data)
