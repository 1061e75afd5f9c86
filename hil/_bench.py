"""One run of a scenario: the rig, the monitor and the output files, tied together."""

import json
from contextlib import ExitStack, closing
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Self

from firmware_sim._plant import TrackState
from hal._external import ExternalControllers, name_controllers
from hil._monitor import Monitor
from hil._outputs import cases_of, facts_of, write_junit
from hil._recording import (
    JUNIT,
    LOG,
    RECORDING,
    REPORT,
    SUMMARY,
    Block,
    Recorder,
    Recording,
    describe,
    prepare_folder,
)
from hil._rigs import Rig
from hil._rigs.loopback import LoopbackRig
from hil._scenario import MAX_SEED, Scenario, load_scenario
from hil._summary import RULES, Summary, TrainState
from railway import InputError
from railway._units import milli

LOOPBACK = "loopback"

#: In real time, no more of the recording than this is lost if the bench is killed.
_FLUSH_EVERY_MS = 2000
_LOOK_EVERY_S = 30


class Bench:
    """A run that can be taken in steps. Use it in a `with` block, and end it with `finish`.

    With `out`, it writes its files to that folder. `rig` is `"loopback"`, `"processes"`, `"avr"`
    or a rig file. `seed` overrides the scenario's. `onboard` and `wayside` name controllers to
    run in place of railrig's own.
    """

    def __init__(
        self,
        scenario: str | PathLike[str],
        out: str | PathLike[str] | None = None,
        *,
        rig: str | PathLike[str] = LOOPBACK,
        seed: int | None = None,
        onboard: str | None = None,
        wayside: str | None = None,
    ) -> None:
        loaded = load_scenario(Path(scenario))
        if seed is not None:
            if not 0 <= seed <= MAX_SEED:
                raise InputError("", "seed", f"must be from 0 to {MAX_SEED}, not {seed}")
            loaded = replace(loaded, seed=seed)
        self._is_taped = out is not None
        self._open(loaded, out, rig, name_controllers(onboard, wayside))

    @classmethod
    def _of(cls, scenario: Scenario, out: Path | None) -> Self:
        """On the loopback rig, with no tapes, for a scenario that railrig has made or changed."""
        bench = cls.__new__(cls)
        bench._is_taped = False
        bench._open(scenario, out, LOOPBACK, ExternalControllers())
        return bench

    def _open(
        self,
        scenario: Scenario,
        out: str | PathLike[str] | None,
        rig: str | PathLike[str],
        named: ExternalControllers,
    ) -> None:
        self._scenario = replace(scenario, externals=named.over(scenario.externals))
        self._out = None if out is None else Path(out)
        self._rig_name = str(rig)
        self._recorder: Recorder | None = None
        self._is_open = True
        with ExitStack() as stack:
            self._rig = stack.enter_context(closing(self._make_rig(stack, named)))
            self._monitor = Monitor(self._scenario, self._rig)
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def time_s(self) -> float:
        """The simulated time so far."""
        return self._rig.now_ms / 1000

    @property
    def duration_s(self) -> float:
        """The scenario's duration."""
        return self._scenario.duration_ms / 1000

    @property
    def done(self) -> bool:
        """Whether the duration is over, the last train has left, or a controller has failed."""
        return self._rig.now_ms >= self._scenario.duration_ms or self._rig.is_over

    @property
    def trains(self) -> dict[str, TrainState]:
        """Each train on the track, by its id, as it was in the last cycle."""
        self._check_open()
        self._rig.flush()
        return self._monitor.states()

    def advance(self, seconds: float) -> None:
        """Run on for a time, or until the run is done. In real time, call it again at once."""
        self._check_open()
        rig = self._rig
        until_ms = min(
            rig.now_ms + milli(min(seconds, self.duration_s)), self._scenario.duration_ms
        )
        if self._rig_name != LOOPBACK:
            for flush_ms in range(0, until_ms + 1, _FLUSH_EVERY_MS):
                if flush_ms > rig.now_ms:
                    rig.run_until(flush_ms)
                    rig.flush()
        rig.run_until(until_ms)

    def order(self, kind: str, **keys: str | float | list[str]) -> None:
        """Give an order from the control room now, with the keys that `[[order]]` takes."""
        self._check_open()
        table = {"kind": kind, "at_s": self.time_s, **keys}
        if isinstance(table["at_s"], str):
            table["at_s"] = self._scenario.moment_s(table["at_s"], "order.at_s")
        for scheduled in self._scenario.check_order(table, "", "order"):
            self._rig.control_room.schedule(scheduled)

    def finish(self, *, report: bool = True) -> Summary:
        """Run to the end, judge the run, and write its files."""
        self.advance(self.duration_s)
        summary = self._sum_up()
        if self._recorder:
            self._record_tapes(self._recorder)
            self._recorder.finish(summary.as_dict())
        self.close()
        if self._out is not None:
            _write_files(summary, self._out, report)
        return summary

    def close(self) -> None:
        """Stop where the run is, and end its processes. Its recording stays readable."""
        if self._is_open:
            self._is_open = False
            with self._stack:
                self._rig.flush()

    def _make_rig(self, stack: ExitStack, named: ExternalControllers) -> Rig:
        """An earlier run in the folder is kept until the rig is known to suit the scenario."""
        if self._scenario.gravity and self._rig_name != LOOPBACK:
            raise InputError("", "rig", "a gravity railway runs on the loopback rig alone")
        if self._scenario.gravity and any(self._scenario.externals):
            raise InputError("", "controllers", "a gravity railway has none to replace")
        if self._rig_name == LOOPBACK:
            externals = self._scenario.externals.needing(self._scenario.protocol)
            self._scenario = replace(self._scenario, externals=externals)
            self._start_recording(stack)
            return LoopbackRig(self._scenario, self._take, self._is_taped)
        from hil._rigs.realtime import Equipment, RealTimeRig

        equipment = Equipment(self._rig_name, self._scenario)
        externals = named.over(equipment.externals).over(self._scenario.externals)
        self._scenario = replace(self._scenario, externals=externals)
        equipment.connect(stack)
        self._start_recording(stack)
        log = self._out / LOG if self._out else None
        return RealTimeRig(self._scenario, self._take, equipment, log)

    def _start_recording(self, stack: ExitStack) -> None:
        if self._out is not None:
            prepare_folder(self._out)
            header = describe(self._scenario) | {"rig": self._rig_name}
            self._recorder = stack.enter_context(closing(Recorder(self._out / RECORDING, header)))

    def _sum_up(self) -> Summary:
        self._rig.flush()
        return self._monitor.summary(self._rig_name)

    def _check_open(self) -> None:
        if not self._is_open:
            raise RuntimeError("this run is over; make a new Bench for another")

    def _take(self, block: Block, track_state: TrackState) -> None:
        self._monitor.watch(block, track_state)
        if self._recorder:
            self._recorder.add(block, track_state.lies)
            self._record_tapes(self._recorder)

    def _record_tapes(self, recorder: Recorder) -> None:
        for part in self._rig.take_tapes():
            recorder.add_tape(part)


def run(
    scenario: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    rig: str | PathLike[str] = LOOPBACK,
    seed: int | None = None,
    onboard: str | None = None,
    wayside: str | None = None,
    report: bool = True,
) -> Summary:
    """Run a scenario file and judge it. With `out`, write the run's files to that folder."""
    with Bench(scenario, out, rig=rig, seed=seed, onboard=onboard, wayside=wayside) as bench:
        return bench.finish(report=report)


def run_to_first_violation(scenario: Scenario, externals: ExternalControllers) -> Summary:
    """On the loopback rig, writing nothing. A run that has failed is not taken to its end."""
    with Bench._of(replace(scenario, externals=externals), None) as bench:
        while not bench.done and not bench._monitor.has_violation:
            bench.advance(_LOOK_EVERY_S)
            if any(externals):  # their cycles cost far more than a short block does
                bench._rig.flush()
        return bench._sum_up()


def _write_files(summary: Summary, out: Path, report: bool) -> None:
    text = json.dumps(summary.as_dict(), indent=2, ensure_ascii=False)
    (out / SUMMARY).write_text(text + "\n", encoding="utf-8")
    write_junit(out / JUNIT, summary.name, cases_of(summary, RULES), facts_of(summary))
    if report:
        from hil._report import write_report  # plotly is slow to import

        write_report(Recording(out / RECORDING), summary, out / REPORT)
