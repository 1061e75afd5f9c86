"""The program's end of the link to the wayside I/O board."""

from struct import Struct

from hal._events import Journal
from hal._ports import BoardPort
from hal._serial.board_link import BOARD_TIMEOUT_MS
from hal._serial.frames import Frames, Kind
from hal._serial.identity import Identity, Role

_STATUS = Struct("<IBB")  # the board's clock, inputs, outputs
_COMMAND = Struct("<IB")  # the clock that it answers, outputs


class Lines:
    """Eight inputs and eight outputs. A board that is out of touch reads as all low."""

    def __init__(self, port: BoardPort, journal: Journal) -> None:
        self._port = port
        self._journal = journal
        self._frames = Frames()
        self._identity: Identity | None = None
        self._heard_ms: int | None = None
        self.inputs = 0

    def exchange(self, now_ms: int, outputs: int) -> None:
        """Read the board, and command it. An input counts as high only if it has stayed so."""
        statuses = []
        for kind, payload in self._frames.read(self._port.read()):
            if identity := Identity.decode(kind, payload):
                self._greet(now_ms, identity)
            elif kind == Kind.LINES and len(payload) == _STATUS.size and self._heard_ms is not None:
                statuses.append(_STATUS.unpack(payload))
        inputs = self.inputs
        if statuses:
            self._heard_ms, inputs = now_ms, 0xFF
            for _, high, _ in statuses:
                inputs &= high
            self._port.write(
                self._frames.write(Kind.SET_LINES, _COMMAND.pack(statuses[-1][0], outputs))
            )
        elif self._heard_ms is None or now_ms - self._heard_ms >= BOARD_TIMEOUT_MS:
            self._heard_ms, inputs = None, 0
            self._port.write(self._frames.write(Kind.IDENTIFY))
        if inputs != self.inputs:
            self._journal.note("lines", None, f"inputs 7 to 0 are {inputs:08b}")
        self.inputs = inputs

    def _greet(self, now_ms: int, identity: Identity) -> None:
        objection = identity.objection(Role.WAYSIDE)
        if identity != self._identity:
            self._journal.note(
                "wrong_board" if objection else "board", None, objection or str(identity)
            )
        self._identity, self._heard_ms = identity, None if objection else now_ms
