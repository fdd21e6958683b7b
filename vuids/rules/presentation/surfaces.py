"""Surfaces of window systems, and the application's questions about them."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, extensions, show, tracks, vk
from ...api.inspection import readable
from ...api.lifetime import lookup
from ...knowledge.tolerance import tolerated
from ...state import PhysicalDevice, Surface
from ...state.presentation import Extents
from .questions import format_key, is_unsupported, lacks_mode

# The members that must point to an object of the window system, and those that must name one.
NATIVE_POINTERS = {
    vk.VkWaylandSurfaceCreateInfoKHR: (("display-01304", "display"), ("surface-01305", "surface")),
    vk.VkXcbSurfaceCreateInfoKHR: (("connection-01310", "connection"),),
    vk.VkXlibSurfaceCreateInfoKHR: (("dpy-01313", "dpy"),),
}
WINDOWS = {vk.VkXcbSurfaceCreateInfoKHR: "window-01311", vk.VkXlibSurfaceCreateInfoKHR: "window-01314"}

FAMILIES = {
    vk.vkGetPhysicalDeviceSurfaceSupportKHR: "queueFamilyIndex-01269",
    vk.vkGetPhysicalDeviceWaylandPresentationSupportKHR: "queueFamilyIndex-01306",
    vk.vkGetPhysicalDeviceXcbPresentationSupportKHR: "queueFamilyIndex-01312",
    vk.vkGetPhysicalDeviceXlibPresentationSupportKHR: "queueFamilyIndex-01315",
}


class PerMode(NamedTuple):
    """What can be asked only for one present mode."""

    structure: type[Any]
    name: str
    no_mode: str
    no_surface: str


PER_MODE = (
    PerMode(
        vk.VkSurfacePresentModeCompatibilityKHR,
        "VkSurfacePresentModeCompatibilityKHR",
        no_mode="pNext-07776",
        no_surface="pNext-07778",
    ),
    PerMode(
        vk.VkSurfacePresentScalingCapabilitiesKHR,
        "VkSurfacePresentScalingCapabilitiesKHR",
        no_mode="pNext-07777",
        no_surface="pNext-07779",
    ),
)

WithInfo = (
    vk.vkGetPhysicalDeviceSurfaceCapabilities2KHR
    | vk.vkGetPhysicalDeviceSurfaceFormats2KHR
    | vk.vkGetPhysicalDeviceSurfacePresentModes2EXT
)


# Creation and destruction


@checks
def window_system_objects(
    info: vk.VkWaylandSurfaceCreateInfoKHR | vk.VkXcbSurfaceCreateInfoKHR | vk.VkXlibSurfaceCreateInfoKHR,
) -> Findings:
    for identifier, member in NATIVE_POINTERS[type(info)]:
        if not readable(getattr(info.raw, member), 1):
            yield identifier, f"{getattr(show(info), member)} does not point to an object of the window system"


@checks
def window_is_given(info: vk.VkXcbSurfaceCreateInfoKHR | vk.VkXlibSurfaceCreateInfoKHR) -> Findings:
    if not info.window:
        yield WINDOWS[type(info)], f"{show(info).window} names no window"


@tracks
def created_for_x11(call: vk.vkCreateXcbSurfaceKHR | vk.vkCreateXlibSurfaceKHR) -> None:
    call.pSurface[0].output.window = call.pCreateInfo.window


@tracks
def created_for_wayland(call: vk.vkCreateWaylandSurfaceKHR) -> None:
    call.pSurface[0].output.window = call.pCreateInfo.raw.surface


@tracks
def created_headless(call: vk.vkCreateHeadlessSurfaceEXT) -> None:
    call.pSurface[0].output.window = call.pSurface.raw[0]


@checks
def outlives_swapchains(call: vk.vkDestroySurfaceKHR) -> Findings:
    if surface := call.surface:
        for swapchain in surface.swapchains:
            yield "surface-01266", f"{show(call).surface} still has {swapchain}, which must be destroyed first"


# Questions


def _surface_in(info: vk.VkPhysicalDeviceSurfaceInfo2KHR) -> Surface | None:
    found = lookup("VkSurfaceKHR", info.raw.surface)
    return found.to(Surface) if found else None


def is_supported(identifier: str, gpu: PhysicalDevice, surface: Surface | None, shown: object) -> Findings:
    if surface and is_unsupported(gpu, surface):
        yield identifier, f"{shown} is not supported by {gpu}: none of its queue families can present to it"


def _is_given(identifier: str, handle: int, shown: object) -> Findings:
    if not handle and not extensions.VK_GOOGLE_surfaceless_query:
        yield identifier, f"{shown} must be given, unless VK_GOOGLE_surfaceless_query is enabled"


@checks
def family_exists(
    call: vk.vkGetPhysicalDeviceSurfaceSupportKHR
    | vk.vkGetPhysicalDeviceWaylandPresentationSupportKHR
    | vk.vkGetPhysicalDeviceXcbPresentationSupportKHR
    | vk.vkGetPhysicalDeviceXlibPresentationSupportKHR,
) -> Findings:
    count = len(call.physicalDevice.queue_families)
    if 0 < count <= call.queueFamilyIndex:
        yield FAMILIES[type(call)], f"{show(call).queueFamilyIndex} must be less than the {count} queue families"


@checks
def surface_is_supported(
    call: vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR
    | vk.vkGetPhysicalDeviceSurfaceCapabilities2EXT
    | vk.vkGetPhysicalDevicePresentRectanglesKHR,
) -> Findings:
    yield from is_supported("surface-06211", call.physicalDevice, call.surface, show(call).surface)


@checks
def optional_surface(
    call: vk.vkGetPhysicalDeviceSurfaceFormatsKHR | vk.vkGetPhysicalDeviceSurfacePresentModesKHR,
) -> Findings:
    yield from _is_given("surface-06524", call.raw.surface, show(call).surface)
    yield from is_supported("surface-06525", call.physicalDevice, call.surface, show(call).surface)


@checks
def surface_of_info(call: WithInfo) -> Findings:
    info, gpu = call.pSurfaceInfo, call.physicalDevice
    surface = _surface_in(info)
    yield from _is_given("pSurfaceInfo-06521", info.raw.surface, show(info).surface)
    yield from is_supported("pSurfaceInfo-06522", gpu, surface, show(info).surface)
    chosen = info.find(vk.VkSurfacePresentModeKHR)
    if chosen and surface and gpu in surface.supporters and lacks_mode(gpu, surface, chosen.presentMode):
        yield "VUID-VkSurfacePresentModeKHR-presentMode-07780", f"{show(chosen).presentMode} is no mode of {surface}"


@checks
def surface_is_alive(info: vk.VkPhysicalDeviceSurfaceInfo2KHR) -> Findings:
    if info.raw.surface and not _surface_in(info) and not extensions.VK_GOOGLE_surfaceless_query:
        yield "surface-07919", f"{show(info).surface} is not a live VkSurfaceKHR"


@checks
def group_supports_surface(call: vk.vkGetDeviceGroupSurfacePresentModesKHR) -> Findings:
    yield from is_supported("surface-06212", current.device.physical_device, call.surface, show(call).surface)


@checks
def group_supports_surface_of_info(call: vk.vkGetDeviceGroupSurfacePresentModes2EXT) -> Findings:
    info = call.pSurfaceInfo
    yield from is_supported("pSurfaceInfo-06213", current.device.physical_device, _surface_in(info), show(info).surface)


@checks
def capabilities_have_their_inputs(call: vk.vkGetPhysicalDeviceSurfaceCapabilities2KHR) -> Findings:
    info, answer = call.pSurfaceInfo, call.pSurfaceCapabilities
    for structure, name, no_mode, no_surface in PER_MODE:
        if answer.find(structure) and not info.find(vk.VkSurfacePresentModeKHR):
            yield no_mode, tolerated(no_mode, f"{show(info).pNext!s} needs a VkSurfacePresentModeKHR for a {name}")
        if answer.find(structure) and not info.raw.surface:
            yield no_surface, f"{show(info).surface} must be given, as a {name} is asked for"
    if answer.find(vk.VkSwapchainFlagsSurfaceCapabilitiesEXT) and not info.raw.surface:
        yield "pNext-12446", f"{show(info).surface} must be given, as its swapchain flags are asked for"
    exclusive = answer.find(vk.VkSurfaceCapabilitiesFullScreenExclusiveEXT)
    if exclusive and not info.find(vk.VkSurfaceFullScreenExclusiveWin32InfoEXT):
        yield (
            "pNext-02671",
            f"{show(info).pNext!s} needs a VkSurfaceFullScreenExclusiveWin32InfoEXT, as {show(exclusive)} is asked for",
        )


@checks
def compression_is_supported(call: vk.vkGetPhysicalDeviceSurfaceFormats2KHR) -> Findings:
    for each in call.pSurfaceFormats:
        asked = each.find(vk.VkImageCompressionPropertiesEXT)
        if asked and "VK_EXT_image_compression_control_swapchain" not in call.physicalDevice.supported_extensions:
            yield (
                "VUID-VkSurfaceFormat2KHR-pNext-06750",
                f"{show(asked)} needs a device that supports VK_EXT_image_compression_control_swapchain",
            )


# Answers. The window may change before the application acts on one, and it is not to blame for that.


def _note_extents(extents: Extents, least: vk.VkExtent2D, most: vk.VkExtent2D) -> None:
    extents.least_width, extents.least_height = least.width, least.height
    extents.most_width, extents.most_height = most.width, most.height


def _note(surface: Surface, answer: vk.VkSurfaceCapabilitiesKHR | vk.VkSurfaceCapabilities2EXT) -> None:
    told = surface.told
    _note_extents(told.extents, answer.minImageExtent, answer.maxImageExtent)
    told.fewest_images, told.most_images = answer.minImageCount, answer.maxImageCount
    told.transforms = answer.supportedTransforms


@tracks
def capabilities_told(
    call: vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR | vk.vkGetPhysicalDeviceSurfaceCapabilities2EXT,
) -> None:
    _note(call.surface, call.pSurfaceCapabilities)


@tracks
def chained_capabilities_told(call: vk.vkGetPhysicalDeviceSurfaceCapabilities2KHR) -> None:
    if surface := _surface_in(call.pSurfaceInfo):
        _note(surface, call.pSurfaceCapabilities.surfaceCapabilities)
        chosen = call.pSurfaceInfo.find(vk.VkSurfacePresentModeKHR)
        scaling = call.pSurfaceCapabilities.find(vk.VkSurfacePresentScalingCapabilitiesKHR)
        if chosen and scaling:
            extents = surface.told.scaled_extents.add(chosen.presentMode)
            _note_extents(extents, scaling.minScaledImageExtent, scaling.maxScaledImageExtent)


@tracks
def formats_told(call: vk.vkGetPhysicalDeviceSurfaceFormatsKHR) -> None:
    if surface := call.surface:
        for each in call.pSurfaceFormats:
            surface.told.formats.add(format_key(each.format, each.colorSpace))


@tracks
def chained_formats_told(call: vk.vkGetPhysicalDeviceSurfaceFormats2KHR) -> None:
    if surface := _surface_in(call.pSurfaceInfo):
        for each in call.pSurfaceFormats:
            surface.told.formats.add(format_key(each.surfaceFormat.format, each.surfaceFormat.colorSpace))


@tracks
def modes_told(
    call: vk.vkGetPhysicalDeviceSurfacePresentModesKHR | vk.vkGetPhysicalDeviceSurfacePresentModes2EXT,
) -> None:
    surface = (
        call.surface
        if isinstance(call, vk.vkGetPhysicalDeviceSurfacePresentModesKHR)
        else _surface_in(call.pSurfaceInfo)
    )
    if surface:
        for mode in call.pPresentModes:
            surface.told.modes.add(mode)
