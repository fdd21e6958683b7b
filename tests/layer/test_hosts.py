"""The programs that the layer finds itself in."""

import json
import subprocess
import sys
import sysconfig

import pytest

from pyvalidation.tools import null_driver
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


@pytest.mark.parametrize("version", ["system", "3.9", *pythons.VERSIONS])
def test_any_other_python_is_validated_with_or_without_cffi(host, version):
    python = "/usr/bin/python3" if version == "system" else pythons.find(version)
    if not python:
        pytest.skip(f"Python {version} is not installed")
    result = host(python, UNTOUCHED + "import math, zlib; print('done')")
    assert (result.status, result.out, result.counts) == (1, "done\n", {WRONG_TYPE: 1}), result.err


def test_a_native_thread_of_a_python_program(host):
    result = host(sys.executable, "ctypes.CDLL(path).on_a_thread()")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_a_call_made_with_the_interpreter_lock_held(host):
    result = host(sys.executable, "ctypes.PyDLL(path).here()")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_waiting_for_a_native_thread_with_the_interpreter_lock_held_is_no_deadlock(host):
    result = host(sys.executable, "ctypes.PyDLL(path).on_a_thread(); print('done')")
    assert (result.status, result.out, result.counts) == (1, "done\n", {WRONG_TYPE: 1}), result.err


def test_nor_is_it_once_the_layer_has_joined_that_interpreter(host):
    result = host(sys.executable, "ctypes.CDLL(path).here(); ctypes.PyDLL(path).on_a_thread(); print('done')")
    assert (result.status, result.out) == (3, "done\n")
    assert "holds Python's interpreter lock" in result.err


def test_a_mistake_while_the_interpreter_is_shutting_down(host):
    script = (
        "library = ctypes.CDLL(path); library.here()\nclass Late:\n def __del__(self, f=library.here): f()\nit = Late()"
    )
    result = host(sys.executable, script)
    assert (result.status, sum(each["count"] for each in result.findings)) == (1, 2), result.err


def test_ctrl_c_during_a_call_reaches_the_program(host):
    script = "try:\n ctypes.CDLL(path).interrupted()\n while True: pass\nexcept KeyboardInterrupt: print('caught')"
    result = host(sys.executable, "import signal; signal.signal(2, signal.default_int_handler)\n" + script)
    assert (result.status, result.out, result.counts) == (1, "caught\n", {WRONG_TYPE: 1}), result.err


@pytest.fixture
def embedding(run, program, tmp_path):
    variable = sysconfig.get_config_var
    flags = f"-isystem{variable('INCLUDEPY')}", f"-L{variable('LIBDIR')}", f"-Wl,-rpath,{variable('LIBDIR')}"
    engine = program("embedding.c", *flags, f"-l:{variable('INSTSONAME')}")

    def call(steps, *options):
        home = f"PYTHONHOME={sys.base_prefix}", f"PYTHONPATH={tmp_path}"
        result = run(*options, "--", "env", *home, engine, *steps.split())
        assert result.report["command_status"] == 0, result.err
        return result

    return call


@pytest.mark.parametrize(
    "steps",
    [
        "open start mistake end",
        "open mistake start mistake end mistake",
        "start open mistake end start mistake close open mistake end",
        "start open mistake-in-a-sub-interpreter mistake-without-the-lock mistake end",
    ],
)
def test_a_program_that_embeds_python_has_its_own_interpreter(embedding, steps):
    result = embedding(steps)
    assert {each["vuid"] for each in result.findings} == {WRONG_TYPE}
    assert (result.status, sum(each["count"] for each in result.findings)) == (1, steps.count("mistake"))


COUNTING_RULE = """
import ctypes, decimal
from pyvalidation.vuids import checks, current, tracks, vk

@checks
def counted(info: vk.VkBufferCreateInfo):
    notes = current.device.notes
    notes["count"] = notes.get("count", decimal.Decimal()) + ctypes.c_int(1).value
    yield f"TEAM-buffer-{notes['count']}", "counted"
"""


def test_a_teams_rules_keep_their_modules_and_notes_while_the_programs_python_comes_and_goes(embedding, tmp_path):
    (tmp_path / "team.py").write_text(COUNTING_RULE)
    result = embedding("open mistake start mistake end start mistake end", "--rules", "team.py")
    assert set(result.counts) == {WRONG_TYPE, "TEAM-buffer-1", "TEAM-buffer-2", "TEAM-buffer-3"}, result.err


def test_notes_that_end_with_the_programs_python_fail_the_run(embedding, tmp_path):
    (tmp_path / "team.py").write_text(COUNTING_RULE + "@tracks\ndef noted(call: vk.vkCreateBuffer): pass")
    result = embedding("start open mistake end mistake", "--rules", "team.py")
    assert result.status == 3 and "what your rules had noted" in result.report["problems"][0]


MODULE = """#include <Python.h>
int answer(void);
PyMODINIT_FUNC PyInit_native(void) {
    static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = "native"};
    PyObject *module = PyModule_Create(&definition);
    return PyModule_AddIntConstant(module, "answer", answer()) ? NULL : module;
}
"""


def test_a_teams_rules_can_import_a_module_that_brings_its_own_library(run, offender, tmp_path):
    compile_c(
        "int answer(void) { return 42; }", tmp_path, "-shared", "-fPIC", "-Wl,-soname,libbeside.so", name="libbeside.so"
    )
    flags = f"-isystem{sysconfig.get_config_var('INCLUDEPY')}", f"-L{tmp_path}", "-lbeside", "-Wl,-rpath,$ORIGIN"
    compile_c(MODULE, tmp_path, "-shared", "-fPIC", *flags, name="native.so")
    importing = f"import sys; sys.path.append({str(tmp_path)!r}); import native"
    (tmp_path / "team.py").write_text(importing + COUNTING_RULE.replace("{notes['count']}", "{native.answer}"))
    result = run("--rules", "team.py", "--", offender, "wrong-type")
    assert set(result.counts) == {WRONG_TYPE, "TEAM-buffer-42"}, result.err


def test_a_system_that_allows_no_copy_of_libpython(run, offender, tmp_path):
    refusal = compile_c("int memfd_create(void) { return -1; }", tmp_path, "-shared", "-fPIC", name="refusal")
    result = run("--", "env", f"LD_PRELOAD={refusal}", offender, "wrong-type")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err


def test_a_command_that_only_an_old_driver_knows_is_not_asked_through_the_loader(run, program, tmp_path):
    described = json.loads(null_driver.MANIFEST.read_text())
    real = null_driver.MANIFEST.parent / described["ICD"]["library_path"]
    described["ICD"]["library_path"] = str(program("old_driver.c", "-shared", "-fPIC"))
    (tmp_path / "old.json").write_text(json.dumps(described))
    variables = {"NULL_DRIVER": real, "VK_DRIVER_FILES": tmp_path / "old.json"}
    result = run("--", program("old_driver.c", "-DPROGRAM"), driver=None, env=variables)
    assert (result.status, result.report["calls"]["vkDestroyDevice"]) == (0, 1), result.err
