"""What the terminal shows at the end of a run or a campaign."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.text import Text

from hal._process import printable
from hil._cli.terminal import table_of
from hil._outputs import train_table
from hil._summary import Summary

_MOST_LINES = 20
_LOG_WIDTH = 300


def show_summary(summary: Summary) -> None:
    """Print the trains, the events, the violations and the verdict."""
    console = Console(markup=False, highlight=False, emoji=False)
    for note in summary.notes:
        console.print(printable(note), soft_wrap=True)
    if not console.is_terminal:  # a log is not to have a train's row broken in two
        console.width = _LOG_WIDTH
    console.print(table_of(*train_table(summary)), "")
    events = list(dict.fromkeys(summary.events))
    for event in events[:_MOST_LINES]:
        who = f"  {event.train}" if event.train else ""
        line = f"{event.when}  {event.kind}{who}: {event.detail}"
        console.print(printable(line), soft_wrap=True)
    for found in summary.violations[:_MOST_LINES]:
        line = f"{found.when}  {found.kind}  {found.train}: {found.detail}"
        style = "yellow" if found.expected else "red"
        console.print(printable(line + " (expected)" * found.expected), style=style, soft_wrap=True)
    for each in summary.expectations:
        line = f"met: {each.name}" if each.met else f"NOT MET: {each.name}: {each.detail}"
        console.print(printable(line), style=None if each.met else "red", soft_wrap=True)
    for warning in summary.warnings[:_MOST_LINES]:
        line = f"warning  {warning.kind}: {warning.detail}"
        console.print(printable(line), style="yellow", soft_wrap=True)
    lists = events, summary.violations, summary.warnings
    if more := sum(len(each[_MOST_LINES:]) for each in lists):
        console.print(f"and {more} more, in summary.json")
    start = f" from {summary.start_time}" * bool(summary.start_time)
    facts = f" {summary.name}: {summary.simulated_s:g} s simulated{start}, seed {summary.seed}"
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
    console.print(table_of(("Rule", "Closest margin", "Run"), rows), "")
    for failure in summary["failed"][:_MOST_LINES]:
        console.print(
            printable(f"{failure['kind']}: {failure['detail']}"), style="red", soft_wrap=True
        )
        words = ["railrig", "run", str(out / failure["scenario"]), "--out", "runs/failure"]
        for role, name in summary["controllers"].items():
            words += [f"--{role}", name]
        command = f"  {shlex.join(words)}"
        console.print(printable(command), soft_wrap=True)
    facts = "{runs} runs, {train_hours:.1f} train-hours, {failures} failed".format_map(summary)
    console.print(Text.assemble(_verdict(bool(summary["failures"])), f" {facts}"))


def _verdict(failed: bool) -> tuple[str, str]:
    return ("FAIL", "bold red") if failed else ("PASS", "bold green")
