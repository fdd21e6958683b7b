"""What only an encoder's parameters have: a quality level, a size of map texels, and an encoded form."""

from ... import Findings, checks, show, vk
from ...state import VideoSession
from . import codecs
from .codecs import ENCODING, Chained, about_operation, chain_has, is_below, is_for, session_in_use
from .parameter_sets import H264_PPS, H264_SPS, H265_PPS, H265_SPS, H265_VPS, Statement, is_stored
from .parameters import quality_level
from .sessions import DELTA_MAPS, EMPHASIS_MAPS

TAKES_MAPS = vk.VK_VIDEO_SESSION_PARAMETERS_CREATE_QUANTIZATION_MAP_COMPATIBLE_BIT_KHR
REQUESTS = (
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264SessionParametersGetInfoKHR, "pVideoSessionParametersInfo-08262"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265SessionParametersGetInfoKHR, "pVideoSessionParametersInfo-08265"),
)
REQUESTED = (
    (REQUESTS[0], Statement(H264_SPS, "pVideoSessionParametersInfo-08263")),
    (REQUESTS[0], Statement(H264_PPS, "pVideoSessionParametersInfo-08264")),
    (REQUESTS[1], Statement(H265_VPS, "pVideoSessionParametersInfo-08266")),
    (REQUESTS[1], Statement(H265_SPS, "pVideoSessionParametersInfo-08267")),
    (REQUESTS[1], Statement(H265_PPS, "pVideoSessionParametersInfo-08268")),
)


def _level_exists(session: VideoSession, level: vk.VkVideoEncodeQualityLevelInfoKHR) -> Findings:
    identifier, levels = "VUID-VkVideoEncodeQualityLevelInfoKHR-qualityLevel-08311", session.limits.quality_levels
    yield from is_below(identifier, level.qualityLevel, levels, "maxQualityLevels", show(level).qualityLevel)


@checks
def quality_of_parameters(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    if not info.videoSession.operation & ENCODING:
        return
    if level := info.find(vk.VkVideoEncodeQualityLevelInfoKHR):
        yield from _level_exists(info.videoSession, level)
    if (template := info.videoSessionParametersTemplate) and template.quality_level != quality_level(info):
        yield (
            "videoSessionParametersTemplate-08310",
            f"{show(info).videoSessionParametersTemplate} has quality level {template.quality_level}, "
            f"but the new parameters have {quality_level(info)}",
        )


@checks
def quality_of_session(info: vk.VkVideoCodingControlInfoKHR) -> Findings:
    level = info.find(vk.VkVideoEncodeQualityLevelInfoKHR)
    if level and info.flags & vk.VK_VIDEO_CODING_CONTROL_ENCODE_QUALITY_LEVEL_BIT_KHR and is_for(ENCODING):
        yield from _level_exists(session_in_use(), level)


@checks
def texel_size_is_supported(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    if not info.flags & TAKES_MAPS:
        return
    session, maps = info.videoSession, info.find(vk.VkVideoEncodeQuantizationMapSessionParametersCreateInfoKHR)
    if not session.flags & (DELTA_MAPS | EMPHASIS_MAPS):
        yield "flags-10271", f"{show(info).flags} is for quantization maps, which {session} was not created to allow"
    if not maps:
        yield (
            "flags-10272",
            f"{show(info).flags} needs a VkVideoEncodeQuantizationMapSessionParametersCreateInfoKHR in the chain",
        )
        return
    texel = maps.quantizationMapTexelSize
    is_listed = any(size.width == texel.width and size.height == texel.height for size in session.map_texel_sizes)
    if session.flags & (DELTA_MAPS | EMPHASIS_MAPS) and not is_listed:
        yield (
            "flags-10273" if session.flags & DELTA_MAPS else "flags-10274",
            f"{show(texel)} ({texel.width} by {texel.height}) is not that of any format for the maps of {session}: "
            f"{', '.join(f'{size.width} by {size.height}' for size in session.map_texel_sizes)}",
        )


@checks
def template_takes_the_same_maps(info: vk.VkVideoSessionParametersCreateInfoKHR) -> Findings:
    template, shown = info.videoSessionParametersTemplate, show(info).videoSessionParametersTemplate
    if not template:
        return
    if not info.flags & TAKES_MAPS:
        if template.takes_maps:
            yield (
                "videoSessionParametersTemplate-10277",
                f"{shown} is for quantization maps, but {show(info).flags} is not",
            )
    elif not template.takes_maps:
        yield "videoSessionParametersTemplate-10275", f"{shown} is not for quantization maps, but {show(info).flags} is"
    elif maps := info.find(vk.VkVideoEncodeQuantizationMapSessionParametersCreateInfoKHR):
        texel, earlier = maps.quantizationMapTexelSize, template.map_texel
        if texel.width != earlier.width or texel.height != earlier.height:
            yield (
                "videoSessionParametersTemplate-10276",
                f"{show(texel)} ({texel.width} by {texel.height}) is not that of {template} ({earlier.width} by "
                f"{earlier.height})",
            )


@checks
def can_be_encoded(call: vk.vkGetEncodedVideoSessionParametersKHR) -> Findings:
    info = call.pVideoSessionParametersInfo
    parameters = info.videoSessionParameters
    if not parameters.operation & ENCODING:
        yield (
            "pVideoSessionParametersInfo-08359",
            f"{show(info).videoSessionParameters} is for {about_operation(parameters.operation)}, "
            "which does not encode",
        )
    yield from chain_has(REQUESTS, parameters.operation, info)
    for request, statement in REQUESTED:
        given, kind = info.find(request.structure), statement.kind
        if parameters.operation == request.operations and given and getattr(given, kind.switch):
            yield from is_stored(statement.identifier, parameters, kind, given, kind.in_request)


@checks
def asks_for_h264(info: vk.VkVideoEncodeH264SessionParametersGetInfoKHR) -> Findings:
    if not (info.writeStdSPS or info.writeStdPPS):
        yield "writeStdSPS-08279", f"{show(info)} asks for neither an SPS nor a PPS"


@checks
def asks_for_h265(info: vk.VkVideoEncodeH265SessionParametersGetInfoKHR) -> Findings:
    if not (info.writeStdVPS or info.writeStdSPS or info.writeStdPPS):
        yield "writeStdVPS-08290", f"{show(info)} asks for no VPS, SPS or PPS"
