"""The dynamic rendering that a secondary command buffer continues.

The members of VkCommandBufferInheritanceRenderingInfo count only where it is continued, so these are not rules of that
structure.
"""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...api.inspection import ignore
from ...knowledge import formats
from ...knowledge.validity import CONTINUES

DEPTH_STENCIL_ATTACHMENT = vk.VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT

# What implicit rules judge in the structures that describe inherited dynamic rendering
RENDERING_MEMBERS = (
    "flags",
    "pColorAttachmentFormats",
    "depthAttachmentFormat",
    "stencilAttachmentFormat",
    "rasterizationSamples",
    "pColorAttachmentSamples",
    "depthStencilAttachmentSamples",
    "pColorAttachmentLocations",
)


class FormatMember(NamedTuple):
    member: str
    aspect: int
    lacks_aspect: str
    lacks_feature: str


DEPTH_AND_STENCIL = (
    FormatMember(
        member="depthAttachmentFormat",
        aspect=vk.VK_IMAGE_ASPECT_DEPTH_BIT,
        lacks_aspect="VUID-VkCommandBufferInheritanceRenderingInfo-depthAttachmentFormat-06540",
        lacks_feature="VUID-VkCommandBufferInheritanceRenderingInfo-depthAttachmentFormat-06007",
    ),
    FormatMember(
        member="stencilAttachmentFormat",
        aspect=vk.VK_IMAGE_ASPECT_STENCIL_BIT,
        lacks_aspect="VUID-VkCommandBufferInheritanceRenderingInfo-stencilAttachmentFormat-06541",
        lacks_feature="VUID-VkCommandBufferInheritanceRenderingInfo-stencilAttachmentFormat-06199",
    ),
)


@checks
def unused_members(call: vk.vkBeginCommandBuffer) -> Findings:
    info = None if call.commandBuffer.primary else call.pBeginInfo.pInheritanceInfo
    if not info or not info.raw.pNext:
        return
    rendering = info.find(vk.VkCommandBufferInheritanceRenderingInfo)
    if info.raw.renderPass or not call.pBeginInfo.flags & CONTINUES:
        if rendering:
            ignore(rendering, RENDERING_MEMBERS)
        if counts := info.find(vk.VkAttachmentSampleCountInfoAMD):
            ignore(counts, RENDERING_MEMBERS)
        if locations := info.find(vk.VkRenderingAttachmentLocationInfo):
            ignore(locations, RENDERING_MEMBERS)
    elif rendering and not rendering.colorAttachmentCount and features.variableMultisampleRate:
        ignore(rendering, ("rasterizationSamples",))
    yield from ()


def may_continue(
    info: vk.VkCommandBufferInheritanceInfo, rendering: vk.VkCommandBufferInheritanceRenderingInfo
) -> Findings:
    yield from _samples(info, rendering)
    yield from _views(rendering)
    yield from _color_formats(rendering)
    yield from _depth_and_stencil_formats(rendering)


def _samples(
    info: vk.VkCommandBufferInheritanceInfo, rendering: vk.VkCommandBufferInheritanceRenderingInfo
) -> Findings:
    """The implicit rule covers every count but 0."""
    if not rendering.raw.rasterizationSamples and rendering.colorAttachmentCount:
        yield (
            "VUID-VkCommandBufferInheritanceRenderingInfo-colorAttachmentCount-06004",
            f"{show(rendering).rasterizationSamples} must be a sample count, as there are colour attachments",
        )
    if not rendering.raw.rasterizationSamples and not features.variableMultisampleRate:
        yield (
            "VUID-VkCommandBufferInheritanceRenderingInfo-variableMultisampleRate-06005",
            f"{show(rendering).rasterizationSamples} must be a sample count, as variableMultisampleRate is not enabled",
        )
    counts = info.find(vk.VkAttachmentSampleCountInfoAMD)
    if counts and counts.colorAttachmentCount != rendering.colorAttachmentCount:
        yield "flags-06003", f"{show(counts).colorAttachmentCount} differs from {show(rendering).colorAttachmentCount}"


def _views(rendering: vk.VkCommandBufferInheritanceRenderingInfo) -> Findings:
    if rendering.viewMask and not features.multiview:
        yield (
            "VUID-VkCommandBufferInheritanceRenderingInfo-multiview-06008",
            f"{show(rendering).viewMask:#x} needs the multiview feature, which is not enabled",
        )
    elif rendering.viewMask and rendering.viewMask.bit_length() > limits.maxMultiviewViewCount:
        yield (
            "VUID-VkCommandBufferInheritanceRenderingInfo-viewMask-06009",
            f"{show(rendering).viewMask:#x} has view {rendering.viewMask.bit_length() - 1}, "
            f"but maxMultiviewViewCount is {limits.maxMultiviewViewCount}",
        )


def _color_formats(rendering: vk.VkCommandBufferInheritanceRenderingInfo) -> Findings:
    linear = vk.VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV if features.linearColorAttachment else 0
    for index, color in enumerate(rendering.pColorAttachmentFormats):
        if color and not formats.support(color).potential & (vk.VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | linear):
            yield (
                "VUID-VkCommandBufferInheritanceRenderingInfo-pColorAttachmentFormats-06492",
                f"{show(rendering).pColorAttachmentFormats[index]} cannot be a colour attachment on this device",
            )


def _depth_and_stencil_formats(rendering: vk.VkCommandBufferInheritanceRenderingInfo) -> Findings:
    for member, aspect, lacks_aspect, lacks_feature in DEPTH_AND_STENCIL:
        given = getattr(rendering, member)
        if given and not formats.ASPECTS[given] & aspect:
            yield lacks_aspect, f"{getattr(show(rendering), member)} has no {named('VkImageAspectFlags', aspect)}"
        elif given and not formats.support(given).potential & DEPTH_STENCIL_ATTACHMENT:
            yield lacks_feature, f"{getattr(show(rendering), member)} cannot be an attachment on this device"
    depth, stencil = rendering.depthAttachmentFormat, rendering.stencilAttachmentFormat
    if depth and stencil and depth != stencil:
        yield (
            "VUID-VkCommandBufferInheritanceRenderingInfo-depthAttachmentFormat-06200",
            f"{show(rendering).depthAttachmentFormat} differs from {show(rendering).stencilAttachmentFormat}",
        )
