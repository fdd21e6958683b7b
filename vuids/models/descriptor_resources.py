"""What draws ask of samplers and views, worked out when these are created."""

from .. import current, tracks, vk
from ..knowledge.create_infos import CUSTOM_BORDERS, features_under
from ..knowledge.formats import known_support
from ..knowledge.resources import size_from
from ..state.resources import ANY_FEATURES

# The traits of a sampler. Above them lie its address modes, which only tell immutable samplers apart.
LINEAR, LINEAR_MIPS, CUBIC, COMPARES, MIN_MAX, RANGE_CLAMP, OTHER_WEIGHTS = (1 << bit for bit in range(7))
UNNORMALIZED, CLAMPS_U, CLAMPS_V, PROCESSES, KNOWN, FORMATLESS_BORDER, HAS_WINDOW = (1 << bit for bit in range(7, 14))
CLAMPS = CLAMPS_U | CLAMPS_V  # to the edge
_TRAIT_BITS = 16
BORDER_SHIFT = 32  # from there on, the index that it names for its custom border colour, plus one

_REDUCTIONS = {
    vk.VK_SAMPLER_REDUCTION_MODE_MIN: MIN_MAX,
    vk.VK_SAMPLER_REDUCTION_MODE_MAX: MIN_MAX,
    vk.VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE_RANGECLAMP_QCOM: RANGE_CLAMP,
}
_FILTERS = {vk.VK_FILTER_LINEAR: LINEAR, vk.VK_FILTER_CUBIC_EXT: CUBIC}
_CLAMP = vk.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE


def _traits(info: vk.VkSamplerCreateInfo) -> int:
    given = info.raw
    traits = KNOWN | _FILTERS.get(given.magFilter, 0) | _FILTERS.get(given.minFilter, 0)
    traits |= LINEAR_MIPS if given.mipmapMode == vk.VK_SAMPLER_MIPMAP_MODE_LINEAR else 0
    traits |= (COMPARES if given.compareEnable else 0) | (UNNORMALIZED if given.unnormalizedCoordinates else 0)
    traits |= (CLAMPS_U if given.addressModeU == _CLAMP else 0) | (CLAMPS_V if given.addressModeV == _CLAMP else 0)
    traits |= PROCESSES if given.flags & vk.VK_SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM else 0
    traits |= HAS_WINDOW if info.find(vk.VkSamplerBlockMatchWindowCreateInfoQCOM) else 0
    if reduction := info.find(vk.VkSamplerReductionModeCreateInfo):
        traits |= _REDUCTIONS.get(reduction.raw.reductionMode, 0)
    if weights := info.find(vk.VkSamplerCubicWeightsCreateInfoQCOM):
        traits |= OTHER_WEIGHTS if weights.raw.cubicWeights != vk.VK_CUBIC_FILTER_WEIGHTS_CATMULL_ROM_QCOM else 0
    if given.borderColor in CUSTOM_BORDERS and (border := info.find(vk.VkSamplerCustomBorderColorIndexCreateInfoEXT)):
        traits |= (border.index + 1 & 0xFFFFFFFF) << BORDER_SHIFT
    if given.borderColor in CUSTOM_BORDERS and (custom := info.find(vk.VkSamplerCustomBorderColorCreateInfoEXT)):
        traits |= FORMATLESS_BORDER if custom.raw.format == vk.VK_FORMAT_UNDEFINED else 0
    modes = given.addressModeU & 7 | (given.addressModeV & 7) << 3 | (given.addressModeW & 7) << 6
    return traits | modes << _TRAIT_BITS


@tracks
def sampler_described(call: vk.vkCreateSampler) -> None:
    sampler, census = call.pSampler[0], current.device.descriptor_census
    census.samplers += 1
    sampler.serial, sampler.traits = census.samplers, _traits(call.pCreateInfo)


@tracks
def border_registered(call: vk.vkRegisterCustomBorderColorEXT) -> None:
    current.device.border_colors.add(call.pIndex[0])


@tracks
def border_unregistered(call: vk.vkUnregisterCustomBorderColorEXT) -> None:
    current.device.border_colors.discard(call.index)


@tracks
def image_view_described(call: vk.vkCreateImageView) -> None:
    info = call.pCreateInfo
    call.pView[0].features = features_under(info.image, known_support(info.format))


@tracks
def buffer_view_described(call: vk.vkCreateBufferView) -> None:
    view, info = call.pView[0], call.pCreateInfo
    supported = known_support(info.format)
    view.format, view.features = info.format, supported.buffer if supported else ANY_FEATURES
    view.offset, view.size = info.offset, max(size_from(info.buffer, info.offset, info.range), 0)
