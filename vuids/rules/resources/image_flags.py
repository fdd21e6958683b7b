"""The flags and usage of a new image: which need a feature, and which go together."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.facts import listed_extensions
from ...knowledge.bits import Pair, exclude_others, need_others
from ...knowledge.create_infos import (
    BLOCK_TEXEL_VIEWS,
    CORNER_SAMPLED,
    CUBE,
    DISJOINT,
    MUTABLE,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    SPARSE,
    SPARSE_ALIASED,
    SPARSE_BINDING,
    SPARSE_RESIDENCY,
    SPLIT_INSTANCES,
    image_flags,
    image_usage,
    shown_flags,
    shown_usage,
    stencil_usage,
)
from ...knowledge.formats import ASPECTS, DEPTH, DEPTH_STENCIL, is_compressed, plane_count
from ...knowledge.gates import Gate, need_features

FLAGS, USAGE = "VkImageCreateFlags", "VkImageUsageFlags"

PROTECTED = vk.VK_IMAGE_CREATE_PROTECTED_BIT
DESCRIPTOR_REPLAY = vk.VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT
TRANSIENT = vk.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT
INPUT = vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT
DEPTH_ATTACHMENT = vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
ATTACHMENTS = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | DEPTH_ATTACHMENT | INPUT
ANY_USAGE = (1 << 64) - 1

FLAG_GATES = (
    Gate("flags-00969", "sparseBinding", SPARSE_BINDING),
    Gate("flags-01924", "sparseResidencyAliased", SPARSE_ALIASED),
    Gate("flags-01890", "protectedMemory", PROTECTED),
    Gate("flags-08328", "videoMaintenance1", vk.VK_IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR),
    Gate("flags-13355", "maintenance11", vk.VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR),
    Gate(
        "multisampledRenderToSingleSampled-06882",
        "multisampledRenderToSingleSampled",
        vk.VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT,
    ),
)
FLAG_NEEDS = (
    Pair("flags-00987", SPARSE_RESIDENCY | SPARSE_ALIASED, SPARSE_BINDING),
    Pair("flags-01573", BLOCK_TEXEL_VIEWS, MUTABLE),
)
FLAG_CONFLICTS = (
    Pair("None-01891", SPARSE, PROTECTED),
    Pair("flags-09403", SLICES_AS_ARRAY, SPARSE),
    Pair("flags-02051", CORNER_SAMPLED, CUBE),
    Pair("flags-02567", vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT, CUBE),
)
USAGE_GATES = (
    Gate("usage-10245", "hostImageCopy", vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT),
    Gate("tileMemoryHeap-10766", "tileMemoryHeap", vk.VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM),
)
USAGE_NEEDS = (Pair("usage-00966", TRANSIENT, ATTACHMENTS),)
USAGE_CONFLICTS = (Pair("usage-00963", TRANSIENT, ANY_USAGE ^ (TRANSIENT | ATTACHMENTS)),)

# The feature that sparse residency needs for each image type, and each sample count of a 2D image.
RESIDENCY_OF_TYPE = (
    ("imageType-00971", vk.VK_IMAGE_TYPE_2D, "sparseResidencyImage2D"),
    ("imageType-00972", vk.VK_IMAGE_TYPE_3D, "sparseResidencyImage3D"),
)
RESIDENCY_OF_SAMPLES = (
    ("imageType-00973", 2, "sparseResidency2Samples"),
    ("imageType-00974", 4, "sparseResidency4Samples"),
    ("imageType-00975", 8, "sparseResidency8Samples"),
    ("imageType-00976", 16, "sparseResidency16Samples"),
)


class SharedUsage(NamedTuple):
    bit: int
    stencil_lacks: str
    stencil_alone: str


SHARED_USAGES = (
    SharedUsage(bit=DEPTH_ATTACHMENT, stencil_lacks="format-02795", stencil_alone="format-02796"),
    SharedUsage(bit=TRANSIENT, stencil_lacks="format-02797", stencil_alone="format-02798"),
)


@checks
def flags(info: vk.VkImageCreateInfo) -> Findings:
    given = image_flags(info)
    if not given:
        return
    yield from need_features(FLAG_GATES, given, FLAGS, shown_flags(info))
    yield from need_others(FLAG_NEEDS, given, FLAGS, shown_flags(info))
    yield from exclude_others(FLAG_CONFLICTS, given, FLAGS, shown_flags(info))
    if given & SPLIT_INSTANCES and current.device.group_size == 1:
        yield "physicalDeviceCount-01421", f"{shown_flags(info)} splits instances, but there is one physical device"
    if given & DESCRIPTOR_REPLAY and not (
        features.descriptorBufferCaptureReplay or features.descriptorHeapCaptureReplay
    ):
        yield "flags-08104", f"{shown_flags(info)} needs descriptorBufferCaptureReplay or descriptorHeapCaptureReplay"
    if given & SLICES_AS_ARRAY and listed_extensions.VK_KHR_portability_subset and not features.imageView2DOn3DImage:
        yield "imageView2DOn3DImage-04459", f"{shown_flags(info)} needs the imageView2DOn3DImage feature"
    if given & SLICES_AS_2D and given & SPARSE and not (features.maintenance9 and limits.image2DViewOf3DSparse):
        yield (
            "imageType-10197",
            f"{shown_flags(info)} is for sparse 2D views, which need maintenance9 and image2DViewOf3DSparse",
        )


@checks
def usage(info: vk.VkImageCreateInfo) -> Findings:
    given = image_usage(info)
    yield from need_features(USAGE_GATES, given, USAGE, shown_usage(info))
    yield from need_others(USAGE_NEEDS, given, USAGE, shown_usage(info))
    yield from exclude_others(USAGE_CONFLICTS, given, USAGE, shown_usage(info))
    if given & TRANSIENT and image_flags(info) & SPARSE:
        yield "None-01925", f"{shown_flags(info)} makes the image sparse, but {shown_usage(info)} makes it transient"


@checks
def flags_suit_format(info: vk.VkImageCreateInfo) -> Findings:
    given = image_flags(info)
    if given & BLOCK_TEXEL_VIEWS and not is_compressed(info.format):
        yield "flags-01572", f"{show(info).format} must be compressed for {named(FLAGS, BLOCK_TEXEL_VIEWS)}"
    if given & DISJOINT and not given & vk.VK_IMAGE_CREATE_ALIAS_BIT and info.format and plane_count(info.format) == 1:
        yield "format-01577", f"{show(info).format} has one plane, so the image can only be disjoint as an alias"
    if given & vk.VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT and not ASPECTS[info.format] & DEPTH:
        yield "flags-01533", f"{show(info).format} has no depth, which {shown_flags(info)} needs"
    if given & CORNER_SAMPLED and ASPECTS[info.format] & DEPTH_STENCIL:
        yield "flags-02051", f"{show(info).format} has depth or stencil, so the image cannot be corner-sampled"


@checks
def sparse_residency(info: vk.VkImageCreateInfo) -> Findings:
    if not image_flags(info) & SPARSE_RESIDENCY:
        return
    for identifier, image_type, feature in RESIDENCY_OF_TYPE:
        if info.imageType == image_type and not getattr(features, feature):
            yield identifier, f"sparse residency with {show(info).imageType} needs the {feature} feature"
    for identifier, samples, feature in RESIDENCY_OF_SAMPLES:
        if info.imageType == vk.VK_IMAGE_TYPE_2D and info.samples == samples and not getattr(features, feature):
            yield identifier, f"sparse residency with {show(info).samples} needs the {feature} feature"


@checks
def stencil_usage_agrees(info: vk.VkImageCreateInfo) -> Findings:
    stencil = stencil_usage(info)
    if not stencil:
        return
    if info.find(vk.VkImageStencilUsageCreateInfo) and info.find(vk.VkImageStencilUsage2CreateInfoKHR):
        yield "pNext-12442", f"the chain of {show(info).pNext!s} gives the stencil usage in both structures for it"
    if not ASPECTS[info.format] & DEPTH_STENCIL:
        return
    for bit, lacking, alone in SHARED_USAGES:
        if (image_usage(info) ^ stencil) & bit:
            yield (
                alone if stencil & bit else lacking,
                f"{shown_usage(info)} and the stencil usage ({named(USAGE, stencil)}) differ in {named(USAGE, bit)}",
            )


@checks
def transient_stencil(info: vk.VkImageStencilUsageCreateInfo | vk.VkImageStencilUsage2CreateInfoKHR) -> Findings:
    if info.stencilUsage & TRANSIENT and info.stencilUsage & ~(TRANSIENT | DEPTH_ATTACHMENT | INPUT):
        yield (
            "stencilUsage-02539" if isinstance(info, vk.VkImageStencilUsageCreateInfo) else "stencilUsage-12443",
            f"{show(info).stencilUsage} is transient, so it may only be for depth/stencil and input attachments",
        )
