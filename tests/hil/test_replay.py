import re
import resource
import subprocess
import sys

import numpy as np
import pytest

import hil
from tests.runs import EXAMPLES, fault, line, railrig, scenario, toml, train

FAULTS = [
    fault("onboard_restart", train="U", at_s=20),
    fault("wayside_restart", at_s=30, for_s=2),
    fault("radio_corrupt", probability=0.1),
    fault("serial_noise", train="U", probability=0.002),
]
DOCUMENT = scenario(line(stations=[1500]), [train("U"), train(start_m=700)], FAULTS, 150)


@pytest.fixture
def recorded(write, tmp_path):
    def record(document=DOCUMENT, **options):
        hil.run(write(toml(document)), tmp_path / "out", report=False, **options)
        return tmp_path / "out"

    return record


def test_a_run_with_restarts_and_noise_replays_with_no_difference(recorded):
    result = railrig("replay", recorded())
    assert (result.exit_code, result.stdout[:4]) == (0, "SAME")
    assert int(re.search(r"(\d+) cycles", result.stdout)[1]) > 3000


@pytest.mark.parametrize("name", ["junction", "mixed-signalling", "crossing"])
def test_so_does_a_network_with_or_without_its_scenario(tmp_path, name):
    file = EXAMPLES / f"{name}.toml"
    with hil.Bench(file, tmp_path) as bench:
        bench.advance(300)
    assert railrig("replay", tmp_path).exit_code == 0
    assert railrig("replay", tmp_path, "--scenario", file).exit_code == 0


def test_a_changed_braking_rate_is_reported_at_its_first_cycle(recorded, write, tmp_path):
    """That is the cycle at which two whole runs part in their boards' outputs."""
    old = scenario(line(1500), [train(driver="reckless")], duration_s=120)
    new = old | {"control": {"decel_mps2": 0.75}}
    out, changed = recorded(old), write(toml(new), "changed.toml")
    hil.run(changed, tmp_path / "new", report=False)
    before, after = (hil.arrays(folder)["T"] for folder in (out, tmp_path / "new"))
    differs = [before[name] != after[name] for name in ("traction", "service_brake", "brake")]
    cycle = np.flatnonzero(np.any(differs, axis=0))[0]

    result = railrig("replay", out, "--scenario", changed)
    assert result.exit_code == 1
    assert result.stdout.startswith(f"DIFFERS at {before['time_s'][cycle]:g} s, T, cycle")
    assert "the command to the board was traction" in result.stdout


def test_a_changed_margin_is_found_in_the_wayside(recorded, write):
    changed = write(toml(DOCUMENT | {"control": {"margin_m": 30}}), "changed.toml")
    result = railrig("replay", recorded(), "--scenario", changed)
    assert (result.exit_code, "the wayside" in result.stdout) == (1, True)


def test_a_users_controller_is_never_started_from_a_recording(recorded):
    out = recorded(onboard="hil.controllers:Onboard")
    result = railrig("replay", out)
    assert (result.exit_code, "name it with --onboard" in result.stderr) == (2, True)
    assert railrig("replay", out, "--onboard", "hil.controllers:Onboard").exit_code == 0


def test_real_keys_are_read_again_and_are_not_in_the_recording(recorded, write, tmp_path):
    document = DOCUMENT | {"radio": {"keys": "keys/wayside.keys"}}
    assert railrig("keys", write(toml(document)), "--out", tmp_path / "keys").exit_code == 0
    out = recorded(document)
    data = (out / "recording.rrec").read_bytes()
    keys = re.findall(r"[0-9a-f]{64}", (tmp_path / "keys/wayside.keys").read_text())
    assert len(keys) == 2
    assert not any(form in data for key in keys for form in (key.encode(), bytes.fromhex(key)))
    assert railrig("replay", out).exit_code == 0


def test_a_recording_that_met_a_full_disk_opens_up_to_its_last_whole_block(tmp_path):
    most = 3_000_000
    command = [sys.executable, "-m", "hil", "run", EXAMPLES / "junction.toml", "--out", tmp_path]
    result = subprocess.run(
        command,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
    )
    assert (result.returncode, "Traceback" in result.stderr) == (3, False)
    assert (tmp_path / "recording.rrec").stat().st_size == most
    replayed = railrig("replay", tmp_path)
    assert (replayed.exit_code, "cut short" in replayed.stdout) == (0, True)
    assert hil.arrays(tmp_path)
