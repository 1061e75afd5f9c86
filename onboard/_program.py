"""Joins the onboard controller to its ports."""

from hal._ports import BoardPort, Clock, RadioPort
from onboard._controller import Onboard


class OnboardProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due."""

    def __init__(
        self, controller: Onboard, clock: Clock, board: BoardPort, radio: RadioPort
    ) -> None:
        self.controller = controller
        self._clock = clock
        self._board = board
        self._radio = radio

    def cycle(self) -> None:
        """Read the ports, step the controller, write the ports."""
        command, packets = self.controller.step(
            self._clock.now_ms(), self._board.read(), self._radio.receive()
        )
        if command:
            self._board.write(command)
        for station, packet in packets:
            self._radio.send(station, packet)
