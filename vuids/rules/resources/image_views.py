"""Creating image views: their type, usage and range."""

from ... import Findings, checks, features, limits, named, show, tracks, vk
from ...api.lifetime import FOREIGN, misuse
from ...knowledge import create_infos as parameters
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.create_infos import (
    CUBE,
    DENSITY_MAP,
    SHADING_RATE,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    SPARSE,
    view_usage,
    viewable_layers,
)
from ...knowledge.formats import COLOR, FORMATS, MEMORY_PLANES, PLANES, STENCIL, is_compressed
from ...knowledge.gates import Gate, need_features
from ...knowledge.resources import aspects_have_memory, needs_replay_flag
from ...knowledge.subresources import extent_of, layer_count, layers_exist, level_count, levels_exist
from ...state import ImageView
from .image_flags import ANY_USAGE, ATTACHMENTS, PROTECTED, TRANSIENT, USAGE

FLAGS = "VkImageViewCreateFlags"
DYNAMIC_MAP = vk.VK_IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT
DEFERRED_MAP = vk.VK_IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DEFERRED_BIT_EXT
DESCRIPTOR_REPLAY = vk.VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT

FLAT = (vk.VK_IMAGE_VIEW_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY)
CUBES = (vk.VK_IMAGE_VIEW_TYPE_CUBE, vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY)
SINGLE = (vk.VK_IMAGE_VIEW_TYPE_1D, vk.VK_IMAGE_VIEW_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_3D)
VIEW_TYPES = (
    (vk.VK_IMAGE_TYPE_1D, (vk.VK_IMAGE_VIEW_TYPE_1D, vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY)),
    (vk.VK_IMAGE_TYPE_2D, FLAT + CUBES),
    (vk.VK_IMAGE_TYPE_3D, (vk.VK_IMAGE_VIEW_TYPE_3D, *FLAT)),
)

VIEWABLE = (
    ATTACHMENTS
    | TRANSIENT
    | SHADING_RATE
    | DENSITY_MAP
    | vk.VK_IMAGE_USAGE_SAMPLED_BIT
    | vk.VK_IMAGE_USAGE_STORAGE_BIT
    | vk.VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR
    | vk.VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR
    | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR
    | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR
    | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR
    | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR
    | vk.VK_IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM
    | vk.VK_IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM
)

FLAG_GATES = (
    Gate("flags-02572", "fragmentDensityMapDynamic", DYNAMIC_MAP),
    Gate("flags-03567", "fragmentDensityMapDeferred", DEFERRED_MAP),
    Gate("flags-08106", "descriptorBufferCaptureReplay", DESCRIPTOR_REPLAY),
)
FLAG_CONFLICTS = (Pair("flags-03568", DEFERRED_MAP, DYNAMIC_MAP),)


def _levels(info: vk.VkImageViewCreateInfo) -> int:
    return level_count(info.image, info.subresourceRange)


def _layers(info: vk.VkImageViewCreateInfo) -> int:
    return layer_count(viewable_layers(info), info.subresourceRange)


@checks
def range_is_sound(part: vk.VkImageSubresourceRange) -> Findings:
    if not part.levelCount:
        yield "levelCount-01720", f"{show(part).levelCount} must be greater than 0, or VK_REMAINING_MIP_LEVELS"
    if not part.layerCount:
        yield "layerCount-01721", f"{show(part).layerCount} must be greater than 0, or VK_REMAINING_ARRAY_LAYERS"
    if part.aspectMask & COLOR and part.aspectMask & PLANES:
        yield "aspectMask-01670", f"{show(part).aspectMask} must not have planes beside colour, which stands for all"
    if part.aspectMask & MEMORY_PLANES:
        yield "aspectMask-02278", f"{show(part).aspectMask} must not have memory planes"


@checks
def image_is_the_devices(call: vk.vkCreateImageView) -> Findings:
    if misuse("VkImage", call.pCreateInfo.raw.image, False) == FOREIGN:
        yield "image-09179", f"{show(call).pCreateInfo.image} was not created from {call.device}"


@checks
def image_is_viewable(info: vk.VkImageViewCreateInfo) -> Findings:
    image = info.image
    if not (image.usage | image.stencil_usage) & VIEWABLE:
        yield (
            "image-04441",
            f"{show(info).image} has no usage that a view serves, such as sampling: only {named(USAGE, image.usage)}",
        )
    yield from aspects_have_memory("image-01020", image, info.subresourceRange.aspectMask, show(info).image)


@checks
def flags(info: vk.VkImageViewCreateInfo) -> Findings:
    yield from need_features(FLAG_GATES, info.flags, FLAGS, show(info).flags)
    yield from exclude_others(FLAG_CONFLICTS, info.flags, FLAGS, show(info).flags)
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-08107", info.flags, DESCRIPTOR_REPLAY, FLAGS, show(info).flags)


@checks
def view_type(info: vk.VkImageViewCreateInfo) -> Findings:
    image, kind = info.image, info.viewType
    for image_type, allowed in VIEW_TYPES:
        if image.type == image_type and kind not in allowed:
            yield (
                "subResourceRange-01021",
                f"{show(info).viewType} cannot view {image}, a {named('VkImageType', image_type)}",
            )
    if kind in CUBES and not image.flags & CUBE:
        yield "image-01003", f"{show(info).viewType} needs VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT, which {image} lacks"
    if kind == vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY and not features.imageCubeArray:
        yield "viewType-01004", f"{show(info).viewType} needs the imageCubeArray feature"
    if image.samples > 1 and kind not in FLAT:
        yield "image-04972", f"{show(info).viewType} must be 2D or a 2D array, as {image} is multisampled"


@checks
def slices(info: vk.VkImageViewCreateInfo) -> Findings:
    image = info.image
    if image.type != vk.VK_IMAGE_TYPE_3D or info.viewType not in FLAT:
        return
    is_array = info.viewType == vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY
    if not image.flags & (SLICES_AS_ARRAY if is_array else SLICES_AS_ARRAY | SLICES_AS_2D):
        yield (
            "image-06723" if is_array else "image-06728",
            f"{show(info).viewType} of a 3D image needs VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT, which {image} lacks",
        )
    if _levels(info) > 1:
        yield "image-04970", f"{show(info).subresourceRange.levelCount} must give one level for slices of a 3D image"


@checks
def range_exists(info: vk.VkImageViewCreateInfo) -> Findings:
    image, part = info.image, info.subresourceRange
    yield from levels_exist(base="subresourceRange-01478", count="subresourceRange-01718", image=image, part=part)
    if not parameters.views_slices(info):
        yield from layers_exist(
            base="image-06724", count="subresourceRange-06725", image=image, part=part, layers=image.layers
        )
    elif image.flags & SLICES_AS_ARRAY:
        yield from layers_exist(
            base="image-02724", count="subresourceRange-02725", image=image, part=part, layers=viewable_layers(info)
        )


@checks
def layers_suit_type(info: vk.VkImageViewCreateInfo) -> Findings:
    part, count = info.subresourceRange, _layers(info)
    remaining = part.layerCount == vk.VK_REMAINING_ARRAY_LAYERS
    if info.viewType in SINGLE and count > 1:
        yield "imageViewType-04974" if remaining else "imageViewType-04973", _about_layers(info, count, "one")
    if info.viewType == vk.VK_IMAGE_VIEW_TYPE_CUBE and count != 6:
        yield "viewType-02962" if remaining else "viewType-02960", _about_layers(info, count, "6")
    if info.viewType == vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY and count % 6:
        yield "viewType-02963" if remaining else "viewType-02961", _about_layers(info, count, "a multiple of 6")


def _about_layers(info: vk.VkImageViewCreateInfo, count: int, wanted: str) -> str:
    return f"{show(info).subresourceRange.layerCount} gives {count} layers, but {show(info).viewType} needs {wanted}"


@checks
def usage_is_inherited(info: vk.VkImageViewCreateInfo) -> Findings:
    image, aspects, own = info.image, info.subresourceRange.aspectMask, parameters.own_usage(info)
    if not image.has_stencil_usage:
        yield from _within("pNext-02662", own, image.usage, info, "usage")
        return
    if aspects & STENCIL:
        yield from _within("pNext-02663", own, image.stencil_usage, info, "stencil usage")
    if aspects & ~STENCIL:
        yield from _within("pNext-02664", own, image.usage, info, "usage")


def _within(identifier: str, own: int, allowed: int, info: vk.VkImageViewCreateInfo, what: str) -> Findings:
    if own & ~allowed:
        yield (
            identifier,
            f"the view's usage has {named(USAGE, own & ~allowed)}, which the {what} of {show(info).image} lacks",
        )


@checks
def shading_rates(info: vk.VkImageViewCreateInfo) -> Findings:
    if not info.image.usage & SHADING_RATE:
        return
    if info.viewType not in FLAT:
        yield "image-02086", f"{show(info).viewType} must be 2D or a 2D array, as {info.image} holds shading rates"
    if features.shadingRateImage:  # which shares the usage bit of attachments
        if info.format != vk.VK_FORMAT_R8_UINT:
            yield "image-02087", f"{show(info).format} must be VK_FORMAT_R8_UINT for a shading rate image"
    elif view_usage(info) & SHADING_RATE:
        if not features.attachmentFragmentShadingRate:
            yield (
                "attachmentFragmentShadingRate-12386",
                "the view's usage needs the attachmentFragmentShadingRate feature",
            )
        if _layers(info) > 1 and not limits.layeredShadingRateAttachments:
            yield (
                "usage-04551",
                f"{show(info).subresourceRange.layerCount} must be 1 without layeredShadingRateAttachments",
            )


@checks
def density_maps(info: vk.VkImageViewCreateInfo) -> Findings:
    image, part = info.image, info.subresourceRange
    if image.usage & DENSITY_MAP and _levels(info) > 1:
        yield "image-02571", f"{show(part).levelCount} must give one level, as {image} is a density map"
    if image.usage & DENSITY_MAP and image.flags & (SPARSE | PROTECTED) and not info.flags & DYNAMIC_MAP:
        yield "flags-04116", f"{show(info).flags} needs {named(FLAGS, DYNAMIC_MAP)}, as {image} is sparse or protected"
    subsampled = image.flags & vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT and image.usage & vk.VK_IMAGE_USAGE_SAMPLED_BIT
    if subsampled and _layers(info) > limits.maxSubsampledArrayLayers:
        yield (
            "image-03569",
            f"{show(part).layerCount} exceeds maxSubsampledArrayLayers ({limits.maxSubsampledArrayLayers})",
        )


@checks
def sliced_view(info: vk.VkImageViewCreateInfo) -> Findings:
    sliced = info.find(vk.VkImageViewSlicedCreateInfoEXT)
    if not sliced:
        return
    image = info.image
    depth, count = image.extent(info.subresourceRange.baseMipLevel).depth, sliced.sliceCount
    if not features.imageSlicedViewOf3D:
        yield "VUID-VkImageViewSlicedCreateInfoEXT-None-07871", f"{show(sliced)} needs the imageSlicedViewOf3D feature"
    if image.type != vk.VK_IMAGE_TYPE_3D:
        yield "VUID-VkImageViewSlicedCreateInfoEXT-image-07869", f"{show(info).image} must be 3D for a sliced view"
    if info.viewType != vk.VK_IMAGE_VIEW_TYPE_3D:
        yield (
            "VUID-VkImageViewSlicedCreateInfoEXT-viewType-07909",
            f"{show(info).viewType} must be 3D for a sliced view",
        )
    if _levels(info) > 1:
        yield (
            "VUID-VkImageViewSlicedCreateInfoEXT-None-07870",
            f"{show(info).subresourceRange.levelCount} must give one level for a sliced view",
        )
    if sliced.sliceOffset >= depth:
        yield (
            "VUID-VkImageViewSlicedCreateInfoEXT-sliceOffset-07867",
            f"{show(sliced).sliceOffset} must be less than the level's depth ({depth})",
        )
    if count != vk.VK_REMAINING_3D_SLICES_EXT and not 0 < count <= depth - sliced.sliceOffset:
        yield (
            "VUID-VkImageViewSlicedCreateInfoEXT-sliceCount-07868",
            f"{show(sliced).sliceCount} from slice {sliced.sliceOffset} is 0 or exceeds the level's depth ({depth})",
        )


@checks
def minimum_level(info: vk.VkImageViewCreateInfo) -> Findings:
    clamp = info.find(vk.VkImageViewMinLodCreateInfoEXT)
    if not clamp:
        return
    if clamp.minLod != 0 and not features.minLod:
        yield "VUID-VkImageViewMinLodCreateInfoEXT-minLod-06455", f"{show(clamp).minLod} needs the minLod feature"
    last = info.subresourceRange.baseMipLevel + _levels(info) - 1
    if clamp.minLod > last:
        yield (
            "VUID-VkImageViewMinLodCreateInfoEXT-minLod-06456",
            f"{show(clamp).minLod} exceeds the last level ({last})",
        )


def _measure(view: ImageView, info: vk.VkImageViewCreateInfo) -> None:
    image, part = info.image, info.subresourceRange
    view.base_level, view.levels = part.baseMipLevel, level_count(image, part)
    view.base_layer, view.layers = part.baseArrayLayer, _layers(info)
    extent = extent_of(image, part.baseMipLevel, part.aspectMask)
    view.width, view.height = extent.width, extent.height
    if image.flags & vk.VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT and not is_compressed(view.format):
        blocks = FORMATS[image.format]
        view.width = (extent.width + blocks.block_width - 1) // blocks.block_width
        view.height = (extent.height + blocks.block_height - 1) // blocks.block_height


@tracks
def image_view_created(call: vk.vkCreateImageView) -> None:
    view, info = call.pView[0], call.pCreateInfo
    view.type, view.format, view.aspects = info.viewType, info.format, info.subresourceRange.aspectMask
    view.flags, view.identity_swizzle = info.raw.flags, parameters.is_identity(info.components)
    view.usage = ANY_USAGE  # stays if the image is unknown
    view.image = view.basis = image = info.image
    view.samples, view.usage = image.samples, view_usage(info)
    _measure(view, info)
    if clamp := info.find(vk.VkImageViewMinLodCreateInfoEXT):
        view.min_lod = clamp.minLod
    if converted := parameters.conversion_in(info):
        view.has_conversion = True
        view.conversion = converted.conversion
