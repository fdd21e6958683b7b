"""A finding that is placed at a command recorded earlier, and names another."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from tests.support import compile_c
from tests.support.command_line import line_of
from tests.support.programs import loader_environment

SOURCE = Path(__file__).with_name("programs") / "recording.c"
CAUSE, ONE, OTHER, END = (line_of(mark, SOURCE) for mark in ("CAUSE", "ONE", "OTHER", "END"))
WRAPPER = """static void width(VkCommandBuffer commands, float value) { vkCmdSetLineWidth(commands, value); }
#define vkCmdSetLineWidth width"""
RULES = """
from pyvalidation.vuids import checks, current, tracks, vk, warning
from pyvalidation.vuids.api.wording import located

sites = {}

@tracks
def cause(call: vk.vkCmdSetStencilReference):
    sites["cause"] = current.site

@tracks
def use(call: vk.vkCmdSetLineWidth):
    sites["use"] = current.site

@checks
def end(call: vk.vkEndCommandBuffer):
    yield "TEAM-late", warning(located("too late", at=sites["use"], related={"set here": sites["cause"], "never": 0}))
"""


@pytest.fixture(autouse=True)
def rules(tmp_path):
    (tmp_path / "rules.py").write_text(RULES)


def related(finding):
    return [(each["label"], each["command"], each["source"] and each["source"]["line"]) for each in finding["related"]]


def test_each_report_has_the_lines(run, tmp_path):
    result = run("--rules", "rules.py", "--sarif", "sarif", "--html", "html", "--", compile_c(SOURCE, tmp_path))
    assert [(each["source"]["line"], each["count"]) for each in result.findings] == [(ONE, 20), (OTHER, 10)]
    finding = result.findings[0]
    assert (finding["command"], finding["severity"]) == ("vkCmdSetLineWidth", "warning")
    assert related(finding) == [
        ("set here", "vkCmdSetStencilReference", CAUSE),
        ("found in", "vkEndCommandBuffer", END),
    ]
    assert f"  set here: vkCmdSetStencilReference at {SOURCE}:{CAUSE} in frame\n" in result.err
    location = json.loads((tmp_path / "sarif").read_text())["runs"][0]["results"][0]["relatedLocations"][0]
    assert location["message"]["text"] == "set here: vkCmdSetStencilReference"
    assert location["physicalLocation"]["region"] == {"startLine": CAUSE}
    marked = re.findall(r'data-line="(\d+)" class="here"', (tmp_path / "html").read_text())
    assert list(map(int, marked[:3])) == [ONE, CAUSE, END]


def test_a_command_that_a_wrapper_recorded_is_placed_where_it_was_found(run, tmp_path):
    (tmp_path / "wrapper.h").write_text(WRAPPER)
    program = compile_c(SOURCE, tmp_path, "-DWRAPPED", f"-I{tmp_path}")
    (finding,) = run("--rules", "rules.py", "--skip-frames", "wrapper.h", "--", program).findings
    assert (finding["command"], finding["source"]["line"]) == ("vkCmdSetLineWidth", END)
    assert related(finding)[1] == ("found in", "vkEndCommandBuffer", None)


def test_the_log_has_the_addresses(tmp_path):
    program = compile_c(SOURCE, tmp_path)
    environment = loader_environment(VK_PY_VALIDATION_RULES=tmp_path / "rules.py")
    log = subprocess.run([program], env=environment, capture_output=True, text=True).stderr
    places = re.findall(rf"^  (.*)at {program}\+(\w+)$", log, re.MULTILINE)[:3]
    assert [label for label, _ in places] == [
        "",
        "set here: vkCmdSetStencilReference ",
        "found in: vkEndCommandBuffer ",
    ]
    lines = subprocess.check_output(
        ["addr2line", "-e", program, *(hex(int(at, 16) - 1) for _, at in places)], text=True
    )
    assert list(map(int, re.findall(r"\.c:(\d+)", lines))) == [ONE, CAUSE, END]
