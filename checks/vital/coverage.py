"""The tests run every line of the vital C."""

import json
from collections import Counter
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital import suite
from checks.vital.tree import VITAL_HEADERS, vital_sources

#: An inline function that nothing calls must count as lines not run. The framing is compiled once
#: for each extension, and a fixed seed lets the three copies add to one set of counts.
_FLAGS = ("-O0", "--coverage", "-fkeep-inline-functions", "-frandom-seed=1")

#: These are slow, and every line must be run without them.
_NOT_NEEDED = ("test_recovery.py", "test_ato.py")


def check(tree: Path) -> str:
    """Build, test, and add up gcov's counts over every object that holds a line."""
    suite.build(tree, _FLAGS)
    suite.run_tests(tree, {}, without=_NOT_NEEDED)
    vital = {*vital_sources(tree), *VITAL_HEADERS}
    runs = {place: count for place, count in _line_runs(tree).items() if place[0] in vital}
    faults = [f"{file}: never compiled" for file in vital - {file for file, _ in runs}]
    faults += [f"{file}:{line}: never run" for (file, line), count in runs.items() if count == 0]
    if faults:
        raise CheckError("\n".join(sorted(faults)))
    return f"all {len(runs)} lines of {len(vital)} files are run"


def _line_runs(tree: Path) -> Counter[tuple[str, int]]:
    notes = [str(file) for file in (tree / "build").rglob("*.gcno")]
    output = run(["gcov", "--json-format", "--stdout", *notes], tree)
    reports = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    runs: Counter[tuple[str, int]] = Counter()
    for report in reports:
        for file in report["files"]:
            name = str(Path(file["file"]))
            for line in file["lines"]:
                runs[name, line["line_number"]] += line["count"]
    return runs
