"""One train as the rule of progress sees it: where it is, and whether it keeps a fair pace."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from firmware_sim._plant import Brake
from hal._ports import NO_STATION
from hil._monitor.progress.pace import Pace
from hil._monitor.rails import least_rail_mps2, true_stock
from hil._scenario import AT_A_STATION_M, Scenario, Train
from onboard._controller import UNKNOWN
from railway._timetable import Trip, find_route
from railway._track import Route, Stretch
from railway._units import KMH_PER_MPS, milli
from wayside._orders import LowAdhesion

#: A train crawls if it is slower than both this share of what it could run, and this speed.
CRAWL_SHARE = 0.2
_CRAWL_MPS = 15 / KMH_PER_MPS
#: Prediction control may hold a train down to little more than this, for one ahead.
_ADVISED_MPS = 5 / KMH_PER_MPS

#: A train has to start if it has the first of these free. It may then stop the second short.
_ROOM_TO_START_M = 100.0
_ROOM_TO_GO_ON_M = 300.0
_STARTED_M = 0.1
#: A position interval may be twice the 5 % of ETCS wide, and this much more after a fault.
_DOUBT_SHARE = 0.1
_FAULT_DOUBT_M = 200.0
#: A poor rail bears on how a train may run from this far away.
_RAIL_AHEAD_M = 1000.0
#: A train may stand at one station this often, as it draws up or its program restarts.
_MOST_STANDS = 5


class Runner:
    """Until it is put on the track, it is taken to stand where it is to start."""

    def __init__(self, scenario: Scenario, train: Train) -> None:
        self._scenario = scenario
        self.train = train
        self.trip = 0
        #: Its present trip, with the marks as they lie on its way.
        self._placed = train.trips[0]
        #: The way that it has come, and on as the points lie. None until it is on the track.
        self.way: Route | None = None
        self.front_m = train.start_mm / 1000
        self.granted_m = -math.inf
        self.has_slot = False
        #: Since the last look, and since it was put on the track.
        self.moved_m = self.run_m = 0.0
        #: Since when it has stood, and when it last kept a fair pace.
        self.resting_ms, self.paced_ms = 0, -math.inf
        #: It has been stopped by its emergency brake, or has passed its stop limit.
        self.has_tripped = False
        #: A fault has widened its doubt of its place.
        self.is_unsettled = False
        #: The share of its time that faults and orders leave it to run in.
        self.usable = 1.0
        #: It dwells, has stalled, or is left no time at all.
        self.is_held = False
        #: In how many looks in a row it has stood, free to go, on a rise that is too steep for it.
        self.stalled_looks = 0
        #: Below this it crawls, if nothing is in its way.
        self.crawl_mps = 0.0
        #: If it has parted: how far back its track may be held.
        self.tail_m = math.inf
        #: It has been on a rail that gives less than it was told.
        self.met_worse_rail = False
        self._stock = true_stock(scenario, train, math.inf)
        self._speed_mps = self._could_mps = 0.0
        self._balise, self._fixed_m = 0, self.front_m
        self._stands: Counter[tuple[int, int]] = Counter()
        self._dwell_until_ms: float | None = None
        self._planned: dict[tuple[int, int], Route | None] = {}
        self.pace = self._pace()

    def look(self, now_ms: int, row: np.void, way: Route, trip: Trip) -> None:
        """Take its row of the trace."""
        front_m, is_new = float(row["front_m"]), self.way is None or row["trip"] != self.trip
        self.moved_m = 0 if is_new else max(front_m - self.front_m, 0)
        self.run_m += self.moved_m
        if is_new or front_m != self.front_m:
            self.resting_ms, self._dwell_until_ms = now_ms, None
        if is_new or row["balise"] != self._balise:
            self._balise, self._fixed_m = int(row["balise"]), front_m
        self.trip, self.way, self._placed = int(row["trip"]), way, trip
        self.front_m, self._speed_mps = front_m, max(float(row["speed_mps"]), 0)
        self.granted_m = -math.inf if row["granted_mm"] == UNKNOWN else row["granted_mm"] / 1000
        self.has_slot = bool(row["base_station"] != NO_STATION)
        if self.moved_m:
            self.has_tripped |= bool(row["brake"] == Brake.EMERGENCY or front_m > self.granted_m)
        self.pace = self._pace()

    def take_rail(self, declared: Iterable[LowAdhesion]) -> None:
        """After `look`: take what it has been told of the rail, and see what that really gives."""
        scenario, train = self._scenario, self.train
        ends_m = self.rear_m - self.moved_m, self.front_m + _RAIL_AHEAD_M
        told = [
            (from_m, order.decel_mm_s2 / 1000)
            for order in declared
            for from_m, to_m in self.along(order.stretch)
            if from_m <= ends_m[1] and ends_m[0] <= to_m
        ]
        true_mps2 = least_rail_mps2(scenario, train, self.route, ends_m)
        stock = true_stock(scenario, train, min([true_mps2, *(rate for _, rate in told)]))
        if stock != self._stock:
            self._stock = stock
            self.pace = self._pace()
        if true_mps2 < train.stock.emergency_brake_mps2:
            here_mps2 = least_rail_mps2(scenario, train, self.route, (ends_m[0], self.front_m))
            here = (rate for from_m, rate in told if from_m <= self.front_m)
            self.met_worse_rail |= here_mps2 < min([train.stock.emergency_brake_mps2, *here])

    def take_usable(self, now_ms: int, usable: float) -> None:
        """After `look`: take what its faults leave it. One that stops it begins a dwell again."""
        is_too_weak = not self._speed_mps and self.pace.accel_mps2(0) <= 0
        self.usable, is_dwelling = usable, self._is_dwelling(now_ms, not usable)
        self.is_held = is_dwelling or not usable or is_too_weak
        is_free = usable and not is_dwelling and self.granted_m - self.front_m > AT_A_STATION_M
        self.stalled_looks = (
            self.stalled_looks + 1 if is_too_weak and is_free and not self.moved_m else 0
        )

    def set_pace(
        self, now_ms: int, for_s: float, limits: Iterable[tuple[Stretch, float]], is_advised: bool
    ) -> None:
        """After `look`: work out what it could have reached since the last, on a free line."""
        pace, stops = self.pace, self._placed.stops
        marks_m = (call.at_mm / 1000 - self.front_m for call in stops)
        self._could_mps = min(
            max(self._could_mps + for_s * pace.accel_mps2(self._could_mps), 0),
            pace.allowed_mps(
                (*ends_m, kmh) for stretch, kmh in limits for ends_m in self.along(stretch)
            ),
            pace.stopping_mps(next((m for m in marks_m if m > -AT_A_STATION_M), math.inf)),
        )
        self.crawl_mps = min(
            CRAWL_SHARE * self._could_mps, _ADVISED_MPS if is_advised else _CRAWL_MPS
        )
        if self.moved_m > self.crawl_mps * for_s:
            self.paced_ms = now_ms

    def wait(self) -> None:
        """It is held up. If that has stopped it, it has to gather speed again."""
        if not self._speed_mps:
            self._could_mps = 0

    @property
    def has_started(self) -> bool:
        """Whether it has really moved."""
        return self.run_m > _STARTED_M

    @property
    def has_ended_its_trip(self) -> bool:
        """Whether it has come to its last stop, where it changes ends or is taken off."""
        stops = self._placed.stops
        return bool(stops) and self.front_m >= stops[-1].at_mm / 1000 - AT_A_STATION_M

    @property
    def rear_m(self) -> float:
        """Less what it may not be sure of, and what it has run since it was known to be whole."""
        stock = self.train.stock
        unconfirmed_m = stock.integrity_s * self._speed_mps
        return min(self.front_m - stock.length_m, self.tail_m) - self._doubt_m - unconfirmed_m

    @property
    def room_m(self) -> float:
        """With less free track than this, it need not move."""
        room_m = _ROOM_TO_GO_ON_M if self.has_started else _ROOM_TO_START_M
        return room_m + self._doubt_m + self.pace.hop_m

    @property
    def run_in_m(self) -> float:
        """How much track a train that is to come in at speed needs for that."""
        limit_mm = self.train.entry_limit_mm
        return limit_mm / 1000 - self.front_m if limit_mm else 0.0

    def is_too_fast_to_enter(self, limits: Iterable[tuple[Stretch, float]]) -> bool:
        """Whether one of some limits, in km/h, forbids its speed on the track that it needs."""
        return any(
            self.rear_m < to_m + self.room_m and from_m < self.front_m + self.run_in_m
            for stretch, kmh in limits
            if kmh < self.train.table.start_kmh
            for from_m, to_m in self.along(stretch)
        )

    @property
    def route(self) -> Route:
        """Its way, or the track where it is to start."""
        return self.way or self.train.start

    @property
    def routes(self) -> list[Route]:
        """The ways that it may be meant to take: as the points lie, and by its timetable."""
        way = self.route
        key = self.trip, way.index_at(milli(self.front_m) - 1)
        if key not in self._planned:
            self._planned = {
                key: find_route(way.part(way.from_mm, milli(self.front_m)), self._placed, 0)
            }
        return [route for route in (way, self._planned[key]) if route]

    def along(self, stretch: Stretch) -> list[tuple[float, float]]:
        """The distances of a stretch's ends: on its way, or on a line on whichever track."""
        return [(from_mm / 1000, to_mm / 1000) for from_mm, to_mm in self.route.abreast(stretch)]

    def stretches(self, from_m: float, to_m: float) -> list[Stretch]:
        """Its way between two distances. On a line, that runs on beyond the track's ends."""
        route, ends_mm = self.route, (milli(from_m), milli(to_m))
        found = (
            [route.pieces[0].stretch(*ends_mm)]
            if route.network.is_uniform
            else route.stretches(*ends_mm)
        )
        return [Stretch(*each) for each in found]

    @property
    def _doubt_m(self) -> float:
        since_m = max(self.front_m - self._fixed_m, 0)
        return _DOUBT_SHARE * since_m + _FAULT_DOUBT_M * self.is_unsettled

    def _pace(self) -> Pace:
        path = self.route.path
        return Pace(self._scenario, self._stock, path, self.front_m, self._doubt_m)

    def _is_dwelling(self, now_ms: int, was_interrupted: bool) -> bool:
        """Whether it stands at a call that it may not leave yet."""
        if self._dwell_until_ms is None or was_interrupted:
            self._dwell_until_ms = -math.inf
            for place, call in enumerate(self._placed.stops):
                if abs(self.front_m - call.at_mm / 1000) <= AT_A_STATION_M:
                    self._stands[self.trip, place] += not self._speed_mps and not was_interrupted
                    if self._stands[self.trip, place] <= _MOST_STANDS:
                        until_ms = self._scenario.leaves_ms(self.train, self.trip, place, now_ms)
                        self._dwell_until_ms = max(self._dwell_until_ms, until_ms)
        return not self._speed_mps and now_ms < self._dwell_until_ms
