"""Short ways for tests to write a scenario, run it, and read its trace."""

import json
import os
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from click.testing import CliRunner

import hil
from hil._cli import main
from hil._recording import Recording, columns

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests/data"
FLAWED = ROOT / "tests/flawed.py"


def toml(document):
    return "".join(f"{key} = {_value(value)}\n" for key, value in document.items())


def _value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{k} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def line(length_m=4000, limits=((0, 80),), gradients=(), stations=(), **keys):
    return {
        "length_m": length_m,
        "speed_limits": [{"from_m": at_m, "kmh": kmh} for at_m, kmh in limits],
        "gradients": [{"from_m": at_m, "permille": permille} for at_m, permille in gradients],
        "stations": [{"name": f"S{at_m}", "at_m": at_m} for at_m in stations],
        **keys,
    }


def train(id="T", start_m=200, **keys):
    return {"id": id, "start_m": start_m, **keys}


def fault(kind, **keys):
    return {"kind": kind, **keys}


def scenario(on=None, trains=None, faults=(), duration_s=400, **keys):
    return {
        "duration_s": duration_s,
        "line": on or line(),
        "train": [train()] if trains is None else trains,
        "fault": list(faults),
        **keys,
    }


@dataclass
class Run:
    summary: hil.Summary
    rows: np.ndarray
    header: dict

    @classmethod
    def read(cls, summary, out):
        recording = Recording(Path(out) / "recording.rrec")
        rows = np.concatenate([block.ravel() for block in recording.blocks()])
        return cls(summary, rows, recording.header)

    def of(self, name="T"):
        """One train's columns: the export's numbers, and the recording's other fields."""
        number = [entry["id"] for entry in self.header["trains"]].index(name)
        rows = self.rows[self.rows["train"] == number]
        return (
            {field: rows[field] for field in rows.dtype.names}
            | columns(rows, self.header)
            | {name: rows[name] for name in ("base_station", "traction", "slipping", "dead")}
        )

    @property
    def broken(self):
        return {violation.kind for violation in self.summary.violations}


def run(document):
    with TemporaryDirectory() as folder:
        file = Path(folder) / "scenario.toml"
        file.write_text(toml(document), encoding="utf-8")
        return run_file(file)


def run_file(file):
    with TemporaryDirectory() as out:
        return Run.read(hil.run(file, out, report=False), out)


def railrig(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def unavailable(reason):
    """Skip for want of data or a tool. CI has them all, so there it is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def during(columns, from_s, to_s):
    return (columns["time_s"] >= from_s) & (columns["time_s"] < to_s)


def eventually(read):
    until_s = time.monotonic() + 20
    while not (found := read()):
        assert time.monotonic() < until_s
        time.sleep(0.005)
    return found
