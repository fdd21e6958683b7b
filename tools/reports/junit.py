"""JUnit XML: a test case for the run itself, and one for each finding."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..run import text
from ..run.findings import Finding
from ..run.outcome import Outcome

_SKIPPED_BECAUSE = {"ignore": "ignored", "baseline": "in the baseline"}


def render(outcome: Outcome) -> str:
    cases = [
        _run(outcome),
        *(_case(each, outcome.root, outcome.strict) for each in (*outcome.findings, *outcome.suppressed)),
    ]
    totals = {"tests": str(len(cases))}
    for total, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        totals[total] = str(sum(case.find(tag) is not None for case in cases))
    suites = Element("testsuites", totals, name="pyvalidation")
    SubElement(suites, "testsuite", totals, name="pyvalidation").extend(cases)
    indent(suites)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(suites, encoding="unicode")}\n'


def _run(outcome: Outcome) -> Element:
    case = Element("testcase", classname="pyvalidation", name="the command ran under the layer")
    if failures := list(map(text.printable, outcome.failures)):
        SubElement(case, "error", message=failures[0]).text = "\n".join(failures)
    SubElement(case, "system-out").text = "\n".join(map(text.printable, [outcome.tally, *outcome.remarks]))
    return case


def _case(finding: Finding, root: Path, strict: bool) -> Element:
    # CI servers show only one of the cases that have the same name.
    place = f"at {text.where(finding, root)}" if finding.site else ""
    name = " ".join(filter(None, [finding.vuid, finding.member, place]))
    case = Element("testcase", classname=finding.command or "pyvalidation", name=text.printable(name))
    if finding.source:
        case.set("file", text.printable(text.relative(finding.source.file, root)))
        case.set("line", str(finding.source.line))
    if finding.suppressed:
        body = SubElement(case, "skipped", message=_SKIPPED_BECAUSE[finding.suppressed])
    elif finding.fails(strict):
        body = SubElement(case, "failure", type=text.printable(finding.vuid), message=text.headline(finding))
    else:
        body = SubElement(case, "system-out")
    body.text = text.paragraph(finding, root)
    return case
