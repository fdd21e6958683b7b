"""Clears of attachments, inside a render pass instance."""

from ... import Findings, checks, features, named, show, vk
from ...api.inspection import inspect
from ...knowledge.attachments import as_view
from ...knowledge.formats import ASPECTS, COLOR, DEPTH, PLANES, STENCIL
from ...knowledge.operands import may_write
from ...knowledge.subresources import aspects_are_plain
from ...state.render_passes import Attachment, Rendering
from .images import value_fills


@checks
def attachment_alone(clear: vk.VkClearAttachment) -> Findings:
    aspects = clear.aspectMask
    yield from aspects_are_plain(
        mixed="aspectMask-00019",
        metadata="aspectMask-00020",
        memory_plane="aspectMask-02246",
        aspects=aspects,
        shown=show(clear).aspectMask,
    )
    if aspects & DEPTH:
        yield from inspect(clear.clearValue.depthStencil)


@checks
def attachments(call: vk.vkCmdClearAttachments) -> Findings:
    recording = call.commandBuffer.recording
    if not recording.in_render_pass:
        return
    if recording.in_per_tile_execution:
        yield "None-10616", f"{call.commandBuffer} has per-tile execution enabled"
    rendering = recording.rendering
    for clear in call.pAttachments:
        if clear.aspectMask & COLOR:
            yield from _color(rendering, clear)
        if clear.aspectMask & DEPTH:
            yield from _depth_or_stencil("aspectMask-07884", DEPTH, rendering, rendering.subpass.depth, clear)
        if clear.aspectMask & STENCIL:
            yield from _depth_or_stencil("aspectMask-07885", STENCIL, rendering, rendering.subpass.stencil, clear)
        if clear.aspectMask & PLANES and _resolves_externally(rendering):
            yield (
                "aspectMask-09298",
                f"{show(clear).aspectMask} has a plane, but the subpass resolves to an external format",
            )


def _resolves_externally(rendering: Rendering) -> bool:
    resolves = rendering.subpass.resolves
    return rendering.external_resolve or any(each.used and each.format == vk.VK_FORMAT_UNDEFINED for each in resolves)


def _protection(attachment: Attachment) -> Findings:
    if view := as_view(attachment.view):
        yield from may_write(protected="commandBuffer-02504", unprotected="commandBuffer-02505", resource=view.image)


def _color(rendering: Rendering, clear: vk.VkClearAttachment) -> Findings:
    index, colors, locations = clear.colorAttachment, rendering.subpass.colors, rendering.remapping.locations
    if index >= len(colors):
        # The instance may then have more attachments than a secondary command buffer was told of.
        if not (rendering.inherited and rendering.dynamic and features.dynamicRenderingUnusedAttachments):
            yield (
                "aspectMask-07271",
                f"{show(clear).colorAttachment} must be less than the {len(colors)} colour attachments",
            )
        return
    if index < len(locations) and locations[index] == vk.VK_ATTACHMENT_UNUSED:
        yield "colorAttachment-09503", f"{show(clear).colorAttachment} is mapped to the location VK_ATTACHMENT_UNUSED"
    attachment = colors[index]
    view = as_view(attachment.view)
    yield from value_fills("None-09679", view.format if view else attachment.format, show(clear).colorAttachment)
    yield from _protection(attachment)


def _depth_or_stencil(
    identifier: str, aspect: int, rendering: Rendering, attachment: Attachment, clear: vk.VkClearAttachment
) -> Findings:
    if attachment.used and not rendering.dynamic and not ASPECTS[attachment.format] & aspect:
        yield (
            identifier,
            f"{show(clear).aspectMask} has {named('VkImageAspectFlags', aspect)}, "
            f"which the attachment of {named('VkFormat', attachment.format)} lacks",
        )
    yield from _protection(attachment)
