"""A program that builds acceleration structures and traces rays: on lavapipe, or else on the null driver."""

import subprocess
from pathlib import Path

import pytest

from tests.programs.test_cases import LENIENT
from tests.support import compile_c, libraries

FOLDER = Path(__file__).with_name("rays")
NO_RAY_TRACING = 77
HIT_AND_MISS = "2 1\n"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rays")
    for stage in ("rgen", "rmiss", "rchit"):
        options = "--target-env", "vulkan1.2", "--vn", stage, "-o", folder / f"{stage}.h"
        subprocess.run(["glslangValidator", *options, FOLDER / f"scene.{stage}"], check=True)
    return compile_c(FOLDER / "scene.c", folder, f"-I{folder}", *LENIENT)


def test_it_runs_clean_and_without_python(run, tmp_path, program):
    command = "--", *libraries.logging_to(tmp_path), program
    result, expected = run(*command, driver=None), HIT_AND_MISS
    if result.status == NO_RAY_TRACING:
        result, expected = run(*command), "0 0\n"
    assert (result.status, result.findings, result.out) == (0, [], expected), result.err
    assert result.report["calls"]["vkCmdTraceRaysIndirectKHR"]
    assert not libraries.loaded_python(tmp_path)


def test_an_update_is_reported_at_the_line_that_recorded_it(run, program):
    (finding,) = run("--", program, "too few").findings
    assert finding["vuid"] == "VUID-vkCmdBuildAccelerationStructuresKHR-primitiveCount-03769"
    line = Path(finding["source"]["file"]).read_text().splitlines()[finding["source"]["line"] - 1]
    assert "vkCmdBuildAccelerationStructuresKHR" in line
