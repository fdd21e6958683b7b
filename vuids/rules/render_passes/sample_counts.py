"""The sample counts with which a format can be rendered to."""

from ... import Findings, current, named, vk
from ...api.driver import ask, blank
from ...knowledge.formats import COLOR
from ...knowledge.subpasses import aspects_of


def _supported(vk_format: int, usage: int) -> int:
    """0 where the driver has no such image."""
    most = blank(vk.VkImageFormatProperties)
    gpu, flat, tiling = current.device.physical_device, vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_TILING_OPTIMAL
    result = ask(vk.vkGetPhysicalDeviceImageFormatProperties, gpu, vk_format, flat, tiling, usage, 0, most)
    return most.sampleCounts if result == vk.VK_SUCCESS else 0


def supports_samples(identifier: str, vk_format: int, samples: int, shown: object) -> Findings:
    """`samples` may be a mask of several counts."""
    if samples <= 1 or vk_format == vk.VK_FORMAT_UNDEFINED:
        return
    usage = vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
    if aspects_of(vk_format) & COLOR:
        usage = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
    supported = _supported(vk_format, usage)
    if supported and samples & ~supported and samples & ~_supported(vk_format, vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT):
        yield (
            identifier,
            f"{shown} needs {named('VkSampleCountFlags', samples & ~supported)}, but {named('VkFormat', vk_format)} "
            f"supports only {named('VkSampleCountFlags', supported)}",
        )
