"""Builds the C with instrumentation, and runs the tests that exercise it."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from checks.tools import run

#: The quickest come first, since a run ends at its first failure.
_TESTS = (
    "tests/hal/serial/test_frame*.py",
    "tests/firmware_sim/firmware/test_io_core.py",
    "tests/firmware_sim/firmware/test_c_*.py",
    "tests/properties/test_decoders.py",
    "tests/onboard/*/test_*.py",
    "tests/firmware_sim/plant/test_plant.py",
)


def build(tree: Path, flags: Sequence[str]) -> None:
    """Every compilation and every link gets the flags last, so that nothing overrides them."""
    compiler = _compiler(tree)
    compiler.write_text(f'#!/bin/sh\nexec gcc "$@" {" ".join(flags)}\n', encoding="utf-8")
    compiler.chmod(0o755)
    environment = {"CC": str(compiler), "LDSHARED": f"{compiler} -shared"}
    run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], tree, environment)


def run_tests(tree: Path, environment: Mapping[str, str], without: Sequence[str] = ()) -> str:
    """Returns pytest's last line. What the tests compile is instrumented too, and kept."""
    found = [file for pattern in _TESTS for file in sorted(tree.glob(pattern))]
    files = [str(file) for file in found if file.name not in without]
    # A sanitizer writes to the descriptor and ends the process, so that must not be captured.
    options = ["-q", "--exitfirst", "--capture=sys", f"--basetemp={tree / 'build' / 'tests'}"]
    command = [sys.executable, "-m", "pytest", *options, *files]
    output = run(command, tree, {"CC": str(_compiler(tree)), **environment})
    return output.splitlines()[-1]


def _compiler(tree: Path) -> Path:
    return tree / "instrumenting-cc"
