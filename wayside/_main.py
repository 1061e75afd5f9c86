"""`railrig-wayside`: the ground's program, on a radio, a store and a serial board."""

import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from hal._boards import Lines
from hal._carriers import GroundRadio
from hal._ports import RigError
from hal._process import SETTINGS, Exit, exit_statuses, printable, signals_interrupt
from hal._program import RealClock, Service
from hal._store import SqliteStore
from railway._tables import beside
from wayside._control_room import ControlSocket, describe, give_order
from wayside._orders import Order, WaysideDownError
from wayside._program import WaysideProgram
from wayside._settings import Settings, load_settings, parse_order

_ORDER_TIMEOUT_S = 5.0


def _serve(settings: Settings, stack: ExitStack) -> None:
    file, written = settings.file, settings.written
    config, clock = settings.config(), RealClock()
    service = Service("wayside", written, file, stack)
    journal = service.journal
    store = stack.enter_context(closing(SqliteStore(beside(file, written.store))))
    radio = GroundRadio(service.open_carrier(written.radio))
    boards = [
        Lines(service.open_serial(board.port, board.baud), board.lines, journal)
        for board in written.board
    ]
    external, ports = written.controllers.externals(file).wayside, (clock, radio, store, boards)
    program = WaysideProgram(
        config, *ports, os.urandom, journal, external=external, tape=service.tape
    )
    stack.callback(program.close)
    if store.damage:
        journal.note("store_damaged", None, store.damage)
    if not program.controller.is_confirmed:
        service.say("the line is not confirmed: no stop limit is given until it is")

    def obey(order: Order) -> str | None:
        refusal = program.order(order)
        if not refusal:
            service.say(f"order: {describe(order)}")
        return refusal

    def cycle() -> dict[str, Any]:
        return {"grants": list(program.cycle().items())}

    control = stack.enter_context(closing(ControlSocket(beside(file, written.control), obey)))
    names = {train.number: train.id for train in written.train}
    service.run(written.cycle_s, cycle, names, control.serve)


def _give(settings: Settings, text: str) -> None:
    order, socket = parse_order(text, settings), beside(settings.file, settings.written.control)
    try:
        refusal = give_order(socket, order, _ORDER_TIMEOUT_S)
    except WaysideDownError as error:
        raise RigError(str(error)) from None
    click.echo(printable(f"refused: {refusal}") if refusal else "done")
    raise SystemExit(Exit.VIOLATION if refusal else Exit.HELD)


@click.command(context_settings=SETTINGS)
@click.argument("config", type=click.Path(path_type=Path, readable=False))
@click.option("--check", is_flag=True, help="Validate CONFIG, and do not run.")
@click.option("--order", metavar="KEYS", help="Give an order to the wayside that runs with CONFIG.")
@click.version_option(package_name="railrig")
def main(config: Path, check: bool, order: str | None) -> None:
    """Run the wayside program, until a signal ends it."""
    with exit_statuses("railrig-wayside"), signals_interrupt(), ExitStack() as stack:
        settings = load_settings(config)
        if check:
            settings.config()
            click.echo(printable(f"{config}: valid"))
        elif order is not None:
            _give(settings, order)
        else:
            _serve(settings, stack)
