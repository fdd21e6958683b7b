"""What decoding and encoding share. Each line has the statement of the one and of the other."""

from tests.support import Family, row, rows, twin, valid, vk
from tests.support.video import (
    DECODE_AV1,
    DECODE_H264,
    DECODE_H265,
    ENCODE_AV1,
    ENCODE_H264,
    ENCODE_H265,
    OTHER_FORMAT,
    Video,
    listing,
)

from .scenes import DECODE, ENCODE, of, predict, scene, start

STATUS = vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR
INLINE = {"flags": vk.VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR}
PROTECTED, GENERAL = {"protected": True}, vk.IMAGE_LAYOUT_GENERAL
FOREIGN = {"pNext": listing(DECODE_H264.other_profile(), ENCODE_H264.other_profile())}
# From the session on, since no such pool can be created without it.
WITHOUT_STATUS = {"VkQueueFamilyQueryResultStatusPropertiesKHR": {"queryResultStatusSupport": 0}}
NOT_UNIFIED = {"without": "unifiedImageLayoutsVideo"}
NO_DPB = {"maxDpbSlots": 0, "maxActiveReferencePictures": 0}


def both(decoding, encoding, *, of_info=False, **changes):
    for codec, identifier in zip((DECODE_H264, ENCODE_H264), (decoding, encoding), strict=True):
        command = f"vkCmd{codec.way}VideoKHR"
        if identifier:
            owner = f"VkVideo{codec.way}InfoKHR" if of_info else command
            yield of(codec, f"{owner}-{identifier}", **changes)


@rows(
    *both("srcBuffer-07165", "dstBuffer-08236", of_info=True, bitstream={"usage": 1}),
    *both("srcBufferOffset-07166", "dstBufferOffset-08237", of_info=True, offset=1024),
    *both("srcBufferRange-07167", "dstBufferRange-08238", of_info=True, offset=twin(768, 832)),
    *both("pDecodeInfo-07135", "pEncodeInfo-08201", bitstream=FOREIGN),
    *both("commandBuffer-07136", "commandBuffer-08202", bitstream=PROTECTED),
    *both("", "commandBuffer-08203", bitstream={"protected": False}, given=PROTECTED),
    *both("pDecodeInfo-07138", "pEncodeInfo-08204", offset=twin(64, 32)),
    *both("pDecodeInfo-07139", "pEncodeInfo-08205", range=twin(32, 48)),
    *both("pDecodeInfo-07142", "pEncodeInfo-08206", picture=FOREIGN),
    *both("pDecodeInfo-07143", "pEncodeInfo-08207", picture={"format": OTHER_FORMAT}),
    *both("pDecodeInfo-07144", "pEncodeInfo-08208", resource__codedOffset=(16, 0)),
    *both("pDecodeInfo-07145", "pEncodeInfo-08209", resource__codedExtent=(129, 128)),
    of(DECODE_H264, f"{DECODE}-pDecodeInfo-07146", picture={"usage": vk.IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR}),
    of(ENCODE_H264, f"{ENCODE}-pEncodeInfo-08210", picture={"usage": vk.IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR}),
    *both("commandBuffer-07147", "commandBuffer-08211", picture=PROTECTED),
    *both("commandBuffer-07148", "", picture={"protected": False}, given=PROTECTED),
    valid(
        "a plain bitstream into protected pictures", codec=DECODE_H264, protected=True, bitstream={"protected": False}
    ),
    valid(
        "resources for any profile",
        codec=DECODE_H265,
        bitstream={"pNext": [], "flags": vk.BUFFER_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR},
        picture={"pNext": [], "flags": vk.IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR},
    ),
    filled=0,
)
def test_resources(gpu, **changes):
    predict(gpu, **changes)


def descriptions(codec, setup, reference):
    command = f"vkCmd{codec.way}VideoKHR"
    yield of(codec, f"{command}-p{codec.way}Info-{setup}", setup__pNext=[])
    yield of(codec, f"{command}-pNext-{reference}", reference__pNext=[])


@rows(
    *both("pSetupReferenceSlot-07168", "pSetupReferenceSlot-08239", of_info=True, setup__slotIndex=-1),
    *both("pSetupReferenceSlot-07169", "pSetupReferenceSlot-08240", of_info=True, setup__pPictureResource=None),
    *both("slotIndex-07171", "", of_info=True, reference__slotIndex=-1),
    of(
        ENCODE_AV1,
        "VkVideoEncodeInfoKHR-slotIndex-08241",
        pReferenceSlots__1__slotIndex=-1,
        own__referenceNameSlotIndices__1=-1,
        given={"references": [0, 1]},
    ),
    *both("pPictureResource-07172", "pPictureResource-08242", of_info=True, reference__pPictureResource=None),
    *both("pDecodeInfo-08376", "pEncodeInfo-08377", slot=None),
    valid("no DPB", codec=DECODE_H264, session=NO_DPB, filled=0, slot=None),
    *both("pDecodeInfo-07170", "pEncodeInfo-08213", setup__slotIndex=twin(3, 4)),
    *both("pDecodeInfo-07149", "pEncodeInfo-08215", setup__pPictureResource__codedExtent=(64, 64)),
    *both(
        "activeReferencePictureCount-07150",
        "activeReferencePictureCount-08216",
        session={"maxActiveReferencePictures": 1},
        given={"references": [0, 1]},
    ),
    *both(
        "slotIndex-07256", "slotIndex-08217", references=[4], given={"reference__pPictureResource__baseArrayLayer": 0}
    ),
    *both("pDecodeInfo-07151", "pPictureResource-08219", reference__pPictureResource__codedOffset=(0, 16)),
    *both("pDecodeInfo-07151", "pPictureResource-08219", references=[3], says="no slot"),
    *both(
        "pDecodeInfo-07151", "pPictureResource-08219", reference__pPictureResource__baseArrayLayer=1, says="in slot 1"
    ),
    *both("", "dpbFrameUseCount-08221", references=twin([0, 1], [0, 0])),
    *both("dpbFrameUseCount-07176", "dpbFrameUseCount-08221", setup__slotIndex=0),
    *descriptions(DECODE_H264, "07156", "07157"),
    *descriptions(DECODE_H265, "07163", "07164"),
    *descriptions(DECODE_AV1, "09254", "09255"),
    *descriptions(ENCODE_H264, "08228", "08229"),
    *descriptions(ENCODE_H265, "08234", "08235"),
    *descriptions(ENCODE_AV1, "10318", "10319"),
)
def test_references(gpu, **changes):
    predict(gpu, **changes)


@rows(
    row(f"{DECODE}-None-08249", bound=twin(DECODE_H264, ENCODE_H264), given={"codec": DECODE_H264}),
    row(f"{ENCODE}-None-08250", bound=twin(ENCODE_H264, DECODE_H264), given={"codec": ENCODE_H264}),
)
def test_direction(gpu, codec, bound):
    video = Video(gpu, codec, family=Family.UNIVERSAL)
    other = video if bound == codec else Video(gpu, bound, family=Family.UNIVERSAL)
    other.commands = video.commands
    other.begin()
    video.code()


@rows(
    *both("pDecodeInfo-10801", "pEncodeInfo-10811", without="unifiedImageLayoutsVideo", given={"general": "picture"}),
    *both("pDecodeInfo-10803", "pEncodeInfo-10812", without="unifiedImageLayoutsVideo", given={"general": 2}),
    *both("pPictureResource-10804", "pPictureResource-10813", without="unifiedImageLayoutsVideo", given={"general": 0}),
    valid("a picture that is not used", codec=DECODE_H264, without="unifiedImageLayoutsVideo", general=3),
)
def test_layouts(gpu, codec, general):
    video = Video(gpu, codec)
    video.lay_out()
    start(video)
    video.transition(*(video.picture, GENERAL) if general == "picture" else (video.dpb, GENERAL, general, 1))
    video.code(2, [0])


@rows(
    *both("pDecodeInfo-10801", "pEncodeInfo-10811", forgotten="picture", given=NOT_UNIFIED, says="UNDEFINED"),
    *both("pDecodeInfo-10803", "pEncodeInfo-10812", forgotten=2, given=NOT_UNIFIED, says="UNDEFINED"),
    *both("pPictureResource-10804", "pPictureResource-10813", moved=twin(3, 0), given=NOT_UNIFIED, says="GENERAL"),
    valid("unified layouts", codec=DECODE_H264, moved=0),
)
def test_layouts_from_before(gpu, codec, forgotten=3, moved=3):
    """One submission lays out all but the forgotten picture, fills slot 0 and moves a layer on. The next predicts."""
    video, layout = Video(gpu, codec), codec.constant("IMAGE_LAYOUT_VIDEO_{}_DPB")
    for layer in {0, 1, 2, 3} - {forgotten}:
        video.transition(video.dpb, layout, layer, 1)
    video.transition(video.picture, video.picture_layout)
    start(video, filled=1)
    video.transition(video.dpb, GENERAL, moved, 1)
    video.submit()
    video.record()
    if forgotten == "picture":
        video.picture = video.view(usage=video.picture.info.image.info.usage)
    video.begin([0])
    video.code(2, [0])
    video.submit()


@rows(valid("decoded where it is kept", codec=DECODE_H264, **NOT_UNIFIED))
def test_output_in_the_dpb(gpu, codec):
    usage = vk.IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR | vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR
    video = Video(gpu, codec, dpb={"usage": usage})
    video.lay_out()
    start(video, filled=0)
    for slot in range(2):
        video.submit()
        video.record()
        video.begin(range(slot))
        video.code(slot, range(slot), resource=video.resource(slot))
    video.submit()
    assert gpu.driver.calls(DECODE) == 2


@rows(*both("opCount-07134", "opCount-07174", renewed=False))
def test_one_operation_for_a_query(gpu, codec, renewed=True):
    video = Video(gpu, codec)
    pool = gpu.query_pool(queryType=STATUS, pNext=[video.profile])
    start(video, filled=1)
    gpu.vkCmdBeginQuery(video.commands, pool, 0, 0)
    video.code(1)
    if renewed:
        gpu.vkCmdEndQuery(video.commands, pool, 0)
        gpu.vkCmdBeginQuery(video.commands, pool, 1, 0)
    video.code(2)


@rows(
    *both("pNext-08365", "pNext-08360", queryCount=2),
    *both("pNext-08366", "pNext-08361", again=twin(1, 0), says="written"),
    *both("pNext-08366", "pNext-08361", reset=False, says="never been reset"),
    *both("queryType-08367", "queryType-08362", queryType=vk.QUERY_TYPE_OCCLUSION),
    *both("queryPool-08368", "queryPool-08363", foreign=True),
    *both("queryType-08369", "queryType-08364", then=WITHOUT_STATUS),
    of(DECODE_H264, "VkVideoInlineQueryInfoKHR-queryPool-08372", firstQuery=twin(3, 4)),
    valid("no pool", codec=DECODE_H264, queryPool=0, queryCount=0),
)
def test_inline_queries(gpu, codec, queryType=STATUS, foreign=False, then=None, again=None, reset=True, **changes):
    pool = gpu.query_pool(queryType=queryType, pNext=[codec.other_profile() if foreign else codec.profile()])
    video = scene(gpu, codec, {"session": INLINE, "caps": then})
    video.lay_out()
    if reset:
        gpu.vkCmdResetQueryPool(video.commands, pool, 0, 4)
    start(video, filled=0)
    video.code(chain=[vk.VideoInlineQueryInfoKHR(**{"queryPool": pool, "queryCount": 1} | changes)])
    if again is not None:
        video.code(chain=[vk.VideoInlineQueryInfoKHR(queryPool=pool, firstQuery=again, queryCount=1)])
    video.submit()


def test_ignored_inline_query(gpu):
    """A session that does not take its queries inline makes no use of the pool."""
    video = Video(gpu, DECODE_H264)
    pool = gpu.query_pool(queryType=STATUS, pNext=[video.profile])
    video.lay_out()
    start(video, filled=0)
    video.code(chain=[vk.VideoInlineQueryInfoKHR(queryPool=pool, queryCount=1)])
    gpu.destroy(pool)
    video.submit()
    assert gpu.driver.calls(DECODE) == 1
