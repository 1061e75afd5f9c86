"""The figures of a trial, and what makes the check fail."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from checks.mutants.child import Fate
from checks.mutants.generate import Mutant
from checks.mutants.ledger import Ledger
from checks.mutants.scope import ROLES
from checks.mutants.survivors import Label, Sort
from checks.mutants.trial import CAMPAIGN, CONFORM, NAMED_TEST, SUITE, Sample

_KILLS = (Fate.FAILED, Fate.CRASHED, Fate.TIMED_OUT)


def kill_table(sample: Sample, ledger: Ledger, judge: str) -> list[str]:
    """A row for each group that the judge has tried."""
    rows = [_row(f"Killed by {judge}", ["mutants", "killed", *_KILLS])]
    for group, mutants in sample.items():
        fates = Counter(it.fate for mutant in mutants if (it := ledger.verdict(judge, mutant)))
        if tried := fates.total():
            share = f"{100 * (1 - fates[Fate.SURVIVED] / tried):.0f} %"
            kills = [fates[fate] for fate in _KILLS]
            rows.append(_row(f"{group.part}, {group.language}", [tried, share, *kills]))
    return rows


def survivor_table(sample: Sample, ledger: Ledger, labels: Mapping[Mutant, Label]) -> list[str]:
    """A row for each group."""
    rows = [_row("Survivors", [*Sort, "unsorted"])]
    for group, mutants in sample.items():
        sorts = Counter(
            labels[mutant].sort if mutant in labels else None
            for mutant in _survivors({group: mutants}, ledger)
        )
        rows.append(_row(f"{group.part}, {group.language}", [sorts[it] for it in (*Sort, None)]))
    return rows


def objections(sample: Sample, ledger: Ledger, labels: Mapping[Mutant, Label]) -> Iterator[str]:
    """A line for each survivor that fails the check."""
    for mutant in _survivors(sample, ledger):
        label = labels.get(mutant)
        harm, test = ledger.verdict(CAMPAIGN, mutant), ledger.verdict(NAMED_TEST, mutant)
        if harm and harm.fate is not Fate.SURVIVED:
            yield f"harmful in {harm.by} ({harm.detail}): {mutant.key}"
        elif label is None:
            yield f"unsorted: {mutant.key}"
        elif label.sort is Sort.HARMFUL and not (label.test and test and test.fate in _KILLS):
            yield f"harmful ({label.reason}): {mutant.key}"


def _survivors(sample: Sample, ledger: Ledger) -> Iterator[Mutant]:
    """Of `conform` in a controller, and of the tests elsewhere."""
    for group, mutants in sample.items():
        for mutant in mutants:
            verdict = ledger.verdict(CONFORM if group.part in ROLES else SUITE, mutant)
            if verdict and verdict.fate is Fate.SURVIVED:
                yield mutant


def _row(name: str, cells: Sequence[object]) -> str:
    return f"{name:20}" + "".join(f"{cell:>12}" for cell in cells)
