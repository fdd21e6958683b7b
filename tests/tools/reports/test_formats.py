import contextlib
import json
import os
import re
from urllib.parse import unquote

import pytest
from junitparser import JUnitXml

from tests.support.command_line import NAMED, PROMOTED, WRONG_TYPE, line_of, plain_environment

FILE = "src, 100%/offender.c"


def test_json(reported):
    repeated, named = reported.findings
    assert {key: repeated[key] for key in ("vuid", "severity", "command", "path", "count", "programs", "layer")} == {
        "vuid": WRONG_TYPE,
        "severity": "error",
        "command": "vkCreateBuffer",
        "path": "pCreateInfo->sType",
        "count": 100,
        "programs": ["game"],
        "layer": "pyvalidation",
    }
    assert repeated["source"] == {"file": str(reported.folder.parent / FILE), "line": line_of("WRONG_TYPE")}
    assert "0x40" in named["message"]
    (subject,) = named["objects"]
    assert (subject["type"], named["labels"]) == ("VkCommandBuffer", [subject["name"]])
    assert subject["name"].endswith("%0A\\xff\x1b[2J\x01\u202e\n::error::forged ##[error]forged é")


def test_terminal(reported, shown):
    assert f"error: {WRONG_TYPE} (100 times)\n  vkCreateBuffer(): pCreateInfo->sType" in reported.err
    assert f"  at {FILE}:{line_of('NAMED')} in named\n" in reported.err
    assert '  labels: "{}"\n'.format(shown.replace("##[", r"##\x5b")) in reported.err
    assert "failed (status 1): 2 errors, 0 warnings, 3 ignored;" in reported.err
    assert "\x1b" not in reported.err


@pytest.mark.parametrize(("variables", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal(run, offender, variables, coloured):
    screen, terminal = os.openpty()
    output = b""
    with run.start("--", offender, "wrong-type", stderr=terminal, env=plain_environment(TERM="xterm", **variables)):
        os.close(terminal)
        with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as stream:
            while chunk := stream.read(4096):
                output += chunk
    assert WRONG_TYPE.encode() in output
    assert (b"\x1b[" in output) == coloured


def test_github_annotations(reported, shown):
    repeated, named = (line for line in reported.err.splitlines() if line.lstrip().startswith("::"))
    place = f"file=src%2C 100%25/offender.c,line={line_of('WRONG_TYPE')}"
    assert repeated.startswith(f"::error {place},title={WRONG_TYPE} (100 times)::vkCreateBuffer(): ")
    assert f'\nlabels: "{shown}"\n' in unquote(named)


def test_github_annotations_are_for_github_or_on_request(run):
    annotation = "::error title=pyvalidation::nothing was validated"
    assert annotation in run("--github", "true").err
    assert annotation not in run("true").err
    assert annotation not in run("--no-github", "true", env={"GITHUB_ACTIONS": "true"}).err


def test_junit(reported, shown):
    (suite,) = JUnitXml.fromfile(str(reported.folder / "junit.xml"))
    whole, repeated, named, ignored, *_ = suite
    assert (suite.tests, suite.failures, suite.errors, suite.skipped) == (6, 2, 0, 3)
    assert whole.is_passed
    assert (repeated.classname, repeated.result[0].type) == ("vkCreateBuffer", WRONG_TYPE)
    assert shown in named.result[0].text
    assert ignored.is_skipped and ignored.name.startswith(PROMOTED)


def test_sarif(reported, shown):
    document = json.loads((reported.folder / "sarif.json").read_bytes())
    (run,) = document["runs"]
    rules = run["tool"]["driver"]["rules"]
    assert document["version"] == "2.1.0"
    assert [rules[result["ruleIndex"]]["id"] for result in run["results"]] == [WRONG_TYPE, NAMED]
    for rule in rules:
        assert all(rule[key]["text"] for key in ("shortDescription", "fullDescription", "help"))
        assert rule["helpUri"].endswith(rule["id"])
    named = run["results"][1]
    assert named["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "src%2C%20100%25/offender.c", "uriBaseId": "SRCROOT"},
        "region": {"startLine": line_of("NAMED")},
    }
    assert shown.replace("{0}", "{{0}}").replace("[a]", r"\[a\]") in named["message"]["text"]
    assert len({result["partialFingerprints"]["pyvalidation/v1"] for result in run["results"]}) == 2


def test_no_format_shows_a_run_that_validated_nothing_as_a_pass(run, tmp_path):
    run("--junit", "junit", "--sarif", "sarif", "--html", "html", "--", "true", b"\xff")
    assert JUnitXml.fromfile(str(tmp_path / "junit")).errors == 1
    (invocation,) = json.loads((tmp_path / "sarif").read_bytes())["runs"][0]["invocations"]
    assert (invocation["executionSuccessful"], invocation["exitCode"]) == (False, 3)
    assert re.search("failed, status 3.*nothing was validated", (tmp_path / "html").read_text(), re.DOTALL)
