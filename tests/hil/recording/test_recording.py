import json

import numpy as np
import pytest

import hil
from hil._recording import Recording
from tests.runs import DATA, railrig, scenario, toml, train


@pytest.fixture
def recorded(write, tmp_path):
    document = scenario(trains=[train("A", 900), train("B", enter_s=10)], duration_s=20)
    hil.run(write(toml(document)), tmp_path / "out", report=False)
    return tmp_path / "out" / "recording.rrec"


def test_a_recording_holds_every_cycle_and_the_summary(recorded):
    recording = Recording(recorded)
    assert [block.shape for block in recording.blocks()] == [(100, 1), (100, 2)]
    times_ms = np.concatenate([block["time_ms"][:, 0] for block in recording.blocks()])
    assert times_ms.tolist() == list(range(0, 20_000, 100))
    assert recording.summary() == json.loads(recorded.with_name("summary.json").read_text())


def test_a_recording_cut_short_opens_up_to_its_last_whole_block(recorded):
    data = recorded.read_bytes()
    recorded.write_bytes(data[: data.rindex(b"ROWS") + 40])
    recording = Recording(recorded)
    assert [block.shape for block in recording.blocks()] == [(100, 1)]
    assert recording.summary() is None


@pytest.mark.parametrize(
    ("at", "message"),
    [(0, "is not a railrig recording"), (18, "format: is 3, and this"), (-400, "is damaged")],
)
def test_a_foreign_newer_or_damaged_file_is_refused(recorded, at, message):
    data = bytearray(recorded.read_bytes())
    data[at] ^= 2
    recorded.write_bytes(data)
    with pytest.raises(hil.InputError, match=message):
        list(Recording(recorded).blocks())


def test_a_stored_recording_of_format_1_exports_as_it_did(tmp_path):
    hil.export(DATA / "format-1", tmp_path / "now.csv")
    then = (DATA / "format-1" / "export.csv").read_text(encoding="utf-8").splitlines()
    now = (tmp_path / "now.csv").read_text(encoding="utf-8").splitlines()
    assert [line[: len(old)] for line, old in zip(now, then, strict=True)] == then


def test_a_stored_scenario_of_format_1_still_runs():
    assert hil.run(DATA / "format-1" / "scenario.toml").verdict == "pass"


def test_the_tapes_of_a_stored_recording_of_format_1_are_played():
    """A later controller may decide otherwise, and that is a result."""
    assert railrig("replay", DATA / "format-1").stdout.startswith(("SAME", "DIFFERS"))
