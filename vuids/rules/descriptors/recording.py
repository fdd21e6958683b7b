"""What the commands that bind and push descriptors and constants ask of their command buffer and layout."""

from ... import Findings, checks, current, features, named, show, vk
from ...knowledge.descriptor_sets import WithoutHeaps
from ...models.bound_sets import STAGES_AT

ForBuffers = vk.VkSetDescriptorBufferOffsetsInfoEXT | vk.VkBindDescriptorBufferEmbeddedSamplersInfoEXT

GRAPHICS, COMPUTE = vk.VK_QUEUE_GRAPHICS_BIT, vk.VK_QUEUE_COMPUTE_BIT

QUEUE_OF_BIND_POINT = {
    vk.VK_PIPELINE_BIND_POINT_GRAPHICS: GRAPHICS,
    vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI: GRAPHICS,
    vk.VK_PIPELINE_BIND_POINT_COMPUTE: COMPUTE,
    vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR: COMPUTE,
    vk.VK_PIPELINE_BIND_POINT_DATA_GRAPH_ARM: vk.VK_QUEUE_DATA_GRAPH_BIT_ARM,
}
STAGES_OF_QUEUE = {
    queue: sum(stages for point, stages in STAGES_AT.items() if QUEUE_OF_BIND_POINT.get(point) == queue)
    for queue in (GRAPHICS, COMPUTE)
}


def supports_bind_point(bind_point: int, identifier: str) -> Findings:
    pool, needed = current.command_buffer.pool, QUEUE_OF_BIND_POINT.get(bind_point, 0)
    if needed and not pool.capabilities & needed:
        yield (
            identifier,
            f"{named('VkPipelineBindPoint', bind_point)} needs {named('VkQueueFlags', needed)}, "
            f"which queue family {pool.family} of {pool} lacks",
        )


def supports_stages(
    info: vk.VkBindDescriptorSetsInfo | vk.VkPushDescriptorSetInfo | ForBuffers, identifier: str
) -> Findings:
    pool = current.command_buffer.pool
    for needed, stages in STAGES_OF_QUEUE.items():
        if info.stageFlags & stages and not pool.capabilities & needed:
            yield (
                identifier,
                f"{show(info).stageFlags} needs {named('VkQueueFlags', needed)}, "
                f"which queue family {pool.family} of {pool} lacks",
            )


@checks
def bind_point_of_buffers(
    call: vk.vkCmdSetDescriptorBufferOffsetsEXT | vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT,
) -> Findings:
    is_offsets = isinstance(call, vk.vkCmdSetDescriptorBufferOffsetsEXT)
    yield from supports_bind_point(
        call.pipelineBindPoint, "pipelineBindPoint-08067" if is_offsets else "pipelineBindPoint-08069"
    )


@checks
def stages_of_offsets(call: vk.vkCmdSetDescriptorBufferOffsets2EXT) -> Findings:
    yield from supports_stages(call.pSetDescriptorBufferOffsetsInfo, "pSetDescriptorBufferOffsetsInfo-09471")


@checks
def stages_of_embedded_samplers(call: vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT) -> Findings:
    info = call.pBindDescriptorBufferEmbeddedSamplersInfo
    yield from supports_stages(info, "pBindDescriptorBufferEmbeddedSamplersInfo-09473")


@checks
def layout_is_given(
    info: vk.VkBindDescriptorSetsInfo
    | vk.VkPushDescriptorSetInfo
    | vk.VkPushDescriptorSetWithTemplateInfo
    | vk.VkPushConstantsInfo
    | ForBuffers,
) -> Findings:
    if info.raw.layout:
        return
    if not features.dynamicPipelineLayout:
        yield "None-09495", f"{show(info).layout!s} is null, but the dynamicPipelineLayout feature is not enabled"
    elif not info.find(vk.VkPipelineLayoutCreateInfo):
        yield "layout-09496", f"{show(info).layout!s} is null, and the chain has no VkPipelineLayoutCreateInfo"


@checks
def no_heap_is_inherited(call: WithoutHeaps) -> Findings:
    commands = current.command_buffer
    if commands.recording.inheritance.sampler_heap:
        yield "commandBuffer-11295", f"{commands} inherits a sampler heap, which this command would unbind"
    if commands.recording.inheritance.resource_heap:
        yield "commandBuffer-11296", f"{commands} inherits a resource heap, which this command would unbind"
