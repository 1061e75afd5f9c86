"""The `bench` fixture, and the `--rig` option that says where it runs."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from hil._bench import Bench


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add the option."""
    text = "where the bench fixture runs: loopback (default), processes, avr, or a rig file"
    parser.getgroup("railrig").addoption("--rig", default="loopback", metavar="RIG", help=text)


@pytest.fixture
def bench(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[Callable[..., "Bench"]]:
    """`bench(scenario, seed=None)` starts a `hil.Bench` on the chosen rig.

    A path is relative to the test's file. The run's files go to the test's `tmp_path`, and all
    of its processes end with the test.
    """
    from hil._bench import Bench  # pytest loads this module in every project on the machine

    with ExitStack() as stack:

        def start(scenario: str | PathLike[str], *, seed: int | None = None) -> Bench:
            out = tmp_path / f"run-{len(list(tmp_path.glob('run-*'))) + 1}"
            request.node.add_report_section("call", "railrig", f"The run's files are in {out}")
            rig = request.config.getoption("rig")
            return stack.enter_context(
                Bench(request.path.parent / scenario, out, rig=rig, seed=seed)
            )

        yield start
