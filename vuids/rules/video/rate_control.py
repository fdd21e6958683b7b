"""Rate control, as far as all codecs share it."""

from typing import Any, NamedTuple

from ... import Findings, checks, show, vk
from ...knowledge.digests import digest
from ...state import VideoSession
from ...state.video import RateControl
from . import codecs
from .codecs import ENCODING, Structure, fits, is_among, is_between, session_in_use

DISABLED = vk.VK_VIDEO_ENCODE_RATE_CONTROL_MODE_DISABLED_BIT_KHR
CBR = vk.VK_VIDEO_ENCODE_RATE_CONTROL_MODE_CBR_BIT_KHR
VBR = vk.VK_VIDEO_ENCODE_RATE_CONTROL_MODE_VBR_BIT_KHR
WITHOUT_LAYERS = (vk.VK_VIDEO_ENCODE_RATE_CONTROL_MODE_DEFAULT_KHR, DISABLED)

Head = vk.VkVideoBeginCodingInfoKHR | vk.VkVideoCodingControlInfoKHR


class Triple(NamedTuple):
    """A value for each kind of picture, which counts if a switch is on."""

    switch: str
    member: str
    parts: tuple[str, str, str]


class Shape(NamedTuple):
    """The structures of one codec, and the names of their members."""

    operation: int
    general: Structure
    layer: Structure
    period: str
    b_frames: str
    layers: str
    least: Triple
    most: Triple
    sizes: Triple


_QP, _INDICES = ("qpI", "qpP", "qpB"), ("intraQIndex", "predictiveQIndex", "bipredictiveQIndex")
H264 = Shape(
    codecs.ENCODE_H264,
    vk.VkVideoEncodeH264RateControlInfoKHR,
    vk.VkVideoEncodeH264RateControlLayerInfoKHR,
    period="idrPeriod",
    b_frames="consecutiveBFrameCount",
    layers="temporalLayerCount",
    least=Triple("useMinQp", "minQp", _QP),
    most=Triple("useMaxQp", "maxQp", _QP),
    sizes=Triple("useMaxFrameSize", "maxFrameSize", ("frameISize", "framePSize", "frameBSize")),
)
H265 = H264._replace(
    operation=codecs.ENCODE_H265,
    general=vk.VkVideoEncodeH265RateControlInfoKHR,
    layer=vk.VkVideoEncodeH265RateControlLayerInfoKHR,
    layers="subLayerCount",
)
AV1 = Shape(
    codecs.ENCODE_AV1,
    vk.VkVideoEncodeAV1RateControlInfoKHR,
    vk.VkVideoEncodeAV1RateControlLayerInfoKHR,
    period="keyFramePeriod",
    b_frames="consecutiveBipredictiveFrameCount",
    layers="temporalLayerCount",
    least=Triple("useMinQIndex", "minQIndex", _INDICES),
    most=Triple("useMaxQIndex", "maxQIndex", _INDICES),
    sizes=Triple("useMaxFrameSize", "maxFrameSize", ("intraFrameSize", "predictiveFrameSize", "bipredictiveFrameSize")),
)
SHAPES = (H264, H265, AV1)
LAYER_COUNTS = (
    (H264, "VUID-VkVideoEncodeRateControlInfoKHR-videoCodecOperation-07022"),
    (H265, "VUID-VkVideoEncodeRateControlInfoKHR-videoCodecOperation-07025"),
    (AV1, "VUID-VkVideoEncodeRateControlInfoKHR-videoCodecOperation-10351"),
)
REMAINING_FRAMES = (
    codecs.Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264GopRemainingFrameInfoKHR, "pBeginInfo-08255"),
    codecs.Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265GopRemainingFrameInfoKHR, "pBeginInfo-08256"),
    codecs.Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1GopRemainingFrameInfoKHR, "pBeginInfo-10282"),
)


def session_of(head: Head) -> VideoSession:
    if isinstance(head, vk.VkVideoBeginCodingInfoKHR):
        return head.videoSession
    return session_in_use()


def rate_control_in(head: Head) -> vk.VkVideoEncodeRateControlInfoKHR | None:
    """Where it is in use."""
    if (
        isinstance(head, vk.VkVideoCodingControlInfoKHR)
        and not head.flags & vk.VK_VIDEO_CODING_CONTROL_ENCODE_RATE_CONTROL_BIT_KHR
    ):
        return None
    return head.find(vk.VkVideoEncodeRateControlInfoKHR) if session_of(head).operation & ENCODING else None


def values_of(layer: Any, triple: Triple) -> tuple[int, int, int]:
    values = getattr(layer, triple.member)
    return getattr(values, triple.parts[0]), getattr(values, triple.parts[1]), getattr(values, triple.parts[2])


def _digest_of(layer: Any, triple: Triple) -> int:
    first, second, third = values_of(layer, triple)
    return digest(first, second, third) if getattr(layer, triple.switch) else 0


def _codec_digest(shape: Shape, head: Head, info: vk.VkVideoEncodeRateControlInfoKHR) -> int:
    result = digest(0, 0, 0, 0, 0)  # a structure of zeros says no more than none
    if general := head.find(shape.general):
        counts = getattr(general, shape.period), getattr(general, shape.b_frames), getattr(general, shape.layers)
        result = digest(general.flags, general.gopFrameCount, *counts)
    for layer in info.pLayers:
        if own := layer.find(shape.layer):
            result = digest(
                result, _digest_of(own, shape.least), _digest_of(own, shape.most), _digest_of(own, shape.sizes)
            )
        else:
            result = digest(result, 0, 0, 0)
    return result


def keep_rate_control(kept: RateControl, head: Head) -> None:
    """Into a zeroed row. What is ignored or switched off is left out."""
    info = rate_control_in(head)
    if not info:
        return
    kept.mode = info.rateControlMode
    if not info.layerCount:
        return
    kept.general = digest(info.layerCount, info.virtualBufferSizeInMs, info.initialVirtualBufferSizeInMs)
    for layer in info.pLayers:
        kept.layers = digest(
            kept.layers, layer.averageBitrate, layer.maxBitrate, layer.frameRateNumerator, layer.frameRateDenominator
        )
    for shape in SHAPES:
        if session_of(head).operation == shape.operation:
            kept.of_codec = _codec_digest(shape, head, info)


@checks
def layers_suit_the_mode(info: vk.VkVideoEncodeRateControlInfoKHR) -> Findings:
    mode, shown = info.rateControlMode, show(info)
    if mode in WITHOUT_LAYERS and info.layerCount:
        yield "rateControlMode-08248", f"{shown.layerCount} must be 0 with {shown.rateControlMode}"
    if mode in (CBR, VBR) and not info.layerCount:
        yield "rateControlMode-08275", f"{shown.layerCount} must be at least 1 with {shown.rateControlMode}"
    for layer in info.pLayers:
        if mode == CBR and layer.averageBitrate != layer.maxBitrate:
            yield (
                "rateControlMode-08356",
                f"{show(layer).averageBitrate} must equal {show(layer).maxBitrate} for a constant bitrate",
            )
        if mode == VBR and layer.averageBitrate > layer.maxBitrate:
            yield "rateControlMode-08278", f"{show(layer).averageBitrate} exceeds {show(layer).maxBitrate}"


@checks
def virtual_buffer(info: vk.VkVideoEncodeRateControlInfoKHR) -> Findings:
    shown = show(info)
    if info.layerCount and not info.virtualBufferSizeInMs:
        yield "layerCount-08357", f"{shown.virtualBufferSizeInMs} must be at least 1 where there are layers"
    if info.layerCount and info.initialVirtualBufferSizeInMs > info.virtualBufferSizeInMs:
        yield "layerCount-08358", f"{shown.initialVirtualBufferSizeInMs} exceeds {shown.virtualBufferSizeInMs}"


@checks
def frame_rate(layer: vk.VkVideoEncodeRateControlLayerInfoKHR) -> Findings:
    if not layer.frameRateNumerator:
        yield "frameRateNumerator-08350", f"{show(layer).frameRateNumerator} must be at least 1"
    if not layer.frameRateDenominator:
        yield "frameRateDenominator-08351", f"{show(layer).frameRateDenominator} must be at least 1"


@checks
def profile_supports_it(head: Head) -> Findings:
    info = rate_control_in(head)
    if not info:
        return
    most, shown = session_of(head).limits, show(info)
    yield from is_among(
        "VUID-VkVideoEncodeRateControlInfoKHR-rateControlMode-08244",
        info.rateControlMode,
        most.rate_control_modes,
        "VkVideoEncodeRateControlModeFlagsKHR",
        shown.rateControlMode,
    )
    yield from fits(
        "VUID-VkVideoEncodeRateControlInfoKHR-layerCount-08245",
        info.layerCount,
        most.rate_control_layers,
        "maxRateControlLayers",
        shown.layerCount,
    )
    for layer in info.pLayers:
        yield from is_between(
            "VUID-VkVideoEncodeRateControlInfoKHR-pLayers-08276",
            layer.averageBitrate,
            1,
            most.bitrate,
            show(layer).averageBitrate,
        )
        yield from is_between(
            "VUID-VkVideoEncodeRateControlInfoKHR-pLayers-08277",
            layer.maxBitrate,
            1,
            most.bitrate,
            show(layer).maxBitrate,
        )


@checks
def one_layer_for_each_of_the_codec(head: Head) -> Findings:
    info = rate_control_in(head)
    if not info or info.layerCount <= 1:
        return
    for shape, identifier in LAYER_COUNTS:
        general = head.find(shape.general)
        if (
            general
            and session_of(head).operation == shape.operation
            and getattr(general, shape.layers) != info.layerCount
        ):
            yield identifier, f"{show(info).layerCount} must be 1, or equal {getattr(show(general), shape.layers)}"


@checks
def remaining_frames_are_given(call: vk.vkCmdBeginVideoCodingKHR) -> Findings:
    head = call.pBeginInfo
    session, info = head.videoSession, rate_control_in(head)
    if not info or info.rateControlMode in WITHOUT_LAYERS or not session.limits.needs_remaining_frames:
        return
    for each in REMAINING_FRAMES:
        remaining = head.find(each.structure)
        if session.operation == each.operations and not (remaining and remaining.useGopRemainingFrames):
            yield (
                each.identifier,
                f"{show(head).pNext!s} needs a {each.structure.__name__} with useGopRemainingFrames, "
                "as the video profile has requiresGopRemainingFrames",
            )
