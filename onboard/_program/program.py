"""Joins an onboard controller to its ports."""

from collections.abc import Callable

from hal._external import ExternalController
from hal._journal import Journal
from hal._keys import fresh_values
from hal._ports import BoardPort, Clock, RadioPort
from hal._tape import Tape
from onboard._controller import Memo, Onboard
from onboard._program.external import ExternalOnboard
from onboard._program.start_config import OnboardStart

Controller = Onboard | ExternalOnboard


def start_controller(
    start: OnboardStart, journal: Journal, external: ExternalController | None
) -> Controller:
    """The external controller, or else railrig's own."""
    if external:
        return ExternalOnboard(external, start, journal)
    return Onboard(start.config, fresh_values(start.seed), journal, start.memo)


class OnboardProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due.

    `keep` is given the memo before each command, for a restart to go on from.
    """

    def __init__(
        self,
        start: OnboardStart,
        clock: Clock,
        board: BoardPort,
        radio: RadioPort,
        journal: Journal,
        *,
        external: ExternalController | None = None,
        tape: Tape | None = None,
        keep: Callable[[Memo], None] | None = None,
    ) -> None:
        self.controller = start_controller(start, journal, external)
        self._clock = clock
        self._board = board
        self._radio = radio
        self._keep = keep
        self._tape = tape
        if tape:
            tape.add({"start": start.without_key()})

    def cycle(self) -> None:
        """Read the ports, step the controller, write the ports."""
        from_board, from_radio = self._board.read(), self._radio.receive()
        # The clock is read last. A packet must never seem to have come earlier than it did.
        now_ms = self._clock.now_ms()
        command, packets = self.controller.step(now_ms, from_board, from_radio)
        if command:
            if self._keep and (memo := self.controller.memo()):
                self._keep(memo)
            self._board.write(command)
        for station, packet in packets:
            self._radio.send(station, packet)
        if self._tape is not None:
            self._tape.add((now_ms, from_board, from_radio, command, packets))

    def apply_brake(self) -> None:
        """For the way out: the board need not wait for its timeout."""
        board = self.controller.board
        if board.is_connected:
            self._board.write(board.safe_command())

    def close(self) -> None:
        """End an external controller's process."""
        if isinstance(self.controller, ExternalOnboard):
            self.controller.close()
