"""What a team's rule may do with an object."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pyvalidation.vuids import objects
from tests.support import compile_c
from tests.support.command_line import plain_environment

DOCS = Path(__file__).parents[2] / "docs"
RULE = """from pyvalidation.vuids import checks, vk
@checks
def rule(call: vk.vkDestroyBuffer):
    buffer = call.buffer
    {}
    yield "TEAM-seen", f"{{buffer.size}} bytes, memory {{buffer.memory}}"
"""
PROGRAM = """
#include "setup.h"
int main(void) {
    start();
    for (int i = 0; i < 2; i++) {
        VkBuffer buffer;
        VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 48, .usage = 1};
        vkCreateBuffer(device, &info, NULL, &buffer);
        vkDestroyBuffer(device, buffer, NULL);
    }
    stop();
}
"""


@pytest.fixture
def run_rule(run, tmp_path):
    def run_rule(line):
        (tmp_path / "team.py").write_text(RULE.format(line))
        return run("--rules", "team.py", "--", compile_c(PROGRAM, tmp_path))

    return run_rule


def test_public_fields_are_read_in_silence(run_rule):
    result = run_rule("assert buffer.usage == 1 and buffer.parent.handle_type == 'VkDevice' and not buffer.name")
    assert result.counts == {"TEAM-seen": 2}
    assert "48 bytes, memory None" in result.err and "not public" not in result.err


def test_another_field_works_with_one_warning(run_rule):
    result = run_rule("assert not buffer.sparse")
    assert result.counts == {"TEAM-seen": 2}
    assert result.err.count("team.py:5: `sparse` of a VkBuffer is not public") == 1


def test_no_field_can_be_changed(run_rule):
    result = run_rule("buffer.size = 1")
    assert result.status == 3 and "`size` of a VkBuffer is read-only" in result.err


def test_the_page_lists_the_public_fields():
    table = re.findall(r"^\| `([A-Z]\w+)` \| (.*) \|$", (DOCS / "rules.md").read_text(), re.MULTILINE)
    classes = (view for view in map(vars(objects).get, objects.__all__) if isinstance(view, type))
    assert {name: re.findall(r"\w+", fields) for name, fields in table} == {
        view.__name__: [name for name in vars(view) if name[0] != "_"] for view in classes
    }


def test_the_example_rules_pass_their_tests(tmp_path):
    folder = shutil.copytree(DOCS / "examples", tmp_path / "examples")
    command = [sys.executable, "-m", "pytest", "-p", "pyvalidation.tools.pytest_plugin", "-s"]
    done = subprocess.run(command, cwd=folder, env=plain_environment(), capture_output=True, text=True)
    assert (done.returncode, "8 passed" in done.stdout, "not public" in done.stderr) == (0, True, False), done.stdout
