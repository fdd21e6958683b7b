"""The hazards of real programs. The Khronos layer 1.4.363 reports each too, with its check of load operations on."""

import sys
from pathlib import Path

import pytest

from tests.programs.test_real_programs import REUSED_SEMAPHORE, ZINK
from tests.support import libraries

GLMARK = ["glmark2", "-s", "64x64", *(f"-b{scene}:nframes=4" for scene in ("texture", "desktop", "buffer", "shadow"))]


def hazards(result):
    found = (each for each in result.findings if each["vuid"].startswith("SYNC-"))
    return {(each["vuid"].removeprefix("SYNC-HAZARD-"), each["command"]) for each in found}


def test_vkcube_has_none_and_starts_no_python(run, display, tmp_path):
    result = run("--hazards", "--", *libraries.logging_to(tmp_path), "vkcube", "--c", "20", driver=None, env=display)
    assert result.report["calls"]["vkQueuePresentKHR"] and set(result.counts) <= {REUSED_SEMAPHORE}, result.err
    assert result.findings or not libraries.loaded_python(tmp_path)


def test_wgpu_has_none(run):
    result = run("--hazards", "--", sys.executable, Path(__file__).with_name("compute.py"), driver=None)
    assert result.report["calls"]["vkCmdDispatch"] and not hazards(result), result.err


@pytest.mark.parametrize(
    ("arguments", "known"),
    [
        # It waits for the acquisition in a stage that its transition leaves out, and loads depth with no barrier.
        (["--", *GLMARK], {("WRITE-AFTER-READ", "vkCmdPipelineBarrier2"), ("READ-AFTER-WRITE", "vkCmdBeginRendering")}),
        # It presents without a semaphore, and has no barrier between its render passes.
        (
            ["--timeout", "8", "--", "vkd3d-gears"],
            {("PRESENT-AFTER-WRITE", "vkQueuePresentKHR"), ("READ-AFTER-WRITE", "vkCmdBeginRenderPass")},
        ),
    ],
    ids=["zink", "vkd3d"],
)
def test_only_the_known_ones(run, display, arguments, known):
    result = run("--hazards", *arguments, driver=None, env=display | ZINK)
    assert result.report["calls"]["vkQueuePresentKHR"] and hazards(result) <= known, result.err
