"""Keeps, for each train, an account of the time that it has lost with no cause."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from firmware_sim._plant import TrackState
from hil._monitor.calls import RULE
from hil._monitor.findings import Findings
from hil._monitor.progress.hindrances import Hindrances
from hil._monitor.progress.outages import Outages
from hil._monitor.progress.runner import CRAWL_SHARE, Runner
from hil._recording import Block
from hil._rigs import Evidence
from hil._scenario import AT_A_STATION_M, Scenario
from railway._track import Stretch
from railway._units import KMH_PER_MPS
from wayside._orders import SpeedLimit

_LOOK_EVERY_MS = 5000
#: A train may lose this long, beyond some exchanges by radio and its brake's delays.
_PATIENCE_S = 120.0
_EXCHANGES = 4
_STALLED_LOOKS = 3
#: At the end, one that has not started, or has lost half of its time, may have lost only this.
_SHORT_PATIENCE_S = 20.0


@dataclass
class _Account:
    runner: Runner
    #: It rises while the train stands or crawls, and falls to 0 as it runs.
    lost_s: float = 0.0
    is_stuck: bool = False


class ProgressWatch:
    """It looks at the railway every few seconds, and must be shown every block of the trace."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        self._scenario = scenario
        self._evidence = evidence
        self._findings = findings
        self._outages = Outages(scenario, evidence)
        self._hindrances = Hindrances(scenario, self._outages)
        trains = () if scenario.gravity else scenario.trains  # gravity takes its own time
        self._coming = deque(sorted(trains, key=lambda train: train.enter_ms))
        self._accounts: dict[int, _Account] = {}
        self._looked_ms = 0
        #: By train: where it has stalled and why, unless it has got going again.
        self.stalls: dict[int, str] = {}
        self._scene = TrackState((), {})

    def watch(self, block: Block, track_state: TrackState) -> None:
        """Take the next block."""
        times_ms = block["time_ms"][:, 0]
        self._pass_empty_time(int(times_ms[0]))
        self._scene = track_state
        while (cycle := np.searchsorted(times_ms, self._looked_ms + _LOOK_EVERY_MS)) < len(block):
            self._look(int(times_ms[cycle]), block[cycle])

    def finish(self, end_ms: int) -> None:
        """The run is over. A short one passes, unless a train has hardly got going in it."""
        self._pass_empty_time(end_ms)
        for account in self._accounts.values():
            due_s = (end_ms - account.runner.train.enter_ms) / 1000
            if not account.runner.has_started or account.lost_s > due_s / 2:
                self._monitor(end_ms, account, _SHORT_PATIENCE_S)

    def _pass_empty_time(self, until_ms: int) -> None:
        """The trace has no rows while no train is on the track."""
        while self._looked_ms + _LOOK_EVERY_MS + self._scenario.cycle_ms <= until_ms:
            self._look(self._looked_ms + _LOOK_EVERY_MS, ())

    def _look(self, now_ms: int, rows: Block | tuple[()]) -> None:
        for_s, self._looked_ms = (now_ms - self._looked_ms) / 1000, now_ms
        on_track = self._follow(now_ms, rows)
        outages, hindrances = self._outages, self._hindrances
        outages.advance(now_ms)
        limits = self._limits(now_ms)
        is_advised = self._scenario.prediction and len(on_track) > 1
        for runner in on_track:
            runner.is_unsettled = runner.train.number in outages.unsettled
            if tails := self._evidence.tails.get(runner.train.number):
                runner.tail_m = tails.first_m
            if outages.declared or self._scenario.adhesion:
                runner.take_rail(outages.declared)
            runner.take_usable(now_ms, outages.usable(runner))
            self._note_a_stall(runner)
            runner.set_pace(now_ms, for_s, [*limits, *self._track_limits(runner)], is_advised)
        hindrances.advance(now_ms, self._scene, on_track)
        for number, account in self._accounts.items():
            runner = account.runner
            if runner.way is None:
                waited_s = min(for_s, (now_ms - runner.train.enter_ms) / 1000)
                account.lost_s += waited_s * hindrances.entry_share(runner, limits)
            elif self._is_kept_on(number, now_ms):  # the wayside may have to hear that it stands
                account.lost_s += for_s * outages.in_touch(runner)
            elif runner.is_held or hindrances.stays(runner):
                runner.wait()
            else:
                self._charge(account, for_s)
            self._monitor(now_ms, account, _PATIENCE_S)

    def _note_a_stall(self, runner: Runner) -> None:
        if runner.moved_m > AT_A_STATION_M / 10:
            self.stalls.pop(runner.train.number, None)
        elif runner.stalled_looks >= _STALLED_LOOKS and not runner.has_ended_its_trip:
            place = runner.route.words(1000 * runner.front_m)
            self.stalls[runner.train.number] = (
                f"has stalled at {place}: {runner.pace.why_it_stalls()}"
            )

    def _is_kept_on(self, number: int, now_ms: int) -> bool:
        """Whether the wayside keeps refusing to have a train that stands taken off the track."""
        refusals = self._evidence.kept_on_ms.get(number, ())
        return any(from_ms <= now_ms <= to_ms for from_ms, to_ms in refusals)

    def _follow(self, now_ms: int, rows: Block | tuple[()]) -> list[Runner]:
        """Open the accounts that are due, and close those of the trains that have left."""
        while self._coming and self._coming[0].enter_ms <= now_ms:
            train = self._coming.popleft()
            self._accounts[train.number] = _Account(Runner(self._scenario, train))
        on_track = {}
        for row in rows:
            if account := self._accounts.get(number := int(row["train"])):
                if account.runner.way is None:
                    account.lost_s = 0
                way = self._scene.ways[number]
                account.runner.look(now_ms, row, way, self._evidence.trip_on(number, way))
                on_track[number] = account.runner
        for number, account in list(self._accounts.items()):
            has_left = self._evidence.left_ms.get(number, now_ms + 1) <= now_ms
            if number not in on_track and (has_left or account.runner.way):
                del self._accounts[number]
        return list(on_track.values())

    def _charge(self, account: _Account, for_s: float) -> None:
        runner = account.runner
        if account.lost_s == 0 and runner.paced_ms == self._looked_ms:
            return
        free_m, share = self._hindrances.outlook(runner)
        crawl_mps = min(runner.crawl_mps, CRAWL_SHARE * runner.pace.stopping_mps(free_m))
        if free_m < runner.room_m or not share:
            runner.wait()
        elif crawl_mps > 0:
            account.lost_s = max(account.lost_s + share * for_s - runner.moved_m / crawl_mps, 0)

    def _limits(self, now_ms: int) -> list[tuple[Stretch, float]]:
        orders = (each.order for each in self._evidence.imposed if each.is_on(now_ms))
        ordered = (order for order in orders if isinstance(order, SpeedLimit))
        return [(order.stretch, order.speed_mm_s * KMH_PER_MPS / 1000) for order in ordered]

    def _track_limits(self, runner: Runner) -> list[tuple[Stretch, float]]:
        """On the tracks that it may be meant to take. On a line, that is any."""
        network = self._scenario.layout.network
        if network.is_uniform:
            return list(network.limits)
        by_track = network.limits_by_track.on
        return [
            each for track in dict.fromkeys(runner.route.tracks) for each in by_track.get(track, ())
        ]

    def _monitor(self, now_ms: int, account: _Account, patience_s: float) -> None:
        runner, stock = account.runner, account.runner.train.stock
        if account.is_stuck or account.lost_s <= patience_s:
            return
        patience_s += _EXCHANGES * self._scenario.radio.period_ms / 1000
        patience_s += stock.brake_delay_s + stock.releasing_s
        if account.lost_s > patience_s + runner.pace.slowing_s * runner.has_started:
            account.is_stuck = True
            self._findings.add(RULE, now_ms, runner.train.number, self._words(now_ms, account))

    def _words(self, now_ms: int, account: _Account) -> str:
        runner = account.runner
        place = runner.route.words(1000 * runner.front_m)
        if runner.way is None:
            return f"has not been let onto the track, after {account.lost_s:.0f} s with room for it"
        if self._is_kept_on(runner.train.number, now_ms - _LOOK_EVERY_MS):
            return f"has not been taken off the track at {place}, since the wayside refuses"
        if now_ms - runner.resting_ms < 2 * _LOOK_EVERY_MS and runner.has_started:
            return f"has crawled to {place}, and lost {account.lost_s:.0f} s, unhindered"
        return f"has stood at {place} for {(now_ms - runner.resting_ms) / 1000:.0f} s, unhindered"
