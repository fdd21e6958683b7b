"""The layouts that a render pass instance finds its attachments in, and those that a render pass object gives them."""

from collections.abc import Iterator

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.caching import note, noted
from ...knowledge.attachments import Begin, as_view, attached
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, STENCIL
from ...knowledge.spans import REMAINING, Part, part_in, rendered_parts
from ...models.image_layouts import Use, is_in, lose, need, put, recorded, transition
from ...state import Image, ImageView, RenderPass
from ...state.command_buffers import Recording
from ...state.layouts import SET
from ...state.render_passes import Attachment, Description, Rendering
from .transitions import UNDEFINED

INITIAL = {vk.vkCmdBeginRenderPass: "initialLayout-00900", vk.vkCmdBeginRenderPass2: "initialLayout-03100"}
ALL_SETTLED = 1  # the note on a call that leaves its tracker no use to go through


# Render pass objects


def _parts(view: ImageView, layout: int, of_stencil: int, layers: int, view_mask: int) -> Iterator[tuple[Part, int]]:
    """Each with its layout. A depth/stencil attachment has both aspects, whichever its view names."""
    aspects = view.image.aspects & DEPTH_STENCIL or view.aspects
    apart = STENCIL if of_stencil != layout else 0
    for index in range(2 if apart else 1):
        for part in rendered_parts(view, aspects & (apart if index else ~apart), layers, view_mask):
            yield part, of_stencil if index else layout


def _may_alias(described: Description) -> bool:
    return described.flags & vk.VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT != 0


def _is_settled(view: ImageView, layout: int) -> bool:
    """Whether there is nothing to check or note about a use, as after a barrier on all of the image."""
    known = recorded(view.image)
    return known is not None and known.is_wholly(layout)


def _initial_uses(call: Begin) -> Iterator[Use]:
    info = call.pRenderPassBegin
    framebuffer, render_pass = info.framebuffer, info.renderPass
    for index, described in enumerate(render_pass.attachments):
        first, of_stencil = described.initial_layout, described.stencil_initial_layout
        if (first == of_stencil == UNDEFINED) or _may_alias(described):
            continue
        view = attached(info, framebuffer, index)
        if not view or (first == of_stencil and _is_settled(view, first)):
            continue
        for part, layout in _parts(view, first, of_stencil, framebuffer.layers, render_pass.view_mask):
            if layout != UNDEFINED:
                shown = f"the initial layout ({named('VkImageLayout', layout)}) of attachment {index}"
                yield Use(INITIAL[type(call)], view.image, part, layout, shown)


@checks
def initial_layouts(call: Begin) -> Findings:
    all_settled = True
    for use in _initial_uses(call):
        all_settled = False
        yield from is_in(use)
    if all_settled:
        note(call, ALL_SETTLED)


def _is_single(image: Image) -> bool:
    """Whether any view of it, as an attachment, stands for all of it."""
    count = image.subresources.count
    return count == 1 or (count == 2 and image.aspects == DEPTH_STENCIL)


def _move_parts(view: ImageView, layout: int, of_stencil: int, layers: int, view_mask: int, aliases: bool) -> None:
    """The view's other layers are given up, as many programs take the transition to reach them too."""
    reached = (view_mask & (1 << min(view.layers, 32)) - 1).bit_count() if view_mask else layers
    if aliases or view.layers > reached:
        lose(view.image, part_in(view, view.image.aspects & DEPTH_STENCIL or view.aspects, 0, REMAINING))
    if not aliases:
        for part, given in _parts(view, layout, of_stencil, layers, view_mask):
            transition(view.image, part, given)


def _move(recording: Recording, render_pass: RenderPass, index: int, layout: int, of_stencil: int) -> None:
    rendering = recording.rendering
    if index >= len(rendering.views) or index >= len(render_pass.attachments):
        return
    if not (view := as_view(rendering.views[index])):
        return
    image, aliases = view.image, _may_alias(render_pass.attachments[index])
    is_plain = layout == of_stencil and not aliases and not render_pass.view_mask and rendering.layers > 0
    if is_plain and image.subresources.is_followed and _is_single(image):
        recording.effects.changes += 1
        put(recording.effects.images.add(image), image, 0, image.subresources.count, layout, SET, current.site)
    else:
        _move_parts(view, layout, of_stencil, rendering.layers, render_pass.view_mask, aliases)


def _references(rendering: Rendering) -> Iterator[Attachment]:
    """The slots for depth also stand for those for stencil."""
    subpass = rendering.subpass
    yield from subpass.inputs
    yield from subpass.colors
    yield from subpass.resolves
    yield subpass.depth
    yield subpass.depth_resolve
    yield subpass.shading_rate
    yield subpass.density_map


def _enter_subpass(recording: Recording) -> None:
    if render_pass := recording.rendering.render_pass:
        for slot in _references(recording.rendering):
            if slot.used:
                _move(recording, render_pass, slot.index, slot.layout, slot.stencil_layout)


@tracks
def begun(call: Begin) -> None:
    if not noted(call):
        for use in _initial_uses(call):
            need(use)
    _enter_subpass(call.commandBuffer.recording)


@tracks
def advanced(call: vk.vkCmdNextSubpass | vk.vkCmdNextSubpass2) -> None:
    _enter_subpass(call.commandBuffer.recording)


@tracks
def ended(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2) -> None:
    recording = call.commandBuffer.recording
    if render_pass := recording.rendering.render_pass:
        for index, described in enumerate(render_pass.attachments):
            _move(recording, render_pass, index, described.final_layout, described.stencil_final_layout)


# Dynamic rendering


def _uses(
    identifier: str, info: vk.VkRenderingInfo, view: ImageView | None, aspects: int, layout: int, shown: object
) -> Iterator[Use]:
    if view and not _is_settled(view, layout):
        for part in rendered_parts(view, view.aspects if aspects == COLOR else aspects, info.layerCount, info.viewMask):
            yield Use(identifier, view.image, part, layout, shown)


def _attachment_uses(
    rendered: str, resolved: str, info: vk.VkRenderingInfo, attachment: vk.VkRenderingAttachmentInfo, aspects: int
) -> Iterator[Use]:
    """One that is neither loaded nor stored may never be accessed."""
    raw = attachment.raw
    if raw.loadOp != vk.VK_ATTACHMENT_LOAD_OP_NONE or raw.storeOp != vk.VK_ATTACHMENT_STORE_OP_NONE:
        yield from _uses(rendered, info, attachment.imageView, aspects, raw.imageLayout, show(attachment).imageLayout)
    external = raw.resolveMode == vk.VK_RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID
    if raw.resolveMode and (raw.imageView or external):
        layout, shown = raw.resolveImageLayout, show(attachment).resolveImageLayout
        yield from _uses(resolved, info, attachment.resolveImageView, aspects, layout, shown)


def _rendering_uses(info: vk.VkRenderingInfo) -> Iterator[Use]:
    for color in info.pColorAttachments:
        yield from _attachment_uses(
            rendered="pRenderingInfo-09592", resolved="pRenderingInfo-09593", info=info, attachment=color, aspects=COLOR
        )
    if depth := info.pDepthAttachment:
        yield from _attachment_uses(
            rendered="pRenderingInfo-09588", resolved="pRenderingInfo-09589", info=info, attachment=depth, aspects=DEPTH
        )
    if stencil := info.pStencilAttachment:
        yield from _attachment_uses(
            rendered="pRenderingInfo-09590",
            resolved="pRenderingInfo-09591",
            info=info,
            attachment=stencil,
            aspects=STENCIL,
        )
    if not info.raw.pNext:
        return
    if (density := info.find(vk.VkRenderingFragmentDensityMapAttachmentInfoEXT)) and density.raw.imageView:
        layout, shown = density.raw.imageLayout, show(density).imageLayout
        yield from _uses("imageView-12276", info, density.imageView, COLOR, layout, shown)
    if rates := info.find(vk.VkRenderingFragmentShadingRateAttachmentInfoKHR):
        yield from _uses(
            "imageView-12277", info, rates.imageView, COLOR, rates.raw.imageLayout, show(rates).imageLayout
        )


@checks
def rendering_layouts(call: vk.vkCmdBeginRendering) -> Findings:
    all_settled = True
    for use in _rendering_uses(call.pRenderingInfo):
        all_settled = False
        yield from is_in(use)
    if all_settled:
        note(call, ALL_SETTLED)


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    if not noted(call):
        for use in _rendering_uses(call.pRenderingInfo):
            need(use)
