"""The requirements, and how each has fared in the cases that were run."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_FORMAT = 1


class Requirement(NamedTuple):
    """`role` is `onboard`, `wayside` or `board`."""

    role: str
    id: str
    text: str
    cases: Sequence[str]
    #: The version of the controllers' protocol that its cases need.
    protocol: int = 1


class Result(NamedTuple):
    """A case has passed if there is no line that says why not."""

    role: str
    #: As `WHOSE/NAME`.
    case: str
    title: str
    failures: Sequence[str]
    #: The scenario that repeats it, if it is one.
    file: Path | None = None

    @property
    def requirements(self) -> list[Requirement]:
        """Those that the case is there to check."""
        name = self.case.rpartition("/")[2]
        return [each for each in requirements() if each.role == self.role and name in each.cases]

    @property
    def protocol(self) -> int:
        """The version of the controllers' protocol that the case needs."""
        return max((each.protocol for each in self.requirements), default=1)


@cache
def requirements() -> list[Requirement]:
    """All of them, in order."""
    written = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [Requirement(role, **table) for role, tables in written.items() for table in tables]


def traced(results: Sequence[Result]) -> dict[str, Any]:
    """The content of `--json`: each requirement of the roles that were tried, with its cases."""
    roles = {result.role for result in results}
    entries = []
    for each in (each for each in requirements() if each.role in roles):
        cases = list(_cases(each, results))
        verdicts = {case["verdict"] for case in cases}
        verdict = next(word for word in ("fail", "not_run", "pass") if word in verdicts)
        entries.append(each._asdict() | {"verdict": verdict, "cases": cases})
    verdict = "fail" if any(result.failures for result in results) else "pass"
    return {"format": _FORMAT, "verdict": verdict, "requirements": entries}


def _cases(requirement: Requirement, results: Sequence[Result]) -> Iterator[dict[str, Any]]:
    for name in requirement.cases:
        found = [r for r in results if r.role == requirement.role and r.case.endswith(f"/{name}")]
        for result in found:
            yield {
                "name": result.case,
                "title": result.title,
                "verdict": "fail" if result.failures else "pass",
                "failures": list(result.failures),
            }
        if not found:
            name = f"{requirement.role}/{name}"
            yield {"name": name, "title": None, "verdict": "not_run", "failures": []}
