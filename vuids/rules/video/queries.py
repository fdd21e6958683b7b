"""Queries for the status of video operations, and for an encoder's feedback."""

from ... import Findings, checks, current, named, show, tracks, vk
from ...knowledge.comparisons import needs
from ...knowledge.gates import Gate, need_feature
from ...state import PhysicalDevice
from .capabilities import identity_of, limits_of, reports_status
from .codecs import ENCODING, fits, is_among
from .profiles import is_enabled
from .sessions import INLINE_QUERIES

STATUS, FEEDBACK = vk.VK_QUERY_TYPE_RESULT_STATUS_ONLY_KHR, vk.VK_QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR
STATISTICS = Gate(
    "queryType-12437",
    "videoEncodeFeedback2",
    vk.VK_VIDEO_ENCODE_FEEDBACK_AVERAGE_QUANTIZATION_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_MIN_QUANTIZATION_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_MAX_QUANTIZATION_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_INTRA_PIXELS_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_INTER_PIXELS_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_SKIPPED_PIXELS_BIT_KHR
    | vk.VK_VIDEO_ENCODE_FEEDBACK_PICTURE_PARTITION_COUNT_BIT_KHR,
)
OTHER_PROFILE = {STATUS: "queryType-07128", FEEDBACK: "queryType-07130"}


def _any_reports_status(gpu: PhysicalDevice) -> bool:
    return any(reports_status(gpu, family) for family in range(len(gpu.queue_families)))


@checks
def pool_is_possible(info: vk.VkQueryPoolCreateInfo) -> Findings:
    profile, gpu = info.find(vk.VkVideoProfileInfoKHR), current.device.physical_device
    if profile:
        yield from is_enabled(profile, vp9="pNext-10779", av1="pNext-10248", rgb="pNext-10918")
    if info.queryType == FEEDBACK and not (profile and profile.videoCodecOperation & ENCODING):
        yield "queryType-07133", f"{show(info).queryType} needs a VkVideoProfileInfoKHR for encoding in the chain"
    if info.queryType == STATUS and not _any_reports_status(gpu):
        yield (
            "queryType-11839",
            f"{show(info).queryType} needs queryResultStatusSupport, which no queue family of {gpu} has",
        )


@checks
def feedback_is_enabled(info: vk.VkQueryPoolCreateInfo) -> Findings:
    if info.queryType != FEEDBACK:
        return
    if wanted := info.find(vk.VkQueryPoolVideoEncodeFeedbackCreateInfoKHR):
        yield from need_feature(
            STATISTICS, wanted.encodeFeedbackFlags, show(wanted).encodeFeedbackFlags, "VkVideoEncodeFeedbackFlagsKHR"
        )
    partitions = info.find(vk.VkQueryPoolVideoEncodePerPartitionFeedbackCreateInfoKHR)
    if partitions and partitions.maxPerPartitionFeedbackEntries:
        shown = show(partitions)
        yield from needs("queryType-12438", True, "videoEncodeFeedback2", shown.maxPerPartitionFeedbackEntries)
        if not partitions.perPartitionEncodeFeedbackFlags:
            yield (
                "queryType-12439",
                f"{shown.perPartitionEncodeFeedbackFlags} asks for nothing, "
                f"but there is a {shown.maxPerPartitionFeedbackEntries}",
            )


@checks
def feedback_is_supported(info: vk.VkQueryPoolCreateInfo) -> Findings:
    profile = info.find(vk.VkVideoProfileInfoKHR) if info.queryType == FEEDBACK else None
    if not profile or not profile.videoCodecOperation & ENCODING:
        return
    most = limits_of(current.device.physical_device, profile)
    if most and (wanted := info.find(vk.VkQueryPoolVideoEncodeFeedbackCreateInfoKHR)):
        yield from is_among(
            "queryType-07907",
            wanted.encodeFeedbackFlags,
            most.feedback,
            "VkVideoEncodeFeedbackFlagsKHR",
            show(wanted).encodeFeedbackFlags,
        )
    if most and (partitions := info.find(vk.VkQueryPoolVideoEncodePerPartitionFeedbackCreateInfoKHR)):
        entries, flags, shown = (
            partitions.maxPerPartitionFeedbackEntries,
            partitions.perPartitionEncodeFeedbackFlags,
            show(partitions),
        )
        yield from fits(
            "queryType-12440",
            entries,
            most.partition_feedback_entries,
            "maxPerPartitionFeedbackEntries",
            shown.maxPerPartitionFeedbackEntries,
        )
        yield from is_among(
            "queryType-12441",
            flags,
            most.partition_feedback,
            "VkVideoEncodePerPartitionFeedbackFlagsKHR",
            shown.perPartitionEncodeFeedbackFlags,
        )


@tracks
def created(call: vk.vkCreateQueryPool) -> None:
    if profile := call.pCreateInfo.find(vk.VkVideoProfileInfoKHR):
        call.pQueryPool[0].video_profile = identity_of(profile)


def _family_reports_status() -> bool:
    """A bound session knows, which spares the question to the driver."""
    commands = current.command_buffer
    if commands.recording.in_video_coding:
        return commands.recording.video.session.reports_status
    return reports_status(current.device.physical_device, commands.pool.family)


@checks
def query_suits_the_session(call: vk.vkCmdBeginQuery | vk.vkCmdBeginQueryIndexedEXT) -> Findings:
    pool, recording, shown = call.queryPool, call.commandBuffer.recording, show(call).queryPool
    if pool.query_type == STATUS and not _family_reports_status():
        yield (
            "queryType-07126",
            f"{shown} is for result status, which queue family {call.commandBuffer.pool.family} does not report",
        )
    if not recording.in_video_coding:
        return
    session = recording.video.session
    if session.flags & INLINE_QUERIES:
        yield "None-08370", f"the bound {session} takes its queries inline, so none may be begun"
    if pool.query_type in OTHER_PROFILE and pool.video_profile != session.profile:
        yield (
            OTHER_PROFILE[pool.query_type],
            f"{shown} has {named('VkQueryType', pool.query_type)}, "
            f"but was not created with the video profile of {session}",
        )
