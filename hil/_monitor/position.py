"""The rule of position: a train has one, and what it shows and reports of it holds the truth."""

from collections import deque

import numpy as np

from firmware_sim._plant import Brake
from hil._monitor.findings import At, Finding, Findings
from hil._recording import Block
from hil._rigs import Evidence, Report
from hil._scenario import Scenario
from onboard._controller import UNKNOWN

RULE = "position"
#: A train may run this long with no position, unless its emergency brake is on.
_BLIND_MS = 5000


class PositionWatch:
    """It must be shown every block of the trace."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        self._evidence = evidence
        self._findings = findings
        self._cycle_ms = scenario.cycle_ms
        self._has_programs = scenario.gravity is None
        self._blind_cycles = np.zeros(len(scenario.trains), int)
        self._recent: deque[Block] = deque()
        self._misreporting: set[int] = set()

    def watch(self, block: Block) -> None:
        """Check the next block, and the reports that were sent up to its end."""
        self._findings.note(block, self._shown(block))
        if self._has_programs:
            self._findings.note(block, self._blind(block))
        oldest_ms = int(block["time_ms"][0, 0]) - self._evidence.report_age_ms - 2 * self._cycle_ms
        while self._recent and self._recent[0]["time_ms"][-1, 0] < oldest_ms:
            self._recent.popleft()
        self._recent.append(block)
        self._check_reports(block)

    def _shown(self, block: Block) -> Finding:
        front_m = block["front_m"]
        low_m, high_m = block["front_min_mm"] / 1000, block["front_max_mm"] / 1000
        room_m = np.minimum(front_m - low_m, high_m - front_m)
        room_m[block["front_min_mm"] == UNKNOWN] = np.inf
        self._findings.measure("position_m", room_m)

        def detail(at: At) -> str:
            return self._words(block[at], "claims", low_m[at], high_m[at])

        return Finding(RULE, room_m < 0, detail)

    def _blind(self, block: Block) -> Finding:
        """A stand does not begin the count again: only a position does."""
        trains, is_unknown = block["train"][0], block["front_min_mm"] == UNKNOWN
        runs = is_unknown & (block["speed_mps"] != 0) & (block["brake"] != Brake.EMERGENCY)
        cycles = np.cumsum(runs, axis=0) + self._blind_cycles[trains]
        cycles -= np.maximum.accumulate(np.where(is_unknown, 0, cycles))
        self._blind_cycles[trains] = cycles[-1]

        def detail(at: At) -> str:
            place = self._findings.place(block["train"][at], block["front_m"][at])
            return f"has run for {_BLIND_MS // 1000} s, to {place}, and shows no position"

        return Finding(RULE, cycles * self._cycle_ms > _BLIND_MS, detail, check="blind")

    def _check_reports(self, block: Block) -> None:
        reports, first_ms = self._evidence.reports, int(block["time_ms"][0, 0])
        last_ms, fronts_m = int(block["time_ms"][-1, 0]), block["front_m"]
        cabs = zip(block["train"][0].tolist(), block["trip"][0].tolist(), strict=True)
        columns = {cab: column for column, cab in enumerate(cabs)}
        while reports and reports[0].time_ms <= last_ms:
            report = reports.popleft()
            if (column := columns.get((report.train, report.trip))) is None:
                continue
            cycle = max(-((first_ms - report.time_ms) // self._cycle_ms), 0)
            low_m, high_m = report.front_min_mm / 1000, report.front_max_mm / 1000
            if low_m <= fronts_m[cycle, column] <= high_m or self._was_true(report):
                self._misreporting.discard(report.train)
            elif report.train not in self._misreporting:
                self._misreporting.add(report.train)
                detail = self._words(block[cycle, column], "reports", low_m, high_m)
                self._findings.add(RULE, report.time_ms, report.train, detail)

    def _was_true(self, report: Report) -> bool:
        """Whether the front was in the interval at any time that the report can be of."""
        rows = np.concatenate([block[block["train"] == report.train] for block in self._recent])
        age_ms = report.time_ms - rows["time_ms"].astype(int)
        is_then = (age_ms > -self._cycle_ms) & (
            age_ms < self._evidence.report_age_ms + self._cycle_ms
        )
        fronts_mm = 1000 * rows["front_m"][is_then & (rows["trip"] == report.trip)]
        return bool(
            (report.front_min_mm <= fronts_mm).any() and (fronts_mm <= report.front_max_mm).any()
        )

    def _words(self, row: np.void, verb: str, low_m: float, high_m: float) -> str:
        front, low, high = (
            self._findings.place(row["train"], at_m) for at_m in (row["front_m"], low_m, high_m)
        )
        return f"its front is at {front}, and it {verb} {low} to {high}"
