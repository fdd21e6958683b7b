"""Render pass instances and video coding scopes, as far as they decide which commands may be recorded."""

from .. import tracks, vk


@tracks
def render_pass_begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    call.commandBuffer.recording.in_render_pass = True


@tracks
def render_pass_ended(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2) -> None:
    call.commandBuffer.recording.in_render_pass = False


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    recording = call.commandBuffer.recording
    recording.in_render_pass = recording.has_rendering = True
    recording.suspended = False
    recording.suspends = call.pRenderingInfo.flags & vk.VK_RENDERING_SUSPENDING_BIT != 0


@tracks
def rendering_ended(call: vk.vkCmdEndRendering | vk.vkCmdEndRendering2KHR) -> None:
    recording = call.commandBuffer.recording
    recording.in_render_pass = False
    recording.suspended = recording.suspends


@tracks
def rendering_in_secondaries(call: vk.vkCmdExecuteCommands) -> None:
    recording = call.commandBuffer.recording
    for secondary in call.pCommandBuffers:
        if secondary.recording.has_rendering:
            recording.has_rendering = True
            recording.suspended = secondary.recording.suspended


@tracks
def video_coding_begun(call: vk.vkCmdBeginVideoCodingKHR) -> None:
    call.commandBuffer.recording.in_video_coding = True


@tracks
def video_coding_ended(call: vk.vkCmdEndVideoCodingKHR) -> None:
    call.commandBuffer.recording.in_video_coding = False
