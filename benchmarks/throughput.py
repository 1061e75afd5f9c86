"""How much faster than real time a scenario runs, as a whole process with `--no-report`.

Usage: python benchmarks/throughput.py SCENARIO
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

_RUNS = 5


def _seconds(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def _train_seconds(out: Path) -> float:
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    entered = [train for train in summary["trains"].values() if train["entered_s"] is not None]
    return float(sum((t["left_s"] or summary["simulated_s"]) - t["entered_s"] for t in entered))


def main(scenario: str) -> None:
    """Print the median of five runs, beside a bare start of numpy as the machine's yardstick."""
    with TemporaryDirectory() as out:
        command = ("-m", "hil", "run", scenario, "--out", out, "--no-report")
        pairs = [(_seconds(*command), _seconds("-c", "import numpy")) for _ in range(_RUNS)]
        simulated = _train_seconds(Path(out))
    run_s, yardstick_s = (median(times) for times in zip(*pairs, strict=True))
    print(f"{simulated:.0f} train-seconds in {run_s:.2f} s: {simulated / run_s:.0f} a second")
    print(f"{run_s / yardstick_s:.1f} times as long as `import numpy`, at {yardstick_s:.3f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
