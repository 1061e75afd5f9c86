"""A program's life: its ports, its log, its paced loop, and telemetry and tape for a bench."""

import json
import logging
import os
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from hal._carriers import Carrier, Modem, Udp
from hal._journal import Journal
from hal._ports import RigError
from hal._process import printable
from hal._program.pacer import Pacer
from hal._program.settings import LinkTable, ProgramFile, port_beside
from hal._serial_ports import SerialPort
from hal._tape import Tape
from railway._tables import beside

_COUNTS_EVERY_S = 60


class Service:
    """One run of a program. What it opens is closed with the stack."""

    def __init__(self, name: str, settings: ProgramFile, file: Path, stack: ExitStack) -> None:
        self._file, self._stack = file, stack
        self.journal = Journal()
        self._totals: Counter[str] = Counter()
        self._log = logging.getLogger(printable(name))
        self._telemetry = None
        handler: logging.Handler = logging.StreamHandler()
        if settings.log:
            handler = logging.FileHandler(beside(file, settings.log), encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
        self._log.addHandler(stack.enter_context(closing(handler)))
        self._log.setLevel(logging.INFO)
        if settings.telemetry:
            self._telemetry = stack.enter_context(closing(Udp("127.0.0.1:0", settings.telemetry)))
        self.tape = Tape() if settings.tape else None
        if settings.tape:
            self._tape_file = stack.enter_context(beside(file, settings.tape).open("ab", 0))
        if settings.priority:
            _take_priority(settings.priority)

    def open_serial(self, name: str, baud: int) -> SerialPort:
        """A port that the configuration names."""
        port = SerialPort(port_beside(self._file, name), baud, self.journal)
        return self._stack.enter_context(closing(port))

    def open_carrier(self, table: LinkTable) -> Carrier:
        """The modem if there is one, and else UDP."""
        if table.modem:
            return Modem(self.open_serial(table.modem, table.baud))
        return self._stack.enter_context(closing(Udp(table.listen, table.peer)))

    def say(self, text: str) -> None:
        """Write a line to the log."""
        self._log.info("%s", printable(text))

    def run(
        self,
        period_s: float,
        cycle: Callable[[], dict[str, Any]],
        names: Mapping[int, str],
        idle: Callable[[float], object] = time.sleep,
    ) -> None:
        """Run cycles until a signal ends the program. Each returns what it adds to telemetry."""
        pacer = Pacer(period_s, idle)
        self.say(f"started, as process {os.getpid()}")
        counts_due_s = time.monotonic() + _COUNTS_EVERY_S
        try:
            with suppress(KeyboardInterrupt):
                while True:
                    shown = cycle()
                    if self.tape:
                        self._tape_file.write(self.tape.take())
                    self._report(shown | {"busy_s": pacer.busy_s, "late_s": pacer.late_s}, names)
                    if time.monotonic() >= counts_due_s:
                        counts_due_s = time.monotonic() + _COUNTS_EVERY_S
                        self._say_counts("running")
                    pacer.wait()
                    if pacer.skipped:
                        self.journal.counts[None, "overruns"] += pacer.skipped
        finally:
            self._say_counts("ending")

    def _report(self, shown: dict[str, Any], names: Mapping[int, str]) -> None:
        events, counts = self.journal.events, self.journal.counts
        for kind, train, detail in events:
            name = None if train is None else names.get(train)
            self.say(f"{kind} {name}: {detail}" if name else f"{kind}: {detail}")
        for (_, name), count in counts.items():
            self._totals[name] += count
        if self._telemetry:
            counted = [(*key, count) for key, count in counts.items()]
            self._telemetry.send(json.dumps(shown | {"events": events, "counts": counted}).encode())
        events.clear()
        counts.clear()

    def _say_counts(self, state: str) -> None:
        totals = {"overruns": 0} | self._totals
        self.say(f"{state}; " + ", ".join(f"{name} {count}" for name, count in totals.items()))


def _take_priority(priority: int) -> None:
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(priority))
    except PermissionError:
        raise RigError(
            f"real-time priority {priority} is not allowed; raise `ulimit -r`, or LimitRTPRIO in "
            "the systemd unit"
        ) from None
