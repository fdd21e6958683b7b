"""Attachments that share memory."""

from ... import Findings, checks, show, tracks, vk
from ...knowledge.attachments import Begin, as_view, attached
from ...knowledge.comparisons import intersect
from ...state import ImageView, RenderPass
from ...state.render_passes import (
    AS_COLOR,
    AS_DEPTH_STENCIL_RESOLVE,
    AS_PRESERVED,
    AS_RESOLVE,
    Description,
    Subpass,
)
from .views import resolve_view

MAY_ALIAS = vk.VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT

UNDECLARED = {vk.vkCmdBeginRenderPass: "framebuffer-02532", vk.vkCmdBeginRenderPass2: "framebuffer-02533"}
BOTH_WRITTEN = {vk.vkCmdBeginRenderPass: "framebuffer-09045", vk.vkCmdBeginRenderPass2: "framebuffer-09046"}

# Pairs are compared among this many attachments, which bounds the cost.
COMPARED = 64


def _is_whole(view: ImageView) -> bool:
    image = view.image
    return image.levels == 1 and image.depth == 1 and view.layers == image.layers and image.plane_count == 1


def _overlap(first: ImageView, second: ImageView) -> bool:
    """Only where it is certain: how two images lie within their memory is the driver's secret."""
    one, other = first.image, second.image
    if one is other:
        same_part = first.aspects & second.aspects != 0 and first.base_level == second.base_level
        return same_part and intersect(first.base_layer, first.layers, second.base_layer, second.layers)
    same_start = one.memory_offset == other.memory_offset and one.memory is not None and one.memory is other.memory
    return same_start and _is_whole(first) and _is_whole(second)


@tracks
def framebuffer_created(call: vk.vkCreateFramebuffer) -> None:
    framebuffer = call.pFramebuffer[0]
    for index in range(min(len(framebuffer.views), COMPARED)):
        for earlier in range(index):
            first, second = as_view(framebuffer.views[earlier]), as_view(framebuffer.views[index])
            if first and second and _overlap(first, second):
                framebuffer.aliased = True


def _is_written(described: Description) -> bool:
    is_cleared = described.load_op == vk.VK_ATTACHMENT_LOAD_OP_CLEAR
    return is_cleared or described.roles & (AS_COLOR | AS_RESOLVE | AS_DEPTH_STENCIL_RESOLVE) != 0


def _is_output(subpass: Subpass, index: int) -> bool:
    if any(color.used and color.index == index for color in subpass.colors):
        return True
    if any(resolve.used and resolve.index == index for resolve in subpass.resolves):
        return True
    depth, resolved = subpass.depth, subpass.depth_resolve
    return (depth.used and depth.index == index) or (resolved.used and resolved.index == index)


def _may_share(call: Begin, render_pass: RenderPass, earlier: int, index: int, about: object) -> Findings:
    one, other = render_pass.attachments[earlier], render_pass.attachments[index]
    if not one.roles & ~AS_PRESERVED or not other.roles & ~AS_PRESERVED:
        return
    if (_is_written(one) or _is_written(other)) and not one.flags & other.flags & MAY_ALIAS:
        yield UNDECLARED[type(call)], f"{about}, so both need VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT"
    for number, subpass in enumerate(render_pass.subpasses):
        if _is_output(subpass, earlier) and _is_output(subpass, index):
            yield BOTH_WRITTEN[type(call)], f"{about}, and subpass {number} renders or resolves to both"


@checks
def in_render_pass(call: Begin) -> Findings:
    info = call.pRenderPassBegin
    if not info.framebuffer.aliased and not info.framebuffer.imageless:
        return
    for index in range(1, min(len(info.renderPass.attachments), COMPARED)):
        if not (second := attached(info, info.framebuffer, index)):
            continue
        for earlier in range(index):
            if (first := attached(info, info.framebuffer, earlier)) and _overlap(first, second):
                about = f"attachments {earlier} ({first}) and {index} ({second}) share memory"
                yield from _may_share(call, info.renderPass, earlier, index, about)


def _differs_from(view: ImageView | None, shown: object, other: vk.VkRenderingAttachmentInfo | None) -> Findings:
    if not view or not other:
        return
    if (rendered := other.imageView) and _overlap(view, rendered):
        yield "None-09044", f"{shown} shares memory with {show(other).imageView}"
    if (resolved := resolve_view(other)) and _overlap(view, resolved):
        yield "None-09044", f"{shown} shares memory with {show(other).resolveImageView}"


def _is_apart(attachment: vk.VkRenderingAttachmentInfo, info: vk.VkRenderingInfo, colors: int) -> Findings:
    """From its own resolve view, and from the first colour attachments."""
    view, target, shown = attachment.imageView, resolve_view(attachment), show(attachment)
    if view and target and view.samples != target.samples and _overlap(view, target):
        yield "None-09044", f"{shown.imageView} shares memory with {shown.resolveImageView}"
    for earlier in range(min(colors, COMPARED)):
        yield from _differs_from(view, shown.imageView, info.pColorAttachments[earlier])
        yield from _differs_from(target, shown.resolveImageView, info.pColorAttachments[earlier])


@checks
def in_rendering(info: vk.VkRenderingInfo) -> Findings:
    for index, color in enumerate(info.pColorAttachments):
        if index or color.resolveMode:
            yield from _is_apart(color, info, index)
    depth, stencil = info.pDepthAttachment, info.pStencilAttachment
    if depth and depth.raw.imageView:
        yield from _is_apart(depth, info, info.colorAttachmentCount)
    elif stencil:
        yield from _is_apart(stencil, info, info.colorAttachmentCount)
