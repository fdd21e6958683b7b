"""Beginning and ending queries."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, tracks, vk
from ...knowledge.comparisons import needs
from ...state import CommandBuffer, QueryPool
from ...state.queries import ActiveQuery
from .availability import BEGIN, BEGIN_INDEXED, have_status, note_need, note_written
from .pools import ENCODE_FEEDBACK, range_fits

Begin = vk.vkCmdBeginQuery | vk.vkCmdBeginQueryIndexedEXT
End = vk.vkCmdEndQuery | vk.vkCmdEndQueryIndexedEXT

TRANSFORM_FEEDBACK = vk.VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT
PRIMITIVES = vk.VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT
MESH_PRIMITIVES = vk.VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT
STREAMED = (TRANSFORM_FEEDBACK, PRIMITIVES)
COMPUTE_STATISTICS = vk.VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT

WRITTEN_AT_ONCE = {
    vk.VK_QUERY_TYPE_TIMESTAMP: "queryType-02804",
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR: "queryType-04728",
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR: "queryType-04728",
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR: "queryType-06741",
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR: "queryType-06741",
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV: "queryType-04729",
    vk.VK_QUERY_TYPE_MICROMAP_SERIALIZATION_SIZE_EXT: "queryType-08972",
    vk.VK_QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT: "queryType-08972",
}
FOR_GRAPHICS = {
    vk.vkCmdBeginQuery: {
        vk.VK_QUERY_TYPE_OCCLUSION: "queryType-00803",
        MESH_PRIMITIVES: "queryType-07070",
        TRANSFORM_FEEDBACK: "queryType-02327",
        PRIMITIVES: "queryType-06687",
    },
    vk.vkCmdBeginQueryIndexedEXT: {
        vk.VK_QUERY_TYPE_OCCLUSION: "queryType-00803",
        TRANSFORM_FEEDBACK: "queryType-02338",
        PRIMITIVES: "queryType-06689",
    },
}


class PastPool(NamedTuple):
    query: str
    views: str


class Beginning(NamedTuple):
    need: int
    no_feedback_queries: str
    no_primitive_queries: str
    type_is_active: str


class Ending(NamedTuple):
    not_active: str
    protected: str
    past_pool: PastPool


BEGINNINGS = {
    vk.vkCmdBeginQuery: Beginning(
        need=BEGIN,
        no_feedback_queries="queryType-02328",
        no_primitive_queries="queryType-06688",
        type_is_active="queryPool-01922",
    ),
    vk.vkCmdBeginQueryIndexedEXT: Beginning(
        need=BEGIN_INDEXED,
        no_feedback_queries="queryType-02341",
        no_primitive_queries="queryType-06693",
        type_is_active="queryPool-04753",
    ),
}
ENDINGS = {
    vk.vkCmdEndQuery: Ending(
        not_active="None-01923",
        protected="commandBuffer-01886",
        past_pool=PastPool(query="query-00810", views="query-00812"),
    ),
    vk.vkCmdEndQueryIndexedEXT: Ending(
        not_active="None-02342",
        protected="commandBuffer-02344",
        past_pool=PastPool(query="query-02343", views="query-02345"),
    ),
}


def view_count() -> int:
    """A command writes one query for each view."""
    recording = current.command_buffer.recording
    return max(recording.rendering.subpass.view_mask.bit_count(), 1) if recording.in_render_pass else 1


def query_fits(says: PastPool, pool: QueryPool, query: int, shown: object) -> Findings:
    if query >= pool.count:
        yield says.query, f"{shown} is not below the {pool.count} queries of {pool}"
    elif query + view_count() > pool.count:
        yield says.views, f"{shown} starts one query for each of {view_count()} views, but {pool} has {pool.count}"


def not_per_tile(identifier: str) -> Findings:
    if current.command_buffer.recording.in_per_tile_execution:
        yield identifier, f"{current.command_buffer} is in per-tile execution"


def has_timestamps(identifier: str) -> Findings:
    pool = current.command_buffer.pool
    if not current.device.physical_device.queue_families[pool.family].timestamp_bits:
        yield identifier, f"{pool} is for queue family {pool.family}, whose timestampValidBits is 0"


def none_active(identifier: str, pool: QueryPool, first: int, count: int) -> Findings:
    for query in current.command_buffer.recording.queries.active:
        if query.pool is pool and max(first, query.first) < min(first + count, query.first + query.count):
            yield identifier, f"query {max(first, query.first)} of {pool} has been begun, and not ended"


def _subpass(commands: CommandBuffer) -> int:
    return commands.recording.subpasses if commands.recording.in_render_pass else 0


def _stream(call: Begin) -> int:
    return call.index if isinstance(call, vk.vkCmdBeginQueryIndexedEXT) else 0


@checks
def may_begin(call: Begin) -> Findings:
    yield from query_fits(
        PastPool(query="query-00802", views="query-00808"), call.queryPool, call.query, show(call).query
    )
    yield from have_status(BEGINNINGS[type(call)].need, call.queryPool, call.query, view_count())
    yield from not_per_tile("None-10681")
    if call.commandBuffer.protected:
        yield "commandBuffer-01885", f"{show(call).commandBuffer} is protected"


@checks
def type_can_begin(call: Begin) -> Findings:
    says, query_type, shown = BEGINNINGS[type(call)], call.queryPool.query_type, show(call).queryPool
    if query_type in WRITTEN_AT_ONCE:
        yield WRITTEN_AT_ONCE[query_type], f"{shown} has {named('VkQueryType', query_type)}, which is never begun"
    if query_type == TRANSFORM_FEEDBACK and not limits.transformFeedbackQueries:
        yield says.no_feedback_queries, f"{shown} needs transformFeedbackQueries, which is not supported"
    yield from needs(says.no_primitive_queries, query_type == PRIMITIVES, "primitivesGeneratedQuery", shown)
    if query_type == vk.VK_QUERY_TYPE_TIME_ELAPSED_QCOM:
        yield from has_timestamps("queryType-12423")


@checks
def precision(call: Begin) -> Findings:
    is_occlusion = call.queryPool.query_type == vk.VK_QUERY_TYPE_OCCLUSION
    if call.flags & vk.VK_QUERY_CONTROL_PRECISE_BIT and not (is_occlusion and features.occlusionQueryPrecise):
        yield (
            "queryType-00800",
            f"{show(call).flags} needs {'the occlusionQueryPrecise feature' if is_occlusion else 'an occlusion query'}",
        )


@checks
def family_can_count(call: Begin) -> Findings:
    pool, family, shown = call.queryPool, call.commandBuffer.pool.family, show(call).queryPool
    lacking = ~call.commandBuffer.pool.capabilities
    if lacking & vk.VK_QUEUE_GRAPHICS_BIT and pool.query_type in FOR_GRAPHICS[type(call)]:
        yield (
            FOR_GRAPHICS[type(call)][pool.query_type],
            f"{shown} has {named('VkQueryType', pool.query_type)}, but queue family {family} lacks graphics",
        )
    if lacking & vk.VK_QUEUE_GRAPHICS_BIT and pool.statistics & ~COMPUTE_STATISTICS:
        yield "queryType-00804", f"{shown} counts graphics work, but queue family {family} lacks graphics"
    if lacking & vk.VK_QUEUE_COMPUTE_BIT and pool.statistics & COMPUTE_STATISTICS:
        yield "queryType-00805", f"{shown} counts compute work, but queue family {family} lacks compute"


@checks
def one_of_a_type(call: Begin) -> Findings:
    for query in call.commandBuffer.recording.queries.active:
        if query.query_type == call.queryPool.query_type and query.stream == _stream(call):
            yield (
                BEGINNINGS[type(call)].type_is_active,
                f"{show(call).queryPool} has {named('VkQueryType', query.query_type)}, "
                f"and so has the active query {query.first} of {query.pool}",
            )


@checks
def video_coding(call: Begin) -> Findings:
    recording, query_type, shown = call.commandBuffer.recording, call.queryPool.query_type, show(call).queryPool
    if not recording.in_video_coding:
        if query_type == ENCODE_FEEDBACK:
            yield "queryType-07129", f"{shown} is for encoding feedback, but no video session is bound"
        return
    if query_type not in (ENCODE_FEEDBACK, vk.VK_QUERY_TYPE_RESULT_STATUS_ONLY_KHR):
        yield "queryType-07131", f"{shown} has {named('VkQueryType', query_type)}, but a video session is bound"
    for query in recording.queries.active:
        yield "None-07127", f"query {query.first} of {query.pool} is active, and a video session allows one at a time"


def _stream_exists(past_limit: str, not_streamed: str, query_type: int, index: int, shown: object) -> Findings:
    if query_type not in STREAMED and index:
        yield not_streamed, f"{shown} must be 0, as {named('VkQueryType', query_type)} has no streams"
    elif index and index >= limits.maxTransformFeedbackStreams:
        yield past_limit, f"{shown} is not below maxTransformFeedbackStreams ({limits.maxTransformFeedbackStreams})"


@checks
def begun_stream(call: vk.vkCmdBeginQueryIndexedEXT) -> Findings:
    query_type, shown = call.queryPool.query_type, show(call).index
    past_limit = "queryType-06690" if query_type == PRIMITIVES else "queryType-02339"
    yield from _stream_exists(
        past_limit=past_limit, not_streamed="queryType-06692", query_type=query_type, index=call.index, shown=shown
    )
    if query_type == PRIMITIVES and call.index and not features.primitivesGeneratedQueryWithNonZeroStreams:
        yield "queryType-06691", f"{shown} needs primitivesGeneratedQueryWithNonZeroStreams, which is not enabled"
    if query_type == MESH_PRIMITIVES:
        yield "queryType-07071", f"{show(call).queryPool} counts mesh primitives, so vkCmdBeginQuery must begin it"


@tracks
def begun(call: Begin) -> None:
    """The query counts as written from here on, since leaving it active is a mistake of its own."""
    pool, log = call.queryPool, call.commandBuffer.recording.queries
    query = log.active.add()
    query.pool, query.query_type, query.statistics = pool, pool.query_type, pool.statistics
    query.first, query.count, query.stream = call.query, view_count(), _stream(call)
    query.flags, query.subpass = call.flags, _subpass(call.commandBuffer)
    log.begun_types.add(pool.query_type)
    note_need(BEGINNINGS[type(call)].need, pool, query.first, query.count)
    note_written(pool, query.first, query.count)


def _active(pool: QueryPool, first: int) -> ActiveQuery | None:
    for query in current.command_buffer.recording.queries.active:
        if query.pool is pool and query.first == first:
            return query
    return None


@checks
def may_end(call: End) -> Findings:
    says, commands, pool, shown = ENDINGS[type(call)], call.commandBuffer, call.queryPool, show(call).query
    yield from query_fits(says.past_pool, pool, call.query, shown)
    yield from not_per_tile("None-10682")
    if commands.protected:
        yield says.protected, f"{show(call).commandBuffer} is protected"
    query = _active(pool, call.query)
    if not query:
        yield says.not_active, f"{shown} of {pool} is not active in {commands}"
    elif commands.recording.in_render_pass and query.subpass != _subpass(commands):
        yield "None-07007", f"{shown} of {pool} was begun outside the current subpass"


@checks
def ended_stream(call: vk.vkCmdEndQueryIndexedEXT) -> Findings:
    query_type, query = call.queryPool.query_type, _active(call.queryPool, call.query)
    yield from _stream_exists(
        past_limit="queryType-06694",
        not_streamed="queryType-06695",
        query_type=query_type,
        index=call.index,
        shown=show(call).index,
    )
    if query and query_type in STREAMED and query.stream != call.index:
        yield "queryType-06696", f"{show(call).index} is not the index that the query was begun with ({query.stream})"


@tracks
def ended(call: End) -> None:
    active = call.commandBuffer.recording.queries.active
    for position, query in enumerate(active):
        if query.pool is call.queryPool and query.first == call.query:
            active.remove(position)
            return


@checks
def may_reset(call: vk.vkCmdResetQueryPool) -> Findings:
    pool, first, count = call.queryPool, call.firstQuery, call.queryCount
    yield from range_fits(pool, first, count, show(call).firstQuery, show(call).queryCount)
    yield from none_active("None-02841", pool, first, count)
