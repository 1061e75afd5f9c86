"""Orders reach the running wayside through a Unix socket that only its owner can open."""

import json
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter

from hal._errors import RigError
from wayside._control_room.orders import Order, WaysideDownError

_KINDS = {kind.__name__: kind for kind in get_args(Order)}
_MOST_BYTES = 1 << 20


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(_KINDS[kind])


def describe(order: Order) -> str:
    """An order as JSON, for the socket and the log."""
    kind = type(order).__name__
    return json.dumps([kind, _adapter(kind).dump_python(order, mode="json")], ensure_ascii=False)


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
            kind, fields = json.loads(data)
            order = _adapter(kind).validate_python(fields)
        except (ValueError, KeyError, TypeError):
            refusal: str | None = "it is not an order"
        else:
            refusal = self._obey(order)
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
