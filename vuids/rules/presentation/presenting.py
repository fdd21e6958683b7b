"""A presentation and the structures that extend it."""

from ... import Findings, checks, named, show, tracks, tracks_before, vk
from ...knowledge.comparisons import needs
from ...state import Swapchain

MOST_FRAMES_PER_BATCH = 8
QUARTER_TURNS = (
    vk.VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR
    | vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR
    | vk.VK_SURFACE_TRANSFORM_HORIZONTAL_MIRROR_ROTATE_90_BIT_KHR
    | vk.VK_SURFACE_TRANSFORM_HORIZONTAL_MIRROR_ROTATE_270_BIT_KHR
)

# The structures that have an element for each swapchain.
Parallel = (
    vk.VkPresentRegionsKHR
    | vk.VkPresentTimingsInfoEXT
    | vk.VkPresentTimesInfoGOOGLE
    | vk.VkPresentIdKHR
    | vk.VkPresentId2KHR
    | vk.VkSwapchainPresentModeInfoKHR
    | vk.VkSwapchainPresentFenceInfoKHR
)
PARALLEL: tuple[tuple[type[Parallel], str], ...] = (
    (vk.VkPresentRegionsKHR, "VUID-VkPresentRegionsKHR-swapchainCount-01260"),
    (vk.VkPresentTimingsInfoEXT, "VUID-VkPresentTimingsInfoEXT-swapchainCount-12233"),
    (vk.VkPresentTimesInfoGOOGLE, "VUID-VkPresentTimesInfoGOOGLE-swapchainCount-01247"),
    (vk.VkPresentIdKHR, "VUID-VkPresentIdKHR-swapchainCount-04998"),
    (vk.VkPresentId2KHR, "VUID-VkPresentId2KHR-swapchainCount-10818"),
    (vk.VkSwapchainPresentModeInfoKHR, "VUID-VkSwapchainPresentModeInfoKHR-swapchainCount-07760"),
    (vk.VkSwapchainPresentFenceInfoKHR, "VUID-VkSwapchainPresentFenceInfoKHR-swapchainCount-07757"),
)

LOCAL, REMOTE = vk.VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR, vk.VK_DEVICE_GROUP_PRESENT_MODE_REMOTE_BIT_KHR
SUM = vk.VK_DEVICE_GROUP_PRESENT_MODE_SUM_BIT_KHR
# For each mode of a device group, what a device mask must name.
GROUP_MODES = {
    LOCAL: ("VUID-VkDeviceGroupPresentInfoKHR-mode-01298", "one device, which has a presentation engine"),
    REMOTE: ("VUID-VkDeviceGroupPresentInfoKHR-mode-01299", "one device, whose images some device can present"),
    SUM: ("VUID-VkDeviceGroupPresentInfoKHR-mode-01300", "devices whose images one device can present together"),
    vk.VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_MULTI_DEVICE_BIT_KHR: (
        "VUID-VkDeviceGroupPresentInfoKHR-mode-01301",
        "only devices that have a presentation engine",
    ),
}


def mode_of(info: vk.VkPresentInfoKHR, index: int) -> int:
    """The present mode that this presentation has for one of its swapchains."""
    changed = info.find(vk.VkSwapchainPresentModeInfoKHR)
    if changed and index < len(changed.pPresentModes):
        return changed.pPresentModes[index]
    return info.pSwapchains[index].presenting.mode


@checks
def queue_can_present(call: vk.vkQueuePresentKHR) -> Findings:
    info, family = call.pPresentInfo, call.queue.family
    for index, swapchain in enumerate(info.pSwapchains):
        if family in swapchain.presenting.unable_families:
            yield (
                "pSwapchains-01292",
                f"the surface of {show(info).pSwapchains[index]} lacks support for {call.queue}, of family {family}",
            )


@checks
def swapchains_go_together(info: vk.VkPresentInfoKHR) -> Findings:
    for index, swapchain in enumerate(info.pSwapchains):
        first = info.pSwapchains[0]
        if any(info.pSwapchains[earlier] is swapchain for earlier in range(index)):
            yield "pSwapchain-09231", f"{show(info).pSwapchains[index]} is listed twice"
        if (len(swapchain.presenting.modes) > 0) != (len(first.presenting.modes) > 0):
            yield (
                "pSwapchains-09199",
                f"only one of {show(info).pSwapchains[index]} and {first} was created with a "
                "VkSwapchainPresentModesCreateInfoKHR",
            )


@checks
def chain(info: vk.VkPresentInfoKHR) -> Findings:
    for structure, identifier in PARALLEL:
        if (given := info.find(structure)) and given.swapchainCount != info.swapchainCount:
            yield identifier, f"{show(given).swapchainCount} must equal {show(info).swapchainCount}"
    if fences := info.find(vk.VkSwapchainPresentFenceInfoKHR):
        yield from needs("swapchainMaintenance1-10158", True, "swapchainMaintenance1", show(fences))
    if (tensors := info.find(vk.VkFrameBoundaryTensorsARM)) and not info.find(vk.VkFrameBoundaryEXT):
        yield "pNext-09759", f"{show(tensors)} needs a VkFrameBoundaryEXT in the same chain"


def _rectangle_fits(rectangle: vk.VkRectLayerKHR, swapchain: Swapchain) -> Findings:
    right, bottom = rectangle.offset.x + rectangle.extent.width, rectangle.offset.y + rectangle.extent.height
    turned = swapchain.presenting.transform & QUARTER_TURNS
    width, height = swapchain.height if turned else swapchain.width, swapchain.width if turned else swapchain.height
    if right > width or bottom > height:
        yield (
            "VUID-VkRectLayerKHR-offset-04864",
            f"{show(rectangle)} ends at ({right}, {bottom}), outside the {width} by {height} that {swapchain} shows",
        )
    if rectangle.layer >= swapchain.layers:
        yield (
            "VUID-VkRectLayerKHR-layer-01262",
            f"{show(rectangle).layer} must be less than the imageArrayLayers ({swapchain.layers}) of {swapchain}",
        )


@checks
def regions_fit(info: vk.VkPresentInfoKHR) -> Findings:
    if regions := info.find(vk.VkPresentRegionsKHR):
        for region, swapchain in zip(regions.pRegions, info.pSwapchains, strict=False):
            for rectangle in region.pRectangles:
                yield from _rectangle_fits(rectangle, swapchain)


@checks
def modes_were_listed(info: vk.VkPresentInfoKHR) -> Findings:
    if changed := info.find(vk.VkSwapchainPresentModeInfoKHR):
        for index in range(min(changed.swapchainCount, info.swapchainCount)):
            if changed.pPresentModes[index] not in info.pSwapchains[index].presenting.modes:
                yield (
                    "VUID-VkSwapchainPresentModeInfoKHR-pPresentModes-07761",
                    f"{show(changed).pPresentModes[index]} is not among the modes that {info.pSwapchains[index]} was "
                    "created with in a VkSwapchainPresentModesCreateInfoKHR",
                )


@tracks_before
def presented(call: vk.vkQueuePresentKHR) -> None:
    for swapchain in call.pPresentInfo.pSwapchains:
        swapchain.presenting.was_presented = True


@tracks
def modes_changed(call: vk.vkQueuePresentKHR) -> None:
    for index, swapchain in enumerate(call.pPresentInfo.pSwapchains):
        swapchain.presenting.mode = mode_of(call.pPresentInfo, index)


@checks
def batch_is_small(config: vk.VkSetPresentConfigNV) -> Findings:
    if config.numFramesPerBatch > MOST_FRAMES_PER_BATCH:
        yield "numFramesPerBatch-10581", f"{show(config).numFramesPerBatch} exceeds {MOST_FRAMES_PER_BATCH}"


# Device groups


def _can_be_presented(mode: int, mask: int, swapchain: Swapchain) -> bool:
    engines, covered = 0, False
    for device, sources in enumerate(swapchain.presenting.present_masks):
        engines |= 1 << (device & 31) if sources else 0
        covered = covered or not mask & ~sources
    if mode in (LOCAL, REMOTE) and mask.bit_count() != 1:
        return False
    return not len(swapchain.presenting.present_masks) or (covered if mode in (REMOTE, SUM) else not mask & ~engines)


def _mask_fits(group: vk.VkDeviceGroupPresentInfoKHR, index: int, swapchain: Swapchain, image: int) -> Findings:
    mask, shown = group.pDeviceMasks[index], show(group).pDeviceMasks[index]
    identifier, wanted = GROUP_MODES[group.mode]
    if not _can_be_presented(group.mode, mask, swapchain):
        yield identifier, f"{shown:#x} must name {wanted}, for {show(group).mode}"
    slot = swapchain.presenting.slots.get(image)
    if slot and slot.device_mask and slot.device_mask != mask:
        yield (
            "VUID-VkDeviceGroupPresentInfoKHR-pDeviceMasks-01302",
            f"{shown:#x} differs from {slot.device_mask:#x}, with which image {image} of {swapchain} was acquired",
        )


@checks
def group_can_present(info: vk.VkPresentInfoKHR) -> Findings:
    group = info.find(vk.VkDeviceGroupPresentInfoKHR)
    if not group:
        return
    if group.swapchainCount and group.swapchainCount != info.swapchainCount:
        yield (
            "VUID-VkDeviceGroupPresentInfoKHR-swapchainCount-01297",
            f"{show(group).swapchainCount} must be 0 or {show(info).swapchainCount}",
        )
    for index, swapchain in enumerate(info.pSwapchains):
        modes = swapchain.presenting.group_modes
        if not group.mode & modes:
            yield (
                "VUID-VkDeviceGroupPresentInfoKHR-mode-01303",
                f"{show(group).mode} is not among the modes of {swapchain} "
                f"({named('VkDeviceGroupPresentModeFlagsKHR', modes)})",
            )
        if index < group.swapchainCount and group.mode in GROUP_MODES:
            yield from _mask_fits(group, index, swapchain, info.pImageIndices[index])
