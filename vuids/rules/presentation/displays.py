"""Displays, their modes and planes, and presenting to them directly."""

from ... import Array, Findings, checks, named, show, tracks, vk
from ...api.driver import ask, ask_all, blank
from ...state import DisplayMode, PhysicalDevice

SIDES = (("width-01990", "width"), ("height-01991", "height"))


def _planes(gpu: PhysicalDevice) -> Array[vk.VkDisplayPlanePropertiesKHR]:
    return ask_all(vk.vkGetPhysicalDeviceDisplayPlanePropertiesKHR, gpu, element=vk.VkDisplayPlanePropertiesKHR)


def _displays(gpu: PhysicalDevice) -> Array[vk.VkDisplayPropertiesKHR]:
    return ask_all(vk.vkGetPhysicalDeviceDisplayPropertiesKHR, gpu, element=vk.VkDisplayPropertiesKHR)


def _is_plane(identifier: str, index: int, count: int, shown: object) -> Findings:
    if index >= count:
        yield identifier, f"{shown} must be less than the number of display planes ({count})"


# Modes


@checks
def mode_is_not_empty(parameters: vk.VkDisplayModeParametersKHR) -> Findings:
    for identifier, side in SIDES:
        if not getattr(parameters.visibleRegion, side):
            yield identifier, f"{getattr(show(parameters).visibleRegion, side)} must be greater than 0"
    if not parameters.refreshRate:
        yield "refreshRate-01992", f"{show(parameters).refreshRate} must be greater than 0"


def _note(mode: DisplayMode, gpu: PhysicalDevice, display: int, parameters: vk.VkDisplayModeParametersKHR) -> None:
    mode.gpu, mode.display = gpu, display
    mode.width, mode.height = parameters.visibleRegion.width, parameters.visibleRegion.height


@tracks
def mode_created(call: vk.vkCreateDisplayModeKHR) -> None:
    _note(call.pMode[0], call.physicalDevice, call.raw.display, call.pCreateInfo.parameters)


@tracks
def modes_listed(call: vk.vkGetDisplayModePropertiesKHR) -> None:
    for each in call.pProperties:
        _note(each.displayMode, call.physicalDevice, call.raw.display, each.parameters)


@tracks
def chained_modes_listed(call: vk.vkGetDisplayModeProperties2KHR) -> None:
    for each in call.pProperties:
        listed = each.displayModeProperties
        _note(listed.displayMode, call.physicalDevice, call.raw.display, listed.parameters)
        if stereo := each.find(vk.VkDisplayModeStereoPropertiesNV):
            listed.displayMode.lacks_hdmi_3d = not stereo.hdmi3DSupported


# Surfaces


@checks
def plane_exists(call: vk.vkGetDisplayPlaneSupportedDisplaysKHR) -> Findings:
    yield from _is_plane("planeIndex-01249", call.planeIndex, len(_planes(call.physicalDevice)), show(call).planeIndex)


@checks
def surface_values(info: vk.VkDisplaySurfaceCreateInfoKHR) -> Findings:
    if info.alphaMode == vk.VK_DISPLAY_PLANE_ALPHA_GLOBAL_BIT_KHR and not 0 <= info.globalAlpha <= 1:
        yield "alphaMode-01254", f"{show(info).globalAlpha} must be between 0 and 1"
    stereo = info.find(vk.VkDisplaySurfaceStereoCreateInfoNV)
    if stereo and stereo.stereoType == vk.VK_DISPLAY_SURFACE_STEREO_TYPE_HDMI_3D_NV and info.displayMode.lacks_hdmi_3d:
        yield "pNext-10284", f"{show(stereo).stereoType} is not supported by {info.displayMode}"
    properties = blank(vk.VkPhysicalDeviceProperties)
    ask(vk.vkGetPhysicalDeviceProperties, info.displayMode.gpu, properties)
    most = properties.limits.maxImageDimension2D
    for _, side in SIDES:
        if getattr(info.imageExtent, side) > most:
            yield "width-01256", f"{getattr(show(info).imageExtent, side)} exceeds maxImageDimension2D ({most})"


@checks
def surface_suits_plane(info: vk.VkDisplaySurfaceCreateInfoKHR) -> Findings:
    mode, plane = info.displayMode, blank(vk.VkDisplayPlaneCapabilitiesKHR)
    count = len(_planes(mode.gpu))
    yield from _is_plane("planeIndex-01252", info.planeIndex, count, show(info).planeIndex)
    if (
        info.planeIndex < count
        and ask(vk.vkGetDisplayPlaneCapabilitiesKHR, mode.gpu, mode, info.planeIndex, plane) == vk.VK_SUCCESS
        and not info.alphaMode & plane.supportedAlpha
    ):
        supported = named("VkDisplayPlaneAlphaFlagsKHR", plane.supportedAlpha)
        yield "alphaMode-01255", f"{show(info).alphaMode} is not in the plane's supportedAlpha ({supported})"


def _stands_in_stack(info: vk.VkDisplaySurfaceCreateInfoKHR, may_move: bool) -> Findings:
    identifier, planes = "planeReorderPossible-01253", _planes(info.displayMode.gpu)
    if may_move:
        yield from _is_plane(identifier, info.planeStackIndex, len(planes), show(info).planeStackIndex)
    elif info.planeIndex < len(planes) and info.planeStackIndex != planes[info.planeIndex].currentStackIndex:
        yield (
            identifier,
            f"{show(info).planeStackIndex} must be the plane's currentStackIndex "
            f"({planes[info.planeIndex].currentStackIndex}), as the display cannot reorder planes",
        )


@checks
def surface_suits_display(info: vk.VkDisplaySurfaceCreateInfoKHR) -> Findings:
    for display in _displays(info.displayMode.gpu):
        if display.raw.display != info.displayMode.display:
            continue
        yield from _stands_in_stack(info, display.planeReorderPossible != 0)
        if not info.transform & display.supportedTransforms:
            supported = named("VkSurfaceTransformFlagsKHR", display.supportedTransforms)
            yield "transform-06740", f"{show(info).transform} is not in the display's supportedTransforms ({supported})"


@tracks
def surface_created(call: vk.vkCreateDisplayPlaneSurfaceKHR) -> None:
    info, output = call.pCreateInfo, call.pSurface[0].output
    mode = info.displayMode
    output.display, output.mode = mode.display, info.raw.displayMode
    output.width, output.height = mode.width, mode.height
    if stereo := info.find(vk.VkDisplaySurfaceStereoCreateInfoNV):
        output.stereo = stereo.stereoType
    for display in _displays(mode.gpu):
        if display.raw.display == output.display:
            output.is_volatile = not display.persistentContent


# Presentation


@checks
def one_mode_a_display(call: vk.vkQueuePresentKHR) -> Findings:
    info = call.pPresentInfo
    for index, swapchain in enumerate(info.pSwapchains):
        output = swapchain.presenting.output
        for earlier in range(index if output.display else 0):
            other = info.pSwapchains[earlier]
            if other.presenting.output.display != output.display:
                continue
            if other.presenting.output.mode != output.mode:
                yield (
                    "pSwapchains-01293",
                    f"{show(info).pSwapchains[index]} uses the display of {other} in another mode",
                )
            if other.presenting.output.stereo != output.stereo:
                yield (
                    "pSwapchains-10285",
                    f"{show(info).pSwapchains[index]} uses the display of {other} with another stereoType",
                )


def _lies_within(rectangle: vk.VkRect2D, width: int, height: int) -> bool:
    offset, extent = rectangle.offset, rectangle.extent
    return min(offset.x, offset.y) >= 0 and offset.x + extent.width <= width and offset.y + extent.height <= height


@checks
def regions_suit_display(info: vk.VkPresentInfoKHR) -> Findings:
    given = info.find(vk.VkDisplayPresentInfoKHR)
    if not given:
        return
    for swapchain in info.pSwapchains:
        output = swapchain.presenting.output
        if not _lies_within(given.srcRect, swapchain.width, swapchain.height):
            yield (
                "VUID-VkDisplayPresentInfoKHR-srcRect-01257",
                f"{show(given).srcRect} leaves the images of {swapchain} ({swapchain.width} by {swapchain.height})",
            )
        if output.display and not _lies_within(given.dstRect, output.width, output.height):
            yield (
                "VUID-VkDisplayPresentInfoKHR-dstRect-01258",
                f"{show(given).dstRect} leaves the visible region ({output.width} by {output.height}) "
                f"of the display mode of {swapchain}",
            )
        if given.persistent and output.is_volatile:
            yield (
                "VUID-VkDisplayPresentInfoKHR-persistentContent-01259",
                f"{show(given).persistent} needs persistentContent, which the display of {swapchain} lacks",
            )
