"""Layouts from one command buffer to the next."""

import os

from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.copies.scenarios import transition
from tests.vuids.presentation.scenes import SHARED, acquire, present
from tests.vuids.synchronization import transitions
from tests.vuids.synchronization.barriers import IMAGE, IMAGE_BARRIERS, record
from tests.vuids.synchronization.layouts import CLEAR, GENERAL, SAMPLED, SOURCE, TARGET, clearing, executing, moving

OPAQUE = vk.EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT
HOST = vk.IMAGE_USAGE_HOST_TRANSFER_BIT | vk.IMAGE_USAGE_TRANSFER_DST_BIT | vk.IMAGE_USAGE_TRANSFER_SRC_BIT
LEFT = twin(TARGET, SOURCE)


def in_two_calls(gpu, image, layout):
    gpu.submit(moving(gpu, image, layout))
    gpu.submit(clearing(gpu, image))


def in_one_batch(gpu, image, layout):
    gpu.submit(moving(gpu, image, GENERAL), moving(gpu, image, layout, GENERAL), clearing(gpu, image))


def in_two_batches(gpu, image, layout):
    gpu.submit_batches("vkQueueSubmit2", [moving(gpu, image, layout)], [clearing(gpu, image)])


def recorded_backwards(gpu, image, layout):
    second = clearing(gpu, image)
    gpu.submit(moving(gpu, image, layout), second)


def on_two_queues(gpu, image, layout):
    semaphore = gpu.semaphore()
    gpu.submit(moving(gpu, image, layout), signal=[semaphore])
    gpu.submit(clearing(gpu, image), wait=[semaphore], queue=gpu.queue(index=1))


def in_two_secondaries(gpu, image, layout):
    executing(gpu, moving(gpu, image, layout, secondary=True), clearing(gpu, image, secondary=True))


def from_primary_to_secondary(gpu, image, layout):
    commands = gpu.recording()
    transition(gpu, commands, image, layout)
    executing(gpu, clearing(gpu, image, secondary=True), commands=commands)


def between_submitted_secondaries(gpu, image, layout):
    gpu.submit(executing(gpu, moving(gpu, image, layout, secondary=True)))
    gpu.submit(executing(gpu, clearing(gpu, image, secondary=True)))


def from_the_host(gpu, image, layout):
    transitions.transition(gpu, transitions.ON_HOST, image, newLayout=layout)
    gpu.submit(clearing(gpu, image))


def waiting_before_the_signal(gpu, image, layout):
    timeline = gpu.timeline()
    gpu.submit(wait=[(timeline, 1)], queue=gpu.queue(index=1))
    gpu.submit(clearing(gpu, image), queue=gpu.queue(index=1))
    gpu.submit(moving(gpu, image, layout), signal=[(timeline, 2)])


def through_two_waits_and_the_host(gpu, image, layout):
    timeline = gpu.timeline()
    gpu.submit(clearing(gpu, image), wait=[(timeline, 2)], queue=gpu.queue(index=1))
    gpu.submit(moving(gpu, image, layout), wait=[(timeline, 1)], signal=[(timeline, 2)])
    gpu.vkSignalSemaphore(semaphore=timeline, value=1)


def after_a_signal_from_outside(gpu, image, layout):
    """The held command buffer is recorded anew before the layer gets to apply it."""
    timeline = gpu.timeline(pNext=[vk.ExportSemaphoreCreateInfo(handleTypes=OPAQUE)])
    os.close(gpu.vkGetSemaphoreFdKHR(semaphore=timeline, handleType=OPAQUE))
    first, fence = moving(gpu, image, layout), gpu.fence()
    gpu.submit(first, wait=[(timeline, 1)], fence=fence)
    gpu.driver.fail("vkWaitForFences", vk.SUCCESS)
    gpu.vkWaitForFences([fence], True, 0)
    gpu.vkResetCommandBuffer(first, 0)
    gpu.submit(clearing(gpu, image))


ORDERS = (
    in_two_calls, in_one_batch, in_two_batches, recorded_backwards, on_two_queues, in_two_secondaries,
    from_primary_to_secondary, between_submitted_secondaries, from_the_host, waiting_before_the_signal,
    through_two_waits_and_the_host, after_a_signal_from_outside,
)  # fmt: skip


@rows(
    *(row(CLEAR, layout=LEFT, given={"order": (order,)}, says="is in VK_IMAGE_LAYOUT_TRANSFER_SRC") for order in ORDERS)
)
def test_orders(gpu, order, layout):
    order[0](gpu, gpu.bound_image(usage=HOST), layout)


@rows(
    row(CLEAR, moved=None, says="VK_IMAGE_LAYOUT_UNDEFINED"),
    row(CLEAR, moved=twin({"layerCount": 3}, {"layerCount": 2}), says="layer 2 of level 1 of VkImage"),
    valid("alias", moved=None, flags=vk.IMAGE_CREATE_ALIAS_BIT),
    valid("external", moved=None, pNext=[vk.ExternalMemoryImageCreateInfo(handleTypes=OPAQUE)]),
    valid("group", moved=None, device=Device(group=True)),
)
def test_first_use(gpu, moved=(), **changes):
    image = gpu.bound_image(mipLevels=2, arrayLayers=4, **changes)
    if moved is not None:
        gpu.submit(moving(gpu, image, TARGET, **dict(moved)))
    gpu.submit(clearing(gpu, image, baseMipLevel=1, layerCount=3))


@rows(row("oldLayout-01197", times=twin(1, 2)), owners=IMAGE_BARRIERS)
def test_submitted_again(gpu, owner, times):
    image, commands = gpu.bound_image(), gpu.recording(flags=vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)
    gpu.submit(moving(gpu, image, TARGET))
    transitions.transition(gpu, owner, image, TARGET, SAMPLED, commands=commands)
    gpu.submit(*[gpu.end(commands)] * times)


@rows(
    row("VkImageMemoryBarrier-oldLayout-01197", old=LEFT, given={"command": "vkCmdWaitEvents"}),
    row("VkImageMemoryBarrier2-oldLayout-01197", old=LEFT, given={"command": "vkCmdWaitEvents2"}),
)
def test_events(gpu, command, old):
    image, commands, event = gpu.bound_image(), gpu.recording(), gpu.event()
    transition(gpu, commands, image, TARGET)
    change = {"event": event, "image": image, "oldLayout": old, "newLayout": SAMPLED}
    if command == "vkCmdWaitEvents":
        gpu.vkCmdSetEvent(commands, event, vk.PIPELINE_STAGE_ALL_COMMANDS_BIT)
    else:
        record(gpu, "vkCmdSetEvent2", commands, IMAGE, **change)
    record(gpu, command, commands, IMAGE, **change)
    transition(gpu, commands, image, GENERAL, SAMPLED)


def test_the_wrong_one_of_two_needs_is_blamed(gpu):
    image, commands = gpu.bound_image(), gpu.recording()
    gpu.submit(moving(gpu, image, SOURCE))
    gpu.vkCmdClearColorImage(commands, image, TARGET, {}, [gpu.subresource_range(image)])
    transition(gpu, commands, image, GENERAL, SOURCE)
    with gpu.expect(f"VUID-{CLEAR}"):
        gpu.submit(gpu.end(commands))


def test_a_failed_submission_changes_nothing(gpu):
    image = gpu.bound_image()
    gpu.submit(moving(gpu, image, SOURCE))
    commands = moving(gpu, image, TARGET, SOURCE)
    gpu.driver.fail("vkQueueSubmit", vk.ERROR_OUT_OF_HOST_MEMORY)
    gpu.submit(commands, check=False)
    gpu.submit(commands)


@fires("VUID-VkHostImageLayoutTransitionInfo-oldLayout-09229")
def test_from_the_device_to_the_host(gpu, broken):
    image = gpu.bound_image(usage=HOST)
    gpu.finish(gpu.held_submission(moving(gpu, image, SOURCE if broken else TARGET)))
    transitions.transition(gpu, transitions.ON_HOST, image, TARGET)


PRESENTABLE = vk.IMAGE_LAYOUT_PRESENT_SRC_KHR


@rows(
    row("pImageIndices-01430", layouts=twin([PRESENTABLE], []), says="VK_IMAGE_LAYOUT_UNDEFINED"),
    row("pImageIndices-01430", layouts=twin([TARGET, PRESENTABLE], [PRESENTABLE, TARGET])),
    valid("shared", layouts=[vk.IMAGE_LAYOUT_SHARED_PRESENT_KHR], presentMode=SHARED, minImageCount=1),
    owners="VkPresentInfoKHR",
)
def test_presentation(gpu, owner, layouts, **changes):
    swapchain = gpu.swapchain(**changes)
    index = acquire(gpu, swapchain)
    gpu.submit(*(moving(gpu, swapchain.images[index], layout) for layout in layouts))
    gpu.vkGetSwapchainImagesKHR(swapchain)
    present(gpu, swapchain, indices=[index])


def test_a_presentable_image_is_changed_through_its_alias(gpu):
    swapchain = gpu.swapchain()
    index, chain = acquire(gpu, swapchain), [vk.ImageSwapchainCreateInfoKHR(swapchain=swapchain)]
    alias = gpu.image(extent=(256, 256, 1), pNext=chain)
    bound = vk.BindImageMemorySwapchainInfoKHR(swapchain=swapchain, imageIndex=index)
    gpu.vkBindImageMemory2([{"image": alias, "pNext": [bound]}])
    gpu.submit(moving(gpu, alias, PRESENTABLE))
    present(gpu, swapchain, indices=[index])
