"""Hypothesis strategies across the fault envelope, and a check to use with them.

Each gives plain dictionaries and lists, with the keys of a scenario file. They are the generators
of `railrig campaign`. This module needs hypothesis, which the `test` extra brings.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import tomli_w
from hypothesis import strategies as st

from hil._bench import run
from hil._campaign import (
    RandomSource,
    Schedules,
    draw_driver,
    draw_graph,
    draw_line,
    draw_network,
    draw_scenario,
    draw_train,
)
from hil._scenario import temporary_scenario
from hil._summary import Summary

__all__ = [
    "check",
    "drivers",
    "fault_schedules",
    "graphs",
    "lines",
    "networks",
    "scenarios",
    "trains",
]

_T = TypeVar("_T")


def _drawn(generate: Callable[[RandomSource], _T]) -> st.SearchStrategy[_T]:
    @st.composite
    def strategy(draw: st.DrawFn) -> _T:
        return generate(RandomSource(lambda low, high: draw(st.integers(low, high))))

    return strategy()


def lines() -> st.SearchStrategy[dict[str, Any]]:
    """`[line]` tables with steep gradients and short slow sections. Most are of 3 to 12 km."""
    return _drawn(lambda rng: draw_line(rng, shortest_m=3000))


def drivers() -> st.SearchStrategy[str]:
    """Values of `driver`."""
    return _drawn(draw_driver)


def trains(line: dict[str, Any], *, id: str = "T") -> st.SearchStrategy[dict[str, Any]]:
    """`[[train]]` tables that can run a line of at least 700 m. Some are long, or only just can."""
    return _drawn(lambda rng: draw_train(rng, line, id))


def fault_schedules(
    line: dict[str, Any], trains: Sequence[dict[str, Any]], *, spacing_m: float = 2000
) -> st.SearchStrategy[list[dict[str, Any]]]:
    """Lists of `[[fault]]` tables inside the envelope. All are over after 800 s.

    Only wear, a dead sensor and missing balises may last longer.

    After a `wayside_restart` with `lose_store`, trains go on only if the line is confirmed.
    """
    return _drawn(lambda rng: Schedules(rng, {"line": line, "train": trains}, spacing_m).faults())


def scenarios() -> st.SearchStrategy[dict[str, Any]]:
    """Whole scenarios on a `[line]`, with orders, and with `must_arrive` set."""
    return _drawn(draw_scenario)


def networks() -> st.SearchStrategy[dict[str, Any]]:
    """Only those scenarios that have several tracks, and trains in both directions."""
    return _drawn(draw_network)


def graphs() -> st.SearchStrategy[dict[str, Any]]:
    """Scenarios with a `[network]`: loops, rings, triangles, diamonds, slips and open ends."""
    return _drawn(draw_graph)


def check(scenario: Mapping[str, Any], keep: str | PathLike[str] = "failure.toml") -> Summary:
    """Run a scenario, and raise AssertionError if a rule breaks.

    The failing scenario is written to `keep`. Hypothesis tries its smallest example last, so that
    is the one which stays there, for `railrig run` to repeat.
    """
    text = tomli_w.dumps(scenario)
    try:
        with temporary_scenario(scenario) as file:
            summary = run(file)
        if summary.violations:
            first = summary.violations[0]
            raise AssertionError(
                f"{first.kind} at {first.time_s:g} s, {first.train}: {first.detail}"
            )
    except Exception as error:
        Path(keep).write_text(text, encoding="utf-8")
        error.add_note(f"Repeat it with: railrig run {keep} --out runs/failure")
        raise
    return summary
