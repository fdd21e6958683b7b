"""Installs the package as users do, and tries it with the checkout gone and the environment not activated."""

import json
import os
import re
import shutil
import subprocess
import sys

from pyvalidation.tools.builder.workspace import CACHE
from tests.programs.test_real_programs import KNOWN_FAULTS
from tests.support.command_line import WRONG_TYPE, plain_environment
from tests.support.recipes import CHECKOUT

SYSTEM_PYTHON = "/usr/bin/python3"
AS_A_STRANGER = {"cwd": "/", "capture_output": True, "text": True}


def building(**variables):
    """Builds share this checkout's translations and compiled objects, which saves minutes."""
    return plain_environment(PYVALIDATION_BUILD_CACHE=CACHE, PYTHONPATH="", MAKEFLAGS="", **variables)


def call(*command, cwd=None, **variables):
    done = subprocess.run(command, env=building(**variables), capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


def copy_of_checkout(copy):
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT).splitlines():
        if (CHECKOUT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, copy / name)
    return copy


def pip(python, *arguments, **variables):
    return call(sys.executable, "-m", "pip", "--python", python, *arguments, **variables)


def install(python, what, home, **variables):
    """Into a new virtual environment. Returns our command."""
    call(python, "-m", "venv", "--without-pip", home)
    pip(home / "bin/python", "install", "--no-compile", what, **variables)
    return home / "bin/pyvalidation"


def as_stranger(*command, **variables):
    environment = plain_environment(**{"PATH": "/usr/bin:/bin", "PYTHONPATH": ""} | variables)
    return subprocess.run(command, env=environment, **AS_A_STRANGER)


def assert_it_finds(command, offender, **variables):
    arguments = "run", "--driver", "null", "--json", "/dev/stdout", "--html", os.devnull, "--"
    done = as_stranger(command, *arguments, offender, "wrong-type", "allocate", "0", **variables)
    assert done.returncode == 1, done.stderr
    assert {finding["vuid"] for finding in json.loads(done.stdout)["findings"]} > {WRONG_TYPE}
    done = as_stranger(command, "doctor", **variables)
    assert done.returncode == 0, done.stdout


def assert_it_works(command, offender):
    assert_it_finds(command, offender)
    script = 'eval "$("$0" env)"; "$0" coverage && xvfb-run -a vkcube --c 10 && vulkaninfo'
    done = as_stranger("sh", "-ec", script, command)
    assert done.returncode == 0 and "pyvalidation:" not in done.stderr, done
    assert set(re.findall(r"VUID-[\w-]+", done.stderr)) <= KNOWN_FAULTS["vkcube"] | KNOWN_FAULTS["vulkaninfo"]
