"""Orders reach the running wayside through a Unix socket that only its owner can open."""

import json
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from hal._ports import RigError
from wayside._orders import Order, WaysideDownError, decode_order, encode_order

_MOST_BYTES = 1 << 20


def describe(order: Order) -> str:
    """An order as JSON, for the socket and the log."""
    return json.dumps(encode_order(order), ensure_ascii=False)


class ControlSocket:
    """The wayside's end. `obey` returns why an order is refused, if it is."""

    def __init__(self, file: Path, obey: Callable[[Order], str | None]) -> None:
        self._file = file
        self._obey = obey
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        if file.is_socket():
            file.unlink()  # of a run that was killed: the store's lock shows that none is alive
        mask = os.umask(0o177)
        try:
            self._socket.bind(str(file))
        except OSError as error:
            self._socket.close()
            raise RigError(f"{file}: cannot be the control socket: {error}") from None
        finally:
            os.umask(mask)

    def serve(self, for_s: float) -> None:
        """Wait up to that long for one order, and answer it."""
        self._socket.settimeout(for_s)
        try:
            data, sender = self._socket.recvfrom(_MOST_BYTES)
        except (TimeoutError, BlockingIOError):
            return
        try:
            order = decode_order(json.loads(data))
        except (ValueError, KeyError, TypeError):
            refusal: str | None = "it is not an order"
        else:
            try:
                refusal = self._obey(order)
            except WaysideDownError:
                return
        self._socket.setblocking(False)
        with suppress(OSError, TypeError):  # the sender has gone, or has no address
            self._socket.sendto(json.dumps(refusal).encode(), sender)

    def close(self) -> None:
        """Remove the socket."""
        self._socket.close()
        self._file.unlink(missing_ok=True)


def give_order(file: Path, order: Order, timeout_s: float) -> str | None:
    """Give an order to the wayside behind a socket. Returns why it is refused, if it is."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as client:
        client.settimeout(timeout_s)
        try:
            client.bind("")
            client.connect(str(file))
            client.send(describe(order).encode())
            refusal: str | None = json.loads(client.recv(_MOST_BYTES))
        except OSError as error:
            raise WaysideDownError(f"no wayside answers at {file}: {error}") from None
    return refusal
