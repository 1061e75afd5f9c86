"""One train as the rule of progress sees it: where it is, and how fast physics would let it go."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from hal._ports import NO_STATION
from hil._scenario.faults import PlatformHold
from hil._scenario.model import AT_A_STATION_M, Scenario, Train
from onboard._indication import UNKNOWN
from railway._network.route import Route
from railway._network.track import Stretch
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, milli

#: With this much free track beyond its doubt and a short stop, a train can move.
_ROOM_M = 100.0
#: A position interval may be twice the 5 % of ETCS wide, and this much more after a fault.
_DOUBT_SHARE = 0.1
_FAULT_DOUBT_M = 200.0
#: Traction must beat what holds the train back by this factor.
_STARTING_FACTOR = 1.25
#: Whatever the limits and the gradient, a train that can start can go this fast.
_LEAST_MPS = 0.5
#: A train may stand at one station this often, as it draws up or its program restarts.
_MOST_STANDS = 5
#: Limits and gradients this far ahead bear on a slow train, as braking from this speed takes.
_SLOW_MPS = 6.0


class Runner:
    """Until it is put on the track, it is taken to stand where it is to start."""

    def __init__(self, scenario: Scenario, train: Train) -> None:
        self._scenario = scenario
        self.train = train
        self.trip, self.direction = 0, train.trips[0].direction
        #: The way that it has come, and on as the points lie. None until it is on the track.
        self.way: Route | None = None
        self.front_m = train.start_mm / 1000
        self.granted_m = -math.inf
        self.has_slot = False
        #: Since the last look.
        self.moved_m = 0.0
        self.moved_ms = -math.inf
        self.resting_ms = 0
        self.is_unsettled = False
        self._speed_mps = self._could_mps = 0.0
        self._balise, self._fixed_m = 0, self.front_m
        self._stands: Counter[tuple[int, int]] = Counter()
        self._dwell_until_ms: float | None = None

    def look(self, now_ms: int, row: np.void, way: Route) -> None:
        """Take its row of the trace."""
        front_m, is_new = float(row["front_m"]), self.way is None or row["trip"] != self.trip
        self.moved_m = 0 if is_new else max(front_m - self.front_m, 0)
        if is_new or front_m != self.front_m:
            self.resting_ms, self._dwell_until_ms = now_ms, None
        if self.moved_m:
            self.moved_ms = now_ms
        if is_new or row["balise"] != self._balise:
            self._balise, self._fixed_m = int(row["balise"]), front_m
        self.trip, self.direction, self.way = int(row["trip"]), way.direction, way
        self.front_m, self._speed_mps = front_m, max(float(row["speed_mps"]), 0)
        self.granted_m = -math.inf if row["granted_mm"] == UNKNOWN else row["granted_mm"] / 1000
        self.has_slot = bool(row["base_station"] != NO_STATION)

    @property
    def rear_m(self) -> float:
        """Less what it may not be sure of."""
        return self.front_m - self.train.stock.length_m - self._doubt_m

    @property
    def room_m(self) -> float:
        """With less free track than this, it need not move."""
        stock, (fall_mps2, brake_mps2) = self.train.stock, self._rates_mps2(_ROOM_M)
        gained_mps = _LEAST_MPS + stock.accel_mps2 + fall_mps2 * self._unbraked_s
        return _ROOM_M + self._doubt_m + gained_mps * (self._unbraked_s + gained_mps / brake_mps2)

    @property
    def slowing_s(self) -> float:
        """The end of any stop takes this long."""
        return _SLOW_MPS / self._rates_mps2(_ROOM_M)[1]

    @property
    def has_stalled(self) -> bool:
        """Whether it stands where its traction may not be enough to start it."""
        return not self._speed_mps and self._accel_mps2(0) <= 0

    @property
    def has_ended_its_trip(self) -> bool:
        """Whether it has come to its last stop, where it changes ends or is taken off."""
        stops = self.train.trips[self.trip].stops
        return bool(stops) and self.front_m >= stops[-1].at_mm / 1000 - AT_A_STATION_M

    def along(self, stretch: Stretch) -> tuple[float, float]:
        """The distances between which a stretch lies, on whichever track."""
        from_mm, to_mm = self.direction.span(*stretch[1:], self._scenario.line.length_mm)
        return from_mm / 1000, to_mm / 1000

    def is_dwelling(self, now_ms: int, was_interrupted: bool) -> bool:
        """Whether it stands at a call that it may not leave yet. A fault begins a dwell again."""
        if self._dwell_until_ms is None or was_interrupted:
            self._dwell_until_ms = -math.inf
            for place, call in enumerate(self.train.trips[self.trip].stops):
                if abs(self.front_m - call.at_mm / 1000) <= AT_A_STATION_M:
                    self._stands[self.trip, place] += not self._speed_mps and not was_interrupted
                    if self._stands[self.trip, place] <= _MOST_STANDS:
                        due_ms = max(now_ms + call.dwell_ms, call.due_ms or 0)
                        until_ms = due_ms + self._hold_ms(call.station)
                        self._dwell_until_ms = max(self._dwell_until_ms, until_ms)
        return not self._speed_mps and now_ms < self._dwell_until_ms

    def wait(self) -> None:
        """It is held, and has to gather speed again from what it has."""
        self._could_mps = min(self._could_mps, self._speed_mps)

    def could_run_mps(
        self, for_s: float, free_m: float, limits: Iterable[tuple[Stretch, float]]
    ) -> float:
        """What its traction, its brakes and the limits would have let it reach. 0 if it stalls."""
        stock, path = self.train.stock, self._scenario.layout.path(self.direction)
        ahead_m = self.room_m + _SLOW_MPS**2 / self._rates_mps2(_ROOM_M)[1]
        near_m = self.rear_m, self.front_m + ahead_m
        limit_kmh = min(stock.max_kmh, *path.limits_kmh.between(*map(milli, near_m)))
        for stretch, kmh in limits:
            from_m, to_m = self.along(stretch)
            if from_m <= near_m[1] and near_m[0] <= to_m:
                limit_kmh = min(limit_kmh, kmh)
        marks_m = (call.at_mm / 1000 - self.front_m for call in self.train.trips[self.trip].stops)
        free_m = min(free_m, next((m for m in marks_m if m > -AT_A_STATION_M), math.inf))
        fall_mps2, brake_mps2 = self._rates_mps2(ahead_m)
        safe_mps = min(limit_kmh / KMH_PER_MPS, math.sqrt(2 * brake_mps2 * max(free_m, 0)))
        safe_mps = min(safe_mps - fall_mps2 * self._unbraked_s, free_m / (2 * self._unbraked_s))
        reached_mps = max(self._could_mps + for_s * self._accel_mps2(self._could_mps), 0)
        self._could_mps = min(reached_mps, max(safe_mps, _LEAST_MPS))
        return self._could_mps

    @property
    def _doubt_m(self) -> float:
        since_m = max(self.front_m - self._fixed_m, 0)
        return _DOUBT_SHARE * since_m + _FAULT_DOUBT_M * self.is_unsettled

    @property
    def _unbraked_s(self) -> float:
        """A service brake that answers late, and an emergency brake that has to follow it."""
        stock = self.train.stock
        return 2 * stock.brake_delay_s + stock.brake_buildup_s + 1

    def _rates_mps2(self, ahead_m: float) -> tuple[float, float]:
        """Gravity's pull on the steepest fall near it, and what that leaves of its brake."""
        permille = min(self._gradients(self.rear_m, self.front_m + self._doubt_m + ahead_m))
        fall_mps2 = max(-GRAVITY_MPS2 * permille / 1000, 0)
        assumed_mps2 = (rate for rate in self._scenario.rates if rate)
        return fall_mps2, min([self.train.stock.weaker_brake_mps2 - fall_mps2, *assumed_mps2])

    def _accel_mps2(self, speed_mps: float) -> float:
        stock = self.train.stock
        steepest = max(self._gradients(self.front_m - stock.length_m, self.front_m))
        pull_n = stock.traction_n(speed_mps) / _STARTING_FACTOR - stock.resistance.at(speed_mps)
        return pull_n / stock.inertia_kg + stock.gravity_mps2(steepest)

    def _gradients(self, from_m: float, to_m: float) -> Iterable[float]:
        gradients = self._scenario.layout.path(self.direction).gradients_permille
        return gradients.between(milli(from_m), milli(to_m))

    def _hold_ms(self, station: str) -> int:
        own = (each.fault for each in self._scenario.faults if self.train.number in each.trains)
        holds = (each for each in own if isinstance(each, PlatformHold) and each.station == station)
        return max((milli(hold.for_s) for hold in holds), default=0)
