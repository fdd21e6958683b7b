"""The combinations of sample counts that a device can render with."""

from .. import current, vk
from ..api.driver import ask_all


def is_supported_mixture(mode: int, samples: int, colors: int, depth: int) -> bool:
    """`colors` and `depth` are 0 where there is no such attachment."""
    return any(
        each.coverageReductionMode == mode
        and each.rasterizationSamples == samples
        and each.colorSamples & colors == colors
        and each.depthStencilSamples & depth == depth
        for each in ask_all(
            vk.vkGetPhysicalDeviceSupportedFramebufferMixedSamplesCombinationsNV,
            current.device.physical_device,
            element=vk.VkFramebufferMixedSamplesCombinationNV,
        )
    )
