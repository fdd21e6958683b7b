from tests.support import fires, row, rows, twin, valid, vk
from tests.support.video import ENCODE_AV1, ENCODE_H264, ENCODE_H265, listing

from .scenes import (
    DELTA_MAP,
    DELTA_MAPS,
    EMPHASIS_MAP,
    EMPHASIS_MAPS,
    ENCODE,
    VBR,
    of,
    predict,
    scene,
    start,
    taking_maps,
)

WITH_DELTAS, WITH_EMPHASIS = (
    vk.VIDEO_ENCODE_WITH_QUANTIZATION_DELTA_MAP_BIT_KHR,
    vk.VIDEO_ENCODE_WITH_EMPHASIS_MAP_BIT_KHR,
)
EMPHASIS = {"allowed": EMPHASIS_MAPS, "flags": WITH_EMPHASIS, "image": EMPHASIS_MAP}
MAP_LAYOUT, REFRESH = vk.IMAGE_LAYOUT_VIDEO_ENCODE_QUANTIZATION_MAP_KHR, vk.VIDEO_ENCODE_INTRA_REFRESH_BIT_KHR


@rows(
    of(ENCODE_H264, "pNext-08225", pNext=[]),
    of(ENCODE_H265, "pNext-08230", pNext=[]),
    of(ENCODE_AV1, "pNext-10317", pNext=[]),
    owners=ENCODE,
)
def test_picture(gpu, owner, **changes):
    predict(gpu, **changes)


@rows(
    row("pEncodeInfo-10306", allowed=EMPHASIS_MAPS),
    row("pEncodeInfo-10307", allowed=DELTA_MAPS, given=EMPHASIS),
    row("pEncodeInfo-10308", mode=0, given=EMPHASIS),
    row("pEncodeInfo-10309", quantizationMap=0),
    row("pEncodeInfo-10310", image=DELTA_MAP | {"pNext": listing(ENCODE_H264.other_profile())}),
    row("pEncodeInfo-10311", image=EMPHASIS_MAP),
    row("pEncodeInfo-10312", image=DELTA_MAP, given=EMPHASIS),
    row("pNext-10313", image=DELTA_MAP | {"protected": True}),
    row("pNext-10314", without="unifiedImageLayoutsVideo", given={"layout": vk.IMAGE_LAYOUT_GENERAL}),
    row("pNext-10315", parameters={}),
    row("pNext-10316", quantizationMapExtent=(8, 7), says="must be 8 by 8"),
    valid("part of a texel", resource__codedExtent=(113, 113)),
    row("VkVideoEncodeQuantizationMapInfoKHR-quantizationMapExtent-10352", image=DELTA_MAP | {"extent": (7, 8, 1)}),
    row("VkVideoEncodeQuantizationMapInfoKHR-quantizationMapExtent-10353", image=DELTA_MAP | {"extent": (8, 7, 1)}),
    owners=ENCODE,
    parameters=taking_maps(),
)
def test_quantization_map(
    gpu,
    owner,
    allowed=DELTA_MAPS,
    flags=WITH_DELTAS,
    image=DELTA_MAP,
    mode=VBR,
    layout=MAP_LAYOUT,
    quantizationMap=None,
    quantizationMapExtent=(8, 8),
    **changes,
):
    changes["session"] = {"flags": allowed}
    video = scene(gpu, ENCODE_H264, changes)
    view = video.view(**{"extent": (8, 8, 1)} | image)
    video.transition(view, layout)
    start(video, mode, filled=0)
    given = vk.VideoEncodeQuantizationMapInfoKHR(
        quantizationMap=view if quantizationMap is None else quantizationMap,
        quantizationMapExtent=quantizationMapExtent,
    )
    video.code(chain=[given], flags=flags, **changes)


@fires(f"VUID-{ENCODE}-pNext-10314", says="is executed", without="unifiedImageLayoutsVideo")
def test_layout_of_a_map_from_before(gpu, broken):
    video = scene(gpu, ENCODE_H264, {"session": {"flags": DELTA_MAPS}, "parameters": taking_maps()})
    view = video.view(extent=(8, 8, 1), **DELTA_MAP)
    video.lay_out()
    video.transition(view, vk.IMAGE_LAYOUT_GENERAL if broken else MAP_LAYOUT)
    start(video, filled=0)
    video.submit()
    video.record()
    video.begin()
    video.code(
        chain=[vk.VideoEncodeQuantizationMapInfoKHR(quantizationMap=view, quantizationMapExtent=(8, 8))],
        flags=WITH_DELTAS,
    )
    video.submit()


@rows(
    row("pEncodeInfo-10837", kind=0),
    row("pEncodeInfo-10838", references=[0, 1]),
    row("pEncodeInfo-10839", cycle=None),
    row("pEncodeInfo-10840", cycle=(0, 0)),
    row("pEncodeInfo-10841", cycle=twin((4, 3), (4, 4))),
    row("pNext-10842", flags=0, given={"dirty": 3}),
    row("pNext-10843", dirty=twin(3, 2)),
    row("pNext-10844", cycle=twin((2, 0), (1, 0))),
    row("pNext-10844", cycle=twin((64, 0), (65, 0))),
    valid("between cycles", flags=0, cycle=(0, 0)),
    owners=ENCODE,
)
def test_intra_refresh(gpu, owner, kind=2, cycle=(4, 1), dirty=0, flags=REFRESH, **changes):
    session = {"pNext": [vk.VideoEncodeSessionIntraRefreshCreateInfoKHR(intraRefreshMode=kind)]}
    chain = (
        [vk.VideoEncodeIntraRefreshInfoKHR(intraRefreshCycleDuration=cycle[0], intraRefreshIndex=cycle[1])]
        if cycle
        else []
    )
    regions = [vk.VideoReferenceIntraRefreshInfoKHR(dirtyIntraRefreshRegions=dirty)]
    predict(gpu, ENCODE_H264, session=session, chain=chain, flags=flags, reference__pNext__0__pNext=regions, **changes)
