"""The manual names only what exists."""

import re
from pathlib import Path

import pytest

from hil._summary import RULES

ROOT = Path(__file__).parents[1]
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
