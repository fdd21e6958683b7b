"""Descriptors that lead to an attachment of the subpass."""

from typing import NamedTuple

from ... import Findings, checks, current, features, named, vk
from ...api.caching import note
from ...api.containers import List
from ...api.inspection import separately
from ...knowledge.attachments import as_view, surely_overlaps
from ...knowledge.bind_points import GRAPHICS
from ...knowledge.bound import FRAGMENT, bit, covered, is_dynamic_now, knows, rasterizes, shader_at, value
from ...knowledge.descriptor_kinds import BUFFERS, INPUT_ATTACHMENT
from ...knowledge.formats import COLOR, DEPTH, STENCIL
from ...knowledge.work import Draw
from ...models.descriptor_keys import Keys, keys_of, needs_judging
from ...models.used_descriptors import (
    FEEDBACK_CONTROL,
    Generated,
    Used,
    dynamic_offset,
    is_attached,
    is_usable,
    point_of,
    program_at,
    slots_at,
    used_descriptors,
    view_in,
    where,
)
from ...state import Buffer, ImageView
from ...state.bound import Bound, Program
from ...state.bound_sets import BoundSet
from ...state.render_passes import Attachment
from ...state.shaders import ACCESSED, UNKNOWN, WRITTEN
from .contents import fit_together, is_fit, without_verdict
from .tiles import avoids_feedback_layout


class Loop(NamedTuple):
    when_written: str
    when_cleared: str
    name: str
    pipeline_flag: int


_DEPTH_STENCIL_LOOP = vk.VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
LOOPS = {
    COLOR: Loop(
        when_written="None-12338",
        when_cleared="None-10795",
        name="colour",
        pipeline_flag=vk.VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT,
    ),
    DEPTH: Loop(when_written="None-12339", when_cleared="None-10796", name="depth", pipeline_flag=_DEPTH_STENCIL_LOOP),
    STENCIL: Loop(
        when_written="None-12340", when_cleared="None-10797", name="stencil", pipeline_flag=_DEPTH_STENCIL_LOOP
    ),
}
LOOP_STATE = vk.VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT
WRITE_MASK, WRITE_ENABLE = vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT


def _overlaps(view: ImageView, slot: Attachment, aspect: int) -> bool:
    attached = as_view(slot.view)
    if not attached or not surely_overlaps(view, attached, aspect):
        return False
    mask = current.command_buffer.recording.rendering.subpass.view_mask
    return not mask or mask & 1 != 0


def _writes_color(bound: Bound, index: int) -> bool:
    shader, pipeline = shader_at(bound.graphics, FRAGMENT), bound.graphics.pipeline
    if not shader or len(current.command_buffer.recording.rendering.remapping.locations):
        return False
    if not any(output.location == index and output.uses & WRITTEN for output in shader.outputs):
        return False
    if is_dynamic_now(bound, WRITE_ENABLE) and features.colorWriteEnable:
        if not value(bound, WRITE_ENABLE) & bit(index):
            return False
    elif pipeline and pipeline.state.output.writes_disabled & bit(index):
        return False
    if is_dynamic_now(bound, WRITE_MASK):
        return covered(bound, WRITE_MASK) & bit(index) != 0 and bound.output.write_masks[index] != 0
    return pipeline is not None and any(
        place == index and mask != 0 for place, mask in enumerate(pipeline.state.output.write_masks)
    )


def _writes_depth(bound: Bound) -> bool:
    tests, writes = vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE
    return value(bound, tests) != 0 and value(bound, writes) != 0


def _writes_stencil(bound: Bound) -> bool:
    pipeline = bound.graphics.pipeline
    is_static = not is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_STENCIL_OP)
    if not pipeline or not is_static or is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK):
        return False
    state = pipeline.state.fragment
    front, back = state.front_stencil_ops and state.front_write_mask, state.back_stencil_ops and state.back_write_mask
    return value(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE) != 0 and front != 0 and back != 0


def _may_loop(bound: Bound, used: Used, flag: int) -> bool:
    pipeline = bound.graphics.pipeline
    if used.descriptor.extent == vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT:
        return True
    if is_dynamic_now(bound, LOOP_STATE) and features.attachmentFeedbackLoopDynamicState:
        return not knows(bound, LOOP_STATE) or value(bound, LOOP_STATE) != 0
    return pipeline is not None and pipeline.flags & flag != 0


def _shares(used: Used, view: ImageView, slot: Attachment, aspect: int, is_written: bool) -> Findings:
    if not _overlaps(view, slot, aspect):
        return
    bound, loop = current.command_buffer.recording.bound, LOOPS[aspect]
    if used.uses & WRITTEN:
        yield "None-06537", f"{where(used)} lets the shader write to {view}, part of the {loop.name} attachment"
        return
    if not rasterizes(bound) or _may_loop(bound, used, loop.pipeline_flag):
        return
    subject = f"without a feedback loop, {where(used)} reads {view}, part of the {loop.name} attachment {slot.view}"
    if is_written:
        yield loop.when_written, f"{subject} that the draw writes"
    elif slot.load_op == vk.VK_ATTACHMENT_LOAD_OP_CLEAR:
        yield loop.when_cleared, f"{subject} that the subpass has cleared"


def _is_alike(identifier: str, used: Used, view: ImageView, slot: Attachment, index: int) -> Findings:
    if slot.used and slot.format not in (view.format, vk.VK_FORMAT_UNDEFINED):
        yield (
            identifier,
            f"{where(used)} holds {view} of {named('VkFormat', view.format)}, "
            f"but input attachment {index} is of {named('VkFormat', slot.format)}",
        )


def _input(used: Used, view: ImageView) -> Findings:
    rendering = current.command_buffer.recording.rendering
    if used.variable.input_attachment == UNKNOWN:
        return
    index, indices = used.variable.input_attachment + used.element, rendering.remapping.input_indices
    if not rendering.dynamic:
        if index < len(rendering.subpass.inputs):
            yield from _is_alike("None-07469", used, view, rendering.subpass.inputs[index], index)
    elif index + 1 not in (rendering.remapping.depth_input, rendering.remapping.stencil_input):
        for place, color in enumerate(rendering.subpass.colors):
            if (indices[place] if place < len(indices) else place) == index:
                yield from _is_alike("pDepthInputAttachmentIndex-09595", used, view, color, index)


def _may_feed_back(used: Used, view: ImageView, slot: Attachment, aspect: int) -> Findings:
    if not slot.allows_feedback and _overlaps(view, slot, aspect):
        yield (
            "dynamicRenderingLocalRead-11797",
            f"{where(used)} reads the {LOOPS[aspect].name} attachment {slot.view} while the draw writes it, but "
            "vkCmdBeginRendering did not give it VK_RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR",
        )


def _feedback_is_declared(used: Used, view: ImageView) -> Findings:
    recording = current.command_buffer.recording
    subpass, bound = recording.rendering.subpass, recording.bound
    if not features.dynamicRenderingLocalRead or not rasterizes(bound):
        return
    for index, color in enumerate(subpass.colors):
        if _writes_color(bound, index):
            yield from _may_feed_back(used, view, color, COLOR)
    if _writes_depth(bound):
        yield from _may_feed_back(used, view, subpass.depth, DEPTH)
    if _writes_stencil(bound):
        yield from _may_feed_back(used, view, subpass.stencil, STENCIL)


def _lies_in(used: Used, buffer: Buffer, slot: Attachment) -> bool:
    """Only then is every byte of the range a part of the attachment, wherever the shader reaches."""
    view = as_view(slot.view)
    if not view or not view.basis or not buffer.memory or view.image.memory is not buffer.memory:
        return False
    image, offset = view.image, used.descriptor.detail + dynamic_offset(used)
    start = buffer.memory_offset + offset
    end = start + used.descriptor.extent if used.descriptor.extent else buffer.memory_offset + buffer.size
    is_whole = image.levels == 1 and image.layers == 1 and image.depth == 1
    return is_whole and image.memory_offset <= start and end <= image.memory_offset + image.requirements.size


def _is_no_alias(used: Used, buffer: Buffer, slot: Attachment) -> Findings:
    is_written = slot.load_op == vk.VK_ATTACHMENT_LOAD_OP_CLEAR or slot.store_op == vk.VK_ATTACHMENT_STORE_OP_STORE
    if is_written and _lies_in(used, buffer, slot):
        yield (
            "None-09003",
            f"{where(used)} holds {buffer}, which lies in the memory of the attachment {slot.view} that the subpass "
            "clears or stores",
        )


def _aliases(used: Used) -> Findings:
    held, subpass = used.descriptor.resource, current.command_buffer.recording.rendering.subpass
    if held and (buffer := held.to(Buffer)):
        for color in subpass.colors:
            yield from _is_no_alias(used, buffer, color)
        yield from _is_no_alias(used, buffer, subpass.depth if subpass.depth.used else subpass.stencil)


def _meets_attachments(used: Used) -> Findings:
    recording = current.command_buffer.recording
    subpass, bound = recording.rendering.subpass, recording.bound
    if not used.uses & ACCESSED or not is_usable(used) or used.variable.is_aliased:
        return
    if used.variable.type in BUFFERS:
        yield from _aliases(used)
    elif not (view := view_in(used)):
        return
    elif used.variable.type == INPUT_ATTACHMENT:
        yield from _input(used, view)
        if recording.rendering.flags & FEEDBACK_CONTROL:
            yield from _feedback_is_declared(used, view)
    elif is_attached(used, view):
        for index, color in enumerate(subpass.colors):
            yield from _shares(used, view, color, COLOR, _writes_color(bound, index))
        yield from _shares(used, view, subpass.depth, DEPTH, _writes_depth(bound))
        yield from _shares(used, view, subpass.stencil, STENCIL, _writes_stencil(bound))


def _judge(program: Program, slots: List[BoundSet], keys: Keys, draws: bool) -> Findings:
    unproven = without_verdict(keys, slots)
    for used in used_descriptors(program, slots, keys.fresh):
        yield from is_fit(program, used, unproven)
        if draws:
            yield from separately(_meets_attachments(used))
    yield from fit_together(program, slots, keys, unproven)


@checks
def descriptors(call: Draw | Generated) -> Findings:
    """All that contents.py asks of them too, in the same walk."""
    point, recording = point_of(call), current.command_buffer.recording
    if not (program := program_at(point)):
        return
    slots, draws = slots_at(point), point == GRAPHICS and recording.in_render_pass
    if recording.in_per_tile_execution and draws:
        yield from avoids_feedback_layout(program, slots)
    keys = keys_of(program, slots)
    note(call, 1)
    if needs_judging(keys):
        yield from _judge(program, slots, keys, draws)
