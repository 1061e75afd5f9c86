"""The manual names only what exists, and its examples run."""

import re
import shlex

import pytest

from hil._conform.requirements import requirements
from hil._summary import RULES
from tests.runs import ROOT, railrig

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w/.-]*)(?:#([\w-]+))?\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists()
        assert not anchor or anchor in anchors(file)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_has_its_code_and_its_test(rule):
    rows = re.findall(rf"^\| `{rule}`.*\|(.*)\|(.*)\|", (ROOT / "docs/safety.md").read_text(), re.M)
    assert rows
    for kept_by, checked_by in rows:
        assert all((ROOT / name).exists() for name in re.findall("`(.*?)`", kept_by))
        file, test = re.findall("`(.*?)`", checked_by)
        assert f"def {test}(" in (ROOT / file).read_text()


def test_the_page_of_requirements_has_each_with_its_cases_and_no_other():
    rows = re.findall(
        r"^\| (\w+-\d+) \| (.*) \| (.*) \|", (ROOT / "docs/requirements.md").read_text(), re.M
    )
    written = [(name, text, re.findall("`(.*?)`", cases)) for name, text, cases in rows]
    assert written == [(each.id, each.text, each.cases) for each in requirements()]


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / name).read_text(), re.M | re.S)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """What a reader has after `make demo`."""
    for name in ("examples", "hil"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "runs").mkdir()
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize(
    "page",
    [
        *("README.md", "docs/commands.md", "docs/gravity.md", "docs/imports.md"),
        *(
            pytest.param(f"docs/{name}.md", marks=pytest.mark.long)
            for name in ("controllers", "studies", "crossings")
        ),
    ],
)
def test_the_commands_of_a_page_run(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [line for line in lines if line.startswith("railrig ")]
    assert commands
    for line in commands:
        result = railrig(*shlex.split(line, comments=True)[1:])
        assert result.exit_code == line.endswith("exits with 1"), line + result.output
        for shown in blocks(page, "") if "conform" in line else ():
            assert all(row in result.output for row in shown.splitlines() if "FAIL" in shown)


@pytest.mark.usefixtures("checkout")
def test_the_python_example_runs(capsys):
    (source,) = blocks("docs/python.md", "python")
    exec(source, {})
    assert capsys.readouterr().out.startswith("pass")


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page", ["docs/scenarios.md", "docs/networks.md", "docs/imports.md"])
def test_the_scenario_of_a_page_passes(page, write, tmp_path):
    file = write(blocks(page, "toml")[0])
    assert railrig("run", file, "--out", tmp_path / "out", "--no-report").exit_code == 0


def test_init_overwrites_nothing(write):
    file = write("mine")
    assert (railrig("init", file).exit_code, file.read_text()) == (2, "mine")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_file_that_a_page_names_exists(page):
    folders = "railway|hal|onboard|wayside|firmware_sim|hil|tests|checks|examples|deploy"
    for name in re.findall(rf"`((?:{folders})/[\w/.*-]*)`", page.read_text()):
        assert list(ROOT.glob(name.rstrip("/"))), name


def test_the_examples_of_the_parts_run_one_after_another():
    sources, names = blocks("docs/parts.md", "python"), {}
    for source in sources:
        exec(source, names)
    assert len(sources) == 8


@pytest.mark.parametrize(
    "file", sorted(ROOT.glob("examples/test_*.py")), ids=lambda file: file.name
)
def test_a_property_test_to_copy_is_short_and_imports_nothing_private(file):
    assert len(file.read_text().splitlines()) < 40
    assert not re.search(r"\._|import _", file.read_text())
