"""The tests as a judge. A survey finds which lines each one runs, and how long it takes."""

import ctypes
import json
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from pathlib import Path

import coverage
import pytest

from checks.mutants.child import Begin, Fate, Verdict, ask_child, judge_in_child
from checks.mutants.generate import places_in
from checks.mutants.tree import Tree
from checks.tools import run

#: Each property gets this many examples, where `make test` gives it 150.
_EXAMPLES = 40

_TEST_LIMIT_S = 20
_SURVEY_LIMIT_S = 300

_ASSERTIONS = (AssertionError, pytest.fail.Exception)

#: gcov's own functions are hidden within each extension.
_GCOV_DOOR = """
void __gcov_dump(void), __gcov_reset(void);
__attribute__((visibility("default"))) void write_counts(void) { __gcov_dump(); __gcov_reset(); }
"""

#: By node id: its seconds, and the places that it runs.
Survey = dict[str, tuple[float, list[str]]]


def place_of(file: str, function: str, line: str) -> str:
    """A line's name in a survey, which an edit of other lines does not change."""
    return f"{file}::{function}: {line}"


def try_tests(tree: Tree, tests: Sequence[str]) -> Verdict:
    """Run them in this order, until one fails."""
    return judge_in_child(tree.folder, partial(_run_in_order, tests))


def require_passing(tree: Tree, tests: Sequence[str]) -> None:
    """A test that fails anyway proves nothing about a mutant."""
    ask_child(tree.folder, partial(_run_in_order, tests))


def survey_tests(tree: Tree, files: Sequence[str], tests: Sequence[str], known: Survey) -> Survey:
    """Add those that are not `known`. They must pass."""

    def job(begin: Begin) -> Verdict:
        surveyor = _Surveyor(tree, files)
        runner = _Runner(begin, _SURVEY_LIMIT_S, lambda test: None if test in known else 0)
        verdict = runner.run(tests, surveyor)
        return verdict._replace(detail=verdict.detail or surveyor.survey)

    door = tree.folder / "build" / "gcov_door.c"
    door.write_text(_GCOV_DOOR)
    run(["gcc", "-c", "-fPIC", door.name], door.parent)
    with tree.rebuilt(files, ["-O0", "--coverage", f"-Wl,{door.with_suffix('.o')},-lgcov"]):
        return known | dict(ask_child(tree.folder, job))


def _run_in_order(tests: Sequence[str], begin: Begin) -> Verdict:
    if not tests:
        return Verdict(Fate.SURVIVED)
    ranks = {test: rank for rank, test in enumerate(tests)}
    files = dict.fromkeys(test.partition("::")[0] for test in tests)
    return _Runner(begin, _TEST_LIMIT_S, ranks.get).run(list(files))


class _Runner:
    """A pytest plugin. It runs the tests that have a rank, and tells an assertion from a crash."""

    def __init__(self, begin: Begin, limit_s: float, rank: Callable[[str], int | None]) -> None:
        self._begin, self._limit_s, self._rank = begin, limit_s, rank
        self._verdict = Verdict(Fate.SURVIVED)

    def run(self, arguments: Sequence[str], *plugins: object) -> Verdict:
        options = ["--exitfirst", "--assert=plain", "--tb=no", "-p", "no:cacheprovider"]
        options += ["-p", "no:xdist", "-p", "no:faulthandler"]
        status = pytest.main([*options, *arguments], [self, *plugins])
        is_done = status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
        if is_done or self._verdict.fate is not Fate.SURVIVED:
            return self._verdict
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
            self._verdict = Verdict(fate, item.nodeid, error.exconly().splitlines()[0])


class _Surveyor:
    """A pytest plugin, for a tree whose C counts its lines."""

    def __init__(self, tree: Tree, files: Sequence[str]) -> None:
        self._folder = tree.folder
        self._places = {file: places_in(file, tree.read(file)) for file in files}
        self._python = coverage.Coverage(data_file=None, config_file=False, include=files)
        self._python.set_option("run:disable_warnings", ["no-data-collected"])
        self.survey: Survey = {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        started_s = time.perf_counter()
        with self._python.collect():
            result = yield
        seconds = round(time.perf_counter() - started_s, 3)
        places = {
            place_of(file, *self._places[file][line - 1])
            for file, line in (*self._python_lines(), *self._c_lines())
            if file in self._places
        }
        self.survey[item.nodeid] = seconds, sorted(places)
        return result

    def _python_lines(self) -> Iterator[tuple[str, int]]:
        data = self._python.get_data()
        for file in data.measured_files():
            for line in filter(None, data.lines(file) or ()):
                yield str(Path(file).relative_to(self._folder)), line
        self._python.erase()

    def _c_lines(self) -> Iterator[tuple[str, int]]:
        for library in self._folder.glob("*/*.so"):
            if write_counts := getattr(ctypes.CDLL(str(library)), "write_counts", None):
                write_counts()
        counts = list((self._folder / "build").rglob("*.gcda"))
        if not counts:
            return
        output = run(["gcov", "--json-format", "--stdout", *map(str, counts)], self._folder)
        for report in (json.loads(line) for line in output.splitlines() if line.startswith("{")):
            for file in report["files"]:
                name = str(Path(file["file"]))
                yield from ((name, line["line_number"]) for line in file["lines"] if line["count"])
        for file in counts:
            file.unlink()
