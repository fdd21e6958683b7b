"""What the counters of a performance query demand: its place in a command buffer, and a submission for each pass."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.containers import Set, scratch
from ...api.driver import ask, blanks
from ...api.wording import located
from ...knowledge.batches import command_buffers, waits
from ...knowledge.secondaries import taken_over
from ...knowledge.submitted_commands import Submit, SubmitInfo
from ...models.progress import may_be_held_back
from ...state import PhysicalDevice, QueryPool
from ...state.command_buffers import RECENT
from ...state.queries import CounterUse, QueryLog
from .active import Begin
from .pools import PERFORMANCE
from .results import Copy

WHOLE_BUFFER = 1 << vk.VK_PERFORMANCE_COUNTER_SCOPE_COMMAND_BUFFER_KHR
WHOLE_PASS = 1 << vk.VK_PERFORMANCE_COUNTER_SCOPE_RENDER_PASS_KHR
LIST_COUNTERS = vk.vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR

# Pools


def _counter_count(gpu: PhysicalDevice, family: int) -> int | None:
    count = blanks(int, 1)
    is_known = family < len(gpu.queue_families) and ask(LIST_COUNTERS, gpu, family, count, None, None) >= 0
    return count[0] if is_known else None


def _counters_exist(gpu: PhysicalDevice, info: vk.VkQueryPoolPerformanceCreateInfoKHR) -> Findings:
    if (count := _counter_count(gpu, info.queueFamilyIndex)) is None:
        return
    for position, index in enumerate(info.pCounterIndices):
        if index >= count:
            yield (
                "VUID-VkQueryPoolPerformanceCreateInfoKHR-pCounterIndices-03321",
                f"{show(info).pCounterIndices[position]} is not below the {count} counters of its queue family",
            )


@checks
def counters_of_pool(call: vk.vkCreateQueryPool) -> Findings:
    if info := call.pCreateInfo.find(vk.VkQueryPoolPerformanceCreateInfoKHR):
        yield from _counters_exist(call.device.physical_device, info)


@checks
def counters_of_question(call: vk.vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR) -> Findings:
    yield from _counters_exist(call.physicalDevice, call.pPerformanceQueryCreateInfo)


@tracks
def pool_created(call: vk.vkCreateQueryPool) -> None:
    info, pool = call.pCreateInfo.find(vk.VkQueryPoolPerformanceCreateInfoKHR), call.pQueryPool[0]
    if not info or call.pCreateInfo.queryType != PERFORMANCE:
        return
    count = _counter_count(call.device.physical_device, info.queueFamilyIndex) or 0
    if not count or any(index >= count for index in info.pCounterIndices):
        return
    gpu, counters, number = call.device.physical_device, blanks(vk.VkPerformanceCounterKHR, count), blanks(int, 1)
    ask(LIST_COUNTERS, gpu, info.queueFamilyIndex, number, None, None)
    if number[0] == count and ask(LIST_COUNTERS, gpu, info.queueFamilyIndex, number, counters, None) >= 0:
        for index in info.pCounterIndices:
            pool.counter_scopes |= 1 << (counters[index].scope & 31)
    ask(vk.vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR, gpu, info, number)
    pool.passes = number[0]


# Scopes


@checks
def begins_its_scope(call: Begin) -> Findings:
    recording, scopes, shown = call.commandBuffer.recording, call.queryPool.counter_scopes, show(call).queryPool
    if scopes & WHOLE_BUFFER and recording.suspensions.before:
        yield "queryPool-03224", f"{shown} counts whole command buffers, but {call.commandBuffer} has earlier commands"
    if scopes & WHOLE_PASS and recording.in_render_pass:
        yield "queryPool-03225", f"{shown} counts whole render passes, so it cannot begin inside one"


@tracks
def ended(call: vk.vkCmdEndQuery) -> None:
    recording = call.commandBuffer.recording
    if call.queryPool.counter_scopes & WHOLE_BUFFER:
        recording.queries.closed_at = current.site
        recording.suspensions.before &= ~RECENT


@checks
def nothing_follows(call: vk.vkEndCommandBuffer) -> Findings:
    recording = call.commandBuffer.recording
    if recording.queries.closed_at and recording.suspensions.before & RECENT:
        message = f"the query counts whole command buffers, but {call.commandBuffer} has later commands"
        yield "VUID-vkCmdEndQuery-queryPool-03227", located(message, at=recording.queries.closed_at)


# What one command buffer may hold


def _is_not_reset(identifier: str, log: QueryLog, pool: QueryPool, query: int) -> Findings:
    if (use := log.counters.get(pool)) and use.resets.get(query, 0):
        yield identifier, f"performance query {query} of {pool} is both reset and begun in {current.command_buffer}"


def _is_not_begun(identifier: str, log: QueryLog, pool: QueryPool, first: int, end: int) -> Findings:
    if use := log.counters.get(pool):
        for query in use.begun:
            if first <= query < end:
                yield (
                    identifier,
                    f"performance query {query} of {pool} is both begun and reset in {current.command_buffer}",
                )
                return


def _is_the_only_pool(identifier: str, log: QueryLog, pool: QueryPool) -> Findings:
    if features.performanceCounterMultipleQueryPools:
        return
    for other, use in log.counters.items():
        if other is not pool and len(use.begun):
            yield (
                identifier,
                f"{current.command_buffer} uses both {other} and {pool}, "
                "which needs the performanceCounterMultipleQueryPools feature",
            )


@checks
def may_begin(call: Begin) -> Findings:
    if call.queryPool.query_type == PERFORMANCE:
        log = call.commandBuffer.recording.queries
        yield from _is_not_reset("None-02863", log, call.queryPool, call.query)
        yield from _is_the_only_pool("queryPool-03226", log, call.queryPool)


@checks
def may_reset(call: vk.vkCmdResetQueryPool) -> Findings:
    if call.queryPool.query_type == PERFORMANCE:
        log, first = call.commandBuffer.recording.queries, call.firstQuery
        yield from _is_not_begun("firstQuery-02862", log, call.queryPool, first, first + call.queryCount)


@tracks
def recorded(call: Begin | vk.vkCmdResetQueryPool | Copy) -> None:
    if call.queryPool.query_type != PERFORMANCE:
        return
    use = call.commandBuffer.recording.queries.counters.add(call.queryPool)
    if isinstance(call, vk.vkCmdResetQueryPool):
        use.resets.set(call.firstQuery, call.firstQuery + call.queryCount, 1)
    elif isinstance(call, Copy):
        use.copied_at, use.copied_to_address = current.site, not isinstance(call, vk.vkCmdCopyQueryPoolResults)
    else:
        use.begun.add(call.query)


def _take_over(log: QueryLog, later: QueryLog) -> None:
    for pool, use in later.counters.items():
        merged = log.counters.add(pool)
        for query in use.begun:
            merged.begun.add(query)
        for first, end, _ in use.resets.parts():
            merged.resets.set(first, end, 1)
        if use.copied_at:
            merged.copied_at, merged.copied_to_address = use.copied_at, use.copied_to_address


def _may_follow(log: QueryLog, pool: QueryPool, later: CounterUse) -> Findings:
    for query in later.begun:
        yield from _is_not_reset("VUID-vkCmdBeginQuery-None-02863", log, pool, query)
    for first, end, _ in later.resets.parts():
        yield from _is_not_begun("VUID-vkCmdResetQueryPool-firstQuery-02862", log, pool, first, end)
    if len(later.begun):
        yield from _is_the_only_pool("VUID-vkCmdBeginQuery-queryPool-03226", log, pool)


@checks
def secondaries_fit(call: vk.vkCmdExecuteCommands) -> Findings:
    if not features.performanceCounterQueryPools:
        return
    log = scratch(QueryLog)
    _take_over(log, call.commandBuffer.recording.queries)
    for secondary in call.pCommandBuffers:
        for pool, use in secondary.recording.queries.counters.items():
            yield from _may_follow(log, pool, use)
        _take_over(log, secondary.recording.queries)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    if features.performanceCounterQueryPools:
        for secondary in taken_over(call):
            _take_over(call.commandBuffer.recording.queries, secondary.recording.queries)


# Passes


def _pass_of(batch: SubmitInfo) -> int:
    chosen = batch.find(vk.VkPerformanceQuerySubmitInfoKHR)
    return chosen.counterPassIndex if chosen else 0


def _begins(batch: SubmitInfo, pool: QueryPool) -> bool:
    for commands in command_buffers(batch):
        if (use := commands.recording.queries.counters.get(pool)) and len(use.begun):
            return True
    return False


def _about_passes(pool: QueryPool, submitted: int) -> str:
    return f"the counters of {pool} take {pool.passes} pass(es), of which {submitted} have been submitted"


@checks
def pass_exists(batch: SubmitInfo) -> Findings:
    if not (chosen := batch.find(vk.VkPerformanceQuerySubmitInfoKHR)):
        return
    most = 0
    for commands in command_buffers(batch):
        for pool, use in commands.recording.queries.counters.items():
            most = max(most, pool.passes if len(use.begun) else 0)
    if most and chosen.counterPassIndex >= most:
        yield (
            "VUID-VkPerformanceQuerySubmitInfoKHR-counterPassIndex-03221",
            f"{show(chosen).counterPassIndex} is not below the {most} pass(es) that the batch's counters take",
        )


@checks
def passes_precede_reading(call: vk.vkGetQueryPoolResults) -> Findings:
    pool = call.queryPool
    if len(pool.submitted_passes) < pool.passes:
        yield "queryType-09441", _about_passes(pool, len(pool.submitted_passes))


def _copy_is_complete(call: Submit, pool: QueryPool, use: CounterUse) -> Findings:
    """Work that waits for a timeline value may run after passes that are submitted later."""
    passes = scratch(Set[int])
    for number in pool.submitted_passes:
        passes.add(number)
    for batch in call.pSubmits:
        if any(semaphore.is_timeline for semaphore, _ in waits(batch)):
            return
        if _begins(batch, pool):
            passes.add(_pass_of(batch))
    if len(passes) < pool.passes and not may_be_held_back():
        yield (
            "VUID-vkCmdCopyQueryPoolResultsToMemoryKHR-queryType-09441"
            if use.copied_to_address
            else "VUID-vkCmdCopyQueryPoolResults-queryType-09441",
            located(_about_passes(pool, len(passes)), at=use.copied_at),
        )


@checks
def passes_precede_copying(call: Submit) -> Findings:
    if not features.performanceCounterQueryPools:
        return
    for batch in call.pSubmits:
        for commands in command_buffers(batch):
            for pool, use in commands.recording.queries.counters.items():
                if use.copied_at:
                    yield from _copy_is_complete(call, pool, use)


@tracks
def passes_submitted(call: Submit) -> None:
    if not features.performanceCounterQueryPools:
        return
    for batch in call.pSubmits:
        for commands in command_buffers(batch):
            for pool, use in commands.recording.queries.counters.items():
                if len(use.begun):
                    pool.submitted_passes.add(_pass_of(batch))
