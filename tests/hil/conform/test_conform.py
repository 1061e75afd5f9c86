"""`railrig conform`: its requirements, and the flaws that its cases must find."""

import json
import sys
from xml.etree import ElementTree

import pytest

from hil._conform import catalogue
from hil._conform.requirements import requirements
from tests.runs import FLAWED, railrig

ROLES = ("onboard", "wayside")

#: Each flaw, a case that must find it, and a word of what that case then says.
FLAWS = [
    ("PastItsGrant", "onboard/train-ahead", "overrun"),
    ("ThroughStopOrders", "onboard/stop-area", "order"),
    ("ThroughTemporaryLimits", "onboard/late-limit", "order"),
    ("NoEmergencyBrake", "onboard/service-brake-fails", "overrun"),
    ("NoEmergencyBrake", "onboard/emergency-stop", "never applies it"),
    ("BestCase", "onboard/start", "it reports"),
    ("BestGuess", "onboard/start", "it reports"),
    ("ReportsStanding", "onboard/reported-speed", "crossing"),
    ("ExactStart", "onboard/start", "position"),
    ("NoOwnMaximum", "onboard/own-maximum", "overspeed"),
    ("QuickBrake", "onboard/slow-brake", ""),
    ("UsualBrakes", "onboard/weak-brake", "overrun"),
    ("LevelLine", "onboard/fall-ahead", ""),
    ("NoBalises", "onboard/balises", "no interval that narrow"),
    ("NoTimeout", "onboard/late-messages", "moves at"),
    ("LongTimeout", "onboard/long-authority", "moves at"),
    ("NoMemo", "onboard/restart", "position"),
    ("NoDwell", "onboard/timetable", "has left One too soon"),
    ("LeavesEarly", "onboard/timetable", "has left Two too soon"),
    ("StartsAtRest", "onboard/entry-at-speed", "position"),
    ("ShortTrains", "wayside/train-ahead", "authority"),
    ("NoMargin", "wayside/margin", "stays short of"),
    ("NoFouling", "wayside/fouling", "authority"),
    ("NoGauntlets", "wayside/gauntlet", "authority"),
    ("NoSlots", "wayside/radio-slots", "radio_capacity"),
    ("SwallowsStops", "wayside/stop-in-area", "order"),
    ("SwallowsLifts", "wayside/lifted-limit", "never gets there"),
    ("ForgetsOrders", "wayside/restart-orders", "order"),
    ("ForgetsTrains", "wayside/restart", ""),
    ("StoresLate", "wayside/restart-grants", "authority"),
    ("TrustsAnEmptyStore", "wayside/lost-store-entry", "authority"),
    ("ShortWarning", "wayside/crossing-close", "s of warning"),
    ("BarriersUp", "wayside/crossing-barriers", "barriers up"),
    ("AlwaysClear", "wayside/crossing-obstructed-late", "obstructed"),
    ("AlwaysWarning", "wayside/crossing-unconfirmed", "after 0.0 s of warning"),
    ("CircuitsClear", "wayside/failed-circuit", ""),
    ("AdmitsAtOnce", "wayside/entry-at-speed", "authority"),
    ("TellsOneLimit", "wayside/graph-path", "overspeed"),
    ("NoDiamonds", "wayside/graph-diamond", "authority"),
]


def conform(tmp_path, role, name, *more):
    result = railrig("conform", f"--{role}", name, "--json", tmp_path / "traced.json", *more)
    return result, json.loads((tmp_path / "traced.json").read_text())


@pytest.mark.parametrize("role", ROLES)
def test_each_case_serves_a_requirement_and_each_requirement_has_cases(role):
    own = [each for each in requirements() if each.role == role]
    assert all(each.cases for each in own)
    assert {f"{role}/{case}" for each in own for case in each.cases} == set(catalogue([role]))


def test_no_two_requirements_share_an_id():
    assert len({each.id for each in requirements()}) == len(requirements())


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.long
def test_our_own_controllers_conform_as_external_programs(tmp_path, role):
    ours, junit = f"{sys.executable} -m hil.controllers", tmp_path / "junit.xml"
    result, traced = conform(tmp_path, role, ours, "--junit", junit)
    suite = ElementTree.parse(junit).getroot()
    assert (result.exit_code, suite.get("failures")) == (0, "0"), result.stdout
    assert int(suite.get("tests")) == len(catalogue([role]))
    assert {each["verdict"] for each in traced["requirements"]} == {"pass"}


@pytest.mark.parametrize(("flaw", "case", "word"), FLAWS)
@pytest.mark.long
def test_a_flaw_fails_its_case_and_that_fails_its_requirement(tmp_path, flaw, case, word):
    result, traced = conform(tmp_path, case.split("/")[0], f"{FLAWED}:{flaw}", "--case", case)
    (failed,) = (each for each in traced["requirements"] if each["verdict"] != "not_run")
    (run,) = (each for each in failed["cases"] if each["verdict"] != "not_run")
    assert (result.exit_code, failed["verdict"], run["name"]) == (1, "fail", case)
    assert word in " ".join(run["failures"])
    assert "controller," not in " ".join(run["failures"])
    assert f"Not met: {failed['id']}" in result.stdout


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.long
def test_a_controller_that_never_moves_a_train_passes_no_case_but_rollback(write, role):
    mute = write("import sys\nfor line in sys.stdin: print('{}', flush=True)", "mute.py")
    result = railrig("conform", f"--{role}", f"python {mute}")
    passed = [row.split()[1] for row in result.stdout.splitlines() if row.startswith("pass")]
    assert passed == ["onboard/rollback:"] * (role == "onboard")


@pytest.fixture
def few_cases(monkeypatch):
    """One of protocol 1, and of protocol 2 one on a line and one on a graph."""
    names = ["entry-at-speed", "graph-diamond", "one-train"]
    monkeypatch.setattr("hil._conform.catalogue", lambda roles, _: catalogue(roles, names))


def test_a_controller_of_protocol_1_passes_without_the_cases_that_need_2(tmp_path, few_cases):
    result, traced = conform(tmp_path, "wayside", f"{FLAWED}:KnowsOnlyLines")
    assert (result.exit_code, traced["verdict"]) == (0, "pass")
    assert "Not tried, for want of protocol 2: WS-18" in result.stdout
    assert "1 of 1 cases pass" in result.stdout


def test_such_a_case_fails_if_it_is_chosen(tmp_path):
    result, _ = conform(tmp_path, "wayside", f"{FLAWED}:KnowsOnlyLines", "--case", "graph-ring")
    assert result.exit_code == 1
    assert "needs version 2" in result.stdout


def test_a_controller_of_protocol_2_fails_a_graph_that_it_cannot_start_on(tmp_path, few_cases):
    result, _ = conform(tmp_path, "wayside", f"{FLAWED}:CrashesOnGraphs")
    assert result.exit_code == 1
    assert "Not met: WS-18" in result.stdout
    assert "KeyError" in result.stdout


def test_a_file_for_the_results_that_cannot_be_written_is_refused_before_any_case(tmp_path):
    result = railrig("conform", "--onboard", f"{FLAWED}:Mute", "--json", tmp_path / "no/x.json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "in a folder that exists" in result.stderr
