"""Frama-C's WP proves that curve.c never underestimates a stop, and never overflows."""

import re
from collections.abc import Sequence
from pathlib import Path

from checks.vital.notes import annotate
from checks.vital.tools import CheckError, run
from checks.vital.tree import functions_in

_SOURCE = "onboard/_protection/curve.c"
_LEMMAS = "checks/vital/wp/products.h"

#: Those of span_math.h that curve.c calls.
_HELPERS = ("min_of", "max_of", "div_up")

_OPTIONS = (
    "-c11",
    "-machdep=gcc_x86_64",
    "-cpp-extra-args=-I.",
    "-kernel-warn-key=annot-error=abort",
    "-warn-signed-overflow",
    "-warn-signed-downcast",
    "-wp",
    "-wp-rte",
    "-wp-prover=settings",
    "-wp-par=2",
    "-wp-timeout=200",
    "-wp-cache=none",
)

_TALLY = re.compile(r"Proved goals: +(\d+) / (\d+)")
_OPEN_GOAL = re.compile(r"Goal typed_(\w+) : (?!Valid)")
_ASSUMPTION = re.compile(r"\b(admit|axiom|axiomatic)\b")


def check(tree: Path) -> str:
    """Every goal of every function, and of every lemma that one of them uses."""
    functions = [*functions_in(tree / _SOURCE), *functions_in(tree / _LEMMAS), *_HELPERS]
    return _prove(tree, functions, ())


def check_one(function: str, goal: str, tree: Path) -> str:
    """Only the goals of one name in one function, which is enough to show a failure."""
    return _prove(tree, [function], [f"-wp-prop={goal}"])


def _prove(tree: Path, functions: Sequence[str], selection: Sequence[str]) -> str:
    for file in [*(tree / "checks/vital/wp").iterdir(), tree / _SOURCE]:
        if assumption := _ASSUMPTION.search(file.read_text(encoding="utf-8")):
            raise CheckError(f"{file.name}: `{assumption.group()}` would be believed unproved")
    annotate(tree, _SOURCE)
    command = ["frama-c", "checks/vital/wp/curve.c", *_OPTIONS, f"-wp-fct={','.join(functions)}"]
    output = run([*command, *selection], tree, {"WHY3CONFIG": str(_configure_why3(tree))})
    if open_goals := _OPEN_GOAL.findall(output):
        raise CheckError("\n".join(f"not proved: {goal}" for goal in open_goals))
    tally = _TALLY.search(output)
    if not tally or tally[1] != tally[2] or "Warning" in output:
        raise CheckError(output)
    return f"all {tally[2]} goals proved"


def _configure_why3(tree: Path) -> Path:
    """Why3 runs the prover from a folder of its own, so it needs the whole path."""
    file = tree / "checks/vital/wp/why3.conf"
    settings = file.read_text(encoding="utf-8").replace("$TREE", str(tree))
    file.write_text(settings, encoding="utf-8")
    return file
