"""`railrig-onboard`: the train's program, on a serial board and a radio."""

import os
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from hal._radio.datagrams import TrainRadio
from hal._radio.link import SEED_BYTES
from hal._serial.board_clock import BoardClock
from hal._serial.board_link import CLOCK_TOLERANCE_PPM
from hal._serial.identity import Identity
from hal._service.exits import SETTINGS, exit_statuses, printable, signals_interrupt
from hal._service.loop import Service
from hal._service.pacer import RealClock
from hal._service.settings import beside, open_carrier, open_serial
from onboard._config import OnboardConfig
from onboard._files.settings import OnboardFile, load_settings
from onboard._hosting.briefing import Briefing
from onboard._hosting.program import OnboardProgram
from onboard._memo import MemoFile
from onboard._modes import Mode

#: A status comes every 20 ms. One that is much older than the best has waited somewhere.
_OLD_STATUS_S = 0.1


class _Watched:
    """Runs the program's cycles, and tells the service what has changed."""

    def __init__(self, program: OnboardProgram, service: Service, config: OnboardConfig) -> None:
        self._program = program
        self._service = service
        self._train, self._trip = config.train, config.trip
        self._clock = BoardClock()
        self._mode: Mode | None = None
        self._identity: Identity | None = None
        self._board_us = self._bad_bytes = 0
        self._clock_is_off = False

    def cycle(self) -> dict[str, Any]:
        read_s = time.monotonic()
        self._program.cycle()
        controller, journal = self._program.controller, self._service.journal
        board = controller.board
        if controller.mode is not self._mode:
            self._mode = controller.mode
            self._service.say(f"mode {self._mode.name.lower()}")
        if board.is_connected and board.identity != self._identity:
            self._identity = board.identity
            journal.note("board", self._train, str(board.identity))
        if board.link.bad_bytes != self._bad_bytes:
            journal.counts[self._train, "bad_bytes"] += (
                board.link.bad_bytes - self._bad_bytes
            ) % 2**32
            self._bad_bytes = board.link.bad_bytes
        if board.status.time_us != self._board_us:
            self._board_us = board.status.time_us
            self._align(read_s)
        shown = controller.indication().hex()
        return {
            "train": self._train,
            "trip": self._trip,
            "board_us": self._board_us,
            "indication": shown,
        }

    def _align(self, read_s: float) -> None:
        if self._clock.take(read_s, self._board_us) > _OLD_STATUS_S:
            self._service.journal.counts[self._train, "old_statuses"] += 1
        fast_ppm = self._clock.fast_ppm or 0
        if abs(fast_ppm) > 2 * CLOCK_TOLERANCE_PPM and not self._clock_is_off:
            self._clock_is_off = True
            detail = f"the board's clock is {fast_ppm / 1e4:+.1f} % off this machine's"
            self._service.journal.note("board_clock", self._train, detail)


def _memo_file(
    file: Path, settings: OnboardFile, config: OnboardConfig, place: bool = False
) -> MemoFile:
    facts = (config.trip, config.front_min_mm, config.path.length_mm, len(config.calls))
    journey = f"{settings.train.id} {facts}"
    return MemoFile(beside(file, settings.memo), journey, place=place)


def _serve(file: Path, settings: OnboardFile, config: OnboardConfig, stack: ExitStack) -> None:
    train = settings.train
    service = Service(f"onboard {train.id}", settings, file, stack)
    memos = stack.enter_context(closing(_memo_file(file, settings, config)))
    briefing = Briefing(config, os.urandom(SEED_BYTES), memos.read())
    radio = TrainRadio(open_carrier(file, settings.radio, service.journal, stack))
    board = open_serial(file, settings.board.port, settings.board.baud, service.journal, stack)
    guest, ports = settings.controllers.guests(file).onboard, (RealClock(), board, radio)
    program = OnboardProgram(
        briefing, *ports, service.journal, guest=guest, tape=service.tape, keep=memos.write
    )
    stack.callback(program.close)
    stack.callback(program.apply_brake)
    service.run(settings.cycle_s, _Watched(program, service, config).cycle, {})


@click.command(context_settings=SETTINGS)
@click.argument("config", type=click.Path(path_type=Path, readable=False))
@click.option("--check", is_flag=True, help="Validate CONFIG, and do not run.")
@click.option("--place", is_flag=True, help="Declare that the train stands at start_m, and stop.")
@click.version_option(package_name="railrig")
def main(config: Path, check: bool, place: bool) -> None:
    """Run a train's onboard program, until a signal ends it."""
    with exit_statuses("railrig-onboard"), signals_interrupt(), ExitStack() as stack:
        loaded = load_settings(config)
        if check:
            click.echo(printable(f"{config}: valid"))
        elif place:
            _memo_file(config, *loaded, place=True).close()
        else:
            _serve(config, *loaded, stack)
