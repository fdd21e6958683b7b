"""Decoding: where the output goes, and what each codec says of a picture."""

from typing import Any, NamedTuple

from ... import Array, Findings, checks, current, show, tracks, vk
from ...state import video
from ...state.video import BOTTOM_FIELD, FRAME, TOP_FIELD
from . import codecs
from .codecs import DECODING, Chained, Structure, bound_session, chain_has, is_for, lacks
from .execution import PART_NAMES, note_picture
from .parameter_sets import (
    H264_PPS,
    H264_SPS,
    H265_PPS,
    H265_SPS,
    H265_VPS,
    Kind,
    about_identity,
    is_stored,
    key_of_set,
)
from .pictures import about_picture, key_of, picture_is_laid_out, picture_needs_layout, subresource_key
from .references import names_match, parts_of
from .sessions import INLINE_PARAMETERS

Info = vk.VkVideoDecodeInfoKHR


class Source(NamedTuple):
    """One kind of parameter set, which comes inline or from the bound parameters."""

    kind: Kind
    not_stored: str
    mismatched: str


class Parameters(NamedTuple):
    operation: int
    picture: Structure
    inline: Structure
    unbound: str
    sources: tuple[Source, ...]


class Offset(NamedTuple):
    operation: int
    picture: Structure
    member: str
    identifier: str


PICTURES = (
    Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264PictureInfoKHR, "pNext-07152"),
    Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265PictureInfoKHR, "pNext-07158"),
    Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1PictureInfoKHR, "pNext-09250"),
    Chained(codecs.DECODE_VP9, vk.VkVideoDecodeVP9PictureInfoKHR, "pNext-10805"),
)
PARAMETERS = (
    Parameters(
        codecs.DECODE_H264,
        vk.VkVideoDecodeH264PictureInfoKHR,
        vk.VkVideoDecodeH264InlineSessionParametersInfoKHR,
        unbound="None-10400",
        sources=(
            Source(H264_SPS, not_stored="StdVideoH264SequenceParameterSet-07154", mismatched="pNext-10401"),
            Source(H264_PPS, not_stored="StdVideoH264PictureParameterSet-07155", mismatched="pNext-10402"),
        ),
    ),
    Parameters(
        codecs.DECODE_H265,
        vk.VkVideoDecodeH265PictureInfoKHR,
        vk.VkVideoDecodeH265InlineSessionParametersInfoKHR,
        unbound="None-10403",
        sources=(
            Source(H265_VPS, not_stored="StdVideoH265VideoParameterSet-07160", mismatched="pNext-10404"),
            Source(H265_SPS, not_stored="StdVideoH265SequenceParameterSet-07161", mismatched="pNext-10405"),
            Source(H265_PPS, not_stored="StdVideoH265PictureParameterSet-07162", mismatched="pNext-10406"),
        ),
    ),
)
OFFSETS = (
    Offset(codecs.DECODE_AV1, vk.VkVideoDecodeAV1PictureInfoKHR, "frameHeaderOffset", "frameHeaderOffset-09251"),
    Offset(
        codecs.DECODE_VP9,
        vk.VkVideoDecodeVP9PictureInfoKHR,
        "uncompressedHeaderOffset",
        "uncompressedHeaderOffset-10806",
    ),
    Offset(
        codecs.DECODE_VP9, vk.VkVideoDecodeVP9PictureInfoKHR, "compressedHeaderOffset", "compressedHeaderOffset-10807"
    ),
    Offset(codecs.DECODE_VP9, vk.VkVideoDecodeVP9PictureInfoKHR, "tilesOffset", "tilesOffset-10808"),
)
OFFSET_ARRAYS = (
    Offset(codecs.DECODE_H264, vk.VkVideoDecodeH264PictureInfoKHR, "pSliceOffsets", "pSliceOffsets-07153"),
    Offset(
        codecs.DECODE_H265, vk.VkVideoDecodeH265PictureInfoKHR, "pSliceSegmentOffsets", "pSliceSegmentOffsets-07159"
    ),
    Offset(codecs.DECODE_AV1, vk.VkVideoDecodeAV1PictureInfoKHR, "pTileOffsets", "pTileOffsets-09253"),
)
RECONSTRUCTED_ALIKE = {FRAME: "pDecodeInfo-07261", TOP_FIELD: "pDecodeInfo-07262", BOTTOM_FIELD: "pDecodeInfo-07263"}
OUTPUT_LAYOUT = vk.VK_IMAGE_LAYOUT_VIDEO_DECODE_DST_KHR
DECODE_FLAGS = "VkVideoDecodeCapabilityFlagsKHR"


def _has_film_grain(info: Info) -> bool:
    picture = info.find(vk.VkVideoDecodeAV1PictureInfoKHR) if is_for(codecs.DECODE_AV1) else None
    return picture is not None and picture.pStdPictureInfo.flags.apply_grain != 0


@checks
def picture_is_described(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    yield from chain_has(PICTURES, bound_session(DECODING).operation, call.pDecodeInfo)


@checks
def output_beside_reference(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    info, session = call.pDecodeInfo, bound_session(DECODING)
    setup, output, supported = info.pSetupReferenceSlot, info.dstPictureResource, session.limits.coding_flags
    if _has_film_grain(info) and not session.has_film_grain:
        yield (
            "filmGrainSupport-09248",
            f"the picture has apply_grain, but the profile of {session} lacks filmGrainSupport",
        )
    if not setup or not (reconstructed := setup.pPictureResource):
        return
    if key_of(reconstructed) == key_of(output):
        capability = vk.VK_VIDEO_DECODE_CAPABILITY_DPB_AND_OUTPUT_COINCIDE_BIT_KHR
        yield from lacks(
            "pDecodeInfo-07140",
            supported,
            capability,
            DECODE_FLAGS,
            f"{show(output)}, being the picture that is set up,",
        )
        if _has_film_grain(info):
            yield (
                "pDecodeInfo-09249",
                f"{about_picture(output)} gets film grain, so it cannot be the picture that is set up",
            )
    elif not (_has_film_grain(info) and session.has_film_grain):
        capability = vk.VK_VIDEO_DECODE_CAPABILITY_DPB_AND_OUTPUT_DISTINCT_BIT_KHR
        yield from lacks(
            "pDecodeInfo-07141",
            supported,
            capability,
            DECODE_FLAGS,
            f"{show(output)}, not being the picture that is set up,",
        )


def _has_own_output(info: Info) -> bool:
    """Otherwise the output has the layout of the picture that is set up."""
    setup = info.pSetupReferenceSlot
    reconstructed = setup.pPictureResource if setup else None
    return reconstructed is None or subresource_key(reconstructed) != subresource_key(info.dstPictureResource)


@checks
def output_layout(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    if _has_own_output(call.pDecodeInfo):
        yield from picture_is_laid_out("pDecodeInfo-10801", call.pDecodeInfo.dstPictureResource, OUTPUT_LAYOUT)


@tracks
def output_written(call: vk.vkCmdDecodeVideoKHR) -> None:
    if _has_own_output(call.pDecodeInfo):
        picture_needs_layout("pDecodeInfo-10801", call.pDecodeInfo.dstPictureResource, OUTPUT_LAYOUT)


def _lies_in_bitstream(identifier: str, info: Info, offset: int, shown: object) -> Findings:
    if offset >= info.srcBufferRange:
        yield identifier, f"{shown} is not below {show(info).srcBufferRange}"


@checks
def headers_lie_in_bitstream(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    for each in OFFSETS:
        if is_for(each.operation) and (picture := call.pDecodeInfo.find(each.picture)):
            offset, shown = getattr(picture, each.member), getattr(show(picture), each.member)
            yield from _lies_in_bitstream(each.identifier, call.pDecodeInfo, offset, shown)


def _all_lie_in_bitstream(identifier: str, info: Info, offsets: Array[int]) -> Findings:
    for position, offset in enumerate(offsets):
        yield from _lies_in_bitstream(identifier, info, offset, show(offsets)[position])


@checks
def parts_lie_in_bitstream(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    for each in OFFSET_ARRAYS:
        if is_for(each.operation) and (picture := call.pDecodeInfo.find(each.picture)):
            yield from _all_lie_in_bitstream(each.identifier, call.pDecodeInfo, getattr(picture, each.member))


def _has_parameters(codec: Parameters, info: Info, header: Any) -> Findings:
    scope = current.command_buffer.recording.video
    inline = info.find(codec.inline) if scope.session.flags & INLINE_PARAMETERS else None
    is_lacking = False
    for source in codec.sources:
        kind = source.kind
        if inline and (given := getattr(inline, kind.inline)):
            if key_of_set(kind, given, kind.identity) != key_of_set(kind, header, kind.in_picture):
                yield (
                    source.mismatched,
                    f"the inline {kind.name} has {about_identity(given, kind.identity)}, "
                    f"but the picture {about_identity(header, kind.in_picture)}",
                )
        elif parameters := scope.parameters:
            yield from is_stored(source.not_stored, parameters, kind, header, kind.in_picture)
        else:
            is_lacking = True
    if is_lacking and not scope.has_parameters:
        yield codec.unbound, f"no parameters are bound, and {scope.session} does not get all parameter sets inline"


@checks
def parameter_sets_exist(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    for codec in PARAMETERS:
        if is_for(codec.operation) and (picture := call.pDecodeInfo.find(codec.picture)):
            yield from _has_parameters(codec, call.pDecodeInfo, picture.pStdPictureInfo)


@checks
def fields(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    info, session = call.pDecodeInfo, call.commandBuffer.recording.video.session
    if session.operation != codecs.DECODE_H264 or not (picture := info.find(vk.VkVideoDecodeH264PictureInfoKHR)):
        return
    flags, setup = picture.pStdPictureInfo.flags, info.pSetupReferenceSlot
    output = FRAME if not flags.field_pic_flag else BOTTOM_FIELD if flags.bottom_field_flag else TOP_FIELD
    if setup and setup.find(vk.VkVideoDecodeH264DpbSlotInfoKHR) and parts_of(setup) != output:
        yield RECONSTRUCTED_ALIKE[output], f"{show(setup)} must be a {PART_NAMES[output]}, as the decoded picture is"
    if session.is_interlaced:
        return
    if output != FRAME:
        yield "None-07258", f"{show(flags).field_pic_flag} is set, but {session} is for progressive pictures"
    for slot in info.pReferenceSlots:
        if parts_of(slot) != FRAME:
            yield "pDecodeInfo-07260", f"{show(slot)} is a field, but {session} is for progressive pictures"


@tracks
def fields_referred_to(call: vk.vkCmdDecodeVideoKHR) -> None:
    """This runs before `references.set_up`, which may replace what is referred to."""
    if not is_for(codecs.DECODE_H264):
        return
    for slot in call.pDecodeInfo.pReferenceSlots:
        if slot.slotIndex >= 0 and (picture := slot.pPictureResource):
            for part in (FRAME, TOP_FIELD, BOTTOM_FIELD):
                if parts_of(slot) & part:
                    note_picture(video.HOLDS, slot.slotIndex, key_of(picture), part)


@checks
def av1_picture(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    info, scope = call.pDecodeInfo, call.commandBuffer.recording.video
    if not is_for(codecs.DECODE_AV1) or not (picture := info.find(vk.VkVideoDecodeAV1PictureInfoKHR)):
        return
    inline = (
        info.find(vk.VkVideoDecodeAV1InlineSessionParametersInfoKHR)
        if scope.session.flags & INLINE_PARAMETERS
        else None
    )
    if not scope.has_parameters and not (inline and inline.raw.pStdSequenceHeader):
        yield "None-10407", f"no parameters are bound, and {scope.session} does not get a sequence header inline"
    yield from names_match(
        info, picture.referenceNameSlotIndices, unknown="referenceNameSlotIndices-09262", unnamed="slotIndex-09263"
    )
    for position, offset in enumerate(picture.pTileOffsets):
        if offset < info.srcBufferRange < offset + picture.pTileSizes[position]:
            yield (
                "pTileOffsets-09252",
                f"{show(picture).pTileSizes[position]} from offset {offset} exceeds {show(info).srcBufferRange}",
            )


@checks
def vp9_picture(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    info = call.pDecodeInfo
    if is_for(codecs.DECODE_VP9) and (picture := info.find(vk.VkVideoDecodeVP9PictureInfoKHR)):
        yield from names_match(
            info, picture.referenceNameSlotIndices, unknown="referenceNameSlotIndices-10809", unnamed="slotIndex-10810"
        )
