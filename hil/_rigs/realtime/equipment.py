"""Finds the boards for a run, and refuses a scenario that they cannot play."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from firmware_sim._emulator import start_emulator
from hal._ports import RigError
from hal._probes import Probe
from hal.serial import Role
from hil._rigs.realtime.boards import OUTPUTS_LATE_MS, TICK_MS
from hil._rigs.realtime.rig_file import RigFile, load_rig_file
from hil._scenario import Scenario, faults
from railway import InputError
from railway._tables import suggestion, train_numbers
from railway._track import Wiring

PROCESSES, AVR = "processes", "avr"
_NEED_THE_CHANNEL = (faults.RadioFault, faults.BaseStationDown, faults.Interference)


class BoardPair(NamedTuple):
    """Two boards that have answered the handshake, and the way to reset the I/O board."""

    io: Probe
    stimulus: Probe
    reset: Callable[[], object]


class Equipment:
    """A rig by its name or file, checked against a scenario. Nothing is opened until `connect`."""

    def __init__(self, rig: str, scenario: Scenario) -> None:
        self._scenario = scenario
        self._emulated = rig == AVR
        if rig not in (PROCESSES, AVR) and not Path(rig).exists():
            known = suggestion(rig, ("loopback", PROCESSES, AVR))
            raise InputError("", "rig", f"{rig!r} is neither a rig's name nor a file; {known}")
        self.file = RigFile() if rig in (PROCESSES, AVR) else load_rig_file(Path(rig))
        self.externals = self.file.controllers.externals(Path(rig))
        numbers = {train.id: frozenset({train.number}) for train in scenario.trains}
        self.trains = {
            min(train_numbers(numbers, train.id, rig, f"train[{place}]")): train
            for place, train in enumerate(self.file.train, start=1)
        }
        #: The trains that have a pair of boards.
        self.wired = {number for number, train in self.trains.items() if train.io}
        if self._emulated:
            self.wired = {train.number for train in scenario.trains}
        self.pairs: dict[int, BoardPair] = {}
        self._check(rig)

    def connect(self, stack: ExitStack) -> None:
        """Open every pair of boards. They close with the stack."""
        for number in sorted(self.wired):
            emulated = start_emulator(stack) if self._emulated else None
            ports = emulated or self.trains[number]
            names = ports.io or "", ports.stimulus or ""
            io, stimulus = (
                stack.enter_context(closing(Probe(name, self.file.baud))) for name in names
            )
            reset = emulated.reset if emulated else io.port.pulse_dtr
            stimulus.identify(Role.STIMULUS)
            io.identify(Role.ONBOARD)
            if not self._emulated and self._has(faults.BoardReset, number) and not io.port.has_dtr:
                raise RigError(f"{io.name}: board_reset needs a port with a DTR line")
            self.pairs[number] = BoardPair(io, stimulus, reset)

    def _has(self, kind: type[faults.Fault], train: int) -> bool:
        return any(
            isinstance(each.fault, kind) and train in each.trains for each in self._scenario.faults
        )

    def _check(self, rig: str) -> None:
        scenario, file = self._scenario, self._scenario.file
        if scenario.cycle_ms % TICK_MS:
            cause = f"must be a multiple of {TICK_MS / 1000} on a real-time rig"
            raise InputError(file, "control.cycle_s", cause)
        for train in scenario.trains:
            if train.table.start_kmh:
                raise InputError(
                    file,
                    "train.start_kmh",
                    f"{train.id} can enter at speed only on the loopback rig",
                )
            if train.number in self.wired and self._has(faults.TrainParts, train.number):
                cause = f"{train.id} is on boards, which have no integrity line, so it cannot part"
                raise InputError(file, "fault.kind", cause)
            if train.number in self.wired and train.stock.brake_delay_s < OUTPUTS_LATE_MS / 1000:
                cause = f"must be at least {OUTPUTS_LATE_MS / 1000} for a train on boards"
                raise InputError(file, "train.brake_delay_s", cause)
            if self.file.wayside.modem and train.number not in self.trains:
                raise InputError(
                    rig, "train", f"{train.id!r} needs a modem, as the wayside has one"
                )
        if self.file.wayside.io and Wiring(scenario.layout).lines:
            cause = "no board plays this line's equipment into a real one; leave it out"
            raise InputError(rig, "wayside.io", cause)
        if self.file.wayside.modem and scenario.layout.zones:
            raise InputError(rig, "wayside.modem", "cannot carry the telegrams of fixed blocks")
        for place, entry in enumerate(scenario.faults, start=1):
            if self.file.wayside.modem and isinstance(entry.fault, _NEED_THE_CHANNEL):
                raise InputError(
                    file, f"fault[{place}].kind", "cannot be injected into real modems"
                )
