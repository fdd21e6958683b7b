from tests.support import Family, row, rows, twin, valid, vk
from tests.support.builders import encoding_profile
from tests.vuids.resources.common import queues_with_only

STATISTICS = {"queryType": vk.QUERY_TYPE_PIPELINE_STATISTICS, "pipelineStatistics": 1}
MESH = vk.QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT
PROFILE = encoding_profile()


@rows(
    row("queryCount-02763", queryCount=twin(1, 0)),
    row("queryType-00791", without="pipelineStatisticsQuery", given=STATISTICS),
    row("queryType-12416", without="elapsedTimerQuery", given={"queryType": vk.QUERY_TYPE_TIME_ELAPSED_QCOM}),
    row(
        "meshShaderQueries-07068",
        without="meshShaderQueries",
        given={"queryType": vk.QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT},
    ),
    row("meshShaderQueries-07069", without="meshShaderQueries", given=STATISTICS | {"pipelineStatistics": MESH}),
    row("queryType-00792", pipelineStatistics=1 << 20, given=STATISTICS),
    row("queryType-09534", pipelineStatistics=0, given=STATISTICS),
    row(
        "queryType-03222",
        pNext=twin([vk.QueryPoolPerformanceCreateInfoKHR(pCounterIndices=[0])], []),
        given={"queryType": vk.QUERY_TYPE_PERFORMANCE_QUERY_KHR},
    ),
    row(
        "queryType-07906",
        pNext=twin([PROFILE, vk.QueryPoolVideoEncodeFeedbackCreateInfoKHR(encodeFeedbackFlags=1)], [PROFILE]),
        given={"queryType": vk.QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR},
    ),
    valid("statistics of another type are ignored", pipelineStatistics=0xFFFFFFFF),
    valid("huge", queryCount=0xFFFFFFFF, flags=vk.QUERY_POOL_CREATE_RESET_BIT_KHR),
    owners="VkQueryPoolCreateInfo",
)
def test_creation(gpu, owner, **changes):
    gpu.query_pool(**changes)


@rows(
    row(
        "vkCreateQueryPool-device-09663",
        device=twin(queues_with_only(vk.QUEUE_COMPUTE_BIT), queues_with_only(vk.QUEUE_TRANSFER_BIT)),
    ),
    valid("a device that has only a transfer queue"),
)
def test_queue_families(gpu):
    queues = [{"queueFamilyIndex": Family.TRANSFER, "pQueuePriorities": [1.0]}]
    device = gpu.vkCreateDevice(gpu.device_info(pQueueCreateInfos=queues))
    gpu.vkCreateQueryPool(device=device, queryType=vk.QUERY_TYPE_TIMESTAMP, queryCount=1)


@rows(
    row("vkDestroyQueryPool-queryPool-00793", proof=twin("fence", None)),
    valid("results prove it", proof="results"),
)
def test_destruction(gpu, proof):
    pool, commands = gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP), gpu.recording()
    gpu.vkCmdResetQueryPool(commands, pool, 0, 1)
    gpu.vkCmdWriteTimestamp(commands, vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0)
    fence = gpu.held_submission(gpu.end(commands))
    if proof == "fence":
        gpu.finish(fence)
    if proof == "results":
        gpu.query_results(pool)
    gpu.destroy(pool)
