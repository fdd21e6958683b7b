"""`include(PyValidation)` makes each test of a project fail for its own findings."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.support.command_line import WRONG_TYPE
from tests.support.recipes import PROJECT, block

TESTS = """
add_test(NAME good COMMAND game)
add_test(NAME bad COMMAND game wrong-type)
add_test(old_form game)
add_test(NAME "a script/with [signs]" COMMAND sh -c "./game wrong-type; true")
add_test(NAME no_vulkan COMMAND sh -c [[test "$#:$0:$1" = "1:a;b:"]] "a;b" "")
add_test(NAME by_output COMMAND sh -c "./game wrong-type; echo fine")
set_tests_properties(by_output PROPERTIES PASS_REGULAR_EXPRESSION fine)
add_test(NAME skipped COMMAND sh -c "exit 77")
set_tests_properties(skipped PROPERTIES SKIP_RETURN_CODE 77)
add_subdirectory(part)
"""
PART = """
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/found.cmake" "add_test(discovered ../game wrong-type)")
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${CMAKE_CURRENT_BINARY_DIR}/found.cmake")
"""
FAILING = {"bad", "a script/with [signs]", "by_output", "discovered"}


@pytest.fixture
def project(shell, tmp_path):
    def project(tests):
        (tmp_path / "part").mkdir()
        (tmp_path / "part/CMakeLists.txt").write_text(PART)
        (tmp_path / "CMakeLists.txt").write_text(PROJECT + block("CMake", "cmake") + tests)
        return shell(block("CMake", "sh"))

    return project


def failed(done):
    return set(re.findall(r"^\s+\d+ - (.*) \(Failed\)", done.stdout, re.MULTILINE))


def test_each_test_fails_for_its_own_findings(project, shell, tmp_path):
    done = project(TESTS)
    assert failed(done) == FAILING and "skipped (Skipped)" in done.stdout, done
    report = json.loads((tmp_path / "build/pyvalidation/bad.json").read_text())
    assert [finding["vuid"] for finding in report["findings"]] == [WRONG_TYPE]

    assert failed(shell("ctest --test-dir build/part")) == {"discovered"}
    assert shell("ctest --test-dir build -R no_vulkan").returncode == 0

    done = shell("pyvalidation run -- ctest --test-dir build")
    assert (done.returncode, failed(done), WRONG_TYPE in done.stderr) == (1, set(), True)

    assert (
        shell(f"cmake build -DPYVALIDATION_OPTIONS='--ignore {WRONG_TYPE}' && ctest --test-dir build").returncode == 0
    )


def test_a_suite_that_validates_nothing_fails(project, shell):
    assert failed(project("add_test(NAME lost COMMAND env -i true)")) == {"pyvalidation"}
    assert failed(shell("ctest --test-dir build", VK_ICD_FILENAMES="/no/driver.json")) == {"lost", "pyvalidation"}


def test_a_textured_triangle_and_three_mistakes_in_it(shell, tmp_path):
    shutil.copytree(Path(__file__).with_name("triangle"), tmp_path, dirs_exist_ok=True)
    (tmp_path / "pyproject.toml").write_text("[tool.pyvalidation]\nhazards = true\n")
    expected = {
        "wrong_layout": ("VUID-vkCmdDraw-imageLayout-00344", "draw"),
        "unwritten_descriptor": ("VUID-vkCmdDraw-None-08114", "draw"),
        "missing_barrier": ("SYNC-HAZARD-READ-AFTER-WRITE", "read_back"),
    }
    assert failed(shell(block("CMake", "sh"))) == expected.keys()
    for mistake, finding in expected.items():
        report = json.loads((tmp_path / f"build/pyvalidation/{mistake}.json").read_text())
        assert finding in [(each["vuid"], each["function"]) for each in report["findings"]]
