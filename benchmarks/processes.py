"""Times whole processes, and writes the scenario that most of them run."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from compileall import compile_dir
from pathlib import Path
from statistics import median
from typing import NamedTuple

import tomli_w

RAILRIG = (sys.executable, "-m", "hil")

Command = Sequence[str | Path]


class Cost(NamedTuple):
    """Wall time, and peak memory."""

    seconds: float
    peak_mb: float


def cost(command: Command, cores: int = 1) -> Cost:
    """Of one run, which is held to some cores."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, preexec_fn=lambda: os.sched_setaffinity(0, allowed)
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} has failed")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


def in_turn(commands: Sequence[Command], rounds: int) -> list[Cost]:
    """The median of each. They take turns, so that a slow spell of the machine strikes them all."""
    for package in ("railway", "hal", "onboard", "wayside", "firmware_sim", "hil"):
        compile_dir(Path(__file__).parents[1] / package, quiet=1)  # as an installation does
    costs = [[cost(command) for command in commands] for _ in range(rounds)]
    return [Cost(*map(median, zip(*each, strict=True))) for each in zip(*costs, strict=True)]


def run_command(scenario: Path, out: Path) -> Command:
    """With framing, encryption, the store, the monitor and the recording on."""
    return (*RAILRIG, "run", scenario, "--out", out, "--no-report")


def train_seconds(out: Path) -> float:
    """Those of the run in a folder."""
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    entered = [train for train in summary["trains"].values() if train["entered_s"] is not None]
    return float(sum((t["left_s"] or summary["simulated_s"]) - t["entered_s"] for t in entered))


def write_metro(file: Path, trains: int = 20, km: int = 40, duration_s: int = 1200) -> Path:
    """Trains 1 km apart on level track at 80 km/h, with a stop every 2 km."""
    document = {
        "duration_s": duration_s,
        "train": [{"id": f"T{n + 1}", "start_m": 500 + 1000 * n} for n in range(trains)],
        "line": {
            "length_m": 1000 * km,
            "speed_limits": [{"from_m": 0, "kmh": 80}],
            "stations": [{"name": f"S{n + 1}", "at_m": 1900 + 2000 * n} for n in range(km // 2)],
        },
    }
    file.write_text(tomli_w.dumps(document), encoding="utf-8")
    return file
