"""Where the commands that set, reset and wait for events may be recorded."""

from ... import Findings, checks, show, tracks, vk
from ...knowledge.stages import ALL_COMMANDS, TOP, stage_names
from ...knowledge.sync_scopes import second_scope
from ...state.synchronization import WAIT_EVENTS, WAIT_EVENTS2
from .barriers import destination_stages

Reset = vk.vkCmdResetEvent | vk.vkCmdResetEvent2
Wait = vk.vkCmdWaitEvents | vk.vkCmdWaitEvents2

ON_ONE_DEVICE = {
    vk.vkCmdSetEvent: "commandBuffer-01152",
    vk.vkCmdSetEvent2: "commandBuffer-03826",
    vk.vkCmdResetEvent: "commandBuffer-01157",
    vk.vkCmdResetEvent2: "commandBuffer-03833",
    vk.vkCmdWaitEvents: "commandBuffer-01167",
    vk.vkCmdWaitEvents2: "commandBuffer-03846",
}
# The identifiers for a reset that races with vkCmdWaitEvents, and with vkCmdWaitEvents2.
AFTER_WAIT = {vk.vkCmdResetEvent: ("event-03834", "event-03835"), vk.vkCmdResetEvent2: ("event-03831", "event-03832")}


@checks
def one_device(call: vk.vkCmdSetEvent | vk.vkCmdSetEvent2 | Reset | Wait) -> Findings:
    recording = call.commandBuffer.recording
    mask = recording.synchronization.device_mask or recording.device_mask
    if mask.bit_count() > 1:
        yield (
            ON_ONE_DEVICE[type(call)],
            f"{show(call).commandBuffer} has device mask {mask:#x}, but must have one device",
        )


@tracks
def device_mask_set(call: vk.vkCmdSetDeviceMask) -> None:
    call.commandBuffer.recording.synchronization.device_mask = call.deviceMask


@tracks
def device_mask_narrowed(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2 | vk.vkCmdBeginRendering) -> None:
    recording = call.commandBuffer.recording
    if recording.rendering.device_mask.bit_count() == 1:
        recording.synchronization.device_mask = recording.rendering.device_mask


@checks
def not_per_tile(call: Wait) -> Findings:
    if call.commandBuffer.recording.in_per_tile_execution:
        yield (
            "None-10655" if isinstance(call, vk.vkCmdWaitEvents) else "None-10654",
            f"{show(call).commandBuffer} cannot wait for events during per-tile execution",
        )


@checks
def reset_follows_wait(call: Reset) -> Findings:
    blockage = call.commandBuffer.recording.synchronization.blockages.get(call.event)
    if blockage and not (second_scope(blockage.stages) | ALL_COMMANDS) & (call.stageMask | TOP):
        after_first, after_second = AFTER_WAIT[type(call)]
        yield (
            after_first if blockage.command == WAIT_EVENTS else after_second,
            f"{show(call).stageMask} lets {call.event} be reset before the earlier wait for it, "
            f"which only holds up {stage_names(blockage.stages)}",
        )


@tracks
def stages_blocked(call: Wait) -> None:
    blockages = call.commandBuffer.recording.synchronization.blockages
    blockages.clear()
    stages = 0
    if isinstance(call, vk.vkCmdWaitEvents):
        stages = call.dstStageMask
    else:
        for info in call.pDependencyInfos:
            stages |= destination_stages(info) if not info.raw.pNext else TOP  # barriers in the chain may hold up any
    for event in call.pEvents:
        blockage = blockages.add(event)
        blockage.command, blockage.stages = (
            WAIT_EVENTS if isinstance(call, vk.vkCmdWaitEvents) else WAIT_EVENTS2,
            stages,
        )


@tracks
def dependency_may_be_extended(
    call: vk.vkCmdPipelineBarrier
    | vk.vkCmdPipelineBarrier2
    | vk.vkCmdEndRenderPass
    | vk.vkCmdEndRenderPass2
    | vk.vkCmdExecuteCommands,
) -> None:
    call.commandBuffer.recording.synchronization.blockages.clear()
