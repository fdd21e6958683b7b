"""Creating and updating the parameters of a session, and the parameter sets that they hold."""

from typing import Any, NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...api.containers import Set, scratch
from ...state import VideoParameters
from ...state.video import Sides
from . import codecs
from .capabilities import keep
from .codecs import Chained, Structure, about_operation, chain_has, fits, is_below
from .parameter_sets import (
    H264_PPS,
    H264_SPS,
    H265_PPS,
    H265_SPS,
    H265_VPS,
    KIND_BITS,
    Kind,
    about_identity,
    key_of_set,
)


class Store(NamedTuple):
    """How one operation keeps one kind of set."""

    operation: int
    creation: Structure
    addition: Structure
    kind: Kind


class Statements(NamedTuple):
    overfull: str
    present: str


_DECODE_H264 = (
    codecs.DECODE_H264,
    vk.VkVideoDecodeH264SessionParametersCreateInfoKHR,
    vk.VkVideoDecodeH264SessionParametersAddInfoKHR,
)
_DECODE_H265 = (
    codecs.DECODE_H265,
    vk.VkVideoDecodeH265SessionParametersCreateInfoKHR,
    vk.VkVideoDecodeH265SessionParametersAddInfoKHR,
)
_ENCODE_H264 = (
    codecs.ENCODE_H264,
    vk.VkVideoEncodeH264SessionParametersCreateInfoKHR,
    vk.VkVideoEncodeH264SessionParametersAddInfoKHR,
)
_ENCODE_H265 = (
    codecs.ENCODE_H265,
    vk.VkVideoEncodeH265SessionParametersCreateInfoKHR,
    vk.VkVideoEncodeH265SessionParametersAddInfoKHR,
)
AT_CREATION = (
    (Store(*_DECODE_H264, H264_SPS), "videoSession-07204"),
    (Store(*_DECODE_H264, H264_PPS), "videoSession-07205"),
    (Store(*_DECODE_H265, H265_VPS), "videoSession-07207"),
    (Store(*_DECODE_H265, H265_SPS), "videoSession-07208"),
    (Store(*_DECODE_H265, H265_PPS), "videoSession-07209"),
    (Store(*_ENCODE_H264, H264_SPS), "videoSession-04839"),
    (Store(*_ENCODE_H264, H264_PPS), "videoSession-04840"),
    (Store(*_ENCODE_H265, H265_VPS), "videoSession-04841"),
    (Store(*_ENCODE_H265, H265_SPS), "videoSession-04842"),
    (Store(*_ENCODE_H265, H265_PPS), "videoSession-04843"),
)
AT_UPDATE = (
    (
        Store(*_DECODE_H264, H264_SPS),
        Statements(present="videoSessionParameters-07216", overfull="videoSessionParameters-07217"),
    ),
    (
        Store(*_DECODE_H264, H264_PPS),
        Statements(present="videoSessionParameters-07218", overfull="videoSessionParameters-07219"),
    ),
    (
        Store(*_DECODE_H265, H265_VPS),
        Statements(present="videoSessionParameters-07220", overfull="videoSessionParameters-07221"),
    ),
    (
        Store(*_DECODE_H265, H265_SPS),
        Statements(present="videoSessionParameters-07222", overfull="videoSessionParameters-07223"),
    ),
    (
        Store(*_DECODE_H265, H265_PPS),
        Statements(present="videoSessionParameters-07224", overfull="videoSessionParameters-07225"),
    ),
    (
        Store(*_ENCODE_H264, H264_SPS),
        Statements(present="videoSessionParameters-07226", overfull="videoSessionParameters-06441"),
    ),
    (
        Store(*_ENCODE_H264, H264_PPS),
        Statements(present="videoSessionParameters-07227", overfull="videoSessionParameters-06442"),
    ),
    (
        Store(*_ENCODE_H265, H265_VPS),
        Statements(present="videoSessionParameters-07228", overfull="videoSessionParameters-06443"),
    ),
    (
        Store(*_ENCODE_H265, H265_SPS),
        Statements(present="videoSessionParameters-07229", overfull="videoSessionParameters-06444"),
    ),
    (
        Store(*_ENCODE_H265, H265_PPS),
        Statements(present="videoSessionParameters-07230", overfull="videoSessionParameters-06445"),
    ),
)
STORES = tuple(store for store, _ in AT_CREATION)
DESCRIPTIONS = (
    Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264SessionParametersCreateInfoKHR, "videoSession-07203"),
    Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265SessionParametersCreateInfoKHR, "videoSession-07206"),
    Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1SessionParametersCreateInfoKHR, "videoSession-09259"),
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264SessionParametersCreateInfoKHR, "videoSession-07210"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265SessionParametersCreateInfoKHR, "videoSession-07211"),
    Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1SessionParametersCreateInfoKHR, "videoSession-10279"),
)
NO_TEMPLATE = {codecs.DECODE_AV1: "videoSession-09258", codecs.ENCODE_AV1: "videoSession-10278"}
NO_UPDATE = {codecs.DECODE_AV1: "videoSessionParameters-09260", codecs.ENCODE_AV1: "videoSessionParameters-10281"}


def quality_level(info: vk.VkVideoSessionParametersCreateInfoKHR) -> int:
    level = info.find(vk.VkVideoEncodeQualityLevelInfoKHR)
    return level.qualityLevel if level else 0


@checks
def suits_the_codec(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    session, template, shown = info.videoSession, info.videoSessionParametersTemplate, show(info)
    yield from chain_has(DESCRIPTIONS, session.operation, info)
    if session.operation == codecs.DECODE_VP9:
        yield "videoSession-10794", f"{shown.videoSession} decodes VP9, which has no parameters"
    if template and session.operation in NO_TEMPLATE:
        yield (
            NO_TEMPLATE[session.operation],
            f"{shown.videoSessionParametersTemplate} must be null for {about_operation(session.operation)}",
        )
    if template and template.session is not session:
        yield (
            "videoSessionParametersTemplate-04855",
            f"{shown.videoSessionParametersTemplate} was not created for {session}",
        )


def _overfills(identifier: str, kind: Kind, given: Any, template: VideoParameters | None) -> Findings:
    """A set that is added replaces the template's of the same identity."""
    keys = scratch(Set[int])
    if added := given.pParametersAddInfo:
        for each in getattr(added, kind.array):
            keys.add(key_of_set(kind, each, kind.identity))
    if template:
        for key in template.sets:
            if key & KIND_BITS == kind.number:
                keys.add(key)
    if len(keys) > getattr(given, kind.capacity):
        yield (
            identifier,
            f"{getattr(show(given), kind.capacity)} is less than the {len(keys)} sets that are added or taken from the "
            "template",
        )


@checks
def has_room(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    for store, identifier in AT_CREATION:
        if info.videoSession.operation == store.operation and (given := info.find(store.creation)):
            yield from _overfills(identifier, store.kind, given, info.videoSessionParametersTemplate)


def _tiles_fit(
    added: vk.VkVideoEncodeH265SessionParametersAddInfoKHR, most: Sides, *, columns: str, rows: str
) -> Findings:
    for each in added.pStdPPSs:
        yield from is_below(
            columns, each.num_tile_columns_minus1, most.width, "maxTiles.width", show(each).num_tile_columns_minus1
        )
        yield from is_below(
            rows, each.num_tile_rows_minus1, most.height, "maxTiles.height", show(each).num_tile_rows_minus1
        )


@checks
def encoder_supports_it(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    session = info.videoSession
    h265 = info.find(vk.VkVideoEncodeH265SessionParametersCreateInfoKHR)
    if session.operation == codecs.ENCODE_H265 and h265 and (added := h265.pParametersAddInfo):
        yield from _tiles_fit(added, session.limits.tiles, columns="videoSession-08319", rows="videoSession-08320")
    if session.operation == codecs.ENCODE_AV1 and (av1 := info.find(vk.VkVideoEncodeAV1SessionParametersCreateInfoKHR)):
        most, shown = session.limits.av1.operating_points, show(av1).stdOperatingPointCount
        yield from fits("videoSession-10280", av1.stdOperatingPointCount, most, "maxOperatingPoints", shown)


@checks
def no_film_grain(info: vk.VkVideoEncodeAV1SessionParametersCreateInfoKHR) -> Findings:
    flags = info.pStdSequenceHeader.flags
    if flags.film_grain_params_present:
        yield (
            "pStdSequenceHeader-10288",
            f"{show(flags).film_grain_params_present} must be 0, as no encoder adds film grain",
        )


def _add(parameters: VideoParameters, kind: Kind, added: Any) -> None:
    for each in getattr(added, kind.array):
        kept = parameters.sets.add(key_of_set(kind, each, kind.identity))
        if isinstance(each, vk.StdVideoH264PictureParameterSet):
            kept.weighs_p_slices = each.flags.weighted_pred_flag != 0
            kept.weighs_b_slices = each.weighted_bipred_idc == vk.STD_VIDEO_H264_WEIGHTED_BIPRED_IDC_EXPLICIT
        elif isinstance(each, vk.StdVideoH265PictureParameterSet):
            kept.weighs_p_slices = each.flags.weighted_pred_flag != 0
            kept.weighs_b_slices = each.flags.weighted_bipred_flag != 0
            kept.tiles = (each.num_tile_columns_minus1 + 1) * (each.num_tile_rows_minus1 + 1)


@tracks
def created(call: vk.vkCreateVideoSessionParametersKHR) -> None:
    parameters, info, session = call.pVideoSessionParameters[0], call.pCreateInfo, call.pCreateInfo.videoSession
    parameters.session, parameters.operation, parameters.quality_level = session, session.operation, quality_level(info)
    parameters.takes_maps = info.flags & vk.VK_VIDEO_SESSION_PARAMETERS_CREATE_QUANTIZATION_MAP_COMPATIBLE_BIT_KHR != 0
    if maps := info.find(vk.VkVideoEncodeQuantizationMapSessionParametersCreateInfoKHR):
        keep(parameters.map_texel, maps.quantizationMapTexelSize)
    if session.operation == codecs.ENCODE_AV1 and (av1 := info.find(vk.VkVideoEncodeAV1SessionParametersCreateInfoKHR)):
        parameters.frame.width = av1.pStdSequenceHeader.max_frame_width_minus_1 + 1
        parameters.frame.height = av1.pStdSequenceHeader.max_frame_height_minus_1 + 1
    if session.operation == codecs.ENCODE_H265:
        parameters.max_tiles = session.limits.tiles
    if template := info.videoSessionParametersTemplate:
        parameters.sets = template.sets
    for store in STORES:
        if session.operation == store.operation and (given := info.find(store.creation)):
            parameters.capacities[store.kind.number] = getattr(given, store.kind.capacity)
            if added := given.pParametersAddInfo:
                _add(parameters, store.kind, added)


def _can_be_added(statements: Statements, parameters: VideoParameters, kind: Kind, added: Any) -> Findings:
    sets, capacity = getattr(added, kind.array), parameters.capacities[kind.number]
    for each in sets:
        if key_of_set(kind, each, kind.identity) in parameters.sets:
            yield (
                statements.present,
                f"{parameters} already has the {kind.name} for {about_identity(each, kind.identity)}",
            )
    stored = sum(1 for key in parameters.sets if key & KIND_BITS == kind.number)
    if stored + len(sets) > capacity:
        yield (
            statements.overfull,
            f"{getattr(show(added), kind.array)!s} adds {len(sets)} to the {stored} of {parameters}, "
            f"which has a {kind.capacity} of {capacity}",
        )


@checks
def can_be_updated(call: vk.vkUpdateVideoSessionParametersKHR) -> Findings:
    parameters, info = call.videoSessionParameters, call.pUpdateInfo
    if parameters.operation in NO_UPDATE:
        yield (
            NO_UPDATE[parameters.operation],
            f"{show(call).videoSessionParameters} is for {about_operation(parameters.operation)}, "
            "whose parameters never change",
        )
    if info.updateSequenceCount != parameters.updates + 1:
        yield (
            "pUpdateInfo-07215",
            f"{show(info).updateSequenceCount} must be {parameters.updates + 1}, "
            f"as {parameters} has had {parameters.updates} updates",
        )
    for store, statements in AT_UPDATE:
        if parameters.operation == store.operation and (added := info.find(store.addition)):
            yield from _can_be_added(statements, parameters, store.kind, added)
    if parameters.operation == codecs.ENCODE_H265 and (
        h265 := info.find(vk.VkVideoEncodeH265SessionParametersAddInfoKHR)
    ):
        yield from _tiles_fit(
            h265, parameters.max_tiles, columns="videoSessionParameters-08321", rows="videoSessionParameters-08322"
        )


@tracks
def updated(call: vk.vkUpdateVideoSessionParametersKHR) -> None:
    parameters = call.videoSessionParameters
    parameters.updates = call.pUpdateInfo.updateSequenceCount
    for store in STORES:
        if parameters.operation == store.operation and (added := call.pUpdateInfo.find(store.addition)):
            _add(parameters, store.kind, added)
