"""An attachment of dynamic rendering, taken alone."""

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.attachments import EXTERNAL_RESOLVE
from ...knowledge.comparisons import needs
from ...knowledge.formats import ASPECTS, COLOR, FORMATS
from ...state import ImageView
from . import layout_groups as layouts
from .descriptions import SRGB_FORMATS
from .layout_groups import Ban, avoids
from .tiles import is_outside_tile_memory
from .views import FEEDBACK_USAGE, INPUT_USAGE, READ_USAGES, TARGET_USAGES, allows, is_flat, resolve_view

AVERAGE, SAMPLE_ZERO = vk.VK_RESOLVE_MODE_AVERAGE_BIT, vk.VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
ANY_FORMAT_MODES = (vk.VK_RESOLVE_MODE_NONE, vk.VK_RESOLVE_MODE_CUSTOM_BIT_EXT, EXTERNAL_RESOLVE)
INTEGER_FORMATS = frozenset(number for number, each in FORMATS.items() if each.numeric in ("UINT", "SINT"))

FEEDBACK = vk.VK_RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR
SKIP_TRANSFER = vk.VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR
ENABLE_TRANSFER = vk.VK_RENDERING_ATTACHMENT_RESOLVE_ENABLE_TRANSFER_FUNCTION_BIT_KHR

NOT_RENDERED_IN = (
    Ban("imageView-06135", (*layouts.ONLY_INITIAL, *layouts.TRANSFERS, layouts.SHADER_READ)),
    Ban("imageView-06140", (layouts.DENSITIES,)),
    Ban("imageView-06145", (layouts.PRESENT,)),
)
NOT_RESOLVED_IN = (
    Ban("imageView-06136", (*layouts.ONLY_INITIAL, *layouts.TRANSFERS, layouts.SHADER_READ, layouts.BOTH_READ)),
    Ban("imageView-06137", (layouts.DEPTH_READ, layouts.STENCIL_READ)),
    Ban("imageView-06141", (layouts.DENSITIES,)),
    Ban("imageView-06142", (layouts.ANY_READ,)),
    Ban("imageView-06146", (layouts.PRESENT,)),
)


def _is_not_for_rates(as_image: str, as_attachment: str, layout: int, shown: object) -> Findings:
    """Two extensions have a name, and a statement, for this one layout."""
    if layout == layouts.SHADING_RATES and features.shadingRateImage:
        yield as_image, f"{shown} is only for a shading rate image"
    elif layout == layouts.SHADING_RATES:
        yield as_attachment, f"{shown} is only for a shading rate attachment"


def _mode_suits_format(attachment: vk.VkRenderingAttachmentInfo, view: ImageView) -> Findings:
    if attachment.resolveMode in ANY_FORMAT_MODES or not ASPECTS[view.format] & COLOR:
        return
    shown = show(attachment).resolveMode
    if view.format in INTEGER_FORMATS and attachment.resolveMode != SAMPLE_ZERO:
        yield "imageView-06130", f"{shown} must be VK_RESOLVE_MODE_SAMPLE_ZERO_BIT for {named('VkFormat', view.format)}"
    if view.format not in INTEGER_FORMATS and attachment.resolveMode != AVERAGE:
        yield "imageView-06129", f"{shown} must be VK_RESOLVE_MODE_AVERAGE_BIT for {named('VkFormat', view.format)}"


def _feeds_back(attachment: vk.VkRenderingAttachmentInfo) -> bool:
    loop = attachment.find(vk.VkAttachmentFeedbackLoopInfoEXT)
    return attachment.imageLayout == layouts.FEEDBACK_LOOP or (loop is not None and loop.feedbackLoopEnable != 0)


@checks
def rendered_view(attachment: vk.VkRenderingAttachmentInfo) -> Findings:
    if not (view := attachment.imageView):
        return
    shown = show(attachment)
    yield from is_flat(levels="imageView-12486", volume="imageView-12470", view=view, shown=shown.imageView)
    yield from avoids(NOT_RENDERED_IN, attachment.imageLayout, shown.imageLayout, "an attachment")
    yield from _is_not_for_rates(
        as_image="imageView-06138",
        as_attachment="imageView-06143",
        layout=attachment.imageLayout,
        shown=shown.imageLayout,
    )
    yield from _mode_suits_format(attachment, view)
    if _feeds_back(attachment):
        for wanted in (FEEDBACK_USAGE, TARGET_USAGES, READ_USAGES):
            yield from allows("imageView-10780", view.usage | view.image.usage, wanted, shown.imageView)


@checks
def resolved_view(attachment: vk.VkRenderingAttachmentInfo) -> Findings:
    if not (target := resolve_view(attachment)):
        return
    shown, layout = show(attachment), attachment.resolveImageLayout
    yield from is_flat(
        levels="resolveImageView-12487", volume="resolveImageView-12471", view=target, shown=shown.resolveImageView
    )
    yield from avoids(NOT_RESOLVED_IN, layout, shown.resolveImageLayout, "a resolve attachment")
    yield from _is_not_for_rates(
        as_image="imageView-06139", as_attachment="imageView-06144", layout=layout, shown=shown.resolveImageLayout
    )
    if view := attachment.imageView:
        if target.samples != 1:
            yield "imageView-06864", f"{shown.resolveImageView} has {target.samples} samples, but a resolve writes one"
        if attachment.resolveMode not in ANY_FORMAT_MODES and view.format != target.format:
            yield (
                "imageView-06865",
                f"{shown.resolveImageView} has {named('VkFormat', target.format)}, "
                f"but resolves {named('VkFormat', view.format)}",
            )
    yield from is_outside_tile_memory("resolveImageView-10728", target, shown.resolveImageView)


@checks
def flags_suit_view(attachment: vk.VkRenderingAttachmentInfo) -> Findings:
    own = attachment.find(vk.VkRenderingAttachmentFlagsInfoKHR)
    if not own or not (view := attachment.imageView):
        return
    if own.flags & (SKIP_TRANSFER | ENABLE_TRANSFER):
        about = f"{show(own).flags} controls the transfer function"
        if view.format not in SRGB_FORMATS:
            yield "pNext-11752", f"{about}, but {view} has {named('VkFormat', view.format)}, which is not sRGB"
        if attachment.resolveMode != AVERAGE:
            yield "pNext-11753", f"{about}, so {show(attachment).resolveMode} must be VK_RESOLVE_MODE_AVERAGE_BIT"
    if own.flags & FEEDBACK:
        usage = view.image.usage | view.image.stencil_usage
        yield from allows("pNext-11754", usage, INPUT_USAGE, show(attachment).imageView)


@checks
def flags_are_supported(own: vk.VkRenderingAttachmentFlagsInfoKHR) -> Findings:
    shown = show(own).flags
    yield from needs("flags-11755", own.flags & FEEDBACK != 0, "dynamicRenderingLocalRead", shown)
    if own.flags & SKIP_TRANSFER and own.flags & ENABLE_TRANSFER:
        yield "flags-11756", f"{shown} both skips and enables the transfer function"
    if own.flags & (SKIP_TRANSFER | ENABLE_TRANSFER) and not limits.resolveSrgbFormatSupportsTransferFunctionControl:
        yield "flags-11757", f"{shown} needs resolveSrgbFormatSupportsTransferFunctionControl, which is false"


@checks
def feedback_loop(loop: vk.VkAttachmentFeedbackLoopInfoEXT) -> Findings:
    enabled = loop.feedbackLoopEnable != 0
    yield from needs("unifiedImageLayouts-10782", enabled, "unifiedImageLayouts", show(loop).feedbackLoopEnable)


@checks
def dynamic_feedback_loop(call: vk.vkCmdSetAttachmentFeedbackLoopEnableEXT) -> Findings:
    aspects, shown, command = call.aspectMask, show(call).aspectMask, "vkCmdSetAttachmentFeedbackLoopEnableEXT"
    yield from needs("attachmentFeedbackLoopDynamicState-08862", True, "attachmentFeedbackLoopDynamicState", command)
    yield from needs("attachmentFeedbackLoopLayout-08864", aspects != 0, "attachmentFeedbackLoopLayout", shown)
    if aspects & ~(COLOR | vk.VK_IMAGE_ASPECT_DEPTH_BIT | vk.VK_IMAGE_ASPECT_STENCIL_BIT):
        yield "aspectMask-08863", f"{shown} may only have colour, depth and stencil"
