"""What each codec adds to rate control: groups of pictures, and bounds on quantization."""

from typing import Any, NamedTuple

from ... import Findings, checks, show, vk
from ...state.video import VideoLimits
from .codecs import fits, lacks
from .rate_control import AV1, H264, H265, Head, Shape, Triple, rate_control_in, session_of, values_of


class Groups(NamedTuple):
    shape: Shape
    regular: int
    flat: int
    dyadic: int
    irregular_pattern: str
    both_patterns: str
    empty: str
    short_period: str
    only_b_frames: str


class Bound(NamedTuple):
    out_of_range: str
    uneven: str


class Bounds(NamedTuple):
    shape: Shape
    may_differ: int  # the capability to have a bound for each kind of picture
    least: Bound
    most: Bound


class Compliance(NamedTuple):
    shape: Shape
    flag: int
    capability: int
    kind: str
    identifier: str


GROUPS = {
    vk.VkVideoEncodeH264RateControlInfoKHR: Groups(
        H264,
        regular=vk.VK_VIDEO_ENCODE_H264_RATE_CONTROL_REGULAR_GOP_BIT_KHR,
        flat=vk.VK_VIDEO_ENCODE_H264_RATE_CONTROL_REFERENCE_PATTERN_FLAT_BIT_KHR,
        dyadic=vk.VK_VIDEO_ENCODE_H264_RATE_CONTROL_REFERENCE_PATTERN_DYADIC_BIT_KHR,
        irregular_pattern="flags-08281",
        both_patterns="flags-08282",
        empty="flags-08283",
        short_period="idrPeriod-08284",
        only_b_frames="consecutiveBFrameCount-08285",
    ),
    vk.VkVideoEncodeH265RateControlInfoKHR: Groups(
        H265,
        regular=vk.VK_VIDEO_ENCODE_H265_RATE_CONTROL_REGULAR_GOP_BIT_KHR,
        flat=vk.VK_VIDEO_ENCODE_H265_RATE_CONTROL_REFERENCE_PATTERN_FLAT_BIT_KHR,
        dyadic=vk.VK_VIDEO_ENCODE_H265_RATE_CONTROL_REFERENCE_PATTERN_DYADIC_BIT_KHR,
        irregular_pattern="flags-08292",
        both_patterns="flags-08293",
        empty="flags-08294",
        short_period="idrPeriod-08295",
        only_b_frames="consecutiveBFrameCount-08296",
    ),
    vk.VkVideoEncodeAV1RateControlInfoKHR: Groups(
        AV1,
        regular=vk.VK_VIDEO_ENCODE_AV1_RATE_CONTROL_REGULAR_GOP_BIT_KHR,
        flat=vk.VK_VIDEO_ENCODE_AV1_RATE_CONTROL_REFERENCE_PATTERN_FLAT_BIT_KHR,
        dyadic=vk.VK_VIDEO_ENCODE_AV1_RATE_CONTROL_REFERENCE_PATTERN_DYADIC_BIT_KHR,
        irregular_pattern="flags-10294",
        both_patterns="flags-10295",
        empty="flags-10296",
        short_period="keyFramePeriod-10297",
        only_b_frames="consecutiveBipredictiveFrameCount-10298",
    ),
}
CROSSED = {
    vk.VkVideoEncodeH264RateControlLayerInfoKHR: (H264, "useMinQp-08374"),
    vk.VkVideoEncodeH265RateControlLayerInfoKHR: (H265, "useMinQp-08375"),
    vk.VkVideoEncodeAV1RateControlLayerInfoKHR: (AV1, "useMinQIndex-10304"),
}
BOUNDS = (
    Bounds(
        H264,
        vk.VK_VIDEO_ENCODE_H264_CAPABILITY_PER_PICTURE_TYPE_MIN_MAX_QP_BIT_KHR,
        least=Bound(
            out_of_range="VUID-VkVideoEncodeH264RateControlLayerInfoKHR-useMinQp-08286",
            uneven="VUID-VkVideoEncodeH264RateControlLayerInfoKHR-useMinQp-08288",
        ),
        most=Bound(
            out_of_range="VUID-VkVideoEncodeH264RateControlLayerInfoKHR-useMaxQp-08287",
            uneven="VUID-VkVideoEncodeH264RateControlLayerInfoKHR-useMaxQp-08289",
        ),
    ),
    Bounds(
        H265,
        vk.VK_VIDEO_ENCODE_H265_CAPABILITY_PER_PICTURE_TYPE_MIN_MAX_QP_BIT_KHR,
        least=Bound(
            out_of_range="VUID-VkVideoEncodeH265RateControlLayerInfoKHR-useMinQp-08297",
            uneven="VUID-VkVideoEncodeH265RateControlLayerInfoKHR-useMinQp-08299",
        ),
        most=Bound(
            out_of_range="VUID-VkVideoEncodeH265RateControlLayerInfoKHR-useMaxQp-08298",
            uneven="VUID-VkVideoEncodeH265RateControlLayerInfoKHR-useMaxQp-08300",
        ),
    ),
    Bounds(
        AV1,
        vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_PER_RATE_CONTROL_GROUP_MIN_MAX_Q_INDEX_BIT_KHR,
        least=Bound(
            out_of_range="VUID-VkVideoEncodeAV1RateControlLayerInfoKHR-useMinQIndex-10300",
            uneven="VUID-VkVideoEncodeAV1RateControlLayerInfoKHR-useMinQIndex-10301",
        ),
        most=Bound(
            out_of_range="VUID-VkVideoEncodeAV1RateControlLayerInfoKHR-useMaxQIndex-10302",
            uneven="VUID-VkVideoEncodeAV1RateControlLayerInfoKHR-useMaxQIndex-10303",
        ),
    ),
)
COMPLIANCE = (
    Compliance(
        H264,
        vk.VK_VIDEO_ENCODE_H264_RATE_CONTROL_ATTEMPT_HRD_COMPLIANCE_BIT_KHR,
        vk.VK_VIDEO_ENCODE_H264_CAPABILITY_HRD_COMPLIANCE_BIT_KHR,
        "VkVideoEncodeH264CapabilityFlagsKHR",
        "VUID-VkVideoEncodeH264RateControlInfoKHR-flags-08280",
    ),
    Compliance(
        H265,
        vk.VK_VIDEO_ENCODE_H265_RATE_CONTROL_ATTEMPT_HRD_COMPLIANCE_BIT_KHR,
        vk.VK_VIDEO_ENCODE_H265_CAPABILITY_HRD_COMPLIANCE_BIT_KHR,
        "VkVideoEncodeH265CapabilityFlagsKHR",
        "VUID-VkVideoEncodeH265RateControlInfoKHR-flags-08291",
    ),
)


@checks
def groups_of_pictures(
    info: vk.VkVideoEncodeH264RateControlInfoKHR
    | vk.VkVideoEncodeH265RateControlInfoKHR
    | vk.VkVideoEncodeAV1RateControlInfoKHR,
) -> Findings:
    codec, shown = GROUPS[type(info)], show(info)
    period, b_frames = getattr(info, codec.shape.period), getattr(info, codec.shape.b_frames)
    if info.flags & (codec.flat | codec.dyadic) and not info.flags & codec.regular:
        yield codec.irregular_pattern, f"{shown.flags} has a reference pattern, which needs a regular GOP"
    if info.flags & codec.flat and info.flags & codec.dyadic:
        yield codec.both_patterns, f"{shown.flags} has both reference patterns"
    if info.flags & codec.regular and not info.gopFrameCount:
        yield codec.empty, f"{shown.gopFrameCount} must be at least 1 for a regular GOP"
    if 0 < period < info.gopFrameCount:
        yield codec.short_period, f"{getattr(shown, codec.shape.period)} must be 0, or at least {shown.gopFrameCount}"
    if b_frames and b_frames >= info.gopFrameCount:
        yield codec.only_b_frames, f"{getattr(shown, codec.shape.b_frames)} must be 0, or below {shown.gopFrameCount}"


def _about(layer: Any, triple: Triple) -> str:
    return f"{getattr(show(layer), triple.member)} {values_of(layer, triple)}"


@checks
def bounds_are_in_order(
    layer: vk.VkVideoEncodeH264RateControlLayerInfoKHR
    | vk.VkVideoEncodeH265RateControlLayerInfoKHR
    | vk.VkVideoEncodeAV1RateControlLayerInfoKHR,
) -> Findings:
    shape, identifier = CROSSED[type(layer)]
    if getattr(layer, shape.least.switch) and getattr(layer, shape.most.switch):
        least, most = values_of(layer, shape.least), values_of(layer, shape.most)
        if least[0] > most[0] or least[1] > most[1] or least[2] > most[2]:
            yield identifier, f"{_about(layer, shape.least)} has a member above that of {_about(layer, shape.most)}"


def _bound_is_supported(statements: Bound, layer: Any, triple: Triple, may_differ: int, most: VideoLimits) -> Findings:
    if not getattr(layer, triple.switch):
        return
    first, second, third = values_of(layer, triple)
    if min(first, second, third) < most.min_quantizer or max(first, second, third) > most.max_quantizer:
        yield (
            statements.out_of_range,
            f"{_about(layer, triple)} leaves the video profile's range of {most.min_quantizer} to {most.max_quantizer}",
        )
    if not first == second == third and not most.codec_flags & may_differ:
        yield (
            statements.uneven,
            f"{_about(layer, triple)} must be one value, as the video profile has no bound for each kind of picture",
        )


@checks
def bounds_are_supported(head: Head) -> Findings:
    info, session = rate_control_in(head), session_of(head)
    if not info:
        return
    for layer in info.pLayers:
        for codec in BOUNDS:
            if session.operation == codec.shape.operation and (own := layer.find(codec.shape.layer)):
                yield from _bound_is_supported(codec.least, own, codec.shape.least, codec.may_differ, session.limits)
                yield from _bound_is_supported(codec.most, own, codec.shape.most, codec.may_differ, session.limits)


@checks
def groups_are_supported(head: Head) -> Findings:
    session = session_of(head)
    for codec in COMPLIANCE:
        general = head.find(codec.shape.general)
        if session.operation == codec.shape.operation and general and general.flags & codec.flag:
            yield from lacks(
                codec.identifier, session.limits.codec_flags, codec.capability, codec.kind, show(general).flags
            )
    if session.operation == AV1.operation and (av1 := head.find(vk.VkVideoEncodeAV1RateControlInfoKHR)):
        identifier, most = (
            "VUID-VkVideoEncodeAV1RateControlInfoKHR-temporalLayerCount-10299",
            session.limits.temporal_layers,
        )
        yield from fits(identifier, av1.temporalLayerCount, most, "maxTemporalLayerCount", show(av1).temporalLayerCount)
