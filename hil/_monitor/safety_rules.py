"""The safety rules, checked on the true state a block at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from firmware_sim._plant import TrackState
from hal._ports import NO_STATION
from hil._monitor.findings import At, Finding, Findings, Flags, Floats
from hil._monitor.limits import OVERSPEED_KMH, limits_kmh
from hil._monitor.orders import OrderWatch
from hil._monitor.position import PositionWatch
from hil._monitor.separation import Pairs
from hil._recording import Block
from hil._rigs import Evidence
from hil._scenario import Scenario
from onboard._controller import UNKNOWN
from railway._timetable import START_DOUBT_MM
from railway._track import Route

ROLLBACK_M = 2.0
#: A train that has never had a stop limit may be this far beyond where it was put.
_UNAUTHORISED_M = 2.0
_LONGEST_BLADES_MM = 1_000_000


class SafetyRules:
    """A train's authority is what the wayside has sent. What it shows can only count against it."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        trains = scenario.trains
        self._evidence = evidence
        self._findings = findings
        self._ids = [train.id for train in trains]
        self._layout = scenario.layout
        self._tops_kmh = [train.stock.max_kmh for train in trains]
        self._position = PositionWatch(scenario, evidence, findings)
        self.orders = OrderWatch(scenario, evidence.imposed, findings)
        self._slots = scenario.radio.slots
        self._lengths_m = np.array([train.stock.length_m for train in trains])
        self._starts_m = np.array([train.start_mm / 1000 for train in trains])
        self._trips = np.zeros(len(trains), int)
        self._furthest_m = self._starts_m.copy()
        self._most_granted_mm = np.full(len(trains), UNKNOWN)

    def watch(self, block: Block, track_state: TrackState) -> None:
        """Check the next block of the trace, throughout which the track was in one state."""
        trains = block["train"][0]
        ways = [track_state.ways[train] for train in trains.tolist()]
        front_m = block["front_m"].copy()
        rear_m = front_m - self._lengths_m[trains]
        tail_m = self._tails_m(block, rear_m)
        reach_m = np.maximum(
            np.maximum(block["stop_limit_mm"], block["granted_mm"]) / 1000, front_m
        )
        turned = block["trip"][0] != self._trips[trains]
        self._starts_m[trains[turned]] = self._furthest_m[trains[turned]] = front_m[0, turned]
        self._most_granted_mm[trains[turned]] = UNKNOWN
        self._trips[trains] = block["trip"][0]
        is_unread = np.isin(trains, list(self._evidence.unread))
        ordered_kmh = self.orders.watch(block, ways, rear_m)
        lasting_kmh = [
            limits_kmh(way, self._tops_kmh[train], rear_m[:, column], front_m[:, column])
            for column, (train, way) in enumerate(zip(trains, ways, strict=True))
        ]
        limit_kmh = np.minimum(np.transpose(lasting_kmh), ordered_kmh)
        for finding in (
            *self._separation(block, ways, tail_m, front_m, reach_m),
            self._never_granted(block, is_unread),
            self._overrun(block, ways, front_m, is_unread),
            self._overspeed(block, front_m, limit_kmh),
            self._rollback(block, front_m),
            self._points(block, track_state, tail_m, reach_m),
            self._radio_capacity(block),
        ):
            self._findings.note(block, finding)
        self._position.watch(block)

    def _tails_m(self, block: Block, rear_m: Floats) -> Floats:
        """A train that has parted occupies all the track back to the last of its rear part."""
        tail_m = rear_m.copy() if self._evidence.tails else rear_m
        for number, tails in self._evidence.tails.items():
            for column in np.flatnonzero(block["train"][0] == number):
                left_m = tails.at_m(block["time_ms"][:, 0])
                tail_m[:, column] = np.minimum(tail_m[:, column], left_m)
        return tail_m

    def _separation(
        self, block: Block, ways: list[Route], rear_m: Floats, front_m: Floats, reach_m: Floats
    ) -> Iterator[Finding]:
        pairs = Pairs(self._layout, ways, rear_m, reach_m)
        gaps_m, spare_m = pairs.gaps_m(rear_m, front_m), pairs.gaps_m(rear_m, reach_m)
        self._findings.measure("collision_m", gaps_m)
        self._findings.measure("authority_m", spare_m)

        def struck(at: At, other: str) -> str:
            place, speed_kmh = self._place(block, at, front_m[at]), 3.6 * block["speed_mps"][at]
            return f"ran into {other} at {place}, at {speed_kmh:.1f} km/h"

        def reached(at: At, other: str) -> str:
            place = self._place(block, at, reach_m[at])
            return f"its stop limit at {place} is in the track of {other}"

        yield self._between("collision", block, pairs, gaps_m <= 0, gaps_m <= 0, struck)
        yield self._between("authority", block, pairs, spare_m < 0, gaps_m > 0, reached)

    def _between(
        self,
        kind: str,
        block: Block,
        pairs: Pairs,
        broken: Flags,
        counts: Flags,
        detail: Callable[[At, str], str],
    ) -> Finding:
        """It is listed under the train behind, or of two that face each other, the faster."""
        involved, blamed = np.zeros(block.shape, bool), np.zeros(block.shape, bool)
        others = np.zeros(block.shape, int)
        for entry in np.flatnonzero(broken.any(axis=0)):
            one, other, cycles = pairs.one[entry], pairs.other[entry], broken[:, entry]
            if pairs.sign[entry] > 0:
                is_ones = block["front_m"][:, one] <= pairs.of_the_other(block["front_m"])[:, entry]
            else:
                is_ones = block["speed_mps"][:, one] >= block["speed_mps"][:, other]
            for column, partner, is_its in ((one, other, is_ones), (other, one, ~is_ones)):
                involved[:, column] |= cycles
                blamed[:, column] |= cycles & is_its & counts[:, entry]
                others[cycles & is_its, column] = block["train"][0, partner]
        return Finding(kind, involved, lambda at: detail(at, self._ids[others[at]]), blamed)

    def _points(
        self, block: Block, track_state: TrackState, rear_m: Floats, reach_m: Floats
    ) -> Finding:
        wrong = np.full(block.shape, -1)
        for column, train in enumerate(block["train"][0].tolist()):
            way, behind_mm = (
                track_state.ways[train],
                1000 * rear_m[:, column].min() - _LONGEST_BLADES_MM,
            )
            for number, lie, is_facing, toe_mm in (*way.starts_on, *way.passages):
                if track_state.lies[number] != lie and toe_mm > behind_mm:
                    points = way.network.points[number]
                    blades_mm = points.moving_mm * (1 if is_facing else -1)
                    from_mm, to_mm = sorted((toe_mm, toe_mm + blades_mm))
                    is_over = (rear_m[:, column] < to_mm / 1000) & (
                        reach_m[:, column] > from_mm / 1000
                    )
                    wrong[is_over, column] = number

        def detail(at: At) -> str:
            name = track_state.ways[block["train"][at]].network.points[wrong[at]].id
            state = "are not locked" if track_state.lies[wrong[at]] is None else "lie the other way"
            return f"the points {name} {state}, under it or inside its authority"

        return Finding("points", wrong >= 0, detail)

    def _never_granted(self, block: Block, is_unread: Flags) -> Finding:
        """Until it is sent one, a train may take the furthest that it can be for its stop limit."""
        trains, held_mm = block["train"][0], block["stop_limit_mm"]
        sent_mm = np.maximum.accumulate(block["granted_mm"])
        sent_mm = np.maximum(sent_mm, self._most_granted_mm[trains])
        self._most_granted_mm[trains] = sent_mm[-1]
        placed_mm = np.maximum(
            1000 * self._starts_m[trains] + 2 * START_DOUBT_MM + 1, block["front_max_mm"]
        )
        is_beyond = held_mm > np.where(sent_mm == UNKNOWN, placed_mm, sent_mm)

        def detail(at: At) -> str:
            place = self._place(block, at, held_mm[at] / 1000)
            return f"holds a stop limit at {place}, which is further than any that it was sent"

        return Finding("authority", is_beyond & ~is_unread, detail, check="never granted")

    def _overrun(
        self, block: Block, ways: list[Route], front_m: Floats, is_unread: Flags
    ) -> Finding:
        held_mm, granted_mm = block["stop_limit_mm"], block["granted_mm"]
        granted_mm = np.where(is_unread & (granted_mm == UNKNOWN), held_mm, granted_mm)
        limit_mm = np.where(held_mm == UNKNOWN, granted_mm, np.minimum(held_mm, granted_mm))
        placed_m = self._starts_m[block["train"][0]] + _UNAUTHORISED_M
        ends_m = np.array([way.to_mm / 1000 for way in ways])
        limit_m = np.minimum(np.where(limit_mm != UNKNOWN, limit_mm / 1000, placed_m), ends_m)

        def detail(at: At) -> str:
            what = "the end of the track" if limit_m[at] == ends_m[at[1]] else "its stop limit"
            speed_kmh = 3.6 * block["speed_mps"][at]
            return (
                f"passed {what} at {self._place(block, at, limit_m[at])}, at {speed_kmh:.1f} km/h"
            )

        self._findings.measure(
            "overrun_m", np.where(block["speed_mps"] > 0, limit_m - front_m, np.inf)
        )
        return Finding("overrun", front_m > limit_m, detail)

    def _overspeed(self, block: Block, front_m: Floats, limit_kmh: Floats) -> Finding:
        speed_kmh = 3.6 * np.abs(block["speed_mps"].astype(float))
        self._findings.measure("overspeed_kmh", limit_kmh + OVERSPEED_KMH - speed_kmh)
        return Finding(
            "overspeed",
            speed_kmh > limit_kmh + OVERSPEED_KMH,
            lambda at: (
                f"{speed_kmh[at]:.1f} km/h at {self._place(block, at, front_m[at])}, "
                f"where its limit is {limit_kmh[at]:.4g} km/h"
            ),
        )

    def _rollback(self, block: Block, front_m: Floats) -> Finding:
        trains = block["train"][0]
        furthest_m = np.maximum(np.maximum.accumulate(front_m), self._furthest_m[trains])
        self._furthest_m[trains] = furthest_m[-1]
        self._findings.measure("rollback_m", ROLLBACK_M - (furthest_m - front_m))
        return Finding(
            "rollback",
            furthest_m - front_m > ROLLBACK_M,
            lambda at: f"rolled back from {self._place(block, at, furthest_m[at])}",
        )

    def _radio_capacity(self, block: Block) -> Finding:
        """With trains sorted by station, one is too many if the `slots` before it share its own."""
        stations, slots = block["base_station"], self._slots
        surplus = np.zeros(stations.shape, bool)
        if stations.shape[1] > slots:
            order = np.argsort(stations, axis=1, kind="stable")
            ranked = np.take_along_axis(stations, order, axis=1)
            np.put_along_axis(surplus, order[:, slots:], ranked[:, slots:] == ranked[:, :-slots], 1)
        return Finding(
            "radio_capacity",
            surplus & (stations != NO_STATION),
            lambda at: f"base station {stations[at]} serves it, beyond its {slots} slots",
        )

    def _place(self, block: Block, at: At, distance_m: float) -> str:
        return self._findings.place(block["train"][at], distance_m)
