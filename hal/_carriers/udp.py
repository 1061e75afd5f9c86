"""Datagrams over UDP."""

import socket
from collections.abc import Iterator
from contextlib import suppress

from hal._ports import RigError

_MOST_BYTES = 65_535

#: A flood must not keep a control cycle from ending.
_MOST_AT_ONCE = 4096

Endpoint = tuple[str, int]


def split_address(text: str) -> Endpoint:
    """`HOST:PORT`, or `:PORT` for the loopback address."""
    host, colon, port = text.rpartition(":")
    if not colon or not port.isascii() or not port.isdigit() or int(port) > 65_535:
        raise ValueError(f"must be HOST:PORT, such as 127.0.0.1:47000, not {text!r}")
    return host or "127.0.0.1", int(port)


class Udp:
    """A socket that never blocks. With a `peer`, it talks to that one and hears no other."""

    def __init__(self, listen: str, peer: str | None = None) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self.has_peer = peer is not None
        try:
            self._socket.bind(split_address(listen))
            if peer:
                self._socket.connect(split_address(peer))
        except (OSError, ValueError) as error:
            self._socket.close()
            toward = f" toward {peer}" if peer else ""
            raise RigError(f"cannot listen on {listen}{toward}: {error}") from None

    @property
    def address(self) -> str:
        """Where it listens."""
        return "{}:{}".format(*self._socket.getsockname())

    def receive(self) -> Iterator[tuple[bytes, Endpoint | None]]:
        """What has arrived, and from where."""
        for _ in range(_MOST_AT_ONCE):
            try:
                yield self._socket.recvfrom(_MOST_BYTES)
            except BlockingIOError:
                return
            except OSError:
                continue  # word that an earlier datagram found no one listening

    def send(self, data: bytes, to: Endpoint | None = None) -> None:
        """Send, or lose the datagram, as a radio would."""
        with suppress(OSError):
            if self.has_peer:
                self._socket.send(data)
            elif to:
                self._socket.sendto(data, to)

    def close(self) -> None:
        """Let go of the port."""
        self._socket.close()
