"""`python -m checks.mutants.spot`: tries a few of the claims that `survivors.toml` makes.

A mutant of seed 1 that it does not list is claimed to be killed by `railrig conform`. A harmful one
that it lists is claimed to be killed by a named test.
"""

from collections.abc import Iterator, Mapping
from random import Random

import click

from checks.mutants import cases, suite, survivors
from checks.mutants.child import Fate, Verdict
from checks.mutants.generate import Mutant, mutants_of
from checks.mutants.sample import draw, files_of
from checks.mutants.scope import GROUPS, ROLES
from checks.mutants.survivors import Label
from checks.mutants.tree import Tree
from checks.tools import ROOT, CheckError

_SORTED_SEED = 1


def _by_conform(
    tree: Tree, labels: Mapping[Mutant, Label], count: int, rng: Random
) -> Iterator[tuple[Mutant, Verdict]]:
    for group in (group for group in GROUPS if group.part in ROLES):
        files = files_of(tree, group)
        for mutant in draw(tree, group, _SORTED_SEED, rng.sample(files, min(count, len(files)))):
            if mutant not in labels:
                with tree.changed(mutant.file, mutant.applied_to(tree.read(mutant.file))):
                    yield mutant, cases.try_conform(tree, cases.cases_of(group.part))


def _by_named_tests(
    tree: Tree, labels: Mapping[Mutant, Label], count: int, rng: Random
) -> Iterator[tuple[Mutant, Verdict]]:
    named = [(mutant, label.test) for mutant, label in labels.items() if label.test]
    for listed, test in rng.sample(named, min(count, len(named))):
        source = tree.read(listed.file)
        mutant = next((each for each in mutants_of(listed.file, source) if each == listed), None)
        if mutant is None:
            raise CheckError(f"{survivors.FILE.name} lists a line that has gone: {listed.key}")
        suite.require_passing(tree, [test])
        with tree.changed(mutant.file, mutant.applied_to(source)):
            yield mutant, suite.try_tests(tree, [test])


@click.command()
@click.option("--count", default=3, type=click.IntRange(min=1), help="Of each kind and language.")
@click.option("--seed", default=1, help="Pick these.")
def main(count: int, seed: int) -> None:
    """It fails if one of them survives."""
    rng, tree, has_failed = Random(seed), Tree(ROOT / "build" / "spot-check" / "tree"), False
    try:
        labels = survivors.read_labels(survivors.FILE)
        tree.fill(ROOT)
        for trials in (_by_conform, _by_named_tests):
            for mutant, verdict in trials(tree, labels, count, rng):
                click.echo(f"{mutant.file}:{mutant.line} {verdict.fate} {verdict.by}".rstrip())
                has_failed |= verdict.fate is Fate.SURVIVED
    except CheckError as error:
        raise click.ClickException(str(error)) from error
    raise SystemExit(has_failed)


if __name__ == "__main__":
    main()
