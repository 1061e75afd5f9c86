"""The source of choices for generated scenarios, which Hypothesis and campaigns both supply."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """`roll(low, high)` gives a whole number. Lower ones, and earlier choices, are the plainer."""

    def __init__(self, roll: Callable[[int, int], int]) -> None:
        self.roll = roll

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
