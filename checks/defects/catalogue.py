"""The defects. Each is `patches/AREA-WHAT.patch`: a header, and then a unified diff.

The header says what the defect is, and names one or more catchers, of which each must catch it:

    Test: tests/onboard/test_curve.py::test_a_limit_holds_until_the_rear_clears_it
    Run: long-train overspeed

`Run` names a file in `scenarios/`, and the violation that its run must report.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from checks.tools import CheckError

_HERE = Path(__file__).resolve().parent

_TEST = re.compile(r"Test: (tests/\S+\.py::.+)")
_RUN = re.compile(r"Run: (\S+) (\w+)")
_TARGET = re.compile(r"^\+\+\+ b/(\S+)", re.MULTILINE)


@dataclass(frozen=True)
class Run:
    """A scenario that is clean, and that breaks `rule` once the defect is planted."""

    scenario: Path
    rule: str


@dataclass(frozen=True)
class Defect:
    """A patch, the files that it changes, and its catchers."""

    patch: Path
    targets: tuple[str, ...]
    tests: tuple[str, ...]
    runs: tuple[Run, ...]

    @property
    def name(self) -> str:
        """It begins with the area."""
        return self.patch.stem

    @property
    def touches_c(self) -> bool:
        """Whether an extension has to be built again."""
        return any(target.endswith((".c", ".h")) for target in self.targets)


def read_defect(patch: Path) -> Defect:
    """Refuses a patch that changes nothing, or that nothing is meant to catch."""
    header, _, diff = patch.read_text(encoding="utf-8").partition("\n--- a/")
    tests, runs = [], []
    for line in header.splitlines():
        if test := _TEST.fullmatch(line):
            tests.append(test[1])
        elif run := _RUN.fullmatch(line):
            runs.append(Run(_HERE / "scenarios" / f"{run[1]}.toml", run[2]))
        elif line.startswith(("Test:", "Run:")):
            raise CheckError(f"{patch.name}: cannot read {line!r}")
    targets = _TARGET.findall(diff)
    if not targets or not (tests or runs):
        raise CheckError(f"{patch.name}: needs a Test or a Run line, and then a diff")
    return Defect(patch, tuple(targets), tuple(tests), tuple(runs))


def all_defects() -> list[Defect]:
    """In the order of their names."""
    return [read_defect(patch) for patch in sorted((_HERE / "patches").glob("*.patch"))]
