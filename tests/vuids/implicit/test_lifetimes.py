"""When a handle is alive: created, retrieved, pooled, or made in a batch that partly fails. And what is leaked."""

import pytest

from tests.support import Device, fires, row, rows, twin, valid, vk

COMPUTE = vk.PIPELINE_BIND_POINT_COMPUTE


@fires("vkGetFenceStatus-fence-parameter", says="destroyed")
def test_a_destroyed_object(gpu, broken):
    fence = gpu.fence()
    if broken:
        gpu.destroy(fence)
    gpu.vkGetFenceStatus(fence)


@fires("vkGetFenceStatus-fence-parameter")
def test_a_handle_of_another_type(gpu, broken):
    gpu.vkGetFenceStatus(gpu.event() if broken else gpu.fence())


@fires("vkGetFenceStatus-fence-parent", says="another device")
def test_a_sibling_device(gpu, broken):
    gpu.vkGetFenceStatus((gpu.another() if broken else gpu).fence())


@fires("PY-foreign-object", says="pCreateInfo->buffer")
def test_a_foreign_handle_without_a_statement(gpu, broken):
    gpu.buffer_view((gpu.another() if broken else gpu).bound_buffer())


@fires("vkFreeCommandBuffers-pCommandBuffers-parent", says="commandPool")
def test_a_command_buffer_of_another_pool(gpu, broken):
    commands = gpu.command_buffer()
    gpu.vkFreeCommandBuffers(gpu.command_pool() if broken else commands.pool, [commands])


@rows(
    row("pDescriptorSets-parameter", end="vkResetDescriptorPool"),
    row("pDescriptorSets-parameter", end="vkDestroyDescriptorPool"),
    owners="vkCmdBindDescriptorSets",
)
def test_a_set_ends_with_its_pool(gpu, owner, end=None):
    descriptors = gpu.descriptor_set()
    if end:
        gpu.call(end, descriptors.pool)
    gpu.vkCmdBindDescriptorSets(gpu.recording(), COMPUTE, gpu.pipeline_layout(descriptors.layout), 0, [descriptors])


@fires("VkImageViewCreateInfo-image-parameter")
def test_a_retrieved_image_ends_with_its_swapchain(gpu, broken):
    swapchain = gpu.swapchain()
    gpu.vkGetSwapchainImagesKHR(swapchain)
    if broken:
        gpu.destroy(swapchain)
    gpu.image_view(swapchain.images[0])


@rows(row("sampler-parameter", destructions=twin(2, 3)), owners="vkDestroySampler")
def test_a_handle_that_the_driver_gives_twice(gpu, owner, destructions):
    sampler = gpu.sampler()
    gpu.driver.repeat_handle()
    assert gpu.sampler() == sampler
    for _ in range(destructions):
        gpu.destroy(sampler)


@pytest.mark.parametrize("result", [vk.ERROR_OUT_OF_DEVICE_MEMORY, vk.PIPELINE_COMPILE_REQUIRED])
def test_a_batch_that_partly_fails(gpu, result):
    info = gpu.compute_pipeline().info
    gpu.driver.fail("vkCreateComputePipelines", result, only=[1])
    first, failed, last = gpu.vkCreateComputePipelines(0, [info] * 3, check=False)
    assert (gpu.result, failed) == (result, 0)
    for pipeline in (first, last):
        gpu.vkCmdBindPipeline(gpu.recording(), COMPUTE, pipeline)


def test_a_failed_creation_makes_nothing(gpu):
    gpu.driver.fail("vkCreateFence", vk.ERROR_OUT_OF_HOST_MEMORY)
    gpu.vkCreateFence(pFence=gpu.pin([0xABC0], "uint64_t"), check=False)
    with gpu.expect("VUID-vkGetFenceStatus-fence-parameter"):
        gpu.vkGetFenceStatus(0xABC0)


def test_leaks_are_reported_once_for_each_type(gpu):
    other = gpu.another(Device(bare=True))
    for _ in range(300):
        other.fence()
    other.command_buffer()
    other.queue()
    with gpu.expect("VUID-vkDestroyDevice-device-05137", forward=True) as findings:
        other.vkDestroyDevice()
    pools, fences = (each.message for each in findings)
    assert "1 VkCommandPool" in pools
    assert "300 VkFence" in fences


@rows(
    row("device-05137", keeps="fence", says="1 VkFence"),
    row("device-05137", keeps="swapchain", says="1 VkSwapchainKHR"),
    valid("what is retrieved", keeps="queue"),
    owners="vkDestroyDevice",
)
def test_leaked_from_a_device(gpu, owner, keeps=None):
    other = gpu.another()
    if keeps:
        getattr(other, keeps)()
    other.vkDestroyDevice()


@rows(
    row("instance-00629", keeps="surface", says="1 VkSurfaceKHR"),
    row("instance-00629", keeps="device", says="1 VkDevice"),
    valid("a display mode, which cannot be destroyed", keeps="mode"),
    owners="vkDestroyInstance",
)
def test_leaked_from_an_instance(gpu, owner, keeps=None):
    other = gpu.another(new_instance=True)
    if keeps == "surface":
        other.surface()
    if keeps == "mode":
        display = other.vkGetPhysicalDeviceDisplayPropertiesKHR()[0].display
        other.vkCreateDisplayModeKHR(display, parameters={"visibleRegion": (64, 64), "refreshRate": 60})
    if keeps != "device":
        other.vkDestroyDevice()
    other.destroy(other.messenger)
    other.vkDestroyInstance()


def test_an_instance_cannot_be_kept_from_ending(gpu):
    """The loader would keep a freed instance on its list."""
    other = gpu.another(new_instance=True)
    arrived = gpu.driver.calls("vkDestroyInstance")
    with gpu.expect("VUID-vkDestroyInstance-instance-00629"):
        other.vkDestroyInstance()
    assert gpu.driver.calls("vkDestroyInstance") == arrived + 1


def test_an_instance_in_place_of_a_device_is_not_forwarded(gpu):
    with gpu.expect("VUID-vkDeviceWaitIdle-device-parameter", forward=True):
        assert gpu.vkDeviceWaitIdle(device=gpu.instance) == vk.ERROR_VALIDATION_FAILED
    assert not gpu.driver.calls("vkDeviceWaitIdle")
