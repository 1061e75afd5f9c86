"""`railrig campaign`, run as a user runs it."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest

from hil._campaign import Campaign, Results
from hil._campaign.scenarios import numbered_scenario
from hil._scenario import load_scenario
from tests.runs import FLAWED, railrig

RUNS = 8
PATIENCE_S = 120


def start(stack, *arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
    stack.callback(process.kill)
    return process


def campaign(stack, out, *more):
    return start(stack, "hil", "campaign", "--runs", RUNS, "--seed", 92, "--out", out, *more)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def results(out):
    file = out / "results.jsonl"
    return file.read_text().splitlines()[1:] if file.exists() else []


def summary(out):
    return json.loads((out / "summary.json").read_text())


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    out = tmp_path_factory.mktemp("campaign")
    assert railrig("campaign", "--runs", RUNS, "--seed", 92, "--out", out).exit_code == 0
    return summary(out)


@pytest.mark.long
def test_it_reports_what_it_reached_and_how_close_it_came(undisturbed):
    drawn = [numbered_scenario(92, number + 1) for number in range(RUNS)]
    assert (undisturbed["runs"], undisturbed["failures"]) == (RUNS, 0)
    assert 0 < undisturbed["moving_hours"] < undisturbed["train_hours"]
    assert set() < set(undisturbed["faults"]) <= {f["kind"] for d in drawn for f in d["fault"]}
    assert undisturbed["modes"]["supervised"] == RUNS
    assert min(each["margin"] for each in undisturbed["closest"].values()) >= 0


@pytest.mark.long
def test_it_outlives_a_lost_worker_and_resumes_after_an_interruption(stack, tmp_path, undisturbed):
    process = campaign(stack, tmp_path, "--jobs", 1)
    wait_for(lambda: results(tmp_path))
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    (worker,) = (
        pid for pid in children if "spawn_main" in Path(f"/proc/{pid}/cmdline").read_text()
    )
    os.kill(int(worker), signal.SIGKILL)
    wait_for(lambda: len(results(tmp_path)) >= 3)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130

    kept = results(tmp_path)
    with (tmp_path / "results.jsonl").open("a") as file:
        file.write('{"run": 8, "viol')
    assert campaign(stack, tmp_path).wait() == 0
    assert results(tmp_path)[: len(kept)] == kept
    assert len(results(tmp_path)) == RUNS
    assert summary(tmp_path) == undisturbed


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_even_if_a_worker_is_killed(stack, tmp_path, undisturbed):
    note, out = tmp_path / "scheduler.json", tmp_path / "out"
    quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    start(stack, "dask", "scheduler", *quiet, "--port", 0, "--scheduler-file", note)
    wait_for(lambda: note.exists() and note.read_text().endswith("}"))
    address = json.loads(note.read_text())["address"]
    alone = ("--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
    workers = [start(stack, "dask", "worker", address, *quiet, *alone) for _ in range(2)]
    process = campaign(stack, out, "--scheduler", address)
    wait_for(lambda: len(results(out)) >= 2)
    workers[0].kill()
    assert len(results(out)) < RUNS
    assert process.wait(PATIENCE_S) == 0
    assert summary(out) == undisturbed


def test_a_failure_is_kept_as_a_scenario_and_fails_the_campaign(tmp_path):
    results_file = Results(tmp_path, Campaign(92))
    results_file.add({"run": 1, "violations": [{"kind": "overrun", "detail": "by 1 m"}]})
    results_file.close()
    result = railrig("campaign", "--runs", 1, "--seed", 92, "--out", tmp_path)
    assert result.exit_code == 1
    (failed,) = summary(tmp_path)["failed"]
    assert failed["scenario"] in result.output
    assert load_scenario(tmp_path / failed["scenario"]).name == "Run 1 of campaign 92"


@pytest.mark.long
def test_a_users_controller_is_tried_and_its_failure_is_shrunk_to_what_it_needs(tmp_path):
    flawed, out = f"{FLAWED}:BestCase", tmp_path / "campaign"
    result = railrig("campaign", "--runs", 1, "--seed", 92, "--out", out, "--onboard", flawed)
    (failed,) = summary(out)["failed"]
    assert (result.exit_code, failed["kind"]) == (1, "position")
    assert f"--onboard {flawed}" in result.output
    small = tomllib.loads((out / failed["scenario"]).read_text())
    assert tomllib.loads((out / "failures/as-drawn/run-1.toml").read_text())["fault"]
    assert (len(small["train"]), "fault" in small, small["duration_s"] < 10) == (1, False, True)
    again = ("run", out / failed["scenario"], "--out", tmp_path / "again", "--no-report")
    assert (railrig(*again, "--onboard", flawed).exit_code, railrig(*again).exit_code) == (1, 0)
    result = railrig("campaign", "--runs", 2, "--seed", 92, "--out", out)
    assert (result.exit_code, "of other controllers" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("thesis.txt", "years of work", "is not from a campaign"),
        ("results.jsonl", "{]\n", "is damaged"),
        ("results.jsonl", '{"format": 1, "seed": 9, "code": ""}\n', "with seed 9"),
        ("results.jsonl", '{"format": 1, "seed": 1, "code": ""}\n', "of another railrig"),
    ],
)
def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    result = railrig("campaign", "--runs", 1, "--out", tmp_path)
    assert (result.exit_code, (tmp_path / name).read_text()) == (2, content)
    assert message in " ".join(result.output.split())
