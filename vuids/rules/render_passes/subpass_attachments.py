"""The formats and sample counts of the attachments that a subpass refers to."""

from ... import Findings, checks, extensions, features, named, show, vk
from ...knowledge.formats import ASPECTS, COLOR, DEPTH_STENCIL, PLANES, STENCIL, support
from ...knowledge.subpasses import (
    UNUSED,
    PassInfo,
    Reference,
    SubpassInfo,
    attachment_external_format,
    rasterization_samples,
)
from . import layout_groups as layouts
from .forms import described, of_subpass

RENDERS_COLOR = vk.VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT
RENDERS_LINEAR = vk.VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV
RENDERS_DEPTH = vk.VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT

INPUT_FORMAT = of_subpass(first="pInputAttachments-02647", second="pInputAttachments-02897")
COLOR_FORMAT = of_subpass(first="pColorAttachments-02648", second="pColorAttachments-02898")
RESOLVE_FORMAT = of_subpass(first="pResolveAttachments-02649", second="pResolveAttachments-09343")
DEPTH_FORMAT = of_subpass(first="pDepthStencilAttachment-02650", second="pDepthStencilAttachment-02900")
COLOR_SAMPLES = of_subpass(first="pColorAttachments-09430", second="multisampledRenderToSingleSampled-06869")
DEPTH_SAMPLES = of_subpass(first="pDepthStencilAttachment-01418", second="multisampledRenderToSingleSampled-06872")
MIXED_SAMPLES = of_subpass(first="None-09431", second="None-09456")
RESOLVES_NOTHING = of_subpass(first="pResolveAttachments-00847", second="externalFormatResolve-09335")
RESOLVES_ONE_SAMPLE = of_subpass(first="pResolveAttachments-00848", second="externalFormatResolve-09338")
RESOLVES_TO_MANY = of_subpass(first="pResolveAttachments-00849", second="pResolveAttachments-03067")
RESOLVES_TO_OTHER_FORMAT = of_subpass(first="pResolveAttachments-00850", second="externalFormatResolve-09339")


def mixes_samples() -> bool:
    return extensions.VK_AMD_mixed_attachment_samples or extensions.VK_NV_framebuffer_mixed_samples


def can_be(identifier: str, info: PassInfo, reference: Reference | None, wanted: int) -> Findings:
    """Any one of the `wanted` format features will do. An external format has rules of its own."""
    attachment = described(info, reference)
    if not reference or not attachment or attachment.format == vk.VK_FORMAT_UNDEFINED:
        return
    potential = support(attachment.format).potential
    if features.linearColorAttachment and support(attachment.format).linear & RENDERS_LINEAR:
        potential |= RENDERS_COLOR
    if not potential & wanted:
        yield (
            identifier,
            f"{show(reference).attachment} has {named('VkFormat', attachment.format)}, which lacks "
            f"{named('VkFormatFeatureFlags2', wanted)} with every tiling",
        )


@checks
def formats_suit_roles(info: PassInfo) -> Findings:
    for subpass in info.pSubpasses:
        for source in subpass.pInputAttachments:
            yield from can_be(INPUT_FORMAT[type(subpass)], info, source, RENDERS_COLOR | RENDERS_DEPTH)
        for color in subpass.pColorAttachments:
            yield from can_be(COLOR_FORMAT[type(subpass)], info, color, RENDERS_COLOR)
        for resolve in subpass.pResolveAttachments:
            yield from can_be(RESOLVE_FORMAT[type(subpass)], info, resolve, RENDERS_COLOR)
        yield from can_be(DEPTH_FORMAT[type(subpass)], info, subpass.pDepthStencilAttachment, RENDERS_DEPTH)


def _same_samples(info: PassInfo, subpass: SubpassInfo) -> Findings:
    may_differ = isinstance(subpass, vk.VkSubpassDescription2) and features.multisampledRenderToSingleSampled
    depth, first = described(info, subpass.pDepthStencilAttachment), 0
    for reference in subpass.pColorAttachments:
        if not (color := described(info, reference)):
            continue
        first = first or color.samples
        shown = show(reference).attachment
        if color.samples != first and not may_differ:
            yield (
                COLOR_SAMPLES[type(subpass)],
                f"{shown} has {color.samples} sample(s), but an earlier colour attachment has {first}",
            )
        elif depth and mixes_samples() and color.samples > depth.samples and not rasterization_samples(subpass):
            yield (
                MIXED_SAMPLES[type(subpass)],
                f"{shown} has {color.samples} samples, more than the {depth.samples} of the depth/stencil attachment",
            )
        elif depth and not mixes_samples() and color.samples != depth.samples and not may_differ:
            yield (
                DEPTH_SAMPLES[type(subpass)],
                f"{shown} has {color.samples} sample(s), but the depth/stencil attachment has {depth.samples}",
            )


def _resolve(info: PassInfo, subpass: SubpassInfo, source: Reference, target: Reference) -> Findings:
    color, resolve, shown = described(info, source), described(info, target), show(target).attachment
    if not resolve:
        return
    if resolve.samples != 1:
        yield RESOLVES_TO_MANY[type(subpass)], f"{shown} has {resolve.samples} samples, but a resolve writes one"
    if isinstance(subpass, vk.VkSubpassDescription2) and features.externalFormatResolve:
        return
    if source.attachment == UNUSED:
        yield RESOLVES_NOTHING[type(subpass)], f"{shown} resolves {show(source)}, which is unused"
    if color and color.samples == 1:
        yield RESOLVES_ONE_SAMPLE[type(subpass)], f"{shown} resolves {show(source).attachment}, which has one sample"
    if color and color.format != resolve.format:
        yield (
            RESOLVES_TO_OTHER_FORMAT[type(subpass)],
            f"{shown} has {named('VkFormat', resolve.format)}, but resolves {named('VkFormat', color.format)}",
        )


@checks
def samples_agree(info: PassInfo) -> Findings:
    for subpass in info.pSubpasses:
        yield from _same_samples(info, subpass)
        for index in range(len(subpass.pResolveAttachments)):
            yield from _resolve(info, subpass, subpass.pColorAttachments[index], subpass.pResolveAttachments[index])


def one_or_all_samples(identifier: str, samples: int, rasterized: int, shown: object) -> Findings:
    if samples not in (1, rasterized):
        yield identifier, f"{shown} has {samples} samples, but must have 1, or the {rasterized} that are rasterized"


@checks
def multisampled_to_single(info: vk.VkRenderPassCreateInfo2) -> Findings:
    identifier = "VUID-VkSubpassDescription2-pNext-06870"
    for subpass in info.pSubpasses:
        if not (samples := rasterization_samples(subpass)):
            continue
        for reference in subpass.pColorAttachments:
            if color := described(info, reference):
                yield from one_or_all_samples(identifier, color.samples, samples, show(reference).attachment)
        if depth := described(info, subpass.pDepthStencilAttachment):
            yield from one_or_all_samples(identifier, depth.samples, samples, show(subpass).pDepthStencilAttachment)


@checks
def rasterizes_several_samples(given: vk.VkMultisampledRenderToSingleSampledInfoEXT) -> Findings:
    if given.multisampledRenderToSingleSampledEnable and given.rasterizationSamples == 1:
        yield "rasterizationSamples-06878", f"{show(given).rasterizationSamples} must be more than one sample"


def _has_aspects(identifier: str, info: PassInfo, reference: Reference, aspects: int, shown: object) -> Findings:
    attachment = described(info, reference)
    if not attachment or attachment_external_format(attachment) or attachment.format == vk.VK_FORMAT_UNDEFINED:
        return
    if missing := aspects & (COLOR | DEPTH_STENCIL | PLANES) & ~ASPECTS[attachment.format]:
        yield (
            identifier,
            f"{shown} has {named('VkImageAspectFlags', missing)}, which attachment {reference.attachment} "
            f"of {named('VkFormat', attachment.format)} lacks",
        )


@checks
def inputs_have_aspects(info: vk.VkRenderPassCreateInfo2) -> Findings:
    for subpass in info.pSubpasses:
        for source in subpass.pInputAttachments:
            if source.attachment != UNUSED:
                yield from _has_aspects("attachment-02525", info, source, source.aspectMask, show(source).aspectMask)


@checks
def chained_aspects(info: vk.VkRenderPassCreateInfo) -> Findings:
    if not (chained := info.find(vk.VkRenderPassInputAttachmentAspectCreateInfo)):
        return
    for given in chained.pAspectReferences:
        if given.subpass >= info.subpassCount:
            yield "pNext-01926", f"{show(given).subpass} must be less than {show(info).subpassCount}"
            continue
        subpass = info.pSubpasses[given.subpass]
        if given.inputAttachmentIndex >= subpass.inputAttachmentCount:
            yield (
                "pNext-01927",
                f"{show(given).inputAttachmentIndex} must be less than {show(subpass).inputAttachmentCount}",
            )
        else:
            source = subpass.pInputAttachments[given.inputAttachmentIndex]
            yield from _has_aspects("pNext-01963", info, source, given.aspectMask, show(given).aspectMask)


@checks
def separate_layouts_suit_format(info: vk.VkRenderPassCreateInfo2) -> Findings:
    for subpass in info.pSubpasses:
        reference = subpass.pDepthStencilAttachment
        if not reference or reference.layout not in layouts.SEPARATE or not (attachment := described(info, reference)):
            continue
        aspects, shown = ASPECTS[attachment.format], show(reference).layout
        if reference.layout in layouts.STENCIL_ONLY:
            if aspects != STENCIL:
                yield "attachment-06245", f"{shown} is for stencil alone, not {named('VkFormat', attachment.format)}"
        elif aspects == STENCIL:
            yield "attachment-06246", f"{shown} is for depth, which {named('VkFormat', attachment.format)} lacks"
        elif aspects == DEPTH_STENCIL and not reference.find(vk.VkAttachmentReferenceStencilLayout):
            yield (
                "attachment-06244",
                f"{shown} gives the stencil of {named('VkFormat', attachment.format)} no layout, "
                "so it needs VkAttachmentReferenceStencilLayout",
            )
