"""What a run shows in the terminal."""

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from hil._bench import Bench
from hil._cli.exits import printable
from hil._outputs.tables import TRAIN_HEADINGS, train_rows
from hil._summary import Summary

_PROGRESS_STEP_S = 5.0
_MOST_VIOLATIONS_SHOWN = 20


def run_with_progress(bench: Bench) -> None:
    """Run to the end, with a progress bar on standard error if that is a terminal."""
    console = Console(stderr=True)
    columns = (
        BarColumn(),
        TextColumn("{task.completed:.0f} of {task.total:.0f} s simulated"),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=bench.duration_s)
        while not bench.done:
            bench.advance(_PROGRESS_STEP_S)
            bar.update(task, completed=bench.time_s)


def show_summary(summary: Summary) -> None:
    """Print the trains, the violations and the verdict."""
    console = Console(markup=False, highlight=False, emoji=False)
    table = Table(*TRAIN_HEADINGS, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in train_rows(summary):
        table.add_row(*(Text(printable(cell)) for cell in row))
    console.print(table, "")
    for found in summary.violations[:_MOST_VIOLATIONS_SHOWN]:
        line = f"{found.time_s:g} s  {found.kind}  {found.train}: {found.detail}"
        console.print(printable(line), style="red", soft_wrap=True)
    if more := summary.violations[_MOST_VIOLATIONS_SHOWN:]:
        console.print(f"and {len(more)} more, in summary.json")
    verdict = (summary.verdict.upper(), "bold red" if summary.violations else "bold green")
    facts = f" {summary.name}: {summary.simulated_s:g} s simulated, seed {summary.seed}"
    console.print(Text.assemble(verdict, printable(facts)), soft_wrap=True)
