"""Imageless framebuffers: what they promise, and the views that must keep the promise when an instance begins."""

from ... import Findings, checks, named, show, tracks, vk
from ...api.containers import List
from ...api.inspection import separately
from ...knowledge.create_infos import image_flags, image_usage
from ...state import ImageView, RenderPass
from ...state.render_passes import AS_DEPTH_STENCIL_RESOLVE, AS_RESOLVE, Placeholder
from . import external_formats
from .framebuffers import IMAGELESS, Offer, Size, Statements, has_format, renders_if_linear, suits_roles
from .sample_counts import supports_samples
from .tiles import is_outside_tile_memory
from .views import is_flat, is_unswizzled

OF_PLACEHOLDERS = Statements(
    color="flags-03201",
    depth_stencil="flags-03202",
    depth_stencil_resolve="flags-03203",
    input="flags-03204",
    shading_rate="flags-04549",
    size=Size(width="flags-04541", height="flags-04542", layers="renderPass-04546", views="renderPass-03198"),
    rate_size=Size(width="flags-04543", height="flags-04544", layers="flags-04545", views="flags-04587"),
    density_size=Size(width="flags-03196", height="flags-03197"),
)
SAME_SIZE = (("width", "framebuffer-03211"), ("height", "framebuffer-03212"), ("layers", "framebuffer-03213"))


def _lists_format(image: vk.VkFramebufferAttachmentImageInfo, render_pass: RenderPass, index: int) -> Findings:
    wanted = render_pass.attachments[index].format
    if wanted and not any(each == wanted for each in image.pViewFormats):
        yield (
            "flags-03205",
            f"{show(image).pViewFormats!s} must list {named('VkFormat', wanted)}, which {render_pass} describes",
        )
    for position, each in enumerate(image.pViewFormats):
        if not each and not any(described.external_format != 0 for described in render_pass.attachments):
            yield (
                "VUID-VkFramebufferAttachmentImageInfo-viewFormatCount-09536",
                f"{show(image).pViewFormats[position]} must name a format",
            )


@checks
def placeholders_suit(info: vk.VkFramebufferCreateInfo) -> Findings:
    if not info.flags & IMAGELESS:
        return
    if not (images := info.find(vk.VkFramebufferAttachmentsCreateInfo)):
        yield "flags-03190", f"{show(info).flags} needs a VkFramebufferAttachmentsCreateInfo in the chain"
        return
    if images.attachmentImageInfoCount not in (0, info.attachmentCount):
        yield "flags-03191", f"{show(images).attachmentImageInfoCount} must be 0 or {show(info).attachmentCount}"
    elif info.attachmentCount == len(info.renderPass.attachments):
        for index, image in enumerate(images.pAttachmentImageInfos):
            offer = Offer(image_usage(image), image.width, image.height, image.layerCount, 0)
            yield from _lists_format(image, info.renderPass, index)
            yield from suits_roles(OF_PLACEHOLDERS, offer, info.renderPass.attachments[index], info, show(image))


@tracks
def framebuffer_created(call: vk.vkCreateFramebuffer) -> None:
    info = call.pCreateInfo
    if info.flags & IMAGELESS and (images := info.find(vk.VkFramebufferAttachmentsCreateInfo)):
        for image in images.pAttachmentImageInfos:
            placeholder = call.pFramebuffer[0].placeholders.add()
            placeholder.flags, placeholder.usage = image_flags(image), image_usage(image)
            placeholder.width, placeholder.height, placeholder.layers = image.width, image.height, image.layerCount
            for each in image.pViewFormats:
                placeholder.formats.append(each)


@checks
def views_alone(given: vk.VkRenderPassAttachmentBeginInfo) -> Findings:
    for index, view in enumerate(given.pAttachments):
        shown = show(given).pAttachments[index]
        yield from is_flat(levels="pAttachments-03218", volume="pAttachments-04114", view=view, shown=shown)
        yield from is_unswizzled("pAttachments-03219", view, shown)


def _names(formats: List[int]) -> str:
    return ", ".join(named("VkFormat", each) for each in formats)


def _has_same_formats(view: ImageView, promised: Placeholder, shown: object) -> Findings:
    """The framebuffer must list a format even for an image that was created without a list."""
    listed = view.image.view_formats
    if not len(listed):
        return
    if len(listed) != len(promised.formats):
        yield (
            "framebuffer-03214",
            f"{shown} is of an image that lists {len(listed)} view format(s), "
            f"but the framebuffer lists {len(promised.formats)}",
        )
    elif any(each not in promised.formats for each in listed) or any(each not in listed for each in promised.formats):
        yield (
            "framebuffer-03215",
            f"{shown} is of an image that lists the view formats {_names(listed)}, "
            f"but the framebuffer lists {_names(promised.formats)}",
        )


def _keeps_promise(view: ImageView, promised: Placeholder, shown: object) -> Findings:
    if view.image.flags != promised.flags:
        yield (
            "framebuffer-03209",
            f"{shown} is of an image with {named('VkImageCreateFlags', view.image.flags)}, "
            f"but the framebuffer expects {named('VkImageCreateFlags', promised.flags)}",
        )
    if view.usage != promised.usage:
        yield (
            "framebuffer-04627",
            f"{shown} has {named('VkImageUsageFlags', view.usage)}, "
            f"but the framebuffer expects {named('VkImageUsageFlags', promised.usage)}",
        )
    for member, identifier in SAME_SIZE:
        if getattr(view, member) != getattr(promised, member):
            yield (
                identifier,
                f"{shown} has {member} {getattr(view, member)}, "
                f"but the framebuffer expects {getattr(promised, member)}",
            )
    yield from _has_same_formats(view, promised, shown)


def _suits_description(view: ImageView, render_pass: RenderPass, index: int, shown: object) -> Findings:
    described = render_pass.attachments[index]
    yield from has_format("framebuffer-03216", view, render_pass, index, shown)
    if view.samples != described.samples and not (
        view.samples == 1 and any(subpass.rasterization_samples != 0 for subpass in render_pass.subpasses)
    ):
        yield (
            "framebuffer-09047",
            f"{shown} has {view.samples} sample(s), but {render_pass} describes {described.samples}",
        )
    if described.roles & (AS_RESOLVE | AS_DEPTH_STENCIL_RESOLVE):
        yield from is_outside_tile_memory("framebuffer-12328", view, shown)
    identifier = "VUID-VkRenderPassAttachmentBeginInfo-pAttachments-07010"
    yield from supports_samples(identifier, view.format, described.rasterization_samples, shown)
    yield from renders_if_linear(view, render_pass, index, shown)
    yield from external_formats.suits_description(
        same="framebuffer-09354",
        source="framebuffer-09353",
        render_pass=render_pass,
        index=index,
        view=view,
        shown=shown,
    )


@checks
def views_are_as_promised(info: vk.VkRenderPassBeginInfo) -> Findings:
    framebuffer, given = info.framebuffer, info.find(vk.VkRenderPassAttachmentBeginInfo)
    count = given.attachmentCount if given else 0
    if given and count and not framebuffer.imageless:
        yield "framebuffer-03207", f"{show(given).attachmentCount} must be 0, as {framebuffer} has views of its own"
    elif count != len(framebuffer.placeholders):
        yield (
            "framebuffer-03208",
            f"{show(info).framebuffer} is imageless and needs {len(framebuffer.placeholders)} view(s) "
            f"in a VkRenderPassAttachmentBeginInfo, but is given {count}",
        )
    elif given:
        for index, view in enumerate(given.pAttachments):
            shown = show(given).pAttachments[index]
            yield from separately(_keeps_promise(view, framebuffer.placeholders[index], shown))
            if index < len(info.renderPass.attachments):
                yield from separately(_suits_description(view, info.renderPass, index, shown))
