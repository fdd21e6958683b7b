"""Performance counters, and the profiling lock that their command buffers need."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...knowledge.submitted_commands import Submit, shown_in, submitted_by
from ...state import CommandBuffer
from .active import Begin
from .pools import PERFORMANCE

LOCK_WAS_RELEASED = {vk.vkQueueSubmit: "pCommandBuffers-03220", vk.vkQueueSubmit2: "commandBuffer-03880"}


def _locked_throughout(commands: CommandBuffer) -> bool:
    return current.device.profiling_holders > 0 and commands.recording.profiling_lock == current.device.profiling_lock


@tracks
def lock_acquired(call: vk.vkAcquireProfilingLockKHR) -> None:
    call.device.profiling_lock += call.device.profiling_holders == 0
    call.device.profiling_holders += 1


@checks
def lock_is_held(call: vk.vkReleaseProfilingLockKHR) -> Findings:
    if not call.device.profiling_holders:
        yield "device-03235", f"the profiling lock of {call.device} is not held"


@tracks
def lock_released(call: vk.vkReleaseProfilingLockKHR) -> None:
    call.device.profiling_holders = max(call.device.profiling_holders - 1, 0)


@checks
def counters(info: vk.VkQueryPoolPerformanceCreateInfoKHR) -> Findings:
    count = len(current.device.physical_device.queue_families)
    if info.queueFamilyIndex >= count:
        yield "queueFamilyIndex-03236", f"{show(info).queueFamilyIndex} is not below the {count} queue families"
    if not features.performanceCounterQueryPools:
        yield (
            "performanceCounterQueryPools-03237",
            f"{show(info)} needs the performanceCounterQueryPools feature, which is not enabled",
        )


@checks
def may_begin(call: Begin) -> Findings:
    commands, pool = call.commandBuffer, call.queryPool
    if pool.query_type != PERFORMANCE:
        return
    if pool.performance_family != commands.pool.family:
        yield (
            "queryPool-07289",
            f"{show(call).queryPool} has the counters of queue family {pool.performance_family}, "
            f"but {commands} is for {commands.pool.family}",
        )
    if not _locked_throughout(commands):
        yield "queryPool-03223", f"the profiling lock has not been held ever since {commands} was begun"


@checks
def lock_was_kept(call: Submit) -> Findings:
    for position, commands in enumerate(submitted_by(call)):
        if PERFORMANCE in commands.recording.queries.begun_types and not _locked_throughout(commands):
            yield (
                LOCK_WAS_RELEASED[type(call)],
                f"{shown_in(call, position)} has a performance query, "
                "but the profiling lock has not been held ever since it was begun",
            )
