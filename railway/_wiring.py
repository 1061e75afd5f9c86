"""Which line of the wayside's boards is wired to what. docs/wayside.md has the table."""

from railway._layout import Layout
from railway._track import Lie


class Wiring:
    """Lines are numbered from 0, and are the bits of one number. Low is the safe level."""

    def __init__(self, layout: Layout) -> None:
        self._first_circuit = self.outputs = len(Lie) * len(layout.network.points)
        self.inputs = self._first_circuit + len(layout.circuits)

    @property
    def lines(self) -> int:
        """How many the boards need, each way."""
        return max(self.inputs, self.outputs)

    def points(self, number: int, lie: Lie) -> int:
        """The output that drives points to a lie, and the input that shows them locked in it."""
        return 1 << (len(Lie) * number + lie)

    def circuit(self, number: int) -> int:
        """The input that is high while a track circuit is clear."""
        return 1 << (self._first_circuit + number)
