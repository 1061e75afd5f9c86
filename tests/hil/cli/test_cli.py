import csv
import json
import os
import pty
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from pytest import approx

import hil
from tests.runs import DATA, EXAMPLES, fault, line, railrig, scenario, toml, train

SHORT = scenario(line(1500, stations=[800]), duration_s=200)
CRASH = scenario(line(1500), [train(driver="reckless")], [fault("brake_weak", factor=0.2)], 120)
FILES = {"summary.json", "junit.xml", "recording.rrec", "report.html"}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def summary_in(out):
    return json.loads((out / "summary.json").read_text(encoding="utf-8"))


def test_a_run_that_holds_exits_0_and_writes_its_files(write, out):
    result = railrig("run", write(toml(SHORT)), "--out", out, "--seed", 7)
    assert (result.exit_code, result.stderr) == (0, "")
    assert f"Report: {out / 'report.html'}" in result.stdout
    assert {file.name for file in out.iterdir()} == FILES
    summary = summary_in(out)
    assert (summary["format"], summary["verdict"], summary["seed"]) == (1, "pass", 7)
    assert summary["violations"] == summary["crossings"] == []
    (arrival,) = summary["trains"]["T"]["arrivals"]
    assert set(arrival) == {"station", "time_s", "error_m", "due_s", "delay_s"}
    assert ElementTree.parse(out / "junit.xml").getroot().get("failures") == "0"


def test_a_violation_exits_1_and_fails_its_junit_case(write, out):
    result = railrig("run", write(toml(CRASH)), "--out", out, "--no-report")
    assert result.exit_code == 1
    assert "passed the end of the track" in result.stdout
    assert set(summary_in(out)["violations"][0]) == {
        "kind",
        "time_s",
        "train",
        "detail",
        "expected",
    }
    failed = ElementTree.parse(out / "junit.xml").findall(".//testcase[failure]")
    assert "overrun" in [case.get("name") for case in failed]


@pytest.mark.parametrize("command", ["run", "check"])
def test_bad_input_exits_2_with_one_line_and_writes_nothing(write, out, command):
    file = write("duration_s = 1\n[line\n")
    result = railrig(command, file, *(["--out", out] if command == "run" else []))
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"railrig: {file}: is not valid TOML")
    assert "line 2" in result.stderr
    assert result.stderr.count("\n") == 1
    assert not out.exists()


def test_a_failure_of_the_rig_exits_3(write, out, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("hil._recording.recording.Recorder.add", full_disk)
    result = railrig("run", write(toml(SHORT)), "--out", out)
    assert result.exit_code == 3
    assert "No space left" in result.stderr


@pytest.mark.parametrize("after_a_run", [False, True])
@pytest.mark.parametrize("name", ["thesis.tex", ".hidden"])
def test_a_folder_that_holds_something_else_is_left_alone(write, out, name, after_a_run):
    file = write(toml(SHORT))
    out.mkdir()
    if after_a_run:
        railrig("run", file, "--out", out, "--no-report")
    (out / name).write_text("mine")
    before = {entry: entry.read_bytes() for entry in out.iterdir()}
    result = railrig("run", file, "--out", out)
    assert (result.exit_code, name in result.stderr) == (2, True)
    assert {entry: entry.read_bytes() for entry in out.iterdir()} == before


@pytest.mark.parametrize("name", sorted(FILES))
def test_someone_elses_file_is_kept_even_under_one_of_our_names(write, out, name):
    out.mkdir()
    (out / name).write_text("mine")
    assert railrig("run", write(toml(SHORT)), "--out", out).exit_code == 2
    assert (out / name).read_text() == "mine"


def test_an_earlier_run_is_replaced_whole(write, out):
    railrig("run", write(toml(SHORT)), "--out", out)
    assert railrig("run", write(toml(CRASH)), "--out", out, "--no-report").exit_code == 1
    assert {file.name for file in out.iterdir()} == FILES - {"report.html"}


def test_the_csv_has_a_row_per_cycle_and_leaves_unknowns_empty(write, out, tmp_path):
    railrig("run", write(toml(SHORT)), "--out", out, "--no-report")
    assert railrig("export", out, tmp_path / "run.csv").exit_code == 0
    with (tmp_path / "run.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert ",".join(rows[0]).startswith(
        "time_s,train,front_m,rear_m,speed_kmh,front_min_m,front_max_m,"
        "stop_limit_m,pattern_kmh,brake,base_station,"
    )
    assert len(rows) == round(summary_in(out)["simulated_s"] / 0.1)
    assert [rows[0][key] for key in ("front_m", "rear_m", "stop_limit_m")] == ["200.0", "80.0", ""]
    assert {row["brake"] for row in rows} == {"none", "service"}
    moved_m = float(rows[201]["front_m"]) - float(rows[199]["front_m"])
    assert float(rows[200]["speed_kmh"]) == approx(3.6 * moved_m / 0.2, abs=0.05)


@pytest.mark.parametrize(
    ("folder", "file", "message"),
    [
        (DATA / "format-1", "run.xlsx", "must be .csv"),
        (DATA / "format-1", "gone/run.csv", "cannot be written"),
        (DATA, "run.csv", "recording.rrec: cannot be read"),
    ],
)
def test_an_export_that_cannot_be_made_exits_2(tmp_path, folder, file, message):
    result = railrig("export", folder, tmp_path / file)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not list(tmp_path.iterdir())


def test_names_stay_text_in_every_output(write, out, tmp_path):
    name = "=1</script><b>[red]&$x"
    on = line(1500) | {"stations": [{"name": name, "at_m": 800}]}
    result = railrig("run", write(toml(scenario(on, [train(name)], name=name))), "--out", out)
    assert f"PASS {name}" in result.stdout
    assert summary_in(out)["trains"][name]["arrivals"][0]["station"] == name
    assert ElementTree.parse(out / "junit.xml").find("testsuite").get("name") == name
    assert "</script><b>" not in (out / "report.html").read_text(encoding="utf-8")
    hil.export(out, tmp_path / "run.csv")
    assert f",'{name}," in (tmp_path / "run.csv").read_text(encoding="utf-8")


def test_the_digest_depends_on_scenario_and_seed_alone(out):
    file = EXAMPLES / "metro.toml"
    command = [sys.executable, "-m", "hil", "run", file, "--out", out, "--no-report"]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "5"})
    with hil.Bench(file) as bench:
        bench.advance(33.33)
        digest = bench.finish().digest
    assert summary_in(out)["digest"] == digest
    assert hil.run(file, seed=2).digest != digest


def test_a_terminal_gets_a_progress_bar(write, out):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "hil", "run", write(toml(SHORT)), "--out", out, "--no-report"]
    subprocess.run(command, check=True, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    assert b"of 200 s simulated" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)


def test_help_loads_nothing_heavy():
    code = "import sys, hil._cli; print({'numpy', 'pydantic', 'rich', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_study_runtime_prints_json():
    result = railrig(
        "study", "runtime", "--line", DATA / "line.json", "--train", DATA / "train.yaml", "--json"
    )
    assert 3000 / 25 < json.loads(result.stdout)["time_s"] < 240
