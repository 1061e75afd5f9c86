"""Keeps, for each train, an account of the time that it has lost with no cause."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from firmware_sim.plant._lineside.lineside import Scene
from hil._judge.calls import RULE
from hil._judge.findings import Findings
from hil._judge.progress.hindrances import Hindrances
from hil._judge.progress.outages import Outages
from hil._judge.progress.runner import Runner
from hil._record.trace import Block
from hil._rigs.evidence import Evidence
from hil._scenario.model import Scenario
from railway._network.track import Stretch
from railway._units import KMH_PER_MPS
from wayside._control_room.orders import SpeedLimit

_LOOK_EVERY_MS = 5000
#: A train crawls if it is slower than both this share of what it could run, and this speed.
_CRAWL_SHARE = 0.2
_CRAWL_MPS = 15 / KMH_PER_MPS
#: Prediction control may hold a train down to little more than this, for one ahead.
_ADVISED_MPS = 5 / KMH_PER_MPS
#: A train may lose this long, beyond some exchanges by radio and its brake's delays.
_PATIENCE_S = 120.0
_EXCHANGES = 4
#: One that has not moved by the end of the run may have lost only this long.
_STARTING_PATIENCE_S = 20.0
_MOVED_M = 0.5


@dataclass
class _Account:
    runner: Runner
    #: It rises while the train stands or crawls, and falls to 0 as it runs.
    lost_s: float = 0.0
    run_m: float = 0.0
    is_stuck: bool = False


class ProgressWatch:
    """It looks at the railway every few seconds, and must be shown every block of the trace."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        self._scenario = scenario
        self._evidence = evidence
        self._findings = findings
        self._outages = Outages(scenario, evidence)
        self._hindrances = Hindrances(scenario, self._outages)
        trains = () if scenario.coaster else scenario.trains  # gravity takes its own time
        self._coming = deque(sorted(trains, key=lambda train: train.enter_ms))
        self._accounts: dict[int, _Account] = {}
        self._looked_ms = 0
        self._scene = Scene((), {})

    def watch(self, block: Block, scene: Scene) -> None:
        """Take the next block."""
        times_ms = block["time_ms"][:, 0]
        self._pass_empty_time(int(times_ms[0]))
        self._scene = scene
        while (cycle := np.searchsorted(times_ms, self._looked_ms + _LOOK_EVERY_MS)) < len(block):
            self._look(int(times_ms[cycle]), block[cycle])

    def finish(self, end_ms: int) -> None:
        """The run is over. A short one passes, unless a train has not even started in it."""
        self._pass_empty_time(end_ms)
        for account in self._accounts.values():
            if account.run_m < _MOVED_M:
                self._judge(end_ms, account, _STARTING_PATIENCE_S)

    def _pass_empty_time(self, until_ms: int) -> None:
        """The trace has no rows while no train is on the track."""
        while self._looked_ms + _LOOK_EVERY_MS + self._scenario.cycle_ms <= until_ms:
            self._look(self._looked_ms + _LOOK_EVERY_MS, ())

    def _look(self, now_ms: int, rows: Block | tuple[()]) -> None:
        for_s, self._looked_ms = (now_ms - self._looked_ms) / 1000, now_ms
        on_track = self._follow(now_ms, rows)
        outages, hindrances = self._outages, self._hindrances
        outages.advance(now_ms)
        usable, held = {}, {}
        for runner in on_track:
            runner.is_unsettled = runner.train.number in outages.unsettled
            usable[runner] = outages.usable(runner.train.number)
            held[runner] = runner.is_dwelling(now_ms, not usable[runner]) or runner.has_stalled
        hindrances.advance(now_ms, self._scene, on_track, held)
        for account in self._accounts.values():
            runner = account.runner
            if runner.way is None:
                waited_s = min(for_s, (now_ms - runner.train.enter_ms) / 1000)
                account.lost_s += 0 if hindrances.bars_entry(runner) else waited_s
            elif held[runner] or not usable[runner] or hindrances.stays(runner):
                runner.wait()
            else:
                self._charge(now_ms, account, for_s, usable[runner])
            account.run_m += runner.moved_m
            self._judge(now_ms, account, _PATIENCE_S)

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
                account.runner.look(now_ms, row, self._scene.ways[number])
                on_track[number] = account.runner
        for number, account in list(self._accounts.items()):
            has_left = self._evidence.left_ms.get(number, now_ms + 1) <= now_ms
            if number not in on_track and (has_left or account.runner.way):
                del self._accounts[number]
        return list(on_track.values())

    def _charge(self, now_ms: int, account: _Account, for_s: float, usable: float) -> None:
        runner = account.runner
        free_m = self._hindrances.free_m(runner)
        if free_m < runner.room_m:
            runner.wait()
            return
        could_mps = runner.could_run_mps(for_s, free_m, self._limits(now_ms))
        is_advised = self._scenario.prediction and len(self._accounts) > 1
        crawl_mps = min(_CRAWL_SHARE * could_mps, _ADVISED_MPS if is_advised else _CRAWL_MPS)
        if crawl_mps > 0:
            account.lost_s = max(account.lost_s + usable * for_s - runner.moved_m / crawl_mps, 0)

    def _limits(self, now_ms: int) -> list[tuple[Stretch, float]]:
        orders = (each.order for each in self._evidence.imposed if each.is_on(now_ms))
        ordered = (order for order in orders if isinstance(order, SpeedLimit))
        return [
            *self._scenario.layout.network.limits,
            *((order.stretch, order.speed_mm_s * KMH_PER_MPS / 1000) for order in ordered),
        ]

    def _judge(self, now_ms: int, account: _Account, patience_s: float) -> None:
        runner, stock = account.runner, account.runner.train.stock
        if account.is_stuck or account.lost_s <= patience_s:
            return
        patience_s += _EXCHANGES * self._scenario.radio.period_ms / 1000
        patience_s += stock.brake_delay_s + stock.brake_buildup_s
        if account.lost_s > patience_s + (runner.slowing_s if account.run_m else 0):
            account.is_stuck = True
            self._findings.add(RULE, now_ms, runner.train.number, self._words(now_ms, account))

    def _words(self, now_ms: int, account: _Account) -> str:
        runner = account.runner
        place = self._findings.place(runner.direction.value, runner.front_m)
        if runner.way is None:
            return f"has not been let onto the track, after {account.lost_s:.0f} s with room for it"
        if now_ms - runner.resting_ms < 2 * _LOOK_EVERY_MS and account.run_m:
            return f"has crawled to {place}, and lost {account.lost_s:.0f} s, unhindered"
        return f"has stood at {place} for {(now_ms - runner.resting_ms) / 1000:.0f} s, unhindered"
