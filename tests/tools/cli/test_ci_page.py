"""Runs the commands that docs/ci.md gives, on a small CMake project."""

import yaml

from pyvalidation.tools.cli import run
from pyvalidation.tools.cli._parser import Parser
from pyvalidation.tools.run import baseline, options
from tests.support.command_line import WRONG_TYPE, line_of
from tests.support.recipes import BUILD, CHECKOUT, PAGE, block


def test_github_actions(shell, tmp_path):
    steps = yaml.safe_load(block("GitHub Actions", "yaml"))["jobs"]["validate"]["steps"]
    inputs = next(step["with"] for step in steps if step.get("id") == "vulkan")
    assert inputs.keys() <= yaml.safe_load((CHECKOUT / "action.yml").read_text())["inputs"].keys()
    build = next(step["run"] for step in steps if step.get("name") == "Build")
    script = f"{build}\npyvalidation run {inputs['options']} -- {inputs['run']}"
    done = shell(script, GITHUB_ACTIONS="true", GITHUB_WORKSPACE=tmp_path)
    assert (done.returncode, "100% tests passed" in done.stdout) == (1, True)
    assert f"\n::error file=offender.c,line={line_of('WRONG_TYPE')},title={WRONG_TYPE}::" in done.stderr


def test_gitlab(shell, tmp_path):
    job = yaml.safe_load(block("GitLab", "yaml"))["validate"]
    assert shell("\n".join(job["script"])).returncode == 1
    for artifact in (*job["artifacts"]["paths"], job["artifacts"]["reports"]["junit"]):
        assert WRONG_TYPE in (tmp_path / artifact).read_text()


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


def test_every_option_is_on_the_page_and_all_but_two_are_keys():
    run.declare(parser := Parser("run", ""))
    names = parser.read(["true"]).keys() - {"arguments"}
    assert all(f"`--{name.replace('_', '-')}" in PAGE for name in names)
    assert names - set(options.Options._fields) == {"update_baseline", "allow_no_vulkan"}
