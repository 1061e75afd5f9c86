"""What the commands show in the terminal."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from hal._service.exits import printable
from hil._bench import Bench
from hil._outputs.tables import TRAIN_HEADINGS, train_rows
from hil._studies.radio import Delivery, Site
from hil._summary import Summary

_PROGRESS_STEP_S = 5.0
_LIVE_STEP_S = 0.5
_LINE_EVERY_S = 30
_MOST_LINES = 20


@contextmanager
def progress_bar(total: float, unit: str) -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes how much is done, and a remark.

    It draws on standard error. If that is no terminal, a long job gets a line now and then.
    """
    console = Console(stderr=True)
    columns = (BarColumn(), TextColumn("{task.description}"), TimeRemainingColumn())
    line_due_s = time.monotonic() + _LINE_EVERY_S
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=total)

        def show(done: float, remark: str) -> None:
            nonlocal line_due_s
            text = f"{done:.0f} of {total:.0f} {unit}" + (f", {remark}" if remark else "")
            bar.update(task, completed=done, description=text)
            if not console.is_terminal and time.monotonic() >= line_due_s:
                line_due_s = time.monotonic() + _LINE_EVERY_S
                console.print(text, highlight=False)

        yield show


def run_with_progress(bench: Bench) -> None:
    """Run to the end, with a progress bar."""
    with progress_bar(bench.duration_s, "s simulated") as show:
        while not bench.done:
            bench.advance(_PROGRESS_STEP_S)
            show(bench.time_s, "")


def run_with_live_view(bench: Bench) -> None:
    """Run to the end in real time, showing each train on standard error if it is a terminal."""
    console = Console(stderr=True)
    with Live(console=console, transient=True, auto_refresh=False) as view:
        while not bench.done:
            bench.advance(_LIVE_STEP_S)
            if console.is_terminal:
                view.update(_live_table(bench), refresh=True)


def _live_table(bench: Bench) -> Table:
    def number(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    rows = [
        (
            name,
            *(
                number(value, ".1f")
                for value in (state.front_m, state.speed_kmh, state.pattern_kmh)
            ),
            number(state.stop_limit_m, ".0f"),
            state.brake,
            state.mode,
            number(state.base_station, "d"),
        )
        for name, state in bench.trains.items()
    ]
    headings = ("Train", "Front (m)", "km/h", "Pattern", "Stop limit", "Brake", "Mode", "Station")
    table = _table(headings, rows)
    table.caption = f"{bench.time_s:.0f} of {bench.duration_s:.0f} s; Ctrl-C ends the run"
    return table


def show_summary(summary: Summary) -> None:
    """Print the trains, the events, the violations and the verdict."""
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(_table(TRAIN_HEADINGS, train_rows(summary)), "")
    for event in summary.events[:_MOST_LINES]:
        who = f"  {event.train}" if event.train else ""
        line = f"{event.time_s:g} s  {event.kind}{who}: {event.detail}"
        console.print(printable(line), soft_wrap=True)
    for found in summary.violations[:_MOST_LINES]:
        line = f"{found.time_s:g} s  {found.kind}  {found.train}: {found.detail}"
        style = "yellow" if found.expected else "red"
        console.print(printable(line + " (expected)" * found.expected), style=style, soft_wrap=True)
    for each in summary.expectations:
        line = f"met: {each.name}" if each.met else f"NOT MET: {each.name}: {each.detail}"
        console.print(printable(line), style=None if each.met else "red", soft_wrap=True)
    if more := len(summary.events[_MOST_LINES:]) + len(summary.violations[_MOST_LINES:]):
        console.print(f"and {more} more, in summary.json")
    facts = f" {summary.name}: {summary.simulated_s:g} s simulated, seed {summary.seed}"
    console.print(
        Text.assemble(_verdict(summary.verdict == "fail"), printable(facts)), soft_wrap=True
    )


def show_campaign(summary: Mapping[str, Any], out: Path) -> None:
    """Print what a campaign reached, how near it came, and how to repeat each failure."""
    console = Console(markup=False, highlight=False, emoji=False)
    for key in ("faults", "modes"):
        reached = ", ".join(f"{name} {runs}" for name, runs in summary[key].items())
        console.print(f"Runs that reached the {key}: {reached}\n")
    rows = [(name, f"{at['margin']:g}", str(at["run"])) for name, at in summary["closest"].items()]
    console.print(_table(("Rule", "Closest margin", "Run"), rows), "")
    for failure in summary["failed"][:_MOST_LINES]:
        console.print(
            printable(f"{failure['kind']}: {failure['detail']}"), style="red", soft_wrap=True
        )
        command = f"  railrig run {out / failure['scenario']} --out runs/failure"
        console.print(printable(command), soft_wrap=True)
    facts = "{runs} runs, {train_hours:.1f} train-hours, {failures} failed".format_map(summary)
    console.print(Text.assemble(_verdict(bool(summary["failures"])), f" {facts}"))


def _verdict(failed: bool) -> tuple[str, str]:
    return ("FAIL", "bold red") if failed else ("PASS", "bold green")


def show_radio_study(sites: list[Site], delivery: Mapping[str, Delivery], dbm: float) -> None:
    """Print the base stations, and the receivers' results."""
    console = Console(highlight=False)
    rows = [(str(n), *(f"{m:.0f}" for m in astuple(site))) for n, site in enumerate(sites, start=1)]
    console.print(_table(("Base station", "Site (m)", "Covers from (m)", "To (m)"), rows), "")
    console.print(f"Messages delivered at {dbm:g} dBm, the edge of coverage:")
    rows = [(case, *(f"{share:.2%}" for share in astuple(each))) for case, each in delivery.items()]
    console.print(
        _table(("Interference", "One burst", "Closed form", "Selection", "Combining"), rows)
    )


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print rows of text."""
    Console(highlight=False).print(_table(headings, rows))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(*headings, box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0))
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table
