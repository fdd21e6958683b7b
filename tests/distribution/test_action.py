"""The GitHub action: its schema, and its steps, with stand-ins for the runner and for the actions that it uses."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.distribution.installs import CHECKOUT, building, call, copy_of_checkout
from tests.support.command_line import WRONG_TYPE
from tests.support.recipes import block

ACTION = yaml.safe_load((CHECKOUT / "action.yml").read_text())


class Runner:
    """Runs a composite action. Jobs share the cache, and nothing else."""

    def __init__(self, folder):
        self.folder = folder
        self.action = copy_of_checkout(folder / "action")
        self.cache, self.artifacts = {}, {}

    def job(self, name, inputs, **variables):
        """Returns the result of the last command that ran."""
        (temp := self.folder / name).mkdir()
        assert inputs.keys() <= ACTION["inputs"].keys()
        self.values = {f"inputs.{key}": inputs.get(key, each.get("default")) for key, each in ACTION["inputs"].items()}
        self.variables = variables | {"RUNNER_TEMP": temp, "GITHUB_ACTION_PATH": self.action, "GITHUB_ACTIONS": "true"}
        self.variables |= {f"GITHUB_{each}": temp / each for each in ("OUTPUT", "PATH", "STEP_SUMMARY")}
        done = None
        for step in ACTION["runs"]["steps"]:
            condition = step.get("if", "${{ True }}")
            if self.expand(condition) in ("", "False") or (done and done.returncode and "cancelled()" not in condition):
                continue
            if "run" in step:
                done = self.run(step)
            else:
                self.use(step, **{key: self.expand(value) for key, value in step["with"].items()})
        return done

    def expand(self, text):
        def evaluate(match):
            code = re.sub(r"(inputs|steps)\.[\w.-]+", lambda name: repr(self.values.get(name[0], "")), match[1])
            return str(eval(re.sub("!(?!=)", "not ", code).replace("&&", "and").replace("cancelled()", "False")))

        return re.sub(r"\$\{\{ (.*?) \}\}", evaluate, text)

    def run(self, step):
        assert "${{" not in step["run"]  # an input would be read as shell code
        (outputs := self.variables["GITHUB_OUTPUT"]).write_text("")
        own = {name: self.expand(value) for name, value in step["env"].items()}
        folder = self.folder / self.expand(step.get("working-directory", "."))
        command = ["bash", "-eo", "pipefail", "-c", step["run"]]
        done = subprocess.run(
            command, env=building(**self.variables, **own), cwd=folder, capture_output=True, text=True
        )
        for key, _, value in (line.partition("=") for line in outputs.read_text().splitlines()):
            self.values[f"steps.{step['id']}.outputs.{key}"] = value
        return done

    def use(self, step, path, key=None, name=None):
        match step["uses"].partition("@")[0]:
            case "actions/cache/restore" if key in self.cache:
                shutil.copytree(self.cache[key], path, dirs_exist_ok=True)
                self.values[f"steps.{step['id']}.outputs.cache-hit"] = "true"
            case "actions/cache/save":
                assert key not in self.cache
                self.cache[key] = path
            case "actions/upload-artifact" if path:
                self.artifacts[name] = Path(path)


@pytest.fixture
def runner(tmp_path):
    return Runner(tmp_path)


def check_schema(name, *files):
    call(sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{name}", *files)


def test_schemas(tmp_path):
    (tmp_path / "recipe.yml").write_text(block("GitHub Actions", "yaml"))
    check_schema("github-actions", CHECKOUT / "action.yml")
    check_schema("github-workflows", tmp_path / "recipe.yml", *CHECKOUT.glob(".github/workflows/*"))


def test_the_first_job_builds_and_fails_for_a_finding_and_the_next_needs_no_compiler(runner, offender):
    done = runner.job("first", {"run": f"{offender} wrong-type", "lavapipe": "true"})
    assert done.returncode == 1 and f"title={WRONG_TYPE}::" in done.stderr, done
    reports = sorted(runner.artifacts["vulkan-validation"].iterdir())
    assert [each.suffix for each in reports if WRONG_TYPE in each.read_text()] == [".html", ".json", ".sarif", ".xml"]

    options = f"--driver null\n--skip-frames 'two words' --ignore {WRONG_TYPE}"
    done = runner.job(
        "second", {"run": f"true\n{offender} wrong-type", "options": options, "artifact": "b"}, CC="false"
    )
    assert done.returncode == 0, done
    assert json.loads((runner.artifacts["b"] / "report.json").read_text())["suppressed"]


def test_with_a_wheel_a_command_that_validates_nothing_fails(runner, wheel):
    done = runner.job("job", {"run": "true", "wheel": str(wheel), "artifact": ""}, CC="false")
    assert done.returncode == 3 and "nothing was validated" in done.stderr, done
    assert (runner.cache, runner.artifacts) == ({}, {})


def test_a_bad_input_is_named(runner):
    done = runner.job("job", {"run": "true", "lavapipe": "please"})
    assert (done.returncode, done.stdout) == (2, "::error title=pyvalidation::lavapipe must be true or false\n")
