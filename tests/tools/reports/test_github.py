"""GitHub's limits on annotations, and the job summary."""

import html
from pathlib import Path

import pytest

from pyvalidation.tools.reports import github
from pyvalidation.tools.run.findings import Finding, Source
from pyvalidation.tools.run.outcome import Outcome
from pyvalidation.tools.run.process import Ending
from tests.support.command_line import WRONG_TYPE


def outcome(errors, warnings=0, message="wrong"):
    findings = [
        Finding(f"V-{line}", severity, "", "vkA", "", message, (), (), Source("a.c", line), None, 1, ())
        for line, severity in enumerate(["error"] * errors + ["warning"] * warnings, 1)
    ]
    result = Outcome(["game"], Ending(0), Path("/"))
    result.findings = findings
    return result


@pytest.mark.parametrize(("errors", "last"), [(10, "title=V-10::"), (11, "::2 more errors"), (40, "::31 more errors")])
def test_the_tenth_annotation_says_what_is_left(errors, last):
    lines = github.render(outcome(errors, warnings=2)).splitlines()
    assert [line.split()[0] for line in lines] == ["::error"] * 10 + ["::warning"] * 2
    assert last in lines[9]


def test_the_summary_has_every_finding_as_text(tmp_path):
    github.add_to_summary(outcome(40, message="</pre>\n\n# <b>"), tmp_path / "summary")
    summary = (tmp_path / "summary").read_text()
    assert summary.count("</pre>") == summary.count(html.escape(r"</pre>\n\n# <b>")) == 40


def test_the_summary_stays_within_its_limit(tmp_path):
    for _ in range(2):
        github.add_to_summary(outcome(70, message="x" * 10_000), tmp_path / "summary")
    summary = (tmp_path / "summary").read_text()
    assert len(summary) < 1 << 20 and summary.endswith(" more are in the step's log.\n")


def test_a_run_adds_to_the_summary_if_it_has_something_to_tell(run, offender, tmp_path):
    (summary := tmp_path / "summary").write_text("earlier\n")
    variables = {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": summary}
    run("--", offender, env=variables)
    run("--", offender, "wrong-type", env=variables)
    assert summary.read_text().startswith("earlier\n\n### Vulkan validation failed (status 1)\n")
    assert f"<pre>error: {WRONG_TYPE}\n" in summary.read_text()
    result = run("--", offender, "wrong-type", env=variables | {"GITHUB_STEP_SUMMARY": tmp_path})
    assert (result.status, "cannot write the job summary" in result.err) == (1, True)
