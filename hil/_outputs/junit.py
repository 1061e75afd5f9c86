"""junit.xml: a test case for each rule, for a CI server to show."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from hil._summary import Summary


def write_junit(summary: Summary, rules: Iterable[str], file: Path) -> None:
    """Write the file. A rule's case fails with each of its violations in the text."""
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=summary.name)
    properties = SubElement(suite, "properties")
    for name in ("seed", "simulated_s", "digest"):
        SubElement(properties, "property", name=name, value=str(getattr(summary, name)))
    for rule in rules:
        case = SubElement(suite, "testcase", classname=summary.name, name=rule)
        lines = [
            f"{found.time_s:g} s, {found.train}: {found.detail}"
            for found in summary.violations
            if found.kind == rule
        ]
        if lines:
            SubElement(case, "failure", type=rule, message=lines[0]).text = "\n".join(lines)
    for element in (root, suite):
        element.set("tests", str(len(suite.findall("testcase"))))
        element.set("failures", str(len(suite.findall("testcase/failure"))))
        element.set("errors", "0")
    indent(root)
    ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
