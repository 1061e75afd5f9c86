"""`railrig conform`."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hal._service.exits import Exit, printable
from hil._cli.options import PATH, controller_options
from railway._errors import InputError

if TYPE_CHECKING:
    from hal._guest.naming import Guests
    from hil._conform.controllers import Result

_MOST_LINES = 3


@click.command()
@controller_options
@click.option(
    "--rig", type=PATH, metavar="FILE", help="Test this rig file's boards and controllers."
)
@click.option(
    "--case", "chosen", metavar="NAME", multiple=True, help="Run this case, and no other."
)
@click.option(
    "--timeout-s", type=float, default=5.0, help="How long a controller may take to answer."
)
@click.option("--junit", type=PATH, metavar="FILE", help="Write the verdicts here as JUnit XML.")
def conform(
    onboard: str | None,
    wayside: str | None,
    rig: Path | None,
    chosen: tuple[str, ...],
    timeout_s: float,
    junit: Path | None,
) -> None:
    """Hold your own controller or I/O board to each requirement."""
    from hal._guest.naming import name_guests
    from hil._outputs.junit import Case, write_junit
    from hil._outputs.whole_file import written_whole

    if not 0 < timeout_s <= 3600:
        raise InputError("", "--timeout-s", f"must be above 0 and at most 3600, not {timeout_s:g}")
    if junit and (junit.suffix.lower() != ".xml" or not junit.parent.is_dir()):
        raise InputError(junit, "", "must end in .xml, and be in a folder that exists")
    guests, cases = name_guests(onboard, wayside, timeout_s=timeout_s), []
    for case, requirement, failures, file in _results(guests, rig, chosen):
        verdict = click.style("FAIL", "red") if failures else click.style("pass", "green")
        click.echo(verdict + printable(f"  {case}: {requirement}"))
        for line in failures[:_MOST_LINES]:
            click.echo(printable(f"        {line}"))
        if failures and file and (guest := getattr(guests, file.parent.name)):
            words = ("railrig", "run", str(file), f"--{file.parent.name}", guest.name)
            click.echo(printable(f"        {shlex.join(words)} --out runs/{file.stem}"))
        cases.append(Case(f"{case}: {requirement}", failures))
    failed = sum(bool(case.failures) for case in cases)
    click.echo(f"{len(cases) - failed} of {len(cases)} cases pass")
    if junit:
        with written_whole(junit) as draft:
            write_junit(draft, "conform", cases, {})
    raise SystemExit(Exit.VIOLATION if failed else Exit.HELD)


def _results(guests: "Guests", rig: Path | None, chosen: tuple[str, ...]) -> Iterator["Result"]:
    from hil._conform.board import try_board
    from hil._conform.controllers import catalogue, try_controller
    from hil._rigs.realtime.rig_file import RigFile, load_rig_file

    equipment = load_rig_file(rig) if rig else RigFile()
    guests = guests.over(equipment.controllers.guests(rig)) if rig else guests
    named = {role: guest for role, guest in guests._asdict().items() if guest}
    boards = [
        (each.id, each.io, each.stimulus) for each in equipment.train if each.io and each.stimulus
    ]
    if not named and not boards:
        raise InputError("", "", "name what to test: --onboard, --wayside, or --rig with boards")
    cases = catalogue(list(named), chosen)
    for role, guest in named.items():
        yield from try_controller(role, guest, cases)
    for ports in () if chosen else boards:
        yield from try_board(*ports, equipment.baud)
