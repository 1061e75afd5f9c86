"""The stand-alone programs in real time: compute time, lateness and memory.

Both run from the files in deploy/, with a train at full speed on the firmware's host port. An
empty loop of the same period runs beside them, as the yardstick for lateness.

Usage: python -m benchmarks.cycle [SECONDS]
"""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np

from firmware_sim._firmware import HostBoard
from firmware_sim._plant import Fleet, PlantTrain
from hal._carriers import Udp
from hal._keys import make_keys
from hal._program import Pacer
from hal._serial_ports import Pty
from onboard._settings import load_settings

_DEPLOY = Path(__file__).parents[1] / "deploy"
_CHANGES = {
    "/run/railrig-onboard/": "",
    "/run/railrig-wayside/": "",
    "/var/lib/railrig/": "",
    "/dev/": "",
    "length_m = 1000": "length_m = 90000",
    "at_m = 400": "at_m = 89000",
}
_EMPTY_LOOP = """
import sys
from hal._program.pacer import Pacer
pacer = Pacer(0.1)
for _ in range(10 * int(sys.argv[1])):
    pacer.wait()
    print(pacer.late_s)
"""
_SETTLING_CYCLES = 30


def _start(folder: Path, name: str, telemetry: str, stack: ExitStack) -> int:
    text = (_DEPLOY / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in _CHANGES.items():
        text = text.replace(old, new)
    file = folder / f"{name}.toml"
    file.write_text(f'log = "log"\ntelemetry = "{telemetry}"\n{text}', encoding="utf-8")
    process = stack.enter_context(subprocess.Popen([sys.executable, "-m", name, file]))
    stack.callback(process.terminate)
    return process.pid


def _peak_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text(encoding="ascii")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _ms(seconds: list[float]) -> tuple[float, float]:
    median, p99 = 1000 * np.percentile(seconds[_SETTLING_CYCLES:], [50, 99])
    return float(median), float(p99)


def main(seconds: int = 180) -> None:
    """Run, and print the figures."""
    cycles = []
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        make_keys(folder, ["T"])
        (folder / "memo").touch()
        telemetry = stack.enter_context(closing(Udp(":0")))
        port = stack.enter_context(closing(Pty(folder / "ttyACM0")))
        pids = {
            name: _start(folder, name, telemetry.address, stack) for name in ("wayside", "onboard")
        }
        time.sleep(2)
        confirm = 'kind = "confirm_line", trains = []'
        for order in (confirm, 'kind = "admit", train = "T", front_m = 150'):
            command = [
                sys.executable,
                "-m",
                "wayside",
                str(folder / "wayside.toml"),
                "--order",
                order,
            ]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

        config, board = load_settings(folder / "onboard.toml")[1], HostBoard()
        train = PlantTrain(config.stock, config.path, 150, Random(1), board=board)
        fleet, pacer = Fleet([train]), Pacer(0.02)
        empty = subprocess.Popen(
            [sys.executable, "-c", _EMPTY_LOOP, str(seconds)], stdout=subprocess.PIPE
        )
        for _ in range(50 * seconds):
            board.write(port.read())
            fleet.step(20)
            port.write(board.read())
            cycles += [json.loads(data) for data, _ in telemetry.receive()]
            pacer.wait()
        memory = ", ".join(f"{name} {_peak_mb(pid):.0f} MB" for name, pid in pids.items())
        empty_ms = _ms([float(late) for late in empty.communicate()[0].split()])

    onboard = [cycle for cycle in cycles if "train" in cycle]
    busy_ms, late_ms = (_ms([cycle[key] for cycle in onboard]) for key in ("busy_s", "late_s"))
    print(f"{len(onboard)} onboard cycles, ending at {3.6 * train.speed_mps:.0f} km/h")
    print("compute: median {:.2f} ms, p99 {:.2f} ms".format(*busy_ms))
    print("late: median {:.2f} ms, p99 {:.2f} ms".format(*late_ms))
    print("an empty loop: median {:.2f} ms, p99 {:.2f} ms".format(*empty_ms))
    print(f"lateness at p99, over the empty loop's: {late_ms[1] / empty_ms[1]:.2f}")
    print(f"peak memory: {memory}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
