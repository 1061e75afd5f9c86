"""How fast physics and the limits would let one train go, and how much room it needs."""

import math
from collections.abc import Iterable

from hil._scenario import Scenario
from railway._stock import Stock
from railway._track import Path
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, milli

#: Traction must beat what holds the train back by this factor.
_STARTING_FACTOR = 1.25
#: Whatever the limits and the gradient, a train that can start can go this fast.
_LEAST_MPS = 0.5
#: Only what is as near as a stop from this speed bears on whether a train crawls.
_SLOW_MPS = 6.0
_NEAR_M = 300.0
#: A train may be near a fall, or a poor rail, that leaves its brake nothing.
_LEAST_BRAKE_MPS2 = 0.02


class Pace:
    """For a train whose front is at `front_m`, and which may be unsure of that by `doubt_m`."""

    def __init__(
        self, scenario: Scenario, stock: Stock, path: Path, front_m: float, doubt_m: float
    ) -> None:
        self._stock, self._path, self._front_m = stock, path, front_m
        self._assumed_mps2 = min((rate for rate in scenario.rates if rate), default=math.inf)
        self._from_m, self._to_m = front_m - stock.length_m - doubt_m, front_m + doubt_m + _NEAR_M
        #: A service brake that answers late, and an emergency brake that has to follow it.
        self._unbraked_s = 2 * stock.brake_delay_s + stock.brake_buildup_s + 1
        self._fall_mps2, self._brake_mps2 = self._rates_mps2()
        gained_mps = _LEAST_MPS + stock.accel_mps2 + self._fall_mps2 * self._unbraked_s
        #: The shortest run from a stand to a stand.
        self.hop_m = gained_mps * (self._unbraked_s + gained_mps / self._brake_mps2)
        #: The end of any stop takes this long.
        self.slowing_s = _SLOW_MPS / self._brake_mps2
        self._to_m += self.hop_m + _SLOW_MPS * self.slowing_s
        self._fall_mps2, self._brake_mps2 = self._rates_mps2()

    def allowed_mps(self, limits: Iterable[tuple[float, float, float]]) -> float:
        """Under the line's limits and its own, and those from and to some distances, in km/h."""
        of_the_line = self._path.limits_kmh.between(milli(self._from_m), milli(self._to_m))
        near = (
            kmh for from_m, to_m, kmh in limits if from_m <= self._to_m and self._from_m <= to_m
        )
        return self._less_the_fall(min(self._stock.max_kmh, *of_the_line, *near) / KMH_PER_MPS)

    def stopping_mps(self, within_m: float) -> float:
        """From which it can stop within a distance."""
        within_m = max(within_m, 0)
        safe_mps = self._less_the_fall(math.sqrt(2 * self._brake_mps2 * within_m))
        return max(min(safe_mps, within_m / (2 * self._unbraked_s)), _LEAST_MPS)

    def accel_mps2(self, speed_mps: float) -> float:
        """At full power, on the steepest rise under it."""
        stock, front_mm = self._stock, milli(self._front_m)
        under = self._path.gradients_permille.between(front_mm - milli(stock.length_m), front_mm)
        pull_n = stock.traction_n(speed_mps) / _STARTING_FACTOR - stock.resistance.at(speed_mps)
        return pull_n / stock.inertia_kg + stock.gravity_mps2(max(under))

    def why_it_stalls(self) -> str:
        """For a train that cannot start where it stands."""
        stock, front_mm = self._stock, milli(self._front_m)
        permille = max(
            self._path.gradients_permille.between(front_mm - milli(stock.length_m), front_mm)
        )
        pull_mps2 = stock.traction_n(0) / stock.inertia_kg
        needed_mps2 = stock.resistance.at(0) / stock.inertia_kg - stock.gravity_mps2(permille)
        return (
            f"its traction gives {pull_mps2:.2f} m/s², and the rise of {permille:g} ‰ takes "
            f"{needed_mps2:.2f} m/s² with its resistance"
        )

    def _less_the_fall(self, speed_mps: float) -> float:
        return max(speed_mps - self._fall_mps2 * self._unbraked_s, _LEAST_MPS)

    def _rates_mps2(self) -> tuple[float, float]:
        """Gravity's pull on the steepest fall near it, and what that leaves of its brake."""
        near = self._path.gradients_permille.between(milli(self._from_m), milli(self._to_m))
        fall_mps2 = max(-GRAVITY_MPS2 * min(near) / 1000, 0)
        left_mps2 = max(self._stock.weaker_brake_mps2 - fall_mps2, _LEAST_BRAKE_MPS2)
        return fall_mps2, min(left_mps2, self._assumed_mps2)
