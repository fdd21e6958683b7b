"""Resolving depth and stencil, in a subpass and in dynamic rendering."""

from typing import NamedTuple

from ... import Findings, checks, limits, named, show, vk
from ...knowledge.attachments import EXTERNAL_RESOLVE
from ...knowledge.formats import ASPECTS, DEPTH, DEPTH_STENCIL, FORMATS, STENCIL
from ...knowledge.subpasses import UNUSED, rasterization_samples
from .forms import depth_stencil_resolve, described
from .subpass_attachments import RENDERS_DEPTH, can_be

Resolve = vk.VkSubpassDescriptionDepthStencilResolve

NONE = vk.VK_RESOLVE_MODE_NONE
CUSTOM = vk.VK_RESOLVE_MODE_CUSTOM_BIT_EXT
DEPTH_BITS = {number: each.depth_bits for number, each in FORMATS.items() if each.depth_bits}


def _of_resolve(statement: str) -> str:
    return f"VUID-VkSubpassDescriptionDepthStencilResolve-{statement}"


class Modes(NamedTuple):
    neither: str
    depth: str
    stencil: str
    dependent: str
    partly_independent: str


TO_ATTACHMENT = Modes(
    neither=_of_resolve("pDepthStencilResolveAttachment-03178"),
    depth=_of_resolve("depthResolveMode-03183"),
    stencil=_of_resolve("stencilResolveMode-03184"),
    dependent=_of_resolve("pDepthStencilResolveAttachment-03185"),
    partly_independent=_of_resolve("pDepthStencilResolveAttachment-03186"),
)
IN_PLACE = Modes(
    neither=_of_resolve("pNext-06873"),
    depth=_of_resolve("pNext-06874"),
    stencil=_of_resolve("pNext-06875"),
    dependent=_of_resolve("pNext-06876"),
    partly_independent=_of_resolve("pNext-06877"),
)
NO_SOURCE = _of_resolve("pDepthStencilResolveAttachment-03177")
FROM_ONE_SAMPLE = _of_resolve("pDepthStencilResolveAttachment-03179")
TO_MANY_SAMPLES = _of_resolve("pDepthStencilResolveAttachment-03180")
TARGET_FORMAT = _of_resolve("pDepthStencilResolveAttachment-02651")
OTHER_DEPTH = _of_resolve("pDepthStencilResolveAttachment-03181")
OTHER_STENCIL = _of_resolve("pDepthStencilResolveAttachment-03182")


def _is_supported(identifier: str, mode: int, limit: str, shown: object) -> Findings:
    if mode not in (NONE, CUSTOM) and not mode & getattr(limits, limit):
        yield identifier, f"{shown} is not among {limit} ({named('VkResolveModeFlags', getattr(limits, limit))})"


def _go_together(dependent: str, partly: str, depth: int, stencil: int, first: object, second: object) -> Findings:
    if depth == stencil or limits.independentResolve:
        return
    if not limits.independentResolveNone:
        yield dependent, f"{first} must equal {second}, as independentResolveNone is false"
    elif depth and stencil:
        yield partly, f"{first} must equal {second}, or one be none, as independentResolve is false"


def _modes(statements: Modes, resolve: Resolve, vk_format: int) -> Findings:
    """The mode of an aspect that the format lacks is ignored, and may hold anything."""
    aspects, depth, stencil = ASPECTS[vk_format], resolve.depthResolveMode, resolve.stencilResolveMode
    shown_depth, shown_stencil = show(resolve).depthResolveMode, show(resolve).stencilResolveMode
    if depth == stencil == NONE:
        yield statements.neither, f"{shown_depth} and {shown_stencil} resolve nothing"
    if aspects & DEPTH:
        yield from _is_supported(statements.depth, depth, "supportedDepthResolveModes", shown_depth)
    if aspects & STENCIL:
        yield from _is_supported(statements.stencil, stencil, "supportedStencilResolveModes", shown_stencil)
    if aspects == DEPTH_STENCIL:
        dependent, partly = statements.dependent, statements.partly_independent
        yield from _go_together(dependent, partly, depth, stencil, shown_depth, shown_stencil)


def _to_attachment(info: vk.VkRenderPassCreateInfo2, subpass: vk.VkSubpassDescription2, resolve: Resolve) -> Findings:
    reference, given = resolve.pDepthStencilResolveAttachment, subpass.pDepthStencilAttachment
    if not reference or not (target := described(info, reference)):
        return
    shown = show(reference).attachment
    if not given or given.attachment == UNUSED:
        yield NO_SOURCE, f"{shown} has nothing to resolve, as the subpass has no depth/stencil attachment"
    if target.samples != 1:
        yield TO_MANY_SAMPLES, f"{shown} has {target.samples} samples, but a resolve writes one"
    yield from can_be(TARGET_FORMAT, info, reference, RENDERS_DEPTH)
    if source := described(info, given):
        if source.samples == 1:
            yield FROM_ONE_SAMPLE, f"{shown} resolves a depth/stencil attachment that has one sample"
        formats = f"{named('VkFormat', target.format)}, but resolves {named('VkFormat', source.format)}"
        if DEPTH_BITS.get(target.format, 0) not in (0, DEPTH_BITS.get(source.format, 0)):
            yield OTHER_DEPTH, f"{shown} has the depth of {formats}"
        if ASPECTS[target.format] & STENCIL & ~ASPECTS[source.format]:
            yield OTHER_STENCIL, f"{shown} has the stencil of {formats}"
    yield from _modes(TO_ATTACHMENT, resolve, target.format)


@checks
def in_subpasses(info: vk.VkRenderPassCreateInfo2) -> Findings:
    for subpass in info.pSubpasses:
        resolve, target = subpass.find(vk.VkSubpassDescriptionDepthStencilResolve), depth_stencil_resolve(subpass)
        source = described(info, subpass.pDepthStencilAttachment) if rasterization_samples(subpass) else None
        if source and source.samples == 1 and (not resolve or target):
            yield (
                "VUID-VkSubpassDescription2-pNext-06871",
                f"{show(subpass).pDepthStencilAttachment} has one sample and is resolved in place, so the subpass "
                "needs a VkSubpassDescriptionDepthStencilResolve without an attachment",
            )
        elif resolve and target:
            yield from _to_attachment(info, subpass, resolve)
        elif resolve and source:
            yield from _modes(IN_PLACE, resolve, source.format)


def _aspect_mode(
    external: str, unsupported: str, limit: str, attachment: vk.VkRenderingAttachmentInfo | None
) -> Findings:
    if not attachment or not attachment.resolveMode:
        return
    if attachment.resolveMode == EXTERNAL_RESOLVE:
        yield external, f"{show(attachment).resolveMode} is only for a colour attachment"
    elif attachment.raw.imageView:
        yield from _is_supported(unsupported, attachment.resolveMode, limit, show(attachment).resolveMode)


@checks
def in_rendering(info: vk.VkRenderingInfo) -> Findings:
    depth, stencil = info.pDepthAttachment, info.pStencilAttachment
    yield from _aspect_mode(
        external="pDepthAttachment-09318",
        unsupported="pDepthAttachment-06102",
        limit="supportedDepthResolveModes",
        attachment=depth,
    )
    limit = "supportedStencilResolveModes"
    yield from _aspect_mode(
        external="pStencilAttachment-09319", unsupported="pStencilAttachment-06103", limit=limit, attachment=stencil
    )
    if not (depth and stencil and depth.raw.imageView and stencil.raw.imageView):
        return
    if depth.raw.imageView != stencil.raw.imageView:
        yield "pDepthAttachment-06085", f"{show(stencil).imageView} must be the same as {show(depth).imageView}"
    if depth.resolveMode and stencil.resolveMode and depth.raw.resolveImageView != stencil.raw.resolveImageView:
        yield (
            "pDepthAttachment-06086",
            f"{show(stencil).resolveImageView} must be the same as {show(depth).resolveImageView}",
        )
    yield from _go_together(
        dependent="pDepthAttachment-06104",
        partly="pDepthAttachment-06105",
        depth=depth.resolveMode,
        stencil=stencil.resolveMode,
        first=show(depth).resolveMode,
        second=show(stencil).resolveMode,
    )
