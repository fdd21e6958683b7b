"""The recipes of docs/ci.md, and a small CMake project to run them on."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.command_line import OFFENDER, PYVALIDATION, plain_environment
from tests.support.programs import INCLUDES

CHECKOUT = Path(__file__).parents[2]
PAGE = (CHECKOUT / "docs/ci.md").read_text()
PROJECT = f"""
cmake_minimum_required(VERSION 3.19)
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


def project_shell(tmp_path):
    """Gives a function that runs a script in a checkout of the project, with `pyvalidation` and `pytest` installed."""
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
