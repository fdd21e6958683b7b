"""What a secondary command buffer says, when it is begun, about where it will be executed."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.inspection import ignore, inspect, readable
from ...api.lifetime import lookup
from ...knowledge import formats
from ...knowledge.statistics import unknown_statistics
from ...knowledge.validity import CONTINUES
from ...models.render_pass_instances import continue_instance
from ...state import CommandBuffer, Framebuffer, RenderPass

INHERITANCE_SIZE = 56
VIEWPORT_SIZE = 24
PRECISE = vk.VK_QUERY_CONTROL_PRECISE_BIT
DEPTH_STENCIL_ATTACHMENT = vk.VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT
ROTATIONS = (
    vk.VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR,
)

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


def inherit(commands: CommandBuffer, info: vk.VkCommandBufferInheritanceInfo) -> None:
    inheritance = commands.recording.inheritance
    inheritance.occlusion = info.occlusionQueryEnable != 0
    inheritance.query_flags, inheritance.statistics = info.queryFlags, info.pipelineStatistics
    if commands.recording.usage & CONTINUES:
        continue_instance(commands, info)
        inheritance.remapping = commands.recording.rendering.remapping


@checks
def secondary_inherits(call: vk.vkBeginCommandBuffer) -> Findings:
    begin = call.pBeginInfo
    if call.commandBuffer.primary:
        return
    if not readable(begin.raw.pInheritanceInfo, INHERITANCE_SIZE):
        yield (
            "commandBuffer-00051",
            f"{show(begin).pInheritanceInfo} must point to a structure, as {call.commandBuffer} is a secondary",
        )
    elif info := begin.pInheritanceInfo:
        yield from inspect(info)
        if info.queryFlags & PRECISE and not (info.occlusionQueryEnable and features.occlusionQueryPrecise):
            yield (
                "commandBuffer-00052",
                f"{show(info).queryFlags} needs both {show(info).occlusionQueryEnable} "
                "and the occlusionQueryPrecise feature",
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


@checks
def occlusion_queries(info: vk.VkCommandBufferInheritanceInfo) -> Findings:
    if info.occlusionQueryEnable and not features.inheritedQueries:
        yield (
            "occlusionQueryEnable-00056",
            f"{show(info).occlusionQueryEnable} needs the inheritedQueries feature, which is not enabled",
        )
    if info.queryFlags and not features.inheritedQueries:
        yield "queryFlags-02788", f"{show(info).queryFlags} needs the inheritedQueries feature, which is not enabled"
    if info.queryFlags & ~PRECISE and features.inheritedQueries:
        yield "queryFlags-00057", f"{show(info).queryFlags} has bits that VkQueryControlFlagBits does not define"


@checks
def statistics_queries(info: vk.VkCommandBufferInheritanceInfo) -> Findings:
    if features.pipelineStatisticsQuery:
        yield from unknown_statistics(
            "pipelineStatistics-02789", info.pipelineStatistics, show(info).pipelineStatistics
        )
    elif info.pipelineStatistics:
        yield (
            "pipelineStatistics-00058",
            f"{show(info).pipelineStatistics} needs the pipelineStatisticsQuery feature, which is not enabled",
        )


@checks
def continued_instance(begin: vk.VkCommandBufferBeginInfo) -> Findings:
    commands = current.command_buffer
    if commands.primary or not begin.flags & CONTINUES:
        return
    if not commands.pool.capabilities & vk.VK_QUEUE_GRAPHICS_BIT:
        yield (
            "flags-09123",
            f"{show(begin).flags} needs a graphics queue, but {commands.pool} is for family {commands.pool.family}",
        )
    info = begin.pInheritanceInfo
    if not info:
        return
    if info.raw.renderPass:
        yield from _render_pass(info)
    elif not features.dynamicRendering:
        yield (
            "flags-09240",
            f"{show(info).renderPass} leaves no render pass to continue, and dynamicRendering is not enabled",
        )
    elif rendering := info.find(vk.VkCommandBufferInheritanceRenderingInfo):
        yield from _samples(info, rendering)
        yield from _views(rendering)
        yield from _color_formats(rendering)
        yield from _depth_and_stencil_formats(rendering)
    else:
        yield (
            "flags-06002",
            f"{show(info).renderPass} means dynamic rendering, "
            "but the chain has no VkCommandBufferInheritanceRenderingInfo",
        )


def _render_pass(info: vk.VkCommandBufferInheritanceInfo) -> Findings:
    found = lookup("VkRenderPass", info.raw.renderPass)
    render_pass = found.to(RenderPass) if found else None
    if not render_pass:
        yield "flags-06000", f"{show(info).renderPass} is not a live VkRenderPass"
        return
    if info.subpass >= len(render_pass.subpasses):
        yield (
            "flags-06001",
            f"{show(info).subpass} is not below the {len(render_pass.subpasses)} subpass(es) of {render_pass}",
        )
    given = lookup("VkFramebuffer", info.raw.framebuffer)
    framebuffer = given.to(Framebuffer) if given else None
    if info.raw.framebuffer and not framebuffer:
        yield "flags-00055", f"{show(info).framebuffer} is not a live VkFramebuffer"
    if framebuffer and not framebuffer.signature.matches(render_pass.signature):
        yield (
            "flags-00055",
            f"{show(info).framebuffer} was made for a render pass that is not compatible with {render_pass}: "
            f"{framebuffer.signature.difference(render_pass.signature)}",
        )


# The members of VkCommandBufferInheritanceRenderingInfo count only where dynamic rendering is continued, so these are
# not rules of that structure.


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


@checks
def conditional_rendering(info: vk.VkCommandBufferInheritanceConditionalRenderingInfoEXT) -> Findings:
    if info.conditionalRenderingEnable and not features.inheritedConditionalRendering:
        yield (
            "conditionalRenderingEnable-01977",
            f"{show(info).conditionalRenderingEnable} needs the inheritedConditionalRendering feature, "
            "which is not enabled",
        )


@checks
def transform(info: vk.VkCommandBufferInheritanceRenderPassTransformInfoQCOM) -> Findings:
    if info.raw.transform not in ROTATIONS:
        yield "transform-02864", f"{show(info).transform} is neither the identity nor a plain rotation"


@checks
def viewports(info: vk.VkCommandBufferInheritanceViewportScissorInfoNV) -> Findings:
    if not info.viewportScissor2D:
        return
    if not features.inheritedViewportScissor2D:
        yield (
            "viewportScissor2D-04782",
            f"{show(info).viewportScissor2D} needs the inheritedViewportScissor2D feature, which is not enabled",
        )
    if info.viewportDepthCount > 1 and not features.multiViewport:
        yield (
            "viewportScissor2D-04783",
            f"{show(info).viewportDepthCount} needs the multiViewport feature, which is not enabled",
        )
    if not info.viewportDepthCount:
        yield "viewportScissor2D-04784", f"{show(info).viewportDepthCount} must be at least 1 to inherit viewports"
    elif not readable(info.raw.pViewportDepths, info.viewportDepthCount * VIEWPORT_SIZE):
        yield (
            "viewportScissor2D-04785",
            f"{show(info).pViewportDepths} does not point to {info.viewportDepthCount} readable viewport(s)",
        )


@checks
def viewports_need_an_instance(begin: vk.VkCommandBufferBeginInfo) -> Findings:
    if current.command_buffer.primary or begin.flags & CONTINUES:
        return
    info = begin.pInheritanceInfo
    inherited = info.find(vk.VkCommandBufferInheritanceViewportScissorInfoNV) if info else None
    if inherited and inherited.viewportScissor2D:
        yield (
            "VUID-VkCommandBufferInheritanceViewportScissorInfoNV-viewportScissor2D-04786",
            f"{show(inherited).viewportScissor2D} needs VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, "
            f"which {show(begin).flags} lacks",
        )
