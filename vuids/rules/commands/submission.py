"""The command buffers of a submission."""

from typing import NamedTuple

from ... import Findings, checks, features, show, tracks_before, vk
from ...api.registration import tracks_failure
from ...knowledge.batches import command_buffers
from ...knowledge.submitted_commands import Submit, SubmitInfo, shown_in, submitted_by
from ...knowledge.validity import (
    NOT_SIMULTANEOUS,
    PENDING,
    about_state,
    is_executable_itself,
    is_simultaneous,
    state_of,
)
from ...state.command_buffers import EXECUTABLE


class Statements(NamedTuple):
    not_executable: str
    still_pending: str
    secondary_not_executable: str
    secondary_pending: str
    other_family: str
    unprotected_queue: str


STATEMENTS = {
    vk.vkQueueSubmit: Statements(
        not_executable="pCommandBuffers-00070",
        still_pending="pCommandBuffers-00071",
        secondary_not_executable="pCommandBuffers-00072",
        secondary_pending="pCommandBuffers-00073",
        other_family="pCommandBuffers-00074",
        unprotected_queue="queue-06448",
    ),
    vk.vkQueueSubmit2: Statements(
        not_executable="commandBuffer-03874",
        still_pending="commandBuffer-03875",
        secondary_not_executable="commandBuffer-03876",
        secondary_pending="commandBuffer-03877",
        other_family="commandBuffer-03878",
        unprotected_queue="queue-06447",
    ),
}
MUST_BE_PROTECTED = {vk.VkSubmitInfo: "pNext-04148", vk.VkSubmitInfo2: "flags-03886"}
MUST_BE_UNPROTECTED = {vk.VkSubmitInfo: "pNext-04120", vk.VkSubmitInfo2: "flags-03887"}
TENSORS_WITHOUT_FRAME = {
    vk.VkSubmitInfo: "pNext-09683",
    vk.VkSubmitInfo2: "pNext-09682",
    vk.VkBindSparseInfo: "pNext-09753",
}


@checks
def synchronization2(call: vk.vkQueueSubmit2) -> Findings:
    if not features.synchronization2:
        yield "synchronization2-03866", "this command needs the synchronization2 feature, which is not enabled"


@checks
def levels(batch: vk.VkSubmitInfo) -> Findings:
    for index, commands in enumerate(batch.pCommandBuffers):
        if not commands.primary:
            yield "pCommandBuffers-00075", f"{show(batch).pCommandBuffers[index]} is a secondary command buffer"


@checks
def level(info: vk.VkCommandBufferSubmitInfo) -> Findings:
    if not info.commandBuffer.primary:
        yield "commandBuffer-03890", f"{show(info).commandBuffer} is a secondary command buffer"


@checks
def executable(call: Submit) -> Findings:
    statements = STATEMENTS[type(call)]
    for position, commands in enumerate(submitted_by(call)):
        if state_of(commands) != EXECUTABLE:
            # A secondary that is out of order is the cause, and its primary only the effect.
            blamed = any(not is_executable_itself(secondary) for secondary in commands.recording.secondaries)
            yield (
                statements.secondary_not_executable if blamed else statements.not_executable,
                f"{shown_in(call, position)} {about_state(commands)}",
            )
        if commands.pool.family != call.queue.family:
            yield (
                statements.other_family,
                f"{shown_in(call, position)} is for queue family {commands.pool.family}, "
                f"but {call.queue} belongs to {call.queue.family}",
            )


@checks
def not_pending(call: Submit) -> Findings:
    for position, noted in enumerate(submitted_by(call)):
        noted.position = position
    for position, commands in enumerate(submitted_by(call)):
        repeated = commands.position != position
        if not is_simultaneous(commands) and (repeated or commands.in_use):
            yield (
                STATEMENTS[type(call)].still_pending,
                f"{shown_in(call, position)} {NOT_SIMULTANEOUS}, and {'is submitted twice' if repeated else PENDING}",
            )
            continue
        for secondary in commands.recording.secondaries:
            if not is_simultaneous(secondary) and (repeated or secondary.in_use):
                yield (
                    STATEMENTS[type(call)].secondary_pending,
                    f"{shown_in(call, position)} executes {secondary}, which {NOT_SIMULTANEOUS}, "
                    f"and {'is submitted twice' if repeated else PENDING}",
                )


def _is_protected(batch: SubmitInfo) -> bool:
    if isinstance(batch, vk.VkSubmitInfo2):
        return batch.flags & vk.VK_SUBMIT_PROTECTED_BIT != 0
    protection = batch.find(vk.VkProtectedSubmitInfo)
    return protection is not None and protection.protectedSubmit != 0


@checks
def protected_queue(call: Submit) -> Findings:
    for batch in call.pSubmits:
        if _is_protected(batch) and not call.queue.flags & vk.VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT:
            yield (
                STATEMENTS[type(call)].unprotected_queue,
                f"{show(batch)} is protected, but {call.queue} lacks VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT",
            )


@checks
def protected_commands(batch: SubmitInfo) -> Findings:
    protected = _is_protected(batch)
    for commands in command_buffers(batch):
        if protected and not commands.protected:
            yield MUST_BE_PROTECTED[type(batch)], f"{show(batch)} is protected, but its {commands} is not"
        if commands.protected and not protected:
            yield MUST_BE_UNPROTECTED[type(batch)], f"{show(batch)} is not protected, but its {commands} is"


@checks
def frame_boundary(batch: SubmitInfo | vk.VkBindSparseInfo) -> Findings:
    if (tensors := batch.find(vk.VkFrameBoundaryTensorsARM)) and not batch.find(vk.VkFrameBoundaryEXT):
        yield TENSORS_WITHOUT_FRAME[type(batch)], f"{show(tensors)} needs a VkFrameBoundaryEXT in the same chain"


@tracks_before
def submitted(call: Submit) -> None:
    """Another thread may see the work finish, and record anew, before the call returns."""
    for commands in submitted_by(call):
        commands.recording.submissions += 1
        for secondary in commands.recording.secondaries:
            secondary.recording.submissions += 1


@tracks_failure
def submission_failed(call: Submit) -> None:
    for commands in submitted_by(call):
        commands.recording.submissions = max(commands.recording.submissions - 1, 0)
        for secondary in commands.recording.secondaries:
            secondary.recording.submissions = max(secondary.recording.submissions - 1, 0)
