"""Each statement of H.264 stands beside its like of H.265."""

import pytest

from tests.support import pages, rows, twin, valid, vk
from tests.support.video import (
    B_PICTURE,
    ENCODE_AV1,
    ENCODE_H264,
    ENCODE_H265,
    I_PICTURE,
    NO_REFERENCE,
    P_PICTURE,
    picture_type,
    slices,
)

from .scenes import DISABLED, ENCODE, of, predict

H264_PICTURE, H265_PICTURE = "VkVideoEncodeH264PictureInfoKHR", "VkVideoEncodeH265PictureInfoKHR"
BY_PARTITION, BY_BLOCK = 1, 2
PPS = "pParametersAddInfo__pStdPPSs__0"


def refresh_limits(**members):
    return {"VkVideoEncodeIntraRefreshCapabilitiesKHR": members}


def refreshing(mode, duration=2):
    return {
        "session": {"pNext": [vk.VideoEncodeSessionIntraRefreshCreateInfoKHR(intraRefreshMode=mode)]},
        "flags": vk.VIDEO_ENCODE_INTRA_REFRESH_BIT_KHR,
        "chain": [vk.VideoEncodeIntraRefreshInfoKHR(intraRefreshCycleDuration=duration)],
    }


def with_pps(**members):
    return {"parameters": {"own": {f"{PPS}__{name}": value for name, value in members.items()}}}


def no_sets(kind):
    return {"own": {f"pParametersAddInfo__pStd{kind}s": []}}


def shared_rows(codec):
    def each(h264, h265, given=None, **changes):
        return of(codec, h264 if codec == ENCODE_H264 else h265, given, **changes)

    part = "SLICE" if codec == ENCODE_H264 else "SLICE_SEGMENT"
    four_blocks = {"resource__codedExtent": (32, 32) if codec == ENCODE_H264 else (128, 128)}
    own_type, reference_type = f"header__{picture_type(codec)}", f"reference_header__{picture_type(codec)}"
    no_p = codec.limited(maxPPictureL0ReferenceCount=0)
    no_b = codec.limited(maxBPictureL0ReferenceCount=0, maxL1ReferenceCount=0)
    in_list_1 = {"header__pRefLists__RefPicList0__0": NO_REFERENCE, "header__pRefLists__RefPicList1__0": 0}
    return [
        each(
            "StdVideoH264SequenceParameterSet-08226",
            "StdVideoH265SequenceParameterSet-08232",
            parameters=no_sets("SPS"),
        ),
        each(
            "StdVideoH264PictureParameterSet-08227", "StdVideoH265PictureParameterSet-08233", parameters=no_sets("PPS")
        ),
        each("constantQp-08269", "constantQp-08272", quantizers=[20]),
        each("constantQp-08270", "constantQp-08273", quantizers=twin([51], [52]), given={"mode": DISABLED}),
        each(
            "constantQp-08271",
            "constantQp-08274",
            caps=codec.lacking(f"PER_{part}_CONSTANT_QP"),
            given={"mode": DISABLED, "types": "PP", "quantizers": [20, 21]},
        ),
        each(
            "naluSliceEntryCount-08302",
            "naluSliceSegmentEntryCount-08307",
            types=twin("PPPP", "PPPPP"),
            given=four_blocks,
        ),
        each(
            "naluSliceEntryCount-08312",
            "naluSliceSegmentEntryCount-08313",
            types=twin("PP", "PPP"),
            given=four_blocks | {"caps": codec.lacking(f"ROW_UNALIGNED_{part}")},
        ),
        each(
            "flags-10850",
            "flags-10856",
            types=twin("PP", "PI"),
            given={"caps": codec.lacking(f"DIFFERENT_{part}_TYPE")},
        ),
        valid(
            "the refreshed slice differs",
            codec=codec,
            types="IP",
            caps=codec.lacking(f"DIFFERENT_{part}_TYPE"),
            **refreshing(BY_PARTITION),
        ),
        each(
            "pEncodeInfo-10845",
            "pEncodeInfo-10851",
            types="PP",
            given=refreshing(BY_BLOCK) | {"caps": refresh_limits(partitionIndependentIntraRefreshRegions=0)},
        ),
        each("pEncodeInfo-10846", "pEncodeInfo-10852", types=twin("IP", "IPP"), given=refreshing(BY_PARTITION)),
        each(
            "intraRefreshH264SliceIndex-10847",
            "intraRefreshH265SliceSegmentIndex-10853",
            types=twin("IP", "PI"),
            given=refreshing(BY_PARTITION),
        ),
        each(
            "pEncodeInfo-10848",
            "pEncodeInfo-10854",
            caps=refresh_limits(nonRectangularIntraRefreshRegions=0),
            given=refreshing(BY_PARTITION, 3) | four_blocks | {"types": "IPP"},
        ),
        each(
            "h264PictureType-10849",
            "h265PictureType-10855",
            **{own_type: B_PICTURE},
            given=refreshing(BY_BLOCK) | {"caps": codec.lacking("B_PICTURE_INTRA_REFRESH")},
        ),
        each("pNext-08352", "pNext-08354", header__pRefLists=None),
        valid("no lists for no references", codec=codec, references=[], types="I", header__pRefLists=None),
        each("pNext-08339", "pNext-08344", header__pRefLists__RefPicList1__14=twin(0, 1)),
        each("pNext-08353", "pNext-08355", header__pRefLists__RefPicList0__0=NO_REFERENCE),
        each("maxPPictureL0ReferenceCount-08340", "maxPPictureL0ReferenceCount-08345", caps=no_p),
        each(
            "maxPPictureL0ReferenceCount-08340",
            "maxPPictureL0ReferenceCount-08345",
            **{reference_type: twin(I_PICTURE, P_PICTURE)},
            given={"caps": no_p, own_type: B_PICTURE},
        ),
        each(
            "maxBPictureL0ReferenceCount-08341",
            "maxBPictureL0ReferenceCount-08346",
            **{own_type: B_PICTURE},
            given={"caps": no_b},
        ),
        each(
            "flags-08342",
            "flags-08347",
            caps=twin(codec.lacking("B_FRAME_IN_L1_LIST"), codec.lacking("B_FRAME_IN_L0_LIST")),
            given={reference_type: B_PICTURE},
        ),
        each(
            "flags-08343",
            "flags-08348",
            caps=twin(codec.lacking("B_FRAME_IN_L0_LIST"), codec.lacking("B_FRAME_IN_L1_LIST")),
            given={reference_type: B_PICTURE} | in_list_1,
        ),
        each(
            f"{H264_PICTURE}-flags-08314",
            f"{H265_PICTURE}-flags-08316",
            weights=twin({}, None),
            given=with_pps(flags__weighted_pred_flag=1) | {"caps": codec.lacking("PREDICTION_WEIGHT_TABLE_GENERATED")},
        ),
        valid(
            "weights for the other type",
            codec=codec,
            types="B",
            caps=codec.lacking("PREDICTION_WEIGHT_TABLE_GENERATED"),
            **with_pps(flags__weighted_pred_flag=1),
        ),
    ]


TWO_TILES = with_pps(num_tile_columns_minus1=1)


@rows(
    *shared_rows(ENCODE_H264),
    *shared_rows(ENCODE_H265),
    of(ENCODE_H265, "StdVideoH265VideoParameterSet-08231", parameters=no_sets("VPS")),
    of(
        ENCODE_H264,
        f"{H264_PICTURE}-naluSliceEntryCount-08301",
        types=twin("PP", "PPP"),
        given={"caps": ENCODE_H264.limited(maxSliceCount=2)},
    ),
    of(
        ENCODE_H265,
        f"{H265_PICTURE}-naluSliceSegmentEntryCount-08306",
        types=twin("PP", "PPP"),
        given={"caps": ENCODE_H265.limited(maxSliceSegmentCount=2)},
    ),
    of(
        ENCODE_H264,
        f"{H264_PICTURE}-flags-08304",
        caps=ENCODE_H264.lacking("GENERATE_PREFIX_NALU"),
        given={"own__generatePrefixNalu": 1},
    ),
    of(
        ENCODE_H265,
        f"{H265_PICTURE}-flags-08323",
        types=twin("PP", "P"),
        given=TWO_TILES | {"caps": ENCODE_H265.lacking("MULTIPLE_TILES_PER_SLICE_SEGMENT"), "filled": 0},
    ),
    of(
        ENCODE_H265,
        f"{H265_PICTURE}-flags-08324",
        types=twin("PP", "PPP"),
        given=TWO_TILES | {"caps": ENCODE_H265.lacking("MULTIPLE_SLICE_SEGMENTS_PER_TILE")},
    ),
    owners=ENCODE,
)
def test_slices(gpu, owner, codec, types="P", quantizers=(), weights=None, filled=1, **changes):
    ((array, entries),) = slices(codec, types, *quantizers, pWeightTable=weights).items()
    predict(gpu, codec, filled=filled, **{f"own__{array}": entries}, **changes)


@pytest.mark.parametrize(
    ("codec", "pointer"),
    [
        (ENCODE_H264, "header__pRefLists"),
        (ENCODE_H265, "header__pRefLists"),
        (ENCODE_AV1, "header__pTileInfo"),
        (ENCODE_AV1, "header__pExtensionHeader"),
        (ENCODE_AV1, "setup_header__pExtensionHeader"),
        (ENCODE_AV1, "reference_header__pExtensionHeader"),
    ],
)
def test_bad_pointer_in_a_codec_structure(gpu, codec, pointer):
    with gpu.expect("PY-bad-pointer") as findings:
        predict(gpu, codec, **{pointer: pages.unreadable()})
    assert pointer.partition("__")[2] in findings[0].message
