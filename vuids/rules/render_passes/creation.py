"""A render pass as a whole: which attachments exist, and how each is first used."""

from ... import Findings, checks, current, show, vk
from ...api.containers import Set, scratch
from ...knowledge.formats import COLOR, DEPTH, STENCIL
from ...knowledge.subpasses import UNUSED, PassInfo, Reference, SubpassInfo, aspects_of, density_map, stencil_layout
from . import layout_groups as layouts
from .forms import depth_stencil_resolve, described, of_pass, of_subpass, outputs, references, shading_rate
from .layout_groups import Ban

CLEAR = vk.VK_ATTACHMENT_LOAD_OP_CLEAR
READ_ONLY = (layouts.SHADER_READ, layouts.BOTH_READ)

NEEDS_GRAPHICS = {
    vk.vkCreateRenderPass: "device-10000",
    vk.vkCreateRenderPass2: "device-10001",
    vk.vkCreateFramebuffer: "device-10002",
}
MISSING = of_pass(first="attachment-00834", second="attachment-03051")
MISSING_DENSITY_MAP = of_pass(first="fragmentDensityMapAttachment-06471", second="fragmentDensityMapAttachment-06472")
CLEARED_INPUT = of_subpass(first="loadOp-00846", second="loadOp-00846")
NOT_CLEARED_IN = {
    vk.VkRenderPassCreateInfo: (
        Ban("pAttachments-00836", READ_ONLY),
        Ban("pAttachments-01566", (layouts.DEPTH_READ_STENCIL_TARGET,)),
    ),
    vk.VkRenderPassCreateInfo2: (Ban("pAttachments-02522", (*READ_ONLY, layouts.DEPTH_READ_STENCIL_TARGET)),),
}
STENCIL_NOT_CLEARED_IN = {
    vk.VkRenderPassCreateInfo: (
        Ban("pAttachments-02511", READ_ONLY),
        Ban("pAttachments-01567", (layouts.DEPTH_TARGET_STENCIL_READ,)),
    ),
    vk.VkRenderPassCreateInfo2: (Ban("pAttachments-02523", (*READ_ONLY, layouts.DEPTH_TARGET_STENCIL_READ)),),
}


@checks
def device_draws(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2 | vk.vkCreateFramebuffer) -> Findings:
    families = current.device.physical_device.queue_families
    if len(families) and not any(family.capabilities & vk.VK_QUEUE_GRAPHICS_BIT for family in families):
        yield NEEDS_GRAPHICS[type(call)], f"{current.device} has no queue family with VK_QUEUE_GRAPHICS_BIT"


def _exists(identifier: str, info: PassInfo, attachment: int, shown: object) -> Findings:
    if attachment != UNUSED and attachment >= info.attachmentCount:
        yield identifier, f"{shown} must be less than {show(info).attachmentCount}"


@checks
def attachments_exist(info: PassInfo) -> Findings:
    for subpass in info.pSubpasses:
        for reference in references(subpass):
            yield from _exists(MISSING[type(info)], info, reference.attachment, show(reference).attachment)
        for index, preserved in enumerate(subpass.pPreserveAttachments):
            yield from _exists(MISSING[type(info)], info, preserved, show(subpass).pPreserveAttachments[index])
    if density := density_map(info):
        source = density.fragmentDensityMapAttachment
        yield from _exists(MISSING_DENSITY_MAP[type(info)], info, source.attachment, show(source).attachment)


@checks
def chained_attachments_exist(info: vk.VkRenderPassCreateInfo2) -> Findings:
    for subpass in info.pSubpasses:
        if target := depth_stencil_resolve(subpass):
            yield from _exists("pSubpasses-06473", info, target.attachment, show(target).attachment)
        if source := shading_rate(subpass):
            yield from _exists("attachment-03051", info, source.attachment, show(source).attachment)


def _clears(bans: tuple[Ban, ...], layout: int, reference: Reference, operation: object) -> Findings:
    for ban in bans:
        if layout in ban.layouts:
            yield (
                ban.identifier,
                f"{show(reference).layout} is read-only, but this first use of attachment {reference.attachment} "
                f"must carry out {operation}",
            )


def _first_use(info: PassInfo, subpass: SubpassInfo, reference: Reference) -> Findings:
    if not (attachment := described(info, reference)):
        return
    aspects = aspects_of(attachment.format)
    if aspects & (COLOR | DEPTH) and attachment.loadOp == CLEAR:
        yield from _clears(NOT_CLEARED_IN[type(info)], reference.layout, reference, show(attachment).loadOp)
        if not any(output.attachment == reference.attachment for output in outputs(subpass)):
            yield (
                CLEARED_INPUT[type(subpass)],
                f"{show(reference).attachment} is first used as an input alone, "
                f"which cannot carry out {show(attachment).loadOp}",
            )
    if aspects & STENCIL and attachment.stencilLoadOp == CLEAR:
        bans, operation = STENCIL_NOT_CLEARED_IN[type(info)], show(attachment).stencilLoadOp
        yield from _clears(bans, stencil_layout(reference), reference, operation)


@checks
def first_uses_can_clear(info: PassInfo) -> Findings:
    used = scratch(Set[int])
    for subpass in info.pSubpasses:
        for reference in references(subpass):
            if reference.attachment not in used:
                used.add(reference.attachment)
                yield from _first_use(info, subpass, reference)
        if isinstance(subpass, vk.VkSubpassDescription2) and (target := depth_stencil_resolve(subpass)):
            used.add(target.attachment)


@checks
def transformed_has_no_inputs(info: vk.VkRenderPassCreateInfo) -> Findings:
    if not info.flags & vk.VK_RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM:
        return
    for subpass in info.pSubpasses:
        for source in subpass.pInputAttachments:
            if source.attachment != UNUSED:
                yield (
                    "VUID-VkSubpassDescription-pInputAttachments-02868",
                    f"{show(source).attachment} must be VK_ATTACHMENT_UNUSED in a render pass that is transformed",
                )
