from tests.support import Family, row, rows, twin, vk
from tests.support.video import DECODE_H264, DECODE_VP9, ENCODE_AV1, ENCODE_H264, Video, steer

from .scenes import NO_STATUS, RGB, encoder_limits

STATUS, FEEDBACK = vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR, vk.QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR
BEGIN = ["vkCmdBeginQuery", "vkCmdBeginQueryIndexedEXT"]
PROFILE = ENCODE_H264.profile()


def partition_limits(**members):
    return {"VkVideoEncodeFeedback2CapabilitiesKHR": members}


def query_pool(gpu, queryType=FEEDBACK, profile=PROFILE, feedback=1, partitions=None):
    chain = [vk.QueryPoolVideoEncodeFeedbackCreateInfoKHR(encodeFeedbackFlags=feedback)] * (queryType == FEEDBACK)
    if partitions:
        members = {"maxPerPartitionFeedbackEntries": partitions[0], "perPartitionEncodeFeedbackFlags": partitions[1]}
        chain.append(vk.QueryPoolVideoEncodePerPartitionFeedbackCreateInfoKHR(**members))
    return gpu.query_pool(queryType=queryType, pNext=chain + [profile] * bool(profile))


@rows(
    row("queryType-07133", profile=None),
    row("queryType-07133", profile=DECODE_H264.profile()),
    row("queryType-07907", feedback=twin(3, 4), given={"caps": encoder_limits(supportedEncodeFeedbackFlags=3)}),
    row("pNext-10248", without="videoEncodeAV1", given={"profile": ENCODE_AV1.profile()}),
    row("pNext-10779", without="videoDecodeVP9", given={"profile": DECODE_VP9.profile(), "queryType": STATUS}),
    row("queryType-11839", device=NO_STATUS, given={"queryType": STATUS}),
    row("pNext-10918", without="videoEncodeRgbConversion", given={"profile": ENCODE_H264.profile(chain=[RGB])}),
    row(
        "queryType-12437",
        without="videoEncodeFeedback2",
        given={"feedback": vk.VIDEO_ENCODE_FEEDBACK_INTRA_PIXELS_BIT_KHR},
    ),
    row("queryType-12438", without="videoEncodeFeedback2", given={"partitions": (1, 1)}),
    row("queryType-12439", partitions=twin((0, 0), (1, 0))),
    row("queryType-12440", partitions=twin((32, 1), (33, 1))),
    row(
        "queryType-12441",
        partitions=twin((1, 1), (1, 2)),
        given={"caps": partition_limits(supportedPerPartitionEncodeFeedbackFlags=1)},
    ),
    owners="VkQueryPoolCreateInfo",
)
def test_pool(gpu, owner, caps=None, **changes):
    steer(gpu, caps)
    query_pool(gpu, **changes)


@rows(row("queryType-07126", family=Family.COMPUTE), owners=BEGIN)
def test_family_reports_status(gpu, owner, family=Family.UNIVERSAL):
    gpu.call(owner, gpu.recording(family), query_pool(gpu, STATUS))


@rows(
    row("queryType-07128", profile=ENCODE_H264.other_profile(), given={"queryType": STATUS}),
    row("queryType-07128", profile=None, given={"queryType": STATUS}),
    row("queryType-07130", profile=ENCODE_H264.other_profile()),
    row("None-08370", flags=vk.VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR),
    owners=BEGIN[0],
)
def test_in_video_coding(gpu, owner, flags=0, **changes):
    video = Video(gpu, ENCODE_H264, family=Family.UNIVERSAL, session={"flags": flags})
    video.begin()
    gpu.call(owner, video.commands, query_pool(gpu, **changes))


@rows(
    row("queryType-07128", inside=True, profile=ENCODE_H264.other_profile(), also="videocoding"),
    row("queryType-07130", inside=True, profile=ENCODE_H264.other_profile(), queryType=FEEDBACK, also="videocoding"),
    row("None-08370", inside=True, given={"flags": vk.VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR}, also="videocoding"),
    owners=BEGIN[1],
)
def test_indexed_in_video_coding(gpu, owner, inside=False, flags=0, queryType=STATUS, **changes):
    """This command is never allowed there, so its twin stands outside."""
    video = Video(gpu, ENCODE_H264, family=Family.UNIVERSAL, session={"flags": flags})
    if inside:
        video.begin()
    gpu.call(owner, video.commands, query_pool(gpu, queryType, **changes))
