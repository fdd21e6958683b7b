"""Where a finding points."""

import platform
import shutil
import subprocess
import sys

import pytest

from tests.support import compile_c
from tests.support.command_line import OFFENDER, line_of


@pytest.mark.parametrize("symbolizer", ["addr2line", None])
@pytest.mark.parametrize("flags", [(), ("-O2",), ("-no-pie",)])
def test_file_and_line(run, tmp_path, flags, symbolizer):
    program = compile_c(OFFENDER, tmp_path, *flags)
    if symbolizer:
        (tmp_path / symbolizer).symlink_to(shutil.which(symbolizer))
    (finding,) = run("--", program, "promoted", env={"PATH": tmp_path} if symbolizer else {}).findings
    assert finding["source"] == {"file": str(OFFENDER), "line": line_of("PROMOTED")}
    assert finding["function"] == "promoted"


def test_a_shared_library(run, tmp_path):
    library = compile_c(OFFENDER, tmp_path, "-shared", "-fPIC", "-Dmain=enter", name="liboffender.so")
    program = compile_c("int enter(int, char **); int main(int n, char **v) { return enter(n, v); }", tmp_path, library)
    (finding,) = run("--", program, "wrong-type").findings
    assert (finding["address"]["module"], finding["source"]["line"]) == (str(library), line_of("WRONG_TYPE"))


def test_an_inlined_binding_is_passed_over(run, tmp_path):
    wrapper = """static inline __attribute__((always_inline))
        int create(VkDevice d, const VkBufferCreateInfo *i, void *a, VkBuffer *b) { return vkCreateBuffer(d, i, a, b); }
        #define vkCreateBuffer create"""
    (tmp_path / "vulkan_funcs.hpp").write_text(wrapper)
    source = f'#include "vulkan.h"\n#include "vulkan_funcs.hpp"\n#include "{OFFENDER}"\n'
    (finding,) = run("--", compile_c(source, tmp_path), "wrong-type").findings
    assert finding["source"] == {"file": str(OFFENDER), "line": line_of("WRONG_TYPE")}


def test_without_debug_information_the_offset_leads_to_the_line(run, offender, tmp_path):
    subprocess.run(["strip", "-o", tmp_path / "stripped", offender], check=True)
    result = run("--", "./stripped", "wrong-type")
    (finding,) = result.findings
    offset = finding["address"]["offset"]
    assert finding["source"] is None
    assert f"at stripped+{offset:#x}\n" in result.err
    line = subprocess.check_output(["addr2line", "-e", offender, hex(offset - 1)], text=True)
    assert line.split()[0].endswith(f"offender.c:{line_of('WRONG_TYPE')}")


def test_a_missing_symbolizer_is_named(run, offender):
    result = run("--", offender, "wrong-type", env={"PATH": "/nowhere"})
    assert (result.status, result.findings[0]["source"]) == (1, None)
    assert "no addr2line" in result.err


def test_a_python_program(run, tmp_path):
    lines = [
        "import ctypes",
        "def start(info):",
        "    ctypes.CDLL('libvulkan.so.1').vkCreateInstance(info, None, ctypes.byref(ctypes.c_void_p()))",
        "start((ctypes.c_uint32 * 16)(1, 0, 0, 0, 0x100))  # an undefined flag",
    ]
    (tmp_path / "game.py").write_text("\n".join(lines))
    result = run("--", sys.executable, "game.py")
    assert result.findings[0]["source"] == {"file": str(tmp_path / "game.py"), "line": 3}
    assert "at game.py:3 in start\n" in result.err


@pytest.mark.parametrize("symbolizer", ["addr2line", None])
@pytest.mark.parametrize("flags", [("-O0",), ("-O2",), ("-O2", "-gdwarf-4")])
def test_split_debug_information(run, tmp_path, flags, symbolizer):
    program = compile_c(OFFENDER, tmp_path, "-gsplit-dwarf", *flags)
    if symbolizer:
        (tmp_path / symbolizer).symlink_to(shutil.which(symbolizer))
    (finding,) = run("--", program, "promoted", env={"PATH": tmp_path} if symbolizer else {}).findings
    assert finding["source"] == {"file": str(OFFENDER), "line": line_of("PROMOTED")}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the fiber is written for x86-64")
def test_the_stack_ends_at_a_return_address_that_leads_nowhere(run, tmp_path):
    source = """#include "setup.h"
        __attribute__((used)) static void fiber(void) { misuse(device); exit(0); }
        int main(void) {
            start();
            char *top = (char *)malloc(1 << 20) + (1 << 20);
            __asm__ volatile("mov %0, %%rsp; push %1; jmp fiber" :: "r"(top), "r"(0xdeaddeaddeaddead));
        }"""
    result = run("--", compile_c(source, tmp_path))
    assert (result.status, [each["function"] for each in result.findings[0]["stack"]]) == (1, ["misuse", "fiber"])
