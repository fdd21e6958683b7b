"""Valid layouts, execution sets and calls of VK_EXT_ and VK_NV_device_generated_commands."""

import contextlib

from tests.support import changed, vk
from tests.support.findings import listener
from tests.support.shaders import spirv

EXECUTE, EXECUTE_NV = "vkCmdExecuteGeneratedCommandsEXT", "vkCmdExecuteGeneratedCommandsNV"
VERTEX, FRAGMENT, COMPUTE = vk.SHADER_STAGE_VERTEX_BIT, vk.SHADER_STAGE_FRAGMENT_BIT, vk.SHADER_STAGE_COMPUTE_BIT
MESH, RAYGEN = vk.SHADER_STAGE_MESH_BIT_EXT, vk.SHADER_STAGE_RAYGEN_BIT_KHR
INDIRECT, PREPROCESS = vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT, vk.BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT
BINDABLE = vk.PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT
EXPLICIT = vk.INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT
SHADER_OBJECTS = vk.INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT
ROOM = 1 << 16  # for preprocessing

ONE_INPUT = {
    "pVertexBindingDescriptions": [{"stride": 16}],
    "pVertexAttributeDescriptions": [{"format": vk.FORMAT_R32G32B32A32_SFLOAT}],
}
READS_INPUT = spirv(
    VERTEX,
    interface="%input",
    decorations="OpDecorate %input Location 0",
    declarations="%pointer = OpTypePointer Input %vec4  %input = OpVariable %pointer Input",
    body="%loaded = OpLoad %vec4 %input",
)


def constants(gpu, *set_layouts, size=16, stages=VERTEX):
    """A pipeline layout with one push constant range."""
    return gpu.pipeline_layout(*set_layouts, pPushConstantRanges=[{"stageFlags": stages, "size": size}])


@contextlib.contextmanager
def despite_features(gpu):
    """Creates objects whose feature a row has taken away, to get to the later call that the row is about."""
    gpu.reusable &= "deviceGeneratedCommands" in gpu.selection.features
    with listener.collecting(forward=True) as findings:
        yield
    assert all("-deviceGenerated" in each.identifier or each.identifier.endswith("-09088") for each in findings)


def address(gpu, usage=INDIRECT, memory_type=0):
    usage |= vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    chain = [vk.BufferUsageFlags2CreateInfo(usage=usage)]
    return gpu.address(gpu.bound_buffer(memory_type, size=ROOM, usage=usage & 0x7FFFFFFF, pNext=chain))


# VK_EXT_device_generated_commands


def token(name, **data):
    return {"type": getattr(vk, f"INDIRECT_COMMANDS_TOKEN_TYPE_{name}_EXT"), "data": data}


def pushing(name="PUSH_CONSTANT", offset=0, size=4, stages=vk.SHADER_STAGE_ALL):
    return token(name, pPushConstant={"updateRange": {"stageFlags": stages, "offset": offset, "size": size}})


def choosing(stages=VERTEX | FRAGMENT, kind=0):
    return token("EXECUTION_SET", pExecutionSet={"type": kind, "shaderStages": stages})


def vertices(binding=0):
    return token("VERTEX_BUFFER", pVertexBuffer={"vertexBindingUnit": binding})


def indices(mode=vk.INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT):
    return token("INDEX_BUFFER", pIndexBuffer={"mode": mode})


def layout(gpu, tokens=("DRAW",), stages=VERTEX | FRAGMENT, **changes):
    """A token that has no data may be given by name."""
    listed = [token(each) if isinstance(each, str) else each for each in tokens]
    listed = [{"offset": 16 * place} | each for place, each in enumerate(listed)]
    return gpu.vkCreateIndirectCommandsLayoutEXT(
        {"shaderStages": stages, "indirectStride": 512, "pTokens": listed}, **changes
    )


def pipeline_set(gpu, pipeline, **changes):
    members = {"initialPipeline": pipeline, "maxPipelineCount": 4} | changes
    return gpu.vkCreateIndirectExecutionSetEXT({"info": {"pPipelineInfo": members}})


def shader_set(gpu, shaders, **changes):
    members = {"pInitialShaders": list(shaders), "maxShaderCount": 4} | changes
    return gpu.vkCreateIndirectExecutionSetEXT({"type": SHADER_OBJECTS, "info": {"pShaderInfo": members}})


def naming(pipeline=0, shaders=()):
    """The chain that stands in for an execution set."""
    if shaders:
        return [vk.GeneratedCommandsShaderInfoEXT(pShaders=list(shaders))]
    return [vk.GeneratedCommandsPipelineInfoEXT(pipeline=pipeline)]


def info(gpu, commands_layout, **changes):
    members = {"shaderStages": commands_layout.info.shaderStages, "indirectCommandsLayout": commands_layout}
    start = address(gpu, INDIRECT | PREPROCESS)
    members |= {"indirectAddress": start, "indirectAddressSize": 512, "maxSequenceCount": 1}
    return changed(members | {"preprocessAddress": start + ROOM // 2, "preprocessSize": ROOM // 2}, changes)


# VK_NV_device_generated_commands


def token_nv(name, **members):
    return {"tokenType": getattr(vk, f"INDIRECT_COMMANDS_TOKEN_TYPE_{name}_NV"), **members}


def layout_nv(gpu, tokens=("DRAW",), **changes):
    listed = [token_nv(each) if isinstance(each, str) else each for each in tokens]
    listed = [{"offset": 16 * place} | each for place, each in enumerate(listed)]
    members = {"pipelineBindPoint": int("DISPATCH" in tokens), "pTokens": listed, "pStreamStrides": [512]}
    return gpu.vkCreateIndirectCommandsLayoutNV(members, **changes)


def info_nv(gpu, commands_layout, pipeline, **changes):
    buffer = gpu.bound_buffer(size=ROOM)
    members = {"pipelineBindPoint": commands_layout.info.pipelineBindPoint, "pipeline": pipeline}
    members |= {"indirectCommandsLayout": commands_layout, "pStreams": [{"buffer": buffer}], "sequencesCount": 1}
    members |= {"preprocessBuffer": buffer, "preprocessOffset": ROOM // 2, "preprocessSize": ROOM // 2}
    return changed(members, changes)


def execute(scene, command, tokens=(), action="DRAW", **changes):
    """Draw with what a scene of tests/vuids/draws has bound. The changes are to the layout."""
    gpu, meshes, tokens = scene.gpu, "MESH" in action, [*tokens, action]
    if command == EXECUTE_NV:
        generated = info_nv(gpu, layout_nv(gpu, tokens, **changes), scene.pipeline)
    else:
        made = layout(gpu, tokens, (MESH if meshes else VERTEX) | FRAGMENT, **changes)
        chain = naming(scene.pipeline or scene.objects or scene.make_pipeline(), scene.objects.values())
        generated = info(gpu, made, pNext=chain)
    gpu.call(command, scene.commands, False, generated)
