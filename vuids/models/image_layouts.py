"""The layout that an image is in, where that is certain."""

from .. import Array, Findings, current, named, show, tracks, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..knowledge.comparisons import intersect
from ..knowledge.formats import COLOR, PLANES
from ..knowledge.layout_names import may_match
from ..knowledge.subresources import Layered
from ..state import CommandBuffer, Image
from ..state.resources import Transition

Barrier = vk.VkImageMemoryBarrier | vk.VkImageMemoryBarrier2

# The oldest transitions are forgotten, which keeps a search short.
REMEMBERED = 32

# With any other usage, a render pass may change the layout.
NEVER_ATTACHED = (
    vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT
    | vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT
    | vk.VK_IMAGE_USAGE_SAMPLED_BIT
    | vk.VK_IMAGE_USAGE_STORAGE_BIT
    | vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT
)


def _is_followed(image: Image) -> bool:
    """Not if a transition may reach it through an alias, or apply to single slices."""
    if image.flags & (vk.VK_IMAGE_CREATE_ALIAS_BIT | vk.VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT):
        return False
    return not image.external_types and not image.from_collection and (image.needs_memory or image.presentable)


def _aspects(part: Layered) -> int:
    return part.aspectMask | PLANES if part.aspectMask & COLOR else part.aspectMask


def _note(transitions: List[Transition], image: Image, change: Barrier | vk.VkHostImageLayoutTransitionInfo) -> None:
    if change.oldLayout == change.newLayout:  # no transition, and the two need not be the actual layout
        return
    if len(transitions) >= REMEMBERED:
        transitions.remove(0, REMEMBERED // 2)
    noted, part = transitions.add(), change.subresourceRange
    noted.image, noted.layout, noted.aspects = image, change.newLayout, _aspects(part)
    noted.base_level, noted.levels = part.baseMipLevel, part.levelCount
    noted.base_layer, noted.layers = part.baseArrayLayer, part.layerCount


def _recorded(
    commands: CommandBuffer, barriers: Array[vk.VkImageMemoryBarrier] | Array[vk.VkImageMemoryBarrier2]
) -> None:
    for barrier in barriers:
        found = lookup("VkImage", barrier.raw.image)
        image = found.to(Image) if found else None
        if image and not image.had_barrier:
            image.had_barrier = True
        if image and _is_followed(image):
            _note(commands.recording.transitions, image, barrier)
        else:
            commands.recording.transitions.clear()


@tracks
def barriers_recorded(call: vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2) -> None:
    info = call if isinstance(call, vk.vkCmdPipelineBarrier) else call.pDependencyInfo
    if info.imageMemoryBarrierCount:
        _recorded(call.commandBuffer, info.pImageMemoryBarriers)


@tracks
def events_awaited(call: vk.vkCmdWaitEvents | vk.vkCmdWaitEvents2) -> None:
    call.commandBuffer.recording.transitions.clear()  # the host may change layouts before it sets an event
    if isinstance(call, vk.vkCmdWaitEvents):
        _recorded(call.commandBuffer, call.pImageMemoryBarriers)
    else:
        for info in call.pDependencyInfos:
            _recorded(call.commandBuffer, info.pImageMemoryBarriers)


@tracks
def changed_unseen(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2 | vk.vkCmdExecuteCommands) -> None:
    call.commandBuffer.recording.transitions.clear()


@tracks
def transitioned_on_host(call: vk.vkTransitionImageLayout) -> None:
    for change in call.pTransitions:
        _note(change.image.host_transitions, change.image, change)


def _is_in(
    identifier: str, transitions: List[Transition], image: Image, part: Layered, layout: int, shown: object
) -> Findings:
    """The newest transition that meets the part settles the layout of what the two have in common."""
    if isinstance(part, vk.VkImageSubresourceLayers):
        level, levels = part.mipLevel, 1
    else:
        level, levels = part.baseMipLevel, part.levelCount
    for position in range(len(transitions) - 1, -1, -1):
        last = transitions[position]
        if (
            last.image is image
            and last.aspects & _aspects(part)
            and intersect(last.base_level, last.levels, level, levels)
            and intersect(last.base_layer, last.layers, part.baseArrayLayer, part.layerCount)
        ):
            if not may_match(last.layout, layout):
                actual = named("VkImageLayout", last.layout)
                yield (
                    identifier,
                    f"{shown} differs from {actual}, to which {show(part)} of {image} was last transitioned",
                )
            return


def is_recorded_in(identifier: str, image: Image, part: Layered, layout: int, shown: object) -> Findings:
    transitions = current.command_buffer.recording.transitions
    if len(transitions) and current.device.group_size == 1:  # in a group, a barrier may apply to some devices only
        yield from _is_in(identifier, transitions, image, part, layout, shown)


def _is_left_to_host(image: Image) -> bool:
    usage = image.usage | image.stencil_usage
    return _is_followed(image) and not (image.had_barrier or image.presentable or usage & ~NEVER_ATTACHED)


def is_left_in(identifier: str, image: Image, part: Layered, layout: int, shown: object) -> Findings:
    if not _is_left_to_host(image):
        return
    if not len(image.host_transitions) and layout != image.initial_layout:
        initial = named("VkImageLayout", image.initial_layout)
        yield identifier, f"{shown} differs from {initial}, from which {image} has never been transitioned"
    yield from _is_in(identifier, image.host_transitions, image, part, layout, shown)
