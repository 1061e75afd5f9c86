"""Runs catchers inside a tree, and writes down what they found.

    python -m checks.defects.probe FINDINGS.json tests NODE_ID...
    python -m checks.defects.probe FINDINGS.json run SCENARIO

The findings are a list: the tests in which an assertion failed, or the rules that were broken.
Anything else that goes wrong ends it with a status other than 0.
"""

import json
import runpy
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from checks.defects.tree import PACKAGES
from hal._service.exits import Exit


def _broken_rules(scenario: str) -> list[str]:
    """This is `python -m hil run`, in this process so that its imports can be checked."""
    with TemporaryDirectory() as out:
        sys.argv = ["hil", "run", scenario, "--out", out, "--no-report"]
        try:
            runpy.run_module("hil", run_name="__main__")
        except SystemExit as ending:
            if ending.code not in (Exit.HELD, Exit.VIOLATION):
                raise
        summary = json.loads((Path(out) / "summary.json").read_text(encoding="utf-8"))
    return sorted({violation["kind"] for violation in summary["violations"]})


def _refuse_foreign_modules() -> None:
    """An installed railrig would quietly stand in for whatever the tree lacks."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None) if name.split(".")[0] in PACKAGES else None
        if file and not Path(file).resolve().is_relative_to(Path.cwd()):
            sys.exit(f"{name} was imported from {file}, which is outside the tree")


def _main(findings: str, job: str, *catchers: str) -> None:
    if job == "run":
        found = _broken_rules(*catchers)
    else:
        from checks.defects.assertions import failing_tests  # a run need not wait for pytest

        found = failing_tests(catchers)
    _refuse_foreign_modules()
    Path(findings).write_text(json.dumps(found), encoding="utf-8")


if __name__ == "__main__":
    _main(*sys.argv[1:])
