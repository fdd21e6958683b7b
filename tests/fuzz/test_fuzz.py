"""A short run of the fuzzer, and proof that it would notice."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from . import seeds

ROOT = Path(__file__).parents[2]


def fuzz(folder, *options, **variables):
    command = [sys.executable, "-m", "tests.fuzz", "--jobs", "1", "--json", folder / "outcome.json", *options]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True)
    assert done.stdout, done.stderr
    return json.loads((folder / "outcome.json").read_text()) | {"status": done.returncode, "log": done.stderr}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    return fuzz(tmp_path_factory.mktemp("fuzz"), "--calls", "15000", "--mutants", "6")


def test_the_layer_survives_and_no_guard_passes_what_its_rule_reports(outcome):
    assert outcome["status"] == 0, outcome["log"]
    # Or else the run has shown little.
    assert len([each for each in outcome["verified"] if each[-5:].isdigit()]) > 400
    missed = {each.name for each in seeds.commands()}.difference(outcome["mutants"])
    assert missed == {"vkDestroyDevice", "vkDestroyInstance"}  # the loader follows all their arguments
    assert sum(outcome["elsewhere"].values()) < 40


def test_volleys_reach_the_layer_and_do_no_harm(tmp_path):
    seeds = "^vkCmd(Draw|SetDepthBias|BeginRendering)$"
    outcome = fuzz(tmp_path, "--only", seeds, "--episode", "1", "--mutants", "4", "--volley", "500")
    assert outcome["status"] == 0, outcome["log"]
    assert outcome["unworded"] >= 3 * 4 * 500


def test_a_run_goes_on_from_an_episode(tmp_path):
    outcome = fuzz(tmp_path, "--only", "^sparse/test_aliasing", "--first", "3", "--calls", "1", "--mutants", "2")
    assert outcome["status"] == 0, outcome["log"]
    assert re.findall(r"^episode (\d+)", outcome["log"], re.MULTILINE) == ["3"]
    assert list(outcome["of_rows"]) == ["sparse"]


SABOTAGE = """
import ctypes, itertools
from pyvalidation.vuids import checks, vk

@checks
def raises(call: vk.vkCmdSetDepthBias):
    yield "PY-never", call.misspelt

@checks
def crashes(call: vk.vkCmdSetDepthBounds):
    yield "PY-never", ctypes.string_at(8)

@checks
def hangs(call: vk.vkCmdSetDepthClampRangeEXT):
    yield "PY-never", all(itertools.count(1))
"""


def test_a_fault_a_crash_and_a_hang_are_noticed(tmp_path):
    (rules := tmp_path / "sabotage.py").write_text(SABOTAGE)
    outcome = fuzz(
        tmp_path,
        "--only",
        "^vkCmdSetDepth(Bias|Bounds|ClampRangeEXT)$",
        "--episode",
        "0",
        VK_PY_VALIDATION_RULES=str(rules),
    )
    assert outcome["status"] == 1
    for words in ("the rule raises failed", "Segmentation fault, in vkCmdSetDepthBounds", "layer: Out of time"):
        assert any(words in failure for failure in outcome["failures"]), outcome["log"]
