"""Runs pytest on a user's suite, and reads each test's fate from its JUnit report."""

import subprocess
import sys
from pathlib import Path

import pytest
from junitparser import JUnitXml

from tests.support import compile_c
from tests.support.command_line import OFFENDER, PROMOTED, WRONG_TYPE, line_of, plain_environment

PYTEST = [sys.executable, "-m", "pytest", "-p", "pyvalidation.tools.pytest_plugin", "--strict-markers"]
ON = ["--pyvalidation", "--pyvalidation-driver", "null"]

HEAD = """
import ctypes, subprocess, pytest

def child(*steps):
    subprocess.run([{offender!r}, *steps], check=True)

def here(*steps):
    arguments = (ctypes.c_char_p * (len(steps) + 1))(b"", *map(str.encode, steps))
    assert ctypes.CDLL({library!r}).enter(len(arguments), arguments) == 0
"""

SUITE = f"""
def test_clean(): here(); child()
def test_own_process(): here("wrong-type")
def test_clean_after_a_finding(): here()
def test_repeat(): here("wrong-type")
def test_child(): child("wrong-type")
def test_own_failure(): here("wrong-type"); assert 1 == 2
def test_skip_after_a_finding(): here("wrong-type"); pytest.skip()

@pytest.fixture
def careless():
    yield
    here("wrong-type")
def test_teardown(careless): pass

@pytest.mark.expect_findings("{WRONG_TYPE}", "*Info2KHR-*")
def test_expected(): here("wrong-type"); child("promoted")
@pytest.mark.expect_findings("{WRONG_TYPE}")
def test_expected_and_another(): here("wrong-type", "promoted")
@pytest.mark.expect_findings("VUID-VkBuferCreateInfo-sType-sType")
def test_expected_in_vain(): here()
@pytest.mark.expect_findings
def test_empty_marker(): pass
"""

EXCUSES = """
import unittest

@pytest.mark.xfail
def test_xfail(): child(*STEPS); assert False
@pytest.mark.xfail
def test_xpass(): child(*STEPS)
def test_calls_xfail(): child(*STEPS); pytest.xfail()
def test_raises_skip(): child(*STEPS); raise unittest.SkipTest

class Cases(unittest.TestCase):
    def test_skips_itself(self): child(*STEPS); self.skipTest("")
    @unittest.expectedFailure
    def test_expected_failure(self): child(*STEPS); self.fail()
    def test_subtests(self):
        with self.subTest(): child(*STEPS)

@pytest.mark.expect_findings("*Info2-*")
class Expecting(unittest.TestCase):
    def test_after_a_subtest(self):
        with self.subTest(): pass
        child("promoted", *STEPS)
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return compile_c(OFFENDER, tmp_path_factory.mktemp("library"), "-shared", "-fPIC", "-Dmain=enter", name="lib.so")


@pytest.fixture
def write(tmp_path, offender, library):
    head = HEAD.format(offender=str(offender), library=str(library))
    (tmp_path / "pytest.ini").touch()
    return lambda text, name="test_game.py": (tmp_path / name).write_text(head + text)


@pytest.fixture
def session(tmp_path):
    options = {"cwd": tmp_path, "env": plain_environment(), "capture_output": True, "text": True}
    return lambda *arguments: subprocess.run([*PYTEST, *arguments], **options)


def test_each_finding_fails_the_test_that_it_arose_in(write, session, tmp_path):
    write(SUITE)
    done = session(*ON, "--junit-xml=fates.xml")
    (suite,) = JUnitXml.fromfile(str(tmp_path / "fates.xml"))
    failures = {case.name[5:]: case.result[0] for case in suite if case.result}
    assert {case.name[5:] for case in suite} - set(failures) == {"clean", "clean_after_a_finding", "expected"}
    for name in ("own_process", "repeat", "child", "skip_after_a_finding", "teardown"):
        assert f"error: {WRONG_TYPE}\n" in failures[name].text
    assert f"offender.c:{line_of('WRONG_TYPE')} in wrong_type" in failures["child"].text
    assert failures["own_failure"].message.startswith("assert 1 == 2")
    assert f"Captured Vulkan validation call {'-' * 3}" in done.stdout
    assert PROMOTED in failures["expected_and_another"].text
    assert WRONG_TYPE not in failures["expected_and_another"].text
    assert f"did you mean '{WRONG_TYPE}'" in failures["expected_in_vain"].text
    assert "takes identifiers or globs" in failures["empty_marker"].text


@pytest.mark.parametrize("python", [sys.executable, "/usr/bin/python3"], ids=["ours", "the system's"])
def test_no_excuse_of_a_test_covers_an_error(write, tmp_path, python):
    (tmp_path / "path").mkdir()
    (tmp_path / "path/pyvalidation").symlink_to(Path(__file__).parents[3])
    environment = plain_environment(PYTHONPATH=tmp_path / "path" if python != sys.executable else "")

    def outcome(*steps):
        write(f"STEPS = {steps}\n{EXCUSES}")
        command = [python, *PYTEST[1:], *ON, "test_game.py"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return done.returncode, done.stdout.count("\nFAILED "), done.stdout.count(f"\nerror: {WRONG_TYPE}\n")

    assert outcome() == (0, 0, 0)
    assert outcome("wrong-type") == (1, 8, 8)


def test_a_warning_fails_a_test_if_the_project_is_strict(write, session, tmp_path):
    write('def test(): child("allocate", "1")')
    (tmp_path / "rules.py").write_text(
        "from pyvalidation.vuids import checks, vk, warning\n"
        "@checks\ndef frugal(info: vk.VkMemoryAllocateInfo): yield 'TEAM-frugal', warning('why?')"
    )
    for strict, status in (("false", 0), ("true", 1)):
        (tmp_path / "pyproject.toml").write_text(f'[tool.pyvalidation]\nrules = ["rules.py"]\nstrict = {strict}')
        done = session(*ON)
        assert (done.returncode, "warning: TEAM-frugal" in done.stdout) == (status, True)


def test_it_is_off_unless_asked_for(write, session):
    write('@pytest.mark.expect_findings("none")\ndef test(): child("wrong-type")')
    done = session()
    assert done.returncode == 0
    assert "Vulkan validation" not in done.stdout


@pytest.mark.parametrize("workers", [[], ["-n", "1"]])
def test_an_error_outside_any_test_fails_the_session(write, session, workers):
    write('here("wrong-type")', "conftest.py")
    write("def test(): here()")
    done = session(*ON, *workers)
    assert (done.returncode, "1 passed" in done.stdout) == (1, True)
    assert f"outside any test: error: {WRONG_TYPE}" in done.stdout


def test_workers_count_as_validation_and_keep_their_findings_apart(write, session):
    write('def test_bad(): child("wrong-type")\ndef test_good(): child()')
    done = session(*ON, "-n", "2")
    assert "1 failed, 1 passed" in done.stdout
    assert "nothing was validated" not in done.stdout


def test_a_session_that_validated_nothing_does_not_pass(write, session):
    write("def test(): pass")
    done = session(*ON)
    assert (done.returncode, "nothing was validated" in done.stdout) == (3, True)
    assert session(*ON, "--collect-only").returncode == 0


def test_the_projects_table_applies(write, session, tmp_path):
    write('def test(): child("wrong-type")')
    (tmp_path / "pyproject.toml").write_text(f'[tool.pyvalidation]\ndriver = "null"\nignore = ["{WRONG_TYPE}"]')
    assert session("--pyvalidation").returncode == 0
    (tmp_path / "pyproject.toml").write_text("[tool.pyvalidation]\nignor = []")
    assert "did you mean 'ignore'" in session("--pyvalidation").stderr


def test_under_run_the_reports_have_all_but_the_expected_findings(write, run):
    write(
        f'@pytest.mark.expect_findings("{WRONG_TYPE}")\ndef test_a(): here("threads")\ndef test_b(): here("wrong-type")'
    )
    assert run("--", *PYTEST, "--pyvalidation").counts == {WRONG_TYPE: 1}
    assert run("--", *PYTEST, "--pyvalidation", "-k", "test_a").status == 0


def test_it_keeps_the_command_lines_libraries_out_of_the_process(write, session):
    write('def test(): here(); import sys; assert not {"pyvalidation.tools.cli", "jinja2"} & set(sys.modules)')
    assert session(*ON).returncode == 0
