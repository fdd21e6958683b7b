"""The programs that the layer finds itself in."""

import subprocess
import sys
import sysconfig

import pytest

from tests.support import compile_c, pythons
from tests.support.command_line import OFFENDER, WRONG_TYPE

ASAN = "-fsanitize=address"


def test_a_c_program_under_the_address_sanitizer(run, tmp_path):
    result = run("--", compile_c(OFFENDER, tmp_path, ASAN), "wrong-type", "threads")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 101}), result.err
    assert "Sanitizer" not in result.err


@pytest.mark.parametrize("flags", [(), (ASAN,)], ids=["plain", "asan"])
def test_a_cpp_program_from_static_constructor_to_static_destructor(run, program, flags):
    result = run("--", program("statics.cpp", *flags))
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 2}), result.err


@pytest.fixture
def host(run, program):
    def run_script(python, script, **options):
        library = program("library.c", "-shared", "-fPIC")
        return run("--", python, "-I", "-c", f"import ctypes, sys; path = {str(library)!r}\n{script}", **options)

    return run_script


UNTOUCHED = """
import gc, signal
def state(): return list(sys.path), gc.isenabled(), signal.getsignal(signal.SIGINT), sys.getrecursionlimit()
before = state()
ctypes.CDLL(path).here()
assert state() == before
"""


def test_a_python_program_in_the_same_environment(host):
    result = host(sys.executable, UNTOUCHED)
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_a_python_program_in_an_environment_that_has_nothing_installed(host, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "other"], check=True)
    result = host(tmp_path / "other/bin/python", UNTOUCHED)
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


@pytest.mark.parametrize("version", ["system", *pythons.VERSIONS])
def test_any_other_python_is_validated_or_told_why_not(host, version):
    python = "/usr/bin/python3" if version == "system" else pythons.find(version)
    if not python:
        pytest.skip(f"Python {version} is not installed")
    is_ours = f" {sysconfig.get_python_version()}." in subprocess.check_output([python, "-V"], text=True)
    has_cffi = not subprocess.run([python, "-I", "-c", "import _cffi_backend"], capture_output=True).returncode
    result = host(python, UNTOUCHED + "print('done')")
    assert result.out == "done\n", result.err
    if is_ours or has_cffi:
        assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err
    else:
        assert result.status == 3
        assert result.err.count("calls are forwarded unchecked") == 1
        assert "cffi is not installed for Python" in result.err


def test_a_native_thread_of_a_python_program(host):
    result = host(sys.executable, "ctypes.CDLL(path).on_a_thread()")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_a_call_made_with_the_interpreter_lock_held(host):
    result = host(sys.executable, "ctypes.PyDLL(path).here()")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_waiting_for_a_native_thread_with_the_interpreter_lock_held_is_no_deadlock(host):
    result = host(sys.executable, "ctypes.PyDLL(path).on_a_thread(); print('done')")
    assert (result.status, result.out) == (3, "done\n")
    assert "holds Python's interpreter lock" in result.err


def test_ctrl_c_during_a_call_reaches_the_program(host):
    script = "try:\n ctypes.CDLL(path).interrupted()\n while True: pass\nexcept KeyboardInterrupt: print('caught')"
    result = host(sys.executable, "import signal; signal.signal(2, signal.default_int_handler)\n" + script)
    assert (result.status, result.out, result.counts) == (1, "caught\n", {WRONG_TYPE: 1}), result.err
