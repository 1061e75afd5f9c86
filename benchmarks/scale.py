"""How cost grows with trains, time and cores, and how fast the command starts.

Usage: python -m benchmarks.scale
"""

import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

import hil
from benchmarks.processes import RAILRIG, cost, in_turn, run_command, train_seconds, write_metro
from wayside._program import WaysideProgram

_CAMPAIGN_RUNS = "40"


def _trains(folder: Path) -> None:
    files = [write_metro(folder / "small.toml"), write_metro(folder / "large.toml", 200, 400)]
    outs = [folder / file.stem for file in files]
    costs = in_turn(list(map(run_command, files, outs)), 3)
    small, large = (
        each.seconds / train_seconds(out) for each, out in zip(costs, outs, strict=True)
    )
    print(f"ten times the trains and the line: {large / small:.2f} times the cost per train-second")


def _duration(folder: Path) -> None:
    """The line is long enough for every train to be running still at the end."""
    files = [write_metro(folder / f"{s}.toml", km=240, duration_s=s) for s in (1200, 12_000)]
    short, long = (cost(run_command(file, folder / "out")).peak_mb for file in files)
    print(f"ten times the duration: {long / short:.2f} times the peak memory, {long:.0f} MB")


def _wayside_cycle(folder: Path) -> None:
    """All trains report in the same cycle, which is the worst that can be."""
    cycle, times_ms = WaysideProgram.cycle, []

    def timed(program: WaysideProgram) -> dict[int, int]:
        started = time.perf_counter()
        grants = cycle(program)
        if len(grants) == 200:
            times_ms.append(1000 * (time.perf_counter() - started))
        return grants

    with patch.object(WaysideProgram, "cycle", timed):
        hil.run(write_metro(folder / "large.toml", 200, 400, 200))
    print(f"a wayside cycle that answers 200 trains: median {median(times_ms):.1f} ms", end=", ")
    print(f"{sorted(times_ms)[len(times_ms) * 99 // 100]:.1f} ms at the 99th percentile")


def _campaign(folder: Path) -> None:
    command = (*RAILRIG, "campaign", "--runs", _CAMPAIGN_RUNS, "--seed", "1", "--jobs")
    one, two = (cost((*command, str(n), "--out", folder / f"c{n}"), cores=n) for n in (1, 2))
    print(f"a campaign on two cores: {one.seconds / two.seconds:.2f} times as fast as on one")


def _start(_: Path) -> None:
    ours, numpy = in_turn([(*RAILRIG, "--help"), (sys.executable, "-c", "import numpy")], 9)
    print(f"railrig --help: {ours.seconds / numpy.seconds:.2f} times as long as importing numpy")


def main() -> None:
    """Print each figure."""
    with TemporaryDirectory() as name:
        for measure in (_start, _wayside_cycle, _trains, _duration, _campaign):
            measure(Path(name))


if __name__ == "__main__":
    main()
