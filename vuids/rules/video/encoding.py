"""Encoding, as far as all codecs share it: the input, quantization maps and intra refresh."""

from typing import NamedTuple

from ... import Findings, checks, current, show, tracks, vk
from ...api.inspection import readable
from ...state import ImageView, video
from . import codecs
from .codecs import ENCODING, Chained, blocks, bound_session, chain_has, fits
from .execution import note_event
from .pictures import (
    Protection,
    has_profile,
    has_view_usage,
    is_laid_out,
    needs_layout,
    picture_is_laid_out,
    picture_needs_layout,
    protection_matches,
)
from .rate_control import DISABLED, WITHOUT_LAYERS
from .sessions import DELTA_MAPS, EMPHASIS_MAPS

Info = vk.VkVideoEncodeInfoKHR
INTRA_REFRESH = vk.VK_VIDEO_ENCODE_INTRA_REFRESH_BIT_KHR
WITH_EMPHASIS = vk.VK_VIDEO_ENCODE_WITH_EMPHASIS_MAP_BIT_KHR
WITH_DELTAS = vk.VK_VIDEO_ENCODE_WITH_QUANTIZATION_DELTA_MAP_BIT_KHR
INPUT_LAYOUT = vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_SRC_KHR
MAP_LAYOUT = vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_QUANTIZATION_MAP_KHR


class MapKind(NamedTuple):
    flag: int
    session_flag: int
    usage: int
    not_allowed: str
    wrong_usage: str


class Quantizer(NamedTuple):
    needless: str
    out_of_range: str


PICTURES = (
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264PictureInfoKHR, "pNext-08225"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265PictureInfoKHR, "pNext-08230"),
    Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1PictureInfoKHR, "pNext-10317"),
)
MAP_KINDS = (
    MapKind(
        WITH_DELTAS,
        DELTA_MAPS,
        vk.VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR,
        not_allowed="pEncodeInfo-10306",
        wrong_usage="pEncodeInfo-10311",
    ),
    MapKind(
        WITH_EMPHASIS,
        EMPHASIS_MAPS,
        vk.VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR,
        not_allowed="pEncodeInfo-10307",
        wrong_usage="pEncodeInfo-10312",
    ),
)
MAP_PROTECTION = Protection(in_unprotected="pNext-10313")


def quantizer_suits_the_mode(statements: Quantizer, value: int, shown: object) -> Findings:
    scope = current.command_buffer.recording.video
    if scope.rate_control_mode == DISABLED:
        most = scope.session.limits
        yield from codecs.is_between(statements.out_of_range, value, most.min_quantizer, most.max_quantizer, shown)
    elif value:
        yield statements.needless, f"{shown} must be 0, as rate control is not disabled"


def is_readable(address: int, shown: object) -> Findings:
    """For an optional pointer in a codec's structure, on which the registry has no statement."""
    if address and not readable(address, 1):
        yield "PY-bad-pointer", f"{shown} does not point to readable memory"


@checks
def input_is_described(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    yield from chain_has(PICTURES, bound_session(ENCODING).operation, call.pEncodeInfo)


@checks
def input_layout(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    yield from picture_is_laid_out("pEncodeInfo-10811", call.pEncodeInfo.srcPictureResource, INPUT_LAYOUT)


@tracks
def input_read(call: vk.vkCmdEncodeVideoKHR) -> None:
    picture_needs_layout("pEncodeInfo-10811", call.pEncodeInfo.srcPictureResource, INPUT_LAYOUT)


def _map_of(info: Info) -> ImageView | None:
    given = info.find(vk.VkVideoEncodeQuantizationMapInfoKHR)
    return given.quantizationMap if given else None


@checks
def map_is_given(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    info, session, shown = call.pEncodeInfo, bound_session(ENCODING), show(call.pEncodeInfo).flags
    if not info.flags & (WITH_DELTAS | WITH_EMPHASIS):
        return
    view = _map_of(info)
    for kind in MAP_KINDS:
        if info.flags & kind.flag and not session.flags & kind.session_flag:
            yield kind.not_allowed, f"{shown} uses a kind of map that {session} was not created to allow"
        if info.flags & kind.flag and view:
            yield from has_view_usage(kind.wrong_usage, view, kind.usage, f"the quantization map, {view},")
    if info.flags & WITH_EMPHASIS and call.commandBuffer.recording.video.rate_control_mode in WITHOUT_LAYERS:
        yield "pEncodeInfo-10308", f"{shown} uses an emphasis map, but rate control is disabled or left at its default"
    if view:
        yield from has_profile("pEncodeInfo-10310", view.image, session, f"the quantization map, {view},")
    else:
        yield (
            "pEncodeInfo-10309",
            f"{shown} needs a VkVideoEncodeQuantizationMapInfoKHR with a quantizationMap in the chain",
        )


@checks
def map_fits(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    given = call.pEncodeInfo.find(vk.VkVideoEncodeQuantizationMapInfoKHR)
    if not given or not (view := given.quantizationMap):
        return
    parameters, shown = call.commandBuffer.recording.video.parameters, show(given).quantizationMap
    yield from protection_matches(MAP_PROTECTION, view.image.protected, shown)
    yield from is_laid_out("pNext-10314", view, 0, view.layers, MAP_LAYOUT, shown)
    if parameters and not parameters.takes_maps:
        yield "pNext-10315", f"{shown} is given, but the bound {parameters} was not created for quantization maps"
    elif parameters:
        coded, extent = call.pEncodeInfo.srcPictureResource.codedExtent, given.quantizationMapExtent
        width, height = (
            blocks(coded.width, parameters.map_texel.width),
            blocks(coded.height, parameters.map_texel.height),
        )
        if extent.width != width or extent.height != height:
            yield (
                "pNext-10316",
                f"{show(extent)} ({extent.width} by {extent.height}) must be {width} by {height}, "
                f"to cover the picture in the texels of {parameters}",
            )


@checks
def map_has_the_extent(given: vk.VkVideoEncodeQuantizationMapInfoKHR) -> Findings:
    view, extent = given.quantizationMap, given.quantizationMapExtent
    if view and extent.width > view.width:
        yield "quantizationMapExtent-10352", f"{show(extent).width} exceeds the width of {view} ({view.width})"
    if view and extent.height > view.height:
        yield "quantizationMapExtent-10353", f"{show(extent).height} exceeds the height of {view} ({view.height})"


@checks
def intra_refresh(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    info, session, shown = call.pEncodeInfo, bound_session(ENCODING), show(call.pEncodeInfo)
    cycle, most = info.find(vk.VkVideoEncodeIntraRefreshInfoKHR), session.limits.intra_refresh
    if cycle and cycle.intraRefreshCycleDuration:
        yield from codecs.is_between(
            "pNext-10844", cycle.intraRefreshCycleDuration, 2, most.cycle, show(cycle).intraRefreshCycleDuration
        )
    if not info.flags & INTRA_REFRESH:
        return
    if not session.intra_refresh_mode:
        yield (
            "pEncodeInfo-10837",
            f"{shown.flags} asks for intra refresh, but {session} was created without a mode for it",
        )
    yield from fits(
        "pEncodeInfo-10838",
        info.referenceSlotCount,
        most.references,
        "maxIntraRefreshActiveReferencePictures",
        shown.referenceSlotCount,
    )
    if not cycle:
        yield "pEncodeInfo-10839", f"{shown.flags} needs a VkVideoEncodeIntraRefreshInfoKHR in the chain"
    elif not cycle.intraRefreshCycleDuration:
        yield "pEncodeInfo-10840", f"{show(cycle).intraRefreshCycleDuration} must not be 0 with {shown.flags}"
    elif cycle.intraRefreshIndex >= cycle.intraRefreshCycleDuration:
        yield (
            "pEncodeInfo-10841",
            f"{show(cycle).intraRefreshIndex} is not below {show(cycle).intraRefreshCycleDuration}",
        )


@checks
def dirty_regions(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    info, cycle = call.pEncodeInfo, call.pEncodeInfo.find(vk.VkVideoEncodeIntraRefreshInfoKHR)
    for slot in info.pReferenceSlots:
        given = slot.find(vk.VkVideoReferenceIntraRefreshInfoKHR)
        if not given or not given.dirtyIntraRefreshRegions:
            continue
        shown = show(given).dirtyIntraRefreshRegions
        if not info.flags & INTRA_REFRESH:
            yield "pNext-10842", f"{shown} must be 0, as {show(info).flags} does not ask for intra refresh"
        if cycle and given.dirtyIntraRefreshRegions != cycle.intraRefreshCycleDuration - cycle.intraRefreshIndex:
            yield (
                "pNext-10843",
                f"{shown} must be {show(cycle).intraRefreshCycleDuration} minus {show(cycle).intraRefreshIndex}",
            )


@tracks
def encoded(call: vk.vkCmdEncodeVideoKHR) -> None:
    if parameters := call.commandBuffer.recording.video.parameters:
        note_event(video.HAS_QUALITY, parameters.quality_level)
    if view := _map_of(call.pEncodeInfo):
        call.commandBuffer.refer(view)
        needs_layout("pNext-10314", view, 0, view.layers, MAP_LAYOUT)
