"""mypy as Python's compiler. A mutant that it refuses would only crash, and could never land."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from checks.mutants.tree import Tree
from checks.tools import CheckError, run

#: The daemon ends by itself, should this process be killed.
_IDLE_S = 120


@contextmanager
def type_checker(tree: Tree, files: Sequence[str]) -> Iterator[Callable[[str, str], bool]]:
    """Gives a function that says whether mypy accepts a new text for one of the files.

    mypy's daemon, which checks only what has changed, starts at the first question.
    """
    status = tree.folder / "build" / "dmypy.json"
    status.unlink(missing_ok=True)
    command = [sys.executable, "-m", "mypy.dmypy", f"--status-file={status}"]

    def dmypy(*arguments: str) -> None:
        run([*command, *arguments], tree.folder)

    def accepts(file: str, source: str) -> bool:
        if not status.exists():
            dmypy("start", f"--timeout={_IDLE_S}", "--", "--strict")
            dmypy("check", *files)
        with tree.written(file, source):
            try:
                dmypy("recheck")
            except CheckError as error:
                if ": error: " not in str(error):
                    raise
                return False
        return True

    try:
        yield accepts
    finally:
        if status.exists():
            dmypy("stop")
