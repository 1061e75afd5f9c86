"""The mutation check, on a toy project: it draws real changes, and counts only real kills."""

import ctypes
import os
import signal

import pytest

from checks.mutants import report, suite
from checks.mutants.child import Fate, Verdict, judge_in_child
from checks.mutants.choice import Chooser
from checks.mutants.generate import Mutant, mutants_of, python_logic
from checks.mutants.ledger import Ledger
from checks.mutants.sample import draw, files_of
from checks.mutants.scope import GROUPS, MONITOR, Group
from checks.mutants.survey import place_of
from checks.mutants.survivors import FILE, Label, Sort, read_labels
from checks.mutants.tree import Tree
from checks.mutants.trial import CAMPAIGN, CONFORM, NAMED_TEST
from checks.tools import ROOT, CheckError

PYTHON = '''\
import math


def is_fast(kmh: int) -> bool:
    """Above 80."""
    return kmh > 80  # not 90


def half(kmh: int) -> int:
    return math.floor(kmh / 2)
'''

C = """\
/* Twice 1 is 2. */
int twice(int a)
{
    return a * 2;
}

int less(int a)
{
    return a - 1;
}
"""

TOY = {
    "toy/__init__.py": "",
    "toy/speed.py": PYTHON,
    "toy/sums.c": C,
    "pytest.ini": "[pytest]\naddopts = -p no:railrig -p no:hypothesispytest\n",
    "setup.py": "from setuptools import Extension, setup\n"
    "setup(packages=[], ext_modules=[Extension('toy.sums', ['toy/sums.c'])])\n",
    "tests/test_toy.py": "import ctypes, glob\nfrom toy import speed\n"
    "def test_fast(): assert speed.is_fast(81) and not speed.is_fast(80)\n"
    "def test_half(): assert speed.half(5) == 2\n"
    "def test_twice(): assert ctypes.CDLL(glob.glob('toy/*.so')[0]).twice(3) == 6\n",
}
FAST, HALF, TWICE = (f"tests/test_toy.py::test_{name}" for name in ("fast", "half", "twice"))

MUTANT = Mutant("toy/speed.py", "is_fast", "return kmh > 80", "return kmh > 0")
SURVIVED, FAILED = Verdict(Fate.SURVIVED), Verdict(Fate.FAILED, "a case", "too fast")


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    root = tmp_path_factory.mktemp("toy")
    for name, text in TOY.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    built = Tree(tmp_path_factory.mktemp("work") / "tree")
    built.fill(root)
    return built


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "verdicts.jsonl", "one", keep_kills=False)


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: f"{group.part}-{group.language}")
def test_the_scope_names_files_that_exist(group):
    assert files_of(Tree(ROOT), group)
    assert (ROOT / MONITOR).is_dir()


def test_each_label_is_of_a_file_in_scope_and_names_a_test_that_exists():
    files = {file for group in GROUPS for file in files_of(Tree(ROOT), group)}
    for mutant, label in read_labels(FILE).items():
        assert mutant.file in files
        if label.test:
            file, _, name = label.test.partition("[")[0].partition("::")
            assert f"def {name}(" in (ROOT / file).read_text()


def test_a_mutant_keeps_its_name_when_its_line_moves():
    before, after = (set(mutants_of("speed.py", text)) for text in (PYTHON, "\n\n" + PYTHON))
    assert before == after
    assert {"is_fast", "half"} <= {mutant.function for mutant in before}


def test_two_equal_lines_of_one_function_have_mutants_of_their_own():
    source = "int f(int a)\n{\n    a += 1;\n    a += 1;\n    return a;\n}\n"
    found = {(it.function, it.line) for it in mutants_of("f.c", source) if it.was == "a += 1;"}
    assert found == {("f", 3), ("f#2", 4)}


@pytest.mark.parametrize(
    ("old", "new", "is_logic"),
    [
        ("not 90", "not 0", False),
        ("Above 80", "Above 0", False),
        ("-> bool", "-> int", False),
        ("import math", "pass", False),
        ("> 80", ">= 80", True),
    ],
)
def test_only_a_change_of_logic_counts(old, new, is_logic):
    assert (python_logic(PYTHON.replace(old, new)) != python_logic(PYTHON)) == is_logic


@pytest.mark.parametrize(
    ("new", "is_valid"), [("a * 3", True), ("2 * a", False), ("a * ", False), ("a / 0", False)]
)
def test_c_must_compile_to_other_code(tree, new, is_valid):
    assert tree.changes_object_code("toy/sums.c", C.replace("a * 2", new)) == is_valid
    assert tree.read("toy/sums.c") == C


def test_a_sample_is_seeded_and_has_one_mutant_of_a_line(tree):
    group = Group("toy", "C", 5, ("toy/*.c",))
    drawn = draw(tree, group, seed=1)
    assert [mutant.line for mutant in drawn] == [4, 9]
    assert draw(tree, group, seed=1) == drawn != draw(tree, group, seed=2)


def test_python_that_mypy_refuses_is_not_drawn(tree):
    (tree.folder / "toy/typed.py").write_text("def same(a: int) -> int:\n    return a\n")
    (tree.folder / "toy/valid.py").write_text("SOUND = True\n")
    drawn = draw(tree, Group("toy", "Python", 5, ("toy/typed.py", "toy/valid.py")), seed=1)
    assert [mutant.file for mutant in drawn] == ["toy/valid.py"]


@pytest.mark.parametrize(
    ("file", "old", "new", "fate", "by"),
    [
        ("toy/speed.py", "> 80", "> 79", Fate.FAILED, FAST),
        ("toy/speed.py", "/ 2", "/ 0", Fate.CRASHED, HALF),
        ("toy/sums.c", "* 2", "* 3", Fate.FAILED, TWICE),
        ("toy/sums.c", "- 1", "- 2", Fate.SURVIVED, ""),
    ],
)
def test_the_tests_judge_the_changed_tree(tree, file, old, new, fate, by):
    with tree.changed(file, TOY[file].replace(old, new)):
        assert suite.try_tests(tree, [FAST, HALF, TWICE])[:2] == (fate, by)
    suite.require_passing(tree, [FAST, HALF, TWICE])


def test_a_test_that_fails_anyway_is_refused(tree):
    with tree.written("toy/speed.py", "half = abs\n"), pytest.raises(CheckError, match="no mutant"):
        suite.require_passing(tree, [HALF])


def test_a_mutant_gets_the_tests_that_run_its_line(tree):
    survey = suite.survey_tests(tree, ["toy/speed.py", "toy/sums.c"], ["tests"], {})
    chooser = Chooser(survey, budget_s=1e6)
    assert chooser.tests_for(Mutant("toy/sums.c", "twice", "return a * 2;", ""), []) == [TWICE]
    halving = Mutant("toy/speed.py", "half", "return math.floor(kmh / 2)", "")
    assert chooser.tests_for(halving, [FAST]) == [HALF]


def test_killers_come_first_and_the_rest_fill_the_budget():
    place = [place_of(MUTANT.file, MUTANT.function, MUTANT.was)]
    survey = {"slow": (5, place), "killer": (3, place), "quick": (1, place)}
    assert Chooser(survey, budget_s=6).tests_for(MUTANT, ["killer"]) == ["killer", "quick"]


def spin():
    while True:
        pass


@pytest.mark.parametrize(
    ("mishap", "fate"),
    [
        (spin, Fate.TIMED_OUT),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), Fate.CRASHED),
        (lambda: ctypes.c_int("no number"), Fate.CRASHED),
    ],
)
def test_a_child_that_hangs_or_dies_is_told_from_one_that_fails(tree, mishap, fate):
    def job(begin):
        begin("the case", 0.05 if mishap is spin else 60)
        return mishap()

    assert judge_in_child(tree.folder, job)[:2] == (fate, "the case")


@pytest.mark.parametrize(
    ("digest", "keep_kills", "kept"),
    [("one", False, [FAILED, SURVIVED]), ("two", True, [FAILED, None]), ("two", False, [None] * 2)],
)
def test_a_run_resumes_with_the_verdicts_that_still_hold(
    tmp_path, ledger, digest, keep_kills, kept
):
    ledger.add("first", MUTANT, FAILED)
    ledger.add("second", MUTANT, SURVIVED)
    file = tmp_path / "verdicts.jsonl"
    file.write_text(file.read_text() + '["cut sh')
    Ledger(file, digest, keep_kills=keep_kills).add("third", MUTANT, FAILED)
    resumed = Ledger(file, digest, keep_kills=keep_kills)
    verdicts = [resumed.verdict(judge, MUTANT) for judge in ("first", "second", "third")]
    assert verdicts == [*kept, FAILED]


@pytest.mark.parametrize(
    ("label", "others", "objection"),
    [
        (None, {}, "unsorted"),
        (Label(Sort.HARMLESS, "it is slower"), {}, None),
        (Label(Sort.HARMLESS, "it is slower"), {CAMPAIGN: FAILED}, "harmful"),
        (Label(Sort.HARMFUL, "it is faster"), {}, "harmful"),
        (Label(Sort.HARMFUL, "it is faster", FAST), {NAMED_TEST: SURVIVED}, "harmful"),
        (Label(Sort.HARMFUL, "it is faster", FAST), {NAMED_TEST: FAILED}, None),
    ],
)
def test_an_unsorted_or_a_harmful_survivor_fails_the_check(ledger, label, others, objection):
    for judge, verdict in ({CONFORM: SURVIVED} | others).items():
        ledger.add(judge, MUTANT, verdict)
    found = report.objections({GROUPS[0]: [MUTANT]}, ledger, {MUTANT: label} if label else {})
    assert [line.split()[0].rstrip(":") for line in found] == [objection] * bool(objection)


@pytest.mark.parametrize("keys", ["", 'harmless = ""', 'fine = "x"', 'harmless = "x"\ntest = "y"'])
def test_a_label_needs_one_sort_and_its_reason(write, keys):
    with pytest.raises(CheckError, match="one sort's reason"):
        read_labels(write(f'[["toy.py::f"]]\nwas = "1"\nnow = "2"\n{keys}\n'))
