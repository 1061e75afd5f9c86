"""The least gap between trains, and the time that it leaves to throw points between them.

After Takumi Ishihara, "Realisation of Ultra-high Train Frequency Very Close to the Level
Achievable by On-board Switching on Railway Lines Using Conventional Trackside Switching".
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Switching:
    """Trains at one speed, with a margin and a deceleration, and a second set toward points."""

    speed_mps: float
    margin_m: float
    decel_mps2: float
    points_margin_m: float
    points_decel_mps2: float
    points_length_m: float

    @property
    def gap_m(self) -> float:
        """From a rear to the next front, in pure moving block."""
        return self.margin_m + self.speed_mps**2 / (2 * self.decel_mps2)

    @property
    def points_gap_m(self) -> float:
        """From a front to points that must be locked by then."""
        return self.points_margin_m + self.speed_mps**2 / (2 * self.points_decel_mps2)

    @property
    def window_s(self) -> float:
        """For a throw between two trains at the least gap. Below zero, there is none."""
        return (self.gap_m - self.points_length_m - self.points_gap_m) / self.speed_mps

    def headway_s(self, length_m: float, block_m: float = 0) -> float:
        """Front to front on plain track. Under fixed blocks, a rear counts a whole block back."""
        return (self.gap_m + length_m + block_m) / self.speed_mps

    def headway_over_points_s(self, length_m: float, throw_s: float) -> float:
        """The same, where the points are thrown between each two trains."""
        return self.headway_s(length_m) + max(throw_s - self.window_s, 0)
