"""Whether each level crossing was warned, closed and clear when a train reached it."""

import numpy as np

from firmware_sim._plant import Road, TrackState
from hil._monitor.deadline import Deadline
from hil._monitor.findings import Findings, Floats
from hil._recording import Block
from hil._scenario import Scenario
from hil._summary import Closure, CrossingPass

RULE = "crossing"


class CrossingWatch:
    """A train's front reaches a crossing between two cycles, at a time that is interpolated."""

    def __init__(self, scenario: Scenario, findings: Findings) -> None:
        self._scenario = scenario
        self._findings = findings
        self._crossings = scenario.layout.crossings
        self._places_m = [scenario.line.chainage.position_m(each.at_mm) for each in self._crossings]
        self._furthest_m: dict[tuple[int, int], float] = {}
        self._listed: set[tuple[int, int, int]] = set()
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
            Closure(at_m=self._places_m[number], from_s=from_ms / 1000, to_s=to_ms / 1000)
            for number, from_ms, to_ms in lineside
        ]

    def _follow(self, rows: Block, track_state: TrackState) -> None:
        scenario, fronts_m = self._scenario, rows["front_m"]
        train, cab = scenario.trains[rows["train"][0]], (rows["train"][0], rows["trip"][0])
        direction = train.trips[cab[1]].direction
        reached_m = self._furthest_m.get(cab, fronts_m[0])
        self._furthest_m[cab] = furthest_m = max(reached_m, fronts_m.max())
        for number, (crossing, road) in enumerate(
            zip(self._crossings, track_state.roads, strict=True)
        ):
            at_m = direction.along(crossing.at_mm, scenario.line.length_mm) / 1000
            most_mps, found = self._most_mps(rows, road), None
            if reached_m < at_m <= furthest_m:
                cycle = np.argmax(fronts_m >= at_m)
                found = self._reach(rows[cycle], number, at_m, road, most_mps[cycle])
            is_over = (fronts_m >= at_m) & (fronts_m - train.stock.length_m < at_m)
            if not found and is_over.any() and (road.warning_ms is None or not road.is_barred):
                state = "is open to the road" if road.warning_ms is None else "has its barriers up"
                detail = f"is on the crossing at {self._places_m[number]:g} m, which {state}"
                found = int(rows["time_ms"][is_over][0]), detail
            if found and (*cab, number) not in self._listed:
                self._listed.add((*cab, number))
                self._findings.add(RULE, found[0], train.number, found[1])

    def _most_mps(self, rows: Block, road: Road) -> Floats:
        """A train that was too near to stop may still reach a crossing that is obstructed."""
        if road.obstructed_ms is None:
            return np.full(len(rows), np.inf)
        if road.obstructed_ms not in self._deadlines:
            self._deadlines[road.obstructed_ms] = Deadline(self._scenario, road.obstructed_ms)
        return self._deadlines[road.obstructed_ms].most_mps(rows)

    def _reach(
        self, row: np.void, number: int, at_m: float, road: Road, most_mps: float
    ) -> tuple[float, str] | None:
        """Note a passage. Returns its time and what is wrong with it, if anything is."""
        place_m, speed_mps = self._places_m[number], max(float(row["speed_mps"]), 1e-9)
        beyond_ms = 1000 * float(row["front_m"] - at_m) / speed_mps
        time_ms = int(row["time_ms"]) - min(beyond_ms, self._scenario.cycle_ms)
        warned_s = 0.0 if road.warning_ms is None else max(time_ms - road.warning_ms, 0) / 1000
        name, warned_s = self._scenario.trains[row["train"]].id, round(warned_s, 3)
        self.passes.append(CrossingPass(at_m=place_m, train=name, warning_s=warned_s))
        spare_s = round(warned_s - self._crossings[number].warning_ms / 1000, 3)
        self._findings.measure("crossing_s", np.array(spare_s))
        reached = f"reached the crossing at {place_m:g} m"
        if spare_s < 0:
            return time_ms, f"{reached} after {warned_s:.1f} s of warning"
        if road.obstructed_ms is not None and speed_mps > most_mps:
            obstructed_s = (time_ms - road.obstructed_ms) / 1000
            return time_ms, f"{reached}, which had been obstructed for {obstructed_s:.1f} s"
        return None
