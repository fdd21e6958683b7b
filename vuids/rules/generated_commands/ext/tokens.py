"""Each token of a layout, on its own."""

from .... import Findings, checks, features, limits, named, show, vk
from ....knowledge import tokens
from ....knowledge.comparisons import at_most, is_multiple, needs
from ....knowledge.shader_stages import shader_stage_names

Token = vk.VkIndirectCommandsLayoutTokenEXT

COUNTED = {
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT: "deviceGeneratedCommandsMultiDrawIndirectCount-11129",
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT: "deviceGeneratedCommandsMultiDrawIndirectCount-11129",
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT: "deviceGeneratedCommandsMultiDrawIndirectCount-11130",
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_NV_EXT: (
        "deviceGeneratedCommandsMultiDrawIndirectCount-11131"
    ),
}


@checks
def offset(token: Token) -> Findings:
    yield from at_most("offset-11124", token.offset, "maxIndirectCommandsTokenOffsetEXT", show(token).offset)
    yield from is_multiple("offset-11125", token.offset, 4, show(token).offset)


@checks
def type_is_supported(token: Token) -> Findings:
    kind, shown = token.type, show(token).type
    is_mesh = kind in tokens.MESH_DRAWS or kind in tokens.OLD_MESH_DRAWS
    yield from needs("meshShader-11126", is_mesh, "meshShader", shown)
    yield from needs("meshShader-11126", is_mesh and features.meshShader, "taskShader", shown)
    yield from needs("rayTracingMaintenance1-11128", kind == tokens.TRACE_RAYS, "rayTracingMaintenance1", shown)
    yield from needs("descriptorHeap-11332", kind in tokens.DATA, "descriptorHeap", shown)
    if kind in COUNTED and not limits.deviceGeneratedCommandsMultiDrawIndirectCount:
        yield COUNTED[kind], f"{shown} needs a device with deviceGeneratedCommandsMultiDrawIndirectCount"


@checks
def update_range(token: Token) -> Findings:
    if token.type not in tokens.PUSHES:
        return
    span = token.data.pPushConstant.updateRange
    if token.type in tokens.DATA and span.stageFlags != vk.VK_SHADER_STAGE_ALL:
        yield "type-11333", f"{show(span).stageFlags} must be VK_SHADER_STAGE_ALL for {show(token).type}"
    if token.type in (tokens.SEQUENCE_INDEX, tokens.DATA_SEQUENCE_INDEX) and span.size != 4:
        yield (
            "VUID-VkIndirectCommandsPushConstantTokenEXT-size-11133",
            f"{show(span).size} must be 4 for {show(token).type}",
        )


@checks
def input_mode(token: vk.VkIndirectCommandsIndexBufferTokenEXT) -> Findings:
    supported = limits.supportedIndirectCommandsInputModes
    if token.mode & ~supported:
        modes = named("VkIndirectCommandsInputModeFlagsEXT", supported)
        yield "mode-11136", f"{show(token).mode} is not in supportedIndirectCommandsInputModes ({modes})"


@checks
def chosen_stages(token: vk.VkIndirectCommandsExecutionSetTokenEXT) -> Findings:
    supported = (
        limits.supportedIndirectCommandsShaderStagesPipelineBinding
        | limits.supportedIndirectCommandsShaderStagesShaderBinding
    )
    if lacking := token.shaderStages & ~supported:
        yield (
            "shaderStages-11137",
            f"{show(token).shaderStages!s} has {shader_stage_names(lacking)}, "
            "which the device can bind neither by pipelines nor by shader objects",
        )
