"""The speed limit that binds a train: the line's, its track's, its own, and the temporary ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._record.trace import Block
from hil._rigs.evidence import Imposed
from hil._scenario.model import Scenario, Train
from railway._layout import Signalling
from railway._network.route import Route
from railway._network.track import Direction, Stretch
from wayside._control_room.orders import SpeedLimit

_Floats = NDArray[np.float64]

#: Beyond the radio's timeout and its brake's delays, a train has this long to react to an order.
_REACTION_S = 1.0


class _AtOrder(NamedTuple):
    """A train, when a temporary limit was ordered."""

    trip: int = -1
    speed_mps: float = 0.0
    #: Under ATS-P it may hear nothing more until the stop limit that it held then.
    deaf_to_m: float = -np.inf


class Limits:
    """A temporary limit binds a train as soon as it could have braked down to it.

    By the radio's timeout a train has either heard of the limit, or is braking for silence.
    """

    def __init__(self, scenario: Scenario, imposed: Sequence[Imposed]) -> None:
        self._scenario = scenario
        self._imposed = imposed
        self._own_kmh = np.array([train.stock.max_kmh for train in scenario.trains])
        self._line = {}
        for direction in Direction:
            limits = scenario.layout.path(direction).limits_kmh
            starts_m = np.array(limits.starts_mm[1:]) / 1000
            self._line[direction] = starts_m, np.array(limits.values, float)
        self._at_order: dict[str, dict[int, _AtOrder]] = {}

    def kmh(self, block: Block, ways: list[Route], front_m: _Floats, rear_m: _Floats) -> _Floats:
        """The lowest limit on each train in each cycle of the next block."""
        limit_kmh = np.tile(self._own_kmh[block["train"][0]], (len(block), 1))
        for direction in {way.direction for way in ways}:
            lowest_kmh = np.minimum(limit_kmh, self._of_the_line(direction, front_m, rear_m))
            limit_kmh = np.where(block["direction"] == direction.value, lowest_kmh, limit_kmh)
        time_ms = block["time_ms"][:, 0]
        in_force = [
            (imposed.order, imposed.from_ms, cycles)
            for imposed in self._imposed
            if isinstance(imposed.order, SpeedLimit)
            and (
                cycles := (time_ms >= imposed.from_ms) & (time_ms < (imposed.to_ms or np.inf))
            ).any()
        ]
        for column, way in enumerate(ways):
            own_kmh, ends_m = limit_kmh[:, column], (rear_m[:, column], front_m[:, column])
            for stretch, kmh in way.network.limits:
                np.minimum(own_kmh, kmh, out=own_kmh, where=_is_on(way, stretch, *ends_m))
            for order, from_ms, cycles in in_force:
                ordered_kmh = self._ordered_kmh(block[:, column], way, order, from_ms)
                binds = cycles & _is_on(way, order.stretch, *ends_m)
                np.minimum(own_kmh, ordered_kmh, out=own_kmh, where=binds)
        for order, _, _ in in_force:
            self._at_order[order.id].setdefault(-1, _AtOrder())
        return limit_kmh

    def _of_the_line(self, direction: Direction, front_m: _Floats, rear_m: _Floats) -> _Floats:
        starts_m, line_kmh = self._line[direction]
        first = np.searchsorted(starts_m, rear_m, side="right")
        last = np.searchsorted(starts_m, front_m, side="right")
        limit_kmh: _Floats = line_kmh[last]
        for step in range(int((last - first).max())):
            limit_kmh = np.minimum(limit_kmh, line_kmh[np.minimum(first + step, last)])
        return limit_kmh

    def _ordered_kmh(self, rows: Block, way: Route, order: SpeedLimit, from_ms: int) -> _Floats:
        """The limit, or the speed down to which the train is sure to have been able to brake."""
        train = self._scenario.trains[rows["train"][0]]
        since_s = (rows["time_ms"].astype(float) - from_ms) / 1000
        known = self._at_order.setdefault(order.id, {})
        if -1 not in known:  # this is the block in which it was ordered
            known[train.number] = self._when_ordered(rows[np.argmax(since_s >= 0)], way)
        then = known.get(train.number, _AtOrder())
        slowest_mps = then.speed_mps + self._change_mps(train, way.direction, since_s)
        ordered_kmh: _Floats = 3.6 * np.maximum(order.speed_mm_s / 1000, slowest_mps)
        is_deaf = (rows["trip"] == then.trip) & (rows["front_m"] <= then.deaf_to_m)
        return np.where(is_deaf, np.inf, ordered_kmh)

    def _when_ordered(self, row: np.void, way: Route) -> _AtOrder:
        limit_mm = max(int(row["stop_limit_mm"]), int(row["granted_mm"]))
        zones_mm = self._scenario.layout.zones_along(way.direction, Signalling.ATS_P)
        is_deaf = any(low < limit_mm and 1000 * row["front_m"] < high for low, high in zones_mm)
        deaf_to_m = limit_mm / 1000 if is_deaf else -np.inf
        return _AtOrder(int(row["trip"]), float(row["speed_mps"]), deaf_to_m)

    def _change_mps(self, train: Train, direction: Direction, since_s: _Floats) -> _Floats:
        scenario, stock = self._scenario, train.stock
        permilles = scenario.layout.path(direction).gradients_permille.values
        fall_mps2 = max(-9.81 * min(permilles) / 1000, 0)
        delays_s = stock.brake_delay_s + stock.brake_buildup_s + _REACTION_S
        unbraked_s = np.minimum(since_s, scenario.radio.timeout_ms / 1000 + delays_s)
        gained_mps = (stock.accel_mps2 + fall_mps2) * unbraked_s
        return gained_mps - (stock.service_brake_mps2 - fall_mps2) * (since_s - unbraked_s)


def _is_on(way: Route, stretch: Stretch, rear_m: _Floats, front_m: _Floats) -> NDArray[np.bool_]:
    is_on = np.zeros(front_m.shape, bool)
    for from_mm, to_mm in way.extents(stretch):
        is_on |= (front_m >= from_mm / 1000) & (rear_m < to_mm / 1000)
    return is_on
