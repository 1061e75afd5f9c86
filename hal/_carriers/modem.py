"""Datagrams over a transparent serial modem, each as a run of frames."""

from collections.abc import Iterator

from hal._carriers.udp import Endpoint
from hal._ports import BoardPort
from hal.serial._frames import MAX_PAYLOAD, Frames, Kind

_MOST_PARTS = 64


class Modem:
    """Every radio hears every other. Parts that are joined wrongly fail the packet's own CRC."""

    has_peer = False

    def __init__(self, port: BoardPort) -> None:
        self._port = port
        self._frames = Frames()
        self._parts: list[bytes] = []

    def receive(self) -> Iterator[tuple[bytes, Endpoint | None]]:
        """What has arrived."""
        for kind, payload in self._frames.read(self._port.read()):
            if kind == Kind.RADIO_END:
                parts, self._parts = self._parts, []
                yield b"".join([*parts, payload]), None
            elif kind == Kind.RADIO_PART:
                self._parts = [*self._parts[-_MOST_PARTS:], payload]

    def send(self, data: bytes, to: Endpoint | None = None) -> None:
        """Send to all."""
        *parts, end = (data[at : at + MAX_PAYLOAD] for at in range(0, len(data), MAX_PAYLOAD))
        frames = [self._frames.write(Kind.RADIO_PART, part) for part in parts]
        self._port.write(b"".join([*frames, self._frames.write(Kind.RADIO_END, end)]))
