"""Attachments whose view or image is gone, as happens when a swapchain is recreated and its framebuffers are not."""

from ... import Findings, checks, show, vk
from ...state import Object
from .views import resolve_view


def _has_image(identifier: str, view: Object | None, shown: object) -> Findings:
    if view and not view.basis:
        yield identifier, f"{shown} is a view of an image that has been destroyed, alone or with its swapchain"


@checks
def of_framebuffer(info: vk.VkRenderPassBeginInfo) -> Findings:
    if not info.framebuffer.knew_views:
        return
    for index, view in enumerate(info.framebuffer.views):
        shown = f"attachment {index} of {show(info).framebuffer}"
        if not view:
            yield "framebuffer-parameter", f"{shown} has been destroyed: create the framebuffer anew with its views"
        yield from _has_image("framebuffer-parameter", view, shown)


@checks
def of_imageless_framebuffer(given: vk.VkRenderPassAttachmentBeginInfo) -> Findings:
    for index, view in enumerate(given.pAttachments):
        yield from _has_image("pAttachments-parameter", view, show(given).pAttachments[index])


@checks
def of_rendering(attachment: vk.VkRenderingAttachmentInfo) -> Findings:
    yield from _has_image("imageView-parameter", attachment.imageView, show(attachment).imageView)
    yield from _has_image("resolveImageView-parameter", resolve_view(attachment), show(attachment).resolveImageView)
