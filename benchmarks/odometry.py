"""How wide the position interval is, beside the ETCS figure of ±(5 m + 5 %)."""

import csv
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hil

_SCENARIO = """duration_s = 1500
[line]
length_m = 4000
speed_limits = [{{ from_m = 0, kmh = {kmh} }}]
gradients = [{{ from_m = 0, permille = {permille} }}]
[[train]]
id = "T"
start_m = 200
driver = "{driver}"
"""
_WORN = '[[fault]]\nkind = "wheel_wear"\ndiameter_mm = 835\n[[fault]]\nkind = "balise_missing"\n'
_SLIDE = '[[fault]]\nkind = "wheel_slide"\nfraction = {}\nat_s = {}\nfor_s = 5\n'
_BALISE_SPACING_M = 500


def _row(case: str, faults: str = "", kmh: int = 80, permille: int = 0, driver: str = "ato") -> str:
    with TemporaryDirectory() as name:
        folder = Path(name)
        text = _SCENARIO.format(kmh=kmh, permille=permille, driver=driver) + faults
        (folder / "s.toml").write_text(text, encoding="utf-8")
        hil.run(folder / "s.toml", folder / "out", report=False)
        hil.export(folder / "out", folder / "run.csv")
        with (folder / "run.csv").open(encoding="utf-8") as stream:
            moving = [row for row in csv.DictReader(stream) if float(row["speed_kmh"])]
    front, low, high = (
        np.array([float(row[key]) for row in moving])
        for key in ("front_m", "front_min_m", "front_max_m")
    )
    fixed = 200 if faults == _WORN else (front - 0.2) // _BALISE_SPACING_M * _BALISE_SPACING_M
    half = (high - low) / 2
    share = half / (5 + 0.05 * (front - np.maximum(fixed, 200)))
    return f"| {case} | ±{np.median(half):.1f} m | {share.max():.2f} |"


def main() -> None:
    """Print a Markdown table."""
    print("| Case | Median interval | Widest, over the aim |\n| --- | --- | --- |")
    print(_row("80 km/h, all well"))
    print(_row("wheel 3 % small, no balise read", _WORN))
    print(_row("50 % slide for 5 s at 80 km/h", _SLIDE.format(0.5, 60)))
    print(_row("50 % slide for 5 s while braking", _SLIDE.format(0.5, 175)))
    print(_row("10 % slide for 5 s, 6 s after the start", _SLIDE.format(0.1, 6)))
    print(_row("reckless driver, 40 km/h, 30 ‰ down", kmh=40, permille=-30, driver="reckless"))
    print(_row("reckless driver, 10 km/h, 30 ‰ down", kmh=10, permille=-30, driver="reckless"))


if __name__ == "__main__":
    main()
