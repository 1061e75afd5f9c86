"""The tests pass with AddressSanitizer and UndefinedBehaviorSanitizer compiled in."""

import re
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital import suite
from checks.vital.tree import vital_sources

#: Python may build extensions with -fwrapv, which silently turns off the check for overflow.
#: UBSan's check of sizes would come before ASan's, so no planted defect could show that ASan works.
_FLAGS = (
    "-O1",
    "-g",
    "-fno-wrapv",
    "-fsanitize=address,undefined",
    "-fno-sanitize=object-size",
    "-fno-sanitize-recover=all",
)

#: Only instrumented code calls these. Linking the runtimes does not put them in an object.
_HOOKS = {"address": r"__asan_report_(load|store)", "undefined": r"__ubsan_handle_\w+_abort"}
_OVERFLOW_HOOK = "__ubsan_handle_mul_overflow_abort"


def check(tree: Path) -> str:
    """Build, test, and look for the instrumentation in the object of each vital file."""
    suite.build(tree, _FLAGS)
    environment = {
        "LD_PRELOAD": run(["gcc", "-print-file-name=libasan.so"], tree).strip(),
        # The interpreter leaks by design, and the vital C allocates nothing.
        "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=16",
    }
    outcome = suite.run_tests(tree, environment)
    sources = vital_sources(tree)
    calls = {source: _calls(tree, source) for source in sources}
    for source in sources:
        for sanitizer, hook in _HOOKS.items():
            if not re.search(hook, calls[source]):
                raise CheckError(f"{source}: the {sanitizer} sanitizer is not compiled in")
    if _OVERFLOW_HOOK not in calls["onboard/protection/curve.c"]:
        raise CheckError("the check for signed overflow is not compiled in")
    return f"{len(sources)} files instrumented; {outcome}"


def _calls(tree: Path, source: str) -> str:
    objects = [str(file) for file in (tree / "build").rglob(f"{Path(source).stem}.o")]
    if not objects:
        raise CheckError(f"{source}: neither the build nor a test compiles it")
    return run(["nm", "--undefined-only", *objects], tree)
