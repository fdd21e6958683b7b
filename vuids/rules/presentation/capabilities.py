"""A new swapchain against what the driver reports of its surface.

A value is right if it fits the answer now, or the one that the application was last given.
"""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, named, show, vk
from ...api.driver import ask, blank
from ...state.presentation import SHARED_MODES, Extents
from . import questions
from .questions import LOCAL_DIMMING, fills, fills_for, is_unsupported, lacks_mode
from .surfaces import is_supported

Info = vk.VkSwapchainCreateInfoKHR


class Scaling(NamedTuple):
    member: str
    supported: str
    kind: str
    for_one_mode: str
    for_listed_modes: str


SCALINGS = (
    Scaling(
        "scalingBehavior",
        "supportedPresentScaling",
        "VkPresentScalingFlagsKHR",
        for_one_mode="VUID-VkSwapchainPresentScalingCreateInfoKHR-scalingBehavior-07770",
        for_listed_modes="VUID-VkSwapchainPresentScalingCreateInfoKHR-scalingBehavior-07771",
    ),
    Scaling(
        "presentGravityX",
        "supportedPresentGravityX",
        "VkPresentGravityFlagsKHR",
        for_one_mode="VUID-VkSwapchainPresentScalingCreateInfoKHR-presentGravityX-07772",
        for_listed_modes="VUID-VkSwapchainPresentScalingCreateInfoKHR-presentGravityX-07773",
    ),
    Scaling(
        "presentGravityY",
        "supportedPresentGravityY",
        "VkPresentGravityFlagsKHR",
        for_one_mode="VUID-VkSwapchainPresentScalingCreateInfoKHR-presentGravityY-07774",
        for_listed_modes="VUID-VkSwapchainPresentScalingCreateInfoKHR-presentGravityY-07775",
    ),
)


def _can_be_asked(info: Info) -> bool:
    return not is_unsupported(current.device.physical_device, info.surface)


def _is_among(identifier: str, value: int, supported: int, kind: str, name: str, shown: object) -> Findings:
    if value & ~supported:
        yield identifier, f"{shown} is not within the surface's {name} ({named(kind, supported)})"


def _was_offered(extent: vk.VkExtent2D, told: Extents) -> bool:
    return (
        told.least_width <= extent.width <= told.most_width and told.least_height <= extent.height <= told.most_height
    )


def _extent_fits(identifier: str, info: Info, least: vk.VkExtent2D, most: vk.VkExtent2D) -> Findings:
    """An empty extent has a statement of its own."""
    width, height = info.imageExtent.width, info.imageExtent.height
    if width and height and not (least.width <= width <= most.width and least.height <= height <= most.height):
        yield (
            identifier,
            f"{show(info).imageExtent} ({width} by {height}) is not between {least.width} by {least.height} and "
            f"{most.width} by {most.height}, which {info.surface} allows: ask again after a resize",
        )


def _is_scaled(info: Info) -> bool:
    scaling = info.find(vk.VkSwapchainPresentScalingCreateInfoKHR)
    return scaling is not None and scaling.scalingBehavior != 0


def _image_count_fits(info: Info, now: vk.VkSurfaceCapabilitiesKHR) -> Findings:
    count, told = info.minImageCount, info.surface.told
    was_offered = 0 < told.fewest_images <= count and (count <= told.most_images or not told.most_images)
    if was_offered:
        return
    if 0 < now.maxImageCount < count:
        yield (
            "minImageCount-01272",
            f"{show(info).minImageCount} exceeds the surface's maxImageCount ({now.maxImageCount})",
        )
    if count >= now.minImageCount or info.presentMode in SHARED_MODES:
        return
    if not 0 < questions.fewest_images(current.device.physical_device, info.surface, info.presentMode) <= count:
        yield (
            "presentMode-02839",
            f"{show(info).minImageCount} is below the surface's minImageCount ({now.minImageCount})",
        )


def _usage_fits(info: Info, now: vk.VkSurfaceCapabilitiesKHR) -> Findings:
    wide, shared = info.find(vk.VkImageUsageFlags2CreateInfoKHR), blank(vk.VkSharedPresentSurfaceCapabilitiesKHR)
    usage = wide.usage & 0x7FFFFFFF if wide else info.imageUsage
    shown = show(wide).usage if wide else show(info).imageUsage
    kind = "VkImageUsageFlags"
    if info.presentMode not in SHARED_MODES:
        yield from _is_among("presentMode-01427", usage, now.supportedUsageFlags, kind, "supportedUsageFlags", shown)
    elif fills(current.device.physical_device, info.surface, shared):
        supported = shared.sharedPresentSupportedUsageFlags
        yield from _is_among("imageUsage-01384", usage, supported, kind, "sharedPresentSupportedUsageFlags", shown)


@checks
def surface_is_supported(info: Info) -> Findings:
    """In a group, another physical device may be the one that presents."""
    if current.device.group_size == 1:
        yield from is_supported("surface-01270", current.device.physical_device, info.surface, show(info).surface)


@checks
def within_capabilities(info: Info) -> Findings:
    gpu, surface, now = current.device.physical_device, info.surface, blank(vk.VkSurfaceCapabilitiesKHR)
    if not _can_be_asked(info) or ask(vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR, gpu, surface, now) != vk.VK_SUCCESS:
        return
    if not _is_scaled(info) and not _was_offered(info.imageExtent, surface.told.extents):
        yield from _extent_fits("pNext-07781", info, now.minImageExtent, now.maxImageExtent)
    if not 0 < info.imageArrayLayers <= now.maxImageArrayLayers:
        yield (
            "imageArrayLayers-01275",
            f"{show(info).imageArrayLayers} is not between 1 and the surface's maxImageArrayLayers "
            f"({now.maxImageArrayLayers})",
        )
    yield from _is_among(
        "preTransform-01279",
        info.preTransform & ~surface.told.transforms,
        now.supportedTransforms,
        "VkSurfaceTransformFlagsKHR",
        "supportedTransforms",
        show(info).preTransform,
    )
    yield from _is_among(
        "compositeAlpha-01280",
        info.compositeAlpha,
        now.supportedCompositeAlpha,
        "VkCompositeAlphaFlagsKHR",
        "supportedCompositeAlpha",
        show(info).compositeAlpha,
    )
    yield from _image_count_fits(info, now)
    yield from _usage_fits(info, now)


@checks
def format_is_offered(info: Info) -> Findings:
    gpu = current.device.physical_device
    if _can_be_asked(info) and questions.lacks_format(gpu, info.surface, info.imageFormat, info.imageColorSpace):
        yield (
            "imageFormat-01273",
            f"{show(info).imageFormat} with {show(info).imageColorSpace} is not among the formats of {info.surface}",
        )


def _is_incompatible(info: Info, mode: int) -> bool:
    answered = False
    for each in questions.compatible_modes(current.device.physical_device, info.surface, info.presentMode):
        if each == mode:
            return False
        answered = True
    return answered


@checks
def modes_are_offered(info: Info) -> Findings:
    gpu, surface = current.device.physical_device, info.surface
    if not _can_be_asked(info):
        return
    if lacks_mode(gpu, surface, info.presentMode):
        yield "presentMode-01281", f"{show(info).presentMode} is no mode of {surface}"
    if modes := info.find(vk.VkSwapchainPresentModesCreateInfoKHR):
        for index, mode in enumerate(modes.pPresentModes):
            shown = show(modes).pPresentModes[index]
            if lacks_mode(gpu, surface, mode):
                yield "VUID-VkSwapchainPresentModesCreateInfoKHR-None-07762", f"{shown} is no mode of {surface}"
            elif mode != info.presentMode and _is_incompatible(info, mode):
                yield (
                    "VUID-VkSwapchainPresentModesCreateInfoKHR-pPresentModes-07763",
                    f"{shown} is not among the modes that {surface} can change to from {show(info).presentMode}",
                )


def _mode_scales(info: Info, scaling: vk.VkSwapchainPresentScalingCreateInfoKHR, mode: int, listed: bool) -> Findings:
    now = blank(vk.VkSurfacePresentScalingCapabilitiesKHR)
    if not fills_for(current.device.physical_device, info.surface, mode, now):
        return
    for each in SCALINGS:
        if getattr(scaling, each.member) & ~getattr(now, each.supported):
            yield (
                each.for_listed_modes if listed else each.for_one_mode,
                f"{getattr(show(scaling), each.member)} is not within the surface's {each.supported} "
                f"({named(each.kind, getattr(now, each.supported))}) for {named('VkPresentModeKHR', mode)}",
            )
    if mode != info.presentMode or not scaling.scalingBehavior & now.supportedPresentScaling:
        return
    was_offered = any(_was_offered(info.imageExtent, told) for told in info.surface.told.scaled_extents.values())
    # A side of 0xFFFFFFFF says that the swapchain chooses the size of the surface.
    if not was_offered and now.minScaledImageExtent.width != 0xFFFFFFFF:
        yield from _extent_fits("pNext-07782", info, now.minScaledImageExtent, now.maxScaledImageExtent)


@checks
def scaling_is_offered(info: Info) -> Findings:
    scaling = info.find(vk.VkSwapchainPresentScalingCreateInfoKHR)
    if not scaling or not _can_be_asked(info):
        return
    if modes := info.find(vk.VkSwapchainPresentModesCreateInfoKHR):
        for mode in modes.pPresentModes:
            yield from _mode_scales(info, scaling, mode, True)
    else:
        yield from _mode_scales(info, scaling, info.presentMode, False)


@checks
def flags_are_offered(info: Info) -> Findings:
    gpu, surface = current.device.physical_device, info.surface
    if not info.flags or not _can_be_asked(info):
        return
    protection, now = blank(vk.VkSurfaceProtectedCapabilitiesKHR), blank(vk.VkSwapchainFlagsSurfaceCapabilitiesEXT)
    if (
        info.flags & vk.VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR
        and extensions.VK_KHR_surface_protected_capabilities
        and fills(gpu, surface, protection)
        and not protection.supportsProtected
    ):
        yield "flags-03187", f"{show(info).flags} asks for protected images, which {surface} does not support"
    if extensions.VK_EXT_multisampled_render_to_swapchain and fills_for(gpu, surface, info.presentMode, now):
        kind, supported = "VkSwapchainCreateFlagsKHR", now.swapchainSupportedFlags
        yield from _is_among("flags-12448", info.flags, supported, kind, "swapchainSupportedFlags", show(info).flags)


@checks
def dimming_is_offered(info: Info) -> Findings:
    hdr = info.find(vk.VkSwapchainDisplayNativeHdrCreateInfoAMD)
    if not hdr or not hdr.localDimmingEnable or not _can_be_asked(info):
        return
    if questions.lacking(current.device.physical_device, info.surface) & LOCAL_DIMMING:
        yield (
            "VUID-VkSwapchainDisplayNativeHdrCreateInfoAMD-localDimmingEnable-04449",
            f"{show(hdr).localDimmingEnable} needs localDimmingSupport, which {info.surface} lacks",
        )


@checks
def counters_are_offered(info: Info) -> Findings:
    counters, now = info.find(vk.VkSwapchainCounterCreateInfoEXT), blank(vk.VkSurfaceCapabilities2EXT)
    if not counters or not _can_be_asked(info):
        return
    if ask(vk.vkGetPhysicalDeviceSurfaceCapabilities2EXT, current.device.physical_device, info.surface, now) >= 0:
        yield from _is_among(
            "VUID-VkSwapchainCounterCreateInfoEXT-surfaceCounters-01244",
            counters.surfaceCounters,
            now.supportedSurfaceCounters,
            "VkSurfaceCounterFlagsEXT",
            "supportedSurfaceCounters",
            show(counters).surfaceCounters,
        )
