"""Draws valid mutants, spread over a group's files.

The order comes from a hash of each mutant's own text. So an edit or a move of a file changes only
a few of those drawn, and the reasons given for the other survivors still hold.
"""

import hashlib
import json
import keyword
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice

from checks.mutants.generate import Mutant, mutants_of, python_logic
from checks.mutants.scope import Group
from checks.mutants.tree import Tree
from checks.mutants.typecheck import type_checker
from checks.tools import CheckError

_NAME = re.compile(r"\b[A-Za-z_]\w*")
_BROUGHT_BY_RULES = {*keyword.kwlist, "min", "max"}


def draw(tree: Tree, group: Group, seed: int, only: Sequence[str] | None = None) -> list[Mutant]:
    """One from each file, and then from lines at random. No line gives two.

    With `only`, just the one from each of those files.
    """
    sources = {file: tree.read(file) for file in files_of(tree, group)}
    by_file = [_shuffled_lines(file, sources[file], seed) for file in only or sources]
    with _validity(tree, sources) as is_valid:

        def one_each(lines: list[list[Mutant]]) -> Iterator[Mutant]:
            while lines:
                yield from islice(filter(is_valid, lines.pop(0)), 1)

        drawn = [mutant for lines in by_file for mutant in islice(one_each(lines), 1)]
        others = sorted(chain(*by_file), key=lambda line: _line_rank(line[0], seed))
        drawn += islice(one_each(others), 0 if only else max(group.size - len(drawn), 0))
    return sorted(drawn, key=lambda mutant: (mutant.file, mutant.line))


def files_of(tree: Tree, group: Group) -> list[str]:
    """A pattern that matches nothing is an error: its files have moved."""
    files = []
    for pattern in group.patterns:
        if not (found := sorted(tree.folder.glob(pattern))):
            raise CheckError(f"checks/mutants/scope.py: no file matches {pattern}")
        files += [str(file.relative_to(tree.folder)) for file in found]
    return files


def _shuffled_lines(file: str, source: str, seed: int) -> list[list[Mutant]]:
    lines = defaultdict(list)
    for mutant in sorted(mutants_of(file, source), key=lambda it: _rank(seed, it.function, it.now)):
        lines[mutant.line].append(mutant)
    return sorted(lines.values(), key=lambda line: _line_rank(line[0], seed))


def _line_rank(mutant: Mutant, seed: int) -> bytes:
    return _rank(seed, mutant.function, mutant.was)


def _rank(*parts: object) -> bytes:
    return hashlib.sha256(repr(parts).encode()).digest()


@contextmanager
def _validity(tree: Tree, sources: Mapping[str, str]) -> Iterator[Callable[[Mutant], bool]]:
    """A valid mutant compiles, and to other code than the sound file does. Answers are kept."""
    names = _BROUGHT_BY_RULES.union(*map(_NAME.findall, sources.values()))
    logic = {file: python_logic(text) for file, text in sources.items() if file.endswith(".py")}

    def compiles_anew(file: str, source: str) -> bool:
        if file in logic:
            return python_logic(source) not in (None, logic[file]) and mypy_accepts(file, source)
        return tree.changes_object_code(file, source)

    def is_valid(mutant: Mutant) -> bool:
        if not names.issuperset(_NAME.findall(mutant.now)):
            return False  # as where a rule has turned `append` into `appbegin`
        source = mutant.applied_to(sources[mutant.file])
        name = _rank(source).hex()
        if name not in known:
            known[name] = compiles_anew(mutant.file, source)
        return known[name]

    kept = tree.folder.with_name("valid.json")
    known: dict[str, bool] = json.loads(kept.read_text()) if kept.exists() else {}
    with type_checker(tree, list(logic)) as mypy_accepts:
        yield is_valid
    kept.write_text(json.dumps(known))
