"""Runs the commands that docs/ci.md gives, on a small CMake project."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from pyvalidation.tools.cli.run import command
from pyvalidation.tools.run import baseline, options
from tests.support.command_line import OFFENDER, PYVALIDATION, WRONG_TYPE, line_of, plain_environment
from tests.support.programs import INCLUDES

PAGE = (Path(__file__).parents[3] / "docs/ci.md").read_text()
PROJECT = f"""
cmake_minimum_required(VERSION 3.18)
project(game C)
enable_testing()
add_executable(game offender.c)
target_include_directories(game PRIVATE "{INCLUDES[0]}" "{INCLUDES[1]}")
target_link_libraries(game PRIVATE -l:libvulkan.so.1 pthread)
"""
TESTS = "add_test(NAME good COMMAND game)\nadd_test(NAME bad COMMAND game wrong-type)\n"
BUILD = "cmake -B build -DCMAKE_BUILD_TYPE=Debug && cmake --build build"


def block(heading, language):
    return re.search(rf"^#+ {heading}\n.*?^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)[1]


@pytest.fixture
def shell(tmp_path):
    """Runs a script in a checkout of the project, with `pyvalidation` and `pytest` installed."""
    shutil.copy(OFFENDER, tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(PROJECT + TESTS)
    (tmp_path / "bin").mkdir()
    plugged_in = [sys.executable, "-m", "pytest", "-p", "pyvalidation.tools.pytest_plugin"]
    for name, program in {"pyvalidation": PYVALIDATION, "pytest": plugged_in}.items():
        (tmp_path / "bin" / name).write_text(f'#!/bin/sh\nexec {shlex.join(program)} "$@"\n')
        (tmp_path / "bin" / name).chmod(0o755)

    def shell(script, **variables):
        environment = plain_environment(PATH=f"{tmp_path}/bin:{os.environ['PATH']}", **variables)
        return subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)

    return shell


def test_github_actions(shell, tmp_path):
    steps = yaml.safe_load(block("GitHub Actions", "yaml"))["jobs"]["validate"]["steps"]
    script = "\n".join(step["run"] for step in steps if step.get("name") in ("Build", "Test"))
    done = shell(script, GITHUB_ACTIONS="true", GITHUB_WORKSPACE=tmp_path)
    assert (done.returncode, "100% tests passed" in done.stdout) == (1, True)
    assert f"\n::error file=offender.c,line={line_of('WRONG_TYPE')},title={WRONG_TYPE}::" in done.stderr
    for upload in (steps[-2]["with"]["sarif_file"], steps[-1]["with"]["path"]):
        assert WRONG_TYPE in (tmp_path / upload).read_text()


def test_gitlab(shell, tmp_path):
    job = yaml.safe_load(block("GitLab", "yaml"))["validate"]
    assert shell("\n".join(job["script"])).returncode == 1
    for artifact in (*job["artifacts"]["paths"], job["artifacts"]["reports"]["junit"]):
        assert WRONG_TYPE in (tmp_path / artifact).read_text()


def test_ctest(shell, tmp_path):
    tests = "add_vulkan_test(good game)\nadd_vulkan_test(bad game wrong-type)\n"
    (tmp_path / "CMakeLists.txt").write_text(PROJECT + block("CTest", "cmake") + tests)
    assert "1 tests failed out of 2" in shell(f"{BUILD} && ctest --test-dir build -j 2").stdout
    statuses = [json.loads((tmp_path / f"build/{name}.json").read_text())["status"] for name in ("good", "bad")]
    assert statuses == [0, 1]


def test_from_the_first_command_to_a_baseline_and_its_table(shell, tmp_path):
    first = block("Validation in CI", "sh")
    assert shell(f"{BUILD} && {first}").returncode == 1
    assert shell(block("A baseline", "sh")).returncode == 0
    (tmp_path / "pyproject.toml").write_text(block("Options", "toml"))
    assert "passed: 0 errors, 0 warnings, 1 in the baseline" in shell(first).stderr


def test_pytest(shell, offender, tmp_path):
    test = block("pytest", "python").replace("...", f"subprocess.run([{str(offender)!r}, 'wrong-type'])")
    (tmp_path / "test_game.py").write_text(f"import pytest, subprocess\n{test}")
    done = shell(block("pytest", "sh"))
    assert (done.returncode, "1 passed" in done.stdout) == (0, True)


def test_the_sample_baseline_is_one(tmp_path):
    (tmp_path / "b").write_text(sample := block("A baseline", "json"))
    assert baseline.render(baseline.read(tmp_path / "b")) == sample


def test_every_option_is_on_the_page_and_all_but_one_are_keys():
    names = {parameter.name for parameter in command.params} - {"arguments"}
    assert all(f"`--{name.replace('_', '-')}" in PAGE for name in names)
    assert names - set(vars(options.Options())) == {"update_baseline"}
