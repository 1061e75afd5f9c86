"""Which line of the wayside's boards is wired to what. docs/wayside.md has the table."""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from railway._track.crossing import Crossing, Detection
from railway._track.graph import Lie
from railway._track.layout import Layout
from railway._track.places import Direction

#: A loop gives a speed in whole km/h, rounded up, on this many lines. A low line is a set bit.
SPEED_LINES = 9


class Approach(NamedTuple):
    """A crossing's inputs for trains of one direction. A detector's is low as a train passes."""

    detectors: tuple[int, ...]
    speed: tuple[int, ...]


class CrossingLines(NamedTuple):
    """Two outputs, and then the inputs."""

    silences: int
    raises: int
    is_warning: int
    is_down: int
    is_clear: int
    approaches: dict[Direction, Approach]


class Wiring:
    """Lines are numbered from 0, and each is given as its bit. Low is the safe level."""

    def __init__(self, layout: Layout) -> None:
        first = len(Lie) * len(layout.network.points)
        inputs, outputs = _bits_from(first), _bits_from(first)
        self.crossings = [_wire(crossing, inputs, outputs) for crossing in layout.crossings]
        self._first_circuit = next(inputs)
        #: How many the boards need. There are never more outputs than inputs.
        self.lines = self._first_circuit.bit_length() - 1 + len(layout.circuits)

    def points(self, number: int, lie: Lie) -> int:
        """The output that drives points to a lie, and the input that shows them locked in it."""
        return 1 << (len(Lie) * number + lie)

    def circuit(self, number: int) -> int:
        """The input that is high while a track circuit is clear."""
        return self._first_circuit << number


def _bits_from(first: int) -> Iterator[int]:
    return (1 << line for line in count(first))


def _wire(crossing: Crossing, inputs: Iterator[int], outputs: Iterator[int]) -> CrossingLines:
    own = next(outputs), next(outputs), next(inputs), next(inputs), next(inputs)
    sizes = len(crossing.detectors_mm), SPEED_LINES * (crossing.detection is Detection.LOOPS)
    approaches = {way: Approach(*(tuple(islice(inputs, n)) for n in sizes)) for way in Direction}
    return CrossingLines(*own, approaches)
