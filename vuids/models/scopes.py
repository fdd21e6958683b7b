"""The scopes that one command opens and another closes, which decide what may be recorded between the two."""

from .. import tracks, vk


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    recording = call.commandBuffer.recording
    recording.has_rendering = True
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
def video_coding(call: vk.vkCmdBeginVideoCodingKHR | vk.vkCmdEndVideoCodingKHR) -> None:
    call.commandBuffer.recording.in_video_coding = isinstance(call, vk.vkCmdBeginVideoCodingKHR)


@tracks
def conditional_rendering(
    call: vk.vkCmdBeginConditionalRenderingEXT
    | vk.vkCmdBeginConditionalRendering2EXT
    | vk.vkCmdEndConditionalRenderingEXT,
) -> None:
    call.commandBuffer.recording.in_conditional_rendering = not isinstance(call, vk.vkCmdEndConditionalRenderingEXT)


@tracks
def transform_feedback_begun(call: vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdBeginTransformFeedback2EXT) -> None:
    call.commandBuffer.recording.in_transform_feedback = True


@tracks
def transform_feedback_ended(call: vk.vkCmdEndTransformFeedbackEXT | vk.vkCmdEndTransformFeedback2EXT) -> None:
    call.commandBuffer.recording.in_transform_feedback = False


@tracks
def per_tile_execution(call: vk.vkCmdBeginPerTileExecutionQCOM | vk.vkCmdEndPerTileExecutionQCOM) -> None:
    call.commandBuffer.recording.in_per_tile_execution = isinstance(call, vk.vkCmdBeginPerTileExecutionQCOM)


@tracks
def shader_instrumentation(call: vk.vkCmdBeginShaderInstrumentationARM | vk.vkCmdEndShaderInstrumentationARM) -> None:
    call.commandBuffer.recording.in_shader_instrumentation = isinstance(call, vk.vkCmdBeginShaderInstrumentationARM)


@tracks
def marker_opened(call: vk.vkCmdDebugMarkerBeginEXT) -> None:
    call.commandBuffer.recording.markers += 1


@tracks
def marker_closed(call: vk.vkCmdDebugMarkerEndEXT) -> None:
    recording = call.commandBuffer.recording
    recording.markers = max(recording.markers - 1, 0)
