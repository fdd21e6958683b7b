"""Tracing rays with parameters that lie in a buffer.

The parameters are read at submission where they can only have come from the host: their memory is mapped and coherent,
the queue is idle, and no dependency or wait precedes the command by which it could see a later write.
"""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.registration import complete
from ...api.views import array_at
from ...api.wording import located
from ...knowledge.address_ranges import address_has_room, is_address_for
from ...knowledge.addresses import buffer_at
from ...knowledge.batches import waits
from ...knowledge.comparisons import is_multiple, needs
from ...knowledge.secondaries import taken_over
from ...knowledge.submitted_commands import Submit, submitted_by
from ...state.acceleration import IndirectTrace
from ...state.command_buffers import Recording
from .tables import launch, stored_regions

Indirect = vk.vkCmdTraceRaysIndirectKHR | vk.vkCmdTraceRaysIndirect2KHR

LAUNCH_SIZE, WITH_TABLES_SIZE = 12, 100
FORMS = {
    vk.vkCmdTraceRaysIndirectKHR: (
        "rayTracingPipelineTraceRaysIndirect-03637",
        "rayTracingPipelineTraceRaysIndirect",
        LAUNCH_SIZE,
    ),
    vk.vkCmdTraceRaysIndirect2KHR: (
        "rayTracingPipelineTraceRaysIndirect2-03637",
        "rayTracingPipelineTraceRaysIndirect2",
        WITH_TABLES_SIZE,
    ),
}
BEFORE_PARAMETERS = (
    vk.VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT
    | vk.VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT
    | vk.VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT
    | vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT
)


@checks
def parameters(call: Indirect) -> Findings:
    identifier, feature, size = FORMS[type(call)]
    address, shown = call.indirectDeviceAddress, show(call).indirectDeviceAddress
    yield from needs(identifier, True, feature, "this command")
    yield from is_multiple("indirectDeviceAddress-03634", address, 4, shown)
    yield from is_address_for("indirectDeviceAddress-03633", address, vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, shown)
    yield from address_has_room("indirectDeviceAddress-03636", address, size, shown)


@checks
def motion(call: Indirect) -> Findings:
    pipeline = call.commandBuffer.recording.bound.ray_tracing.pipeline
    if pipeline and pipeline.described:
        yield from needs(
            "rayTracingMotionBlurPipelineTraceRaysIndirect-04951",
            pipeline.flags & vk.VK_PIPELINE_CREATE_RAY_TRACING_ALLOW_MOTION_BIT_NV != 0,
            "rayTracingMotionBlurPipelineTraceRaysIndirect",
            f"the motion in {pipeline}",
        )


# What may feed the parameters


def _is_enabled() -> bool:
    return features.rayTracingPipelineTraceRaysIndirect or features.rayTracingPipelineTraceRaysIndirect2


def _may_be_fed(recording: Recording) -> bool:
    """A render pass has dependencies of its own."""
    return recording.rays.awaits_parameters or recording.subpasses != 0


@tracks
def barrier(call: vk.vkCmdPipelineBarrier) -> None:
    if (
        _is_enabled()
        and call.raw.dstStageMask & BEFORE_PARAMETERS
        and call.memoryBarrierCount + call.bufferMemoryBarrierCount
    ):
        call.commandBuffer.recording.rays.awaits_parameters = True


@tracks
def barrier_2(call: vk.vkCmdPipelineBarrier2) -> None:
    if not _is_enabled():
        return
    info, stages = call.pDependencyInfo, 0
    for of_memory in info.pMemoryBarriers:
        stages |= of_memory.raw.dstStageMask
    for of_buffer in info.pBufferMemoryBarriers:
        stages |= of_buffer.raw.dstStageMask
    if stages & BEFORE_PARAMETERS or info.raw.pNext:
        call.commandBuffer.recording.rays.awaits_parameters = True


@tracks
def events_awaited(call: vk.vkCmdWaitEvents | vk.vkCmdWaitEvents2) -> None:
    call.commandBuffer.recording.rays.awaits_parameters = True


@tracks
def traced(call: Indirect) -> None:
    if not _may_be_fed(call.commandBuffer.recording):
        trace = call.commandBuffer.recording.rays.indirect_traces.add()
        trace.address, trace.site = call.raw.indirectDeviceAddress, current.site
        trace.has_tables = isinstance(call, vk.vkCmdTraceRaysIndirect2KHR)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recording = call.commandBuffer.recording
    for secondary in taken_over(call):
        if _is_enabled() and not _may_be_fed(recording):
            for trace in secondary.recording.rays.indirect_traces:
                recording.rays.indirect_traces.append(trace)
            recording.rays.awaits_parameters = _may_be_fed(secondary.recording)


# Submission


def _on_the_host(address: int, size: int) -> int:
    """Where the application has mapped these bytes, or 0."""
    buffer = buffer_at(address, size)
    memory = buffer.memory if buffer else None
    if (
        not buffer
        or not memory
        or not memory.mapped
        or not memory.property_flags & vk.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
    ):
        return 0
    offset = address - buffer.address + buffer.memory_offset - memory.map_offset
    return memory.map_address + offset if 0 <= offset <= memory.map_size - size else 0


def _stored(trace: IndirectTrace) -> Findings:
    """A launch of no rays reads no table, and is what a driver that executes nothing leaves there."""
    if trace.has_tables and (address := _on_the_host(trace.address, WITH_TABLES_SIZE)):
        given = array_at(vk.VkTraceRaysIndirectCommand2KHR, address, 1, "indirectDeviceAddress")[0]
        if given.width and given.height and given.depth:
            for identifier, message in launch(given):
                yield complete(identifier, "VkTraceRaysIndirectCommand2KHR"), located(message, at=trace.site)
            for identifier, message in stored_regions(given):
                yield complete(identifier, "VkTraceRaysIndirectCommand2KHR"), located(message, at=trace.site)
    elif not trace.has_tables and (address := _on_the_host(trace.address, LAUNCH_SIZE)):
        for identifier, message in launch(
            array_at(vk.VkTraceRaysIndirectCommandKHR, address, 1, "indirectDeviceAddress")[0]
        ):
            yield complete(identifier, "VkTraceRaysIndirectCommandKHR"), located(message, at=trace.site)


@checks
def parameters_from_the_host(call: Submit) -> Findings:
    if not _is_enabled() or call.queue.finished < call.queue.submitted:
        return
    for batch in call.pSubmits:
        if any(True for _ in waits(batch)):
            return
    for commands in submitted_by(call):
        for trace in commands.recording.rays.indirect_traces:
            yield from _stored(trace)
        if _may_be_fed(commands.recording):
            return
