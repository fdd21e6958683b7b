"""Which images of a swapchain the application holds."""

from ... import Findings, checks, current, show, tracks, tracks_before, vk
from ...api.registration import tracks_failure
from ...knowledge.comparisons import needs
from ...models.progress import UNFINISHED, had_no_effect
from ...state import Swapchain
from ...state.presentation import ACQUIRED, SHARED_MODES, TURNED_DOWN, WITH_ENGINE

FOREVER = (1 << 64) - 1
STALLS = {vk.vkAcquireNextImageKHR: "surface-07783", vk.vkAcquireNextImage2KHR: "surface-07784"}


def _is_held(identifier: str, swapchain: Swapchain, index: int, shown: object) -> Findings:
    slot = swapchain.presenting.slots.get(index)
    if 0 < swapchain.image_count <= index:
        yield identifier, f"{shown} must be less than the {swapchain.image_count} images of {swapchain}"
    elif not slot or slot.holder == WITH_ENGINE:
        yield identifier, f"{shown} names an image of {swapchain} that is not acquired"


@checks
def makes_progress(call: vk.vkAcquireNextImageKHR | vk.vkAcquireNextImage2KHR) -> Findings:
    request = call if isinstance(call, vk.vkAcquireNextImageKHR) else call.pAcquireInfo
    swapchain = request.swapchain
    count, kept = swapchain.image_count, swapchain.presenting.kept_images
    held = sum(1 for slot in swapchain.presenting.slots.values() if slot.holder == ACQUIRED)
    if request.timeout == FOREVER and count and kept and held > max(count - kept, 0):
        yield (
            STALLS[type(call)],
            f"{show(request).timeout!s} is UINT64_MAX, but the call may never return: {held} of the {count} images of "
            f"{swapchain} are acquired, and the surface's minImageCount is {kept}. Present one first",
        )


@checks
def devices_exist(info: vk.VkAcquireNextImageInfoKHR) -> Findings:
    count = current.device.group_size
    if info.deviceMask.bit_length() > count:
        yield "deviceMask-01290", f"{show(info).deviceMask:#x} has a bit beyond the {count} physical devices"
    if not info.deviceMask:
        yield "deviceMask-01291", f"{show(info).deviceMask} must name a physical device"


@tracks
def acquired(call: vk.vkAcquireNextImageKHR | vk.vkAcquireNextImage2KHR) -> None:
    request = call if isinstance(call, vk.vkAcquireNextImageKHR) else call.pAcquireInfo
    if call.result in (vk.VK_SUCCESS, vk.VK_SUBOPTIMAL_KHR):
        slot = request.swapchain.presenting.slots.add(call.pImageIndex[0])
        slot.holder, slot.was_acquired = ACQUIRED, True
        slot.device_mask = 0 if isinstance(call, vk.vkAcquireNextImageKHR) else call.pAcquireInfo.deviceMask


@checks
def deferred_image_has_memory(bind: vk.VkBindImageMemorySwapchainInfoKHR) -> Findings:
    presenting = bind.swapchain.presenting
    slot = presenting.slots.get(bind.imageIndex)
    if presenting.flags & vk.VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR and not (
        slot and slot.was_acquired
    ):
        yield (
            "swapchain-07756",
            f"{show(bind).imageIndex} has never been acquired, and {bind.swapchain} defers its allocations",
        )


@checks
def presented_images_are_held(info: vk.VkPresentInfoKHR) -> Findings:
    for index, swapchain in enumerate(info.pSwapchains):
        yield from _is_held(
            "pImageIndices-01430", swapchain, info.pImageIndices[index], show(info).pImageIndices[index]
        )


def _hand_over(info: vk.VkPresentInfoKHR, holder: int) -> None:
    """A shared image is acquired once, and presented any number of times."""
    for swapchain, index in zip(info.pSwapchains, info.pImageIndices, strict=True):
        slot = swapchain.presenting.slots.get(index)
        if slot and swapchain.presenting.mode not in SHARED_MODES:
            slot.holder = holder


@tracks_before
def presented(call: vk.vkQueuePresentKHR) -> None:
    _hand_over(call.pPresentInfo, WITH_ENGINE)


@tracks_failure
def presentation_failed(call: vk.vkQueuePresentKHR) -> None:
    _hand_over(call.pPresentInfo, ACQUIRED if had_no_effect(call.result) else TURNED_DOWN)


@checks
def release_is_enabled(call: vk.vkReleaseSwapchainImagesKHR) -> Findings:
    yield from needs("swapchainMaintenance1-10159", True, "swapchainMaintenance1", "releasing images")


@checks
def released_images_are_held(info: vk.VkReleaseSwapchainImagesInfoKHR) -> Findings:
    for position, index in enumerate(info.pImageIndices):
        shown, slot = show(info).pImageIndices[position], info.swapchain.presenting.slots.get(index)
        yield from _is_held("pImageIndices-07785", info.swapchain, index, shown)
        if slot and slot.holder == ACQUIRED and (image := slot.image) and image.in_use:
            yield "pImageIndices-07786", f"{shown} names {image}, which is used by {UNFINISHED}"


@tracks
def released(call: vk.vkReleaseSwapchainImagesKHR) -> None:
    for index in call.pReleaseInfo.pImageIndices:
        if slot := call.pReleaseInfo.swapchain.presenting.slots.get(index):
            slot.holder = WITH_ENGINE
