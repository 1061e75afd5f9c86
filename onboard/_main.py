"""`railrig-onboard`: the train's program, on a serial board and a radio."""

import os
from contextlib import ExitStack, closing
from pathlib import Path

import click

from hal._carriers import TrainRadio
from hal._keys import SEED_BYTES
from hal._process import SETTINGS, exit_statuses, printable, signals_interrupt
from hal._program import RealClock, Service
from onboard._config import OnboardConfig
from onboard._controller import MemoFile
from onboard._program import Diagnostics, OnboardProgram, OnboardStart
from onboard._settings import OnboardFile, load_settings
from railway._tables import beside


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
    start = OnboardStart(config, os.urandom(SEED_BYTES), memos.read())
    radio = TrainRadio(service.open_carrier(settings.radio))
    board = service.open_serial(settings.board.port, settings.board.baud)
    external, ports = settings.controllers.externals(file).onboard, (RealClock(), board, radio)
    program = OnboardProgram(
        start, *ports, service.journal, external=external, tape=service.tape, keep=memos.write
    )
    stack.callback(program.close)
    stack.callback(program.apply_brake)
    service.run(settings.cycle_s, Diagnostics(program, service, config).cycle, {})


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
