"""The queries that are active can count what a draw does."""

from ... import Findings, checks, features, named, vk
from ...api.caching import cached
from ...knowledge.bound import GEOMETRY, VERTEX_STAGES, drawn_with, is_dynamic_now, value
from ...knowledge.statistics import CORE_STATISTICS, MESH_STATISTICS
from ...knowledge.work import Draw, MeshDraw
from ...state.bound import Bound
from .common import about

STREAM = vk.VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT
VERTEX_STATISTICS = CORE_STATISTICS & ~(
    vk.VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT
    | vk.VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT
)


def _primitives_can_be_counted(bound: Bound) -> Findings:
    if (
        value(bound, vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE)
        and not features.primitivesGeneratedQueryWithRasterizerDiscard
    ):
        yield (
            "primitivesGeneratedQueryWithRasterizerDiscard-06708",
            "a query counts generated primitives while the rasterizer discards them, which needs the "
            "primitivesGeneratedQueryWithRasterizerDiscard feature",
        )
    has_stream = value(bound, STREAM) and (bound.graphics.has_pipeline or bound.graphics.stages & GEOMETRY)
    if has_stream and not features.primitivesGeneratedQueryWithNonZeroStreams:
        yield (
            "primitivesGeneratedQueryWithNonZeroStreams-07481"
            if is_dynamic_now(bound, STREAM)
            else "primitivesGeneratedQueryWithNonZeroStreams-06709",
            f"a query counts generated primitives while stream {value(bound, STREAM)} is rasterized, which needs the "
            "primitivesGeneratedQueryWithNonZeroStreams feature",
        )


@checks
@cached
def queries_of_draws(call: Draw) -> Findings:
    if bound := drawn_with(call.commandBuffer):
        for query in call.commandBuffer.recording.queries.active:
            if query.query_type == vk.VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT:
                yield from _primitives_can_be_counted(bound)
            counts_meshes = query.query_type == vk.VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT
            if counts_meshes and bound.graphics.has_pipeline and bound.graphics.stages & VERTEX_STAGES:
                yield "stage-07073", f"{query.pool} counts mesh primitives, but {about(bound.graphics)} draws vertices"


def _about_statistics(statistics: int) -> str:
    return f"counts {named('VkQueryPipelineStatisticFlags', statistics)}, which this command does not have"


@checks
@cached
def queries_of_meshes(call: MeshDraw) -> Findings:
    for query in call.commandBuffer.recording.queries.active:
        if query.query_type == vk.VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
            yield "None-07074", f"a transform feedback query of {query.pool} is active"
        if query.query_type == vk.VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT:
            yield "None-07075", f"a query of {query.pool} for generated primitives is active"
        if query.query_type == vk.VK_QUERY_TYPE_PIPELINE_STATISTICS and (found := query.statistics & VERTEX_STATISTICS):
            yield "pipelineStatistics-07076", f"the active query of {query.pool} {_about_statistics(found)}"


@checks
@cached
def queries_of_clusters(call: vk.vkCmdDrawClusterHUAWEI) -> Findings:
    for query in call.commandBuffer.recording.queries.active:
        if query.query_type == vk.VK_QUERY_TYPE_PIPELINE_STATISTICS and (found := query.statistics & MESH_STATISTICS):
            yield "None-07819", f"the active query of {query.pool} {_about_statistics(found)}"
