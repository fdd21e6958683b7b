"""What decoding and encoding a picture have in common: the bitstream, the picture itself, and queries."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, named, show, tracks, vk
from ...knowledge.comparisons import is_multiple
from ...knowledge.resources import ends_inside, has_usage, starts_inside
from ...state import VideoSession, video
from .codecs import DECODING, ENCODING, about_operation, bound_session
from .execution import note_event
from .pictures import Fit, Protection, fits_session, has_profile, has_view_usage, protection_matches
from .queries import STATUS
from .sessions import INLINE_QUERIES

Code = vk.vkCmdDecodeVideoKHR | vk.vkCmdEncodeVideoKHR
Info = vk.VkVideoDecodeInfoKHR | vk.VkVideoEncodeInfoKHR


class Direction(NamedTuple):
    """The names of the members, and the usages that they need."""

    operations: int
    buffer: str
    offset: str
    range: str
    picture: str
    buffer_usage: int
    picture_usage: int
    query_types: tuple[int, ...]


class Bitstream(NamedTuple):
    usage: str
    offset: str
    range: str


class Resources(NamedTuple):
    wrong_direction: str
    buffer_profile: str
    buffer_protection: Protection
    offset_alignment: str
    range_alignment: str
    picture: Fit
    picture_usage: str
    picture_protection: Protection


class Queries(NamedTuple):
    spent: str
    number: str
    type: str
    profile: str
    status: str


DECODE = Direction(
    DECODING,
    "srcBuffer",
    "srcBufferOffset",
    "srcBufferRange",
    "dstPictureResource",
    vk.VK_BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR,
    vk.VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR,
    (STATUS,),
)
ENCODE = Direction(
    ENCODING,
    "dstBuffer",
    "dstBufferOffset",
    "dstBufferRange",
    "srcPictureResource",
    vk.VK_BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR,
    vk.VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR,
    (STATUS, vk.VK_QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR),
)
DIRECTIONS = {vk.vkCmdDecodeVideoKHR: DECODE, vk.vkCmdEncodeVideoKHR: ENCODE}
BITSTREAMS = {
    vk.VkVideoDecodeInfoKHR: (
        DECODE,
        Bitstream(usage="srcBuffer-07165", offset="srcBufferOffset-07166", range="srcBufferRange-07167"),
    ),
    vk.VkVideoEncodeInfoKHR: (
        ENCODE,
        Bitstream(usage="dstBuffer-08236", offset="dstBufferOffset-08237", range="dstBufferRange-08238"),
    ),
}
RESOURCES = {
    vk.vkCmdDecodeVideoKHR: Resources(
        wrong_direction="None-08249",
        buffer_profile="pDecodeInfo-07135",
        buffer_protection=Protection(in_unprotected="commandBuffer-07136"),
        offset_alignment="pDecodeInfo-07138",
        range_alignment="pDecodeInfo-07139",
        picture=Fit(
            profile="pDecodeInfo-07142",
            format="pDecodeInfo-07143",
            offset="pDecodeInfo-07144",
            extent="pDecodeInfo-07145",
        ),
        picture_usage="pDecodeInfo-07146",
        picture_protection=Protection(in_unprotected="commandBuffer-07147", in_protected="commandBuffer-07148"),
    ),
    vk.vkCmdEncodeVideoKHR: Resources(
        wrong_direction="None-08250",
        buffer_profile="pEncodeInfo-08201",
        buffer_protection=Protection(in_unprotected="commandBuffer-08202", in_protected="commandBuffer-08203"),
        offset_alignment="pEncodeInfo-08204",
        range_alignment="pEncodeInfo-08205",
        picture=Fit(
            profile="pEncodeInfo-08206",
            format="pEncodeInfo-08207",
            offset="pEncodeInfo-08208",
            extent="pEncodeInfo-08209",
        ),
        picture_usage="pEncodeInfo-08210",
        picture_protection=Protection(in_unprotected="commandBuffer-08211"),
    ),
}
QUERIES = {
    vk.vkCmdDecodeVideoKHR: Queries(
        spent="opCount-07134",
        number="pNext-08365",
        type="queryType-08367",
        profile="queryPool-08368",
        status="queryType-08369",
    ),
    vk.vkCmdEncodeVideoKHR: Queries(
        spent="opCount-07174",
        number="pNext-08360",
        type="queryType-08362",
        profile="queryPool-08363",
        status="queryType-08364",
    ),
}


def info_of(call: Code) -> Any:
    return call.pDecodeInfo if isinstance(call, vk.vkCmdDecodeVideoKHR) else call.pEncodeInfo


def session_for(call: Code) -> VideoSession:
    return bound_session(DIRECTIONS[type(call)].operations)


@checks
def bitstream_exists(info: Info) -> Findings:
    way, statements = BITSTREAMS[type(info)]
    buffer, offset, shown = getattr(info, way.buffer), getattr(info, way.offset), show(info)
    yield from has_usage(statements.usage, buffer, way.buffer_usage, getattr(shown, way.buffer))
    yield from starts_inside(statements.offset, buffer, offset, getattr(shown, way.offset))
    if offset < buffer.size:
        yield from ends_inside(statements.range, buffer, offset, getattr(info, way.range), getattr(shown, way.range))


@checks
def session_goes_this_way(call: Code) -> Findings:
    session = call.commandBuffer.recording.video.session
    if not session.operation & DIRECTIONS[type(call)].operations:
        yield RESOURCES[type(call)].wrong_direction, f"the bound {session} is for {about_operation(session.operation)}"


@checks
def bitstream_suits_the_session(call: Code) -> Findings:
    way, statements, session, info = DIRECTIONS[type(call)], RESOURCES[type(call)], session_for(call), info_of(call)
    buffer, shown, most = getattr(info, way.buffer), show(info), session.limits
    yield from has_profile(statements.buffer_profile, buffer, session, getattr(shown, way.buffer))
    yield from protection_matches(statements.buffer_protection, buffer.protected, getattr(shown, way.buffer))
    yield from is_multiple(
        statements.offset_alignment, getattr(info, way.offset), most.offset_alignment, getattr(shown, way.offset)
    )
    yield from is_multiple(
        statements.range_alignment, getattr(info, way.range), most.size_alignment, getattr(shown, way.range)
    )


@checks
def picture_suits_the_session(call: Code) -> Findings:
    way, statements, session = DIRECTIONS[type(call)], RESOURCES[type(call)], session_for(call)
    picture = getattr(info_of(call), way.picture)
    view, shown = picture.imageViewBinding, show(picture).imageViewBinding
    yield from has_view_usage(statements.picture_usage, view, way.picture_usage, shown)
    yield from fits_session(statements.picture, picture, session, session.picture_format)
    yield from protection_matches(statements.picture_protection, view.image.protected, shown)


@checks
def active_query_is_fresh(call: Code) -> Findings:
    recording = call.commandBuffer.recording
    if recording.video.query_is_spent:
        for query in recording.queries.active:
            yield (
                QUERIES[type(call)].spent,
                f"the active query {query.first} of {query.pool} holds the result of an earlier operation",
            )


@checks
def inline_query_fits(call: Code) -> Findings:
    statements, session = QUERIES[type(call)], session_for(call)
    inline = info_of(call).find(vk.VkVideoInlineQueryInfoKHR)
    if not session.flags & INLINE_QUERIES or not inline or not inline.raw.queryPool:
        return
    pool, shown = inline.queryPool, show(inline).queryPool
    if inline.queryCount != 1:
        yield statements.number, f"{show(inline).queryCount} must be 1, as the command is one operation"
    if pool.query_type not in DIRECTIONS[type(call)].query_types:
        yield statements.type, f"{shown} has {named('VkQueryType', pool.query_type)}, which this command does not write"
    elif pool.video_profile != session.profile:
        yield statements.profile, f"{shown} was not created with the video profile of {session}"
    if pool.query_type == STATUS and not session.reports_status:
        yield statements.status, f"{shown} is for result status, which queue family {session.family} does not report"


@checks
def inline_queries_exist(inline: vk.VkVideoInlineQueryInfoKHR) -> Findings:
    pool, shown = inline.queryPool, show(inline)
    if pool and inline.firstQuery >= pool.count:
        yield "queryPool-08372", f"{shown.firstQuery} is not below the {pool.count} queries of {pool}"


@tracks
def query_begun(call: vk.vkCmdBeginQuery | vk.vkCmdBeginQueryIndexedEXT) -> None:
    call.commandBuffer.recording.video.query_is_spent = False


@tracks
def coded(call: Code) -> None:
    current.command_buffer.recording.video.query_is_spent = True
    note_event(video.RESET_TO_DECODE if isinstance(call, vk.vkCmdDecodeVideoKHR) else video.RESET_TO_ENCODE)
    inline = info_of(call).find(vk.VkVideoInlineQueryInfoKHR)
    if inline and call.commandBuffer.recording.video.session.flags & INLINE_QUERIES:
        call.commandBuffer.refer(inline.queryPool)
