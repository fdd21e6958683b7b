"""The slices of an H.264 or H.265 picture, and the parameter sets that they use."""

from typing import Any

from ... import Findings, checks, show, vk
from . import codecs
from .codecs import blocks, is_between, is_for, session_in_use
from .encoding import INTRA_REFRESH, Info, quantizer_suits_the_mode
from .h26x import (
    BY_PARTITION,
    CODECS,
    H264,
    H265,
    I_SLICE,
    Capability,
    Codec,
    Names,
    needs_capability,
)
from .parameter_sets import H265_PPS, active_set, is_stored

H264_WEIGHTS = Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_PREDICTION_WEIGHT_TABLE_GENERATED_BIT_KHR, "flags-08314")
H264_PREFIX = Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_GENERATE_PREFIX_NALU_BIT_KHR, "flags-08304")
H265_WEIGHTS = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_PREDICTION_WEIGHT_TABLE_GENERATED_BIT_KHR, "flags-08316")
H265_WIDE = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_MULTIPLE_TILES_PER_SLICE_SEGMENT_BIT_KHR, "flags-08323")
H265_NARROW = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_MULTIPLE_SLICE_SEGMENTS_PER_TILE_BIT_KHR, "flags-08324")


def _refreshed_slice(info: Info) -> int:
    """-1 if there is none."""
    cycle = info.find(vk.VkVideoEncodeIntraRefreshInfoKHR)
    return (
        cycle.intraRefreshIndex
        if cycle and info.flags & INTRA_REFRESH and session_in_use().intra_refresh_mode == BY_PARTITION
        else -1
    )


def _slices_agree(codec: Codec, info: Info, picture: Any) -> Findings:
    slices, refreshed, first_type = getattr(picture, codec.names.slices), _refreshed_slice(info), -1
    for position, each in enumerate(slices):
        header = getattr(each, codec.names.header)
        yield from quantizer_suits_the_mode(codec.quantizer, each.constantQp, show(each).constantQp)
        if each.constantQp != slices[0].constantQp:
            yield from needs_capability(
                codec.own_quantizers, codec.names, f"{show(each).constantQp}, being unlike the first,"
            )
        if position == refreshed:
            if header.slice_type != I_SLICE:
                yield (
                    codec.refresh_slice,
                    f"{show(header).slice_type} must be that of an I slice ({I_SLICE}), "
                    "as it is the one that is refreshed",
                )
        elif first_type < 0:
            first_type = header.slice_type
        elif header.slice_type != first_type:
            yield from needs_capability(
                codec.own_types, codec.names, f"{show(header).slice_type}, being unlike an earlier one,"
            )


def _slices_cover(codec: Codec, info: Info, picture: Any) -> Findings:
    session, extent, cycle = (
        session_in_use(),
        info.srcPictureResource.codedExtent,
        info.find(vk.VkVideoEncodeIntraRefreshInfoKHR),
    )
    count, shown, most = (
        getattr(picture, codec.names.slice_count),
        getattr(show(picture), codec.names.slice_count),
        session.limits,
    )
    columns, rows = blocks(extent.width, most.block_side), blocks(extent.height, most.block_side)
    if count > columns * rows:
        yield codec.more_than_blocks, f"{shown} exceeds the picture's {columns} by {rows} coding blocks"
    elif count > rows:
        yield from needs_capability(
            codec.unaligned_rows, codec.names, f"{shown}, being more than the {rows} rows of coding blocks,"
        )
    if not info.flags & INTRA_REFRESH:
        return
    if session.intra_refresh_mode != BY_PARTITION:
        if count != 1 and not most.intra_refresh.is_partition_independent:
            yield (
                codec.refresh_of_several,
                f"{shown} must be 1 for intra refresh, "
                "as the video profile lacks partitionIndependentIntraRefreshRegions",
            )
        return
    if cycle and count != cycle.intraRefreshCycleDuration:
        yield (
            codec.refresh_count,
            f"{shown} must equal {show(cycle).intraRefreshCycleDuration}, as each slice is refreshed in turn",
        )
    if count > rows and not most.intra_refresh.has_any_shape:
        yield (
            codec.refresh_shape,
            f"{shown} exceeds the {rows} rows of coding blocks, "
            "and the video profile lacks nonRectangularIntraRefreshRegions",
        )


@checks
def slices_fit(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    for codec in CODECS:
        if is_for(codec.operation) and (picture := call.pEncodeInfo.find(codec.names.picture)):
            yield from _slices_cover(codec, call.pEncodeInfo, picture)
            yield from _slices_agree(codec, call.pEncodeInfo, picture)


@checks
def parameter_sets_exist(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    parameters = call.commandBuffer.recording.video.parameters
    for codec in CODECS:
        if parameters and is_for(codec.operation) and (picture := call.pEncodeInfo.find(codec.names.picture)):
            for kind, identifier in codec.sets:
                yield from is_stored(identifier, parameters, kind, picture.pStdPictureInfo, kind.in_picture)


def _weights_are_given(generated: Capability, names: Names, picture: Any) -> Findings:
    pps = active_set(names.pps, picture.pStdPictureInfo)
    if not pps:
        return
    for each in getattr(picture, names.slices):
        header = getattr(each, names.header)
        is_weighted = (header.slice_type == names.p_slice and pps.weighs_p_slices) or (
            header.slice_type == names.b_slice and pps.weighs_b_slices
        )
        if is_weighted and not header.raw.pWeightTable:
            yield from needs_capability(
                generated, names, f"{show(header).pWeightTable}, in a slice with explicit weights,"
            )


@checks
def h264_picture(picture: vk.VkVideoEncodeH264PictureInfoKHR) -> Findings:
    if not is_for(codecs.ENCODE_H264):
        return
    count, shown = picture.naluSliceEntryCount, show(picture).naluSliceEntryCount
    yield from is_between("naluSliceEntryCount-08301", count, 1, session_in_use().limits.slices, shown)
    if picture.generatePrefixNalu:
        yield from needs_capability(H264_PREFIX, H264, show(picture).generatePrefixNalu)
    yield from _weights_are_given(H264_WEIGHTS, H264, picture)


@checks
def h265_picture(picture: vk.VkVideoEncodeH265PictureInfoKHR) -> Findings:
    if not is_for(codecs.ENCODE_H265):
        return
    count, shown = picture.naluSliceSegmentEntryCount, show(picture).naluSliceSegmentEntryCount
    yield from is_between("naluSliceSegmentEntryCount-08306", count, 1, session_in_use().limits.slices, shown)
    yield from _weights_are_given(H265_WEIGHTS, H265, picture)
    pps = active_set(H265_PPS, picture.pStdPictureInfo)
    if pps and count < pps.tiles:
        yield from needs_capability(H265_WIDE, H265, f"{shown}, being less than the {pps.tiles} tiles,")
    if pps and count > pps.tiles:
        yield from needs_capability(H265_NARROW, H265, f"{shown}, being more than the {pps.tiles} tiles,")
