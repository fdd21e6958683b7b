"""Handles that are only sometimes in use must, when they are, belong to the device of the call."""

from typing import Any

from ... import Findings, checks, current, show, vk
from ...api.lifetime import FOREIGN, misuse
from ...knowledge.implicit import about_handle
from ...knowledge.pipeline_state import FRAGMENT_SHADER, FRAGMENTS, PRE_RASTERIZATION, flags_of, subsets


def _is_ours(handle_type: str, handle: int, shown: Any, identifier: str = "commonparent") -> Findings:
    if misuse(handle_type, handle, False) == FOREIGN:
        yield identifier, about_handle(shown, FOREIGN)


@checks
def graphics_pipeline(info: vk.VkGraphicsPipelineCreateInfo) -> Findings:
    if flags_of(info) & vk.VK_PIPELINE_CREATE_DERIVATIVE_BIT:
        yield from _is_ours("VkPipeline", info.raw.basePipelineHandle, show(info).basePipelineHandle)
    described = subsets(info)
    if described & (PRE_RASTERIZATION | FRAGMENT_SHADER):
        yield from _is_ours("VkPipelineLayout", info.raw.layout, show(info).layout)
    if described & (PRE_RASTERIZATION | FRAGMENTS):
        yield from _is_ours("VkRenderPass", info.raw.renderPass, show(info).renderPass)


@checks
def inherited_render_pass(call: vk.vkBeginCommandBuffer) -> Findings:
    continues = call.pBeginInfo.flags & vk.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    if continues and not call.commandBuffer.primary and (info := call.pBeginInfo.pInheritanceInfo):
        identifier = "VUID-VkCommandBufferInheritanceInfo-commonparent"
        yield from _is_ours("VkRenderPass", info.raw.renderPass, show(info).renderPass, identifier)
        if info.raw.renderPass:
            yield from _is_ours("VkFramebuffer", info.raw.framebuffer, show(info).framebuffer, identifier)


@checks
def acceleration_structure_build(info: vk.VkAccelerationStructureBuildGeometryInfoKHR) -> Findings:
    if current.command == "vkGetAccelerationStructureBuildSizesKHR":
        return
    kind = "VkAccelerationStructureKHR"
    yield from _is_ours(kind, info.raw.dstAccelerationStructure, show(info).dstAccelerationStructure)
    if info.mode == vk.VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR:
        yield from _is_ours(kind, info.raw.srcAccelerationStructure, show(info).srcAccelerationStructure)
