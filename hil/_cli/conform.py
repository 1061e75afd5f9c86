"""`railrig conform`."""

import json
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hal._process import Exit, printable
from hil._cli.options import PATH, controller_options
from railway import InputError

if TYPE_CHECKING:
    from hal._external import ExternalControllers
    from hil._conform import Result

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
@click.option(
    "--json", "traced_to", type=PATH, metavar="FILE", help="Write each requirement's results here."
)
def conform(
    onboard: str | None,
    wayside: str | None,
    rig: Path | None,
    chosen: tuple[str, ...],
    timeout_s: float,
    junit: Path | None,
    traced_to: Path | None,
) -> None:
    """Hold your own controller or I/O board to each requirement."""
    from hal._external import name_controllers
    from hil._conform import traced
    from hil._outputs import Case, write_junit, written_whole

    if not 0 < timeout_s <= 3600:
        raise InputError("", "--timeout-s", f"must be above 0 and at most 3600, not {timeout_s:g}")
    if junit and (junit.suffix.lower() != ".xml" or not junit.parent.is_dir()):
        raise InputError(junit, "", "must end in .xml, and be in a folder that exists")
    if traced_to and (traced_to.suffix.lower() != ".json" or not traced_to.parent.is_dir()):
        raise InputError(traced_to, "", "must end in .json, and be in a folder that exists")
    externals, results = name_controllers(onboard, wayside, timeout_s=timeout_s), []
    for result in _results(externals, rig, chosen):
        _show(result, externals)
        results.append(result)
    document = traced(results)
    for each in document["requirements"]:
        if each["verdict"] == "fail":
            click.echo(f"Not met: {each['id']}  {each['text']}")
        elif each["verdict"] == "not_run" and each["protocol"] > 1 and not chosen:
            click.echo(f"Not tried, for want of protocol 2: {each['id']}  {each['text']}")
    failed = sum(bool(result.failures) for result in results)
    click.echo(f"{len(results) - failed} of {len(results)} cases pass")
    if junit:
        with written_whole(junit) as draft:
            cases = (Case(f"{each.case}: {each.title}", each.failures) for each in results)
            write_junit(draft, "conform", cases, {})
    if traced_to:
        with written_whole(traced_to) as draft:
            draft.write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")
    raise SystemExit(Exit.VIOLATION if failed else Exit.HELD)


def _show(result: "Result", externals: "ExternalControllers") -> None:
    verdict = click.style("FAIL", "red") if result.failures else click.style("pass", "green")
    ids = ", ".join(each.id for each in result.requirements)
    click.echo(verdict + printable(f"  {result.case}: {result.title} ({ids})"))
    for line in result.failures[:_MOST_LINES]:
        click.echo(printable(f"        {line}"))
    if result.failures and result.file and (external := getattr(externals, result.role)):
        words = ("railrig", "run", str(result.file), f"--{result.role}", external.name)
        click.echo(printable(f"        {shlex.join(words)} --out runs/{result.file.stem}"))


def _results(
    externals: "ExternalControllers", rig: Path | None, chosen: tuple[str, ...]
) -> Iterator["Result"]:
    from hil._conform import catalogue, try_board, try_controller
    from hil._rigs.realtime import RigFile, load_rig_file

    equipment = load_rig_file(rig) if rig else RigFile()
    externals = externals.over(equipment.controllers.externals(rig)) if rig else externals
    named = {role: external for role, external in externals._asdict().items() if external}
    boards = [
        (each.id, each.io, each.stimulus) for each in equipment.train if each.io and each.stimulus
    ]
    if not named and not boards:
        raise InputError("", "", "name what to test: --onboard, --wayside, or --rig with boards")
    cases = catalogue(list(named), chosen)
    for role, external in named.items():
        yield from try_controller(role, external, cases, are_chosen=bool(chosen))
    for ports in () if chosen else boards:
        yield from try_board(*ports, equipment.baud)
