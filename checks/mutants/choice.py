"""Which tests or cases a mutant gets, and in what order."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath

from checks.mutants.generate import Mutant
from checks.mutants.survey import Survey, place_of


class Chooser:
    """It picks from the tests that run a mutant's line, up to some seconds of the survey's time."""

    def __init__(self, survey: Survey, budget_s: float = math.inf) -> None:
        self._budget_s = budget_s
        self._seconds = {test: seconds for test, (seconds, _) in survey.items()}
        self._running: dict[str, set[str]] = defaultdict(set)
        for test, (_, places) in survey.items():
            for place in places:
                self._running[place].add(test)
                self._running[place.partition("::")[0]].add(test)

    def tests_for(self, mutant: Mutant, first: Sequence[str]) -> list[str]:
        """After those that are to be first come its own package's, the quickest first.

        A line that no test runs may be a constant, so it gets the tests that run its file.
        """
        running = self._running[place_of(mutant.file, mutant.function, mutant.was)]
        running = running or self._running[mutant.file]
        package = PurePath(mutant.file).parts[0]
        rest = sorted(running, key=lambda test: (package not in test, self._seconds[test], test))
        chosen, left_s = [], self._budget_s
        for test in dict.fromkeys([*(test for test in first if test in running), *rest]):
            if self._seconds[test] <= left_s:
                chosen.append(test)
                left_s -= self._seconds[test]
        return chosen
