"""When the layer cannot do its job it says so, the program goes on, and the run does not pass."""

import subprocess

import pytest

from tests.support import compile_c, loader_environment
from tests.support.command_line import WRONG_TYPE

FAILING_RULE = """
from pyvalidation.vuids import checks, vk

@checks
def broken(info: vk.VkBufferCreateInfo):
    yield "PY-never", str(1 // 0)

@checks
def sound(info: vk.VkBufferCreateInfo):
    yield "PY-always", "the other rules go on"
"""

HIDE_LIBPYTHON = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
void *dlopen(const char *name, int flags) {
    void *(*real)(const char *, int) = dlsym(RTLD_NEXT, "dlopen");
    return name && strstr(name, "libpython") ? NULL : real(name, flags);
}
"""


def test_an_exception_in_a_rule_is_told_once_and_the_other_rules_go_on(run, offender, tmp_path):
    (tmp_path / "rules.py").write_text(FAILING_RULE)
    variables = loader_environment(VK_PY_VALIDATION_RULES=tmp_path / "rules.py")
    done = subprocess.run([offender, "threads"], env=variables, capture_output=True, text=True)
    assert done.returncode == 0
    assert done.stderr.count("rules.py:6: the rule broken failed in vkCreateBuffer: ZeroDivisionError") == 1

    result = run("--rules", "rules.py", "--", offender, "threads")
    assert (result.status, result.counts) == (3, {WRONG_TYPE: 100, "PY-always": 100})


@pytest.fixture
def without_libpython(tmp_path):
    return {"LD_PRELOAD": compile_c(HIDE_LIBPYTHON, tmp_path, "-shared", "-fPIC", name="hide")}


def test_without_libpython_calls_are_forwarded_and_the_fix_is_named(run, program, without_libpython):
    result = run("--", program("statics.cpp"), env=without_libpython)  # it requires its calls to succeed
    assert result.status == 3
    assert "cannot be loaded. Install it (on Debian: libpython3." in result.err


def test_the_doctor_names_a_missing_libpython(pyvalidation, without_libpython):
    done = pyvalidation("doctor", **without_libpython)
    assert done.returncode == 3
    assert "fault libpython: " in done.stdout and "Install it (on Debian: libpython3." in done.stdout


@pytest.mark.parametrize("arguments", [(), ("after the layer has started",)])
def test_a_sandbox_that_forbids_the_probes(run, program, arguments):
    result = run("--", program("sandbox.c"), *arguments)
    assert (result.status, result.counts) == (1, {"VUID-vkCmdSetScissor-pScissors-parameter": 1}), result.err


def test_a_log_on_a_full_disk_goes_to_standard_error(offender):
    variables = loader_environment(VK_PY_VALIDATION_LOG_FILENAME="/dev/full")
    done = subprocess.run([offender, "wrong-type"], env=variables, capture_output=True, text=True)
    assert done.returncode == 0
    assert "No space left on device" in done.stderr and WRONG_TYPE in done.stderr


def test_a_journal_that_has_no_room_fails_the_run(run, offender):
    result = run("--", "sh", "-c", f"trap '' XFSZ; ulimit -f 64; {offender} wrong-type && echo done")
    assert (result.status, result.out) == (3, "done\n")
    assert "has free space" in result.err
