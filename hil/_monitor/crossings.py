"""Whether each level crossing was warned, closed and clear when a train reached it."""

import numpy as np

from firmware_sim._plant import Road, TrackState
from hil._monitor.deadline import Deadline
from hil._monitor.findings import Findings, Floats
from hil._recording import Block
from hil._rigs import Evidence
from hil._scenario import Scenario
from hil._summary import Closure, CrossingPass
from railway._track import Route

RULE = "crossing"


class CrossingWatch:
    """A train's front reaches a crossing between two cycles, at a time that is interpolated."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        self._scenario = scenario
        self._evidence = evidence
        self._findings = findings
        self._crossings = scenario.layout.crossings
        position_m = scenario.layout.network.alignments[0].chainage.position_m
        self._places = [
            (position_m(each.at_mm), each.stretches[0].track) for each in self._crossings
        ]
        self._furthest_m: dict[tuple[int, int], float] = {}
        self._listed: set[tuple[int, int, int, int]] = set()
        #: By the time at which a crossing was obstructed.
        self._deadlines: dict[int, Deadline] = {}
        self.passes: list[CrossingPass] = []

    def watch(self, block: Block, track_state: TrackState) -> None:
        """Take the next block of the trace."""
        for rows in block.T if self._crossings else ():
            self._follow(rows, track_state)

    def closures(self, lineside: list[tuple[int, int, int]]) -> list[Closure]:
        """From each crossing's number, and the times between which it warned."""
        return [
            Closure(at_m=at_m, from_s=from_ms / 1000, to_s=to_ms / 1000, track=track)
            for number, from_ms, to_ms in lineside
            for at_m, track in [self._places[number]]
        ]

    def _follow(self, rows: Block, track_state: TrackState) -> None:
        scenario, fronts_m = self._scenario, rows["front_m"]
        train, cab = scenario.trains[rows["train"][0]], (rows["train"][0], rows["trip"][0])
        way = track_state.ways[train.number]
        reached_m = self._furthest_m.get(cab, fronts_m[0])
        self._furthest_m[cab] = furthest_m = max(reached_m, fronts_m.max())
        speeds_mps = [self._most_mps(rows, way, road) for road in track_state.roads]
        rears_m = fronts_m - train.stock.length_m
        if tails := self._evidence.tails.get(train.number):
            rears_m = np.minimum(rears_m, tails.at_m(rows["time_ms"]))
        for at_mm, _, number in scenario.layout.crossings_along(way):
            at_m, road, most_mps, found = (
                at_mm / 1000,
                track_state.roads[number],
                speeds_mps[number],
                None,
            )
            if reached_m < at_m <= furthest_m:
                cycle = np.argmax(fronts_m >= at_m)
                found = self._reach(rows[cycle], number, at_m, road, most_mps[cycle])
            is_over = (fronts_m >= at_m) & (rears_m < at_m)
            if not found and is_over.any() and (road.warning_ms is None or not road.is_barred):
                state = "is open to the road" if road.warning_ms is None else "has its barriers up"
                detail = f"is on {self._words(number)}, which {state}"
                found = int(rows["time_ms"][is_over][0]), detail
            if found and (*cab, at_mm, number) not in self._listed:
                self._listed.add((*cab, at_mm, number))
                self._findings.add(RULE, found[0], train.number, found[1])

    def _words(self, number: int) -> str:
        at_m, track = self._places[number]
        return f"the crossing at {at_m:g} m" + (f" on {track!r}" if track else "")

    def _most_mps(self, rows: Block, way: Route, road: Road) -> Floats:
        """A train that was too near to stop may still reach a crossing that is obstructed."""
        if road.obstructed_ms is None:
            return np.full(len(rows), np.inf)
        if road.obstructed_ms not in self._deadlines:
            self._deadlines[road.obstructed_ms] = Deadline(self._scenario, road.obstructed_ms)
        return self._deadlines[road.obstructed_ms].most_mps(rows, way)

    def _reach(
        self, row: np.void, number: int, at_m: float, road: Road, most_mps: float
    ) -> tuple[float, str] | None:
        """Note a passage. Returns its time and what is wrong with it, if anything is."""
        (place_m, track), speed_mps = self._places[number], max(float(row["speed_mps"]), 1e-9)
        beyond_ms = 1000 * float(row["front_m"] - at_m) / speed_mps
        time_ms = int(row["time_ms"]) - min(beyond_ms, self._scenario.cycle_ms)
        warned_s = 0.0 if road.warning_ms is None else max(time_ms - road.warning_ms, 0) / 1000
        name, warned_s = self._scenario.trains[row["train"]].id, round(warned_s, 3)
        self.passes.append(CrossingPass(at_m=place_m, train=name, warning_s=warned_s, track=track))
        spare_s = round(warned_s - self._crossings[number].warning_ms / 1000, 3)
        self._findings.measure("crossing_s", np.array(spare_s))
        reached = f"reached {self._words(number)}"
        if spare_s < 0:
            return time_ms, f"{reached} after {warned_s:.1f} s of warning"
        if road.obstructed_ms is not None and speed_mps > most_mps:
            obstructed_s = (time_ms - road.obstructed_ms) / 1000
            return time_ms, f"{reached}, which had been obstructed for {obstructed_s:.1f} s"
        return None
