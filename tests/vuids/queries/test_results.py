from tests.support import Device, row, rows, twin, vk
from tests.vuids.copies.scenarios import SECRET, address_range, flag_rows

GET, COPY, COPY_TO_MEMORY = "vkGetQueryPoolResults", "vkCmdCopyQueryPoolResults", "vkCmdCopyQueryPoolResultsToMemoryKHR"
WIDE, PARTIAL = vk.QUERY_RESULT_64_BIT, vk.QUERY_RESULT_PARTIAL_BIT
AVAILABILITY, STATUS = vk.QUERY_RESULT_WITH_AVAILABILITY_BIT, vk.QUERY_RESULT_WITH_STATUS_BIT_KHR

TIMESTAMPS = {"queryType": vk.QUERY_TYPE_TIMESTAMP}
THREE_STATISTICS = {"queryType": vk.QUERY_TYPE_PIPELINE_STATISTICS, "pipelineStatistics": 0b1011}
STATUSES = {"queryType": vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR}
COUNTERS = {
    "queryType": vk.QUERY_TYPE_PERFORMANCE_QUERY_KHR,
    "pNext": [vk.QueryPoolPerformanceCreateInfoKHR(pCounterIndices=[0, 0])],
}
NO_COPIES = twin(*(Device(limits={"allowCommandBufferQueryCopies": allowed}) for allowed in (1, 0)))
INTEL = {"queryType": vk.QUERY_TYPE_PERFORMANCE_QUERY_INTEL}


@rows(
    row("firstQuery-09436", first=twin(3, 4)),
    row("firstQuery-09437", count=twin(3, 4), given={"first": 1}),
    row("queryCount-09438", count=2, given={"stride": 0}),
    row("queryType-09439", pool=TIMESTAMPS, given={"flags": PARTIAL}),
    row("queryType-12424", flags=PARTIAL, given={"pool": {"queryType": vk.QUERY_TYPE_TIME_ELAPSED_QCOM}}),
    row("queryType-09440", flags=WIDE, given={"pool": COUNTERS}),
    row("queryType-11874", flags=STATUS),
    row("queryType-09442", flags=twin(STATUS, 0), given={"pool": STATUSES}),
    row("flags-09443", flags=twin(STATUS, STATUS | AVAILABILITY), given={"pool": STATUSES}),
    row("flags-02828", offset=twin(4, 2), owners=GET),
    row("flags-00815", offset=twin(8, 4), given={"flags": WIDE}, owners=GET),
    row("queryType-03229", offset=twin(8, 4), given={"pool": COUNTERS}, owners=GET),
    row("queryCount-12251", count=2, given={"stride": 6}, owners=GET),
    row("queryCount-12252", count=2, given={"stride": 12, "flags": WIDE}, owners=GET),
    row("queryCount-12253", count=2, given={"stride": 20, "pool": COUNTERS}, owners=GET),
    row("stride-08993", stride=twin(8, 4), given={"count": 2, "flags": AVAILABILITY}, owners=GET),
    row("queryType-04519", stride=twin(16, 8), given={"count": 2, "pool": COUNTERS}, owners=GET),
    row("dataSize-00817", size=twin(36, 32), given={"count": 3}, says="need 36", owners=GET),
    row(
        "dataSize-00817", size=twin(32, 24), given={"pool": THREE_STATISTICS, "flags": WIDE | AVAILABILITY}, owners=GET
    ),
    row(
        "dataSize-00817",
        size=twin(8, 4),
        given={"pool": {"queryType": vk.QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT}},
        owners=GET,
    ),
    row("dataSize-00817", stride=twin(16, 1 << 63), given={"count": 3}, owners=GET),
    row("flags-00822", offset=twin(4, 2), owners=COPY),
    row("flags-00823", offset=twin(8, 4), given={"flags": WIDE}, owners=COPY),
    row("queryCount-12254", count=2, given={"stride": 6}, owners=COPY),
    row("queryCount-12255", count=2, given={"stride": 12, "flags": WIDE}, owners=COPY),
    row("dstOffset-00819", offset=twin(252, 256), given={"stride": 4}, owners=COPY),
    row("dstBuffer-00824", flags=AVAILABILITY, given={"offset": 252, "stride": 4}, owners=COPY),
    row("dstBuffer-00825", buffer=lambda gpu: gpu.bound_buffer(usage=vk.BUFFER_USAGE_TRANSFER_SRC_BIT), owners=COPY),
    row("dstBuffer-00826", buffer=lambda gpu: gpu.buffer(), owners=COPY),
    row("queryType-03232", device=NO_COPIES, given={"pool": COUNTERS}, owners=COPY),
    row("queryType-02734", pool=INTEL, owners=COPY),
    row("flags-13077", offset=twin(4, 2), owners=COPY_TO_MEMORY),
    row("flags-13078", stride=twin(8, 12), given={"flags": WIDE}, owners=COPY_TO_MEMORY),
    row("pDstRange-13079", size=twin(20, 16), given={"count": 2}, owners=COPY_TO_MEMORY),
    row("queryType-13081", device=NO_COPIES, given={"pool": COUNTERS}, owners=COPY_TO_MEMORY),
    row("queryType-13082", pool=INTEL, owners=COPY_TO_MEMORY),
    owners=(GET, COPY, COPY_TO_MEMORY),
)
def test_read(gpu, owner, pool=None, **changes):
    queries = gpu.query_pool(**pool or {})
    gpu.vkResetQueryPool(queries, 0, 4)
    if pool == COUNTERS:
        run_the_only_pass(gpu, queries)
    gpu.query_results(queries, owner, **changes)


def run_the_only_pass(gpu, queries):
    gpu.vkAcquireProfilingLockKHR({})
    for query in range(4):
        commands = gpu.recording()
        gpu.vkCmdBeginQuery(commands, queries, query)
        gpu.vkCmdEndQuery(commands, queries, query)
        gpu.finish(gpu.held_submission(gpu.end(commands)))


@rows(
    row("None-09401", reset_count=3, says="query 3"),
    row("None-09401", submitted=False),
    owners=GET,
)
def test_uninitialized(gpu, owner, reset_count=4, submitted=True):
    commands, pool = gpu.recording(), gpu.query_pool()
    gpu.vkCmdResetQueryPool(commands, pool, 0, reset_count)
    gpu.end(commands)
    if submitted:
        gpu.submit(commands)
    gpu.query_results(pool, count=4)


@rows(row("None-07429", ended=False, owners=COPY), row("None-13083", ended=False, owners=COPY_TO_MEMORY))
def test_active(gpu, owner, ended=True):
    commands, pool = gpu.recording(), gpu.query_pool()
    gpu.vkCmdBeginQuery(commands, pool, 1)
    if ended:
        gpu.vkCmdEndQuery(commands, pool, 1)
    gpu.query_results(pool, owner, commands, count=2)


@rows(
    *(each for each in flag_rows("target", "pDstRange", "dstFlags") if "pDstRange-13099" not in each.identifiers),
    row("pDstRange-13099", target=SECRET | {"protected": False}, also="dstFlags-13085"),
    row("dstFlags-13085", target=SECRET),
    row("pDstRange-13080", target={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
    owners=COPY_TO_MEMORY,
)
def test_kind_of_memory(gpu, owner, target=None):
    area, flags = address_range(gpu, target)
    gpu.call(owner, gpu.recording(), gpu.query_pool(), 0, 1, area | {"stride": 4}, flags)
