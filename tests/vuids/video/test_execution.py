"""What shows only when commands are executed, and whole streams."""

import pytest

from tests.support import Family, fires, row, rows, twin, valid, vk
from tests.support.video import DECODE_H264, DECODERS, ENCODE_H264, ENCODERS, RATE_CONTROL, RESET, SLOTS, Video

from .scenes import BOTTOM, CBR, DISABLED, INTERLEAVED, LAYER, QUALITY_LEVEL, TOP, of, rate_control, start

BEGIN = "vkCmdBeginVideoCodingKHR"


@pytest.mark.parametrize("codec", [*DECODERS, *ENCODERS], ids="".join)
def test_stream(gpu, codec):
    """Ten pictures, each in a submission of its own with a query, that refer to the two before them."""
    video = Video(gpu, codec)
    pool = gpu.query_pool(queryType=vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR, queryCount=10, pNext=[video.profile])
    settings = [rate_control(), codec.struct("RateControlInfo", gopFrameCount=10)] if codec.encodes else []
    video.lay_out()
    for number in range(10):
        references = [earlier % SLOTS for earlier in (number - 1, number - 2) if earlier >= 0]
        gpu.vkCmdResetQueryPool(video.commands, pool, number, 1)
        video.begin(references, pNext=settings if number else [])
        if not number:
            video.control(RESET | RATE_CONTROL * codec.encodes, *settings)
        gpu.vkCmdBeginQuery(video.commands, pool, number, 0)
        video.code(number % SLOTS, references)
        gpu.vkCmdEndQuery(video.commands, pool, number)
        video.submit()
        video.record()
    gpu.vkDeviceWaitIdle()
    gpu.destroy(video.session)
    if video.parameters:
        gpu.destroy(video.parameters)
    assert gpu.driver.calls(f"vkCmd{codec.way}VideoKHR") == 10


@rows(
    of(DECODE_H264, "vkCmdDecodeVideoKHR-None-07011", reset=False),
    of(ENCODE_H264, "vkCmdEncodeVideoKHR-None-07012", reset=False),
    of(ENCODE_H264, "vkCmdControlVideoCodingKHR-flags-07017", reset=False, given={"controls": True}),
)
def test_reset(gpu, codec, reset=True, controls=False):
    video = Video(gpu, codec)
    video.lay_out()
    video.begin()
    if reset:
        video.control()
    video.submit()
    video.record()
    video.begin()
    if controls:
        video.control(RATE_CONTROL, rate_control())
    else:
        video.code()
    video.submit()


@fires("VUID-vkCmdDecodeVideoKHR-None-07011")
def test_order_of_execution(gpu, broken):
    """The reset is submitted second, to another queue, and runs first if the decoding waits for it."""
    video, timeline = Video(gpu, DECODE_H264, family=Family.UNIVERSAL), gpu.timeline()
    video.lay_out()
    video.begin()
    video.code()
    video.submit(wait=[] if broken else [(timeline, 1)])
    video.record()
    video.begin()
    video.control()
    video.end()
    gpu.submit(gpu.end(video.commands), queue=gpu.queue(index=1), signal=[(timeline, 1)])


def deactivate(video):
    video.end()
    video.begin(pReferenceSlots=[{"slotIndex": 0}])


@rows(
    row("slotIndex-07239", active=twin([0], [2]), says="slot 2"),
    row("slotIndex-07239", then=lambda _: Video.control),
    row("slotIndex-07239", then=lambda _: deactivate),
    row("slotIndex-07239", then=lambda _: lambda video: video.code(0, header__flags__is_reference=0)),
    row("pPictureResource-07265", pReferenceSlots__0__pPictureResource__codedExtent=(64, 64)),
    row("pPictureResource-07265", pReferenceSlots__2__slotIndex=twin(-1, 1), given={"active": []}),
    owners={"": BEGIN},
)
def test_slots(gpu, active=(0,), then=None, **changes):
    video = Video(gpu, DECODE_H264)
    video.lay_out()
    start(video)
    if then:
        then(video)
    video.submit()
    video.record()
    video.begin(active, **changes)
    video.submit()


@rows(
    row("pDecodeInfo-07266", decoded=twin([{}], [TOP]), given={"referred": {}}),
    row("pDecodeInfo-07267", decoded=twin([TOP], [BOTTOM]), given={"referred": TOP}),
    row("pDecodeInfo-07268", decoded=twin([TOP, BOTTOM], [BOTTOM, {}, TOP]), given={"referred": BOTTOM}),
    valid("a pair of fields as a frame", decoded=[TOP, BOTTOM], referred={}),
    valid("a field of a frame", decoded=[{}], referred=TOP),
    owners={"": "vkCmdDecodeVideoKHR"},
)
def test_fields(gpu, decoded, referred):
    video = Video(gpu, DECODE_H264, profile=INTERLEAVED)
    video.lay_out()
    start(video, filled=0)
    for part in decoded:
        flags = {"is_reference": 1, "field_pic_flag": int(bool(part)), "bottom_field_flag": int(part == BOTTOM)}
        video.code(0, header__flags=flags, setup_header__flags=part)
    video.code(1, [0], reference_header__flags=referred)
    video.submit()


def with_layer(**members):
    return [rate_control(pLayers=[LAYER | {"pNext": [ENCODE_H264.struct("RateControlLayerInfo", **members)]}])]


def with_groups(frames):
    return [rate_control(), ENCODE_H264.struct("RateControlInfo", gopFrameCount=frames)]


@rows(
    row("pBeginInfo-08253", declared=[], says="MODE_VBR"),
    row("pBeginInfo-08254", declared=[rate_control(CBR)], says="MODE_CBR"),
    row("pBeginInfo-08254", declared=[rate_control(virtualBufferSizeInMs=500)], says="virtual buffer"),
    row("pBeginInfo-08254", declared=[rate_control(pLayers=[LAYER | {"maxBitrate": 2000}])], says="bitrates"),
    row(
        "pBeginInfo-08254",
        declared=twin(with_groups(8), with_groups(9)),
        given={"configured": with_groups(8)},
        says="codec",
    ),
    row(
        "pBeginInfo-08254",
        declared=twin(with_layer(), with_layer(useMaxFrameSize=1)),
        given={"configured": with_layer()},
    ),
    row("pBeginInfo-08254", reset_again=True),
    valid("a structure of zeros", configured=with_groups(0)),
    valid("the default, declared", configured=[rate_control(0)], declared=[rate_control(0)]),
    valid(
        "ignored buffer sizes",
        configured=[rate_control(DISABLED)],
        declared=[rate_control(DISABLED, virtualBufferSizeInMs=5)],
    ),
    owners={"": BEGIN},
    configured=[rate_control()],
    declared=[rate_control()],
)
def test_rate_control_is_declared(gpu, configured, declared, reset_again=False):
    video = Video(gpu, ENCODE_H264)
    video.begin()
    video.control(RESET | RATE_CONTROL, *configured)
    if reset_again:
        video.control()
    video.submit()
    video.record()
    video.begin(pNext=declared)
    video.submit()


@fires("VUID-vkCmdEncodeVideoKHR-None-08318", says="level 2")
def test_quality_level(gpu, broken):
    level = vk.VideoEncodeQualityLevelInfoKHR(qualityLevel=2)
    video = Video(gpu, ENCODE_H264, parameters={"chain": [level]})
    video.lay_out()
    video.begin()
    video.control(*[RESET] if broken else [RESET | QUALITY_LEVEL, level])
    video.code()
    video.submit()
