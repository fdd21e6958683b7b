"""The encoders of H.264 and H.265, which have the same statements under other names."""

from typing import NamedTuple

from ... import Findings, vk
from . import codecs
from .codecs import Structure, lacks, session_in_use
from .encoding import Quantizer
from .parameter_sets import H264_PPS, H264_SPS, H265_PPS, H265_SPS, H265_VPS, Kind, Statement

# The two codecs number these alike.
P_PICTURE, B_PICTURE = vk.STD_VIDEO_H264_PICTURE_TYPE_P, vk.STD_VIDEO_H264_PICTURE_TYPE_B
I_SLICE, NO_REFERENCE = vk.STD_VIDEO_H264_SLICE_TYPE_I, vk.STD_VIDEO_H264_NO_REFERENCE_PICTURE
BY_PARTITION = vk.VK_VIDEO_ENCODE_INTRA_REFRESH_MODE_PER_PICTURE_PARTITION_BIT_KHR


class Names(NamedTuple):
    picture: Structure
    slot: Structure
    slice_count: str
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
    slice_count="naluSliceEntryCount",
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
    slice_count="naluSliceSegmentEntryCount",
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


def needs_capability(capability: Capability, names: Names, shown: object) -> Findings:
    yield from lacks(
        capability.identifier, session_in_use().limits.codec_flags, capability.bit, names.capabilities, shown
    )
