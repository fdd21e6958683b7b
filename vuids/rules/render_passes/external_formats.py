"""Resolving to an image of an Android external format."""

from ... import Findings, checks, current, features, limits, named, show, tracks, vk
from ...api.containers import List
from ...api.driver import ask, blank
from ...api.inspection import readable
from ...knowledge.attachments import EXTERNAL_RESOLVE
from ...knowledge.formats import PLANES
from ...knowledge.subpasses import UNUSED, density_map
from ...state import ImageView, RenderPass
from ...state.render_passes import Attachment
from .forms import described, shading_rate
from .tiles import shades_tiles

NULL_COLOR = "nullColorAttachmentWithExternalFormatResolve"


def _resolves_externally(info: vk.VkRenderPassCreateInfo2, target: vk.VkAttachmentReference2) -> bool:
    attachment = described(info, target)
    return attachment is not None and attachment.format == vk.VK_FORMAT_UNDEFINED


def _in_subpass(info: vk.VkRenderPassCreateInfo2, subpass: vk.VkSubpassDescription2, index: int) -> Findings:
    source, target = subpass.pColorAttachments[index], subpass.pResolveAttachments[index]
    reason = f"as {show(target)} has an external format"
    if subpass.colorAttachmentCount != 1:
        yield (
            "VUID-VkSubpassDescription2-externalFormatResolve-09344",
            f"{show(subpass).colorAttachmentCount} must be 1, {reason}",
        )
    if (color := described(info, source)) and color.samples != 1:
        yield "VUID-VkSubpassDescription2-externalFormatResolve-09345", f"{show(color).samples} must be 1, {reason}"
    if subpass.viewMask:
        yield "VUID-VkSubpassDescription2-externalFormatResolve-09346", f"{show(subpass).viewMask} must be 0, {reason}"
    if rates := shading_rate(subpass):
        yield "VUID-VkSubpassDescription2-externalFormatResolve-09347", f"{show(rates)} must be unused, {reason}"
    for read in subpass.pInputAttachments:
        is_output = read.attachment != UNUSED and read.attachment in (source.attachment, target.attachment)
        if is_output and read.aspectMask & PLANES:
            yield (
                "VUID-VkSubpassDescription2-externalFormatResolve-09348",
                f"{show(read).aspectMask} must not name a plane, {reason}",
            )
    if density := density_map(info):
        yield "pResolveAttachments-09331", f"{show(density).fragmentDensityMapAttachment} must be unused, {reason}"
    if shades_tiles(info):
        yield "pResolveAttachments-10650", f"{show(target)} has an external format, which rules out tile shading"
    if limits.nullColorAttachmentWithExternalFormatResolve and source.attachment != UNUSED:
        yield (
            "VUID-VkSubpassDescription2-nullColorAttachmentWithExternalFormatResolve-09337",
            f"{show(source).attachment} must be VK_ATTACHMENT_UNUSED, {reason} and {NULL_COLOR} is true",
        )
    if not limits.nullColorAttachmentWithExternalFormatResolve and source.attachment == UNUSED:
        yield (
            "VUID-VkSubpassDescription2-nullColorAttachmentWithExternalFormatResolve-09336",
            f"{show(source)} must be used, {reason} and {NULL_COLOR} is false",
        )


@checks
def in_subpasses(info: vk.VkRenderPassCreateInfo2) -> Findings:
    if not features.externalFormatResolve:
        return
    for subpass in info.pSubpasses:
        for index, target in enumerate(subpass.pResolveAttachments):
            if _resolves_externally(info, target):
                yield from _in_subpass(info, subpass, index)


def _has_resolved_format(identifier: str, color_format: int, target: ImageView, shown: object) -> Findings:
    memory = target.image.memory
    if memory and memory.resolved_from not in (vk.VK_FORMAT_UNDEFINED, color_format):
        yield (
            identifier,
            f"{shown} resolves {named('VkFormat', color_format)}, but the colorAttachmentFormat of its hardware "
            f"buffer is {named('VkFormat', memory.resolved_from)}",
        )


def _sources_have_format(
    identifier: str, colors: List[Attachment], resolves: List[Attachment], index: int, view: ImageView, shown: object
) -> Findings:
    for position, resolve in enumerate(resolves):
        if resolve.used and resolve.index == index and colors[position].used:
            yield from _has_resolved_format(identifier, colors[position].format, view, shown)


def suits_description(
    same: str, source: str, render_pass: RenderPass, index: int, view: ImageView, shown: object
) -> Findings:
    """For the view of an attachment: it has the same external format, and is resolved from the right source."""
    wanted = render_pass.attachments[index].external_format
    if view.format != vk.VK_FORMAT_UNDEFINED:
        return
    if view.image.external_format != wanted:
        yield (
            same,
            f"{shown} has the external format {view.image.external_format}, but {render_pass} describes {wanted}",
        )
    for subpass in render_pass.subpasses:
        yield from _sources_have_format(source, subpass.colors, subpass.resolves, index, view, shown)


@checks
def rendering_attachment(attachment: vk.VkRenderingAttachmentInfo) -> Findings:
    if attachment.resolveMode != EXTERNAL_RESOLVE:
        return
    shown, view = show(attachment), attachment.imageView
    if not features.externalFormatResolve:
        yield "externalFormatResolve-09323", f"{shown.resolveMode} needs the externalFormatResolve feature"
        return
    if not (target := attachment.resolveImageView):
        yield "resolveMode-09324", f"{shown.resolveImageView!s} is VK_NULL_HANDLE, but {shown.resolveMode} needs one"
        return
    if not target.image.external_format:
        yield "resolveMode-09326", f"{shown.resolveImageView} needs an external format for {shown.resolveMode}"
    if target.layers != 1:
        yield "resolveMode-09327", f"{shown.resolveImageView} has {target.layers} layers, but must have one"
    if limits.nullColorAttachmentWithExternalFormatResolve:
        if target.samples != 1:
            yield (
                "nullColorAttachmentWithExternalFormatResolve-09325",
                f"{shown.resolveImageView} has {target.samples} samples, but a resolve writes one",
            )
        if view:
            yield "resolveMode-09328", f"{shown.imageView} must be VK_NULL_HANDLE, as {NULL_COLOR} is true"
    elif view:
        yield from _has_resolved_format("resolveMode-09330", view.format, target, shown.resolveImageView)
    else:
        yield "resolveMode-09329", f"{shown.imageView!s} must not be VK_NULL_HANDLE, as {NULL_COLOR} is false"


@checks
def in_rendering(info: vk.VkRenderingInfo) -> Findings:
    for color in info.pColorAttachments:
        if color.resolveMode != EXTERNAL_RESOLVE:
            continue
        shown = show(color).resolveMode
        if info.colorAttachmentCount != 1:
            yield "colorAttachmentCount-09320", f"{shown} needs {show(info).colorAttachmentCount} to be 1"
        if (density := info.find(vk.VkRenderingFragmentDensityMapAttachmentInfoEXT)) and density.raw.imageView:
            yield "resolveMode-09321", f"{shown} rules out a fragment density map"
        if (rates := info.find(vk.VkRenderingFragmentShadingRateAttachmentInfoKHR)) and rates.raw.imageView:
            yield "resolveMode-09322", f"{shown} rules out a shading rate attachment"
        if shades_tiles(info):
            yield "resolveMode-10644", f"{shown} rules out tile shading"


@tracks
def hardware_buffer_imported(call: vk.vkAllocateMemory) -> None:
    imported = call.pAllocateInfo.find(vk.VkImportAndroidHardwareBufferInfoANDROID)
    if not imported or not features.externalFormatResolve or not readable(imported.raw.buffer, 1):
        return
    answer = blank(vk.VkAndroidHardwareBufferFormatResolvePropertiesANDROID)
    properties = blank(vk.VkAndroidHardwareBufferPropertiesANDROID, pNext=answer)
    query = vk.vkGetAndroidHardwareBufferPropertiesANDROID
    if ask(query, current.device, imported.raw.buffer, properties) == vk.VK_SUCCESS:
        call.pMemory[0].resolved_from = answer.colorAttachmentFormat
