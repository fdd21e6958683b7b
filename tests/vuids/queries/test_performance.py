from tests.support import Family, row, rows, twin, valid, vk


def counter_pool(gpu, family=Family.UNIVERSAL):
    counters = vk.QueryPoolPerformanceCreateInfoKHR(queueFamilyIndex=family, pCounterIndices=[0])
    return gpu.query_pool(queryType=vk.QUERY_TYPE_PERFORMANCE_QUERY_KHR, pNext=[counters])


@rows(
    row("queueFamilyIndex-03236", family=twin(len(Family) - 1, len(Family))),
    row("performanceCounterQueryPools-03237", without="performanceCounterQueryPools"),
    owners="VkQueryPoolPerformanceCreateInfoKHR",
)
def test_creation(gpu, owner, **changes):
    counter_pool(gpu, **changes)


@rows(
    row("device-03235", releases=twin(1, 2)),
    row("device-03235", releases=twin(2, 3), given={"holders": 2}),
    owners="vkReleaseProfilingLockKHR",
)
def test_release(gpu, owner, releases, holders=1):
    for _ in range(holders):
        gpu.vkAcquireProfilingLockKHR({})
    for _ in range(releases):
        gpu.vkReleaseProfilingLockKHR()


@rows(
    row("queryPool-07289", family=Family.COMPUTE),
    row("queryPool-03223", locked_first=False),
    owners=("vkCmdBeginQuery", "vkCmdBeginQueryIndexedEXT"),
)
def test_begin(gpu, owner, family=Family.UNIVERSAL, locked_first=True):
    early = gpu.recording()
    gpu.vkAcquireProfilingLockKHR({})
    gpu.call(owner, gpu.recording() if locked_first else early, counter_pool(gpu, family), 0)


@rows(
    row("pCommandBuffers-03220", interrupted=True, owners="vkQueueSubmit"),
    row("commandBuffer-03880", interrupted=True, owners="vkQueueSubmit2"),
    valid("passes are not counted", passes=2, owners="vkQueueSubmit"),
    valid("another holder stays", interrupted=True, holders=2, owners="vkQueueSubmit"),
)
def test_one_submission_for_each_pass(gpu, owner, interrupted=False, holders=1, passes=1):
    for _ in range(holders):
        gpu.vkAcquireProfilingLockKHR({})
    commands, pool = gpu.recording(), counter_pool(gpu)
    gpu.vkResetQueryPool(pool, 0, 1)
    gpu.vkCmdBeginQuery(commands, pool, 0)
    gpu.vkCmdEndQuery(commands, pool, 0)
    gpu.end(commands)
    if interrupted:
        gpu.vkReleaseProfilingLockKHR()
        gpu.vkAcquireProfilingLockKHR({})
    for _ in range(passes):
        gpu.submit_batches(owner, [commands])
        gpu.vkQueueWaitIdle(gpu.queue())
