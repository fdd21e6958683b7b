"""What an image or sampler descriptor may hold, whether it is written, pushed or taken from a template."""

from ... import Findings, features, named, show, vk
from ...api.facts import listed_extensions
from ...api.inspection import inspect
from ...api.lifetime import DEAD, FOREIGN, USABLE, misuse
from ...knowledge.descriptor_data import DEPTH_STENCIL_READS, NO_NULL
from ...knowledge.descriptor_kinds import (
    BLOCK_MATCH_IMAGE,
    COMBINED,
    INPUT_ATTACHMENT,
    SAMPLED_IMAGE,
    SAMPLER,
    SAMPLERS,
    STORAGE_IMAGE,
    WEIGHT_IMAGE,
)
from ...knowledge.descriptor_sets import sampler_of
from ...knowledge.formats import COLOR, DEPTH_STENCIL, PLANES
from ...knowledge.implicit import about_handle
from ...state.descriptors import Binding, Definition
from ...state.resources import ImageView
from .definitions import LOST_CONVERSION
from .targets import foreign

SLICE = "is a 2D view of a 3D image"

IMAGE_USAGES = {
    COMBINED: (vk.VK_IMAGE_USAGE_SAMPLED_BIT, "VUID-VkWriteDescriptorSet-descriptorType-00337"),
    SAMPLED_IMAGE: (vk.VK_IMAGE_USAGE_SAMPLED_BIT, "VUID-VkWriteDescriptorSet-descriptorType-00337"),
    INPUT_ATTACHMENT: (vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, "VUID-VkWriteDescriptorSet-descriptorType-00338"),
    STORAGE_IMAGE: (vk.VK_IMAGE_USAGE_STORAGE_BIT, "VUID-VkWriteDescriptorSet-descriptorType-00339"),
    WEIGHT_IMAGE: (vk.VK_IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM, "VUID-VkWriteDescriptorSet-descriptorType-06942"),
    BLOCK_MATCH_IMAGE: (
        vk.VK_IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM,
        "VUID-VkWriteDescriptorSet-descriptorType-06943",
    ),
}

_ANY_ACCESS = (vk.VK_IMAGE_LAYOUT_GENERAL, vk.VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR)
_AS_TENSOR = vk.VK_IMAGE_LAYOUT_TENSOR_ALIASING_ARM
READ_LAYOUTS = (
    *_ANY_ACCESS,
    *DEPTH_STENCIL_READS,
    vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
)
LAYOUTS = (
    (COMBINED, (*READ_LAYOUTS, _AS_TENSOR), "VUID-VkWriteDescriptorSet-descriptorType-04150"),
    (SAMPLED_IMAGE, (*READ_LAYOUTS, _AS_TENSOR), "VUID-VkWriteDescriptorSet-descriptorType-04149"),
    (
        INPUT_ATTACHMENT,
        (*READ_LAYOUTS, vk.VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ),
        "VUID-VkWriteDescriptorSet-descriptorType-04151",
    ),
    (STORAGE_IMAGE, (*_ANY_ACCESS, _AS_TENSOR), "VUID-VkWriteDescriptorSet-descriptorType-04152"),
)
DEPTH_STENCIL_LAYOUTS = (
    *DEPTH_STENCIL_READS,
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
)


def image_descriptor(
    info: vk.VkDescriptorImageInfo, kind: int, definition: Definition, binding: Binding, element: int
) -> Findings:
    yield from inspect(info)
    if kind in SAMPLERS and not binding.immutable:
        yield from _sampler(info, kind)
    if kind == SAMPLER:
        return
    conversion = definition.conversions[binding.first_sampler + element] if binding.immutable else 0
    if not info.raw.imageView:
        yield from _null_view(info, kind, conversion)
    elif (fault := misuse("VkImageView", info.raw.imageView, False)) == DEAD:
        yield "VUID-VkWriteDescriptorSet-descriptorType-02996", about_handle(show(info).imageView, DEAD)
    elif fault == FOREIGN:
        yield (
            foreign("VUID-vkUpdateDescriptorSets-pDescriptorWrites-06239"),
            about_handle(show(info).imageView, FOREIGN),
        )
    elif view := info.imageView:
        yield from _view_suits_type(info, view, kind)
        yield from _layout(info, view, kind)
        if conversion or view.has_conversion:
            yield from _conversion(info, view, kind, conversion)
        if view.image.type == vk.VK_IMAGE_TYPE_3D:
            yield from _slices(info, view, kind)
        if view.image.plane_count > 1 and kind == COMBINED and not binding.immutable:
            yield from _plane(info, view)


def _sampler(info: vk.VkDescriptorImageInfo, kind: int) -> Findings:
    fault = misuse("VkSampler", info.raw.sampler, False)
    if fault == DEAD:
        yield "VUID-VkWriteDescriptorSet-descriptorType-00325", about_handle(show(info).sampler, DEAD)
    if fault == FOREIGN:
        yield foreign("VUID-vkUpdateDescriptorSets-pDescriptorWrites-06238"), about_handle(show(info).sampler, FOREIGN)
        if kind == COMBINED and misuse("VkImageView", info.raw.imageView, False) == USABLE:
            yield "VUID-VkDescriptorImageInfo-commonparent", f"{show(info)} joins objects of two devices"
    restricted = listed_extensions.VK_KHR_portability_subset and not features.mutableComparisonSamplers
    if restricted and (sampler := sampler_of(info.raw.sampler)) and sampler.compares:
        yield (
            "VUID-VkDescriptorImageInfo-mutableComparisonSamplers-04450",
            f"{show(info).sampler} compares, so it must be immutable without the mutableComparisonSamplers feature",
        )


def _null_view(info: vk.VkDescriptorImageInfo, kind: int, conversion: int) -> Findings:
    if kind in (INPUT_ATTACHMENT, WEIGHT_IMAGE, BLOCK_MATCH_IMAGE):
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-07683",
            f"{show(info).imageView!s} is null, which a {named('VkDescriptorType', kind)} can never be",
        )
    elif not features.nullDescriptor:
        yield "VUID-VkWriteDescriptorSet-descriptorType-02997", f"{show(info).imageView!s} {NO_NULL}"
    if conversion:
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-09506",
            f"{show(info).imageView!s} is null, but the binding's immutable sampler has a Y'CbCr conversion",
        )


def _view_suits_type(info: vk.VkDescriptorImageInfo, view: ImageView, kind: int) -> Findings:
    usage, identifier = IMAGE_USAGES[kind]
    if not view.usage & usage:
        yield identifier, f"{show(info).imageView} lacks {named('VkImageUsageFlags', usage)}"
    if not view.identity_swizzle and kind in (STORAGE_IMAGE, INPUT_ATTACHMENT):
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-00336",
            f"{show(info).imageView} swizzles its components, which a {named('VkDescriptorType', kind)} must not",
        )
    if kind == INPUT_ATTACHMENT and view.min_lod:
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-06450",
            f"{show(info).imageView} has a minLod of {view.min_lod}, but an input attachment's must be 0",
        )
    if view.aspects & DEPTH_STENCIL == DEPTH_STENCIL:
        yield (
            "VUID-VkDescriptorImageInfo-imageView-01976",
            f"{show(info).imageView} has both depth and stencil, but a shader reads only one aspect",
        )


def _layout(info: vk.VkDescriptorImageInfo, view: ImageView, kind: int) -> Findings:
    layout = info.imageLayout
    for of_kind, allowed, identifier in LAYOUTS:
        if kind == of_kind and layout not in allowed:
            yield identifier, f"{show(info).imageLayout} is no layout for a {named('VkDescriptorType', kind)}"
    if layout == vk.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL and view.aspects & DEPTH_STENCIL:
        yield (
            "VUID-VkDescriptorImageInfo-imageLayout-09425",
            f"{show(info).imageLayout} is for colour, but {view} has depth or stencil",
        )
    if layout in DEPTH_STENCIL_LAYOUTS and view.aspects & COLOR:
        yield (
            "VUID-VkDescriptorImageInfo-imageLayout-09426",
            f"{show(info).imageLayout} is for depth and stencil, but {view} has colour",
        )


def _conversion(info: vk.VkDescriptorImageInfo, view: ImageView, kind: int, conversion: int) -> Findings:
    """`conversion` is that of the immutable sampler."""
    if kind == SAMPLED_IMAGE:
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-01946",
            f"{show(info).imageView} has a Y'CbCr conversion, which needs a combined image sampler",
        )
    if kind != COMBINED:
        return
    if not conversion:
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-02738",
            f"{show(info).imageView} has a Y'CbCr conversion, but the binding has no immutable sampler with one",
        )
        return
    own = view.conversion
    if not view.has_conversion or (own and conversion not in (own.handle, LOST_CONVERSION)):
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-01948",
            f"{show(info).imageView} was not created with the Y'CbCr conversion of the binding's immutable sampler",
        )


def _slices(info: vk.VkDescriptorImageInfo, view: ImageView, kind: int) -> Findings:
    if view.type == vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY:
        yield "VUID-VkDescriptorImageInfo-imageView-06712", f"{show(info).imageView} is a 2D array view of a 3D image"
    if view.type != vk.VK_IMAGE_VIEW_TYPE_2D:
        return
    if kind not in (STORAGE_IMAGE, SAMPLED_IMAGE, COMBINED):
        yield (
            "VUID-VkDescriptorImageInfo-imageView-07795",
            f"{show(info).imageView} {SLICE}, which a {named('VkDescriptorType', kind)} cannot be",
        )
    elif kind == STORAGE_IMAGE and not features.image2DViewOf3D:
        yield (
            "VUID-VkDescriptorImageInfo-descriptorType-06713",
            f"{show(info).imageView} {SLICE}, but the image2DViewOf3D feature is not enabled",
        )
    elif kind != STORAGE_IMAGE and not features.sampler2DViewOf3D:
        yield (
            "VUID-VkDescriptorImageInfo-descriptorType-06714",
            f"{show(info).imageView} {SLICE}, but the sampler2DViewOf3D feature is not enabled",
        )
    if not view.image.flags & vk.VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT:
        yield (
            "VUID-VkDescriptorImageInfo-imageView-07796",
            f"{show(info).imageView} {SLICE}, but {view.image} lacks VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT",
        )


def _plane(info: vk.VkDescriptorImageInfo, view: ImageView) -> Findings:
    is_one_plane = view.aspects & PLANES != 0 and view.aspects.bit_count() == 1
    if not is_one_plane or not view.image.flags & vk.VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT:
        yield (
            "VUID-VkDescriptorImageInfo-sampler-01564",
            f"{show(info).imageView} has no immutable sampler, so it must show one plane "
            f"of {view.image}, and that needs VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT",
        )
