"""Which queue families may use the resources of a submission.

An acquisition is matched with any earlier release of its resource between the same two families. Ranges and layouts
are not compared, and a release is not used up.
"""

from ... import Findings, checks, current, features, tracks, tracks_before, vk
from ...knowledge.batches import waits
from ...knowledge.submitted_commands import Submit, shown_in, submitted_by
from ...knowledge.tolerance import tolerated
from ...models.progress import awaits_future, may_be_held_back
from ...state import Buffer, CommandBuffer, Image, Object
from ...state.command_buffers import Transfer

NEVER_RELEASED = {vk.vkQueueSubmit: "pSubmits-02207", vk.vkQueueSubmit2: "commandBuffer-03879"}

BufferBarrier = vk.VkBufferMemoryBarrier | vk.VkBufferMemoryBarrier2
Barrier = BufferBarrier | vk.VkImageMemoryBarrier | vk.VkImageMemoryBarrier2


def _note(commands: CommandBuffer, barrier: Barrier) -> None:
    source, destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    # The special indices are the highest: ignored, external and foreign.
    if source == destination or max(source, destination) >= vk.VK_QUEUE_FAMILY_FOREIGN_EXT:
        return
    resource = barrier.buffer if isinstance(barrier, BufferBarrier) else barrier.image
    if not resource.concurrent:
        transfer = commands.recording.transfers.add()
        transfer.resource, transfer.source, transfer.destination = resource, source, destination


def _note_all(
    commands: CommandBuffer, barriers: vk.vkCmdPipelineBarrier | vk.vkCmdWaitEvents | vk.VkDependencyInfo
) -> None:
    for of_buffer in barriers.pBufferMemoryBarriers:
        _note(commands, of_buffer)
    for of_image in barriers.pImageMemoryBarriers:
        _note(commands, of_image)


@tracks
def barriers_recorded(call: vk.vkCmdPipelineBarrier | vk.vkCmdWaitEvents) -> None:
    _note_all(call.commandBuffer, call)


@tracks
def dependency_recorded(call: vk.vkCmdPipelineBarrier2 | vk.vkCmdSetEvent2) -> None:
    _note_all(call.commandBuffer, call.pDependencyInfo)


@tracks
def dependencies_recorded(call: vk.vkCmdWaitEvents2) -> None:
    for dependency in call.pDependencyInfos:
        _note_all(call.commandBuffer, dependency)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    for secondary in call.pCommandBuffers:
        if secondary is not call.commandBuffer:
            for transfer in secondary.recording.transfers:
                call.commandBuffer.recording.transfers.append(transfer)


def _route(transfer: Transfer) -> int:
    return transfer.source << 32 | transfer.destination


@tracks_before
def released(call: Submit) -> None:
    for commands in submitted_by(call):
        for transfer in commands.recording.transfers:
            if transfer.source == call.queue.family and (resource := transfer.resource):
                current.device.releases.add(resource).routes.add(_route(transfer))


def _was_released(resource: Object, transfer: Transfer) -> bool:
    releases = current.device.releases.get(resource)
    return releases is not None and _route(transfer) in releases.routes


def _may_run_later(call: Submit) -> bool:
    """Whether work that has yet to be submitted can run before this."""
    return may_be_held_back() or any(awaits_future(*wait) for batch in call.pSubmits for wait in waits(batch))


@checks
def acquisitions_follow_releases(call: Submit) -> Findings:
    if features.maintenance9:  # many resources then change hands without a transfer
        return
    for position, commands in enumerate(submitted_by(call)):
        for transfer in commands.recording.transfers:
            resource = transfer.resource
            if resource and transfer.destination == call.queue.family and not _was_released(resource, transfer):
                yield (
                    NEVER_RELEASED[type(call)],
                    tolerated(
                        NEVER_RELEASED[type(call)],
                        f"{shown_in(call, position)} acquires {resource} from queue family {transfer.source}, "
                        f"but no submission has released it from there to family {transfer.destination}",
                        harmless=_may_run_later(call),
                    ),
                )


def _excludes(resource: Buffer | Image | None, family: int) -> bool:
    return resource is not None and resource.concurrent and not any(each == family for each in resource.families)


def _unshared(commands: CommandBuffer, family: int) -> Object | None:
    """A resource that its commands use, and that is shared among other families only."""
    for used in commands.recording.references:
        if _excludes(used.to(Buffer), family) or _excludes(used.to(Image), family):
            return used
    return None


@checks
def concurrent_resources(call: vk.vkQueueSubmit) -> Findings:
    family = call.queue.family
    for position, commands in enumerate(submitted_by(call)):
        resource = _unshared(commands, family)
        for secondary in commands.recording.secondaries:
            resource = resource or _unshared(secondary, family)
        if resource:
            yield (
                "pSubmits-04626",
                f"{shown_in(call, position)} uses {resource}, whose pQueueFamilyIndices "
                f"do not include the family of {call.queue} ({family})",
            )
