"""Clock times, words in any case, keys in other units, and names that a locale cannot spell."""

import csv
import os
import subprocess
import sys

import pytest

import hil
from hal._external import name_controllers
from railway import InputError
from tests.maps import loaded
from tests.runs import fault, line, railrig, scenario, toml, train

LINE = line(3000, stations=(200, 1500, 2800))


@pytest.mark.parametrize(
    ("start", "given", "at_s"),
    [
        *(("06:30:00", "06:30:00", 0), ("6:30", "06:31:05.5", 65.5), ("06:30", 12, 12)),
        *(("23:50", "00:10", 1200), ("23:50", "24:10:00", 1200), ("24:10", "00:20", 600)),
    ],
)
def test_any_moment_takes_a_clock_time(tmp_path, start, given, at_s):
    calls = [{"station": "S1500", "arrive_s": given, "depart_s": given}]
    document = scenario(
        LINE, [train(enter_s=given, calls=calls)], [fault("radio_loss", at_s=given)]
    )
    document["order"] = [{"kind": "stop_train", "train": "T", "at_s": given}]
    document["expect"] = [{"kind": "arrives", "by_s": given}]
    found = loaded(tmp_path, start_time=start, **document)
    (first,) = found.trains
    times_ms = {first.enter_ms, first.calls[0].due_ms, *first.arrivals_due_ms}
    assert times_ms | {found.faults[0].from_ms, found.orders[0].at_ms} == {1000 * at_s}
    assert found.written.expect[0]["by_s"] == at_s


@pytest.mark.parametrize(
    ("top", "keys", "message"),
    [
        ({}, {"enter_s": "06:30"}, r"train\[1\].enter_s: is a clock time, which needs start_time"),
        ({"start_time": "06:30"}, {"enter_s": "06:00"}, "06:00 is before start_time, 06:30:00"),
        ({"start_time": "06:30"}, {"enter_s": "06:61"}, "must be a number, or a clock time"),
        ({"start_time": "06:30"}, {"dwell_s": "00:30"}, "dwell_s: must be a number"),
        ({"start_time": 630}, {}, "start_time: must be a clock time"),
    ],
)
def test_a_clock_time_that_means_nothing_is_refused(tmp_path, top, keys, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, **scenario(LINE, [train(**keys)], **top))


def test_the_outputs_show_the_clock_and_each_arrivals_delay(write, tmp_path):
    calls = [
        "S200",
        {"station": "S1500", "arrive_s": "23:59:30"},
        {"station": "S2800", "depart_s": 400},
    ]
    text = toml(
        scenario(LINE, [train(calls=calls, count=2, every_s=60, dwell_s=0)], duration_s=410)
    )
    bench = hil.Bench(write("start_time = 23:59:00\n" + text), tmp_path / "out")
    bench.order("stop_train", train="T2", at_s="00:05:45")
    summary = bench.finish()
    origin, middle, end = summary.trains["T1"].arrivals
    assert (origin.due_s, origin.delay_s, origin.clock) == (None, None, "23:59:00")
    assert (middle.due_s, middle.delay_s) == (30, pytest.approx(middle.time_s - 30))
    assert (end.due_s, end.delay_s < 0, end.clock[:4]) == (400, True, "24:0")
    assert summary.trains["T2"].arrivals[1].due_s == 90
    assert "<td>24:05:45</td>" in (tmp_path / "out/report.html").read_text()
    railrig("export", tmp_path / "out", tmp_path / "trace.csv")
    with (tmp_path / "trace.csv").open() as stream:
        assert {r["clock"] for r in csv.DictReader(stream) if r["time_s"] == "61.5"} == {
            "24:00:01.5"
        }


def test_a_word_from_a_fixed_choice_may_be_in_any_case(tmp_path):
    keys = {"control": {"signalling": "ATS-P", "block_m": 500}, "adhesion": [{"rail": "Wet"}]}
    trains = [train(driver="ATO", direction="Up", air_brake="p")]
    found = loaded(tmp_path, **scenario(LINE, trains, [fault("Radio loss")], **keys))
    assert (found.trains[0].driver.value, found.trains[0].stock.brake_buildup_s) == ("ato", 4)
    assert (found.layout.zones[0].signalling.value, found.faults[0].fault.kind) == (
        "ats_p",
        "radio_loss",
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"line": LINE | {"speed_limits": [{"from_m": 0, "mph": 50}]}}, "write kmh = 80.4672"),
        ({"line": LINE | {"stations": [{"name": "A", "at_km": 1.3}]}}, "write at_m = 1300"),
        ({"line": LINE | {"gradients": [{"from_m": 0, "gradient_percent": 2}]}}, "permille = 20"),
        ({"train": [train(max_speed_mph=50)]}, "write max_kmh = 80.4672"),
        ({"train": [train(wheel_m=0.9)]}, "write wheel_mm = 900"),
        ({"train": [train(lenght_ft=300)]}, "'length_m'. Mind its unit: 1 ft is 0.3048 m"),
        ({"duration_min": 10}, "write duration_s = 600"),
    ],
)
def test_a_key_in_another_unit_is_refused_with_the_right_key_and_value(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"unknown key; .*{message}"):
        loaded(tmp_path, **scenario(LINE) | changes)


def test_names_and_files_outside_ascii_work_in_the_c_locale(write, tmp_path):
    write("Name,km\n仙台,1\n", "駅.csv")
    on = {"length_m": 1200, "speed_limits": LINE["speed_limits"], "stations_csv": "駅.csv"}
    file = write(toml(scenario(on, [train("列車")], duration_s=5, name="Zürich")), "線.toml")
    bare = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "hil", "run", file, "--out", tmp_path / "出力"]
    printed = subprocess.run(command, env=bare, capture_output=True, check=True).stdout.decode()
    assert all(name in printed for name in ("駅.csv", "列車", "Zürich", "出力"))


def test_a_command_may_end_in_the_name_of_a_class(write, tmp_path):
    write("", "my host.py")
    command = name_controllers("python host.py mine.py:Mine", None, tmp_path).onboard.command
    assert command == (sys.executable, "host.py", "mine.py:Mine")
    assert (
        name_controllers("my host.py:Mine", None, tmp_path).onboard.command[-1] == "my host.py:Mine"
    )
