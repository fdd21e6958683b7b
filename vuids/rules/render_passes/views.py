"""What any image view must be to serve as an attachment."""

from collections.abc import Iterator

from ... import Findings, named, vk
from ...knowledge.attachments import EXTERNAL_RESOLVE
from ...knowledge.bits import any_of
from ...state import ImageView

COLOR_USAGE = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
DEPTH_USAGE = vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
INPUT_USAGE = vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT
RATE_USAGE = vk.VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
FEEDBACK_USAGE = vk.VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
READ_USAGES = INPUT_USAGE | vk.VK_IMAGE_USAGE_SAMPLED_BIT
TARGET_USAGES = COLOR_USAGE | DEPTH_USAGE


def allows(identifier: str, usage: int, wanted: int, shown: object) -> Findings:
    """Any one bit of `wanted` will do."""
    if not usage & wanted:
        yield (
            identifier,
            f"{shown} needs {any_of('VkImageUsageFlags', wanted)}, but has {named('VkImageUsageFlags2KHR', usage)}",
        )


def is_unswizzled(identifier: str, view: ImageView, shown: object) -> Findings:
    if not view.identity_swizzle:
        yield identifier, f"{shown} swizzles its components, which an attachment cannot"


def is_flat(levels: str, volume: str, view: ImageView, shown: object) -> Findings:
    if view.levels > 1:
        yield levels, f"{shown} has {view.levels} mip levels, but an attachment has one"
    if view.type == vk.VK_IMAGE_VIEW_TYPE_3D:
        yield volume, f"{shown} is a 3D view, which cannot be an attachment"


def is_multisampled_to_single(identifier: str, view: ImageView, shown: object) -> Findings:
    if not view.image.flags & vk.VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT:
        yield (
            identifier,
            f"{shown} has one sample and is rendered to with several, so {view.image} needs "
            "VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT",
        )


def has_layers(identifier: str, layers: int, wanted: int, shown: object) -> Findings:
    if layers < wanted:
        yield identifier, f"{shown} has {layers} layer(s), but {wanted} are rendered"


def has_views(identifier: str, layers: int, view_mask: int, shown: object) -> Findings:
    if layers < view_mask.bit_length():
        yield (
            identifier,
            f"{shown} has {layers} layer(s), but the view mask {view_mask:#x} needs {view_mask.bit_length()}",
        )


def covers(identifier: str, side: int, texel: int, pixels: int, shown: object, dimension: str) -> Findings:
    """One side of an attachment, each of whose texels stands for `texel` pixels."""
    if texel and side * texel < pixels:
        yield (
            identifier,
            f"{shown} has a {dimension} of {side}, but needs {-(-pixels // texel)}"
            + (f" for {pixels} pixels in texels of {texel}" if texel > 1 else ""),
        )


def attachments(info: vk.VkRenderingInfo) -> Iterator[vk.VkRenderingAttachmentInfo]:
    yield from info.pColorAttachments
    if depth := info.pDepthAttachment:
        yield depth
    if stencil := info.pStencilAttachment:
        yield stencil


def resolve_view(attachment: vk.VkRenderingAttachmentInfo) -> ImageView | None:
    """None where it is ignored."""
    mode = attachment.resolveMode
    return attachment.resolveImageView if mode and (attachment.raw.imageView or mode == EXTERNAL_RESOLVE) else None
