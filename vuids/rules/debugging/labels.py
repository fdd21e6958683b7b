"""Labels and markers. Those of primary command buffers nest across all that a queue is given."""

from ... import Findings, checks, current, tracks, tracks_before, vk
from ...api.wording import located
from ...knowledge.submitted_commands import Submit, submitted_by
from ...state import CommandBuffer
from ...state.debugging import StrayEnds

PER_TILE = {vk.vkCmdDebugMarkerBeginEXT: "None-10614", vk.vkCmdDebugMarkerEndEXT: "None-10615"}


def _note_stray(strays: StrayEnds) -> None:
    strays.count += 1
    strays.site = current.site


def _left_open(depth: int, strays: StrayEnds, opened: int) -> int:
    return max(depth - strays.count, 0) + opened


# Recording


@tracks
def label_opened(call: vk.vkCmdBeginDebugUtilsLabelEXT) -> None:
    label = call.commandBuffer.recording.labels.add()  # first, so that one with an unreadable name counts too
    label.name = call.pLabelInfo.pLabelName


@checks
def label_is_open(call: vk.vkCmdEndDebugUtilsLabelEXT) -> Findings:
    commands = call.commandBuffer
    if not commands.primary and not commands.recording.labels:
        yield "commandBuffer-01913", f"the secondary {commands} has no open label of its own"


@tracks
def label_closed(call: vk.vkCmdEndDebugUtilsLabelEXT) -> None:
    recording = call.commandBuffer.recording
    if recording.labels:
        recording.labels.remove(len(recording.labels) - 1)
    else:
        _note_stray(recording.stray_labels)


@checks
def marker_is_outside_tiles(call: vk.vkCmdDebugMarkerBeginEXT | vk.vkCmdDebugMarkerEndEXT) -> Findings:
    if call.commandBuffer.recording.in_per_tile_execution:
        yield PER_TILE[type(call)], f"{call.commandBuffer} is in per-tile execution"


@checks
def marker_is_open(call: vk.vkCmdDebugMarkerEndEXT) -> Findings:
    commands = call.commandBuffer
    if not commands.primary and not commands.recording.markers:
        yield "commandBuffer-01240", f"the secondary {commands} has no open marker of its own"


@tracks_before
def marker_closed(call: vk.vkCmdDebugMarkerEndEXT) -> None:
    if not call.commandBuffer.recording.markers:
        _note_stray(call.commandBuffer.recording.stray_markers)


# Queues


def _were_begun(identifier: str, what: str, commands: CommandBuffer, strays: StrayEnds, depth: int) -> Findings:
    if strays.count > depth:
        message = (
            f"{commands} ends {strays.count} {what}(s) that it has not begun, and {current.queue} has {depth} open"
        )
        yield identifier, located(message, at=strays.site)


@checks
def ends_are_matched(call: Submit) -> Findings:
    labels, markers = call.queue.labels, call.queue.markers
    for commands in submitted_by(call):
        recording = commands.recording
        yield from _were_begun(
            "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912", "label", commands, recording.stray_labels, labels
        )
        yield from _were_begun(
            "VUID-vkCmdDebugMarkerEndEXT-commandBuffer-01239", "marker", commands, recording.stray_markers, markers
        )
        labels = _left_open(labels, recording.stray_labels, len(recording.labels))
        markers = _left_open(markers, recording.stray_markers, recording.markers)


@tracks
def submitted(call: Submit) -> None:
    queue = call.queue
    for commands in submitted_by(call):
        recording = commands.recording
        queue.labels = _left_open(queue.labels, recording.stray_labels, len(recording.labels))
        queue.markers = _left_open(queue.markers, recording.stray_markers, recording.markers)


@tracks
def queue_label_opened(call: vk.vkQueueBeginDebugUtilsLabelEXT) -> None:
    call.queue.own_labels += 1


@checks
def queue_label_is_open(call: vk.vkQueueEndDebugUtilsLabelEXT) -> Findings:
    if not call.queue.own_labels:
        yield "None-01911", f"{call.queue} has no open label from vkQueueBeginDebugUtilsLabelEXT"


@tracks
def queue_label_closed(call: vk.vkQueueEndDebugUtilsLabelEXT) -> None:
    call.queue.own_labels = max(call.queue.own_labels - 1, 0)
