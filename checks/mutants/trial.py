"""Puts each mutant to the judges that have yet to try it."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

from checks.mutants import cases, suite
from checks.mutants.child import Fate, Verdict
from checks.mutants.choice import Chooser
from checks.mutants.generate import Mutant
from checks.mutants.ledger import Ledger
from checks.mutants.scope import ROLES, TESTS, Group
from checks.mutants.survivors import Label
from checks.mutants.tree import Tree

CONFORM, SUITE, NAMED_TEST, CAMPAIGN = "conform", "tests", "named test", "campaign"

Sample = Mapping[Group, Sequence[Mutant]]

_T = TypeVar("_T")


class Trial:
    """Its verdicts go to the ledger. `show` is told of each as it comes."""

    def __init__(
        self,
        tree: Tree,
        sample: Sample,
        ledger: Ledger,
        show: Callable[[str, Mutant, Verdict], None],
    ) -> None:
        self._tree, self._sample, self._ledger, self._show = tree, sample, ledger, show

    def by_conform(self, files: Mapping[Group, Sequence[str]]) -> None:
        """Each of a role's mutants gets all of that role's cases that run its line."""
        for role in ROLES:
            groups = [group for group in self._sample if group.part == role]
            if mutants := self._untried(CONFORM, groups):
                mutated = [file for group in groups for file in files[group]]
                chooser = Chooser(cases.survey_conform(self._tree, role, mutated))
                for mutant in mutants:
                    chosen = chooser.tests_for(mutant, self._ledger.killers_near(CONFORM, mutant))
                    self._note(CONFORM, mutant, self._ask(mutant, cases.try_conform, chosen))

    def by_tests(self, files: Sequence[str], survey_file: Path, budget_s: float) -> None:
        """A survey that is on disk is taken up, and gains the tests that are new."""
        if not (mutants := self._untried(SUITE, list(self._sample))):
            return
        known = json.loads(survey_file.read_text()) if survey_file.exists() else {}
        survey = suite.survey_tests(self._tree, files, TESTS, known)
        survey_file.write_text(json.dumps(survey))
        chooser = Chooser(survey, budget_s)

        @cache
        def fails_anyway(test: str) -> bool:
            """It has passed in the survey, but that may be of older sources."""
            return suite.try_tests(self._tree, [test]).fate is not Fate.SURVIVED

        for mutant in mutants:
            tests = chooser.tests_for(mutant, self._ledger.killers_near(SUITE, mutant))
            verdict = self._ask(mutant, suite.try_tests, tests)
            while verdict.by in tests and fails_anyway(verdict.by):
                tests = tests[tests.index(verdict.by) + 1 :]
                verdict = self._ask(mutant, suite.try_tests, tests)
            self._note(SUITE, mutant, verdict)

    def by_named_tests(self, labels: Mapping[Mutant, Label]) -> None:
        """A label that names a test is not taken at its word."""
        named = {
            mutant: label.test
            for mutant in self._untried(NAMED_TEST, list(self._sample))
            if (label := labels.get(mutant)) and label.test
        }
        suite.require_passing(self._tree, list(named.values()))
        for mutant, test in named.items():
            self._note(NAMED_TEST, mutant, self._ask(mutant, suite.try_tests, [test]))

    def by_campaign(self, runs: int) -> None:
        """Look for harm in the survivors of `conform`, on runs that the sound code passes."""
        numbers = [
            number
            for number in range(1, runs + 1)
            if cases.try_campaign(self._tree, [number]).fate is Fate.SURVIVED
        ]
        for mutant in self._untried(CAMPAIGN, list(self._sample)):
            verdict = self._ledger.verdict(CONFORM, mutant)
            if verdict and verdict.fate is Fate.SURVIVED:
                self._note(CAMPAIGN, mutant, self._ask(mutant, cases.try_campaign, numbers))

    def _untried(self, judge: str, groups: Sequence[Group]) -> list[Mutant]:
        mutants = [mutant for group in groups for mutant in self._sample[group]]
        return [mutant for mutant in mutants if not self._ledger.verdict(judge, mutant)]

    def _ask(self, mutant: Mutant, judge: Callable[[Tree, _T], Verdict], steps: _T) -> Verdict:
        with self._tree.changed(mutant.file, mutant.applied_to(self._tree.read(mutant.file))):
            return judge(self._tree, steps)

    def _note(self, judge: str, mutant: Mutant, verdict: Verdict) -> None:
        self._ledger.add(judge, mutant, verdict)
        self._show(judge, mutant, verdict)
