"""Encoding H.264 and H.265, whose pictures are made of slices and refer to two lists of others."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, show, vk
from ...state import VideoSession
from . import codecs
from .codecs import Structure, blocks, is_between, is_for, lacks
from .encoding import INTRA_REFRESH, Info, Quantizer, is_readable, quantizer_suits_the_mode
from .parameter_sets import H264_PPS, H264_SPS, H265_PPS, H265_SPS, H265_VPS, Kind, Statement, active_set, is_stored
from .references import reference_in

# The two codecs number these alike.
P_PICTURE, B_PICTURE = vk.STD_VIDEO_H264_PICTURE_TYPE_P, vk.STD_VIDEO_H264_PICTURE_TYPE_B
I_SLICE, NO_REFERENCE = vk.STD_VIDEO_H264_SLICE_TYPE_I, vk.STD_VIDEO_H264_NO_REFERENCE_PICTURE
BY_PARTITION = vk.VK_VIDEO_ENCODE_INTRA_REFRESH_MODE_PER_PICTURE_PARTITION_BIT_KHR


class Names(NamedTuple):
    picture: Structure
    slot: Structure
    count: str
    slices: str
    header: str
    picture_type: str
    capabilities: str
    pps: Kind
    p_slice: int
    b_slice: int


class Capability(NamedTuple):
    bit: int
    identifier: str


class Codec(NamedTuple):
    operation: int
    names: Names
    sets: tuple[Statement, ...]
    quantizer: Quantizer
    own_quantizers: Capability
    more_than_blocks: str
    unaligned_rows: Capability
    own_types: Capability
    refresh_of_several: str
    refresh_count: str
    refresh_slice: str
    refresh_shape: str
    refresh_of_b: Capability
    no_lists: str
    unknown_reference: str
    unlisted_reference: str
    no_p_pictures: str
    no_b_pictures: str
    b_in_list_0: Capability
    b_in_list_1: Capability


H264 = Names(
    vk.VkVideoEncodeH264PictureInfoKHR,
    vk.VkVideoEncodeH264DpbSlotInfoKHR,
    count="naluSliceEntryCount",
    slices="pNaluSliceEntries",
    header="pStdSliceHeader",
    picture_type="primary_pic_type",
    capabilities="VkVideoEncodeH264CapabilityFlagsKHR",
    pps=H264_PPS,
    p_slice=vk.STD_VIDEO_H264_SLICE_TYPE_P,
    b_slice=vk.STD_VIDEO_H264_SLICE_TYPE_B,
)
H265 = Names(
    vk.VkVideoEncodeH265PictureInfoKHR,
    vk.VkVideoEncodeH265DpbSlotInfoKHR,
    count="naluSliceSegmentEntryCount",
    slices="pNaluSliceSegmentEntries",
    header="pStdSliceSegmentHeader",
    picture_type="pic_type",
    capabilities="VkVideoEncodeH265CapabilityFlagsKHR",
    pps=H265_PPS,
    p_slice=vk.STD_VIDEO_H265_SLICE_TYPE_P,
    b_slice=vk.STD_VIDEO_H265_SLICE_TYPE_B,
)
CODECS = (
    Codec(
        codecs.ENCODE_H264,
        H264,
        sets=(
            Statement(H264_SPS, "StdVideoH264SequenceParameterSet-08226"),
            Statement(H264_PPS, "StdVideoH264PictureParameterSet-08227"),
        ),
        quantizer=Quantizer(needless="constantQp-08269", out_of_range="constantQp-08270"),
        own_quantizers=Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_PER_SLICE_CONSTANT_QP_BIT_KHR, "constantQp-08271"),
        more_than_blocks="naluSliceEntryCount-08302",
        unaligned_rows=Capability(
            vk.VK_VIDEO_ENCODE_H264_CAPABILITY_ROW_UNALIGNED_SLICE_BIT_KHR, "naluSliceEntryCount-08312"
        ),
        own_types=Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_DIFFERENT_SLICE_TYPE_BIT_KHR, "flags-10850"),
        refresh_of_several="pEncodeInfo-10845",
        refresh_count="pEncodeInfo-10846",
        refresh_slice="intraRefreshH264SliceIndex-10847",
        refresh_shape="pEncodeInfo-10848",
        refresh_of_b=Capability(
            vk.VK_VIDEO_ENCODE_H264_CAPABILITY_B_PICTURE_INTRA_REFRESH_BIT_KHR, "h264PictureType-10849"
        ),
        no_lists="pNext-08352",
        unknown_reference="pNext-08339",
        unlisted_reference="pNext-08353",
        no_p_pictures="maxPPictureL0ReferenceCount-08340",
        no_b_pictures="maxBPictureL0ReferenceCount-08341",
        b_in_list_0=Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_B_FRAME_IN_L0_LIST_BIT_KHR, "flags-08342"),
        b_in_list_1=Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_B_FRAME_IN_L1_LIST_BIT_KHR, "flags-08343"),
    ),
    Codec(
        codecs.ENCODE_H265,
        H265,
        sets=(
            Statement(H265_VPS, "StdVideoH265VideoParameterSet-08231"),
            Statement(H265_SPS, "StdVideoH265SequenceParameterSet-08232"),
            Statement(H265_PPS, "StdVideoH265PictureParameterSet-08233"),
        ),
        quantizer=Quantizer(needless="constantQp-08272", out_of_range="constantQp-08273"),
        own_quantizers=Capability(
            vk.VK_VIDEO_ENCODE_H265_CAPABILITY_PER_SLICE_SEGMENT_CONSTANT_QP_BIT_KHR, "constantQp-08274"
        ),
        more_than_blocks="naluSliceSegmentEntryCount-08307",
        unaligned_rows=Capability(
            vk.VK_VIDEO_ENCODE_H265_CAPABILITY_ROW_UNALIGNED_SLICE_SEGMENT_BIT_KHR, "naluSliceSegmentEntryCount-08313"
        ),
        own_types=Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_DIFFERENT_SLICE_SEGMENT_TYPE_BIT_KHR, "flags-10856"),
        refresh_of_several="pEncodeInfo-10851",
        refresh_count="pEncodeInfo-10852",
        refresh_slice="intraRefreshH265SliceSegmentIndex-10853",
        refresh_shape="pEncodeInfo-10854",
        refresh_of_b=Capability(
            vk.VK_VIDEO_ENCODE_H265_CAPABILITY_B_PICTURE_INTRA_REFRESH_BIT_KHR, "h265PictureType-10855"
        ),
        no_lists="pNext-08354",
        unknown_reference="pNext-08344",
        unlisted_reference="pNext-08355",
        no_p_pictures="maxPPictureL0ReferenceCount-08345",
        no_b_pictures="maxBPictureL0ReferenceCount-08346",
        b_in_list_0=Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_B_FRAME_IN_L0_LIST_BIT_KHR, "flags-08347"),
        b_in_list_1=Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_B_FRAME_IN_L1_LIST_BIT_KHR, "flags-08348"),
    ),
)


def _session() -> VideoSession:
    return current.command_buffer.recording.video.session


def _needs(capability: Capability, names: Names, shown: object) -> Findings:
    yield from lacks(capability.identifier, _session().limits.codec_flags, capability.bit, names.capabilities, shown)


def _refreshed_slice(info: Info) -> int:
    """-1 if there is none."""
    cycle = info.find(vk.VkVideoEncodeIntraRefreshInfoKHR)
    return (
        cycle.intraRefreshIndex
        if cycle and info.flags & INTRA_REFRESH and _session().intra_refresh_mode == BY_PARTITION
        else -1
    )


def _slices_agree(codec: Codec, info: Info, picture: Any) -> Findings:
    slices, refreshed, first_type = getattr(picture, codec.names.slices), _refreshed_slice(info), -1
    for position, each in enumerate(slices):
        header = getattr(each, codec.names.header)
        yield from quantizer_suits_the_mode(codec.quantizer, each.constantQp, show(each).constantQp)
        if each.constantQp != slices[0].constantQp:
            yield from _needs(codec.own_quantizers, codec.names, f"{show(each).constantQp}, being unlike the first,")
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
            yield from _needs(codec.own_types, codec.names, f"{show(header).slice_type}, being unlike an earlier one,")


def _slices_cover(codec: Codec, info: Info, picture: Any) -> Findings:
    session, extent, cycle = (
        _session(),
        info.srcPictureResource.codedExtent,
        info.find(vk.VkVideoEncodeIntraRefreshInfoKHR),
    )
    count, shown, most = getattr(picture, codec.names.count), getattr(show(picture), codec.names.count), session.limits
    columns, rows = blocks(extent.width, most.block_side), blocks(extent.height, most.block_side)
    if count > columns * rows:
        yield codec.more_than_blocks, f"{shown} exceeds the picture's {columns} by {rows} coding blocks"
    elif count > rows:
        yield from _needs(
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


def _type_is_supported(codec: Codec, picture_type: int, shown: object) -> Findings:
    if picture_type == P_PICTURE and not _session().limits.has_p_pictures:
        yield codec.no_p_pictures, f"{shown} is that of a P picture, for which the video profile allows no references"
    if picture_type == B_PICTURE and not _session().limits.has_b_pictures:
        yield codec.no_b_pictures, f"{shown} is that of a B picture, for which the video profile allows no references"


def _list_is_supported(codec: Codec, info: Info, indices: Any, b_pictures: Capability) -> Findings:
    for position, index in enumerate(indices):
        if index == NO_REFERENCE:
            continue
        slot = reference_in(info, index)
        if not slot:
            yield (
                codec.unknown_reference,
                f"{show(indices)[position]} is neither {NO_REFERENCE}, for no picture, "
                f"nor the slotIndex of an element of {show(info).pReferenceSlots!s}",
            )
        elif described := slot.find(codec.names.slot):
            header = described.pStdReferenceInfo
            picture_type, shown = (
                getattr(header, codec.names.picture_type),
                getattr(show(header), codec.names.picture_type),
            )
            yield from _type_is_supported(codec, picture_type, shown)
            if picture_type == B_PICTURE:
                yield from _needs(b_pictures, codec.names, f"{shown}, being that of a B picture in {show(indices)},")


def _references_are_supported(codec: Codec, info: Info, header: Any) -> Findings:
    picture_type, shown = getattr(header, codec.names.picture_type), getattr(show(header), codec.names.picture_type)
    yield from _type_is_supported(codec, picture_type, shown)
    if picture_type == B_PICTURE and info.flags & INTRA_REFRESH:
        yield from _needs(codec.refresh_of_b, codec.names, f"{shown}, being that of a B picture with intra refresh,")
    yield from is_readable(header.raw.pRefLists, show(header).pRefLists)
    lists = header.pRefLists
    if not lists:
        if info.referenceSlotCount:
            yield codec.no_lists, f"{show(header).pRefLists!s} is NULL, but there is a {show(info).referenceSlotCount}"
        return
    yield from _list_is_supported(codec, info, lists.RefPicList0, codec.b_in_list_0)
    yield from _list_is_supported(codec, info, lists.RefPicList1, codec.b_in_list_1)
    for slot in info.pReferenceSlots:
        index = slot.slotIndex
        if (
            index >= 0
            and not any(each == index for each in lists.RefPicList0)
            and not any(each == index for each in lists.RefPicList1)
        ):
            yield codec.unlisted_reference, f"{show(slot).slotIndex} is in neither list of {show(lists)}"


@checks
def slices_fit(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    for codec in CODECS:
        if is_for(codec.operation) and (picture := call.pEncodeInfo.find(codec.names.picture)):
            yield from _slices_cover(codec, call.pEncodeInfo, picture)
            yield from _slices_agree(codec, call.pEncodeInfo, picture)


@checks
def references_fit(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    for codec in CODECS:
        if is_for(codec.operation) and (picture := call.pEncodeInfo.find(codec.names.picture)):
            yield from _references_are_supported(codec, call.pEncodeInfo, picture.pStdPictureInfo)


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
            yield from _needs(generated, names, f"{show(header).pWeightTable}, in a slice with explicit weights,")


H264_WEIGHTS = Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_PREDICTION_WEIGHT_TABLE_GENERATED_BIT_KHR, "flags-08314")
H264_PREFIX = Capability(vk.VK_VIDEO_ENCODE_H264_CAPABILITY_GENERATE_PREFIX_NALU_BIT_KHR, "flags-08304")
H265_WEIGHTS = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_PREDICTION_WEIGHT_TABLE_GENERATED_BIT_KHR, "flags-08316")
H265_WIDE = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_MULTIPLE_TILES_PER_SLICE_SEGMENT_BIT_KHR, "flags-08323")
H265_NARROW = Capability(vk.VK_VIDEO_ENCODE_H265_CAPABILITY_MULTIPLE_SLICE_SEGMENTS_PER_TILE_BIT_KHR, "flags-08324")


@checks
def h264_picture(picture: vk.VkVideoEncodeH264PictureInfoKHR) -> Findings:
    if not is_for(codecs.ENCODE_H264):
        return
    count, shown = picture.naluSliceEntryCount, show(picture).naluSliceEntryCount
    yield from is_between("naluSliceEntryCount-08301", count, 1, _session().limits.slices, shown)
    if picture.generatePrefixNalu:
        yield from _needs(H264_PREFIX, H264, show(picture).generatePrefixNalu)
    yield from _weights_are_given(H264_WEIGHTS, H264, picture)


@checks
def h265_picture(picture: vk.VkVideoEncodeH265PictureInfoKHR) -> Findings:
    if not is_for(codecs.ENCODE_H265):
        return
    count, shown = picture.naluSliceSegmentEntryCount, show(picture).naluSliceSegmentEntryCount
    yield from is_between("naluSliceSegmentEntryCount-08306", count, 1, _session().limits.slices, shown)
    yield from _weights_are_given(H265_WEIGHTS, H265, picture)
    pps = active_set(H265_PPS, picture.pStdPictureInfo)
    if pps and count < pps.tiles:
        yield from _needs(H265_WIDE, H265, f"{shown}, being less than the {pps.tiles} tiles,")
    if pps and count > pps.tiles:
        yield from _needs(H265_NARROW, H265, f"{shown}, being more than the {pps.tiles} tiles,")
