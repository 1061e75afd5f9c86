"""The tests as a judge."""

from collections.abc import Callable, Generator, Sequence
from functools import partial

import pytest

from checks.mutants.child import Begin, Fate, Verdict, ask_child, judge_in_child
from checks.mutants.survey import Survey, Surveyor, take_survey
from checks.mutants.tree import Tree

#: Each property gets this many examples, where `make test` gives it 150.
_EXAMPLES = 40

_TEST_LIMIT_S = 20
_SURVEY_LIMIT_S = 300

_ASSERTIONS = (AssertionError, pytest.fail.Exception)


def try_tests(tree: Tree, tests: Sequence[str]) -> Verdict:
    """Run them in this order, until one fails."""
    return judge_in_child(tree.folder, partial(_run_in_order, tests))


def require_passing(tree: Tree, tests: Sequence[str]) -> None:
    """A test that fails anyway proves nothing about a mutant."""
    ask_child(tree.folder, partial(_run_in_order, tests))


def survey_tests(tree: Tree, files: Sequence[str], tests: Sequence[str], known: Survey) -> Survey:
    """Add those that are not `known`. One that fails anyway is left out: it could prove nothing."""

    def job(begin: Begin, surveyor: Surveyor) -> Verdict:
        runner = _Runner(begin, _SURVEY_LIMIT_S, lambda test: None if test in known else 0)
        verdict = runner.run(tests, _Watcher(surveyor))
        for test in runner.failures:
            del surveyor.survey[test]
        return Verdict(Fate.SURVIVED) if runner.failures else verdict

    return known | take_survey(tree, files, job)


def _run_in_order(tests: Sequence[str], begin: Begin) -> Verdict:
    if not tests:
        return Verdict(Fate.SURVIVED)
    ranks = {test: rank for rank, test in enumerate(tests)}
    files = dict.fromkeys(test.partition("::")[0] for test in tests)
    return _Runner(begin, _TEST_LIMIT_S, ranks.get).run(["--exitfirst", *files])


class _Runner:
    """A pytest plugin. It runs the tests that have a rank, and tells an assertion from a crash."""

    def __init__(self, begin: Begin, limit_s: float, rank: Callable[[str], int | None]) -> None:
        self._begin, self._limit_s, self._rank = begin, limit_s, rank
        self.failures: dict[str, Verdict] = {}

    def run(self, arguments: Sequence[str], *plugins: object) -> Verdict:
        options = ["--assert=plain", "--tb=no", "-p", "no:cacheprovider"]
        options += ["-p", "no:xdist", "-p", "no:faulthandler"]
        status = pytest.main([*options, *arguments], [self, *plugins])
        if self.failures or status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            return next(iter(self.failures.values()), Verdict(Fate.SURVIVED))
        return Verdict(Fate.CRASHED, "the collection", f"pytest ended with {status!r}")

    def pytest_sessionstart(self) -> None:
        from hypothesis import Phase, settings

        brief = settings(
            max_examples=_EXAMPLES,
            phases=(Phase.explicit, Phase.generate),
            report_multiple_bugs=False,
        )
        settings.register_profile("mutants", brief)
        settings.load_profile("mutants")

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        ranks = {item: rank for item in items if (rank := self._rank(item.nodeid)) is not None}
        items[:] = sorted(ranks, key=ranks.__getitem__)

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self._begin(nodeid, self._limit_s)

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        error = call.excinfo
        if error and not error.errisinstance((pytest.skip.Exception, pytest.xfail.Exception)):
            fate = Fate.FAILED if error.errisinstance(_ASSERTIONS) else Fate.CRASHED
            self.failures[item.nodeid] = Verdict(fate, item.nodeid, error.exconly().splitlines()[0])


class _Watcher:
    """A pytest plugin."""

    def __init__(self, surveyor: Surveyor) -> None:
        self._surveyor = surveyor

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        with self._surveyor.watching(item.nodeid):
            return (yield)
