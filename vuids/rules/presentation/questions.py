"""What the driver says of a surface. A surface can be lost at any time, so every question may go unanswered."""

from collections.abc import Iterator

from ... import extensions, vk
from ...api.driver import ask, ask_all, blank, blanks
from ...state import PhysicalDevice, Surface

MOST_MODES = 32

# What a surface can lack, as bits.
PRESENT_ID_2, PRESENT_WAIT_2, ABSOLUTE_TIMES, RELATIVE_TIMES, LOCAL_DIMMING = 1, 2, 4, 8, 16

Detail = (
    vk.VkDisplayNativeHdrSurfaceCapabilitiesAMD
    | vk.VkPresentTimingSurfaceCapabilitiesEXT
    | vk.VkSharedPresentSurfaceCapabilitiesKHR
    | vk.VkSurfaceCapabilitiesPresentId2KHR
    | vk.VkSurfaceCapabilitiesPresentWait2KHR
    | vk.VkSurfaceProtectedCapabilitiesKHR
)
ModeDetail = (
    vk.VkSurfacePresentModeCompatibilityKHR
    | vk.VkSurfacePresentScalingCapabilitiesKHR
    | vk.VkSwapchainFlagsSurfaceCapabilitiesEXT
)


def cannot_present(gpu: PhysicalDevice, family: int, surface: Surface) -> bool:
    supported = blanks(int, 1)
    result = ask(vk.vkGetPhysicalDeviceSurfaceSupportKHR, gpu, family, surface, supported)
    return result == vk.VK_SUCCESS and not supported[0]


def is_unsupported(gpu: PhysicalDevice, surface: Surface) -> bool:
    """Whether no queue family can present to it. Nothing else may be asked about such a surface."""
    if gpu in surface.supporters:
        return False
    if all(cannot_present(gpu, family, surface) for family in range(len(gpu.queue_families))):
        return len(gpu.queue_families) > 0
    surface.supporters.add(gpu)
    return False


def format_key(vk_format: int, color_space: int) -> int:
    return color_space << 32 | vk_format


def lacks_format(gpu: PhysicalDevice, surface: Surface, vk_format: int, color_space: int) -> bool:
    """Early drivers list only the undefined format, to say that any will do."""
    if format_key(vk_format, color_space) in surface.told.formats:
        return False
    return not any(
        each.format in (vk_format, vk.VK_FORMAT_UNDEFINED) and each.colorSpace == color_space
        for each in ask_all(vk.vkGetPhysicalDeviceSurfaceFormatsKHR, gpu, surface, element=vk.VkSurfaceFormatKHR)
    )


def lacks_mode(gpu: PhysicalDevice, surface: Surface, mode: int) -> bool:
    if mode in surface.told.modes:
        return False
    count = blanks(int, 1)
    if ask(vk.vkGetPhysicalDeviceSurfacePresentModesKHR, gpu, surface, count, None) != vk.VK_SUCCESS:
        return False
    modes = blanks(int, count[0])
    if ask(vk.vkGetPhysicalDeviceSurfacePresentModesKHR, gpu, surface, count, modes) != vk.VK_SUCCESS:
        return False
    return not any(each == mode for each in modes[: count[0]])


def fills(gpu: PhysicalDevice, surface: Surface, detail: Detail) -> bool:
    """Whether the driver has filled the structure in."""
    if not extensions.VK_KHR_get_surface_capabilities2:
        return False
    question = blank(vk.VkPhysicalDeviceSurfaceInfo2KHR, surface=surface)
    answer = blank(vk.VkSurfaceCapabilities2KHR, pNext=detail)
    return ask(vk.vkGetPhysicalDeviceSurfaceCapabilities2KHR, gpu, question, answer) == vk.VK_SUCCESS


def knows_modes() -> bool:
    return extensions.VK_KHR_surface_maintenance1 or extensions.VK_EXT_surface_maintenance1


def _answers_for(gpu: PhysicalDevice, surface: Surface, mode: int, answer: vk.VkSurfaceCapabilities2KHR) -> bool:
    if not knows_modes() or lacks_mode(gpu, surface, mode):
        return False
    chosen = blank(vk.VkSurfacePresentModeKHR, presentMode=mode)
    question = blank(vk.VkPhysicalDeviceSurfaceInfo2KHR, pNext=chosen, surface=surface)
    return ask(vk.vkGetPhysicalDeviceSurfaceCapabilities2KHR, gpu, question, answer) == vk.VK_SUCCESS


def fills_for(gpu: PhysicalDevice, surface: Surface, mode: int, detail: ModeDetail) -> bool:
    return _answers_for(gpu, surface, mode, blank(vk.VkSurfaceCapabilities2KHR, pNext=detail))


def fewest_images(gpu: PhysicalDevice, surface: Surface, mode: int) -> int:
    """With one present mode, or 0."""
    answer = blank(vk.VkSurfaceCapabilities2KHR)
    return answer.surfaceCapabilities.minImageCount if _answers_for(gpu, surface, mode, answer) else 0


def compatible_modes(gpu: PhysicalDevice, surface: Surface, mode: int) -> Iterator[int]:
    modes = blanks(int, MOST_MODES)
    answer = blank(vk.VkSurfacePresentModeCompatibilityKHR, presentModeCount=MOST_MODES, pPresentModes=modes)
    if fills_for(gpu, surface, mode, answer):
        yield from modes[: answer.presentModeCount]


def lacking(gpu: PhysicalDevice, surface: Surface) -> int:
    """Of what the enabled extensions of the device could use."""
    lacks = 0
    ids, waits = blank(vk.VkSurfaceCapabilitiesPresentId2KHR), blank(vk.VkSurfaceCapabilitiesPresentWait2KHR)
    timing, hdr = blank(vk.VkPresentTimingSurfaceCapabilitiesEXT), blank(vk.VkDisplayNativeHdrSurfaceCapabilitiesAMD)
    if extensions.VK_KHR_present_id2 and fills(gpu, surface, ids) and not ids.presentId2Supported:
        lacks |= PRESENT_ID_2
    if extensions.VK_KHR_present_wait2 and fills(gpu, surface, waits) and not waits.presentWait2Supported:
        lacks |= PRESENT_WAIT_2
    if extensions.VK_EXT_present_timing and fills(gpu, surface, timing):
        lacks |= 0 if timing.presentAtAbsoluteTimeSupported else ABSOLUTE_TIMES
        lacks |= 0 if timing.presentAtRelativeTimeSupported else RELATIVE_TIMES
    if extensions.VK_AMD_display_native_hdr and fills(gpu, surface, hdr) and not hdr.localDimmingSupport:
        lacks |= LOCAL_DIMMING
    return lacks
