"""Track circuits: they show where trains are, and carry telegrams to them."""

from bisect import bisect_left, bisect_right

from firmware_sim._plant.train import Body
from railway._track import Layout, Route, Signalling, Wiring

#: ATS-P has a balise at each signal, and these before it.
_BALISES_BEFORE_SIGNAL_M = (0, 30, 180, 600)


class Shunt:
    """One train on the circuits of its way. `lines` has a bit for each that it is on."""

    def __init__(self, layout: Layout, wiring: Wiring, train: Body, way: Route) -> None:
        self._train = train
        self._circuits = [
            (from_mm / 1000, to_mm / 1000, wiring.circuit(number))
            for from_mm, to_mm, number in layout.circuits_along(way)
        ]
        ends_m = {end_m for circuit in self._circuits for end_m in circuit[:2]}
        self._zones_m = {
            kind: [(low / 1000, high / 1000) for low, high in layout.zones_along(way, kind)]
            for kind in Signalling
        }
        self._balises_m = sorted(
            end_m - before_m
            for end_m in ends_m
            for before_m in _BALISES_BEFORE_SIGNAL_M
            if self._is_in(Signalling.ATS_P, end_m - before_m)
        )
        changes_m = {*ends_m, *(end_m + train.length_m for end_m in ends_m), *self._balises_m}
        self._changes_m = [-float("inf"), *sorted(changes_m), float("inf")]
        self._front_m = train.front_m
        self._steady_m = (0.0, 0.0)
        self.lines = 0
        self.follow()

    def follow(self) -> bool:
        """Bring `lines` up to date. True if the train has read a signal's balise meanwhile."""
        front_m, left_m = self._train.front_m, self._train.left_behind_m
        if self._steady_m[0] < front_m < self._steady_m[1] and not left_m:
            return False
        beyond = bisect_right(self._changes_m, front_m)
        self._steady_m = self._changes_m[beyond - 1], self._changes_m[beyond]
        rear_m = front_m - self._train.length_m
        parts_m = (
            [(rear_m + left_m[1] - left_m[0], front_m), left_m] if left_m else [(rear_m, front_m)]
        )
        self.lines = 0
        for from_m, to_m, line in self._circuits:
            if any(from_m <= high_m and low_m <= to_m for low_m, high_m in parts_m):
                self.lines |= line
        passed = bisect_left(self._balises_m, front_m) > bisect_left(self._balises_m, self._front_m)
        self._front_m = front_m
        return passed and not self._train.condition.antenna_blind

    def is_in_touch(self, failed_lines: int) -> bool:
        """Whether a telegram reaches it now. Under ATS-P, a driver who stands keys it in."""
        front_m = self._train.front_m
        if self._is_in(Signalling.ATS_P, front_m):
            return self._train.speed_mps == 0
        return any(
            from_m <= front_m < to_m and not line & failed_lines
            for from_m, to_m, line in self._circuits
        )

    def _is_in(self, kind: Signalling, at_m: float) -> bool:
        return any(from_m <= at_m < to_m for from_m, to_m in self._zones_m[kind])
