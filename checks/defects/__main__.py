"""`python -m checks.defects [NAME...]`."""

import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from checks.defects.catalogue import Defect, all_defects
from checks.defects.tree import Tree
from checks.defects.trial import Outcome, Verdict, require_clean, require_passing, try_defect
from checks.tools import CheckError
from hil._summary import RULES


def _choose(names: Sequence[str]) -> list[Defect]:
    defects = all_defects()
    for name in names:
        if not any(defect.name.startswith(name) for defect in defects):
            raise click.UsageError(f"no defect's name begins with {name!r}")
    return [defect for defect in defects if not names or defect.name.startswith(tuple(names))]


def _outcomes(defects: Sequence[Defect], jobs: int) -> Iterator[Outcome]:
    tests = sorted({test for defect in defects for test in defect.tests})
    scenarios = sorted({run.scenario for defect in defects for run in defect.runs})
    with TemporaryDirectory(prefix="railrig-sound-") as scratch, ThreadPoolExecutor(jobs) as pool:
        sound = Tree.of_sources(Path(scratch))
        sound.build()
        shares = [tests[first::jobs] for first in range(min(jobs, len(tests)))]
        list(pool.map(partial(require_passing, sound), shares))
        list(pool.map(partial(require_clean, sound), scenarios))
        yield from pool.map(partial(try_defect, sound), defects)


def _show_defects(defects: Sequence[Defect], jobs: int) -> list[Defect]:
    """Print a row for each defect as it is tried, and return those that were caught."""
    width = max(len(defect.name) for defect in defects)
    caught = []
    for outcome in _outcomes(defects, jobs):
        click.echo(f"{outcome.defect.name:{width}}  {outcome.verdict.value:8}  {outcome.detail}")
        if outcome.verdict is Verdict.CAUGHT:
            caught.append(outcome.defect)
    return caught


def _show_rules(caught: Sequence[Defect]) -> bool:
    """Print a row for each rule of the monitor, and return whether all were seen to fire."""
    causes = {
        rule: [defect.name for defect in caught if any(run.rule == rule for run in defect.runs)]
        for rule in RULES
        if rule != "controller"  # that is the failure of a user's own, and not the monitor's
    }
    width = max(map(len, RULES))
    click.echo()
    for rule, names in causes.items():
        verdict = f"fired by {', '.join(names)}" if names else "NEVER FIRED"
        click.echo(f"{rule:{width}}  {verdict}")
    return all(causes.values())


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    default=os.cpu_count() or 1,
    metavar="N",
    help="Try this many at once. The default is one for each core.",
)
def main(names: tuple[str, ...], jobs: int) -> None:
    """Plant each defect in a copy of the tree, and see that it is caught.

    A NAME picks the defects whose names begin with it, such as an area. With none, all are tried,
    and each rule of the monitor must also be seen to fire.
    """
    started_s = time.monotonic()
    try:
        defects = _choose(names)
        caught = _show_defects(defects, jobs)
    except CheckError as error:
        raise click.ClickException(str(error)) from error
    rules_fired = bool(names) or _show_rules(caught)
    click.echo(f"\n{len(caught)} of {len(defects)} caught, in {time.monotonic() - started_s:.0f} s")
    raise SystemExit(0 if rules_fired and caught == defects else 1)


if __name__ == "__main__":
    main()
