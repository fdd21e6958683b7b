"""An attachment that one command buffer of a subpass writes, and another reads through a descriptor.

Only the primary knows the attachments, so it reads the logs. Masks have the bits of `Log.drawn`.
"""

from typing import NamedTuple

from ... import Findings, checks, features, show, tracks_before, vk
from ...knowledge.attachments import as_view
from ...knowledge.bound import bit, lowest
from ...knowledge.formats import COLOR, DEPTH, STENCIL
from ...knowledge.spans import part_in, spans
from ...state.hazards import ACCESS, ATTACHMENT, BARRIER, DRAWN, LOAD, SUBPASS, WRITES, Entry, Log
from ...state.render_passes import Attachment, Subpass
from .attachments import MOST_COLORS, WRITES_DEPTH, WRITES_STENCIL

_SHADER_READS = vk.VK_ACCESS_2_SHADER_SAMPLED_READ_BIT | vk.VK_ACCESS_2_SHADER_STORAGE_READ_BIT


class Survey(NamedTuple):
    written: int
    sampled: int
    has_barrier: bool  # or the beginning of a subpass, at which the survey stopped


def _may_loop(slot: Attachment) -> bool:
    if slot.layout == vk.VK_IMAGE_LAYOUT_GENERAL:
        return bool(features.attachmentFeedbackLoopLayout)
    return slot.layout == vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT


def _touches(entry: Entry, slot: Attachment, aspect: int) -> bool:
    """Which of several levels or layers a shader reads is not known."""
    view = as_view(slot.view)
    if not view or not view.basis or view.basis is not entry.thing or _may_loop(slot):
        return False
    image = view.image
    if image.levels > 1 or image.layers > 1 or image.depth > 1:
        return False
    return any(max(start, entry.start) < min(end, entry.end) for start, end in spans(image, part_in(view, aspect)))


def _attachments_of(entry: Entry, subpass: Subpass) -> int:
    found = WRITES_DEPTH if _touches(entry, subpass.depth, DEPTH) else 0
    found |= WRITES_STENCIL if _touches(entry, subpass.stencil, STENCIL) else 0
    for index in range(min(len(subpass.colors), MOST_COLORS)):
        found |= bit(index) if _touches(entry, subpass.colors[index], COLOR) else 0
    return found


def _survey(log: Log, subpass: Subpass, first: int, forwards: bool) -> Survey:
    """Of the entries from `first` on, those between one end and the nearest barrier."""
    written, sampled, count = 0, 0, len(log.entries)
    for number in range(first, count):
        entry = log.entries[number if forwards else count - 1 - (number - first)]
        if entry.kind in (BARRIER, SUBPASS):
            return Survey(written, sampled, True)
        if entry.kind == DRAWN:
            written |= entry.start
        elif entry.kind == ACCESS and entry.traits & (ATTACHMENT | WRITES | LOAD) == ATTACHMENT | WRITES:
            written |= _attachments_of(entry, subpass)
        elif entry.kind == ACCESS and entry.accesses & _SHADER_READS:
            sampled |= _attachments_of(entry, subpass)
    return Survey(written, sampled, False)


def _so_far(log: Log, subpass: Subpass) -> Survey:
    recent = _survey(log, subpass, log.surveyed, False)
    if recent.has_barrier:
        return recent
    return Survey(recent.written | log.written, recent.sampled | log.sampled, False)


def _name(mask: int) -> str:
    if lowest(mask) < MOST_COLORS:
        return f"colour attachment {lowest(mask)}"
    return "the depth attachment" if mask & WRITES_DEPTH else "the stencil attachment"


@checks
def secondaries_feed_nothing_back(call: vk.vkCmdExecuteCommands) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    if not recording.in_render_pass or not recording.log.is_on:
        return
    subpass = recording.rendering.subpass
    before, written, sampled = _so_far(recording.log, subpass), 0, 0
    for index, secondary in enumerate(call.pCommandBuffers):
        own, shown = _survey(secondary.recording.log, subpass, 0, True), f"{show(call).pCommandBuffers[index]}"
        if mask := own.sampled & before.written:
            yield "commandBuffer-06533", f"{shown} reads {_name(mask)} in a shader, after {commands} has drawn to it"
        if mask := own.written & before.sampled:
            yield "commandBuffer-06534", f"{shown} draws to {_name(mask)}, after {commands} has read it in a shader"
        if mask := own.sampled & written:
            yield (
                "pCommandBuffers-06535",
                f"{shown} reads {_name(mask)} in a shader, after an earlier one has drawn to it",
            )
        if mask := own.written & sampled:
            yield (
                "pCommandBuffers-06536",
                f"{shown} draws to {_name(mask)}, after an earlier one has read it in a shader",
            )
        if own.has_barrier:
            return
        written, sampled = written | own.written, sampled | own.sampled


@tracks_before
def surveyed(call: vk.vkCmdExecuteCommands) -> None:
    """So that each call reads only the entries since the last."""
    recording, log = call.commandBuffer.recording, call.commandBuffer.recording.log
    if recording.in_render_pass and log.is_on:
        survey = _so_far(log, recording.rendering.subpass)
        log.surveyed, log.written, log.sampled = len(log.entries), survey.written, survey.sampled
