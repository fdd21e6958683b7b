"""A build that is older than its sources does not pass in silence."""

import os
import shutil
import subprocess

import pytest

from pyvalidation.tools.doctor import freshness


@pytest.fixture
def checkout(tmp_path):
    for name in ("pyproject.toml", "vuids/rules/a.py", "layer/runtime/a.c", "layer/generated/a.so"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("1")
    freshness.keep(freshness.checksum(tmp_path), tmp_path)
    while os.utime(tmp_path) or tmp_path.stat().st_ctime_ns <= (tmp_path / "layer/generated").stat().st_ctime_ns:
        pass  # until the file system's clock has ticked
    return tmp_path


@pytest.mark.parametrize(
    ("script", "is_stale", "seems_changed"),
    [
        ("true", False, False),
        ("cp vuids/rules/a.py b; mv b vuids/rules/a.py", False, True),
        ("echo >vuids/vk.py; echo >vuids/rules/notes.txt", False, True),
        ("printf 2 >layer/runtime/a.c", True, False),
        ("rm vuids/rules/a.py; printf 2 >vuids/rules/a.py", True, True),
        ("mv vuids/rules/a.py vuids/rules/b.py", True, True),
        ("rm -r vuids/rules", True, True),
        ("rm layer/generated/*", True, True),
        ("rm layer/generated/* pyproject.toml", False, True),
    ],
)
def test_what_makes_it_stale(checkout, script, is_stale, seems_changed):
    subprocess.run(script, shell=True, cwd=checkout, check=True)
    assert (freshness.is_stale(checkout), freshness.seems_changed(checkout)) == (is_stale, seems_changed)


def test_the_doctor_and_a_run_say_so(pyvalidation, run, offender, tmp_path):
    """In a copy of the checkout that links to its build, and has lost its rules."""
    copy = tmp_path / "path/pyvalidation"
    (copy / "tools").mkdir(parents=True)
    for name in ("pyproject.toml", "layer", *(f"tools/{each}" for each in os.listdir(freshness.CHECKOUT / "tools"))):
        if name != "tools/doctor":
            (copy / name).symlink_to(freshness.CHECKOUT / name)
    shutil.copytree(freshness.CHECKOUT / "tools/doctor", copy / "tools/doctor")
    (copy / "vuids").mkdir()
    done = pyvalidation("doctor", PYTHONPATH=copy.parent)
    assert (done.returncode, f"fault build: {freshness.STALE}" in done.stdout) == (3, True)
    result = run("--", offender, env={"PYTHONPATH": copy.parent})
    assert (result.status, result.report["notes"]) == (0, [f"{freshness.STALE}: run `make build` in {copy}"])
