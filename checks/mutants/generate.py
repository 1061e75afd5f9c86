"""The mutants of a file. universalmutator's rules make them, for Python and for C."""

import ast
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field

from universalmutator.mutator import mutants_regexp

_PYTHON_RULES = ["universal.rules", "python.rules"]
_C_RULES = ["universal.rules", "c_like.rules"]

_C_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_C_FUNCTION = re.compile(r"^\w[\w *]*?(\w+)\([^;{]*\)\s\{.*?^\}", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Mutant:
    """One changed line. It is known by its function and its text, so that it outlives edits."""

    file: str
    #: Empty outside any. Where it holds the same line again, that one is in `NAME#2`.
    function: str
    was: str
    now: str
    line: int = field(default=0, compare=False)
    #: What takes the line's place, with its indentation.
    text: str = field(default="", compare=False)

    @property
    def key(self) -> str:
        """Its name in the results."""
        return f"{self.file}::{self.function}: {self.was}  =>  {self.now}"

    def applied_to(self, source: str) -> str:
        """The file with this change."""
        lines = source.splitlines(keepends=True)
        lines[self.line - 1] = self.text
        return "".join(lines)


def mutants_of(file: str, source: str) -> Iterator[Mutant]:
    """All that the rules give. Many are not valid."""
    is_python = file.endswith(".py")
    places = places_in(file, source)
    # The rules pass over a line of C that has a comment in it.
    plain = source if is_python else _C_COMMENT.sub(lambda it: "\n" * it[0].count("\n"), source)
    rules = _PYTHON_RULES if is_python else _C_RULES
    with redirect_stdout(io.StringIO()):
        changes = mutants_regexp(plain.splitlines(keepends=True), rules, ignorePatterns=[])
    for line, text, *_ in changes:
        function, was = places[line - 1]
        yield Mutant(file, function, was, " ".join(text.split()), line, text)


def places_in(file: str, source: str) -> list[tuple[str, str]]:
    """For each line, the `function` and the `was` of its mutants."""
    lines = [line.strip() for line in source.splitlines()]
    functions = [""] * len(lines)
    for name, first, last in (_python_functions if file.endswith(".py") else _c_functions)(source):
        functions[first - 1 : last] = [name] * (last - first + 1)
    seen: Counter[tuple[str, str]] = Counter()
    places = []
    for function, line in zip(functions, lines, strict=True):
        seen[function, line] += 1
        count = seen[function, line]
        places.append((function if count == 1 else f"{function}#{count}", line))
    return places


def python_logic(source: str) -> str | None:
    """A module without its comments, strings, annotations and imports. None if it is not Python."""
    try:
        with warnings.catch_warnings(action="error"):
            compile(source, "", "exec")
    except SyntaxError:
        return None
    return ast.dump(_Logic().generic_visit(ast.parse(source)))


class _Logic(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> ast.AST | None:
        match node:
            case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Expr(ast.Constant()):
                return None
            case ast.Constant(str()) | ast.JoinedStr():
                return ast.Constant("")
            case ast.AnnAssign() | ast.arg():
                node.annotation = ast.Constant("")
            case ast.FunctionDef():
                node.returns = None
        return self.generic_visit(node)


def _python_functions(source: str) -> Iterator[tuple[str, int, int]]:
    """Outer ones come before those within them."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node.lineno, node.end_lineno or node.lineno


def _c_functions(source: str) -> Iterator[tuple[str, int, int]]:
    for found in _C_FUNCTION.finditer(source):
        first, last = (source.count("\n", 0, offset) + 1 for offset in found.span())
        yield found[1], first, last
