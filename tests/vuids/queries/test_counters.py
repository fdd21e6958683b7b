"""The null driver's counters count a command, a render pass and a command buffer. Each takes a pass."""

from tests.support import row, rows, twin, valid, vk

COMMAND, RENDER_PASS, COMMAND_BUFFER = range(3)
BEGINS = ("vkCmdBeginQuery", "vkCmdBeginQueryIndexedEXT")
ANY = {"either": "vkCmdEndQuery"}  # the finding is of another command than the one that begins
READS = ("vkGetQueryPoolResults", "vkCmdCopyQueryPoolResults", "vkCmdCopyQueryPoolResultsToMemoryKHR")


def pool_of(gpu, *counters):
    """With the profiling lock."""
    chain = [vk.QueryPoolPerformanceCreateInfoKHR(pCounterIndices=list(counters))]
    pool = gpu.query_pool(queryType=vk.QUERY_TYPE_PERFORMANCE_QUERY_KHR, queryCount=2, pNext=chain)
    gpu.vkResetQueryPool(pool, 0, 2)
    gpu.vkAcquireProfilingLockKHR({})
    return pool


def counting(gpu, pool, commands, query=0, begin="vkCmdBeginQuery"):
    gpu.call(begin, commands, pool, query)
    gpu.vkCmdEndQuery(commands, pool, query)
    return commands


@rows(row("VkQueryPoolPerformanceCreateInfoKHR-pCounterIndices-03321", counter=twin(2, 3)))
def test_counter(gpu, counter):
    pool_of(gpu, COMMAND, counter)


@rows(row("VkQueryPoolPerformanceCreateInfoKHR-pCounterIndices-03321", counter=twin(2, 3)))
def test_asking_for_passes(gpu, counter):
    gpu.vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR({"pCounterIndices": [counter]})


@rows(
    row("queryPool-03224", counter=COMMAND_BUFFER, given={"steps": "fill begin"}),
    row("queryPool-03225", counter=RENDER_PASS, given={"steps": "render begin"}),
    row("vkCmdEndQuery-queryPool-03227", counter=COMMAND_BUFFER, given={"steps": "begin end fill"}, owners=ANY),
    row(
        "vkCmdEndQuery-None-07007",
        steps=twin("begin render stop end", "begin render end"),
        given={"counter": RENDER_PASS},
        owners=ANY,
    ),
    valid("all of a command buffer", counter=COMMAND_BUFFER, steps="begin fill render stop end"),
    owners=BEGINS,
)
def test_scope(gpu, owner, steps, counter=COMMAND):
    pool, commands = pool_of(gpu, counter), gpu.recording()
    actions = {
        "begin": lambda: gpu.call(owner if owner in BEGINS else BEGINS[0], commands, pool, 0),
        "end": lambda: gpu.vkCmdEndQuery(commands, pool, 0),
        "fill": lambda: gpu.vkCmdFillBuffer(commands, gpu.bound_buffer(), 0, 4, 0),
        "render": lambda: gpu.in_rendering(commands),
        "stop": lambda: gpu.vkCmdEndRendering(commands),
    }
    for step in steps.split():
        actions[step]()
    if "end" in steps.split():
        gpu.end(commands)


SEVERAL = "performanceCounterMultipleQueryPools"
NESTED = {"secondary": True}


@rows(
    row("None-02863", reset=twin(1, 0), owners=BEGINS),
    row("queryPool-03226", without=SEVERAL, given={"another": True}, owners=BEGINS),
    row("vkCmdBeginQuery-None-02863", reset=twin(1, 0), given=NESTED),
    row("vkCmdBeginQuery-queryPool-03226", without=SEVERAL, given=NESTED | {"another": True}),
    row("vkCmdResetQueryPool-firstQuery-02862", reset_after=twin(1, 0)),
    row("vkCmdResetQueryPool-firstQuery-02862", reset_after=twin(1, 0), given=NESTED),
)
def test_company(gpu, owner="vkCmdBeginQuery", reset=None, another=False, reset_after=None, secondary=False):
    pool, commands = pool_of(gpu, COMMAND), gpu.recording()
    if reset is not None:
        gpu.vkCmdResetQueryPool(commands, pool, reset, 1)
    if another:
        counting(gpu, pool_of(gpu, COMMAND), commands)
    if secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(counting(gpu, pool, gpu.recording(secondary=True)))])
    else:
        counting(gpu, pool, commands, begin=owner)
    if reset_after is not None:
        gpu.vkCmdResetQueryPool(commands, pool, reset_after, 1)


@rows(
    row("VkPerformanceQuerySubmitInfoKHR-counterPassIndex-03221", passes=(0, 2)),
    *(row(f"{read}-queryType-09441", passes=(0,), given={"read": read}) for read in READS),
    row("vkGetQueryPoolResults-queryType-09441", passes=(0, 0)),
)
def test_passes(gpu, passes=(1, 0), read=READS[0]):
    pool = pool_of(gpu, COMMAND, RENDER_PASS)
    commands, copy = gpu.end(counting(gpu, pool, gpu.recording())), gpu.recording()
    if read != READS[0]:
        gpu.query_results(pool, read, copy)
    for number in passes:
        gpu.submit(commands, pNext=[vk.PerformanceQuerySubmitInfoKHR(counterPassIndex=number)])
        gpu.vkQueueWaitIdle(gpu.queue())
    gpu.submit(gpu.end(copy))
    gpu.query_results(pool)
