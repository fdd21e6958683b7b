"""Transitions, by barriers and on the host: each starts from the layout that the image is in."""

from collections.abc import Iterator

from ... import Array, Findings, checks, show, tracks, vk
from ...api.containers import Map, scratch
from ...knowledge.barriers import ImageBarrier, OldCommand, holders, source_is_elsewhere
from ...knowledge.spans import part_of, spans
from ...models.execution_order import catch_up
from ...models.image_layouts import Use, agrees, change, conflicts, lose, move_on, need, on_host, recorded, transition
from ...state import Image
from ...state.layouts import SET, Layouts
from .image_barriers import Transitioning
from .ownership import EXTERNAL, FOREIGN
from .transitions import UNDEFINED, layouts_are_ignored

# The transitions of vkCmdSetEvent2 are those of its wait, and are over only then.
Command = OldCommand | vk.vkCmdPipelineBarrier2 | vk.vkCmdWaitEvents2
Transitions = (
    Array[vk.VkImageMemoryBarrier] | Array[vk.VkImageMemoryBarrier2] | Array[vk.VkHostImageLayoutTransitionInfo]
)

OLD_LAYOUT = "VUID-VkImageMemoryBarrier-oldLayout-01197"
OLD_LAYOUT2 = "VUID-VkImageMemoryBarrier2-oldLayout-01197"


def _starts(identifier: str, step: Transitioning) -> Iterator[Use]:
    """None or one. The old layout of an acquisition is that of its release, which has made the transition."""
    if step.oldLayout == UNDEFINED or layouts_are_ignored(step):
        return
    if isinstance(step, vk.VkHostImageLayoutTransitionInfo) or not source_is_elsewhere(step):
        yield Use(identifier, step.image, part_of(step.subresourceRange), step.oldLayout, show(step).oldLayout)


def _known(step: Transitioning) -> Layouts | None:
    return on_host(step.image) if isinstance(step, vk.VkHostImageLayoutTransitionInfo) else recorded(step.image)


def _is_among(changed: Layouts, use: Use) -> bool:
    for start, end in spans(use.image, use.part):
        if any(known.how == SET for _, _, known in changed.within(start, end)):
            return True
    return False


def _seems_wrong(identifier: str, steps: Transitions) -> bool:
    for step in steps:
        for use in _starts(identifier, step):
            for _ in conflicts(_known(step), use):
                return True
    return False


def _start_from_current(identifier: str, steps: Transitions) -> Findings:
    """One may go on from where an earlier one of the same call leaves the image."""
    if not _seems_wrong(identifier, steps):
        return
    changed = scratch(Map[Image, Layouts])
    for step in steps:
        earlier = changed.add(step.image)
        for use in _starts(identifier, step):
            if not _is_among(earlier, use):
                yield from agrees(_known(step), use)
        change(earlier, step.image, part_of(step.subresourceRange), step.newLayout)


@checks
def first_form(call: OldCommand) -> Findings:
    if call.imageMemoryBarrierCount and not call.commandBuffer.recording.in_render_pass:
        yield from _start_from_current(OLD_LAYOUT, call.pImageMemoryBarriers)


@checks
def second_form(call: vk.vkCmdPipelineBarrier2) -> Findings:
    if call.pDependencyInfo.imageMemoryBarrierCount and not call.commandBuffer.recording.in_render_pass:
        yield from _start_from_current(OLD_LAYOUT2, call.pDependencyInfo.pImageMemoryBarriers)


def _changes_earlier(call: vk.vkCmdWaitEvents2, position: int) -> bool:
    """Whether an earlier event of the call has a barrier for one of this one's images."""
    images = scratch(Map[Image, int])
    for index, info in enumerate(call.pDependencyInfos[: position + 1]):
        for barrier in info.pImageMemoryBarriers:
            if images.get(barrier.image, index) < index == position:
                return True
            images[barrier.image] = index
    return False


@checks
def second_form_of_wait(call: vk.vkCmdWaitEvents2) -> Findings:
    if call.commandBuffer.recording.in_render_pass:
        return
    for position, info in enumerate(call.pDependencyInfos):
        if _seems_wrong(OLD_LAYOUT2, info.pImageMemoryBarriers) and not _changes_earlier(call, position):
            yield from _start_from_current(OLD_LAYOUT2, info.pImageMemoryBarriers)


def _record(barrier: ImageBarrier) -> None:
    leaves = barrier.dstQueueFamilyIndex in (EXTERNAL, FOREIGN)
    for use in _starts(OLD_LAYOUT2 if isinstance(barrier, vk.VkImageMemoryBarrier2) else OLD_LAYOUT, barrier):
        if barrier.oldLayout != barrier.newLayout and not leaves:
            move_on(use, barrier.newLayout)
            return
        need(use)
    if leaves and not source_is_elsewhere(barrier):
        lose(barrier.image, part_of(barrier.subresourceRange))
    elif barrier.oldLayout != barrier.newLayout or source_is_elsewhere(barrier):
        transition(barrier.image, part_of(barrier.subresourceRange), barrier.newLayout)


@tracks
def barriers_recorded(call: Command) -> None:
    if not call.commandBuffer.recording.in_render_pass:
        for holder in holders(call):
            for barrier in holder.pImageMemoryBarriers:
                _record(barrier)


@checks
def by_host(call: vk.vkTransitionImageLayout) -> Findings:
    yield from _start_from_current("VUID-VkHostImageLayoutTransitionInfo-oldLayout-09229", call.pTransitions)


@tracks
def transitioned_by_host(call: vk.vkTransitionImageLayout) -> None:
    catch_up()
    for step in call.pTransitions:
        change(step.image.subresources.layouts, step.image, part_of(step.subresourceRange), step.newLayout)
