"""`railrig run`, `check` and `export`."""

from pathlib import Path

import click

from hal._service.exits import Exit, printable

PATH = click.Path(path_type=Path, readable=False)


@click.command()
@click.argument("scenario", type=PATH)
@click.option("--out", type=PATH, required=True, metavar="DIR", help="Folder for the run's files.")
@click.option(
    "--rig", default="loopback", metavar="RIG", help="loopback, processes, avr or a file."
)
@click.option("--seed", type=int, metavar="N", help="Use this seed, not the scenario's.")
@click.option("--no-report", is_flag=True, help="Write no report.html.")
def run(scenario: Path, out: Path, rig: str, seed: int | None, no_report: bool) -> None:
    """Run a scenario and judge it."""
    from hil._bench import LOOPBACK, Bench
    from hil._cli.terminal import run_with_live_view, run_with_progress, show_summary
    from hil._outputs.folder import REPORT, SUMMARY

    with Bench(scenario, out, rig=rig, seed=seed) as bench:
        (run_with_progress if rig == LOOPBACK else run_with_live_view)(bench)
        summary = bench.finish(report=not no_report)
    show_summary(summary)
    label, name = ("Summary", SUMMARY) if no_report else ("Report", REPORT)
    click.echo(printable(f"{label}: {out / name}"))
    raise SystemExit(Exit.VIOLATION if summary.violations else Exit.HELD)


@click.command()
@click.argument("scenario", type=PATH)
def check(scenario: Path) -> None:
    """Validate a scenario without running it."""
    from hil._scenario.load import load_scenario

    loaded = load_scenario(scenario)
    facts = (
        f"line {loaded.line.length_mm / 1000:.10g} m, stations {len(loaded.line.stations)}, "
        f"trains {len(loaded.trains)}, faults {len(loaded.faults)}, {loaded.duration_ms / 1000:g} s"
    )
    click.echo(printable(f"{scenario}: valid; {facts}"))


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.argument("file", type=PATH)
def export(folder: Path, file: Path) -> None:
    """Write the recording in DIR to FILE, as .csv."""
    from hil._outputs.export import export as export_recording

    export_recording(folder, file)
