"""Creating samplers.

As for images, most statements say that some mode demands plain values of other members. Each demand is a bit.
"""

from ... import Findings, checks, current, extensions, features, limits, named, show, tracks, tracks_before, vk
from ...api.facts import listed_extensions
from ...api.lifetime import lookup
from ...generated import enumerants
from ...knowledge.bits import explain
from ...knowledge.create_infos import CUSTOM_BORDERS, conversion_in
from ...knowledge.formats import ASPECTS, DEPTH_STENCIL, FORMATS
from ...knowledge.gates import Gate, need_features
from ...knowledge.implicit import about_enumerant, unavailable
from ...knowledge.resources import needs_replay_flag
from ...state import Sampler

FLAGS = "VkSamplerCreateFlags"
SUBSAMPLED = vk.VK_SAMPLER_CREATE_SUBSAMPLED_BIT_EXT
PROCESSING = vk.VK_SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM
DESCRIPTOR_REPLAY = vk.VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT

EDGE, BORDER = vk.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, vk.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER
ADDRESS_MODES = ("addressModeU", "addressModeV", "addressModeW")
BORDER_COLORS, COMPARE_OPS = enumerants.VkBorderColor, enumerants.VkCompareOp

ONE_FILTER, NEAREST_MAG, NEAREST_MIN, NEAREST_LEVEL, NO_MIN_LOD, NO_MAX_LOD, CLAMPED_U, CLAMPED_V = (
    1 << bit for bit in range(8)
)
EDGE_U, EDGE_V, EDGE_W, ISOTROPIC, NO_COMPARISON, NORMALIZED, BLACK_BORDER = (1 << bit for bit in range(8, 15))
BASE_LEVEL, CLAMPED = NO_MIN_LOD | NO_MAX_LOD, CLAMPED_U | CLAMPED_V

DEMANDS = {
    ONE_FILTER: ("minFilter", "equal magFilter"),
    NEAREST_MAG: ("magFilter", "be VK_FILTER_NEAREST"),
    NEAREST_MIN: ("minFilter", "be VK_FILTER_NEAREST"),
    NEAREST_LEVEL: ("mipmapMode", "be VK_SAMPLER_MIPMAP_MODE_NEAREST"),
    NO_MIN_LOD: ("minLod", "be 0"),
    NO_MAX_LOD: ("maxLod", "be 0"),
    CLAMPED_U: ("addressModeU", "clamp to the edge or the border"),
    CLAMPED_V: ("addressModeV", "clamp to the edge or the border"),
    EDGE_U: ("addressModeU", "clamp to the edge"),
    EDGE_V: ("addressModeV", "clamp to the edge"),
    EDGE_W: ("addressModeW", "clamp to the edge"),
    ISOTROPIC: ("anisotropyEnable", "be VK_FALSE"),
    NO_COMPARISON: ("compareEnable", "be VK_FALSE"),
    NORMALIZED: ("unnormalizedCoordinates", "be VK_FALSE"),
    BLACK_BORDER: ("borderColor", "be VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK"),
}
OF_UNNORMALIZED = (
    ("unnormalizedCoordinates-01072", ONE_FILTER),
    ("unnormalizedCoordinates-01073", NEAREST_LEVEL),
    ("unnormalizedCoordinates-01074", BASE_LEVEL),
    ("unnormalizedCoordinates-01075", CLAMPED),
    ("unnormalizedCoordinates-01076", ISOTROPIC),
    ("unnormalizedCoordinates-01077", NO_COMPARISON),
)
OF_SUBSAMPLING = (
    ("flags-02574", ONE_FILTER),
    ("flags-02575", NEAREST_LEVEL),
    ("flags-02576", BASE_LEVEL),
    ("flags-02577", CLAMPED),
    ("flags-02578", ISOTROPIC),
    ("flags-02579", NO_COMPARISON),
    ("flags-02580", NORMALIZED),
)
OF_PROCESSING = (
    ("flags-06964", NEAREST_MAG | NEAREST_MIN),
    ("flags-06965", NEAREST_LEVEL),
    ("flags-06966", BASE_LEVEL),
    ("flags-06967", CLAMPED),
    ("flags-06968", BLACK_BORDER),
    ("flags-06969", ISOTROPIC),
    ("flags-06970", NO_COMPARISON),
)
OF_CONVERSION = (("addressModeU-01646", EDGE_U | EDGE_V | EDGE_W | ISOTROPIC | NORMALIZED),)
OF_CUBIC_FILTER = (("magFilter-01081", ISOTROPIC),)

FLAG_GATES = (
    Gate("nonSeamlessCubeMap-06788", "nonSeamlessCubeMap", vk.VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT),
    Gate("flags-08110", "descriptorBufferCaptureReplay", DESCRIPTOR_REPLAY),
)


def _unmet(info: vk.VkSamplerCreateInfo) -> int:
    u, v = info.addressModeU, info.addressModeV
    return (
        ONE_FILTER * (info.minFilter != info.magFilter)
        | NEAREST_MAG * (info.magFilter != vk.VK_FILTER_NEAREST)
        | NEAREST_MIN * (info.minFilter != vk.VK_FILTER_NEAREST)
        | NEAREST_LEVEL * (info.mipmapMode != vk.VK_SAMPLER_MIPMAP_MODE_NEAREST)
        | NO_MIN_LOD * (info.minLod != 0)
        | NO_MAX_LOD * (info.maxLod != 0)
        | CLAMPED_U * (u not in (EDGE, BORDER))
        | CLAMPED_V * (v not in (EDGE, BORDER))
        | EDGE_U * (u != EDGE)
        | EDGE_V * (v != EDGE)
        | EDGE_W * (info.addressModeW != EDGE)
        | ISOTROPIC * (info.anisotropyEnable != 0)
        | NO_COMPARISON * (info.compareEnable != 0)
        | NORMALIZED * (info.unnormalizedCoordinates != 0)
        | BLACK_BORDER * (BORDER in (u, v) and info.borderColor != vk.VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK)
    )


def _demand(table: tuple[tuple[str, int], ...], info: vk.VkSamplerCreateInfo, cause: str) -> Findings:
    unmet = _unmet(info)
    for identifier, demands in table:
        if unmet & demands:
            yield identifier, f"{explain(DEMANDS, unmet & demands, info)} for {cause}"


def _is_cubic(info: vk.VkSamplerCreateInfo) -> bool:
    return vk.VK_FILTER_CUBIC_EXT in (info.magFilter, info.minFilter)


@checks
def demands_of_modes(info: vk.VkSamplerCreateInfo) -> Findings:
    if info.unnormalizedCoordinates:
        yield from _demand(OF_UNNORMALIZED, info, "unnormalized coordinates")
    if info.flags & SUBSAMPLED:
        yield from _demand(OF_SUBSAMPLING, info, named(FLAGS, SUBSAMPLED))
    if info.flags & PROCESSING:
        yield from _demand(OF_PROCESSING, info, named(FLAGS, PROCESSING))
    if conversion_in(info):
        yield from _demand(OF_CONVERSION, info, "a YCbCr conversion")
    if _is_cubic(info):
        yield from _demand(OF_CUBIC_FILTER, info, "a cubic filter")


@checks
def flags(info: vk.VkSamplerCreateInfo) -> Findings:
    yield from need_features(FLAG_GATES, info.flags, FLAGS, show(info).flags)
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-08111", info.flags, DESCRIPTOR_REPLAY, FLAGS, show(info).flags)


@checks
def level_of_detail(info: vk.VkSamplerCreateInfo) -> Findings:
    if abs(info.mipLodBias) > limits.maxSamplerLodBias:
        yield "mipLodBias-01069", f"{show(info).mipLodBias} is beyond maxSamplerLodBias ({limits.maxSamplerLodBias})"
    if info.mipLodBias != 0 and listed_extensions.VK_KHR_portability_subset and not features.samplerMipLodBias:
        yield "samplerMipLodBias-04467", f"{show(info).mipLodBias} needs the samplerMipLodBias feature"
    if info.maxLod < info.minLod:
        yield "maxLod-01973", f"{show(info).maxLod} is less than {show(info).minLod}"


@checks
def anisotropy(info: vk.VkSamplerCreateInfo) -> Findings:
    if not info.anisotropyEnable:
        return
    if not features.samplerAnisotropy:
        yield "anisotropyEnable-01070", f"{show(info).anisotropyEnable} needs the samplerAnisotropy feature"
    if not 1 <= info.maxAnisotropy <= limits.maxSamplerAnisotropy:
        yield (
            "anisotropyEnable-01071",
            f"{show(info).maxAnisotropy} must be from 1 to maxSamplerAnisotropy ({limits.maxSamplerAnisotropy})",
        )


@checks
def values_in_use(info: vk.VkSamplerCreateInfo) -> Findings:
    if info.compareEnable and unavailable(condition := COMPARE_OPS.get(info.compareOp, 0)):
        yield "compareEnable-01080", about_enumerant(show(info).compareOp, condition)
    has_border = any(getattr(info, mode) == BORDER for mode in ADDRESS_MODES)
    if has_border and unavailable(condition := BORDER_COLORS.get(info.borderColor, 0)):
        yield "addressModeU-01078", about_enumerant(show(info).borderColor, condition)
    for mode in ADDRESS_MODES:
        if (
            getattr(info, mode) == vk.VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE
            and not features.samplerMirrorClampToEdge
        ):
            yield "addressModeU-01079", f"{getattr(show(info), mode)} needs the samplerMirrorClampToEdge feature"


@checks
def reduction(info: vk.VkSamplerCreateInfo) -> Findings:
    chained = info.find(vk.VkSamplerReductionModeCreateInfo)
    if not chained or chained.reductionMode == vk.VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE:
        return
    if not features.samplerFilterMinmax:
        yield "pNext-06726", f"{show(chained).reductionMode} needs the samplerFilterMinmax feature"
    if info.compareEnable:
        yield "compareEnable-01423", f"{show(chained).reductionMode} must be the weighted average for a comparison"
    if conversion_in(info):
        yield "None-01647", f"{show(chained).reductionMode} must be the weighted average for a YCbCr conversion"
    if _is_cubic(info) and not extensions.VK_EXT_filter_cubic:
        yield "magFilter-07911", f"{show(chained).reductionMode} with a cubic filter needs VK_EXT_filter_cubic"


@checks
def filters_suit_conversion(info: vk.VkSamplerCreateInfo) -> Findings:
    separate = vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT
    chained = conversion_in(info)
    if not chained or chained.conversion.features & separate:
        return
    wanted = chained.conversion.chroma_filter
    if info.minFilter != wanted or info.magFilter != wanted:
        yield (
            "minFilter-01645",
            f"{show(info).minFilter} and {show(info).magFilter} must be the {named('VkFilter', wanted)} of "
            f"{chained.conversion}, as its format has no separate reconstruction filter",
        )


# Custom border colours


@checks
def custom_border(info: vk.VkSamplerCreateInfo) -> Findings:
    if info.borderColor not in CUSTOM_BORDERS:
        return
    if not features.customBorderColors:
        yield "customBorderColors-04085", f"{show(info).borderColor} needs the customBorderColors feature"
    color = info.find(vk.VkSamplerCustomBorderColorCreateInfoEXT)
    if not color:
        yield (
            "borderColor-04011",
            f"{show(info).borderColor} needs a VkSamplerCustomBorderColorCreateInfoEXT in the chain",
        )
    elif color.format == vk.VK_FORMAT_UNDEFINED:
        if not features.customBorderColorWithoutFormat:
            yield (
                "VUID-VkSamplerCustomBorderColorCreateInfoEXT-format-04014",
                f"{show(color).format} needs the customBorderColorWithoutFormat feature",
            )
    elif not ASPECTS[color.format] & DEPTH_STENCIL:
        is_integer = FORMATS[color.format].numeric in ("UINT", "SINT")
        if is_integer != (info.borderColor == vk.VK_BORDER_COLOR_INT_CUSTOM_EXT):
            yield (
                "VUID-VkSamplerCustomBorderColorCreateInfoEXT-format-07605",
                f"{show(color).format} and {show(info).borderColor} must both be integer, or neither",
            )


@checks
def border_swizzle(mapping: vk.VkSamplerBorderColorComponentMappingCreateInfoEXT) -> Findings:
    if not features.borderColorSwizzle:
        yield "borderColorSwizzle-06437", f"{show(mapping)} needs the borderColorSwizzle feature"


# How many there are


@checks
def room_for_another(call: vk.vkCreateSampler) -> Findings:
    counts = call.device.resources
    if counts.samplers >= limits.maxSamplerAllocationCount:
        yield (
            "maxSamplerAllocationCount-04110",
            f"{call.device} already has maxSamplerAllocationCount ({limits.maxSamplerAllocationCount}) samplers",
        )
    if (
        call.pCreateInfo.borderColor in CUSTOM_BORDERS
        and counts.custom_border_samplers >= limits.maxCustomBorderColorSamplers
    ):
        yield (
            "VUID-VkSamplerCreateInfo-None-04012",
            f"{call.device} already has maxCustomBorderColorSamplers ({limits.maxCustomBorderColorSamplers}) of these",
        )


@tracks
def sampler_created(call: vk.vkCreateSampler) -> None:
    sampler, info, counts = call.pSampler[0], call.pCreateInfo, current.device.resources
    sampler.flags, sampler.custom_border = info.flags, info.borderColor in CUSTOM_BORDERS
    sampler.compares = info.compareEnable != 0
    counts.samplers += 1
    counts.custom_border_samplers += sampler.custom_border
    if converted := conversion_in(info):
        sampler.has_conversion = True
        sampler.conversion = converted.conversion


@tracks_before
def sampler_destroyed(call: vk.vkDestroySampler) -> None:
    """Where samplers share a handle the counts come out too low, which accuses nobody."""
    counts = current.device.resources
    if (found := lookup("VkSampler", call.raw.sampler)) and (sampler := found.to(Sampler)):
        counts.samplers = max(counts.samplers - 1, 0)
        counts.custom_border_samplers = max(counts.custom_border_samplers - sampler.custom_border, 0)
