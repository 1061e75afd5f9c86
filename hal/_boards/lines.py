"""The program's end of the links to the wayside's I/O boards."""

from collections.abc import Sequence

from hal._journal import Journal
from hal._ports import BoardPort
from hal.serial import BOARD_TIMEOUT_MS, Identity, Role
from hal.serial._frames import Frames, Kind
from hal.serial._identity import objection_to, read_identity

_CLOCK_BYTES = 4

#: Boards are given this long to answer at the start. Opening its port resets an Arduino.
_STARTING_MS = 3000


class Lines:
    """One board, with a multiple of eight lines each way. Out of touch, it reads as all low."""

    def __init__(self, port: BoardPort, count: int, journal: Journal) -> None:
        self._port = port
        self._banks = count // 8
        self._journal = journal
        self._frames = Frames()
        self._identity: Identity | None = None
        self._heard_ms: int | None = None
        self._clock: bytes | None = None
        self._inputs: int | None = None
        self.count = count

    def read(self, now_ms: int) -> int | None:
        """The inputs that have stayed high since the last call, or None if it is out of touch."""
        inputs, self._clock = -1, None
        size = _CLOCK_BYTES + 2 * self._banks
        for kind, payload in self._frames.read(self._port.read()):
            if kind == Kind.LINES and len(payload) == size and self._heard_ms is not None:
                inputs &= int.from_bytes(payload[_CLOCK_BYTES : -self._banks], "little")
                self._clock = payload[:_CLOCK_BYTES]
            elif identity := read_identity(kind, payload):
                self._greet(now_ms, identity)
        if self._clock:
            self._heard_ms, self._inputs = now_ms, inputs
        elif self._heard_ms is None or now_ms - self._heard_ms >= BOARD_TIMEOUT_MS:
            if self._inputs is not None:
                self._journal.note("board_lost", None, "all of its inputs count as low")
            self._heard_ms = self._inputs = None
        return self._inputs

    def write(self, outputs: int) -> None:
        """Answer the status that was just read, or else ask what the board is."""
        if self._clock:
            levels = (outputs & ((1 << self.count) - 1)).to_bytes(self._banks, "little")
            self._port.write(self._frames.write(Kind.SET_LINES, self._clock + levels))
        elif self._heard_ms is None:
            self._port.write(self._frames.write(Kind.IDENTIFY))

    def _greet(self, now_ms: int, identity: Identity) -> None:
        objection = objection_to(identity, Role.WAYSIDE)
        if identity != self._identity:
            self._journal.note(
                "wrong_board" if objection else "board", None, objection or str(identity)
            )
        self._identity, self._heard_ms = identity, None if objection else now_ms


class AllLines:
    """The boards side by side. The first has the lowest lines."""

    def __init__(self, now_ms: int, boards: Sequence[Lines]) -> None:
        self._boards = boards
        self._patient_until_ms = now_ms + _STARTING_MS

    def read(self, now_ms: int) -> int | None:
        """Every input, as a bit. None while the boards may still be starting."""
        inputs, first, is_whole = 0, 0, True
        for board in self._boards:
            levels = board.read(now_ms)
            is_whole = is_whole and levels is not None
            inputs |= (levels or 0) << first
            first += board.count
        if is_whole:
            self._patient_until_ms = now_ms
        return None if now_ms < self._patient_until_ms else inputs

    def write(self, outputs: int) -> None:
        """Command every board."""
        for board in self._boards:
            board.write(outputs)
            outputs >>= board.count
