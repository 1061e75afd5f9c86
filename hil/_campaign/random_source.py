"""The source of choices for generated scenarios, which Hypothesis and campaigns both supply."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")

#: One value in this many is unusual, and no more than a few in one scenario.
_UNUSUAL_ONE_IN = 25
_MOST_UNUSUAL = 4

#: An unusual value between the two ends lies on a scale of this many steps, each twice the last.
_OCTAVES = 10


class RandomSource:
    """`roll(low, high)` gives a whole number. Lower ones, and earlier choices, are the plainer."""

    def __init__(self, roll: Callable[[int, int], int]) -> None:
        self.roll = roll
        self._unusual = 0

    def pick(self, choices: Sequence[T]) -> T:
        """One of some choices."""
        return choices[self.roll(0, len(choices) - 1)]

    def one_in(self, count: int) -> bool:
        """True once in that many times."""
        return self.roll(1, count) == count

    def amount(self, low: float, high: float, step: float) -> float:
        """A number in a range. Half the time it is one of the two ends."""
        steps = int((high - low) / step + 1e-9)
        where = self.roll(0, 3)
        taken = (0, steps)[where] if where < 2 else self.roll(0, steps)
        return round(low + taken * step, 6)

    def is_unusual(self) -> bool:
        """True now and then. A scenario is ordinary but for a few things."""
        is_unusual = self._unusual < _MOST_UNUSUAL and self.one_in(_UNUSUAL_ONE_IN)
        self._unusual += is_unusual
        return is_unusual

    def usually(self, choices: Sequence[float], low: float, high: float) -> float:
        """One of some choices; or now and then an end of a range, or anything within it."""
        if not self.is_unusual():
            return min(max(self.pick(choices), low), high)
        if where := self.roll(0, 2):
            return (low, high)[where - 1]
        share = self.roll(0, 100) / 100 / 2 ** self.roll(0, _OCTAVES)
        between = low + share * (high - low)
        is_whole = isinstance(low, int) and isinstance(high, int)
        return round(between) if is_whole else min(max(round(between, 2), low), high)
