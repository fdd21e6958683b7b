"""The old layout of a transition is the one that the image is in, where that is certain."""

from ... import Array, Findings, checks, show, vk
from ..copies.layouts import is_left_in, is_recorded_in
from .barriers import changes_family, holders
from .layouts import UNDEFINED, layouts_are_ignored

Transitions = (
    Array[vk.VkImageMemoryBarrier] | Array[vk.VkImageMemoryBarrier2] | Array[vk.VkHostImageLayoutTransitionInfo]
)
NEARBY = 64  # beyond this many in one call, comparing each with all before it would take too long


def _is_first_on_image(transitions: Transitions, position: int) -> bool:
    """Otherwise it may go on from where an earlier one of the same call leaves the image."""
    image = transitions[position].raw.image
    return position < NEARBY and all(transitions[earlier].raw.image != image for earlier in range(position))


@checks
def on_device(call: vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2) -> Findings:
    recording = call.commandBuffer.recording
    if recording.in_render_pass or not recording.transitions:
        return
    for holder in holders(call):
        for position, barrier in enumerate(holder.pImageMemoryBarriers):
            if barrier.oldLayout == UNDEFINED or changes_family(barrier) or layouts_are_ignored(barrier):
                continue
            if _is_first_on_image(holder.pImageMemoryBarriers, position):
                yield from is_recorded_in(
                    "VUID-VkImageMemoryBarrier-oldLayout-01197"
                    if isinstance(call, vk.vkCmdPipelineBarrier)
                    else "VUID-VkImageMemoryBarrier2-oldLayout-01197",
                    barrier.image,
                    barrier.subresourceRange,
                    barrier.oldLayout,
                    show(barrier).oldLayout,
                )


@checks
def on_host(call: vk.vkTransitionImageLayout) -> Findings:
    for position, info in enumerate(call.pTransitions):
        if info.oldLayout != UNDEFINED and _is_first_on_image(call.pTransitions, position):
            identifier = "VUID-VkHostImageLayoutTransitionInfo-oldLayout-09229"
            yield from is_left_in(identifier, info.image, info.subresourceRange, info.oldLayout, show(info).oldLayout)
