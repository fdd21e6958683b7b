"""Query pools."""

from ... import Findings, checks, current, features, named, show, tracks, vk
from ...knowledge.statistics import MESH_STATISTICS, unknown_statistics
from ...models.query_statuses import QUERIES_PER_BLOCK, reset_queries
from ...state import QueryPool

STATISTICS = vk.VK_QUERY_TYPE_PIPELINE_STATISTICS
PERFORMANCE = vk.VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR
ENCODE_FEEDBACK = vk.VK_QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR

QUERYING_QUEUES = (
    vk.VK_QUEUE_GRAPHICS_BIT
    | vk.VK_QUEUE_COMPUTE_BIT
    | vk.VK_QUEUE_VIDEO_DECODE_BIT_KHR
    | vk.VK_QUEUE_VIDEO_ENCODE_BIT_KHR
)

# Statuses are not followed in a larger pool, so that one reset cannot take the layer's memory.
MOST_FOLLOWED = QUERIES_PER_BLOCK << 16

FEATURE_OF_TYPE = (
    (STATISTICS, "pipelineStatisticsQuery", "queryType-00791"),
    (vk.VK_QUERY_TYPE_TIME_ELAPSED_QCOM, "elapsedTimerQuery", "queryType-12416"),
    (vk.VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT, "meshShaderQueries", "meshShaderQueries-07068"),
)


def range_fits(pool: QueryPool, first: int, count: int, shown_first: object, shown_count: object) -> Findings:
    if first >= pool.count:
        yield "firstQuery-09436", f"{shown_first} is not below the {pool.count} queries of {pool}"
    elif first + count > pool.count:
        yield "firstQuery-09437", f"{shown_first} + {shown_count} is more than the {pool.count} queries of {pool}"


@checks
def device_can_query(call: vk.vkCreateQueryPool) -> Findings:
    """Any family of the physical device counts, as a device with only transfer queues can still write timestamps."""
    families = call.device.physical_device.queue_families
    if len(families) and not any(family.capabilities & QUERYING_QUEUES for family in families):
        yield "device-09663", f"{call.device} supports no queue family for graphics, compute or video"


@checks
def size_and_type(info: vk.VkQueryPoolCreateInfo) -> Findings:
    if not info.queryCount:
        yield "queryCount-02763", f"{show(info).queryCount} must be at least 1"
    for query_type, feature, identifier in FEATURE_OF_TYPE:
        if info.queryType == query_type and not getattr(features, feature):
            yield identifier, f"{show(info).queryType} needs the {feature} feature, which is not enabled"


@checks
def statistics(info: vk.VkQueryPoolCreateInfo) -> Findings:
    if info.queryType != STATISTICS:
        return
    yield from unknown_statistics("queryType-00792", info.pipelineStatistics, show(info).pipelineStatistics)
    if not info.pipelineStatistics:
        yield "queryType-09534", f"{show(info).pipelineStatistics} names nothing for the queries to count"
    if (mesh := info.pipelineStatistics & MESH_STATISTICS) and not features.meshShaderQueries:
        yield (
            "meshShaderQueries-07069",
            f"{show(info).pipelineStatistics!s} has {named('VkQueryPipelineStatisticFlags', mesh)}, "
            "which needs the meshShaderQueries feature",
        )


@checks
def described_by_chain(info: vk.VkQueryPoolCreateInfo) -> Findings:
    if info.queryType == PERFORMANCE and not info.find(vk.VkQueryPoolPerformanceCreateInfoKHR):
        yield "queryType-03222", f"{show(info).queryType} needs a VkQueryPoolPerformanceCreateInfoKHR in the chain"
    if info.queryType == ENCODE_FEEDBACK and not info.find(vk.VkQueryPoolVideoEncodeFeedbackCreateInfoKHR):
        yield (
            "queryType-07906",
            f"{show(info).queryType} needs a VkQueryPoolVideoEncodeFeedbackCreateInfoKHR in the chain",
        )


def _values(info: vk.VkQueryPoolCreateInfo) -> int:
    match info.queryType:
        case vk.VK_QUERY_TYPE_PIPELINE_STATISTICS:
            return info.pipelineStatistics.bit_count()
        case vk.VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
            return 2
        case vk.VK_QUERY_TYPE_RESULT_STATUS_ONLY_KHR | vk.VK_QUERY_TYPE_PERFORMANCE_QUERY_INTEL:
            return 0
        case vk.VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR:
            counters = info.find(vk.VkQueryPoolPerformanceCreateInfoKHR)
            return counters.counterIndexCount if counters else 0
        case vk.VK_QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR:
            feedback = info.find(vk.VkQueryPoolVideoEncodeFeedbackCreateInfoKHR)
            return feedback.encodeFeedbackFlags.bit_count() if feedback else 0
    return 1


@tracks
def created(call: vk.vkCreateQueryPool) -> None:
    pool, info = call.pQueryPool[0], call.pCreateInfo
    pool.query_type, pool.count, pool.values = info.queryType, info.queryCount, _values(info)
    pool.statistics = info.pipelineStatistics if info.queryType == STATISTICS else 0
    if counters := info.find(vk.VkQueryPoolPerformanceCreateInfoKHR):
        pool.performance_family = counters.queueFamilyIndex
    # A performance query is written once for each pass, and a query of a group once on any device.
    pool.predictable = (
        info.queryType not in (PERFORMANCE, vk.VK_QUERY_TYPE_PERFORMANCE_QUERY_INTEL)
        and current.device.group_size == 1
        and pool.count <= MOST_FOLLOWED
    )
    if info.flags & vk.VK_QUERY_POOL_CREATE_RESET_BIT_KHR:
        reset_queries(pool.blocks, pool, 0, pool.count)
