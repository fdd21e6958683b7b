"""Reading the two forms of a render pass's creation structures alike."""

from typing import NamedTuple

from .. import vk
from .formats import ASPECTS, COLOR

PassInfo = vk.VkRenderPassCreateInfo | vk.VkRenderPassCreateInfo2
AttachmentInfo = vk.VkAttachmentDescription | vk.VkAttachmentDescription2
SubpassInfo = vk.VkSubpassDescription | vk.VkSubpassDescription2
Reference = vk.VkAttachmentReference | vk.VkAttachmentReference2
DependencyInfo = vk.VkSubpassDependency | vk.VkSubpassDependency2

UNUSED = vk.VK_ATTACHMENT_UNUSED


class Masks(NamedTuple):
    source_stages: int
    destination_stages: int
    source_accesses: int
    destination_accesses: int


def masks(dependency: DependencyInfo) -> Masks:
    if isinstance(dependency, vk.VkSubpassDependency2) and (barrier := dependency.find(vk.VkMemoryBarrier2)):
        return Masks(barrier.srcStageMask, barrier.dstStageMask, barrier.srcAccessMask, barrier.dstAccessMask)
    return Masks(dependency.srcStageMask, dependency.dstStageMask, dependency.srcAccessMask, dependency.dstAccessMask)


def aspects_of(vk_format: int) -> int:
    """An attachment without a format has an external one, which is a colour."""
    return ASPECTS[vk_format] if vk_format != vk.VK_FORMAT_UNDEFINED else COLOR


def attachment_external_format(attachment: AttachmentInfo) -> int:
    if isinstance(attachment, vk.VkAttachmentDescription2) and (given := attachment.find(vk.VkExternalFormatANDROID)):
        return given.externalFormat
    return 0


def stencil_layout(reference: Reference) -> int:
    if isinstance(reference, vk.VkAttachmentReference2) and (
        own := reference.find(vk.VkAttachmentReferenceStencilLayout)
    ):
        return own.stencilLayout
    return reference.layout


def subpass_view_mask(info: PassInfo, subpass: int) -> int:
    if isinstance(info, vk.VkRenderPassCreateInfo2):
        return info.pSubpasses[subpass].viewMask
    multiview = info.find(vk.VkRenderPassMultiviewCreateInfo)
    return multiview.pViewMasks[subpass] if multiview and subpass < multiview.subpassCount else 0


def rasterization_samples(info: SubpassInfo | vk.VkRenderingInfo) -> int:
    """0 unless it renders multisampled to single-sampled."""
    if isinstance(info, vk.VkSubpassDescription):
        return 0
    given = info.find(vk.VkMultisampledRenderToSingleSampledInfoEXT)
    return given.rasterizationSamples if given and given.multisampledRenderToSingleSampledEnable else 0


def density_map(info: PassInfo) -> vk.VkRenderPassFragmentDensityMapCreateInfoEXT | None:
    """None also if its attachment is unused."""
    given = info.find(vk.VkRenderPassFragmentDensityMapCreateInfoEXT)
    return given if given and given.fragmentDensityMapAttachment.attachment != UNUSED else None
