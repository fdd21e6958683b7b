from tests.support import Family, fires, row, rows, twin, valid, vk
from tests.support.video import (
    DECODE_AV1,
    DECODE_H264,
    DECODE_H265,
    ENCODE_AV1,
    ENCODE_H264,
    ENCODE_H265,
    OTHER_FORMAT,
    RATE_CONTROL,
    RESET,
    Video,
    bound_session,
    listing,
    session_parameters,
)

from .scenes import QUALITY_LEVEL, SEPARATE_PLANES, of, rate_control, scene, start

BEGIN, FIRST = "vkCmdBeginVideoCodingKHR", "pReferenceSlots__0__pPictureResource"
NO_PARAMETERS = {"videoSessionParameters": 0}


def first(member, valid, broken):
    return {f"{FIRST}__{member}": twin(valid, broken)}


def foreign_parameters(gpu):
    return session_parameters(gpu, DECODE_H264, bound_session(gpu, DECODE_H264))


@rows(
    row(f"{BEGIN}-commandBuffer-11760", session={"queueFamilyIndex": Family.UNIVERSAL}),
    row(f"{BEGIN}-commandBuffer-07233", session={"flags": 1}),
    row(f"{BEGIN}-commandBuffer-07234", session={"flags": 0}, given={"protected": True}),
    row(f"{BEGIN}-commandBuffer-07235", dpb={"protected": True}, given={"pReferenceSlots__1": {"slotIndex": -1}}),
    row(f"{BEGIN}-commandBuffer-07236", dpb={"protected": False}, given={"protected": True}),
    row("slotIndex-04856", pReferenceSlots__0__slotIndex=twin(3, 4)),
    row("pPictureResource-07238", **first("baseArrayLayer", 0, 1)),
    row("pPictureResource-07240", dpb={"pNext": listing(DECODE_H264.other_profile())}),
    row("pPictureResource-07241", dpb={"format": OTHER_FORMAT}),
    row("pPictureResource-07242", **first("codedOffset", (0, 0), (0, 16))),
    row("pPictureResource-07242", **first("codedOffset", (0, 16), (0, 8)), given={"profile": SEPARATE_PLANES}),
    row("pPictureResource-07243", **first("codedExtent", (32, 32), (31, 32))),
    row("pPictureResource-07243", **first("codedExtent", (128, 128), (128, 129))),
    row("VkVideoPictureResourceInfoKHR-baseArrayLayer-07175", **first("baseArrayLayer", 0, 4)),
    row("flags-07244", caps={"VkVideoCapabilitiesKHR": {"flags": 1}}, given={"separate": True}),
    valid("references in one image", caps={"VkVideoCapabilitiesKHR": {"flags": 1}}),
    row("slotIndex-07245", dpb={"usage": vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR}, given={"active": [0]}),
    of(ENCODE_H264, "slotIndex-07246", dpb={"usage": vk.IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR}, given={"active": [0]}),
    of(DECODE_H264, "videoSession-07247", without="videoMaintenance2", given=NO_PARAMETERS),
    of(DECODE_H265, "videoSession-07248", without="videoMaintenance2", given=NO_PARAMETERS),
    of(DECODE_AV1, "videoSession-09261", without="videoMaintenance2", given=NO_PARAMETERS),
    of(ENCODE_H264, "videoSession-07249", **NO_PARAMETERS),
    of(ENCODE_H265, "videoSession-07250", **NO_PARAMETERS),
    of(ENCODE_AV1, "videoSession-10283", **NO_PARAMETERS),
    row("videoSessionParameters-04857", videoSessionParameters=foreign_parameters),
    owners="VkVideoBeginCodingInfoKHR",
)
def test_begin(gpu, owner, codec=DECODE_H264, separate=False, **changes):
    video = scene(gpu, codec, changes)
    if separate:
        changes[FIRST] = video.resource(view=video.view(usage=video.dpb.info.image.info.usage))
    video.begin(**changes)


@fires("VUID-VkVideoBeginCodingInfoKHR-pPictureResource-07238")
def test_picture_that_is_listed_twice_keeps_its_slot(gpu, broken):
    video = Video(gpu, DECODE_H264)
    start(video, filled=1)
    video.end()
    video.begin([0], pReferenceSlots__3__pPictureResource__baseArrayLayer=0 if broken else 3)
    video.code(1, [0])


@fires(f"VUID-{BEGIN}-None-07232")
def test_query_round_the_beginning(gpu, broken):
    video, pool = Video(gpu, DECODE_H264, family=Family.UNIVERSAL), gpu.query_pool()
    gpu.vkCmdBeginQuery(video.commands, pool, 0, 0)
    if not broken:
        gpu.vkCmdEndQuery(video.commands, pool, 0)
    video.begin()


@fires("VUID-vkCmdEndVideoCodingKHR-None-07251")
def test_query_round_the_end(gpu, broken):
    video = Video(gpu, DECODE_H264)
    pool = gpu.query_pool(queryType=vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR, pNext=[video.profile])
    video.begin()
    gpu.vkCmdBeginQuery(video.commands, pool, 0, 0)
    if not broken:
        gpu.vkCmdEndQuery(video.commands, pool, 0)
    video.end()


def level(number):
    return [vk.VideoEncodeQualityLevelInfoKHR(qualityLevel=number)]


@rows(
    row(
        "vkCmdControlVideoCodingKHR-pCodingControlInfo-08243",
        codec=DECODE_H264,
        given={"flags": QUALITY_LEVEL, "chain": level(0)},
    ),
    row("VkVideoCodingControlInfoKHR-flags-07018", chain=twin([rate_control()], []), given={"flags": RATE_CONTROL}),
    row("VkVideoCodingControlInfoKHR-flags-08349", chain=twin(level(0), []), given={"flags": QUALITY_LEVEL}),
    row(
        "VkVideoEncodeQualityLevelInfoKHR-qualityLevel-08311",
        chain=twin(level(3), level(4)),
        given={"flags": QUALITY_LEVEL},
    ),
)
def test_control(gpu, flags, chain, codec=ENCODE_H264):
    video = Video(gpu, codec)
    video.begin()
    video.control(RESET | flags, *chain)
