"""Transfers of ownership between queue families: every acquisition uses up a release that matches it."""

from collections.abc import Iterator

from ... import Findings, checks, current, features, named, tracks, vk
from ...api.containers import Map, scratch
from ...api.ranges import RangeMap
from ...api.wording import located
from ...knowledge.addresses import buffers_at
from ...knowledge.barriers import ImageBarrier, ResourceBarrier
from ...knowledge.layout_names import may_match
from ...knowledge.resources import size_from
from ...knowledge.spans import about_point, part_of, spans
from ...models.execution_order import Starter, about_to_run, effects_of, resource_of
from ...state import Object
from ...state.layouts import Handover, Releases, Step, Transfer
from ...state.resources import Resource

# Recording


def _is_transfer(barrier: ResourceBarrier, may_acquire: bool) -> bool:
    """The special indices are the highest: ignored, external and foreign."""
    source, destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    if source == destination or max(source, destination) >= vk.VK_QUEUE_FAMILY_FOREIGN_EXT:
        return False
    family = current.command_buffer.pool.family
    return source == family or (may_acquire and destination == family)


def _note(barrier: ResourceBarrier, resource: Resource, start: int, end: int) -> None:
    if resource.concurrent:
        return
    if not current.device.has_transfers and not features.maintenance9:
        current.device.has_transfers = True
    transfer = current.command_buffer.recording.effects.transfers.add()
    transfer.resource, transfer.start, transfer.end, transfer.site = resource, start, end, current.site
    transfer.acquires = barrier.dstQueueFamilyIndex == current.command_buffer.pool.family
    handover = transfer.handover
    handover.source, handover.destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    if isinstance(barrier, ImageBarrier) and barrier.oldLayout != barrier.newLayout:
        handover.old_layout, handover.new_layout = barrier.oldLayout, barrier.newLayout


def _note_all(barriers: vk.vkCmdPipelineBarrier | vk.vkCmdWaitEvents | vk.VkDependencyInfo, may_acquire: bool) -> None:
    for of_buffer in barriers.pBufferMemoryBarriers:
        if _is_transfer(of_buffer, may_acquire):
            buffer, start = of_buffer.buffer, min(of_buffer.offset, of_buffer.buffer.size)
            _note(of_buffer, buffer, start, min(start + max(size_from(buffer, start, of_buffer.size), 0), buffer.size))
    for of_image in barriers.pImageMemoryBarriers:
        if _is_transfer(of_image, may_acquire):
            for start, end in spans(of_image.image, part_of(of_image.subresourceRange)):
                _note(of_image, of_image.image, start, end)


def _note_dependency(info: vk.VkDependencyInfo, may_acquire: bool) -> None:
    """An address can lie in several buffers, so one is only ever taken to be released."""
    _note_all(info, may_acquire)
    if ranges := info.find(vk.VkMemoryRangeBarriersInfoKHR):
        for barrier in ranges.pMemoryRangeBarriers:
            if _is_transfer(barrier, False):
                for buffer in buffers_at(barrier.addressRange.address):
                    start = max(barrier.addressRange.address - buffer.address, 0)
                    _note(barrier, buffer, start, min(start + barrier.addressRange.size, buffer.size))


@tracks
def barriers_recorded(call: vk.vkCmdPipelineBarrier | vk.vkCmdWaitEvents) -> None:
    _note_all(call, True)


@tracks
def dependency_recorded(call: vk.vkCmdPipelineBarrier2 | vk.vkCmdSetEvent2) -> None:
    """The wait for an event repeats its barriers, and must not acquire a second time."""
    _note_dependency(call.pDependencyInfo, isinstance(call, vk.vkCmdPipelineBarrier2))


@tracks
def dependencies_recorded(call: vk.vkCmdWaitEvents2) -> None:
    for dependency in call.pDependencyInfos:
        _note_dependency(dependency, True)


# Execution


def transfers_of(step: Step) -> Iterator[tuple[Transfer, Resource]]:
    if effects := effects_of(step):
        for transfer in effects.transfers:
            if resource := resource_of(transfer.resource):
                yield transfer, resource


def _matches(release: Handover, acquisition: Handover) -> bool:
    return (
        release.source == acquisition.source
        and release.destination == acquisition.destination
        and may_match(release.old_layout, acquisition.old_layout)
        and may_match(release.new_layout, acquisition.new_layout)
    )


def _about(handover: Handover) -> str:
    old, new = named("VkImageLayout", handover.old_layout), named("VkImageLayout", handover.new_layout)
    change = f", from {old} to {new}" if old != new else ""
    return f"from queue family {handover.source} to {handover.destination}{change}"


def _about_mismatch(step: Step, transfer: Transfer, resource: Resource, point: int, release: Handover | None) -> str:
    what = about_point(resource, point)
    found = "no release of it has run since it was last acquired"
    if release and release.source != release.destination:
        found = f"it was released {_about(release)}"
    return f"{step.commands or 'a command buffer'} acquires {what} {_about(transfer.handover)}, but {found}"


def _first_unreleased(releases: RangeMap[Handover], start: int, end: int, acquisition: Handover) -> int | None:
    for low, _ in releases.gaps(start, end):
        return low
    for low, _, release in releases.parts(start, end):
        if not _matches(release, acquisition):
            return low
    return None


def _first_unmatched(transfer: Transfer, resource: Resource, ahead: RangeMap[Handover]) -> int | None:
    for low, _, release in ahead.parts(transfer.start, transfer.end):
        if not _matches(release, transfer.handover):
            return low
    for low, high in ahead.gaps(transfer.start, transfer.end):
        point = _first_unreleased(resource.releases, low, high, transfer.handover)
        if point is not None:
            return point
    return None


def _takes_place(step: Step, transfer: Transfer, resource: Resource, ahead: RangeMap[Handover]) -> Findings:
    """`ahead` has what the same call releases and acquires first."""
    point = _first_unmatched(transfer, resource, ahead) if transfer.acquires else None
    if point is not None and not resource.owner_is_unknown:
        yield (
            "VUID-vkQueueSubmit2-commandBuffer-03879" if step.by_submit2 else "VUID-vkQueueSubmit-pSubmits-02207",
            located(
                _about_mismatch(step, transfer, resource, point, ahead.get(point) or resource.releases.get(point)),
                related={"the acquisition was recorded here": transfer.site},
            ),
        )
    ahead.set(transfer.start, transfer.end, scratch(Handover) if transfer.acquires else transfer.handover)


@checks
def acquisitions_follow_releases(call: Starter) -> Findings:
    if features.maintenance9:  # many resources then change hands without a transfer
        return
    ahead = scratch(Map[Object, Releases])
    for step in about_to_run(call):
        for transfer, resource in transfers_of(step):
            yield from _takes_place(step, transfer, resource, ahead.add(resource).ranges)
