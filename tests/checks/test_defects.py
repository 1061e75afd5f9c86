"""The planted defects still fit the tree, and the check calls only a real catch caught."""

import shutil

import pytest

from checks.defects.catalogue import all_defects, read_defect
from checks.defects.tree import Tree
from checks.defects.trial import Verdict, require_passing, try_defect
from checks.tools import ROOT, CheckError
from hil._summary import RULES
from tests.runs import unavailable

DEFECTS = all_defects()


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    if not shutil.which("patch"):
        unavailable("GNU patch is not installed")
    """With a module and a test of its own. It borrows the extensions, to save a build."""
    folder = tmp_path_factory.mktemp("tree")
    copied = Tree.of_sources(folder)
    for extension in ROOT.glob("*/_native.*.so"):
        shutil.copy2(extension, folder / extension.relative_to(ROOT))
    (folder / "tests/conftest.py").unlink()
    (folder / "railway/toy.py").write_text("HALF = 1\n")
    (folder / "tests/test_toy.py").write_text(
        "from railway.toy import HALF\n"
        "def test_two(): assert HALF + 1 == 2\n"
        "def test_three(): assert HALF + 1 == 3\n"
    )
    return copied


@pytest.mark.parametrize("defect", DEFECTS, ids=lambda defect: defect.name)
def test_the_patch_applies_and_its_catchers_exist(tree, defect):
    tree.patch(defect, "--dry-run")
    assert all(run.scenario.is_file() for run in defect.runs)
    for test in defect.tests:
        file, _, name = test.partition("[")[0].partition("::")
        assert f"def {name}(" in (ROOT / file).read_text(encoding="utf-8")


def test_each_rule_has_a_defect_that_is_to_break_it():
    assert {run.rule for defect in DEFECTS for run in defect.runs} == set(RULES) - {"controller"}


@pytest.mark.parametrize(
    ("old", "new", "test", "verdict"),
    [
        pytest.param("1", "5", "test_two", Verdict.CAUGHT, id="an assertion fails"),
        pytest.param("1", "1.0", "test_two", Verdict.SURVIVED, id="the test passes"),
        pytest.param("7", "5", "test_two", Verdict.ERROR, id="the patch does not apply"),
        pytest.param("1", "(", "test_two", Verdict.ERROR, id="collection fails"),
        pytest.param("1", "None", "test_two", Verdict.ERROR, id="the test crashes"),
        pytest.param("1", "5", "test_gone", Verdict.ERROR, id="the test is missing"),
    ],
)
def test_only_a_failed_assertion_counts_as_caught(tree, write, old, new, test, verdict):
    header = f"A toy.\n\nTest: tests/test_toy.py::{test}\n\n"
    diff = (
        f"--- a/railway/toy.py\n+++ b/railway/toy.py\n@@ -1 +1 @@\n-HALF = {old}\n+HALF = {new}\n"
    )
    assert try_defect(tree, read_defect(write(header + diff, "toy.patch"))).verdict is verdict


def test_a_catcher_that_fails_with_no_defect_is_refused(tree):
    with pytest.raises(CheckError, match="with no defect planted"):
        require_passing(tree, ["tests/test_toy.py::test_three"])


def test_a_module_from_outside_the_tree_is_refused(tree, tmp_path):
    linked = tree.copy(tmp_path / "tree")
    (linked.folder / "railway/toy.py").unlink()
    (linked.folder / "railway/toy.py").symlink_to(tree.folder / "railway/toy.py")
    with pytest.raises(CheckError, match="outside the tree"):
        require_passing(linked, ["tests/test_toy.py::test_two"])


def test_a_patch_with_no_catcher_is_refused(write):
    with pytest.raises(CheckError, match="needs a Test or a Run"):
        read_defect(write("A toy.\n\n--- a/toy.py\n+++ b/toy.py\n", "toy.patch"))
