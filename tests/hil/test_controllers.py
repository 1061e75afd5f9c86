"""A user's own controller."""

import json
import os
import sys

import pytest

import hil
from hil import controllers
from tests.runs import DATA, fault, line, railrig, run, scenario, toml, train

OURS = f"{sys.executable} -m hil.controllers"
SHORT = scenario(line(stations=[700]), duration_s=30)


def external(write, body, base="Onboard"):
    source = f"import os, time\nfrom hil.controllers import *\nclass Mine({base}):\n{body}\n"
    return f"{write(source, 'mine.py')}:Mine"


def at_2_s(action):
    return (
        "  def step(self, request):\n"
        f"    if request['time_ms'] == 2000:\n      {action}\n"
        "    return super().step(request)"
    )


def test_a_controller_that_shows_no_position_fails_the_cases_of_position(write):
    body = "  def step(self, request): return super().step(request) | {'shown': {}}"
    result = railrig("conform", "--onboard", external(write, body), "--case", "worn-wheel")
    assert (result.exit_code, "shows no interval" in result.stdout) == (1, True)


def test_through_the_pipe_a_run_is_the_same_to_the_last_bit():
    faults = [fault("onboard_restart", at_s=20), fault("wayside_restart", at_s=30)]
    document = scenario(line(stations=[900]), [train(), train("U", 500)], faults, 120)
    named = {"onboard": "hil.controllers:Onboard", "wayside": OURS.split()}
    assert run(document | {"controllers": named}).summary == run(document).summary


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        ("os._exit(7)", "has ended with status 7"),
        ("os.kill(os.getpid(), 9)", "died of signal 9"),
        ("time.sleep(600)", "has not answered within 3 s"),
        ("return {'bord': ''}", "answer.bord: unknown key; did you mean 'board'"),
        ("return {'board': 'xyz'}", "answer.board: must be bytes"),
        ("return {'shown': {'mode': 99}}", "answer.shown.mode: must be less than 8"),
        ("return {'shown': {'front_min_mm': 1}}", "needs both front_min_mm and front_max_mm"),
        ("return {'radio': [{'station': 1, 'data': '00'}]}", "answer.radio[1].data"),
        ("return {'counts': [{'name': 'a', 'train': 9, 'count': 1}]}", "names a train 9"),
    ],
)
def test_a_controller_that_fails_ends_the_run_with_the_cause(write, action, cause):
    named = {"onboard": external(write, at_2_s(action)), "timeout_s": 3}
    summary = run(SHORT | {"controllers": named}).summary
    (found,) = summary.violations
    assert (summary.verdict, found.kind, found.time_s) == ("fail", "controller", 2)
    assert cause in found.detail
    assert summary.simulated_s == 2.1


def test_a_wayside_that_cannot_start_fails_the_run_and_leaves_a_report(write, tmp_path):
    out = tmp_path / "out"
    result = railrig("run", write(toml(SHORT)), "--out", out, "--wayside", "echo hello")
    assert result.exit_code == 1
    assert "the wayside 'echo hello' has" in result.stdout
    assert (out / "report.html").exists()


def test_no_process_of_a_controller_outlives_the_run(write, tmp_path):
    action = f"print('noise'); open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))"
    summary = hil.run(write(toml(SHORT)), onboard=external(write, at_2_s(action)))
    assert summary.verdict == "pass"
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("gone.py:Mine", "there is no file 'gone.py'"), ("./gone --now", "is no program")],
)
def test_a_controller_that_is_not_there_is_bad_input(write, name, cause):
    result = railrig("check", write(toml(SHORT | {"controllers": {"onboard": name}})))
    assert result.exit_code == 2
    assert "controllers.onboard: " in result.stderr
    assert cause in result.stderr


def test_check_runs_no_controller(write, tmp_path):
    named = {"onboard": ["touch", str(tmp_path / "ran")]}
    assert railrig("check", write(toml(SHORT | {"controllers": named}))).exit_code == 0
    assert not (tmp_path / "ran").exists()


def keys_of(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(keys_of(each, f"{path}.{key}") for key, each in value.items()))
    return {path}.union(*(keys_of(each, path) for each in value)) if type(value) is list else {path}


@pytest.mark.parametrize("role", ["onboard", "wayside"])
def test_a_start_request_keeps_every_key_of_version_1_and_that_still_opens(write, tmp_path, role):
    stored = json.loads((DATA / "format-1" / f"{role}-start.json").read_text())
    keep = f"json.dump(start, open({str(tmp_path / 'start')!r}, 'w'))"
    body = f"  def __init__(self, start):\n    import json; {keep}; super().__init__(start)"
    hil.run(DATA / "format-1" / "network.toml", **{role: external(write, body, role.title())})
    assert keys_of(stored) <= keys_of(json.loads((tmp_path / "start").read_text()))
    request = {"time_ms": 0, "board": "", "radio": [], "failed_stations": [], "lines": None}
    assert getattr(controllers, role.title())(stored).step(request)["radio"] == []
