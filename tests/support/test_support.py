"""The client's own promises: its devices and builders are valid, and a row that is wrong fails."""

import pytest

from tests.support import Device, Family, Finding, Reported, row, rows, valid, vk
from tests.support.devices import Selection
from tests.support.findings import listener


@rows(
    valid("everything"),
    valid("bare", device=Device(api=(1, 0), bare=True)),
    valid("1.1", device=Device(api=(1, 1))),
    valid("group", device=Device(group=True)),
    valid("rivals", device=Device(enable=["fragmentDensityMap", "VK_EXT_buffer_device_address"])),
    valid("without", without=["multiview", "VK_KHR_synchronization2"]),
)
def test_builders_are_valid(gpu):
    gpu.buffer_view(), gpu.sampler(), gpu.descriptor_set(), gpu.query_pool(), gpu.event(), gpu.compute_pipeline()
    gpu.image_view(gpu.bound_image(format=vk.FORMAT_D32_SFLOAT))
    gpu.executable(Family.COMPUTE, secondary=True)
    commands = gpu.in_render_pass()
    gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, gpu.graphics_pipeline())
    gpu.vkCmdDraw(commands, 3, 1)
    gpu.vkCmdEndRenderPass(commands)
    gpu.finish(gpu.held_submission(gpu.end(commands), signal=[gpu.semaphore()]))


@rows(valid())
def test_builders_of_later_features_are_valid(gpu):
    gpu.in_rendering(), gpu.swapchain(), gpu.another().buffer()
    gpu.address(gpu.bound_buffer(usage=vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT))
    gpu.submit(signal=[(gpu.timeline(), 1)])


def test_without_a_promoted_extension_lowers_the_version():
    selection = Selection(Device(without="VK_KHR_synchronization2"))
    assert selection.api == (1, 2)
    assert "synchronization2" not in selection.features
    assert "VK_KHR_video_queue" not in selection.extensions(instance=False)


def reporting(gpu, found=(), always=()):
    listener.deliver("vkCmdDraw", [Finding(identifier, "error", "text", []) for identifier in (*found, *always)])


@pytest.mark.parametrize(
    ("table_row", "complaint"),
    [
        (row("PY-a", found=[]), "nothing was reported"),
        (row("PY-a", found=["PY-a", "PY-b"]), "expected"),
        (row("PY-a", found=["PY-a"], also="PY-b"), "expected"),
        (row("PY-a", found=["PY-a"], says="other"), "the words"),
        (row("PY-a", found=["PY-a"], warning=True), "warning"),
        (row("PY-a", found=[], given={"always": ["PY-a"]}), "twin is not silent"),
    ],
)
def test_a_wrong_row_fails(gpu_pool, table_row, complaint):
    test = rows(table_row, device=Device(layer=False))(reporting)
    (case,) = test.pytestmark[0].args[1][0].values
    with pytest.raises(AssertionError, match=complaint):
        test(case, gpu_pool)


def test_a_swallowed_finding_still_fails(gpu_pool):
    with pytest.raises(Reported), gpu_pool.gpu(Device(layer=False)) as gpu, pytest.raises(Reported):
        reporting(gpu, ["PY-a"])
