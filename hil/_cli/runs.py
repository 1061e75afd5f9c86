"""`railrig init`, `run`, `export` and `replay`."""

import gc
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

import click

from hal._process import Exit, printable
from hil._cli.options import PATH, controller_options
from railway import InputError


@click.command()
@click.argument("name", metavar="[FILE]", default="scenario.toml")
def init(name: str) -> None:
    """Write a starter scenario to FILE, by default scenario.toml."""
    file = Path(name, "scenario.toml") if name.endswith("/") or Path(name).is_dir() else Path(name)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as stream:
            stream.write(files("hil._scenario").joinpath("starter.toml").read_bytes())
    except OSError as error:
        cause = (
            "exists; name another file" if file.exists() else f"cannot be written: {error.strerror}"
        )
        raise InputError(file, "", cause) from None
    command = f"railrig run {shlex.quote(str(file))} --out runs/first"
    click.echo(printable(f"Wrote {file}. Edit it, and then: {command}"))


@click.command()
@click.argument("scenario", type=PATH)
@click.option("--out", type=PATH, required=True, metavar="DIR", help="Folder for the run's files.")
@click.option(
    "--rig", default="loopback", metavar="RIG", help="loopback, processes, avr or a file."
)
@click.option("--seed", type=int, metavar="N", help="Use this seed, not the scenario's.")
@controller_options
@click.option("--no-report", is_flag=True, help="Write no report.html.")
def run(scenario: Path, out: Path, rig: str, no_report: bool, **options: Any) -> None:
    """Run a scenario and judge it."""
    with _never_collected():
        from hil._bench import LOOPBACK, Bench
        from hil._cli.progress import run_with_live_view, run_with_progress
        from hil._cli.verdicts import show_summary
        from hil._recording import REPORT, SUMMARY

    with Bench(scenario, out, rig=rig, **options) as bench:
        (run_with_progress if rig == LOOPBACK else run_with_live_view)(bench)
        summary = bench.finish(report=not no_report)
    show_summary(summary)
    label, name = ("Summary", SUMMARY) if no_report else ("Report", REPORT)
    click.echo(printable(f"{label}: {out / name}"))
    raise SystemExit(Exit.HELD if summary.verdict == "pass" else Exit.VIOLATION)


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.argument("file", type=PATH)
def export(folder: Path, file: Path) -> None:
    """Write the recording in DIR to FILE, as .csv, .vcd or .mf4."""
    from hil._exports import export as export_recording

    export_recording(folder, file)


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--scenario", type=PATH, help="Tell the controllers of this, not what was recorded.")
@controller_options
@click.option("--keys", type=PATH, help="The run's key file, if it had one and that has moved.")
def replay(
    folder: Path, scenario: Path | None, onboard: str | None, wayside: str | None, keys: Path | None
) -> None:
    """Feed the recorded inputs to today's controllers."""
    from hal._external import name_controllers
    from hil._replay import replay as replay_recording
    from hil._scenario import load_scenario

    changed = load_scenario(scenario) if scenario else None
    result = replay_recording(folder, name_controllers(onboard, wayside), changed, keys)
    if not result.is_whole:
        click.echo("The recording is cut short, and is replayed up to its last whole block.")
    for failure in result.failures:
        click.echo(printable(f"FAILED {failure}"))
    if found := result.difference:
        where = f"{found.time_s:g} s, {found.program}, cycle {found.cycle}"
        click.echo(printable(f"DIFFERS at {where}: {found.detail}"))
        raise SystemExit(Exit.VIOLATION)
    programs = f"{result.programs} program" + "s" * (result.programs != 1)
    click.echo(f"SAME: no difference in {result.cycles} cycles of {programs}")
    raise SystemExit(Exit.VIOLATION if result.failures else Exit.HELD)


@contextmanager
def _never_collected() -> Iterator[None]:
    """Modules live to the end, so the garbage collector is spared the search through them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
