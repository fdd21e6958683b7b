"""The ways in which a command buffer becomes invalid, as a submission finds them."""

from tests.support import fires, row, rows, twin, valid, vk

ONE_TIME = vk.COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT
SIMULTANEOUS = vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT
INVALID = "VUID-vkQueueSubmit-pCommandBuffers-00070"
INVALID_SECONDARY = "VUID-vkQueueSubmit-pCommandBuffers-00072"


@rows(
    row(INVALID, doomed="VkBuffer", says="VkBuffer"),
    row(INVALID, doomed="VkDeviceMemory", says="VkDeviceMemory"),
    row(INVALID, doomed="VkImage", says="VkImage"),
    row(INVALID, doomed="VkImageView"),
    row(INVALID, doomed="VkFramebuffer"),
    row(INVALID, doomed="VkRenderPass"),
    row(INVALID, doomed="VkPipeline"),
    row(INVALID, doomed="VkDescriptorPool", says="VkDescriptorSet"),
    valid("a shader module", doomed="VkShaderModule"),
    valid("a set layout", doomed="VkDescriptorSetLayout"),
    valid("a pipeline layout", doomed="VkPipelineLayout"),
)
def test_destruction(gpu, doomed=None):
    commands, buffer, image = gpu.recording(), gpu.bound_buffer(), gpu.bound_image()
    view, descriptors = gpu.image_view(image), gpu.descriptor_set()
    stage, layout = gpu.shader_stage(vk.SHADER_STAGE_COMPUTE_BIT), gpu.pipeline_layout(descriptors.layout)
    pipeline, framebuffer = gpu.compute_pipeline(stage=stage), gpu.framebuffer(pAttachments=[view])
    gpu.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_COMPUTE, pipeline)
    gpu.vkCmdBindDescriptorSets(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, layout, 0, [descriptors])
    gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands, framebuffer))
    gpu.end(commands)
    used = (buffer, buffer.memory, image, view, framebuffer, commands.render_pass, pipeline, stage["module"])
    for each in (*used, descriptors.pool, descriptors.layout, layout):
        if each.type == doomed:
            gpu.destroy(each)
    gpu.submit(commands)


@rows(valid())
def test_recording_again_forgets_what_was_used(gpu):
    commands, buffer = gpu.recording(), gpu.bound_buffer()
    gpu.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    gpu.end(commands)
    gpu.destroy(buffer)
    gpu.vkBeginCommandBuffer(commands, {})
    gpu.submit(gpu.end(commands))


@rows(
    row(INVALID, flags=ONE_TIME, says="ONE_TIME_SUBMIT"),
    row(INVALID_SECONDARY, secondary_flags=ONE_TIME, says="ONE_TIME_SUBMIT"),
    valid("the first attempt failed", flags=ONE_TIME, secondary_flags=ONE_TIME, fails=True),
)
def test_submitted_again(gpu, flags=0, secondary_flags=0, fails=False):
    commands = gpu.recording(flags=flags)
    gpu.vkCmdExecuteCommands(commands, [gpu.executable(secondary=True, flags=secondary_flags)])
    if fails:
        gpu.driver.fail("vkQueueSubmit", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    gpu.submit(gpu.end(commands), check=False)
    gpu.vkQueueWaitIdle(gpu.queue())
    gpu.submit(commands)


@fires(INVALID, says="vkEndCommandBuffer failed")
def test_failed_recording(gpu, broken):
    commands = gpu.recording()
    if broken:
        gpu.driver.fail("vkEndCommandBuffer", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    gpu.vkEndCommandBuffer(commands, check=False)
    gpu.submit(commands)


@rows(
    row(INVALID, fate="recorded again", says="recorded again"),
    row(INVALID, fate="freed", says="VkCommandBuffer"),
    row(INVALID, flags=twin(SIMULTANEOUS, 0), given={"fate": "executed elsewhere"}, says="another primary"),
    row(INVALID_SECONDARY, fate="pool reset"),
    row(INVALID_SECONDARY, fate="buffer destroyed", says="VkBuffer"),
    row(INVALID_SECONDARY, fate="buffer destroyed", given={"nested": True}),
)
def test_fate_of_a_secondary(gpu, fate=None, flags=0, nested=False):
    primary, secondary, buffer = gpu.recording(), gpu.recording(secondary=True, flags=flags), gpu.bound_buffer()
    gpu.vkCmdFillBuffer(secondary, buffer, 0, 4, 0)
    executed = gpu.end(secondary)
    if nested:
        executed = gpu.recording(secondary=True)
        gpu.vkCmdExecuteCommands(executed, [secondary])
        gpu.end(executed)
    gpu.vkCmdExecuteCommands(primary, [executed])
    gpu.end(primary)
    match fate:
        case "recorded again":
            gpu.vkBeginCommandBuffer(secondary, {"pInheritanceInfo": {}})
            gpu.end(secondary)
        case "freed":
            gpu.vkFreeCommandBuffers(secondary.pool, [secondary])
        case "executed elsewhere":
            gpu.vkCmdExecuteCommands(gpu.recording(), [secondary])
        case "pool reset":
            gpu.vkResetCommandPool(secondary.pool)
        case "buffer destroyed":
            gpu.destroy(buffer)
    gpu.submit(primary)


NOT_RECORDING = "VUID-vkCmdSetLineWidth-commandBuffer-recording"


@rows(
    row(NOT_RECORDING, fate="buffer destroyed", says="VkBuffer"),
    row(NOT_RECORDING, fate="memory freed", says="VkDeviceMemory"),
    row(NOT_RECORDING, fate="set updated", says="has been updated"),
    row(NOT_RECORDING, fate="descriptor pool reset", says="VkDescriptorSet"),
    row(NOT_RECORDING, fate="secondary reset", says="reset or recorded again"),
    valid("used by an earlier recording", fate="buffer destroyed", begun_again=True),
)
def test_recording_goes_on(gpu, fate=None, begun_again=False):
    commands, secondary, buffer = gpu.recording(), gpu.executable(secondary=True), gpu.bound_buffer()
    descriptors = gpu.descriptor_set(gpu.set_layout(vk.DESCRIPTOR_TYPE_SAMPLER))
    layout = gpu.pipeline_layout(descriptors.layout)
    gpu.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    gpu.vkCmdBindDescriptorSets(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, layout, 0, [descriptors])
    gpu.vkCmdExecuteCommands(commands, [secondary])
    if begun_again:
        gpu.vkBeginCommandBuffer(commands, {})
    match fate:
        case "buffer destroyed":
            gpu.destroy(buffer)
        case "memory freed":
            gpu.destroy(buffer.memory)
        case "set updated":
            write = {"dstSet": descriptors, "descriptorCount": 1, "pImageInfo": [{"sampler": gpu.sampler()}]}
            gpu.vkUpdateDescriptorSets([write], [])
        case "descriptor pool reset":
            gpu.vkResetDescriptorPool(descriptors.pool, 0)
        case "secondary reset":
            gpu.vkResetCommandBuffer(secondary)
    gpu.vkCmdSetLineWidth(commands, 1)
