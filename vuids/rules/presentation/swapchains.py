"""The life of a swapchain: what it was created with, retirement, full-screen access and destruction."""

from ... import Findings, checks, current, extensions, named, show, tracks, tracks_before, vk
from ...api.driver import ask, blank
from ...api.registration import tracks_failure
from ...models.progress import UNFINISHED
from ...state import Surface, Swapchain
from ...state.presentation import Presenting
from . import questions

CONTROLLED = vk.VK_FULL_SCREEN_EXCLUSIVE_APPLICATION_CONTROLLED_EXT

RETIRED = {
    vk.vkAcquireNextImageKHR: "swapchain-01285",
    vk.VkAcquireNextImageInfoKHR: "swapchain-01675",
    vk.vkAcquireFullScreenExclusiveModeEXT: "swapchain-02674",
    vk.vkReleaseFullScreenExclusiveModeEXT: "swapchain-02677",
    vk.vkWaitForPresentKHR: "swapchain-04997",
}
UNCONTROLLED = {
    vk.vkAcquireFullScreenExclusiveModeEXT: "swapchain-02675",
    vk.vkReleaseFullScreenExclusiveModeEXT: "swapchain-02678",
}


def has_flag(identifier: str, swapchain: Swapchain, flag: int, shown: object) -> Findings:
    if not swapchain.presenting.flags & flag:
        yield identifier, f"{shown} needs {swapchain} to be created with {named('VkSwapchainCreateFlagsKHR', flag)}"


# Creation


def _describe(swapchain: Swapchain, info: vk.VkSwapchainCreateInfoKHR) -> None:
    presenting, surface = swapchain.presenting, info.surface
    presenting.flags, presenting.transform, presenting.mode = info.flags, info.preTransform, info.presentMode
    group = info.find(vk.VkDeviceGroupSwapchainCreateInfoKHR)
    presenting.group_modes = group.modes if group else vk.VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR
    if modes := info.find(vk.VkSwapchainPresentModesCreateInfoKHR):
        for mode in modes.pPresentModes:
            presenting.modes.add(mode)
    if full_screen := info.find(vk.VkSurfaceFullScreenExclusiveInfoEXT):
        presenting.controls_full_screen = full_screen.fullScreenExclusive == CONTROLLED
    presenting.surface, presenting.output = surface, surface.output
    surface.swapchains.add(swapchain)
    if not questions.is_unsupported(current.device.physical_device, surface):
        _ask_about(presenting, surface)


def _kept_images(presenting: Presenting, surface: Surface) -> int:
    gpu, now, kept = current.device.physical_device, blank(vk.VkSurfaceCapabilitiesKHR), 0
    for mode in presenting.modes:
        kept = max(kept, questions.fewest_images(gpu, surface, mode))
    if len(presenting.modes) or ask(vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR, gpu, surface, now) != vk.VK_SUCCESS:
        return kept
    return now.minImageCount


def _ask_about(presenting: Presenting, surface: Surface) -> None:
    device, group = current.device, blank(vk.VkDeviceGroupPresentCapabilitiesKHR)
    presenting.kept_images = _kept_images(presenting, surface)
    presenting.lacks = questions.lacking(device.physical_device, surface)
    for request in device.queue_requests:
        if device.group_size == 1 and questions.cannot_present(device.physical_device, request.family, surface):
            presenting.unable_families.add(request.family)
    knows_groups = extensions.VK_VERSION_1_1 or extensions.VK_KHR_device_group
    if knows_groups and ask(vk.vkGetDeviceGroupPresentCapabilitiesKHR, device, group) == vk.VK_SUCCESS:
        for index in range(min(device.group_size, vk.VK_MAX_DEVICE_GROUP_SIZE)):
            presenting.present_masks.append(group.presentMask[index])


@tracks
def created(call: vk.vkCreateSwapchainKHR) -> None:
    _describe(call.pSwapchain[0], call.pCreateInfo)


@tracks
def created_shared(call: vk.vkCreateSharedSwapchainsKHR) -> None:
    for swapchain, info in zip(call.pSwapchains, call.pCreateInfos, strict=True):
        _describe(swapchain, info)


@tracks
def images_retrieved(call: vk.vkGetSwapchainImagesKHR) -> None:
    for index, image in enumerate(call.pSwapchainImages):
        call.swapchain.presenting.slots.add(index).image = image


# Retirement and destruction


def _retire(info: vk.VkSwapchainCreateInfoKHR) -> None:
    if old := info.oldSwapchain:
        old.presenting.is_retired, old.presenting.has_full_screen = True, False


@tracks_before
def replaced(call: vk.vkCreateSwapchainKHR) -> None:
    _retire(call.pCreateInfo)


@tracks_before
def replaced_by_shared(call: vk.vkCreateSharedSwapchainsKHR) -> None:
    for info in call.pCreateInfos:
        _retire(info)


@checks
def is_not_retired(
    call: vk.vkAcquireNextImageKHR
    | vk.VkAcquireNextImageInfoKHR
    | vk.vkAcquireFullScreenExclusiveModeEXT
    | vk.vkReleaseFullScreenExclusiveModeEXT
    | vk.vkWaitForPresentKHR,
) -> Findings:
    if call.swapchain.presenting.is_retired:
        yield RETIRED[type(call)], f"{show(call).swapchain} is retired, since it was given as an oldSwapchain"


@checks
def images_are_idle(call: vk.vkDestroySwapchainKHR) -> Findings:
    if swapchain := call.swapchain:
        for index, slot in swapchain.presenting.slots.items():
            if (image := slot.image) and image.in_use:
                yield "swapchain-01282", f"image {index} of {show(call).swapchain}, {image}, is used by {UNFINISHED}"
                return


@tracks_before
def destroyed(call: vk.vkDestroySwapchainKHR) -> None:
    if (swapchain := call.swapchain) and (surface := swapchain.presenting.surface):
        surface.swapchains.discard(swapchain)


# Full-screen access


@checks
def controls_full_screen(
    call: vk.vkAcquireFullScreenExclusiveModeEXT | vk.vkReleaseFullScreenExclusiveModeEXT,
) -> Findings:
    if not call.swapchain.presenting.controls_full_screen:
        yield (
            UNCONTROLLED[type(call)],
            f"{show(call).swapchain} was not created with {named('VkFullScreenExclusiveEXT', CONTROLLED)}",
        )


@checks
def lacks_full_screen(call: vk.vkAcquireFullScreenExclusiveModeEXT) -> Findings:
    if call.swapchain.presenting.has_full_screen:
        yield "swapchain-02676", f"{show(call).swapchain} already has exclusive access to the screen"


@tracks
def full_screen_changed(call: vk.vkAcquireFullScreenExclusiveModeEXT | vk.vkReleaseFullScreenExclusiveModeEXT) -> None:
    call.swapchain.presenting.has_full_screen = isinstance(call, vk.vkAcquireFullScreenExclusiveModeEXT)


@tracks_failure
def full_screen_lost(
    call: vk.vkAcquireNextImageKHR
    | vk.vkAcquireNextImage2KHR
    | vk.vkGetSwapchainStatusKHR
    | vk.vkWaitForPresentKHR
    | vk.vkWaitForPresent2KHR,
) -> None:
    if call.result == vk.VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT:
        swapchain = call.pAcquireInfo.swapchain if isinstance(call, vk.vkAcquireNextImage2KHR) else call.swapchain
        swapchain.presenting.has_full_screen = False


@tracks_failure
def full_screen_lost_on_presentation(call: vk.vkQueuePresentKHR) -> None:
    """The result is the gravest of all its swapchains', so it may hide the loss."""
    for swapchain in call.pPresentInfo.pSwapchains:
        swapchain.presenting.has_full_screen = False


# Other commands


@checks
def can_dim(call: vk.vkSetLocalDimmingAMD) -> Findings:
    if call.swapChain.presenting.lacks & questions.LOCAL_DIMMING:
        yield "localDimmingSupport-04618", f"the surface of {show(call).swapChain} lacks localDimmingSupport"


@checks
def counter_runs(call: vk.vkGetSwapchainCounterEXT) -> Findings:
    if not call.swapchain.presenting.was_presented:
        yield "swapchain-01245", f"{show(call).swapchain} has never been presented, so its counters are not running"
