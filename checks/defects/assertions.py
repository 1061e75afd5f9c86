"""Runs tests, and tells an assertion that failed from every other way in which they go wrong."""

import sys
from collections.abc import Sequence

import pytest

_VERDICTS = (AssertionError, pytest.fail.Exception)


class _Witness:
    """A pytest plugin."""

    def __init__(self) -> None:
        self.failed: list[str] = []
        self.mishaps: list[str] = []

    def pytest_sessionstart(self) -> None:
        """The same examples as ever, but the first that fails will do: it is not shrunk."""
        from hypothesis import Phase, settings  # pytest must be the first to import its plugin

        phases = (Phase.explicit, Phase.generate)
        settings.register_profile("defects", settings(), phases=phases, report_multiple_bugs=False)
        settings.load_profile("defects")

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        """A crash, a skip, or a fixture that fails is no verdict of the test's."""
        if call.excinfo is None:
            return
        if call.when == "call" and call.excinfo.errisinstance(_VERDICTS):
            self.failed.append(item.nodeid)
        else:
            self.mishaps.append(f"{item.nodeid}: {call.excinfo.typename} in its {call.when}")


def failing_tests(node_ids: Sequence[str]) -> list[str]:
    """Those in which an assertion fails. It ends the process if any test comes to no verdict."""
    witness = _Witness()
    status = pytest.main(["--quiet", "--tb=line", *node_ids], plugins=[witness])
    if witness.mishaps or status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit("\n".join(witness.mishaps) or f"pytest ended with {status!r}")
    return witness.failed
