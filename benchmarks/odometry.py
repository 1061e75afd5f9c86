"""How wide the position interval is, beside the ETCS figure of ±(5 m + 5 %)."""

import csv
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import hil

_SCENARIO = """duration_s = {case.duration_s}
[line]
length_m = 4000
speed_limits = [{{ from_m = 0, kmh = {case.kmh} }}]
gradients = [{{ from_m = 0, permille = {case.permille} }}]
[[adhesion]]
rail = "dry"
[[train]]
id = "T"
start_m = 200
{case.train}
{case.tables}
"""
_START_M = 200
_BALISE_SPACING_M = 500
_BALISE_ACCURACY_M = 0.2

_WORN = '[[fault]]\nkind = "wheel_wear"\ndiameter_mm = 835\n[[fault]]\nkind = "balise_missing"'
_SLIDE = '[[fault]]\nkind = "wheel_slide"\nfraction = {}\nat_s = {}\nfor_s = 5'
_LOAD = '[[fault]]\nkind = "load"\nfactor = {}\n[[fault]]\nkind = "brake_strong"\nfactor = {}'
_STOP_ON_LEAVES = """[[adhesion]]
from_m = 800
to_m = 3000
mu = 0.05
[[order]]
kind = "low_adhesion"
from_m = 800
to_m = 3000
decel_mps2 = 0.3
[[order]]
kind = "stop_train"
train = "T"
at_s = 70"""

_RECKLESS = 'driver = "reckless"'
_FREE_AXLE = "free_axle = true"


class _Case(NamedTuple):
    """One row. `train` has further keys of the train, and `tables` the faults and orders."""

    name: str
    tables: str = ""
    train: str = ""
    kmh: int = 80
    permille: int = 0
    duration_s: int = 400


_CASES = (
    _Case("80 km/h, all well"),
    _Case("2 km/h", kmh=2, duration_s=1500),
    _Case("1 km/h", kmh=1, duration_s=1500),
    _Case("5 km/h, 30 ‰ down", kmh=5, permille=-30, duration_s=700),
    _Case("5 km/h, 30 ‰ up", kmh=5, permille=30, duration_s=700),
    _Case("reckless driver, 40 km/h, 30 ‰ down", train=_RECKLESS, kmh=40, permille=-30),
    _Case("load 1.3", _LOAD.format(1.3, 1)),
    _Case("load 0.7, brakes 1.5 times as strong", _LOAD.format(0.7, 1.5)),
    _Case("wheel 3 % small, no balise read", _WORN),
    _Case("50 % slide for 5 s at 80 km/h", _SLIDE.format(0.5, 60)),
    _Case("50 % slide for 5 s while braking", _SLIDE.format(0.5, 175)),
    _Case("10 % slide for 5 s, 6 s after the start", _SLIDE.format(0.1, 6)),
    _Case("emergency stop on declared leaves", _STOP_ON_LEAVES, duration_s=150),
    _Case("the same with `free_axle`", _STOP_ON_LEAVES, _FREE_AXLE, duration_s=150),
)


def _row(case: _Case) -> str:
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "s.toml").write_text(_SCENARIO.format(case=case), encoding="utf-8")
        summary = hil.run(folder / "s.toml", folder / "out", report=False)
        hil.export(folder / "out", folder / "run.csv")
        with (folder / "run.csv").open(encoding="utf-8") as stream:
            moving = [row for row in csv.DictReader(stream) if float(row["speed_kmh"])]
    if summary.violations:
        raise SystemExit(f"{case.name}: {summary.violations[0]}")
    front, low, high = (
        np.array([float(row[key]) for row in moving])
        for key in ("front_m", "front_min_m", "front_max_m")
    )
    passed = (front - _BALISE_ACCURACY_M) // _BALISE_SPACING_M * _BALISE_SPACING_M
    fixed = _START_M if case.tables == _WORN else np.maximum(passed, _START_M)
    half = (high - low) / 2
    share = half / (5 + 0.05 * (front - fixed))
    return f"| {case.name} | ±{np.median(half):.1f} m | {share.max():.2f} |"


def main() -> None:
    """Print a Markdown table."""
    print("| Case | Median interval | Widest, over the aim |\n| --- | --- | --- |")
    for case in _CASES:
        print(_row(case), flush=True)


if __name__ == "__main__":
    main()
