"""Creating and destroying video sessions."""

from typing import NamedTuple

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.native import Skip
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import needs
from ...knowledge.gates import Gate, need_features
from ...state.video import Sides, VideoLimits
from . import capabilities, codecs
from .capabilities import capabilities_of, formats_of, keep, limits_of, list_of
from .codecs import DECODING, ENCODING, Structure, about_operation, fits, is_among, lacks
from .profiles import about_unsupported, is_enabled

FLAGS = "VkVideoSessionCreateFlagsKHR"
PROTECTED = vk.VK_VIDEO_SESSION_CREATE_PROTECTED_CONTENT_BIT_KHR
INLINE_QUERIES = vk.VK_VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR
INLINE_PARAMETERS = vk.VK_VIDEO_SESSION_CREATE_INLINE_SESSION_PARAMETERS_BIT_KHR
DELTA_MAPS = vk.VK_VIDEO_SESSION_CREATE_ALLOW_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR
EMPHASIS_MAPS = vk.VK_VIDEO_SESSION_CREATE_ALLOW_ENCODE_EMPHASIS_MAP_BIT_KHR

GATES = (
    Gate("protectedMemory-07189", "protectedMemory", PROTECTED),
    Gate("flags-08371", "videoMaintenance1", INLINE_QUERIES),
    Gate("flags-10398", "videoMaintenance2", INLINE_PARAMETERS),
    Gate("flags-10264", "videoEncodeQuantizationMap", DELTA_MAPS | EMPHASIS_MAPS),
)
RIVALS = (Pair("flags-10266", DELTA_MAPS, EMPHASIS_MAPS),)
MAPS = (
    Pair("flags-10267", DELTA_MAPS, vk.VK_VIDEO_ENCODE_CAPABILITY_QUANTIZATION_DELTA_MAP_BIT_KHR),
    Pair("flags-10268", EMPHASIS_MAPS, vk.VK_VIDEO_ENCODE_CAPABILITY_EMPHASIS_MAP_BIT_KHR),
)


class Format(NamedTuple):
    operations: int
    member: str
    usage: int
    identifier: str


class Level(NamedTuple):
    operation: int
    structure: Structure
    switch: str
    member: str
    identifier: str


class RgbChoice(NamedTuple):
    member: str
    supported: str
    identifier: str


PICTURE_FORMATS = (
    Format(DECODING, "pictureFormat", vk.VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR, "pictureFormat-04853"),
    Format(ENCODING, "pictureFormat", vk.VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR, "pictureFormat-04854"),
)
REFERENCE_FORMATS = (
    Format(
        DECODING, "referencePictureFormat", vk.VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR, "referencePictureFormat-04852"
    ),
    Format(
        ENCODING, "referencePictureFormat", vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR, "referencePictureFormat-06814"
    ),
)
LEVELS = (
    Level(
        codecs.ENCODE_H264,
        vk.VkVideoEncodeH264SessionCreateInfoKHR,
        "useMaxLevelIdc",
        "maxLevelIdc",
        "pVideoProfile-08251",
    ),
    Level(
        codecs.ENCODE_H265,
        vk.VkVideoEncodeH265SessionCreateInfoKHR,
        "useMaxLevelIdc",
        "maxLevelIdc",
        "pVideoProfile-08252",
    ),
    Level(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1SessionCreateInfoKHR, "useMaxLevel", "maxLevel", "pVideoProfile-10270"),
)
RGB_CHOICES = (
    RgbChoice("rgbModel", "rgbModels", "VUID-VkVideoEncodeSessionRgbConversionCreateInfoVALVE-rgbModel-10930"),
    RgbChoice("rgbRange", "rgbRanges", "VUID-VkVideoEncodeSessionRgbConversionCreateInfoVALVE-rgbRange-10931"),
    RgbChoice(
        "xChromaOffset", "xChromaOffsets", "VUID-VkVideoEncodeSessionRgbConversionCreateInfoVALVE-xChromaOffset-10932"
    ),
    RgbChoice(
        "yChromaOffset", "yChromaOffsets", "VUID-VkVideoEncodeSessionRgbConversionCreateInfoVALVE-yChromaOffset-10933"
    ),
)


def extent_between(identifier: str, extent: vk.VkExtent2D, least: Sides, most: Sides) -> Findings:
    if not (least.width <= extent.width <= most.width and least.height <= extent.height <= most.height):
        yield (
            identifier,
            f"{show(extent)} ({extent.width} by {extent.height}) must be at least {least.width} by {least.height}, "
            f"and at most {most.width} by {most.height}",
        )


def _refresh_mode(info: vk.VkVideoSessionCreateInfoKHR) -> int:
    refresh = info.find(vk.VkVideoEncodeSessionIntraRefreshCreateInfoKHR)
    return refresh.intraRefreshMode if refresh and info.pVideoProfile.videoCodecOperation & ENCODING else 0


@checks
def features_are_enabled(info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    yield from need_features(GATES, info.flags, FLAGS, show(info).flags)
    yield from is_enabled(
        info.pVideoProfile, vp9="pVideoProfile-10793", av1="pVideoProfile-10269", rgb="pVideoProfile-10923"
    )
    if refresh := info.find(vk.VkVideoEncodeSessionIntraRefreshCreateInfoKHR):
        shown = show(refresh).intraRefreshMode
        yield from needs("pVideoProfile-10835", _refresh_mode(info) != 0, "videoEncodeIntraRefresh", shown)


@checks
def members_agree(info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    shown, operation = show(info), info.pVideoProfile.videoCodecOperation
    yield from exclude_others(RIVALS, info.flags, FLAGS, shown.flags)
    if info.flags & INLINE_PARAMETERS and not operation & DECODING:
        yield "flags-10399", f"{shown.flags} allows inline parameters, but {about_operation(operation)} does not decode"
    if info.flags & (DELTA_MAPS | EMPHASIS_MAPS) and not operation & ENCODING:
        yield "flags-10265", f"{shown.flags} allows quantization maps, but {about_operation(operation)} does not encode"
    if (info.maxDpbSlots == 0) != (info.maxActiveReferencePictures == 0):
        yield (
            "maxDpbSlots-04850",
            f"{shown.maxDpbSlots} and {shown.maxActiveReferencePictures} must both be 0, or neither",
        )


@checks
def family_has_codec(info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    operation = info.pVideoProfile.videoCodecOperation
    supported = capabilities.operations_of(current.device.physical_device, info.queueFamilyIndex)
    if operation & ~supported:
        yield (
            "pVideoProfile-11759",
            f"{show(info).queueFamilyIndex} lacks {about_operation(operation)}: "
            f"its videoCodecOperations are {named('VkVideoCodecOperationFlagsKHR', supported)}",
        )


def _within_limits(info: vk.VkVideoSessionCreateInfoKHR, most: VideoLimits) -> Findings:
    shown, header, references = show(info), info.pStdHeaderVersion, info.maxActiveReferencePictures
    yield from fits("maxDpbSlots-04847", info.maxDpbSlots, most.slots, "maxDpbSlots", shown.maxDpbSlots)
    yield from fits(
        "maxActiveReferencePictures-04849",
        references,
        most.references,
        "maxActiveReferencePictures",
        shown.maxActiveReferencePictures,
    )
    yield from extent_between("maxCodedExtent-04851", info.maxCodedExtent, most.min_extent, most.max_extent)
    if info.flags & PROTECTED:
        capability = vk.VK_VIDEO_CAPABILITY_PROTECTED_CONTENT_BIT_KHR
        yield from lacks("protectedMemory-07189", most.flags, capability, "VkVideoCapabilityFlagsKHR", shown.flags)
    if header.extensionName != most.header_name:
        yield (
            "pStdHeaderVersion-07190",
            f'{show(header).extensionName} is "{header.extensionName}", but must be "{most.header_name}"',
        )
    yield from fits(
        "pStdHeaderVersion-07191", header.specVersion, most.header_version, "specVersion", show(header).specVersion
    )


def _encoder_within_limits(info: vk.VkVideoSessionCreateInfoKHR, most: VideoLimits) -> Findings:
    for kind in MAPS:
        if info.flags & kind.bits:
            yield from lacks(
                kind.identifier, most.coding_flags, kind.others, "VkVideoEncodeCapabilityFlagsKHR", show(info).flags
            )
    if refresh := info.find(vk.VkVideoEncodeSessionIntraRefreshCreateInfoKHR):
        mode, supported, shown = refresh.intraRefreshMode, most.intra_refresh.modes, show(refresh).intraRefreshMode
        yield from is_among("pVideoProfile-10836", mode, supported, "VkVideoEncodeIntraRefreshModeFlagsKHR", shown)
    for level in LEVELS:
        given = info.find(level.structure)
        if given and info.pVideoProfile.videoCodecOperation == level.operation and getattr(given, level.switch):
            yield from fits(
                level.identifier,
                getattr(given, level.member),
                most.level,
                level.member,
                getattr(show(given), level.member),
            )


def _formats_are_supported(table: tuple[Format, ...], info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    for each in table:
        if info.pVideoProfile.videoCodecOperation & each.operations:
            supported = formats_of(current.device.physical_device, list_of(info.pVideoProfile), each.usage)
            if not any(one.format == getattr(info, each.member) for one in supported):
                yield (
                    each.identifier,
                    f"{getattr(show(info), each.member)} is not among the video profile's formats for "
                    f"{named('VkImageUsageFlags', each.usage)}: "
                    f"{', '.join(dict.fromkeys(named('VkFormat', one.format) for one in supported)) or 'it has none'}",
                )


@checks
def profile_supports_it(info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    most = limits_of(current.device.physical_device, info.pVideoProfile)
    if not most:
        yield "pVideoProfile-04845", about_unsupported(info.pVideoProfile)
        return
    yield from _within_limits(info, most)
    if info.pVideoProfile.videoCodecOperation & ENCODING:
        yield from _encoder_within_limits(info, most)
    yield from _formats_are_supported(PICTURE_FORMATS, info)
    if info.maxActiveReferencePictures:
        yield from _formats_are_supported(REFERENCE_FORMATS, info)


@checks
def rgb_conversion(info: vk.VkVideoSessionCreateInfoKHR) -> Findings:
    wanted = info.pVideoProfile.find(vk.VkVideoEncodeProfileRgbConversionInfoVALVE)
    if not wanted or not wanted.performEncodeRgbConversion:
        return
    chosen = info.find(vk.VkVideoEncodeSessionRgbConversionCreateInfoVALVE)
    if not chosen:
        yield (
            "pNext-10924",
            f"{show(info).pNext!s} has no VkVideoEncodeSessionRgbConversionCreateInfoVALVE, "
            "but the profile converts from RGB",
        )
        return
    answer = capabilities_of(current.device.physical_device, info.pVideoProfile)
    if answer and (supported := answer.find(vk.VkVideoEncodeRgbConversionCapabilitiesVALVE)):
        for each in RGB_CHOICES:
            if getattr(chosen, each.member) & ~getattr(supported, each.supported):
                yield (
                    each.identifier,
                    f"{getattr(show(chosen), each.member)} is not among the video profile's {each.supported} "
                    f"({getattr(supported, each.supported):#x})",
                )


@tracks
def created(call: vk.vkCreateVideoSessionKHR) -> None:
    session, info, profile = call.pVideoSession[0], call.pCreateInfo, call.pCreateInfo.pVideoProfile
    session.operation, session.profile = profile.videoCodecOperation, capabilities.identity_of(profile)
    session.family, session.flags, session.intra_refresh_mode = info.queueFamilyIndex, info.flags, _refresh_mode(info)
    session.picture_format, session.reference_format = info.pictureFormat, info.referencePictureFormat
    session.slots, session.references = info.maxDpbSlots, info.maxActiveReferencePictures
    keep(session.max_extent, info.maxCodedExtent)
    if h264 := profile.find(vk.VkVideoDecodeH264ProfileInfoKHR):
        session.is_interlaced = h264.pictureLayout != 0
    if av1 := profile.find(vk.VkVideoDecodeAV1ProfileInfoKHR):
        session.has_film_grain = av1.filmGrainSupport != 0


@tracks
def asked_about(call: vk.vkCreateVideoSessionKHR) -> None:
    """Without an answer these fields are in doubt, and the rules that read them are skipped."""
    session, info, gpu = call.pVideoSession[0], call.pCreateInfo, call.device.physical_device
    most = limits_of(gpu, info.pVideoProfile)
    if not most:
        raise Skip
    session.limits, session.reports_status = most, capabilities.reports_status(gpu, info.queueFamilyIndex)
    if info.flags & (DELTA_MAPS | EMPHASIS_MAPS):
        usage = vk.VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR
        if info.flags & DELTA_MAPS:
            usage = vk.VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR
        for each in formats_of(gpu, list_of(info.pVideoProfile), usage, with_texels=True):
            if properties := each.find(vk.VkVideoFormatQuantizationMapPropertiesKHR):
                keep(session.map_texel_sizes.add(), properties.quantizationMapTexelSize)
