"""What a secondary command buffer says, when it is begun, about where it will be executed."""

from ... import Findings, checks, current, features, show, vk
from ...api.inspection import inspect, readable
from ...api.lifetime import lookup
from ...knowledge.comparisons import needs
from ...knowledge.statistics import unknown_statistics
from ...knowledge.validity import CONTINUES
from ...models.render_pass_instances import continue_instance
from ...state import CommandBuffer, Framebuffer, RenderPass
from .inherited_rendering import may_continue

INHERITANCE_SIZE = 56
VIEWPORT_SIZE = 24
PRECISE = vk.VK_QUERY_CONTROL_PRECISE_BIT
ROTATIONS = (
    vk.VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR,
    vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR,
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
def occlusion_queries(info: vk.VkCommandBufferInheritanceInfo) -> Findings:
    shown = show(info)
    yield from needs(
        "occlusionQueryEnable-00056", info.occlusionQueryEnable != 0, "inheritedQueries", shown.occlusionQueryEnable
    )
    yield from needs("queryFlags-02788", info.queryFlags != 0, "inheritedQueries", shown.queryFlags)
    if info.queryFlags & ~PRECISE and features.inheritedQueries:
        yield "queryFlags-00057", f"{shown.queryFlags} has bits that VkQueryControlFlagBits does not define"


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
        yield from may_continue(info, rendering)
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


@checks
def conditional_rendering(info: vk.VkCommandBufferInheritanceConditionalRenderingInfoEXT) -> Findings:
    enabled, shown = info.conditionalRenderingEnable != 0, show(info).conditionalRenderingEnable
    yield from needs("conditionalRenderingEnable-01977", enabled, "inheritedConditionalRendering", shown)


@checks
def transform(info: vk.VkCommandBufferInheritanceRenderPassTransformInfoQCOM) -> Findings:
    if info.raw.transform not in ROTATIONS:
        yield "transform-02864", f"{show(info).transform} is neither the identity nor a plain rotation"


@checks
def viewports(info: vk.VkCommandBufferInheritanceViewportScissorInfoNV) -> Findings:
    if not info.viewportScissor2D:
        return
    yield from needs("viewportScissor2D-04782", True, "inheritedViewportScissor2D", show(info).viewportScissor2D)
    yield from needs(
        "viewportScissor2D-04783", info.viewportDepthCount > 1, "multiViewport", show(info).viewportDepthCount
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
