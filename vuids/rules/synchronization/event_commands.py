"""Where the commands that set, reset and wait for events may be recorded."""

from ... import Findings, checks, show, tracks, vk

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
    mask = recording.rendering.device_mask
    if mask and not mask & (mask - 1):
        recording.synchronization.device_mask = mask


@checks
def not_per_tile(call: Wait) -> Findings:
    if call.commandBuffer.recording.in_per_tile_execution:
        yield (
            "None-10655" if isinstance(call, vk.vkCmdWaitEvents) else "None-10654",
            f"{show(call).commandBuffer} cannot wait for events during per-tile execution",
        )
