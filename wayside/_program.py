"""Joins the wayside controller to its ports."""

from hal._ports import RadioPort
from wayside._controller import Wayside


class WaysideProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due."""

    def __init__(self, controller: Wayside, radio: RadioPort) -> None:
        self.controller = controller
        self._radio = radio

    def cycle(self) -> None:
        """Read the ports, step the controller, write the ports."""
        for message in self.controller.step(self._radio.receive()):
            self._radio.send(message)
