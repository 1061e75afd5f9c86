"""Puts the catchers to a tree: first with no defect, and then with each one."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory

from checks.defects.catalogue import Defect
from checks.defects.tree import Tree
from checks.tools import CheckError


class Verdict(Enum):
    """What came of one defect."""

    CAUGHT = "caught"
    SURVIVED = "SURVIVED"
    ERROR = "ERROR"


@dataclass(frozen=True)
class Outcome:
    """`detail` names the catchers that caught it, or those that did not, or else the error."""

    defect: Defect
    verdict: Verdict
    detail: str


def require_passing(tree: Tree, tests: Sequence[str]) -> None:
    """A test that fails anyway proves nothing about a defect."""
    if failed := _probe(tree, "tests", *tests):
        raise CheckError(f"with no defect planted, these fail: {', '.join(failed)}")


def require_clean(tree: Tree, scenario: Path) -> None:
    """Nor does a scenario that breaks a rule anyway."""
    if broken := _probe(tree, "run", str(scenario)):
        raise CheckError(f"with no defect planted, {scenario.name} reports {', '.join(broken)}")


def try_defect(sound: Tree, defect: Defect) -> Outcome:
    """Plant it in a copy of a built tree. It is caught only if each of its catchers sees it."""
    with TemporaryDirectory(prefix="railrig-defect-") as scratch:
        tree = sound.copy(Path(scratch) / "tree")
        try:
            tree.plant(defect)
            seen = _ask_catchers(tree, defect)
        except CheckError as error:
            return Outcome(defect, Verdict.ERROR, str(error))
    if blind := [catcher for catcher, has_seen in seen.items() if not has_seen]:
        return Outcome(defect, Verdict.SURVIVED, f"missed by {', '.join(blind)}")
    return Outcome(defect, Verdict.CAUGHT, ", ".join(seen))


def _ask_catchers(tree: Tree, defect: Defect) -> dict[str, bool]:
    seen = {}
    for run in defect.runs:
        broken = _probe(tree, "run", str(run.scenario))
        seen[f"{run.rule} in {run.scenario.name}"] = run.rule in broken
    for test in defect.tests:
        seen[test.partition("::")[2]] = bool(_probe(tree, "tests", test))
    return seen


def _probe(tree: Tree, job: str, *catchers: str) -> list[str]:
    with TemporaryDirectory(prefix="railrig-findings-") as scratch:
        findings = Path(scratch) / "findings.json"
        probe = (sys.executable, "-m", "checks.defects.probe", str(findings))
        tree.run(f"the {job}", *probe, job, *catchers)
        found: list[str] = json.loads(findings.read_text(encoding="utf-8"))
    return found
