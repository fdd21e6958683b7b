"""Valid objects and calls of VK_NVX_device_generated_commands."""

from tests.support import Device, vk

DESCRIPTOR_SET, PIPELINE, INDEX_BUFFER, VERTEX_BUFFER, PUSH_CONSTANT = ENTRY_TYPES = range(5)
GRAPHICS, COMPUTE = vk.OBJECT_ENTRY_USAGE_GRAPHICS_BIT_NVX, vk.OBJECT_ENTRY_USAGE_COMPUTE_BIT_NVX
CAPACITY = 8
NO_COMPUTE = Device(limits={"computeBindingPointSupport": 0})


def token_type(name):
    return getattr(vk, f"INDIRECT_COMMANDS_TOKEN_TYPE_{name}_NVX")


def table(gpu, **changes):
    info = {"pObjectEntryTypes": list(ENTRY_TYPES), "pObjectEntryCounts": [CAPACITY] * 5}
    return gpu.vkCreateObjectTableNVX(info | {"pObjectEntryUsageFlags": [GRAPHICS] * 5}, **changes)


def entry(gpu, entry_type, **changes):
    name, builders = {
        DESCRIPTOR_SET: ("DescriptorSet", {"pipelineLayout": gpu.pipeline_layout, "descriptorSet": gpu.descriptor_set}),
        PIPELINE: ("Pipeline", {"pipeline": gpu.graphics_pipeline}),
        INDEX_BUFFER: ("IndexBuffer", {"buffer": gpu.bound_buffer}),
        VERTEX_BUFFER: ("VertexBuffer", {"buffer": gpu.bound_buffer}),
        PUSH_CONSTANT: ("PushConstant", {"pipelineLayout": gpu.pipeline_layout, "stageFlags": lambda: 1}),
    }[entry_type]
    members = {member: build() for member, build in builders.items() if member not in changes}
    return getattr(vk, f"ObjectTable{name}EntryNVX")(**{"type": entry_type, "flags": GRAPHICS} | members | changes)


def register(gpu, objects, entry_type, index, **changes):
    """Gives the entry."""
    made = entry(gpu, entry_type, **changes)
    gpu.vkRegisterObjectsNVX(objects, [made], [index])
    return made


def layout(gpu, tokens=("DRAW",), **changes):
    listed = [{"tokenType": token_type(name), "divisor": 1} for name in tokens]
    return gpu.vkCreateIndirectCommandsLayoutNVX({"flags": 1, "pTokens": listed}, **changes)


def process(gpu, objects, commands_layout=None, **changes):
    """Gives the command buffer, ready to submit."""
    commands, tokens = gpu.in_render_pass(), [{"tokenType": token_type("DRAW"), "buffer": gpu.bound_buffer()}]
    info = {"objectTable": objects, "indirectCommandsLayout": commands_layout or layout(gpu), "maxSequencesCount": 4}
    gpu.vkCmdProcessCommandsNVX(commands, info | {"pIndirectCommandsTokens": tokens}, **changes)
    gpu.vkCmdEndRenderPass(commands)
    return gpu.end(commands)
