"""The host's end: a line of JSON to the external controller, and a line back in time."""

import json
import os
import select
import signal
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

from hal._external.messages import Answer, Started
from hal._external.naming import ExternalController
from hal._journal import Journal
from hal._process import printable, start_child
from railway import InputError
from railway._tables import checked

#: The event by which a bench learns that an external controller is gone.
CONTROLLER_FAILED = "controller_failed"

_START_TIMEOUTS = 4
_MOST_BYTES = 1 << 24
_MOST_LETTERS = 500
_GRACE_S = 0.5

NEWEST_PROTOCOL = 3
_NEEDED_BY = {
    2: "a [network], or a train that enters at speed,",
    3: "a low_adhesion order, or a train with integrity_s,",
}

A = TypeVar("A", bound=Answer)


class ProtocolError(Exception):
    """What an external controller has done wrong."""


class OlderProtocolError(InputError):
    """A controller does not know the version of the protocol that a railway needs."""


class ControllerProcess:
    """One that ends, hangs or talks nonsense is ended. It is then as a program that is down."""

    def __init__(
        self,
        external: ExternalController,
        role: str,
        start_keys: Mapping[str, Any],
        journal: Journal,
        train: int | None,
        protocol: int = 1,
    ) -> None:
        self._external, self._role, self._journal, self._train = external, role, journal, train
        self._trains = {None, train} if role == "onboard" else {None, *map(int, start_keys["keys"])}
        self._process: subprocess.Popen[bytes] | None = None
        #: What the external controller has declared of itself.
        self.started = Started()
        try:
            ends = subprocess.PIPE, subprocess.PIPE, None
            self._process = start_child(external.command, *ends, folder=external.folder)
        except OSError as error:
            self._note(f"cannot be started: {error.strerror}")
            return
        assert self._process.stdin and self._process.stdout
        self._to, self._from = self._process.stdin.fileno(), self._process.stdout.fileno()
        os.set_blocking(self._to, False)
        protocol = max(protocol, external.protocol)
        start = {"kind": "start", "protocol": protocol, "role": role, **start_keys}
        self.started = (
            self.ask(start, Started, _START_TIMEOUTS * external.timeout_s) or self.started
        )
        self.require(protocol)

    def require(self, protocol: int) -> None:
        """Refuse a controller that has not said that it knows a version of the protocol."""
        if self.started.protocol < protocol:
            events, outcome = self._journal.events, self._words("has not said that it knows that")
            if self._process is None and events:
                outcome = events.pop().detail
            self.close()
            why = f"{_NEEDED_BY[protocol]} needs version {protocol} of the controllers' protocol"
            raise OlderProtocolError("", "", f"{why}, and {outcome}")

    def ask(self, request: Mapping[str, Any], model: type[A], within_s: float = 0) -> A | None:
        """The external controller's answer, or None if it has failed."""
        if self._process is None:
            return None
        try:
            line = self._exchange(
                json.dumps(request).encode(), within_s or self._external.timeout_s
            )
            answer = _checked(line, model)
            if unknown := answer.trains() - self._trains:
                raise ProtocolError(f"names a train {unknown.pop()} that it has not been told of")
        except ProtocolError as error:
            self._note(str(error))
            self.close(grace_s=0)
            return None
        for event in answer.events:
            self._journal.note(event.kind, event.train, printable(event.detail[:_MOST_LETTERS]))
        for count in answer.counts:
            self._journal.counts[count.train, count.name] += count.count
        return answer

    def close(self, grace_s: float = _GRACE_S) -> None:
        """Close its input, and then end it and all that it has started."""
        if process := self._process:
            self._process = None
            with process:
                assert process.stdin
                process.stdin.close()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(grace_s)
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)

    def _exchange(self, request: bytes, within_s: float) -> bytes:
        unsent, line, until_s = request + b"\n", bytearray(), time.monotonic() + within_s
        while not line.endswith(b"\n"):
            ready = select.poll()
            ready.register(self._from, select.POLLIN)
            if unsent:
                ready.register(self._to, select.POLLOUT)
            left_s = until_s - time.monotonic()
            if left_s <= 0 or not (events := dict(ready.poll(1000 * left_s))):
                raise ProtocolError(f"has not answered within {within_s:g} s")
            if self._from in events:
                if not (data := os.read(self._from, 1 << 16)):
                    raise ProtocolError(self._ending())
                if len(line := line + data) > _MOST_BYTES:
                    raise ProtocolError(f"has answered with more than {_MOST_BYTES >> 20} MB")
            else:
                try:
                    unsent = unsent[os.write(self._to, unsent) :]
                except BrokenPipeError:
                    raise ProtocolError(self._ending()) from None
        return bytes(line)

    def _ending(self) -> str:
        assert self._process
        with suppress(subprocess.TimeoutExpired):
            status = self._process.wait(_GRACE_S)
            return f"has ended with status {status}" if status >= 0 else f"died of signal {-status}"
        return "has closed its input or its output"

    def _note(self, what: str) -> None:
        self._journal.note(CONTROLLER_FAILED, self._train, self._words(what))

    def _words(self, what: str) -> str:
        return f"the {self._role} {self._external.name!r} {what}"


def _checked(line: bytes, model: type[A]) -> A:
    try:
        document = json.loads(line)
    except (ValueError, RecursionError):
        raise ProtocolError(f"has answered with no line of JSON: {line[:60]!r}") from None
    if isinstance(document, dict) and document.get("error") is not None:
        raise ProtocolError(f"has failed: {str(document['error'])[:_MOST_LETTERS]!r}")
    try:
        return checked(model, document, "", "answer")
    except InputError as error:
        raise ProtocolError(f"has answered wrongly: {error}") from None
