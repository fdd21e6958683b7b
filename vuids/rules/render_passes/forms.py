"""What lets one rule serve both forms of a render pass's creation."""

from collections.abc import Iterator

from ... import vk
from ...knowledge.subpasses import UNUSED, AttachmentInfo, PassInfo, Reference, SubpassInfo

Statement = dict[type, str]


def of_pass(*, first: str, second: str) -> Statement:
    """The identifiers of the two forms, by the type of the render pass's creation structure."""
    return {vk.VkRenderPassCreateInfo: first, vk.VkRenderPassCreateInfo2: second}


def of_subpass(*, first: str, second: str) -> Statement:
    """The same by the type of a subpass, and whole, so that a rule of the render pass can report them too."""
    return {
        vk.VkSubpassDescription: f"VUID-VkSubpassDescription-{first}",
        vk.VkSubpassDescription2: f"VUID-VkSubpassDescription2-{second}",
    }


def described(info: PassInfo, reference: Reference | None) -> AttachmentInfo | None:
    """None if the reference is unused or out of range."""
    if reference and reference.attachment < info.attachmentCount:
        return info.pAttachments[reference.attachment]
    return None


def outputs(subpass: SubpassInfo) -> Iterator[Reference]:
    yield from subpass.pColorAttachments
    yield from subpass.pResolveAttachments
    if depth_stencil := subpass.pDepthStencilAttachment:
        yield depth_stencil


def references(subpass: SubpassInfo) -> Iterator[Reference]:
    """Those that are used, the inputs last. Chained structures are left out."""
    for output in outputs(subpass):
        if output.attachment != UNUSED:
            yield output
    for source in subpass.pInputAttachments:
        if source.attachment != UNUSED:
            yield source


def mentions(subpass: SubpassInfo, attachment: int) -> bool:
    if any(preserved == attachment for preserved in subpass.pPreserveAttachments):
        return True
    return any(reference.attachment == attachment for reference in references(subpass))


def depth_stencil_resolve(subpass: vk.VkSubpassDescription2) -> vk.VkAttachmentReference2 | None:
    resolve = subpass.find(vk.VkSubpassDescriptionDepthStencilResolve)
    target = resolve.pDepthStencilResolveAttachment if resolve else None
    return target if target and target.attachment != UNUSED else None


def shading_rate(subpass: vk.VkSubpassDescription2) -> vk.VkAttachmentReference2 | None:
    rates = subpass.find(vk.VkFragmentShadingRateAttachmentInfoKHR)
    source = rates.pFragmentShadingRateAttachment if rates else None
    return source if source and source.attachment != UNUSED else None
