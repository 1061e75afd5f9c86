"""What the terminal shows while a long job runs."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from hil._bench import Bench
from hil._cli.terminal import table_of

_PROGRESS_STEP_S = 5.0
_LIVE_STEP_S = 0.5
_LINE_EVERY_S = 30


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
    table = table_of(headings, rows)
    table.caption = f"{bench.time_s:.0f} of {bench.duration_s:.0f} s; Ctrl-C ends the run"
    return table
