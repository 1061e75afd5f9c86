"""How soon a train must have slowed, after an order or a danger that it has to be told of."""

from dataclasses import dataclass

import numpy as np

from hil._monitor.findings import Floats
from hil._monitor.rails import least_rail_mps2, true_stock
from hil._recording import Block
from hil._scenario import Scenario
from railway._track import Route, Signalling
from railway._units import GRAVITY_MPS2, milli

#: Beyond the radio's timeout and its brake's delays, a train has this long to react.
_REACTION_S = 1.0


@dataclass
class _Then:
    """A train, at the moment from which the deadline counts."""

    trip: int
    front_m: float
    speed_mps: float
    #: Under ATS-P it may hear nothing more until the stop limit that it had been sent.
    deaf_to_m: float = -np.inf


class Deadline:
    """By the radio's timeout a train has either heard, or is braking for silence."""

    def __init__(self, scenario: Scenario, from_ms: int) -> None:
        self._scenario = scenario
        self._from_ms = from_ms
        self._then: dict[int, _Then] = {}

    def most_mps(self, rows: Block, way: Route) -> Floats:
        """The speed down to which a train is sure to have been able to brake, in each cycle.

        It must be asked of each train in each block, from the one in which it begins.
        """
        scenario, number = self._scenario, int(rows["train"][0])
        stock = scenario.trains[number].stock
        since_s = (rows["time_ms"].astype(float) - self._from_ms) / 1000
        then = self._follow(number, way, rows, since_s)
        is_same_trip = then.trip == rows["trip"][0]
        from_m = (then.front_m if is_same_trip else rows["front_m"][0]) - stock.length_m
        gradients = way.path.gradients_permille
        ends_m = from_m, rows["front_m"].max()
        train = scenario.trains[number]
        most_mps2 = true_stock(scenario, train, np.inf).accel_mps2
        brake_mps2 = min(
            stock.weaker_brake_mps2,
            true_stock(
                scenario, train, least_rail_mps2(scenario, train, way, ends_m)
            ).weaker_brake_mps2,
        )
        permille = min(gradients.between(milli(from_m), milli(rows["front_m"].max())))
        fall_mps2 = max(-GRAVITY_MPS2 * permille / 1000, 0)
        delays_s = stock.brake_delay_s + stock.brake_buildup_s + _REACTION_S
        unbraked_s = np.minimum(since_s, scenario.radio.timeout_ms / 1000 + delays_s)
        gained_mps = (most_mps2 + fall_mps2) * unbraked_s
        lost_mps = (brake_mps2 - fall_mps2) * (since_s - unbraked_s)
        is_deaf = is_same_trip & (rows["front_m"] <= then.deaf_to_m)
        most_mps = np.maximum(then.speed_mps + gained_mps - lost_mps, 0)
        return np.where(is_deaf | (since_s < 0), np.inf, most_mps)

    def _follow(self, number: int, way: Route, rows: Block, since_s: Floats) -> _Then:
        if number not in self._then:
            row = rows[np.argmax(since_s >= 0)]
            speed_mps = max(float(row["speed_mps"]), 0)
            self._then[number] = _Then(int(row["trip"]), float(row["front_m"]), speed_mps)
        then = self._then[number]
        if (granted_mm := rows["granted_mm"][(since_s >= 0) & (since_s <= _REACTION_S)]).size:
            limit_mm = int(granted_mm.max())
            zones_mm = self._scenario.layout.zones_along(way, Signalling.ATS_P)
            if any(low < limit_mm and 1000 * then.front_m < high for low, high in zones_mm):
                then.deaf_to_m = max(then.deaf_to_m, limit_mm / 1000)
        return then
