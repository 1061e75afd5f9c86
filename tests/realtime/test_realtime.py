"""Whole runs in real time. They judge what happened in the plant, and never the wall clock."""

import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

import hil
from hal._serial_ports import Pty
from hil._recording import Recording
from tests.runs import (
    EXAMPLES,
    Run,
    during,
    eventually,
    fault,
    line,
    railrig,
    scenario,
    toml,
    train,
)

HOP = line(600, [(0, 40)], stations=[260])
SHORT = train(start_m=150, dwell_s=1)


def command(file, out, rig):
    return [sys.executable, "-m", "hil", "run", file, "--out", out, "--rig", rig, "--no-report"]


def run_side_by_side(tmp_path, runs):
    """They mostly sleep, so they share the wait."""

    def one(number, file, rig):
        out = tmp_path / f"out-{number}"
        result = subprocess.run(
            command(file, out, rig), capture_output=True, text=True, check=False
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return Run.read(json.loads((out / "summary.json").read_text()), out)

    with ThreadPoolExecutor(len(runs)) as pool:
        return list(pool.map(one, range(len(runs)), *zip(*runs, strict=True)))


def started(out, program):
    log = (out / "programs.log").read_text() if (out / "programs.log").exists() else ""
    return [int(pid) for pid in re.findall(rf"{program}.*: started, as process (\d+)", log)]


def is_alive(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"


def test_one_scenario_ends_at_the_same_place_on_all_four_rigs(tmp_path, write, emulated_ports):
    rig_file = write(toml({"train": [{"id": "T", **emulated_ports}]}), "rig.toml")
    rigs = ["loopback", "processes", "avr", rig_file]
    results = run_side_by_side(tmp_path, [(EXAMPLES / "bench.toml", rig) for rig in rigs])
    stops_m = [result.of()["front_m"][-1] for result in results]
    assert max(stops_m) - min(stops_m) < 1
    assert max(abs(stop_m - 400) for stop_m in stops_m) < 0.5
    for result in results:
        columns = result.of()
        moving = columns["speed_kmh"] > 0
        assert (columns["front_min_m"][moving] <= columns["front_m"][moving]).mean() > 0.8
    assert "onboard firmware, protocol 1" in results[2].summary["events"][0]["detail"]
    for number in range(len(rigs)):
        assert railrig("replay", tmp_path / f"out-{number}").stdout.startswith("SAME")


def stopped_by_and_resumed(result, at_s):
    columns = result.of()
    assert columns["speed_kmh"][during(columns, at_s - 0.5, at_s)].min() > 5
    stands = during(columns, at_s, 1e9) & (columns["speed_kmh"] == 0)
    assert columns["front_m"][stands][0] < 250
    (arrival,) = result.summary["trains"]["T"]["arrivals"]
    assert abs(arrival["error_m"]) < 1


@pytest.mark.parametrize(
    "faults",
    [
        [fault("onboard_restart"), fault("onboard_hang", for_s=2), fault("serial_cut", for_s=2)],
        [
            fault("serial_noise", probability=0.3, for_s=3),
            fault("wayside_restart", for_s=15),
            fault("wayside_hang", for_s=15),
        ],
    ],
    ids=["killed, frozen, unplugged", "noise, wayside killed, wayside frozen"],
)
def test_each_fault_ends_in_a_safe_stop_and_service_resumes(tmp_path, write, faults):
    documents = [
        scenario(HOP, [SHORT], [each | {"at_s": 12}], 90, radio={"timeout_s": 2}) for each in faults
    ]
    files = [write(toml(document), f"{number}.toml") for number, document in enumerate(documents)]
    for result in run_side_by_side(tmp_path, [(file, "processes") for file in files]):
        stopped_by_and_resumed(result, 12)
    for number in range(len(files)):
        assert railrig("replay", tmp_path / f"out-{number}").stdout.startswith("SAME")


def test_a_rig_files_controllers_take_a_train_over_points(tmp_path, write):
    on = HOP | {"stations": [{"name": "B", "at_m": 300, "tracks": ["branch"]}]}
    document = scenario(on, [SHORT | {"calls": ["B"]}], duration_s=90, must_arrive=True) | {
        "track": [{"id": "main"}, {"id": "branch", "from_m": 170}],
        "points": [{"id": "P", "at_m": 170, "branch": "branch", "throw_s": 2}],
    }
    named = {"onboard": "hil.controllers:Onboard", "wayside": "python -m hil.controllers"}
    rigs = ["processes", write(toml({"controllers": named}), "rig.toml")]
    for result in run_side_by_side(tmp_path, [(write(toml(document)), rig) for rig in rigs]):
        assert result.of()["track"][-1] == "branch"
    assert result.header["controllers"] == named
    options = [word for role, name in named.items() for word in (f"--{role}", name)]
    assert railrig("replay", tmp_path / "out-1", *options).stdout.startswith("SAME")


@pytest.mark.usefixtures("avr_toolchain")
def test_the_emulated_board_is_reset_and_unplugged_and_service_resumes(tmp_path, write):
    faults = [fault("board_reset", at_s=12), fault("serial_cut", at_s=12, for_s=2)]
    files = [
        write(toml(scenario(HOP, [SHORT], [each], 90)), f"{each['kind']}.toml") for each in faults
    ]
    for result in run_side_by_side(tmp_path, [(file, "avr") for file in files]):
        stopped_by_and_resumed(result, 12)


def test_after_sigkill_from_outside_the_wayside_has_lost_no_grant(tmp_path, write):
    """A train is due inside the grant of one that has gone silent. It must never be let on."""
    trains = [train(start_m=150), train("late", 400, enter_s=5)]
    document = scenario(line(2000), trains, [fault("radio_loss", train="T", at_s=3.5)], 30)
    out = tmp_path / "out"
    with hil.Bench(write(toml(document)), out, rig="processes") as bench:
        bench.advance(4)
        assert bench.trains["T"].stop_limit_m > 400
        os.kill(started(out, "wayside")[0], signal.SIGKILL)
        bench.advance(1)
        bench.order("stop_area", from_m=1900, to_m=2000)
        bench.advance(7)
        assert list(bench.trains) == ["T"]
    log = (out / "programs.log").read_text()
    assert (len(started(out, "wayside")), log.count("not confirmed"), log.count("stop_area")) == (
        2,
        1,
        1,
    )


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_process_and_a_readable_recording(tmp_path, write, ending):
    ours, theirs = pty.openpty()
    out, shown = tmp_path / "out", b""
    file = write(toml(scenario(HOP, [SHORT], [fault("onboard_hang", at_s=3)], 90)))
    environment = os.environ | {"TERM": "xterm", "TMPDIR": str(tmp_path.parent)}
    with subprocess.Popen(command(file, out, "processes"), stderr=theirs, env=environment) as bench:
        while b"5 of 90 s" not in shown:
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 65536)
        bench.send_signal(ending)
    os.close(ours)
    os.close(theirs)
    assert bench.returncode == (-ending if ending == signal.SIGKILL else 130)
    assert b"supervised" in shown
    programs = started(out, "")
    assert len(programs) == 2
    eventually(lambda: not any(map(is_alive, programs)))
    assert sum(block.size for block in Recording(out / "recording.rrec").blocks()) >= 40
    assert railrig("export", out, tmp_path / "run.csv").exit_code == 0


def test_the_radio_runs_over_serial_modems(tmp_path, write):
    with ExitStack() as stack:
        ends = [stack.enter_context(closing(Pty(tmp_path / name))) for name in ("train", "ground")]
        done = threading.Event()

        def be_the_air():
            while not done.wait(0.005):
                ends[0].write(ends[1].read())
                ends[1].write(ends[0].read())

        rig = write(
            toml({"train": [{"id": "T", "modem": "train"}], "wayside": {"modem": "ground"}}),
            "rig.toml",
        )
        air = stack.enter_context(ThreadPoolExecutor(1)).submit(be_the_air)
        stack.callback(done.set)
        (result,) = run_side_by_side(
            tmp_path, [(write(toml(scenario(HOP, [SHORT], duration_s=10))), rig)]
        )
    air.result()
    assert result.of()["speed_kmh"][-1] > 10


@pytest.mark.parametrize(
    ("rig", "keys", "status", "message"),
    [
        ("procesess", {}, 2, "neither a rig's name nor a file; did you mean 'processes'?"),
        ("processes", {"control": {"cycle_s": 0.05}}, 2, "cycle_s: must be a multiple of 0.02"),
        ("avr", {"trains": [train(brake_delay_s=0.1)]}, 2, "brake_delay_s: must be at least 0.17"),
        ({}, {}, 2, "rig.toml: is empty"),
        ({"format": 2}, {}, 2, "format: is 2, and this railrig reads format 1"),
        ({"train": [{"id": "U"}]}, {}, 2, "there is no train 'U'"),
        ({"train": [{"id": "T", "io": "a"}]}, {}, 2, "needs both io and stimulus"),
        ({"train": [{"id": "T", "io": "a", "stimulus": "a"}]}, {}, 2, "is used twice"),
        ({"train": [{"id": "T", "io": "a", "stimulus": "b"}]}, {}, 3, "there is no such port"),
    ],
)
def test_a_rig_that_cannot_run_the_scenario_says_why(tmp_path, write, rig, keys, status, message):
    rig = rig if isinstance(rig, str) else write(toml(rig), "rig.toml")
    result = railrig("run", write(toml(scenario(**keys))), "--out", tmp_path / "out", "--rig", rig)
    assert (result.exit_code, result.stderr.count("\n")) == (status, 1)
    assert message in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_missing_toolchain_is_named(tmp_path, write, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = railrig("run", write(toml(scenario())), "--out", tmp_path / "out", "--rig", "avr")
    assert (result.exit_code, "apt install gcc-avr avr-libc" in result.stderr) == (3, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("rig", ["loopback", "processes"])
def test_a_users_five_line_test_runs_on_any_rig(tmp_path, write, rig):
    write(toml(scenario(HOP, [SHORT], duration_s=6)), "hop.toml")
    user_test = """
def test_it_moves_off(bench):
    run = bench("hop.toml")
    run.advance(5)
    assert run.trains["T"].speed_kmh > 0
    assert run.finish(report=False).rig == "%s"
"""
    file = write(user_test % rig, "test_mine.py")
    pytest_run = [
        sys.executable,
        "-m",
        "pytest",
        file,
        "--rig",
        rig,
        "--basetemp",
        tmp_path / "tmp",
    ]
    result = subprocess.run(pytest_run, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "1 passed" in result.stdout, result.stdout


@pytest.mark.parametrize("role", ["onboard", "wayside"])
def test_a_controller_that_cannot_start_fails_the_run_and_not_the_rig(write, role):
    summary = hil.run(write(toml(scenario(HOP, [SHORT]))), rig="processes", **{role: "false"})
    (found,) = summary.violations
    assert (found.kind, f"the {role} 'false' has" in found.detail) == ("controller", True)
