"""Finds which lines each test or case runs, and how long it takes."""

import ctypes
import importlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import coverage

from checks.mutants.child import Begin, Verdict, ask_child
from checks.mutants.generate import places_in
from checks.mutants.tree import Tree
from checks.tools import run

#: gcov's own functions are hidden within each extension.
_GCOV_DOOR = """
void __gcov_dump(void), __gcov_reset(void);
__attribute__((visibility("default"))) void write_counts(void) { __gcov_dump(); __gcov_reset(); }
"""

#: For each test or case: its seconds, and the places that it runs.
Survey = dict[str, tuple[float, list[str]]]


def place_of(file: str, function: str, line: str) -> str:
    """A line's name in a survey, which an edit of other lines does not change."""
    return f"{file}::{function}: {line}"


class Surveyor:
    """For a tree whose C counts its lines."""

    def __init__(self, tree: Tree, files: Sequence[str]) -> None:
        self._folder = tree.folder
        self._places = {file: places_in(file, tree.read(file)) for file in files}
        self._python = coverage.Coverage(data_file=None, config_file=False, include=files)
        self._python.set_option("run:disable_warnings", ["no-data-collected"])
        self.survey: Survey = {}

    @contextmanager
    def watching(self, name: str) -> Iterator[None]:
        """What runs meanwhile is entered under this name."""
        started_s = time.process_time()
        with self._python.collect():
            yield
        seconds = round(time.process_time() - started_s, 3)
        places = {
            place_of(file, *self._places[file][line - 1])
            for file, line in (*self._python_lines(), *self._c_lines())
            if file in self._places
        }
        self.survey[name] = seconds, sorted(places)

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


def take_survey(
    tree: Tree, files: Sequence[str], job: Callable[[Begin, Surveyor], Verdict]
) -> Survey:
    """Run a job on the sound code, which must survive it."""

    def surveyed(begin: Begin) -> Verdict:
        for file in files:  # what runs at an import belongs to no one test
            if file.endswith(".py"):
                importlib.import_module(file.removesuffix(".py").replace("/", "."))
        surveyor = Surveyor(tree, files)
        verdict = job(begin, surveyor)
        return verdict._replace(detail=verdict.detail or surveyor.survey)

    door = tree.folder / "build" / "gcov_door.c"
    door.write_text(_GCOV_DOOR)
    run(["gcc", "-c", "-fPIC", door.name], door.parent)
    with tree.rebuilt(files, ["-O0", "--coverage", f"-Wl,{door.with_suffix('.o')},-lgcov"]):
        return dict(ask_child(tree.folder, surveyed))
