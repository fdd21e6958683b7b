"""The views that a render pass instance renders to."""

from .. import vk
from ..state import Framebuffer, ImageView, Object

Begin = vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2

EXTERNAL_RESOLVE = vk.VK_RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID


def as_view(held: Object | None) -> ImageView | None:
    return held.to(ImageView) if held else None


def attached(info: vk.VkRenderPassBeginInfo, framebuffer: Framebuffer, index: int) -> ImageView | None:
    """The view of an attachment, from the framebuffer or the chain; None if there is none, or it is destroyed."""
    if framebuffer.imageless:
        given = info.find(vk.VkRenderPassAttachmentBeginInfo)
        return given.pAttachments[index] if given and index < len(given.pAttachments) else None
    return as_view(framebuffer.views[index]) if index < len(framebuffer.views) else None
