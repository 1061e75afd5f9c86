"""`railrig-onboard`: the train's program, on a serial board and a radio."""

import os
from contextlib import ExitStack, closing
from pathlib import Path

import click

from hal._radio.datagrams import TrainRadio
from hal._radio.link import SEED_BYTES
from hal._service.exits import SETTINGS, exit_statuses, printable, signals_interrupt
from hal._service.loop import Service
from hal._service.pacer import RealClock
from hal._service.settings import beside
from onboard._config import OnboardConfig
from onboard._files.settings import OnboardFile, load_settings
from onboard._hosting.briefing import Briefing
from onboard._hosting.program import OnboardProgram
from onboard._hosting.watched import Watched
from onboard._memo import MemoFile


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
    radio = TrainRadio(service.open_carrier(settings.radio))
    board = service.open_serial(settings.board.port, settings.board.baud)
    guest, ports = settings.controllers.guests(file).onboard, (RealClock(), board, radio)
    program = OnboardProgram(
        briefing, *ports, service.journal, guest=guest, tape=service.tape, keep=memos.write
    )
    stack.callback(program.close)
    stack.callback(program.apply_brake)
    service.run(settings.cycle_s, Watched(program, service, config).cycle, {})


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
