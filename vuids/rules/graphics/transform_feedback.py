"""Transform feedback: its buffers, its counters, and when it is active."""

from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...api.inspection import readable
from ...api.lifetime import lookup
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.comparisons import at_most, below, ends_within, is_multiple
from ...knowledge.resources import has_memory, has_usage, starts_inside

Bind = vk.vkCmdBindTransformFeedbackBuffersEXT | vk.vkCmdBindTransformFeedbackBuffers2EXT
Begin = vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdBeginTransformFeedback2EXT
End = vk.vkCmdEndTransformFeedbackEXT | vk.vkCmdEndTransformFeedback2EXT

CAPTURE = vk.VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
COUNTER = vk.VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT
WORD = 4  # the alignment of captured data, and the size of a counter


class Range(NamedTuple):
    first_member: str
    count_member: str
    first_too_high: str
    past_end: str


RANGES = {
    vk.vkCmdBindTransformFeedbackBuffersEXT: Range(
        "firstBinding", "bindingCount", first_too_high="firstBinding-02356", past_end="firstBinding-02357"
    ),
    vk.vkCmdBindTransformFeedbackBuffers2EXT: Range(
        "firstBinding", "bindingCount", first_too_high="firstBinding-02356", past_end="firstBinding-02357"
    ),
    vk.vkCmdBeginTransformFeedbackEXT: Range(
        "firstCounterBuffer", "counterBufferCount", first_too_high="firstCounter-02368", past_end="firstCounter-02369"
    ),
    vk.vkCmdBeginTransformFeedback2EXT: Range(
        "firstCounterRange", "counterRangeCount", first_too_high="firstCounter-02368", past_end="firstCounter-02369"
    ),
    vk.vkCmdEndTransformFeedbackEXT: Range(
        "firstCounterBuffer",
        "counterBufferCount",
        first_too_high="firstCounterBuffer-02376",
        past_end="firstCounterBuffer-02377",
    ),
    vk.vkCmdEndTransformFeedback2EXT: Range(
        "firstCounterRange",
        "counterRangeCount",
        first_too_high="firstCounterBuffer-02376",
        past_end="firstCounterBuffer-02377",
    ),
}


class CounterBuffers(NamedTuple):
    invalid: str
    too_small: str
    only_offsets: str
    unusable: str


COUNTER_BUFFERS = {
    vk.vkCmdBeginTransformFeedbackEXT: CounterBuffers(
        invalid="counterBufferCount-02607",
        too_small="pCounterBufferOffsets-02370",
        only_offsets="pCounterBuffer-02371",
        unusable="pCounterBuffers-02372",
    ),
    vk.vkCmdEndTransformFeedbackEXT: CounterBuffers(
        invalid="counterBufferCount-02608",
        too_small="pCounterBufferOffsets-02378",
        only_offsets="pCounterBuffer-02379",
        unusable="pCounterBuffers-02380",
    ),
}


class CounterRanges(NamedTuple):
    too_small: str
    unusable: str


COUNTER_RANGES = {
    vk.vkCmdBeginTransformFeedback2EXT: CounterRanges(too_small="pCounterInfos-13093", unusable="pCounterInfos-13094"),
    vk.vkCmdEndTransformFeedback2EXT: CounterRanges(too_small="pCounterInfos-13095", unusable="pCounterInfos-13096"),
}


@checks
def index_range(call: Bind | Begin | End) -> Findings:
    first, count, first_too_high, past_end = RANGES[type(call)]
    shown_first, shown_count = getattr(show(call), first), getattr(show(call), count)
    end, limit = getattr(call, first) + getattr(call, count), "maxTransformFeedbackBuffers"
    yield from below(first_too_high, getattr(call, first), limit, shown_first)
    yield from ends_within(past_end, end, limit, shown_first, shown_count)


# Buffers


@checks
def bound_while_inactive(call: Bind) -> Findings:
    if call.commandBuffer.recording.in_transform_feedback:
        yield "None-02365", f"transform feedback is active in {call.commandBuffer}"


@checks
def capture_buffers(call: vk.vkCmdBindTransformFeedbackBuffersEXT) -> Findings:
    for i, buffer in enumerate(call.pBuffers):
        offset, shown = call.pOffsets[i], show(call).pOffsets[i]
        yield from has_usage("pBuffers-02360", buffer, CAPTURE, show(call).pBuffers[i])
        yield from has_memory("pBuffers-02364", buffer, show(call).pBuffers[i])
        yield from starts_inside("pOffsets-02358", buffer, offset, shown)
        yield from is_multiple("pOffsets-02359", offset, WORD, shown)
        if call.raw.pSizes and call.pSizes[i] != vk.VK_WHOLE_SIZE and offset + call.pSizes[i] > buffer.size:
            yield "pOffsets-02363", f"{shown} plus {show(call).pSizes[i]} exceeds the size of {buffer} ({buffer.size})"


@checks
def capture_ranges(call: vk.vkCmdBindTransformFeedbackBuffers2EXT) -> Findings:
    for info in call.pBindingInfos:
        given = info.addressRange
        yield from is_multiple("addressRange-13090", given.address, WORD, show(given).address)
        yield from range_has_usage("addressRange-13091", CAPTURE, given)
        yield from at_most("addressRange-13092", given.size, "maxTransformFeedbackBufferSize", show(given).size)


@tracks
def buffers_bound(call: Bind) -> None:
    recording = call.commandBuffer.recording
    recording.transform_feedback_buffers = max(
        recording.transform_feedback_buffers, call.firstBinding + call.bindingCount
    )


# Beginning and ending


@checks
def beginning(call: Begin) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    if recording.in_transform_feedback:
        yield "None-02367", f"transform feedback is already active in {commands}"
    if recording.in_render_pass and recording.rendering.subpass.view_mask:
        yield (
            "None-02373",
            f"{commands} is in a multiview render pass instance, with view mask "
            f"{recording.rendering.subpass.view_mask:#x}",
        )
    if recording.in_per_tile_execution:
        yield "None-10656", f"{commands} is in per-tile execution"
    first, count, _, _ = RANGES[type(call)]
    if getattr(call, first) + getattr(call, count) > recording.transform_feedback_buffers:
        yield (
            "firstCounter-09630",
            f"{getattr(show(call), first)} plus {getattr(show(call), count)} exceeds the "
            f"{recording.transform_feedback_buffers} transform feedback buffers that are bound",
        )


@checks
def ending(call: End) -> Findings:
    if not call.commandBuffer.recording.in_transform_feedback:
        yield "None-02375", f"transform feedback is not active in {call.commandBuffer}"
    if call.commandBuffer.recording.in_per_tile_execution:
        yield "None-10657", f"{call.commandBuffer} is in per-tile execution"


@checks
def counter_buffers(call: vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdEndTransformFeedbackEXT) -> Findings:
    invalid, too_small, only_offsets, unusable = COUNTER_BUFFERS[type(call)]
    if not call.raw.pCounterBuffers:
        if call.raw.pCounterBufferOffsets:
            yield only_offsets, f"{show(call).pCounterBufferOffsets} must be NULL, as pCounterBuffers is"
        return
    if call.counterBufferCount and not readable(call.raw.pCounterBuffers, 8 * call.counterBufferCount):
        yield invalid, f"{show(call).pCounterBuffers} does not point to {call.counterBufferCount} readable handles"
    for i, handle in enumerate(call.pCounterBuffers.raw):
        shown = show(call).pCounterBuffers[i]
        if handle and not lookup("VkBuffer", handle):
            yield invalid, f"{shown} is not a live VkBuffer: it has been destroyed, or was never created"
        elif handle and (buffer := call.pCounterBuffers[i]):
            yield from has_usage(unusable, buffer, COUNTER, shown)
            offset = call.pCounterBufferOffsets[i] if call.raw.pCounterBufferOffsets else 0
            if offset + WORD > buffer.size:
                yield too_small, f"{shown} has {buffer.size} bytes, too few for a counter at offset {offset}"


@tracks
def counters_used(call: vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdEndTransformFeedbackEXT) -> None:
    for handle in call.pCounterBuffers.raw:
        call.commandBuffer.refer(lookup("VkBuffer", handle))


@checks
def counter_ranges(call: vk.vkCmdBeginTransformFeedback2EXT | vk.vkCmdEndTransformFeedback2EXT) -> Findings:
    too_small, unusable = COUNTER_RANGES[type(call)]
    for info in call.pCounterInfos:
        if 0 < info.addressRange.size < WORD:
            yield too_small, f"{show(info).addressRange.size} must be 0, or at least the {WORD} bytes of a counter"
        yield from range_has_usage(unusable, COUNTER, info.addressRange)
