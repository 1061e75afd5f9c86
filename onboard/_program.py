"""Joins the onboard controller to its ports."""

from collections.abc import Callable

from hal._ports import BoardPort, Clock, RadioPort
from onboard._controller import Onboard
from onboard._memo import Memo


class OnboardProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due.

    `keep` is given the memo before each command, for a restart to go on from.
    """

    def __init__(
        self,
        controller: Onboard,
        clock: Clock,
        board: BoardPort,
        radio: RadioPort,
        keep: Callable[[Memo], None] | None = None,
    ) -> None:
        self.controller = controller
        self._clock = clock
        self._board = board
        self._radio = radio
        self._keep = keep

    def cycle(self) -> None:
        """Read the ports, step the controller, write the ports."""
        from_board, from_radio = self._board.read(), self._radio.receive()
        # The clock is read last. A packet must never seem to have come earlier than it did.
        command, packets = self.controller.step(self._clock.now_ms(), from_board, from_radio)
        if command:
            if self._keep:
                self._keep(self.controller.memo())
            self._board.write(command)
        for station, packet in packets:
            self._radio.send(station, packet)

    def apply_brake(self) -> None:
        """For the way out: the board need not wait for its timeout."""
        board = self.controller.board
        if board.is_connected:
            self._board.write(board.safe_command())
