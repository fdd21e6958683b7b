"""Buffers, images and views that are made for video coding."""

from typing import NamedTuple

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.driver import linked
from ...knowledge.bits import Pair
from ...knowledge.comparisons import needs
from ...knowledge.create_infos import (
    buffer_usage,
    features_under,
    image_flags,
    image_usage,
    shown_flags,
    shown_usage,
    view_usage,
)
from ...knowledge.formats import support
from .capabilities import formats_of, identity_of, limits_of, question_of
from .codecs import DECODING, ENCODING, fits, lacks
from .profiles import is_enabled

Info = vk.VkBufferCreateInfo | vk.VkImageCreateInfo
DECODE_DST, DECODE_DPB = vk.VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR, vk.VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR
ENCODE_SRC, ENCODE_DPB = vk.VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR, vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR
DELTA_MAP = vk.VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR
EMPHASIS_MAP = vk.VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR
DECODED = DECODE_DST | DECODE_DPB | vk.VK_IMAGE_USAGE_VIDEO_DECODE_SRC_BIT_KHR
ENCODED = ENCODE_SRC | ENCODE_DPB | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DST_BIT_KHR
MAPS = DELTA_MAP | EMPHASIS_MAP
ANY_PROFILE = vk.VK_IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR


class Purpose(NamedTuple):
    usage: int
    operations: int
    verb: str
    identifier: str


PURPOSES = {
    vk.VkBufferCreateInfo: (
        Purpose(
            vk.VK_BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR | vk.VK_BUFFER_USAGE_VIDEO_DECODE_DST_BIT_KHR,
            DECODING,
            "decoding",
            "usage-04813",
        ),
        Purpose(
            vk.VK_BUFFER_USAGE_VIDEO_ENCODE_SRC_BIT_KHR | vk.VK_BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR,
            ENCODING,
            "encoding",
            "usage-04814",
        ),
    ),
    vk.VkImageCreateInfo: (
        Purpose(DECODED, DECODING, "decoding", "usage-04815"),
        Purpose(ENCODED, ENCODING, "encoding", "usage-04816"),
    ),
}
MAP_CAPABILITIES = (
    Pair("usage-10255", DELTA_MAP, vk.VK_VIDEO_ENCODE_CAPABILITY_QUANTIZATION_DELTA_MAP_BIT_KHR),
    Pair("usage-10256", EMPHASIS_MAP, vk.VK_VIDEO_ENCODE_CAPABILITY_EMPHASIS_MAP_BIT_KHR),
)
FLAT_VIEWS = ((DECODED, "image-04817"), (ENCODED, "image-04818"))
RESERVED = (
    (vk.VK_IMAGE_USAGE_VIDEO_DECODE_SRC_BIT_KHR, "image-08335"),
    (vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DST_BIT_KHR, "image-08338"),
)
FORMAT_FEATURES = (
    Pair("image-08333", DECODE_DST, vk.VK_FORMAT_FEATURE_2_VIDEO_DECODE_OUTPUT_BIT_KHR),
    Pair("image-08334", DECODE_DPB, vk.VK_FORMAT_FEATURE_2_VIDEO_DECODE_DPB_BIT_KHR),
    Pair("image-08336", ENCODE_SRC, vk.VK_FORMAT_FEATURE_2_VIDEO_ENCODE_INPUT_BIT_KHR),
    Pair("image-08337", ENCODE_DPB, vk.VK_FORMAT_FEATURE_2_VIDEO_ENCODE_DPB_BIT_KHR),
    Pair("usage-10259", DELTA_MAP, vk.VK_FORMAT_FEATURE_2_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR),
    Pair("usage-10260", EMPHASIS_MAP, vk.VK_FORMAT_FEATURE_2_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR),
)


def _usage_without_profile(info: Info) -> int:
    """0 if it may go with any profile."""
    if isinstance(info, vk.VkBufferCreateInfo):
        return 0 if info.flags & vk.VK_BUFFER_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR else buffer_usage(info)
    return 0 if image_flags(info) & ANY_PROFILE else image_usage(info)


def _is_listed(info: Info, operations: int) -> bool:
    listed = info.find(vk.VkVideoProfileListInfoKHR)
    return listed is not None and any(profile.videoCodecOperation & operations for profile in listed.pProfiles)


@checks
def usage_has_a_profile(info: Info) -> Findings:
    usage = _usage_without_profile(info)
    for each in PURPOSES[type(info)]:
        if usage & each.usage and not _is_listed(info, each.operations):
            yield (
                each.identifier,
                f"{show(info).pNext!s} needs a VkVideoProfileListInfoKHR with a profile for {each.verb}, "
                "as the usage is for that",
            )


@checks
def profiles_are_enabled(info: Info) -> Findings:
    if listed := info.find(vk.VkVideoProfileListInfoKHR):
        for profile in listed.pProfiles:
            if isinstance(info, vk.VkBufferCreateInfo):
                yield from is_enabled(profile, vp9="pNext-10783", av1="pNext-10249", rgb="pNext-10919")
            else:
                yield from is_enabled(profile, vp9="pNext-10784", av1="pNext-10250", rgb="pNext-10920")


@checks
def references_need_a_profile(info: vk.VkImageCreateInfo) -> Findings:
    if not image_flags(info) & ANY_PROFILE:
        return
    usage = image_usage(info)
    if usage & DECODE_DPB and not usage & DECODE_DST:
        yield (
            "flags-08329",
            f"{shown_flags(info)} is for any profile, "
            f"so {shown_usage(info)} may be for decoded references only if it is for output too",
        )
    if usage & (ENCODE_DPB | MAPS):
        yield (
            "flags-08331",
            f"{shown_flags(info)} is for any profile, "
            f"which rules out {named('VkImageUsageFlags', usage & (ENCODE_DPB | MAPS))}",
        )


def _allows(supported: vk.VkVideoFormatPropertiesKHR, info: vk.VkImageCreateInfo) -> bool:
    flags, usage = image_flags(info) & 0xFFFFFFFF, image_usage(info) & 0xFFFFFFFF
    return (
        (supported.format, supported.imageType, supported.imageTiling) == (info.format, info.imageType, info.tiling)
        and not flags & ~(supported.imageCreateFlags | ANY_PROFILE)
        and (not usage & ~supported.imageUsageFlags or flags & vk.VK_IMAGE_CREATE_EXTENDED_USAGE_BIT != 0)
    )


@checks
def profiles_take_the_image(info: vk.VkImageCreateInfo) -> Findings:
    listed = info.find(vk.VkVideoProfileListInfoKHR)
    if not listed or not listed.profileCount:
        return
    for profile in listed.pProfiles:
        question_of(profile)  # keeps a malformed one from the driver
    formats = formats_of(current.device.physical_device, linked(listed, None), image_usage(info) & 0xFFFFFFFF)
    if not any(_allows(supported, info) for supported in formats):
        yield (
            "pNext-06811",
            f"{show(info).format}, {show(info).imageType}, {show(info).tiling}, "
            f"{shown_flags(info)} and {shown_usage(info)} fit none of the {len(formats)} formats of the video profiles",
        )


@checks
def quantization_map(info: vk.VkImageCreateInfo) -> Findings:
    usage, shown = image_usage(info), show(info)
    if not usage & MAPS:
        return
    yield from needs("usage-10251", True, "videoEncodeQuantizationMap", shown_usage(info))
    if info.samples != 1:
        yield "usage-10253", f"{shown.samples} must be VK_SAMPLE_COUNT_1_BIT for a quantization map"
    listed = info.find(vk.VkVideoProfileListInfoKHR)
    if not listed or listed.profileCount != 1 or not _is_listed(info, ENCODING):
        yield (
            "usage-10254",
            f"{shown_usage(info)} needs a VkVideoProfileListInfoKHR with just one profile, for encoding",
        )
    elif most := limits_of(current.device.physical_device, listed.pProfiles[0]):
        for kind in MAP_CAPABILITIES:
            if usage & kind.bits:
                yield from lacks(
                    kind.identifier,
                    most.coding_flags,
                    kind.others,
                    "VkVideoEncodeCapabilityFlagsKHR",
                    shown_usage(info),
                )
        extent = info.extent
        yield from fits(
            "usage-10257", extent.width, most.map_extent.width, "maxQuantizationMapExtent", show(extent).width
        )
        yield from fits(
            "usage-10258", extent.height, most.map_extent.height, "maxQuantizationMapExtent", show(extent).height
        )


@checks
def view_of_a_picture(info: vk.VkImageViewCreateInfo) -> Findings:
    image = info.image
    if not image.usage & (DECODED | ENCODED | MAPS):
        return
    is_flat, usage = info.viewType in (vk.VK_IMAGE_VIEW_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY), view_usage(info)
    for bits, identifier in FLAT_VIEWS:
        if image.usage & bits and not is_flat:
            yield (
                identifier,
                f"{show(info).viewType} must be 2D or a 2D array, "
                f"as {image} has {named('VkImageUsageFlags', image.usage & bits)}",
            )
    for bit, identifier in RESERVED:
        if usage & bit:
            yield identifier, f"the view of {image} has {named('VkImageUsageFlags', bit)}, which is reserved"
    for each in FORMAT_FEATURES:
        if usage & each.bits and not features_under(image, support(info.format)) & each.others:
            yield (
                each.identifier,
                f"{show(info).format} lacks {named('VkFormatFeatureFlags2', each.others)}, "
                f"which {named('VkImageUsageFlags', each.bits)} needs",
            )


@tracks
def created(call: vk.vkCreateBuffer | vk.vkCreateImage) -> None:
    if listed := call.pCreateInfo.find(vk.VkVideoProfileListInfoKHR):
        resource = call.pBuffer[0] if isinstance(call, vk.vkCreateBuffer) else call.pImage[0]
        for profile in listed.pProfiles:
            resource.video_profiles.add(identity_of(profile))
