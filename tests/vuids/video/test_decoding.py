from tests.support import row, rows, twin, valid, vk
from tests.support.video import DECODE_AV1, DECODE_H264, DECODE_H265, DECODE_VP9, SLOTS

from .scenes import BOTTOM, DECODE, INTERLEAVED, TOP, of, predict, scene, start

TOP_FIELD, BOTTOM_FIELD = {"field_pic_flag": 1}, {"field_pic_flag": 1, "bottom_field_flag": 1}
INTERLACED, GRAIN = {"profile": INTERLEAVED}, {"filmGrainSupport": 1}
COINCIDING, DISTINCT = ({"VkVideoDecodeCapabilitiesKHR": {"flags": bit}} for bit in (1, 2))
INLINE = {"flags": vk.VIDEO_SESSION_CREATE_INLINE_SESSION_PARAMETERS_BIT_KHR}
ALL_INLINE = {
    DECODE_H264: {"pStdSPS": {}, "pStdPPS": {}},
    DECODE_H265: {"pStdVPS": {}, "pStdSPS": {}, "pStdPPS": {}},
    DECODE_AV1: {"pStdSequenceHeader": {}},
}


def no_sets(kind):
    return {"own": {f"pParametersAddInfo__pStd{kind}s": []}}


@rows(
    of(DECODE_H264, "pNext-07152", pNext=[]),
    of(DECODE_H265, "pNext-07158", pNext=[]),
    of(DECODE_AV1, "pNext-09250", pNext=[]),
    of(DECODE_VP9, "pNext-10805", pNext=[]),
    of(DECODE_H264, "pSliceOffsets-07153", own__pSliceOffsets=twin([0, 255], [0, 256])),
    of(DECODE_H265, "pSliceSegmentOffsets-07159", own__pSliceSegmentOffsets=twin([255], [256])),
    of(DECODE_AV1, "frameHeaderOffset-09251", own__frameHeaderOffset=twin(255, 256)),
    of(DECODE_AV1, "pTileOffsets-09253", own__pTileOffsets=[256]),
    of(DECODE_AV1, "pTileOffsets-09252", own__pTileOffsets=twin([240], [241])),
    of(DECODE_VP9, "uncompressedHeaderOffset-10806", own__uncompressedHeaderOffset=twin(255, 256)),
    of(DECODE_VP9, "compressedHeaderOffset-10807", own__compressedHeaderOffset=twin(255, 256)),
    of(DECODE_VP9, "tilesOffset-10808", own__tilesOffset=twin(255, 256)),
    of(DECODE_AV1, "referenceNameSlotIndices-09262", own__referenceNameSlotIndices__6=twin(0, 1)),
    of(DECODE_AV1, "slotIndex-09263", own__referenceNameSlotIndices__0=-1),
    of(DECODE_VP9, "referenceNameSlotIndices-10809", own__referenceNameSlotIndices__2=twin(0, 1)),
    of(DECODE_VP9, "slotIndex-10810", own__referenceNameSlotIndices__0=-1),
    of(DECODE_AV1, "filmGrainSupport-09248", profile=twin(GRAIN, {}), given={"header__flags__apply_grain": 1}),
    of(DECODE_H264, "StdVideoH264SequenceParameterSet-07154", parameters=no_sets("SPS")),
    of(
        DECODE_H264,
        "StdVideoH264PictureParameterSet-07155",
        header__pic_parameter_set_id=1,
        says="pic_parameter_set_id (1)",
    ),
    of(DECODE_H265, "StdVideoH265VideoParameterSet-07160", parameters=no_sets("VPS")),
    of(DECODE_H265, "StdVideoH265SequenceParameterSet-07161", parameters=no_sets("SPS")),
    of(DECODE_H265, "StdVideoH265PictureParameterSet-07162", header__pps_pic_parameter_set_id=1),
    owners=DECODE,
)
def test_picture(gpu, owner, **changes):
    predict(gpu, **changes)


@rows(
    row(
        "None-07258",
        profile=twin(INTERLEAVED, {}),
        given={"header__flags": TOP_FIELD, "setup_header__flags": TOP},
    ),
    row(
        "pDecodeInfo-07264",
        references=twin([0, 1], [0, 0]),
        given=INTERLACED
        | {"reference_header__flags": TOP, "pReferenceSlots__1__pNext__0__pStdReferenceInfo__flags": BOTTOM},
    ),
    row("pDecodeInfo-07260", profile=twin(INTERLEAVED, {}), given={"reference_header__flags": TOP}),
    row("pDecodeInfo-07261", setup_header__flags=TOP, given=INTERLACED),
    row("pDecodeInfo-07262", setup_header__flags=twin(TOP, BOTTOM), given=INTERLACED | {"header__flags": TOP_FIELD}),
    row("pDecodeInfo-07263", setup_header__flags=twin(BOTTOM, {}), given=INTERLACED | {"header__flags": BOTTOM_FIELD}),
    row(
        "dpbTopFieldUseCount-07177",
        reference_header__flags=twin(BOTTOM, TOP),
        given=INTERLACED | {"slot": 0, "header__flags": TOP_FIELD, "setup_header__flags": TOP},
    ),
    row(
        "dpbBottomFieldUseCount-07178",
        reference_header__flags=twin(TOP, BOTTOM),
        given=INTERLACED | {"slot": 0, "header__flags": BOTTOM_FIELD, "setup_header__flags": BOTTOM},
    ),
    row(
        "activeReferencePictureCount-07150",
        reference_header__flags=twin(TOP, TOP | BOTTOM),
        given=INTERLACED | {"references": [0, 1]},
    ),
    owners=DECODE,
)
def test_fields(gpu, owner, **changes):
    predict(gpu, DECODE_H264, **changes)


@rows(
    row("pDecodeInfo-07140", caps=twin(COINCIDING, DISTINCT), given={"coincide": True}),
    row("pDecodeInfo-07141", caps=twin(DISTINCT, COINCIDING)),
    row("pDecodeInfo-09249", coincide=True, given={"profile": GRAIN, "header__flags__apply_grain": 1}),
    valid("film grain has its own output", caps=COINCIDING, profile=GRAIN, header__flags__apply_grain=1),
    row(
        "pDecodeInfo-10803",
        layout=vk.IMAGE_LAYOUT_VIDEO_DECODE_DST_KHR,
        given={"coincide": True},
    ),
    owners=DECODE,
)
def test_output(gpu, owner, coincide=False, layout=vk.IMAGE_LAYOUT_VIDEO_DECODE_DPB_KHR, **changes):
    changes["dpb"] = {"usage": vk.IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR | vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR}
    video = scene(gpu, DECODE_AV1, changes)
    video.transition(video.dpb, layout)
    start(video, filled=0)
    if coincide:  # through another view
        other = gpu.image_view(video.dpb.info.image, subresourceRange__baseArrayLayer=SLOTS - 1)
        changes["resource"] = video.resource(0, other)
    video.code(SLOTS - 1, **changes)


@rows(
    of(DECODE_H264, "None-10400", pStdPPS=None),
    of(DECODE_H264, "None-10400", session={}),
    of(DECODE_H265, "None-10403", pStdVPS=None),
    of(DECODE_AV1, "None-10407", pStdSequenceHeader=None),
    of(DECODE_H264, "pNext-10401", pStdSPS={"seq_parameter_set_id": 1}),
    of(DECODE_H264, "pNext-10402", pStdPPS={"seq_parameter_set_id": 1}),
    of(DECODE_H265, "pNext-10404", pStdVPS={"vps_video_parameter_set_id": 1}),
    of(DECODE_H265, "pNext-10405", pStdSPS={"sps_seq_parameter_set_id": 1}),
    of(DECODE_H265, "pNext-10406", pStdPPS={"pps_pic_parameter_set_id": 1}),
    valid("some stored, some inline", codec=DECODE_H264, stored=no_sets("PPS"), pStdSPS=None),
    owners=DECODE,
)
def test_inline_parameters(gpu, owner, codec, session=INLINE, stored=None, **sets):
    video = scene(gpu, codec, {"session": session, "parameters": stored})
    video.begin(videoSessionParameters=video.parameters if stored else 0)
    video.code(chain=[codec.struct("InlineSessionParametersInfo", **ALL_INLINE[codec] | sets)])
