"""A finding's site is the first frame in the user's own code."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from pyvalidation.tools.run.findings import Finding, Frame, Source
from pyvalidation.tools.run.stacks import Locator
from tests.support import compile_c
from tests.support.command_line import line_of

PROGRAMS = Path(__file__).with_name("programs")
TWO_CALLERS = """#include "setup.h"
int main(void) {
    start();
    for (int i = 0; i < 40; i++) misuse(device);
    for (int i = 0; i < 25; i++) misuse(device);
    stop();
}"""


def sites(result):
    return [(Path(each["source"]["file"]).name, each["source"]["line"], each["count"]) for each in result.findings]


def test_vulkan_raii(run, raii, tmp_path):
    result = run("--sarif", "sarif", "--html", "html", "--", raii, "both")
    assert sites(result) == [("raii.cpp", line_of(mark, PROGRAMS / "raii.cpp"), 30) for mark in ("OLD", "NEW")]
    stack = result.findings[0]["stack"]
    assert "/vulkan/vulkan_" in stack[0]["source"]["file"] and stack[0]["skipped"]
    assert [each["function"].partition("(")[0] for each in stack if not each["skipped"]] == ["old_mistake", "main"]
    frames = json.loads((tmp_path / "sarif").read_text())["runs"][0]["results"][0]["stacks"][0]["frames"]
    lines = [each["location"]["physicalLocation"]["region"]["startLine"] for each in frames]
    assert lines == [each["source"]["line"] for each in stack]
    assert f'<li class="quiet">{stack[0]["source"]["file"]}:{lines[0]} in ' in (tmp_path / "html").read_text()


def test_a_baseline_does_not_hide_another_caller_of_a_wrapper(run, raii):
    run("--update-baseline", "--baseline", "baseline.json", "--", raii)
    result = run("--baseline", "baseline.json", "--", raii, "both")
    assert (result.status, sites(result)) == (1, [("raii.cpp", line_of("NEW", PROGRAMS / "raii.cpp"), 30)])


@pytest.mark.parametrize("level", ["0", "2"])
def test_ash(run, tmp_path, level):
    library = tmp_path / ".cargo/registry/src/index.crates.io-1949cf8c6b5b557f/ash-0.38.0+1.3.281/src/lib.rs"
    library.parent.mkdir(parents=True)
    shutil.copy(PROGRAMS / "ash.rs", library)
    for arguments in (
        ["--crate-name=ash", "--crate-type=rlib", library],
        ["--extern=ash=libash.rlib", "-Clink-arg=-l:libvulkan.so.1", PROGRAMS / "game.rs"],
    ):
        subprocess.run(["rustc", "--edition=2021", "-g", f"-Copt-level={level}", *arguments], cwd=tmp_path, check=True)
    result = run("--", "./game")
    assert sites(result) == [("game.rs", line_of(mark, PROGRAMS / "game.rs"), 1) for mark in ("FIRST", "SECOND")]
    assert result.findings[0]["stack"][0]["source"]["file"] == str(library)


@pytest.mark.parametrize("flags", [(), ("-O2",), ("-O2", "-fno-inline")])
def test_repeats_are_counted_for_each_caller_of_a_teams_wrapper(run, tmp_path, flags):
    result = run("--skip-frames", "support/*.h", "--", compile_c(TWO_CALLERS, tmp_path, *flags))
    assert sites(result) == [("program.c", 4, 40), ("program.c", 5, 25)]


def test_a_baseline_outlasts_the_naming_of_a_wrapper(run, tmp_path):
    program = compile_c(TWO_CALLERS, tmp_path)
    assert len(run("--update-baseline", "--baseline", "baseline.json", "--", program).report["suppressed"]) == 1
    (tmp_path / "pyproject.toml").write_text('[tool.pyvalidation]\nskip-frames = ["misuse"]')
    result = run("--baseline", "baseline.json", "--", program)
    assert (result.status, len(result.report["suppressed"])) == (0, 2)


def test_a_library_without_debug_information_can_be_passed_over(run, tmp_path):
    engine = '#include "setup.h"\nvoid draw(void) { start(); misuse(device); stop(); }'
    library = compile_c(engine, tmp_path, "-shared", "-fPIC", "-s", name="libengine.so")
    program = compile_c("void draw(void);\nint main(void) { draw(); }", tmp_path, library)
    assert sites(run("--skip-frames", "libengine.so", "--", program)) == [("program.c", 2, 1)]


@pytest.mark.parametrize(
    ("file", "is_wrapper"),
    [
        ("/sdk/include/vulkan/vulkan_funcs.hpp", True),
        ("/game/vendor/ash/src/device.rs", True),
        ("/home/me/.cargo/registry/src/index.crates.io-1949cf8c6b5b557f/wgpu-hal-27.0.4/src/vulkan/device.rs", True),
        ("/game/.venv/lib/python3.12/site-packages/vulkan/_vulkan.py", True),
        ("/game/src/vulkan/vulkan_device.hpp", False),
        ("/work/splash/src/main.rs", False),
        ("/work/registry/src/gpu/main.rs", False),
    ],
)
def test_what_is_a_wrapper_by_default(file, is_wrapper):
    stack = Frame(Source(file, 1), None), Frame(Source("/game/main.c", 2), None)
    (found,) = Locator([]).locate([Finding("V", "error", "", "vkA", "", "", (), (), None, None, 1, (), stack=stack)])
    assert found.source == stack[is_wrapper].source


def test_with_nothing_but_wrappers_the_innermost_is_the_site(run, tmp_path):
    result = run("--skip-frames", "*", "--", compile_c(TWO_CALLERS, tmp_path))
    assert [(file, count) for file, _, count in sites(result)] == [("setup.h", 65)]
