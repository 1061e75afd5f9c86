"""The program's standing with its board: the handshake, and the watch for silence."""

from hal._boards import BoardLink, objection_to
from hal._journal import Journal
from hal.serial import BOARD_TIMEOUT_MS, Identity, Role


class BoardSession:
    """No status counts, and no command is sent, until the board has said what it is."""

    def __init__(self, train: int, journal: Journal) -> None:
        self._train = train
        self._journal = journal
        self._heard_ms = 0
        self.link = BoardLink()
        self.status = self.link.status
        self.identity: Identity | None = None
        #: False again after a silence, since another board may be on the port by then.
        self.is_connected = False

    def receive(self, now_ms: int, data: bytes) -> bool:
        """Take bytes from the board. True if they brought a status that counts."""
        fresh = self.link.receive(data)
        if not self.is_connected:
            self._shake_hands(now_ms)
        elif now_ms - self._heard_ms >= BOARD_TIMEOUT_MS:
            self.is_connected = False
            self.link.take_identity()
        elif fresh:
            self._heard_ms = now_ms
        return fresh and self.is_connected

    def safe_command(self) -> bytes:
        """What the board does by itself. A stop that is reckoned on must have no service brake."""
        return self.link.command(0, 0, emergency=True)

    def _shake_hands(self, now_ms: int) -> None:
        if identity := self.link.take_identity():
            objection = objection_to(identity, Role.ONBOARD)
            if objection and identity != self.identity:
                self._journal.note("wrong_board", self._train, objection)
            self.identity, self.is_connected, self._heard_ms = identity, not objection, now_ms
