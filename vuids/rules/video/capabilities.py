"""Asks the driver what it can do with a video profile."""

from typing import NamedTuple

from ... import Array, vk
from ...api.containers import scratch
from ...api.driver import ask, blank, blanks, chained_blanks, linked
from ...api.native import Skip
from ...api.views import View
from ...knowledge.digests import digest
from ...state import PhysicalDevice
from ...state.video import Sides, VideoLimits
from . import codecs
from .codecs import DECODING, ENCODING, Structure

MONOCHROME = vk.VK_VIDEO_CHROMA_SUBSAMPLING_MONOCHROME_BIT_KHR
RGB_EXTENSION = "VK_VALVE_video_encode_rgb_conversion"


class Description(NamedTuple):
    """The part of a profile that belongs to its codec."""

    operation: int
    structure: Structure
    members: tuple[str, ...]


class Answer(NamedTuple):
    operations: int
    structure: Structure
    extension: str = ""  # if the operation does not imply it


DESCRIPTIONS = (
    Description(codecs.DECODE_H264, vk.VkVideoDecodeH264ProfileInfoKHR, ("stdProfileIdc", "pictureLayout")),
    Description(codecs.DECODE_H265, vk.VkVideoDecodeH265ProfileInfoKHR, ("stdProfileIdc",)),
    Description(codecs.DECODE_AV1, vk.VkVideoDecodeAV1ProfileInfoKHR, ("stdProfile", "filmGrainSupport")),
    Description(codecs.DECODE_VP9, vk.VkVideoDecodeVP9ProfileInfoKHR, ("stdProfile",)),
    Description(codecs.ENCODE_H264, vk.VkVideoEncodeH264ProfileInfoKHR, ("stdProfileIdc",)),
    Description(codecs.ENCODE_H265, vk.VkVideoEncodeH265ProfileInfoKHR, ("stdProfileIdc",)),
    Description(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1ProfileInfoKHR, ("stdProfile",)),
)
HINTS = (vk.VkVideoDecodeUsageInfoKHR, vk.VkVideoEncodeUsageInfoKHR, vk.VkVideoEncodeProfileRgbConversionInfoVALVE)
ANSWERS = (
    Answer(DECODING, vk.VkVideoDecodeCapabilitiesKHR),
    Answer(codecs.DECODE_H264, vk.VkVideoDecodeH264CapabilitiesKHR),
    Answer(codecs.DECODE_H265, vk.VkVideoDecodeH265CapabilitiesKHR),
    Answer(codecs.DECODE_AV1, vk.VkVideoDecodeAV1CapabilitiesKHR),
    Answer(codecs.DECODE_VP9, vk.VkVideoDecodeVP9CapabilitiesKHR),
    Answer(ENCODING, vk.VkVideoEncodeCapabilitiesKHR),
    Answer(codecs.ENCODE_H264, vk.VkVideoEncodeH264CapabilitiesKHR),
    Answer(codecs.ENCODE_H265, vk.VkVideoEncodeH265CapabilitiesKHR),
    Answer(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1CapabilitiesKHR),
    Answer(ENCODING, vk.VkVideoEncodeQuantizationMapCapabilitiesKHR, "VK_KHR_video_encode_quantization_map"),
    Answer(ENCODING, vk.VkVideoEncodeIntraRefreshCapabilitiesKHR, "VK_KHR_video_encode_intra_refresh"),
    Answer(ENCODING, vk.VkVideoEncodeFeedback2CapabilitiesKHR, "VK_KHR_video_encode_feedback2"),
    Answer(ENCODING, vk.VkVideoEncodeRgbConversionCapabilitiesVALVE, RGB_EXTENSION),
)


def identity_of(profile: vk.VkVideoProfileInfoKHR) -> int:
    """Never 0. Hints on usage do not count."""
    chroma_depth = 0 if profile.chromaSubsampling == MONOCHROME else profile.chromaBitDepth
    identity = digest(profile.videoCodecOperation, profile.chromaSubsampling, profile.lumaBitDepth, chroma_depth)
    for each in DESCRIPTIONS:
        if profile.videoCodecOperation == each.operation and (description := profile.find(each.structure)):
            for member in each.members:
                identity = digest(identity, getattr(description, member))
    return identity + 1


def question_of(profile: vk.VkVideoProfileInfoKHR) -> vk.VkVideoProfileInfoKHR:
    """A copy that is safe to give to a driver. For a malformed profile the rule is skipped."""
    chain: View | None = None
    for each in DESCRIPTIONS:
        if profile.videoCodecOperation == each.operation and (description := profile.find(each.structure)):
            chain = linked(description, chain)
    chroma_depths = 1 if profile.chromaSubsampling == MONOCHROME else profile.chromaBitDepth.bit_count()
    if not chain or (profile.chromaSubsampling.bit_count(), profile.lumaBitDepth.bit_count(), chroma_depths) != (
        1,
        1,
        1,
    ):
        raise Skip
    for structure in HINTS:
        if hint := profile.find(structure):
            chain = linked(hint, chain)
    return linked(profile, chain)


def _is_supported(result: int) -> bool:
    if result in (vk.VK_ERROR_OUT_OF_HOST_MEMORY, vk.VK_ERROR_OUT_OF_DEVICE_MEMORY, vk.VK_ERROR_UNKNOWN):
        raise Skip
    return result >= 0


def capabilities_of(gpu: PhysicalDevice, profile: vk.VkVideoProfileInfoKHR) -> vk.VkVideoCapabilitiesKHR | None:
    """None if the profile is not supported."""
    chain: View | None = None
    for each in ANSWERS:
        is_offered = not each.extension or each.extension in gpu.supported_extensions
        if profile.videoCodecOperation & each.operations and is_offered:
            chain = blank(each.structure, pNext=chain)
    answer = blank(vk.VkVideoCapabilitiesKHR, pNext=chain)
    result = ask(vk.vkGetPhysicalDeviceVideoCapabilitiesKHR, gpu, question_of(profile), answer)
    return answer if _is_supported(result) else None


def keep(size: Sides, extent: vk.VkExtent2D) -> None:
    size.width, size.height = extent.width, extent.height


def _keep_encoding(kept: VideoLimits, answer: vk.VkVideoCapabilitiesKHR) -> None:
    if general := answer.find(vk.VkVideoEncodeCapabilitiesKHR):
        kept.coding_flags, kept.feedback = general.flags, general.supportedEncodeFeedbackFlags
        kept.rate_control_modes, kept.rate_control_layers = general.rateControlModes, general.maxRateControlLayers
        kept.bitrate, kept.quality_levels = general.maxBitrate, general.maxQualityLevels
    if maps := answer.find(vk.VkVideoEncodeQuantizationMapCapabilitiesKHR):
        keep(kept.map_extent, maps.maxQuantizationMapExtent)
    if feedback := answer.find(vk.VkVideoEncodeFeedback2CapabilitiesKHR):
        kept.partition_feedback_entries = feedback.maxPerPartitionFeedbackEntries
        kept.partition_feedback = feedback.supportedPerPartitionEncodeFeedbackFlags
    if given := answer.find(vk.VkVideoEncodeIntraRefreshCapabilitiesKHR):
        refresh = kept.intra_refresh
        refresh.modes, refresh.cycle = given.intraRefreshModes, given.maxIntraRefreshCycleDuration
        refresh.references = given.maxIntraRefreshActiveReferencePictures
        refresh.is_partition_independent = given.partitionIndependentIntraRefreshRegions != 0
        refresh.has_any_shape = given.nonRectangularIntraRefreshRegions != 0


def _keep_h26x(
    kept: VideoLimits, codec: vk.VkVideoEncodeH264CapabilitiesKHR | vk.VkVideoEncodeH265CapabilitiesKHR
) -> None:
    kept.codec_flags, kept.level = codec.flags, codec.maxLevelIdc
    kept.min_quantizer, kept.max_quantizer = codec.minQp, codec.maxQp
    kept.needs_remaining_frames = codec.requiresGopRemainingFrames != 0
    kept.has_p_pictures = codec.maxPPictureL0ReferenceCount != 0
    kept.has_b_pictures = codec.maxBPictureL0ReferenceCount != 0 or codec.maxL1ReferenceCount != 0


def _keep_av1(kept: VideoLimits, codec: vk.VkVideoEncodeAV1CapabilitiesKHR) -> None:
    kept.codec_flags, kept.level, kept.temporal_layers = codec.flags, codec.maxLevel, codec.maxTemporalLayerCount
    kept.min_quantizer, kept.max_quantizer = codec.minQIndex, codec.maxQIndex
    kept.needs_remaining_frames = codec.requiresGopRemainingFrames != 0
    av1 = kept.av1
    keep(kept.tiles, codec.maxTiles)
    keep(av1.min_tile, codec.minTileSize)
    keep(av1.max_tile, codec.maxTileSize)
    av1.spatial_layers, av1.operating_points = codec.maxSpatialLayerCount, codec.maxOperatingPoints
    av1.single_references, av1.single_names = codec.maxSingleReferenceCount, codec.singleReferenceNameMask
    av1.unidirectional_references = codec.maxUnidirectionalCompoundReferenceCount
    av1.unidirectional_names = codec.unidirectionalCompoundReferenceNameMask
    av1.bidirectional_references = codec.maxBidirectionalCompoundReferenceCount
    av1.bidirectional_names = codec.bidirectionalCompoundReferenceNameMask


def _keep_fields(kept: VideoLimits, profile: vk.VkVideoProfileInfoKHR, answer: vk.VkVideoCapabilitiesKHR) -> None:
    codec, asked = answer.find(vk.VkVideoDecodeH264CapabilitiesKHR), profile.find(vk.VkVideoDecodeH264ProfileInfoKHR)
    if (
        codec
        and asked
        and asked.pictureLayout & vk.VK_VIDEO_DECODE_H264_PICTURE_LAYOUT_INTERLACED_SEPARATE_PLANES_BIT_KHR
    ):
        kept.field_granularity.width = abs(codec.fieldOffsetGranularity.x)
        kept.field_granularity.height = abs(codec.fieldOffsetGranularity.y)


def limits_of(gpu: PhysicalDevice, profile: vk.VkVideoProfileInfoKHR) -> VideoLimits | None:
    """None if the profile is not supported."""
    answer = capabilities_of(gpu, profile)
    if not answer:
        return None
    kept = scratch(VideoLimits)
    kept.flags, kept.slots, kept.references = answer.flags, answer.maxDpbSlots, answer.maxActiveReferencePictures
    kept.offset_alignment = max(answer.minBitstreamBufferOffsetAlignment, 1)
    kept.size_alignment = max(answer.minBitstreamBufferSizeAlignment, 1)
    kept.header_name, kept.header_version = answer.stdHeaderVersion.extensionName, answer.stdHeaderVersion.specVersion
    keep(kept.min_extent, answer.minCodedExtent)
    keep(kept.max_extent, answer.maxCodedExtent)
    _keep_fields(kept, profile, answer)
    _keep_encoding(kept, answer)
    if decoding := answer.find(vk.VkVideoDecodeCapabilitiesKHR):
        kept.coding_flags = decoding.flags
    if h264 := answer.find(vk.VkVideoEncodeH264CapabilitiesKHR):
        _keep_h26x(kept, h264)
        kept.slices, kept.block_side = h264.maxSliceCount, 16
    if h265 := answer.find(vk.VkVideoEncodeH265CapabilitiesKHR):
        _keep_h26x(kept, h265)
        kept.slices, kept.block_side = h265.maxSliceSegmentCount, 8 << (h265.ctbSizes & 7).bit_length()
        keep(kept.tiles, h265.maxTiles)
    if av1 := answer.find(vk.VkVideoEncodeAV1CapabilitiesKHR):
        _keep_av1(kept, av1)
    return kept


def list_of(profile: vk.VkVideoProfileInfoKHR) -> vk.VkVideoProfileListInfoKHR:
    return blank(vk.VkVideoProfileListInfoKHR, profileCount=1, pProfiles=question_of(profile))


def formats_of(
    gpu: PhysicalDevice, profiles: vk.VkVideoProfileListInfoKHR, usage: int, with_texels: bool = False
) -> Array[vk.VkVideoFormatPropertiesKHR]:
    """`with_texels` chains the properties of a quantization map to each."""
    question, count = blank(vk.VkPhysicalDeviceVideoFormatInfoKHR, pNext=profiles, imageUsage=usage), blanks(int, 1)
    exist = _is_supported(ask(vk.vkGetPhysicalDeviceVideoFormatPropertiesKHR, gpu, question, count, None))
    wanted = count[0] if exist else 0
    if with_texels:
        found = chained_blanks(vk.VkVideoFormatPropertiesKHR, vk.VkVideoFormatQuantizationMapPropertiesKHR, wanted)
    else:
        found = blanks(vk.VkVideoFormatPropertiesKHR, wanted)
    if wanted and ask(vk.vkGetPhysicalDeviceVideoFormatPropertiesKHR, gpu, question, count, found) < 0:
        raise Skip
    return found[: count[0]]


def _families(gpu: PhysicalDevice, link: Structure) -> Array[vk.VkQueueFamilyProperties2]:
    count = blanks(int, 1)
    ask(vk.vkGetPhysicalDeviceQueueFamilyProperties2, gpu, count, None)
    families = chained_blanks(vk.VkQueueFamilyProperties2, link, count[0])
    ask(vk.vkGetPhysicalDeviceQueueFamilyProperties2, gpu, count, families)
    return families


def operations_of(gpu: PhysicalDevice, family: int) -> int:
    families = _families(gpu, vk.VkQueueFamilyVideoPropertiesKHR)
    video = families[family].find(vk.VkQueueFamilyVideoPropertiesKHR) if family < len(families) else None
    return video.videoCodecOperations if video else 0


def reports_status(gpu: PhysicalDevice, family: int) -> bool:
    families = _families(gpu, vk.VkQueueFamilyQueryResultStatusPropertiesKHR)
    status = families[family].find(vk.VkQueueFamilyQueryResultStatusPropertiesKHR) if family < len(families) else None
    return status is not None and status.queryResultStatusSupport != 0
