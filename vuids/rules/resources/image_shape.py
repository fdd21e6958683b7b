"""The shape of a new image, and what its flags, usage, format and chain demand of that.

Most statements have one form: something about the image demands that it be 2D, have one level, and so on. So each
demand is a bit, `_unmet` works out those that an image does not meet, and tables say what makes which demands.
"""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...api.facts import listed_extensions
from ...knowledge.allocations import ANDROID_BUFFER, SCREEN_BUFFER
from ...knowledge.bits import explain
from ...knowledge.create_infos import (
    CORNER_SAMPLED,
    CUBE,
    DENSITY_MAP,
    DRM_TILING,
    LINEAR,
    OPTIMAL,
    SHADING_RATE,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    SPARSE_RESIDENCY,
    SPLIT_INSTANCES,
    external_types,
    image_flags,
    image_usage,
    modifiers,
    stencil_usage,
)
from ...knowledge.formats import ASPECTS, DEPTH_STENCIL, FORMATS, needs_conversion
from .image_flags import ATTACHMENTS, FLAGS, INPUT, TRANSIENT, USAGE

LINEAR_MODIFIER = 0
SUBSAMPLED = vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT
STORAGE = vk.VK_IMAGE_USAGE_STORAGE_BIT

IS_2D, IS_3D, NOT_1D, NOT_3D, ONE_SAMPLE, ONE_LEVEL, ONE_OR_ALL_LEVELS, ONE_LAYER, SIX_LAYERS, SQUARE = (
    1 << bit for bit in range(10)
)
IS_OPTIMAL, IS_LINEAR, NOT_LINEAR, NEVER_LINEAR, NOT_CUBE, ONE_ROW, ONE_SLICE = (1 << bit for bit in range(10, 17))

DEMANDS = {
    IS_2D: ("imageType", "be VK_IMAGE_TYPE_2D"),
    IS_3D: ("imageType", "be VK_IMAGE_TYPE_3D"),
    NOT_1D: ("imageType", "be 2D or 3D"),
    NOT_3D: ("imageType", "be 1D or 2D"),
    ONE_SAMPLE: ("samples", "be VK_SAMPLE_COUNT_1_BIT"),
    ONE_LEVEL: ("mipLevels", "be 1"),
    ONE_OR_ALL_LEVELS: ("mipLevels", "be 1 or a complete chain"),
    ONE_LAYER: ("arrayLayers", "be 1"),
    SIX_LAYERS: ("arrayLayers", "be at least 6"),
    SQUARE: ("extent.height", "equal the width"),
    IS_OPTIMAL: ("tiling", "be VK_IMAGE_TILING_OPTIMAL"),
    IS_LINEAR: ("tiling", "be VK_IMAGE_TILING_LINEAR"),
    NOT_LINEAR: ("tiling", "not be linear"),
    NEVER_LINEAR: ("tiling", "not be linear, nor allow the linear modifier"),
    NOT_CUBE: ("flags", "not be cube-compatible"),
    ONE_ROW: ("extent.height", "be 1"),
    ONE_SLICE: ("extent.depth", "be 1"),
}

OF_TYPE = (
    ("imageType-00956", vk.VK_IMAGE_TYPE_1D, ONE_ROW | ONE_SLICE),
    ("imageType-00957", vk.VK_IMAGE_TYPE_2D, ONE_SLICE),
    ("imageType-00961", vk.VK_IMAGE_TYPE_3D, ONE_LAYER),
)
OF_FLAG = (
    ("flags-00949", CUBE, IS_2D),
    ("flags-08865", CUBE, SQUARE),
    ("flags-08866", CUBE, SIX_LAYERS),
    ("flags-00950", SLICES_AS_ARRAY, IS_3D),
    ("flags-07755", SLICES_AS_2D, IS_3D),
    ("tiling-04121", SPARSE_RESIDENCY, NOT_LINEAR),
    ("imageType-00970", SPARSE_RESIDENCY, NOT_1D),
    ("flags-02259", SPLIT_INSTANCES, ONE_LEVEL | ONE_LAYER | IS_2D | NEVER_LINEAR),
    ("flags-02050", CORNER_SAMPLED, NOT_1D),
    ("flags-02565", SUBSAMPLED, IS_OPTIMAL),
    ("flags-02566", SUBSAMPLED, IS_2D),
    ("flags-02568", SUBSAMPLED, ONE_LEVEL),
    ("flags-06883", vk.VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT, ONE_SAMPLE),
    ("flags-13356", vk.VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR, NOT_3D),
)
OF_USAGE = (
    ("flags-02557", DENSITY_MAP, IS_2D),
    ("samples-02558", DENSITY_MAP, ONE_SAMPLE),
    ("imageType-02082", SHADING_RATE, IS_2D),
    ("samples-02083", SHADING_RATE, ONE_SAMPLE),
    ("usage-04992", vk.VK_IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI, IS_LINEAR),
    ("tiling-09711", vk.VK_IMAGE_USAGE_TENSOR_ALIASING_BIT_ARM, NOT_LINEAR),
)
OF_HANDLE_TYPE = (
    ("pNext-02393", ANDROID_BUFFER, IS_2D),
    ("pNext-02394", ANDROID_BUFFER, ONE_OR_ALL_LEVELS),
    ("pNext-08951", SCREEN_BUFFER, IS_2D),
    ("pNext-08952", SCREEN_BUFFER, ONE_OR_ALL_LEVELS),
)
OF_YCBCR_FORMAT = (("format-06410", ONE_LEVEL), ("format-06411", ONE_SAMPLE), ("format-06412", IS_2D))

SIDES = (("width", "extent-00944"), ("height", "extent-00945"), ("depth", "extent-00946"))
COUNTS = (("mipLevels", "mipLevels-00947"), ("arrayLayers", "arrayLayers-00948"))


class FramebufferSide(NamedTuple):
    axis: int
    side: str
    limit: str
    attachment: str
    stencil_input: str
    density_map: str


FRAMEBUFFER_SIDES = (
    FramebufferSide(
        axis=0,
        side="width",
        limit="maxFramebufferWidth",
        attachment="usage-00964",
        stencil_input="Format-02536",
        density_map="fragmentDensityMapOffset-06514",
    ),
    FramebufferSide(
        axis=1,
        side="height",
        limit="maxFramebufferHeight",
        attachment="usage-00965",
        stencil_input="format-02537",
        density_map="fragmentDensityMapOffset-06515",
    ),
)


def _complete_chain(info: vk.VkImageCreateInfo) -> int:
    longest = max(info.extent.width, info.extent.height, info.extent.depth, 1)
    return max((longest - 1 if image_flags(info) & CORNER_SAMPLED else longest).bit_length(), 1)


def _unmet(info: vk.VkImageCreateInfo) -> int:
    kind, tiling, extent = info.imageType, info.tiling, info.extent
    maybe_linear = tiling == LINEAR or (tiling == DRM_TILING and any(m == LINEAR_MODIFIER for m in modifiers(info)))
    return (
        IS_2D * (kind != vk.VK_IMAGE_TYPE_2D)
        | IS_3D * (kind != vk.VK_IMAGE_TYPE_3D)
        | NOT_1D * (kind == vk.VK_IMAGE_TYPE_1D)
        | NOT_3D * (kind == vk.VK_IMAGE_TYPE_3D)
        | ONE_SAMPLE * (info.samples > 1)
        | ONE_LEVEL * (info.mipLevels > 1)
        | ONE_OR_ALL_LEVELS * (1 < info.mipLevels < _complete_chain(info))
        | ONE_LAYER * (info.arrayLayers > 1)
        | SIX_LAYERS * (info.arrayLayers < 6)
        | SQUARE * (extent.width != extent.height)
        | IS_OPTIMAL * (tiling != OPTIMAL)
        | IS_LINEAR * (tiling != LINEAR)
        | NOT_LINEAR * (tiling == LINEAR)
        | NEVER_LINEAR * maybe_linear
        | NOT_CUBE * (image_flags(info) & CUBE != 0)
        | ONE_ROW * (extent.height > 1)
        | ONE_SLICE * (extent.depth > 1)
    )


def _demand(identifier: str, unmet: int, info: vk.VkImageCreateInfo, cause: str) -> Findings:
    if unmet:
        yield identifier, f"{explain(DEMANDS, unmet, info)} for {cause}"


def _demands_of_bits(
    table: tuple[tuple[str, int, int], ...], given: int, kind: str, unmet: int, info: vk.VkImageCreateInfo
) -> Findings:
    for identifier, bit, demands in table:
        if given & bit and unmet & demands:
            yield identifier, f"{explain(DEMANDS, unmet & demands, info)} for {named(kind, bit)}"


@checks
def nothing_is_empty(info: vk.VkImageCreateInfo) -> Findings:
    for side, identifier in SIDES:
        if not getattr(info.extent, side):
            yield identifier, f"{getattr(show(info).extent, side)} must be greater than 0"
    for count, identifier in COUNTS:
        if not getattr(info, count):
            yield identifier, f"{getattr(show(info), count)} must be greater than 0"


@checks
def levels_fit(info: vk.VkImageCreateInfo) -> Findings:
    if info.mipLevels > _complete_chain(info):
        yield (
            "mipLevels-00958",
            f"{show(info).mipLevels} exceeds the {_complete_chain(info)} levels of a complete chain for "
            f"{info.extent.width} x {info.extent.height} x {info.extent.depth}",
        )


@checks
def demands_of_type_flags_and_usage(info: vk.VkImageCreateInfo) -> Findings:
    unmet, usage = _unmet(info), image_usage(info)
    for identifier, kind, demands in OF_TYPE:
        if info.imageType == kind:
            yield from _demand(identifier, unmet & demands, info, named("VkImageType", kind))
    yield from _demands_of_bits(OF_FLAG, image_flags(info), FLAGS, unmet, info)
    yield from _demands_of_bits(OF_USAGE, usage, USAGE, unmet, info)
    if usage & SHADING_RATE and features.shadingRateImage:
        yield from _demand("shadingRateImage-07727", unmet & IS_OPTIMAL, info, "a shading rate image")
    if info.initialLayout == vk.VK_IMAGE_LAYOUT_PREINITIALIZED:
        yield from _demand("initialLayout-12478", unmet & IS_LINEAR, info, "VK_IMAGE_LAYOUT_PREINITIALIZED")


@checks
def demands_of_multisampling(info: vk.VkImageCreateInfo) -> Findings:
    if info.samples <= 1:
        return
    unmet = _unmet(info)
    yield from _demand("samples-02257", unmet & (IS_2D | NOT_CUBE | ONE_LEVEL | NEVER_LINEAR), info, "multisampling")
    if listed_extensions.VK_KHR_portability_subset and not features.multisampleArrayImage:
        cause = "multisampling without the multisampleArrayImage feature"
        yield from _demand("multisampleArrayImage-04460", unmet & ONE_LAYER, info, cause)
    if not features.shaderStorageImageMultisample:
        cause = "storage without the shaderStorageImageMultisample feature"
        if image_usage(info) & STORAGE:
            yield from _demand("usage-00968", ONE_SAMPLE, info, cause)
        if stencil_usage(info) & STORAGE and ASPECTS[info.format] & DEPTH_STENCIL:
            yield from _demand("format-02538", ONE_SAMPLE, info, cause)


@checks
def demands_of_chain(info: vk.VkImageCreateInfo) -> Findings:
    if not info.raw.pNext:
        return
    unmet = _unmet(info)
    yield from _demands_of_bits(OF_HANDLE_TYPE, external_types(info), "VkExternalMemoryHandleTypeFlags", unmet, info)
    if (android := info.find(vk.VkExternalFormatANDROID)) and android.externalFormat:
        yield from _demand("pNext-02398", unmet & IS_OPTIMAL, info, "an external format")
    if (screen := info.find(vk.VkExternalFormatQNX)) and screen.externalFormat:
        yield from _demand("pNext-08955", unmet & IS_OPTIMAL, info, "an external format")
    if info.find(vk.VkImageAlignmentControlCreateInfoMESA):
        yield from _demand("pNext-09653", unmet & IS_OPTIMAL, info, "alignment control")


@checks
def demands_of_format(info: vk.VkImageCreateInfo) -> Findings:
    if needs_conversion(info.format):
        for identifier, demands in OF_YCBCR_FORMAT:
            yield from _demand(identifier, _unmet(info) & demands, info, named("VkFormat", info.format))
    described, extent = FORMATS[info.format], info.extent
    if described.chroma in ("420", "422") and extent.width % 2:
        yield "format-04712", f"{show(extent).width} must be even for {described.name}"
    if described.chroma == "420" and extent.height % 2:
        yield "format-04713", f"{show(extent).height} must be even for {described.name}"
    if described.name.startswith("VK_FORMAT_PVRTC1"):
        if extent.width.bit_count() > 1:
            yield "format-09583", f"{show(extent).width} must be a power of two for {described.name}"
        if extent.height.bit_count() > 1:
            yield "format-09584", f"{show(extent).height} must be a power of two for {described.name}"


@checks
def has_corners(info: vk.VkImageCreateInfo) -> Findings:
    extent = info.extent
    if not image_flags(info) & CORNER_SAMPLED:
        return
    if info.imageType == vk.VK_IMAGE_TYPE_2D and min(extent.width, extent.height) < 2:
        yield "flags-02052", f"{show(info).extent} is {extent.width} x {extent.height}, but corners need 2 x 2"
    if info.imageType == vk.VK_IMAGE_TYPE_3D and min(extent.width, extent.height, extent.depth) < 2:
        yield (
            "flags-02053",
            f"{show(info).extent} is {extent.width} x {extent.height} x {extent.depth}, but corners need 2 x 2 x 2",
        )


@checks
def fits_a_framebuffer(info: vk.VkImageCreateInfo) -> Findings:
    usage = image_usage(info)
    for axis, side, limit, attachment, stencil_input, density_map in FRAMEBUFFER_SIDES:
        length, most = getattr(info.extent, side), getattr(limits, limit)
        if length > most and usage & (ATTACHMENTS | TRANSIENT):
            yield attachment, f"{getattr(show(info).extent, side)} of an attachment exceeds {limit} ({most})"
        if length > most and stencil_usage(info) & INPUT and ASPECTS[info.format] & DEPTH_STENCIL:
            yield stencil_input, f"{getattr(show(info).extent, side)} of an input attachment exceeds {limit} ({most})"
        if usage & DENSITY_MAP and not features.fragmentDensityMapOffset:
            texel = max(limits.minFragmentDensityTexelSize[axis], 1)
            if (length - 1) * texel >= most:
                yield (
                    density_map,
                    f"{getattr(show(info).extent, side)} of a density map, at {texel} pixels a texel, "
                    f"exceeds {limit} ({most})",
                )
