"""Joins an onboard controller to its ports."""

from collections.abc import Callable

from hal._events import Journal
from hal._guest.naming import Guest
from hal._ports import BoardPort, Clock, RadioPort
from hal._radio.link import fresh_values
from hal._tape import Tape
from onboard._controller import Onboard
from onboard._hosting.briefing import Briefing
from onboard._hosting.guest import GuestOnboard
from onboard._memo import Memo

Controller = Onboard | GuestOnboard


def start_controller(briefing: Briefing, journal: Journal, guest: Guest | None) -> Controller:
    """The guest, or else railrig's own."""
    if guest:
        return GuestOnboard(guest, briefing, journal)
    return Onboard(briefing.config, fresh_values(briefing.seed), journal, briefing.memo)


class OnboardProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due.

    `keep` is given the memo before each command, for a restart to go on from.
    """

    def __init__(
        self,
        briefing: Briefing,
        clock: Clock,
        board: BoardPort,
        radio: RadioPort,
        journal: Journal,
        *,
        guest: Guest | None = None,
        tape: Tape | None = None,
        keep: Callable[[Memo], None] | None = None,
    ) -> None:
        self.controller = start_controller(briefing, journal, guest)
        self._clock = clock
        self._board = board
        self._radio = radio
        self._keep = keep
        self._tape = tape
        if tape:
            tape.add({"start": briefing.without_key()})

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
        """End a guest's process."""
        if isinstance(self.controller, GuestOnboard):
            self.controller.close()
