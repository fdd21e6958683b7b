"""What a tracker leaves incomplete is not believed, and only that."""

import sys
from pathlib import Path

import pytest

from tests.support import vk
from tests.support.gpu import Pool
from tests.support.interpreter import may_enter_python

OUTSIDE = "VUID-vkCmdClearAttachments-pRects-06937"
ROOT = Path(__file__).parents[2]


@pytest.fixture(params=["on", "off"])
def gpu(request):
    pool = Pool("py", request.param)
    with pool.gpu() as gpu:
        gpu.reusable = False
        yield gpu


def twice(gpu, create):
    """An object whose handle the driver has given to another too."""
    first = create()
    gpu.driver.repeat_handle()
    assert create() == first
    return first


def in_render_pass(gpu, commands, repeated):
    render_pass = twice(gpu, gpu.render_pass) if repeated else gpu.render_pass()
    gpu.in_render_pass(commands, gpu.framebuffer(render_pass))


def clear(gpu, commands, layers=1):
    rect = {"rect": {"extent": {"width": 1, "height": 1}}, "layerCount": layers}
    gpu.vkCmdClearAttachments(commands, pAttachments=[{"aspectMask": vk.IMAGE_ASPECT_COLOR_BIT}], pRects=[rect])


def test_a_recording_is_in_doubt_until_it_is_begun_again(gpu):
    commands, other = gpu.recording(), gpu.recording()
    in_render_pass(gpu, commands, repeated=True)
    with may_enter_python():
        clear(gpu, commands)
        clear(gpu, commands, layers=100)
    with gpu.expect("VUID-vkCmdSetDeviceMask-deviceMask-00109"):
        gpu.vkCmdSetDeviceMask(commands, 0)

    in_render_pass(gpu, other, repeated=False)
    with gpu.expect(OUTSIDE):
        clear(gpu, other, layers=100)

    gpu.vkCmdEndRenderPass(commands)
    gpu.vkEndCommandBuffer(commands)
    gpu.vkBeginCommandBuffer(commands, {})
    in_render_pass(gpu, commands, repeated=False)
    with gpu.expect(OUTSIDE):
        clear(gpu, commands, layers=100)


SCENE = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from tests.layer.test_trust import Pool, twice
with Pool("py", "on").gpu() as gpu:
    buffer = twice(gpu, gpu.buffer)
    gpu.vkCmdFillBuffer(gpu.recording(), buffer, 0, 4, 0)
"""


def test_a_run_says_how_many_checks_were_skipped(run):
    result = run("--", sys.executable, "-c", SCENE)
    skipped = result.report["skipped"]
    assert (result.status, result.findings) == (0, [])
    assert skipped["vkCmdFillBuffer"] > 0 and "vkBeginCommandBuffer" not in skipped
    assert f"{sum(skipped.values())} checks skipped" in result.err
