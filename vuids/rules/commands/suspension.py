"""A suspended render pass instance must be resumed in the same batch, with nothing in between.

Each command buffer sums up how it starts and ends, so a batch is checked without going through its commands.
"""

from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.batches import command_buffers
from ...state.command_buffers import ACTION, RENDER_PASS, UNSUSPENDED, Suspensions


class Statements(NamedTuple):
    not_suspended: str
    not_resumed: str
    action_between: str
    instance_between: str


STATEMENTS = {
    vk.VkSubmitInfo: Statements(
        not_suspended="pCommandBuffers-06193",
        not_resumed="pCommandBuffers-06014",
        action_between="pCommandBuffers-06015",
        instance_between="pCommandBuffers-06016",
    ),
    vk.VkSubmitInfo2: Statements(
        not_suspended="commandBuffer-06192",
        not_resumed="commandBuffer-06010",
        action_between="commandBuffer-06011",
        instance_between="commandBuffer-06012",
    ),
}


class Progress(NamedTuple):
    """Where a sequence of command buffers has got to. The fields are those of `Suspensions`."""

    open: bool
    since: int
    faults: int


def _follow(progress: Progress, later: Suspensions) -> Progress:
    since = progress.since | later.before if progress.open else 0
    faults = progress.faults | later.faults
    if later.resumes:
        return Progress(later.open, later.since, faults | (since if progress.open else UNSUSPENDED))
    return Progress(progress.open or later.open, since | later.since, faults)


def _interruptions(faults: int, action: str, instance: str, shown: object) -> Findings:
    if faults & RENDER_PASS:
        yield instance, f"{shown} has another render pass instance between a suspended one and its resumption"
    elif faults & ACTION:
        yield (
            action,
            f"{shown} has action or synchronization commands between a suspended render pass instance "
            "and its resumption",
        )


@checks
def within_batch(batch: vk.VkSubmitInfo | vk.VkSubmitInfo2) -> Findings:
    statements, progress = STATEMENTS[type(batch)], Progress(False, 0, 0)
    for commands in command_buffers(batch):
        progress = _follow(progress, commands.recording.suspensions)
    if progress.faults & UNSUSPENDED:
        yield statements.not_suspended, f"{show(batch)} resumes a render pass instance that it has not suspended"
    if progress.open:
        yield statements.not_resumed, f"{show(batch)} suspends a render pass instance, and does not resume it"
    yield from _interruptions(
        progress.faults, action=statements.action_between, instance=statements.instance_between, shown=show(batch)
    )


@checks
def among_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    progress = Progress(False, 0, 0)
    for secondary in call.pCommandBuffers:
        progress = _follow(progress, secondary.recording.suspensions)
    shown = show(call).pCommandBuffers
    yield from _interruptions(
        progress.faults, action="pCommandBuffers-06021", instance="pCommandBuffers-06022", shown=shown
    )


@tracks
def render_pass_begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    call.commandBuffer.recording.suspensions.add_work(RENDER_PASS)


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    suspensions = call.commandBuffer.recording.suspensions
    if call.pRenderingInfo.flags & vk.VK_RENDERING_RESUMING_BIT:
        _resume(suspensions)
    else:
        suspensions.add_work(RENDER_PASS)


def _resume(suspensions: Suspensions) -> None:
    if suspensions.open:
        suspensions.faults |= suspensions.since
        suspensions.open, suspensions.since = False, 0
    elif suspensions.resumes:
        suspensions.faults |= UNSUSPENDED
    else:
        suspensions.resumes = True


@tracks
def rendering_ended(call: vk.vkCmdEndRendering | vk.vkCmdEndRendering2KHR) -> None:
    recording = call.commandBuffer.recording
    if recording.suspends:
        recording.suspensions.open = True


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    """Each acts as its summary does: work, a resumption, a suspension, more work."""
    suspensions = call.commandBuffer.recording.suspensions
    for secondary in call.pCommandBuffers:
        later = secondary.recording.suspensions
        suspensions.add_work(later.before)
        if later.resumes:
            _resume(suspensions)
        if later.open:
            suspensions.open = True
        suspensions.add_work(later.since)
        suspensions.faults |= later.faults
