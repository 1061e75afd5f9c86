"""`railrig campaign`."""

from contextlib import closing
from pathlib import Path

import click

from hal._process import Exit
from hil._cli.options import PATH, controller_options


@click.command()
@click.option("--runs", type=click.IntRange(1, 10**7), required=True, metavar="N")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, metavar="S")
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The same one, to resume.")
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Default: every core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@controller_options
@click.option("--no-shrink", is_flag=True, help="Keep each failure only as it was drawn.")
def campaign(
    runs: int,
    seed: int,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    onboard: str | None,
    wayside: str | None,
    no_shrink: bool,
) -> None:
    """Run many generated scenarios, and keep each failure as a small scenario."""
    from hil._campaign import Campaign, Results, on_cluster, on_this_machine
    from hil._cli.progress import progress_bar
    from hil._cli.verdicts import show_campaign

    asked = Campaign(seed, onboard, wayside, Path.cwd(), not no_shrink)
    asked.externals()  # a name that is wrong is refused before the folder is made
    with closing(Results(out, asked)) as results_file:
        left = [number for number in range(1, runs + 1) if number not in results_file.results]
        failures = sum(
            bool(each["violations"]) for n, each in results_file.results.items() if n <= runs
        )
        results = (
            on_cluster(asked, left, scheduler) if scheduler else on_this_machine(asked, left, jobs)
        )
        with closing(results), progress_bar(runs, "runs") as show:
            for done, result in enumerate(results, start=runs - len(left) + 1):
                results_file.add(result)
                failures += bool(result["violations"])
                show(done, f"{failures} failed")
        summary = results_file.summarise(runs)
    show_campaign(summary, out)
    raise SystemExit(Exit.VIOLATION if summary["failures"] else Exit.HELD)
