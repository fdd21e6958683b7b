"""Conditional rendering."""

from ... import Findings, checks, show, tracks, vk
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.comparisons import is_multiple
from ...knowledge.resources import has_memory, has_usage
from ...state.command_buffers import Recording
from .addressed import has_size

Begin = vk.vkCmdBeginConditionalRenderingEXT | vk.vkCmdBeginConditionalRendering2EXT

CONDITIONS = vk.VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT
CONDITION_SIZE = 4
NESTED = {vk.vkCmdBeginConditionalRenderingEXT: "None-01980", vk.vkCmdBeginConditionalRendering2EXT: "None-13063"}


def _subpass(recording: Recording) -> int:
    return recording.subpasses + 1 if recording.in_render_pass else 0


@tracks
def begun(call: Begin) -> None:
    call.commandBuffer.recording.conditional_subpass = _subpass(call.commandBuffer.recording)


@checks
def is_not_nested(call: Begin) -> Findings:
    if call.commandBuffer.recording.in_conditional_rendering:
        yield NESTED[type(call)], f"conditional rendering is already active in {call.commandBuffer}"


@checks
def condition(info: vk.VkConditionalRenderingBeginInfoEXT) -> Findings:
    buffer, shown = info.buffer, show(info)
    yield from has_memory("buffer-01981", buffer, shown.buffer)
    yield from has_usage("buffer-01982", buffer, CONDITIONS, shown.buffer)
    yield from is_multiple("offset-01984", info.offset, 4, shown.offset)
    if info.offset + CONDITION_SIZE > buffer.size:
        yield "offset-01983", f"{shown.offset} leaves no room for the condition in {buffer} ({buffer.size} bytes)"


@checks
def addressed_condition(info: vk.VkConditionalRenderingBeginInfo2EXT) -> Findings:
    given = info.addressRange
    yield from range_has_usage("addressRange-13064", CONDITIONS, given)
    yield from is_multiple("addressRange-13065", given.address, 4, show(given).address)
    yield from has_size("addressRange-13066", given, CONDITION_SIZE)


@checks
def ends_where_it_began(call: vk.vkCmdEndConditionalRenderingEXT) -> Findings:
    recording = call.commandBuffer.recording
    began = recording.conditional_subpass
    is_resumed = recording.in_render_pass and recording.rendering.flags & vk.VK_RENDERING_RESUMING_BIT != 0
    if not recording.in_conditional_rendering:
        yield "None-01985", f"conditional rendering is not active in {call.commandBuffer}"
    elif not began and recording.in_render_pass:
        yield "None-01986", "conditional rendering began outside a render pass instance, so it cannot end inside one"
    elif began != _subpass(recording) and not is_resumed:
        yield "None-01987", "conditional rendering began in a subpass that has ended since"
