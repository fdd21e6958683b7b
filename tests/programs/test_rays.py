"""A program that builds acceleration structures and traces rays: on lavapipe, or else on the null driver."""

from pathlib import Path

import pytest

from tests.programs.building import build, calls_of_clean_run, embed

FOLDER = Path(__file__).with_name("rays")
HIT_AND_MISS = "2 1"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rays")
    for stage in ("rgen", "rmiss", "rchit"):
        embed(FOLDER / f"scene.{stage}", folder / f"{stage}.h", stage, "--target-env", "vulkan1.2")
    return build(FOLDER / "scene.c", folder)


def test_it_runs_clean_and_without_python(run, tmp_path, program):
    assert calls_of_clean_run(run, tmp_path, program, HIT_AND_MISS)["vkCmdTraceRaysIndirectKHR"]


def test_an_update_is_reported_at_the_line_that_recorded_it(run, program):
    (finding,) = run("--", program, "too few").findings
    assert finding["vuid"] == "VUID-vkCmdBuildAccelerationStructuresKHR-primitiveCount-03769"
    line = Path(finding["source"]["file"]).read_text().splitlines()[finding["source"]["line"] - 1]
    assert "vkCmdBuildAccelerationStructuresKHR" in line
