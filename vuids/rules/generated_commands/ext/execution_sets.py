"""Creating the sets of pipelines or shader objects among which the device chooses."""

from .... import Findings, checks, features, limits, show, tracks, vk
from ....api.containers import scratch
from ....knowledge.bind_points import COMPUTE as COMPUTE_POINT
from ....knowledge.bind_points import GRAPHICS, RAY_TRACING
from ....knowledge.bound import COMPUTE, FRAGMENT
from ....knowledge.comparisons import at_most, needs
from ....knowledge.descriptor_kinds import DYNAMIC
from ....knowledge.descriptor_sets import definition_of, keep_set_layouts
from ....knowledge.pipeline_flags import was_created_with
from ....knowledge.pipeline_state import HEAPS
from ....knowledge.push_ranges import keep_push_ranges
from ....knowledge.shader_stages import shader_stage_names
from ....models.spirv.wording import in_shader
from ....state import Pipeline, ShaderObject
from ....state.generated_commands import ExecutionSet
from ....state.pipelines import Layout
from ....state.shaders import UNKNOWN
from ..common import are_supported
from .compatibility import differing_set
from .fragments import describe, fragment_shader
from .layouts import RAY_STAGES

PipelineInfo = vk.VkIndirectExecutionSetPipelineInfoEXT
ShaderInfo = vk.VkIndirectExecutionSetShaderInfoEXT

SHADER_OBJECTS = vk.VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT
BINDABLE, SHADER_HEAPS = vk.VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT, vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT
BIND_POINTS = (
    ("supportedIndirectCommandsShaderStagesPipelineBinding-11015", COMPUTE_POINT, COMPUTE, "compute"),
    ("supportedIndirectCommandsShaderStagesPipelineBinding-11016", GRAPHICS, FRAGMENT, "graphics"),
    ("supportedIndirectCommandsShaderStagesPipelineBinding-11017", RAY_TRACING, RAY_STAGES, "ray tracing"),
)


@checks
def feature(call: vk.vkCreateIndirectExecutionSetEXT) -> Findings:
    yield from needs("deviceGeneratedCommands-11013", True, "deviceGeneratedCommandsEXT", "this command")


@checks
def type_is_supported(info: vk.VkIndirectExecutionSetCreateInfoEXT) -> Findings:
    identifier, shown = "maxIndirectShaderObjectCount-11014", show(info).type
    if info.type == SHADER_OBJECTS and features.shaderObject and not limits.maxIndirectShaderObjectCount:
        yield identifier, f"{shown} is not supported, as maxIndirectShaderObjectCount is 0"
    yield from needs(identifier, info.type == SHADER_OBJECTS, "shaderObject", shown)


# Pipelines


@checks
def pipeline_count(info: PipelineInfo) -> Findings:
    shown = show(info).maxPipelineCount
    if not info.maxPipelineCount:
        yield "maxPipelineCount-11018", f"{shown} must be at least 1"
    yield from at_most("maxPipelineCount-11018", info.maxPipelineCount, "maxIndirectPipelineCount", shown)


def _has_no_dynamic_buffers(pipeline: Pipeline, shown: object) -> Findings:
    sets = pipeline.layout.sets
    for shader in pipeline.shaders:
        for variable in shader.descriptors.values():
            definition = definition_of(sets[variable.set].definition) if variable.set < len(sets) else None
            binding = definition.binding(variable.binding) if definition else None
            if binding and binding.type in DYNAMIC:
                yield "initialPipeline-11019", f"{shown} has a dynamic buffer, {in_shader(shader, variable.variable)}"


@checks
def initial_pipeline(info: PipelineInfo) -> Findings:
    pipeline, shown = info.initialPipeline, show(info).initialPipeline
    if not pipeline.described:
        return
    yield from was_created_with("initialPipeline-11153", pipeline, BINDABLE, shown)
    for identifier, point, stages, name in BIND_POINTS:
        if pipeline.bind_point == point and not limits.supportedIndirectCommandsShaderStagesPipelineBinding & stages:
            yield identifier, f"{shown} is for {name}, which supportedIndirectCommandsShaderStagesPipelineBinding lacks"
    yield from _has_no_dynamic_buffers(pipeline, shown)


# Shader objects


def is_bindable(identifier: str, shader: ShaderObject, shown: object) -> Findings:
    if not shader.flags & vk.VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT:
        yield identifier, f"{shown} was created without VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT"


@checks
def shader_count(info: ShaderInfo) -> Findings:
    count, shown = info.maxShaderCount, show(info).maxShaderCount
    if not count:
        yield "maxShaderCount-11021", f"{shown} must be at least 1"
    elif count < info.shaderCount:
        yield "maxShaderCount-11036", f"{shown} is less than {show(info).shaderCount}"
    elif limits.maxIndirectShaderObjectCount:
        yield from at_most("maxShaderCount-11022", count, "maxIndirectShaderObjectCount", shown)


@checks
def initial_shaders(info: ShaderInfo) -> Findings:
    stages, limit = 0, "supportedIndirectCommandsShaderStagesShaderBinding"
    for position, shader in enumerate(info.pInitialShaders):
        first, shown = info.pInitialShaders[0], show(info).pInitialShaders[position]
        yield from is_bindable("pInitialShaders-11154", shader, shown)
        yield from are_supported("pInitialShaders-11020", shader.stage, limit, shown)
        if shader.stage & stages:
            yield "stage-11023", f"{shown} is the second shader for {shader_stage_names(shader.stage)}"
        if first.flags & ~shader.flags & SHADER_HEAPS:
            yield "pInitialShaders-11321", f"{shown} was not created for descriptor heaps, but {first} was"
        if shader.flags & ~first.flags & SHADER_HEAPS:
            yield "pInitialShaders-11322", f"{shown} was created for descriptor heaps, but {first} was not"
        stages |= shader.stage


def _suits_shader(given: vk.VkIndirectExecutionSetShaderLayoutInfoEXT, shader: ShaderObject) -> Findings:
    layout = scratch(Layout)
    keep_set_layouts(layout.sets, given)
    if shader.flags & SHADER_HEAPS:
        yield "pInitialShaders-11323", f"{show(given)} is given, but {shader} was created for descriptor heaps"
    elif (number := differing_set(layout, shader.layout)) != UNKNOWN:
        yield "pSetLayoutInfos-10929", f"{show(given).pSetLayouts[number]} is not what {shader} was created with"


@checks
def set_layouts(info: ShaderInfo) -> Findings:
    for position, given in enumerate(info.pSetLayoutInfos):
        yield from _suits_shader(given, info.pInitialShaders[position])


@checks
def no_dynamic_buffers(info: vk.VkIndirectExecutionSetShaderLayoutInfoEXT) -> Findings:
    for position, layout in enumerate(info.pSetLayouts):
        definition = definition_of(layout.definition) if layout else None
        if definition and len(definition.dynamic):
            yield (
                "pSetLayouts-11024",
                f"{show(info).pSetLayouts[position]} has a dynamic buffer at binding {definition.dynamic[0].binding}",
            )


# What later calls are compared with


def _keep_pipeline(created: ExecutionSet, info: PipelineInfo) -> None:
    created.capacity = info.maxPipelineCount
    pipeline = info.initialPipeline
    created.pipeline, created.stages, created.uses_heaps = pipeline, pipeline.stages, pipeline.flags & HEAPS != 0
    created.layout = pipeline.layout
    created.dynamic = pipeline.dynamic
    created.values = pipeline.drawing.values
    if shader := fragment_shader(pipeline):
        describe(created.fragment, shader)
    created.described = pipeline.described


def _keep_shader(created: ExecutionSet, info: ShaderInfo, position: int) -> None:
    shader = info.pInitialShaders[position]
    initial = created.shaders.add(shader.stage)
    initial.shader, created.uses_heaps = shader, shader.flags & SHADER_HEAPS != 0
    created.stages |= shader.stage
    if info.raw.pSetLayoutInfos:
        keep_set_layouts(initial.layout.sets, info.pSetLayoutInfos[position])
    else:
        initial.layout.sets = shader.layout.sets
    keep_push_ranges(initial.layout.push_ranges, info)
    if not info.pushConstantRangeCount:
        initial.layout.push_ranges = shader.layout.push_ranges
    if shader.stage == FRAGMENT and (code := shader.shader):
        describe(created.fragment, code)


@tracks
def set_created(call: vk.vkCreateIndirectExecutionSetEXT) -> None:
    created, info = call.pIndirectExecutionSet[0], call.pCreateInfo
    if info.type != SHADER_OBJECTS:
        _keep_pipeline(created, info.info.pPipelineInfo)
        return
    shaders = info.info.pShaderInfo
    created.holds_shaders, created.capacity = True, shaders.maxShaderCount
    for position in range(len(shaders.pInitialShaders)):
        _keep_shader(created, shaders, position)
    created.described = True
