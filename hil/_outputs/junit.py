"""junit.xml, for a CI server to show."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from hal._process import printable
from hil._summary import Summary


class Case(NamedTuple):
    """A test case. It has failed if there is any line that says why."""

    name: str
    failures: Sequence[str]


def cases_of(summary: Summary, rules: Iterable[str]) -> Iterator[Case]:
    """One for each rule, and one for each expectation."""
    for rule in rules:
        broken = (each for each in summary.violations if each.kind == rule and not each.expected)
        yield Case(rule, [f"{each.when}, {each.train}: {each.detail}" for each in broken])
    for each in summary.expectations:
        yield Case(each.name, [] if each.met else [each.detail])


def facts_of(summary: Summary) -> dict[str, str]:
    """What identifies a run."""
    return {name: str(getattr(summary, name)) for name in ("seed", "simulated_s", "digest")}


def write_junit(file: Path, title: str, cases: Iterable[Case], facts: Mapping[str, str]) -> None:
    """Write one suite."""
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=title)
    properties = SubElement(suite, "properties")
    for name, value in facts.items():
        SubElement(properties, "property", name=name, value=printable(value))
    for name, failures in cases:
        case = SubElement(suite, "testcase", classname=title, name=name)
        if lines := [printable(line) for line in failures]:
            SubElement(case, "failure", type=name, message=lines[0]).text = "\n".join(lines)
    for element in (root, suite):
        element.set("tests", str(len(suite.findall("testcase"))))
        element.set("failures", str(len(suite.findall("testcase/failure"))))
        element.set("errors", "0")
    indent(root)
    ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
