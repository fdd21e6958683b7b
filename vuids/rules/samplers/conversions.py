"""Creating sampler YCbCr conversions."""

from ... import Findings, checks, features, named, show, tracks, vk
from ...knowledge.create_infos import external_format
from ...knowledge.formats import FORMATS, known_support, support
from ...state.resources import ANY_FEATURES

COSITED = vk.VK_FORMAT_FEATURE_COSITED_CHROMA_SAMPLES_BIT
MIDPOINT = vk.VK_FORMAT_FEATURE_MIDPOINT_CHROMA_SAMPLES_BIT
FORCEABLE = vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_FORCEABLE_BIT
FILTERABLE = vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT

LOCATIONS = (
    ("xChromaOffset-01651", vk.VK_CHROMA_LOCATION_COSITED_EVEN, COSITED),
    ("xChromaOffset-01652", vk.VK_CHROMA_LOCATION_MIDPOINT, MIDPOINT),
)
# The kinds of chroma subsampling under which each offset matters.
OFFSETS = (("xChromaOffset", ("420", "422")), ("yChromaOffset", ("420",)))

SOURCES = {
    vk.VK_COMPONENT_SWIZZLE_ZERO: "0",
    vk.VK_COMPONENT_SWIZZLE_ONE: "1",
    vk.VK_COMPONENT_SWIZZLE_R: "R",
    vk.VK_COMPONENT_SWIZZLE_G: "G",
    vk.VK_COMPONENT_SWIZZLE_B: "B",
    vk.VK_COMPONENT_SWIZZLE_A: "A",
}
# What each component may read in a subsampled format.
SUBSAMPLED_SOURCES = (
    ("components-02581", "g", "G"),
    ("components-02582", "a", "A01"),
    ("components-02583", "r", "RB"),
    ("components-02584", "b", "BR"),
)
NARROW_RANGE_BITS = 8


def _lacks(info: vk.VkSamplerYcbcrConversionCreateInfo, feature: int) -> str:
    return f"{named('VkFormatFeatureFlags', feature)}, which {show(info).format} lacks"


@checks
def is_enabled(call: vk.vkCreateSamplerYcbcrConversion) -> Findings:
    if not features.samplerYcbcrConversion:
        yield "None-01648", "the samplerYcbcrConversion feature is not enabled"


@checks
def format_kind(info: vk.VkSamplerYcbcrConversionCreateInfo) -> Findings:
    if external_format(info):
        if info.format != vk.VK_FORMAT_UNDEFINED:
            yield "format-01904", f"{show(info).format} must be VK_FORMAT_UNDEFINED with an external format"
    elif FORMATS[info.format].numeric != "UNORM":
        yield "format-04061", f"{show(info).format} must be unsigned and normalized"


@checks
def format_features(info: vk.VkSamplerYcbcrConversionCreateInfo) -> Findings:
    if external_format(info) or info.format == vk.VK_FORMAT_UNDEFINED:
        return
    available = support(info.format).potential
    if not available & (COSITED | MIDPOINT):
        yield "format-01650", f"{show(info).format} supports neither cosited nor midpoint chroma samples"
    if info.forceExplicitReconstruction and not available & FORCEABLE:
        yield (
            "forceExplicitReconstruction-01656",
            f"{show(info).forceExplicitReconstruction} needs {_lacks(info, FORCEABLE)}",
        )
    if info.chromaFilter == vk.VK_FILTER_LINEAR and not available & FILTERABLE:
        yield "chromaFilter-01657", f"{show(info).chromaFilter} needs {_lacks(info, FILTERABLE)}"
    for member, subsamplings in OFFSETS:
        for identifier, location, feature in LOCATIONS:
            if (
                FORMATS[info.format].chroma in subsamplings
                and getattr(info, member) == location
                and not available & feature
            ):
                yield identifier, f"{getattr(show(info), member)} needs {_lacks(info, feature)}"


def _source(info: vk.VkSamplerYcbcrConversionCreateInfo, member: str) -> str:
    return SOURCES.get(getattr(info.components, member), member.upper())


@checks
def components(info: vk.VkSamplerYcbcrConversionCreateInfo) -> Findings:
    if external_format(info) or info.format == vk.VK_FORMAT_UNDEFINED:
        return
    described, shown = FORMATS[info.format], show(info).components
    if described.chroma in ("420", "422"):
        for identifier, member, allowed in SUBSAMPLED_SOURCES:
            if _source(info, member) not in allowed:
                yield identifier, f"{getattr(shown, member)} must read {' or '.join(allowed)} in {described.name}"
        if (_source(info, "r") == "R") != (_source(info, "b") == "B"):
            yield "components-02585", f"{shown.r} and {shown.b} must both be the identity, or neither"
    for member in "rgb":
        depth = sum(each.bits for each in described.components if each.name == _source(info, member))
        is_missing = all(each.name != _source(info, member) for each in described.components)
        if is_missing and info.ycbcrModel != vk.VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY:
            yield (
                "ycbcrModel-01655",
                f"{getattr(shown, member)} reads no component of {described.name}, as {show(info).ycbcrModel} needs",
            )
        if depth and depth < NARROW_RANGE_BITS and info.ycbcrRange == vk.VK_SAMPLER_YCBCR_RANGE_ITU_NARROW:
            yield (
                "ycbcrRange-02748",
                f"{getattr(shown, member)} reads {depth} bits, but {show(info).ycbcrRange} needs {NARROW_RANGE_BITS}",
            )


@tracks
def conversion_created(call: vk.vkCreateSamplerYcbcrConversion) -> None:
    conversion, info = call.pYcbcrConversion[0], call.pCreateInfo
    conversion.format, conversion.chroma_filter = info.format, info.chromaFilter
    conversion.external_format = external_format(info)
    supported = known_support(info.format)
    conversion.features = supported.potential if supported and not conversion.external_format else ANY_FEATURES
