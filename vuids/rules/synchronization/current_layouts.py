"""The old layout of a transition is the one that the image is in, where that is certain."""

from ... import Array, Findings, checks, show, vk
from ...models.image_layouts import is_left_in, is_recorded_in
from .barriers import changes_family
from .transitions import UNDEFINED, layouts_are_ignored

Barriers = Array[vk.VkImageMemoryBarrier] | Array[vk.VkImageMemoryBarrier2]
NEARBY = 64  # beyond this many in one call, comparing each with all before it would take too long


def _is_first_on_image(transitions: Barriers | Array[vk.VkHostImageLayoutTransitionInfo], position: int) -> bool:
    """Otherwise it may go on from where an earlier one of the same call leaves the image."""
    image = transitions[position].raw.image
    return position < NEARBY and all(transitions[earlier].raw.image != image for earlier in range(position))


def _start_from_current(identifier: str, barriers: Barriers) -> Findings:
    for position in range(len(barriers)):
        barrier = barriers[position]
        if barrier.oldLayout == UNDEFINED or changes_family(barrier) or layouts_are_ignored(barrier):
            continue
        if _is_first_on_image(barriers, position):
            part = barrier.subresourceRange
            yield from is_recorded_in(identifier, barrier.image, part, barrier.oldLayout, show(barrier).oldLayout)


@checks
def on_device(call: vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2) -> Findings:
    recording = call.commandBuffer.recording
    if recording.in_render_pass or not recording.transitions:
        return
    if isinstance(call, vk.vkCmdPipelineBarrier):
        yield from _start_from_current("VUID-VkImageMemoryBarrier-oldLayout-01197", call.pImageMemoryBarriers)
    else:
        barriers = call.pDependencyInfo.pImageMemoryBarriers
        yield from _start_from_current("VUID-VkImageMemoryBarrier2-oldLayout-01197", barriers)


@checks
def on_host(call: vk.vkTransitionImageLayout) -> Findings:
    for position, info in enumerate(call.pTransitions):
        if info.oldLayout != UNDEFINED and _is_first_on_image(call.pTransitions, position):
            identifier = "VUID-VkHostImageLayoutTransitionInfo-oldLayout-09229"
            yield from is_left_in(identifier, info.image, info.subresourceRange, info.oldLayout, show(info).oldLayout)
