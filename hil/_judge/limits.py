"""The speed limit that binds a train: the line's, its own, and the temporary ones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hil._record.trace import Block
from hil._rigs.control_room import Imposed
from hil._scenario.model import Scenario
from railway._stock import Stock
from wayside._orders import SpeedLimit

_Floats = NDArray[np.float64]

#: Beyond the radio's timeout and its brake's delays, a train has this long to react to an order.
_REACTION_S = 1.0


class Limits:
    """A temporary limit binds a train as soon as it could have braked down to it.

    By the radio's timeout a train has either heard of the limit, or is braking for silence.
    """

    def __init__(self, scenario: Scenario, imposed: Sequence[Imposed]) -> None:
        line, stocks = scenario.line, [train.stock for train in scenario.trains]
        self._imposed = imposed
        self._starts_m = np.array(line.limits_kmh.starts_mm[1:]) / 1000
        self._line_kmh = np.array(line.limits_kmh.values, float)
        self._own_kmh = np.array([stock.max_kmh for stock in stocks])
        fall_mps2 = max(-9.81 * min(line.gradients_permille.values) / 1000, 0)
        self._gain_mps2 = np.array([stock.accel_mps2 + fall_mps2 for stock in stocks])
        self._brake_mps2 = np.array([stock.service_brake_mps2 - fall_mps2 for stock in stocks])
        self._unbraked_s = np.array([_unbraked_s(stock, scenario) for stock in stocks])
        #: For each temporary limit, every train's speed when it was ordered.
        self._ordered_at_mps: dict[str, _Floats] = {}

    def kmh(self, block: Block, front_m: _Floats, rear_m: _Floats) -> _Floats:
        """The lowest limit on each train in each cycle of the next block."""
        first = np.searchsorted(self._starts_m, rear_m, side="right")
        last = np.searchsorted(self._starts_m, front_m, side="right")
        limit_kmh: _Floats = np.minimum(self._own_kmh[block["train"][0]], self._line_kmh[last])
        for step in range(int((last - first).max())):
            limit_kmh = np.minimum(limit_kmh, self._line_kmh[np.minimum(first + step, last)])
        time_ms = block["time_ms"]
        for imposed in self._imposed:
            order, to_ms = imposed.order, np.inf if imposed.to_ms is None else imposed.to_ms
            in_force = (time_ms >= imposed.from_ms) & (time_ms < to_ms)
            if isinstance(order, SpeedLimit) and in_force.any():
                _, low_mm, high_mm = order.stretch
                binds = in_force & (front_m >= low_mm / 1000) & (rear_m < high_mm / 1000)
                slowest_mps = self._slowest_mps(block, imposed)
                ordered_kmh = 3.6 * np.maximum(order.speed_mm_s / 1000, slowest_mps)
                limit_kmh = np.where(binds, np.minimum(limit_kmh, ordered_kmh), limit_kmh)
        return limit_kmh

    def _slowest_mps(self, block: Block, imposed: Imposed) -> _Floats:
        """The speed down to which each train is sure to have been able to brake since an order."""
        trains = block["train"][0]
        since_s = (block["time_ms"].astype(float) - imposed.from_ms) / 1000
        if imposed.order.id not in self._ordered_at_mps:
            speeds_mps = self._ordered_at_mps[imposed.order.id] = np.zeros(len(self._own_kmh))
            speeds_mps[trains] = block["speed_mps"][np.argmax(since_s[:, 0] >= 0)]
        unbraked_s = np.minimum(since_s, self._unbraked_s[trains])
        gained_mps = self._gain_mps2[trains] * unbraked_s
        lost_mps = self._brake_mps2[trains] * (since_s - unbraked_s)
        slowest: _Floats = self._ordered_at_mps[imposed.order.id][trains] + gained_mps - lost_mps
        return slowest


def _unbraked_s(stock: Stock, scenario: Scenario) -> float:
    delays_s = stock.brake_delay_s + stock.brake_buildup_s
    return scenario.radio.timeout_ms / 1000 + delays_s + _REACTION_S
