"""A sampler against the view that a shader samples with it."""

from typing import NamedTuple

from ... import Findings, current, extensions, features, named, vk
from ...api.containers import List
from ...api.driver import ask, blank
from ...generated.spirv import Op
from ...knowledge.bound import bit
from ...knowledge.descriptor_kinds import SAMPLERS
from ...models.descriptor_resources import (
    BORDER_SHIFT,
    CLAMPS,
    COMPARES,
    CUBIC,
    FORMATLESS_BORDER,
    HAS_WINDOW,
    LINEAR,
    LINEAR_MIPS,
    MIN_MAX,
    OTHER_WEIGHTS,
    PROCESSES,
    RANGE_CLAMP,
    UNNORMALIZED,
)
from ...models.used_descriptors import Used, is_usable, sampler_in, shaders_with_layouts, used_at, view_in, where
from ...state import ImageView, Shader
from ...state.bound import Program
from ...state.bound_sets import BoundSet
from ...state.shaders import (
    BIASED,
    DREF,
    GATHERED,
    IMPLICIT_LOD,
    OFFSET,
    PROCESSED,
    PROJECTED,
    SAMPLED,
    Matching,
    Sampling,
)
from .accesses import has_feature
from .processing import processed


class Filtering(NamedTuple):
    identifier: str
    traits: int  # all of these
    unless: int  # and none of these
    feature: int
    doing: str


_LINEAR = vk.VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT
_MIN_MAX = vk.VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT
_CUBIC = vk.VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_CUBIC_BIT
_NO_AVERAGE = COMPARES | MIN_MAX | RANGE_CLAMP
FILTERINGS = (
    Filtering("magFilter-04553", LINEAR, _NO_AVERAGE, _LINEAR, "its sampler's VK_FILTER_LINEAR"),
    Filtering("mipmapMode-04770", LINEAR_MIPS, _NO_AVERAGE, _LINEAR, "its sampler's VK_SAMPLER_MIPMAP_MODE_LINEAR"),
    Filtering("magFilter-09598", LINEAR | MIN_MAX, 0, _MIN_MAX, "its sampler's reduction of texels"),
    Filtering("mipmapMode-09599", LINEAR_MIPS | MIN_MAX, 0, _MIN_MAX, "its sampler's reduction of levels"),
    Filtering("None-02692", CUBIC, 0, _CUBIC, "its sampler's VK_FILTER_CUBIC_EXT"),
)
FLAT = (vk.VK_IMAGE_VIEW_TYPE_1D, vk.VK_IMAGE_VIEW_TYPE_2D)
SOLID = (vk.VK_IMAGE_VIEW_TYPE_3D, vk.VK_IMAGE_VIEW_TYPE_CUBE, vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY)
NEED_BORDER_FORMAT = (
    vk.VK_FORMAT_B4G4R4A4_UNORM_PACK16,
    vk.VK_FORMAT_B5G6R5_UNORM_PACK16,
    vk.VK_FORMAT_A1B5G5R5_UNORM_PACK16,
    vk.VK_FORMAT_B5G5R5A1_UNORM_PACK16,
)
IN_WINDOW = (Op.ImageBlockMatchWindowSADQCOM, Op.ImageBlockMatchWindowSSDQCOM)
OF_ONE_BLOCK = (Op.ImageBlockMatchSADQCOM, Op.ImageBlockMatchSSDQCOM)
RANGE_CLAMP_NAME = "VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE_RANGECLAMP_QCOM"


def _unnormalized(used: Used, view: ImageView, uses: int) -> Findings:
    subject = f"{where(used)} is sampled with unnormalized coordinates"
    if view.type not in FLAT:
        yield "None-08609", f"{subject}, but {view} is of {named('VkImageViewType', view.type)}"
    elif view.levels > 1 or view.layers > 1:
        yield "unnormalizedCoordinates-09635", f"{subject}, but {view} has {view.levels} levels, not 1"
    if uses & (IMPLICIT_LOD | PROJECTED) or (uses & DREF and not uses & GATHERED):
        yield "None-08610", f"{subject}, which rule out an implicit level of detail, a comparison and a projection"
    if uses & BIASED or (uses & OFFSET and not uses & GATHERED):
        yield "None-08611", f"{subject}, which rule out a bias and an offset"


def _cubic_support(view: ImageView) -> int:
    """Which of the traits CUBIC and MIN_MAX the driver supports for such a view, the second with the first."""
    image = view.image
    if image.tiling == vk.VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT or image.external_format:
        return CUBIC | MIN_MAX
    kind = blank(vk.VkPhysicalDeviceImageViewImageFormatInfoEXT, imageViewType=view.type)
    question = blank(
        vk.VkPhysicalDeviceImageFormatInfo2,
        pNext=kind,
        format=view.format,
        type=image.type,
        tiling=image.tiling,
        usage=vk.VK_IMAGE_USAGE_SAMPLED_BIT,
        flags=image.flags & vk.VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
    )
    cubic = blank(vk.VkFilterCubicImageViewImageFormatPropertiesEXT)
    answer = blank(vk.VkImageFormatProperties2, pNext=cubic)
    if ask(vk.vkGetPhysicalDeviceImageFormatProperties2, current.device.physical_device, question, answer):
        return CUBIC | MIN_MAX
    return (CUBIC if cubic.filterCubic else 0) | (MIN_MAX if cubic.filterCubicMinmax else 0)


def _cubic(used: Used, view: ImageView, traits: int) -> Findings:
    subject = f"{where(used)} is sampled with VK_FILTER_CUBIC_EXT"
    if view.type in SOLID and not extensions.VK_EXT_filter_cubic:
        yield "None-02693", f"{subject}, which needs VK_EXT_filter_cubic for {named('VkImageViewType', view.type)}"
    if extensions.VK_EXT_filter_cubic and view.features & _CUBIC:
        supported = _cubic_support(view)
        kind = f"{named('VkImageViewType', view.type)} of {named('VkFormat', view.format)}"
        if not supported & CUBIC:
            yield "filterCubic-02694", f"{subject}, but the device has no filterCubic for {kind}"
        elif traits & MIN_MAX and not supported & MIN_MAX:
            yield "filterCubicMinmax-02695", f"{subject} and a reduction, but {kind} has no filterCubicMinmax"
    if traits & RANGE_CLAMP and not features.cubicRangeClamp:
        yield "cubicRangeClamp-09212", f"{subject} and {RANGE_CLAMP_NAME}, which needs the cubicRangeClamp feature"
    if traits & OTHER_WEIGHTS and not features.selectableCubicWeights:
        yield "selectableCubicWeights-09214", f"{subject} and weights that need the selectableCubicWeights feature"


def _sampled(used: Used, view: ImageView, traits: int, uses: int) -> Findings:
    for identifier, needed, unless, feature, doing in FILTERINGS:
        if traits & needed == needed and not traits & unless:
            yield from has_feature(identifier, used, view, feature, doing)
    if traits & UNNORMALIZED:
        yield from _unnormalized(used, view, uses)
    if traits & CUBIC:
        yield from _cubic(used, view, traits)
    elif traits & RANGE_CLAMP:
        yield "reductionMode-09213", f"{where(used)} is sampled with {RANGE_CLAMP_NAME}, but no cubic filter"
    if traits & CLAMPS != CLAMPS and view.image.flags & vk.VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV:
        yield (
            "flags-02696",
            f"{where(used)} shows the corner-sampled {view.image}, but its sampler does not clamp to edges",
        )
    if traits & FORMATLESS_BORDER and view.format in NEED_BORDER_FORMAT:
        yield (
            "VUID-VkSamplerCustomBorderColorCreateInfoEXT-format-04015",
            f"{where(used)} shows {named('VkFormat', view.format)}, so its sampler's custom border must name a format",
        )
    if traits & PROCESSES:
        yield (
            "OpImageSampleWeightedQCOM-06978",
            f"{where(used)} is sampled plainly, but its sampler has VK_SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM",
        )


def _traits(used: Used) -> int:
    """0 if they are not known."""
    if used.binding.immutable:
        return used.definition.samplers[used.binding.first_sampler + used.element]
    sampler = sampler_in(used) if used.variable.type in SAMPLERS and is_usable(used) else None
    return sampler.traits if sampler else 0


def _pair(shader: Shader, sampling: Sampling, slots: List[BoundSet]) -> Findings:
    traits = 0
    for sampler in used_at(shader, shader.descriptors[sampling.sampler], sampling.sampler_index, slots):
        traits = _traits(sampler)
        if (border := traits >> BORDER_SHIFT) and border - 1 not in current.device.border_colors:
            yield (
                "index-11450",
                f"{where(sampler)} has a sampler with the border colour index {border - 1}, which is not registered",
            )
    for used in used_at(shader, shader.descriptors[sampling.image], sampling.image_index, slots):
        if traits and is_usable(used) and not used.variable.is_aliased and (view := view_in(used)):
            if sampling.uses & PROCESSED:
                yield from processed(used, view, traits, sampling.uses)
            if sampling.uses & SAMPLED:
                yield from _sampled(used, view, traits, sampling.uses)


def _matched(shader: Shader, matching: Matching, slots: List[BoundSet]) -> Findings:
    opcode = shader.spirv.opcode(matching.place)
    for target in used_at(shader, shader.descriptors[matching.target], matching.target_index, slots):
        if not (traits := _traits(target)):
            return
        if opcode in IN_WINDOW and not traits & HAS_WINDOW:
            yield (
                "VUID-RuntimeSpirv-pNext-09226",
                f"{where(target)} matches in a window, but its sampler has no VkSamplerBlockMatchWindowCreateInfoQCOM",
            )
        for reference in used_at(shader, shader.descriptors[matching.reference], matching.reference_index, slots):
            if _traits(reference) not in (0, traits):
                yield (
                    "VUID-RuntimeSpirv-OpImageBlockMatchSSDQCOM-06985"
                    if opcode in OF_ONE_BLOCK
                    else "VUID-RuntimeSpirv-OpImageBlockMatchWindow-09222",
                    f"{where(target)} and {where(reference)} hold different samplers for one match of blocks",
                )


def _lie_in(shader: Shader, one: int, other: int, numbers: int, across_sets: bool) -> bool:
    first, second = shader.descriptors[one].set, shader.descriptors[other].set
    return (first != second) == across_sets and numbers & bit(first) != 0 and numbers & bit(second) != 0


def samplings(program: Program, slots: List[BoundSet], numbers: int, across_sets: bool) -> Findings:
    """Either those whose image and sampler lie in one of these sets, or those for which they lie in two."""
    for shader, _ in shaders_with_layouts(program):
        if across_sets and shader.used_sets.bit_count() < 2:
            continue
        for sampling in shader.samplings.values():
            if not sampling.uses & (SAMPLED | PROCESSED) or (across_sets and sampling.image == sampling.sampler):
                continue
            if _lie_in(shader, sampling.image, sampling.sampler, numbers, across_sets):
                yield from _pair(shader, sampling, slots)
        for each in shader.matchings:
            if each.target and each.reference and _lie_in(shader, each.target, each.reference, numbers, across_sets):
                yield from _matched(shader, each, slots)
