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


def starts_alike(view: ImageView, other: ImageView, aspects: int) -> bool:
    """Whether both begin at one level and layer of one image, and the first has some of the aspects."""
    return (
        view.basis is other.basis
        and view.aspects & aspects != 0
        and view.base_level == other.base_level
        and view.base_layer == other.base_layer
    )


def surely_overlaps(view: ImageView, rendered: ImageView, aspects: int) -> bool:
    """Which of several levels or layers a shader reaches is not known, nor whether any but the first is rendered to."""
    return (
        starts_alike(view, rendered, aspects)
        and view.levels == 1
        and view.layers == 1
        and view.type != vk.VK_IMAGE_VIEW_TYPE_3D
    )
