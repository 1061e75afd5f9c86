"""Frama-C's WP proves the contracts in wp/, and that the code under them never overflows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital.notes import annotate
from checks.vital.tree import functions_in

_FOLDER = "checks/vital/wp"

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


@dataclass(frozen=True)
class Proof:
    """A C file, whose contracts are in the file of the same name in wp/."""

    source: str
    #: The functions of span_math.h that are proved with it: at least all that it calls.
    helpers: tuple[str, ...]

    def check(self, tree: Path) -> str:
        """Every goal of every function, and of every lemma that one of them may use."""
        lemmas = functions_in(tree / _FOLDER / "products.h")
        return self._prove(tree, [*functions_in(tree / self.source), *self.helpers, *lemmas], ())

    def check_one(self, function: str, goal: str, tree: Path) -> str:
        """Only the goals of one name in one function, which is enough to show a failure."""
        return self._prove(tree, [function], [f"-wp-prop={goal}"])

    def _prove(self, tree: Path, functions: Sequence[str], selection: Sequence[str]) -> str:
        for file in [*(tree / _FOLDER).iterdir(), tree / self.source]:
            if assumption := _ASSUMPTION.search(file.read_text(encoding="utf-8")):
                raise CheckError(f"{file.name}: `{assumption.group()}` would be believed unproved")
        annotate(tree, self.source)
        command = ["frama-c", f"{_FOLDER}/{Path(self.source).name}", *_OPTIONS, *selection]
        command.append(f"-wp-fct={','.join(functions)}")
        output = run(command, tree, {"WHY3CONFIG": str(_configure_why3(tree))})
        if open_goals := _OPEN_GOAL.findall(output):
            raise CheckError("\n".join(f"not proved: {goal}" for goal in open_goals))
        tally = _TALLY.search(output)
        if not tally or tally[1] != tally[2] or "Warning" in output:
            raise CheckError(output)
        return f"all {tally[2]} goals proved"


CURVE = Proof("onboard/protection/curve.c", ("min_of", "max_of", "div_up"))

POLYLINE = Proof(
    "onboard/odometry/polyline.c",
    ("min_of", "max_of", "div_down", "span_of", "span_at", "span_hull"),
)

POSITION = Proof(
    "onboard/odometry/position.c",
    (
        *("min_of", "max_of", "size_of", "div_down", "div_up", "span_of", "span_at", "span_widen"),
        *("span_add", "span_sub", "span_hull", "span_touches", "span_clamp", "span_meet"),
        *("span_size", "span_middle", "span_times", "span_over", "span_in_milli"),
    ),
)


def _configure_why3(tree: Path) -> Path:
    """Why3 runs the prover from a folder of its own, so it needs the whole path."""
    file = tree / _FOLDER / "why3.conf"
    settings = file.read_text(encoding="utf-8").replace("$TREE", str(tree))
    file.write_text(settings, encoding="utf-8")
    return file
