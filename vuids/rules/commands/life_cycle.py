"""Beginning, ending and resetting command buffers."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.registration import tracks_failure
from ...knowledge.validity import ONE_TIME, PENDING, SIMULTANEOUS, about_state, state_of
from ...state import CommandBuffer
from ...state.command_buffers import EXECUTABLE, INITIAL, INVALID, RECORDING
from .inheritance import inherit

NOT_RESETTABLE = "was created without VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT"


def _is_resettable(commands: CommandBuffer) -> bool:
    return commands.pool.flags & vk.VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT != 0


@checks
def may_reset(call: vk.vkResetCommandBuffer) -> Findings:
    commands = call.commandBuffer
    if commands.in_use:
        yield "commandBuffer-00045", f"{show(call).commandBuffer} {PENDING}"
    if not _is_resettable(commands):
        yield "commandBuffer-00046", f"{show(call).commandBuffer} comes from {commands.pool}, which {NOT_RESETTABLE}"


def _reset(commands: CommandBuffer) -> None:
    commands.disturb()
    commands.state = INITIAL
    commands.generation += 1
    commands.recording.reset()


@tracks
def reset(call: vk.vkResetCommandBuffer) -> None:
    _reset(call.commandBuffer)


@tracks
def pool_reset(call: vk.vkResetCommandPool) -> None:
    for commands in call.commandPool.children(CommandBuffer):
        _reset(commands)


@checks
def may_begin(call: vk.vkBeginCommandBuffer) -> Findings:
    commands = call.commandBuffer
    if commands.in_use:
        yield "commandBuffer-00049", f"{show(call).commandBuffer} {PENDING}"
    elif commands.state != INITIAL and not _is_resettable(commands):
        yield (
            "commandBuffer-00050",
            f"{show(call).commandBuffer} has been begun before, and cannot be reset on its own: "
            f"{commands.pool} {NOT_RESETTABLE}",
        )


@checks
def usage(call: vk.vkBeginCommandBuffer) -> Findings:
    info = call.pBeginInfo
    if info.flags & ONE_TIME and info.flags & SIMULTANEOUS and call.commandBuffer.primary:
        yield "commandBuffer-02840", f"{show(info).flags} has two usages that a primary command buffer cannot combine"


@tracks
def begun(call: vk.vkBeginCommandBuffer) -> None:
    commands, info, recording = call.commandBuffer, call.pBeginInfo, call.commandBuffer.recording
    _reset(commands)
    commands.state = RECORDING
    recording.usage, recording.profiling_lock = info.flags, current.device.profiling_lock
    group = info.find(vk.VkDeviceGroupCommandBufferBeginInfo)
    recording.device_mask = group.deviceMask if group else (1 << current.device.group_size) - 1
    if not commands.primary and (inheritance := info.pInheritanceInfo):
        inherit(commands, inheritance)


@checks
def may_end(call: vk.vkEndCommandBuffer) -> Findings:
    if state_of(call.commandBuffer) != RECORDING:
        yield "commandBuffer-00059", f"{show(call).commandBuffer} {about_state(call.commandBuffer)}"


@checks
def scopes_are_closed(call: vk.vkEndCommandBuffer) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    if commands.primary and recording.in_render_pass:
        yield "commandBuffer-00060", f"{commands} is still inside a render pass instance"
    for query in recording.queries.active:
        yield "commandBuffer-00061", f"query {query.first} of {query.pool} was begun in {commands}, but not ended"
    if recording.in_conditional_rendering:
        yield "None-01978", f"conditional rendering was begun in {commands}, but not ended"
    if recording.in_video_coding:
        yield "None-06991", f"video coding was begun in {commands}, but not ended"
    if recording.in_shader_instrumentation:
        yield "commandBuffer-12372", f"shader instrumentation was begun in {commands}, but not ended"
    if not commands.primary and recording.labels:
        yield "commandBuffer-01815", f'the secondary {commands} leaves the label "{recording.labels[0].name}" open'
    if not commands.primary and recording.markers:
        yield "commandBuffer-00062", f"the secondary {commands} leaves {recording.markers} debug marker(s) open"


@tracks
def ended(call: vk.vkEndCommandBuffer) -> None:
    call.commandBuffer.state = EXECUTABLE


@tracks_failure
def end_failed(call: vk.vkEndCommandBuffer) -> None:
    call.commandBuffer.state = INVALID
