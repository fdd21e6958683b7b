"""The package works where pip puts it: with the checkout gone, and the environment not activated."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from pyvalidation.tools.builder.workspace import CACHE
from tests.programs.test_real_programs import KNOWN_FAULTS
from tests.support import pythons
from tests.support.command_line import WRONG_TYPE, plain_environment

CHECKOUT = Path(__file__).parents[1]
OTHER_VERSIONS = [version for version in pythons.VERSIONS if version != sysconfig.get_python_version()]


def call(*command, **options):
    """Builds share this checkout's compiled objects, which saves minutes."""
    environment = plain_environment(PYVALIDATION_BUILD_CACHE=CACHE, PYTHONPATH="")
    done = subprocess.run(command, env=environment, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A repository with the working tree's files."""
    copy = tmp_path / "source tree"
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT).splitlines():
        if (CHECKOUT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, copy / name)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for arguments in (("init",), ("add", "."), (*identity, "commit", "-m", "All")):
        call("git", *arguments, cwd=copy)
    return copy


def install(python, what, source):
    home = source.with_name("an environment")
    call(python, "-m", "venv", "--without-pip", home)
    call(sys.executable, "-m", "pip", "--python", home / "bin/python", "install", "--no-compile", what)
    shutil.rmtree(source)
    return home


def assert_it_works(home, offender):
    report = home.with_name("report.json")
    options = {"cwd": "/", "env": plain_environment(PATH="/usr/bin:/bin", PYTHONPATH=""), "capture_output": True}
    command = [home / "bin/pyvalidation", "run", "--driver", "null", "--json", report, "--html", os.devnull, "--"]
    done = subprocess.run([*command, offender, "wrong-type", "allocate", "0"], **options)
    assert done.returncode == 1, done.stderr
    assert {finding["vuid"] for finding in json.loads(report.read_text())["findings"]} > {WRONG_TYPE}
    script = 'eval "$("$0" env)"; "$0" doctor && "$0" coverage && xvfb-run -a vkcube --c 10 && vulkaninfo'
    done = subprocess.run(["sh", "-ec", script, home / "bin/pyvalidation"], **options)
    assert done.returncode == 0 and b"pyvalidation:" not in done.stderr, done
    assert set(re.findall(r"VUID-[\w-]+", done.stderr.decode())) <= KNOWN_FAULTS["vkcube"] | KNOWN_FAULTS["vulkaninfo"]


def test_a_wheel_made_from_the_source_distribution_and_then_moved(source, offender, tmp_path):
    call(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path, cwd=source)
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, *tmp_path.glob("*.tar.gz"))
    (wheel,) = tmp_path.glob("*.whl")
    home = install(sys.executable, wheel, source)
    assert_it_works(home, offender)

    (manifest,) = home.rename(tmp_path / "moved").rglob("generated/VkLayer_pyvalidation.json")
    variables = plain_environment(VK_ADD_LAYER_PATH=manifest.parent, VK_INSTANCE_LAYERS="VK_LAYER_PY_validation")
    assert WRONG_TYPE.encode() in subprocess.run([offender, "wrong-type"], env=variables, capture_output=True).stderr


@pytest.mark.parametrize("version", ["system", *OTHER_VERSIONS])
def test_from_a_git_url(source, offender, version):
    python = "/usr/bin/python3" if version == "system" else pythons.find(version)
    if not python:
        pytest.skip(f"Python {version} is not installed")
    assert_it_works(install(python, f"git+{source.as_uri()}", source), offender)
