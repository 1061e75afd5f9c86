"""Watches a run's trace, and sums the run up."""

import hashlib
import math
from dataclasses import replace

from firmware_sim._plant import TrackState
from hal._external import CONTROLLER_FAILED
from hal._journal import Journal
from hal.radio import Rejection
from hil._monitor.calls import CallWatch
from hil._monitor.crossings import CrossingWatch
from hil._monitor.energy import Meters
from hil._monitor.expectations import Expectations
from hil._monitor.findings import Findings
from hil._monitor.progress import ProgressWatch
from hil._monitor.run_warnings import WarningWatch
from hil._monitor.safety_rules import SafetyRules
from hil._monitor.train_counts import TrainCounts
from hil._recording import Block, describe, digested, measures
from hil._rigs import Rig
from hil._scenario import Scenario
from hil._summary import Event, RunWarning, Summary, TrainState, Violation


class Monitor:
    """It must be shown every block of the rig's trace."""

    def __init__(self, scenario: Scenario, rig: Rig) -> None:
        self._scenario = scenario
        self._rig = rig
        self._findings = findings = Findings(scenario)
        self._rules = SafetyRules(scenario, rig.evidence, findings)
        self._crossings = CrossingWatch(scenario, rig.evidence, findings)
        self._calls = CallWatch(scenario, rig.evidence, findings)
        self._progress = ProgressWatch(scenario, rig.evidence, findings)
        self._counts = TrainCounts(scenario, rig.evidence)
        self._meters = Meters(scenario)
        self._expectations = Expectations(scenario, self._calls)
        self._warnings = WarningWatch(scenario)
        self._header = describe(scenario)
        self._digest = hashlib.sha256()

    def watch(self, block: Block, track_state: TrackState) -> None:
        """Take the next block."""
        ways = self._findings.ways = track_state.ways
        self._rules.watch(block, track_state)
        self._calls.watch(block, ways)
        self._progress.watch(block, track_state)
        self._warnings.watch(block, ways)
        self._counts.watch(block, ways)
        self._crossings.watch(block, track_state)
        self._meters.watch(block)
        self._expectations.watch(block, ways)
        self._digest.update(digested(block))

    @property
    def has_violation(self) -> bool:
        """Whether a train has broken a rule in the blocks so far."""
        return bool(self._findings.violations)

    def states(self) -> dict[str, TrainState]:
        """The trains on the track, as the last block left them."""
        numbers = [n for n in self._rig.on_track() if self._counts.trains[n].entered_s is not None]
        rows = self._counts.last[numbers]
        columns, names = measures(rows, self._header), self._header["names"]

        def known(name: str, at: int) -> float | None:
            return None if math.isnan(columns[name][at]) else float(columns[name][at])

        return {
            self._scenario.trains[number].id: TrainState(
                front_m=float(columns["front_m"][at]),
                track=self._header["tracks"][rows["track"][at]][0],
                speed_kmh=float(columns["speed_kmh"][at]),
                stop_limit_m=known("stop_limit_m", at),
                pattern_kmh=known("pattern_kmh", at),
                brake=names["brake"][rows["brake"][at]],
                mode=names["mode"][rows["mode"][at]],
                base_station=int(rows["base_station"][at]) or None,
            )
            for at, number in enumerate(numbers)
        }

    def summary(self, rig_name: str) -> Summary:
        """At the end of the run."""
        scenario, rig = self._scenario, self._rig
        ids = [train.id for train in scenario.trains]
        self._counts.complete()
        self._complete_trains()
        events = [
            Event(
                kind=kind, time_s=at_ms / 1000, train=None if n is None else ids[n], detail=detail
            )
            for at_ms, (kind, n, detail) in rig.events
        ]
        failed = [
            Violation(
                kind="controller", time_s=e.time_s, train=e.train or "wayside", detail=e.detail
            )
            for e in events
            if e.kind == CONTROLLER_FAILED
        ]
        if not failed:
            self._progress.finish(rig.now_ms)
            self._calls.finish(rig.now_ms, self._progress.stalls)
        found = [*self._findings.violations, *self._rules.orders.refusals(), *failed]
        found.sort(key=lambda violation: violation.time_s)
        stalls = (
            RunWarning(kind="train_stalled", detail=f"{ids[number]} {words}")
            for number, words in self._progress.stalls.items()
        )
        closures = self._crossings.closures(rig.closures())
        return Summary(
            name=scenario.name,
            rig=rig_name,
            seed=scenario.seed,
            simulated_s=rig.now_ms / 1000,
            digest=self._digest.hexdigest(),
            violations=[
                replace(self._expectations.marked(each), clock=scenario.clock(each.time_s))
                for each in found
            ],
            expectations=self._expectations.judged(self._counts.trains, found, closures),
            margins=self._findings.margins,
            trains=dict(zip(ids, self._counts.trains, strict=True)),
            substations_kwh={k: round(kwh, 3) for k, kwh in self._meters.substations_kwh.items()},
            crossings=self._crossings.passes,
            closures=closures,
            events=[
                replace(event, clock=scenario.clock(event.time_s))
                for event in events
                if event.kind != CONTROLLER_FAILED
            ],
            rejected=_rejected(rig.journal, None),
            warnings=[*self._warnings.warnings(rig, self._counts.trains), *stalls],
            start_time=scenario.clock(0),
            notes=[str(note) for note in scenario.notes],
        )

    def _complete_trains(self) -> None:
        rig = self._rig
        counts, left_ms = rig.journal.counts, rig.evidence.left_ms
        for number, train in enumerate(self._counts.trains):
            train.arrivals = self._calls.arrivals(number)
            train.left_s = left_ms[number] / 1000 if number in left_ms else None
            train.energy_kwh = round(float(self._meters.drawn_kwh[number]), 3)
            train.regenerated_kwh = round(float(self._meters.regenerated_kwh[number]), 3)
            train.reports_sent = counts[number, "reports_sent"]
            train.reports_lost = max(train.reports_sent - counts[number, "reports_heard"], 0)
            train.longest_gap_s = rig.view.longest_gaps_ms.get(number, 0) / 1000
            train.overruns, train.bad_bytes = (
                counts[number, "overruns"],
                counts[number, "bad_bytes"],
            )
            train.rejected = _rejected(rig.journal, number)


def _rejected(journal: Journal, train: int | None) -> dict[str, int]:
    counts = {cause.value: journal.counts[train, cause.value] for cause in Rejection}
    return {cause: count for cause, count in counts.items() if count}
