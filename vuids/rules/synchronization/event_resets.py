"""A reset does not overtake the last wait for its event, in one command buffer or from one to the next."""

from ... import Findings, checks, current, tracks, vk
from ...api.containers import scratch
from ...api.wording import located
from ...knowledge.barriers import destination_stages
from ...knowledge.batches import command_buffers
from ...knowledge.secondaries import taken_over
from ...knowledge.stages import ALL_COMMANDS, TOP, stage_names
from ...knowledge.sync_scopes import second_scope
from ...state import CommandBuffer
from ...state.synchronization import WAIT_EVENTS, WAIT_EVENTS2, Blockage, EventReset
from .event_commands import Reset, Wait


def _describe(call: Reset, reset: EventReset) -> None:
    reset.event, reset.stages, reset.site = call.event, call.stageMask, current.site
    reset.is_second_form = isinstance(call, vk.vkCmdResetEvent2)


def _about(reset: EventReset, blockage: Blockage) -> str:
    return located(
        f"a stageMask of {stage_names(reset.stages)} lets {reset.event} be reset before the earlier wait for it, "
        f"which only holds up {stage_names(blockage.stages)}",
        at=reset.site,
        related={"the event was waited for here": blockage.site},
    )


def _follows_wait(reset: EventReset, waiter: CommandBuffer) -> Findings:
    blockage = waiter.recording.synchronization.blockages.get(reset.event)
    if not blockage or (second_scope(blockage.stages) | ALL_COMMANDS) & (reset.stages | TOP):
        return
    if not reset.is_second_form and blockage.command == WAIT_EVENTS:
        yield "VUID-vkCmdResetEvent-event-03834", _about(reset, blockage)
    elif not reset.is_second_form:
        yield "VUID-vkCmdResetEvent-event-03835", _about(reset, blockage)
    elif blockage.command == WAIT_EVENTS:
        yield "VUID-vkCmdResetEvent2-event-03831", _about(reset, blockage)
    else:
        yield "VUID-vkCmdResetEvent2-event-03832", _about(reset, blockage)


@checks
def within_commands(call: Reset) -> Findings:
    reset = scratch(EventReset)
    _describe(call, reset)
    yield from _follows_wait(reset, call.commandBuffer)


@checks
def among_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    waiter = call.commandBuffer
    for secondary in call.pCommandBuffers:
        for reset in secondary.recording.synchronization.early_resets:
            yield from _follows_wait(reset, waiter)
        if secondary.recording.synchronization.has_dependency:
            waiter = secondary


@checks
def within_batch(batch: vk.VkSubmitInfo | vk.VkSubmitInfo2) -> Findings:
    """From one batch to the next, a semaphore may order the two."""
    waiter: CommandBuffer | None = None
    for commands in command_buffers(batch):
        for reset in commands.recording.synchronization.early_resets:
            if waiter:
                yield from _follows_wait(reset, waiter)
        if commands.recording.synchronization.has_dependency:
            waiter = commands


@tracks
def reset_recorded(call: Reset) -> None:
    recorded = call.commandBuffer.recording.synchronization
    if not recorded.has_dependency:
        _describe(call, recorded.early_resets.add())


def _extend_dependencies(commands: CommandBuffer) -> None:
    commands.recording.synchronization.has_dependency = True
    commands.recording.synchronization.blockages.clear()


@tracks
def stages_blocked(call: Wait) -> None:
    _extend_dependencies(call.commandBuffer)
    stages = 0
    if isinstance(call, vk.vkCmdWaitEvents):
        stages = call.dstStageMask
    else:
        for info in call.pDependencyInfos:
            stages |= destination_stages(info) if not info.raw.pNext else TOP  # barriers in the chain may hold up any
    for event in call.pEvents:
        blockage = call.commandBuffer.recording.synchronization.blockages.add(event)
        blockage.command = WAIT_EVENTS if isinstance(call, vk.vkCmdWaitEvents) else WAIT_EVENTS2
        blockage.stages, blockage.site = stages, current.site


@tracks
def dependency_recorded(
    call: vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2 | vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2,
) -> None:
    _extend_dependencies(call.commandBuffer)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recorded = call.commandBuffer.recording.synchronization
    for secondary in taken_over(call):
        inner = secondary.recording.synchronization
        if not recorded.has_dependency:
            for reset in inner.early_resets:
                recorded.early_resets.append(reset)
        if inner.has_dependency:
            recorded.has_dependency, recorded.blockages = True, inner.blockages
