"""Records how samplers and conversions were created."""

from ... import current, tracks, tracks_before, vk
from ...state.resources import ANY_FEATURES
from ..resources.parameters import external_format, known_support

CUSTOM_BORDERS = (vk.VK_BORDER_COLOR_FLOAT_CUSTOM_EXT, vk.VK_BORDER_COLOR_INT_CUSTOM_EXT)


@tracks
def sampler_created(call: vk.vkCreateSampler) -> None:
    sampler, info, counts = call.pSampler[0], call.pCreateInfo, current.device.resources
    sampler.flags, sampler.custom_border = info.flags, info.borderColor in CUSTOM_BORDERS
    sampler.compares, sampler.unnormalized = info.compareEnable != 0, info.unnormalizedCoordinates != 0
    counts.samplers += 1
    counts.custom_border_samplers += sampler.custom_border
    if (converted := info.find(vk.VkSamplerYcbcrConversionInfo)) and converted.raw.conversion:
        sampler.has_conversion = True
        sampler.conversion = converted.conversion


@tracks_before
def sampler_destroyed(call: vk.vkDestroySampler) -> None:
    """Where samplers share a handle the counts come out too low, which accuses nobody."""
    counts = current.device.resources
    if call.raw.sampler:
        counts.samplers = max(counts.samplers - 1, 0)
    if call.sampler and call.sampler.custom_border:
        counts.custom_border_samplers = max(counts.custom_border_samplers - 1, 0)


@tracks
def conversion_created(call: vk.vkCreateSamplerYcbcrConversion) -> None:
    conversion, info = call.pYcbcrConversion[0], call.pCreateInfo
    conversion.format, conversion.chroma_filter = info.format, info.chromaFilter
    conversion.external_format = external_format(info)
    supported = known_support(info.format)
    conversion.features = supported.potential if supported and not conversion.external_format else ANY_FEATURES
