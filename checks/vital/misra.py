"""cppcheck and its MISRA C:2012 add-on find nothing but the justified deviations."""

import tomllib
from collections import Counter
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital.tree import vital_sources

_DEVIATIONS = "checks/vital/deviations.toml"
_OPTIONS = (
    "--quiet",
    "--std=c11",
    "--addon=misra",
    "--enable=warning,style,portability",
    "--template={file}:{line}:{id}",
    "-I.",
)


def check(tree: Path) -> str:
    """The findings must be exactly those listed, so an add-on that did not run fails too."""
    findings = sorted(set(run(["cppcheck", *_OPTIONS, *vital_sources(tree)], tree).splitlines()))
    found = Counter((line.partition(":")[0], line.rpartition(":")[2]) for line in findings)
    justified = _justified(tree)
    faults = [
        f"{file}: {rule} is found {found[file, rule]} times, and justified {justified[file, rule]}"
        for file, rule in sorted({*found, *justified})
        if found[file, rule] != justified[file, rule]
    ]
    if faults:
        raise CheckError("\n".join([*faults, f"Mend the code, or else {_DEVIATIONS}."]))
    rules = {rule for _, rule in justified}
    return f"{justified.total()} deviations from {len(rules)} rules, each justified"


def _justified(tree: Path) -> Counter[tuple[str, str]]:
    justified: Counter[tuple[str, str]] = Counter()
    for deviation in tomllib.loads((tree / _DEVIATIONS).read_text(encoding="utf-8"))["deviation"]:
        if not deviation.get("why"):
            raise CheckError(f"a deviation from rule {deviation['rule']} gives no reason")
        for file, count in deviation["files"].items():
            justified[file, f"misra-c2012-{deviation['rule']}"] += count
    return justified
