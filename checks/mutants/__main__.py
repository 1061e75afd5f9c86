"""`python -m checks.mutants [PART...]`."""

import os
from pathlib import Path

import click

from checks.mutants import report, survivors
from checks.mutants.child import Verdict
from checks.mutants.generate import Mutant
from checks.mutants.ledger import Ledger
from checks.mutants.sample import draw, files_of
from checks.mutants.scope import GROUPS
from checks.mutants.tree import Tree
from checks.mutants.trial import CAMPAIGN, CONFORM, SUITE, Trial
from checks.tools import ROOT, CheckError


def _show(judge: str, mutant: Mutant, verdict: Verdict) -> None:
    click.echo(f"{judge}: {mutant.file}:{mutant.line} {verdict.fate} {verdict.by}".rstrip())


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(sorted({group.part for group in GROUPS})))
@click.option("--seed", default=1, help="Draw this sample. The survivors of 1 are sorted.")
@click.option("--only", type=click.Choice([CONFORM, SUITE]), help="Ask this judge alone.")
@click.option("--survivors", "keep_kills", is_flag=True, help="Keep the kills of older sources.")
@click.option("--tests-s", default=12.0, help="Give each mutant this many seconds of tests.")
@click.option("--campaign", default=0, metavar="RUNS", help="Look for harm in the survivors.")
@click.option(
    "--work",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=ROOT / "build" / "mutants",
    help="The folder for the copy of the tree and the verdicts.",
)
def main(
    parts: tuple[str, ...],
    seed: int,
    only: str | None,
    keep_kills: bool,
    tests_s: float,
    campaign: int,
    work: Path,
) -> None:
    """Mutate the vital code, and see what the tests and `railrig conform` kill.

    It fails if a survivor is harmful, or has not been sorted. The same command resumes it.
    """
    try:
        labels = survivors.read_labels(survivors.FILE)
        tree = Tree(work / "tree")
        tree.fill(ROOT)
        files = {group: files_of(tree, group) for group in GROUPS}
        sample = {it: draw(tree, it, seed) for it in GROUPS if not parts or it.part in parts}
        digest = tree.digest("*.py", "*.[ch]", "*.toml")
        ledger = Ledger(work / "verdicts.jsonl", digest, keep_kills=keep_kills)
        trial = Trial(tree, sample, ledger, _show)
        if only != SUITE:
            trial.by_conform(files)
        if only != CONFORM:
            survey = work / f"survey-{digest[:16]}.json"
            if keep_kills:
                survey = max(work.glob("survey-*.json"), key=os.path.getmtime, default=survey)
            trial.by_tests([file for each in files.values() for file in each], survey, tests_s)
        trial.by_named_tests(labels)
        if campaign:
            trial.by_campaign(campaign)
    except CheckError as error:
        raise click.ClickException(str(error)) from error
    tables = [report.kill_table(sample, ledger, judge) for judge in (SUITE, CONFORM, CAMPAIGN)]
    objections = list(report.objections(sample, ledger, labels))
    for lines in (*tables, report.survivor_table(sample, ledger, labels), ["", *objections]):
        if len(lines) > 1:
            click.echo("\n" + "\n".join(lines).lstrip())
    raise SystemExit(1 if objections else 0)


if __name__ == "__main__":
    main()
