"""`railrig campaign`."""

from contextlib import closing
from pathlib import Path

import click

from hal._service.exits import Exit
from hil._cli.options import PATH


@click.command()
@click.option("--runs", type=click.IntRange(1, 10**7), required=True, metavar="N")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, metavar="S")
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The same one, to resume.")
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Default: every core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
def campaign(runs: int, seed: int, out: Path, jobs: int | None, scheduler: str | None) -> None:
    """Run many generated scenarios, and keep each failure."""
    from hil._campaign import workers
    from hil._campaign.ledger import Ledger
    from hil._cli.progress import progress_bar
    from hil._cli.verdicts import show_campaign

    with closing(Ledger(out, seed)) as ledger:
        left = [number for number in range(1, runs + 1) if number not in ledger.results]
        failures = sum(bool(each["violations"]) for n, each in ledger.results.items() if n <= runs)
        results = (
            workers.on_cluster(seed, left, scheduler)
            if scheduler
            else workers.on_this_machine(seed, left, jobs)
        )
        with closing(results), progress_bar(runs, "runs") as show:
            for done, result in enumerate(results, start=runs - len(left) + 1):
                ledger.add(result)
                failures += bool(result["violations"])
                show(done, f"{failures} failed")
        summary = ledger.summarise(runs)
    show_campaign(summary, out)
    raise SystemExit(Exit.VIOLATION if summary["failures"] else Exit.HELD)
