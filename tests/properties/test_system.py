"""Whole runs across the fault envelope: every rule holds, and every train gets there."""

import tomllib

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from hil import strategies
from tests.runs import DATA, fault, line, railrig, run_file, scenario, toml, train

#: A whole run costs as much as several hundred examples of any other property.
whole_runs = settings(max_examples=settings().max_examples // 6)


@whole_runs
@given(strategies.scenarios())
@pytest.mark.long
def test_every_rule_holds_and_once_the_faults_are_over_every_train_arrives(document):
    summary = strategies.check(document)
    everywhere = [{"station": station["name"]} for station in document["line"]["stations"]]
    for each in document["train"]:
        if each["driver"] == "ato":
            stations = [c["station"] for c in each.get("calls", everywhere) if "pass_s" not in c]
            assert [call.station for call in summary.trains[each["id"]].arrivals] == stations


@whole_runs
@given(st.data())
def test_the_parts_make_a_valid_scenario_of_a_users_own(tmp_path, data):
    on = data.draw(strategies.lines())
    trains = [data.draw(strategies.trains(on)) | {"driver": data.draw(strategies.drivers())}]
    faults = data.draw(strategies.fault_schedules(on, trains))
    (tmp_path / "own.toml").write_text(toml(scenario(on, trains, faults)))
    result = railrig("check", tmp_path / "own.toml")
    assert result.exit_code == 0, result.output


def test_a_failure_shrinks_to_a_file_that_railrig_run_repeats(tmp_path):
    kept = tmp_path / "failure.toml"

    @settings(phases=[Phase.generate, Phase.shrink], report_multiple_bugs=False)
    @given(st.lists(st.integers(0, 9), max_size=4))
    def weak_brakes_do_no_harm(weakenings):
        faults = [fault("brake_weak", factor=1 - tenths / 10) for tenths in weakenings]
        strategies.check(scenario(line(700), [train(driver="reckless")], faults, 70), kept)

    with pytest.raises(AssertionError, match="overrun") as failure:
        weak_brakes_do_no_harm()
    assert f"railrig run {kept}" in "".join(failure.value.__notes__)
    assert len(tomllib.loads(kept.read_text())["fault"]) == 1
    result = railrig("run", kept, "--out", tmp_path / "again", "--no-report")
    assert result.exit_code == 1
    assert "overrun" in result.output


@pytest.mark.parametrize("file", sorted((DATA / "finds").iterdir()), ids=lambda file: file.stem)
def test_a_hard_case_breaks_no_rule(file):
    assert run_file(file).summary.violations == []
