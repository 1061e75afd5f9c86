"""`python -m checks.vital [--planted] [CHECK]...`"""

import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import click

from checks.tools import CheckError
from checks.vital import contracts, coverage, misra, ranges, sanitize
from checks.vital.defects import DEFECTS, Defect
from checks.vital.tree import scratch_tree

#: It stands for every check whose name begins with it.
_RANGES = "ranges"

#: The slowest start first.
_CHECKS: dict[str, Callable[[Path], str]] = {
    "sanitize": sanitize.check,
    "braking": contracts.CURVE.check,
    "coverage": coverage.check,
    "position": contracts.POSITION.check,
    "misra": misra.check,
    "ranges-firmware": ranges.FIRMWARE.check,
    "ranges-pattern": ranges.PATTERN.check,
    "ranges-polyline": contracts.POLYLINE.check,
    "ranges-odometry": ranges.ODOMETRY.check,
}


def _holds(name: str) -> str:
    with scratch_tree() as tree:
        return _CHECKS[name](tree)


def _is_caught(defect: Defect) -> str:
    with scratch_tree() as tree:
        defect.plant(tree)
        try:
            (defect.shortcut or _CHECKS[defect.check])(tree)
        except CheckError as error:
            if symptom := re.search(defect.symptom, str(error)):
                return f"caught: {symptom.group()}"
            raise CheckError(f"the check failed for another reason:\n{error}") from None
    raise CheckError("the check passed with the defect in place")


def _report(title: str, job: Callable[[], str]) -> bool:
    started_s = time.monotonic()
    try:
        passed, outcome = True, job()
    except CheckError as error:
        passed, outcome = False, f"\n{error}"
    taken_s = time.monotonic() - started_s
    click.echo(f"{'ok' if passed else 'FAILED':6} {title} ({taken_s:.0f} s): {outcome}")
    return passed


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([*_CHECKS, _RANGES]))
@click.option("--planted", is_flag=True, help="Show that each check fails on planted defects.")
@click.option("--jobs", default=2, type=click.IntRange(min=1), help="How many to run at once.")
def main(names: tuple[str, ...], planted: bool, jobs: int) -> None:
    """Check the vital C, in a copy of the sources. With no names, run every check."""
    chosen = [name for name in _CHECKS if not names or name.startswith(names)]
    if planted:
        work = {
            f"{defect.check}, {defect.name}": partial(_is_caught, defect)
            for defect in DEFECTS
            if defect.check in chosen
        }
    else:
        work = {name: partial(_holds, name) for name in chosen}
    with ThreadPoolExecutor(jobs) as pool:
        passed = list(pool.map(_report, work, work.values()))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
