"""A pipeline or shader object that is written to an execution set must be like the initial one."""

from .... import Findings, checks, named, show, tracks, vk
from ....knowledge.bound import FRAGMENT, PLACES
from ....knowledge.dynamic_states import SUBSETS_OF, has
from ....knowledge.pipeline_flags import was_created_with
from ....knowledge.pipeline_state import HEAPS
from ....knowledge.shader_stages import shader_stage_names
from ....state import Pipeline, ShaderObject
from ....state.generated_commands import ExecutionSet
from ....state.shaders import UNKNOWN
from ..common import are_supported
from .compatibility import difference, differing_set, is_compatible
from .execution_sets import BINDABLE, SHADER_HEAPS, is_bindable
from .fragments import Statements, fragment_shader, has_interface

Update = vk.vkUpdateIndirectExecutionSetPipelineEXT | vk.vkUpdateIndirectExecutionSetShaderEXT

STATES = tuple(SUBSETS_OF)
OF_PIPELINES = Statements(
    outputs="initialPipeline-11147",
    depth="initialPipeline-11098",
    sample_mask="initialPipeline-11086",
    stencil="initialPipeline-11085",
)
OF_SHADERS = Statements(
    outputs="None-11148", depth="FragDepth-11054", sample_mask="SampleMask-11050", stencil="StencilExportEXT-11003"
)


def _indices_fit(call: Update, too_high: str, repeated: str) -> Findings:
    target = call.indirectExecutionSet
    written: set[int] = set()
    for write in call.pExecutionSetWrites:
        if write.index >= target.capacity:
            yield too_high, f"{show(write).index} is not below the {target.capacity} that {target} has room for"
        if write.index in written:
            yield repeated, f"{show(write).index} is written twice"
        written.add(write.index)


@tracks
def updated(call: Update) -> None:
    target = call.indirectExecutionSet
    target.has_changed = target.was_measured


# Pipelines


@checks
def pipeline_is_bindable(write: vk.VkWriteIndirectExecutionSetPipelineEXT) -> Findings:
    pipeline, shown = write.pipeline, show(write).pipeline
    yield from was_created_with("pipeline-11027", pipeline, BINDABLE, shown)
    limit = "supportedIndirectCommandsShaderStagesPipelineBinding"
    yield from are_supported("pipeline-11030", pipeline.stages if pipeline.described else 0, limit, shown)


def _has_state(target: ExecutionSet, pipeline: Pipeline, shown: object) -> Findings:
    values = pipeline.drawing.values
    for position in range(len(STATES)):
        state = STATES[position]
        is_dynamic, place = has(pipeline.dynamic, state), PLACES[state]
        if is_dynamic != has(target.dynamic, state):
            name = named("VkDynamicState", state)
            yield "None-11040", f"of {shown} and the initial pipeline of {target}, only one has {name}"
        elif not is_dynamic and place < min(len(values), len(target.values)) and values[place] != target.values[place]:
            name = named("VkDynamicState", state).removeprefix("VK_DYNAMIC_STATE_")
            yield "None-11040", f"{shown} differs from the initial pipeline of {target} in its static {name}"


def _is_like_initial_pipeline(target: ExecutionSet, pipeline: Pipeline, shown: object) -> Findings:
    if pipeline.stages != target.stages:
        yield (
            "initialPipeline-11152",
            f"{shown} has {shader_stage_names(pipeline.stages)}, "
            f"but {target} is for {shader_stage_names(target.stages)}",
        )
        return
    if pipeline.flags & HEAPS and not target.uses_heaps:
        yield "initialPipeline-11324", f"{shown} is for descriptor heaps, but the initial pipeline of {target} is not"
    elif target.uses_heaps and not pipeline.flags & HEAPS:
        yield "initialPipeline-11325", f"{shown} is not for descriptor heaps, but the initial pipeline of {target} is"
    elif not is_compatible(pipeline.layout, target.layout):
        yield (
            "None-11039",
            f"the layouts of {shown} and the initial pipeline of {target} are not compatible: "
            f"{difference(pipeline.layout, target.layout)}",
        )
    yield from _has_state(target, pipeline, shown)
    if shader := fragment_shader(pipeline):
        yield from has_interface(OF_PIPELINES, target.fragment, shader, shown)


@checks
def pipelines(call: vk.vkUpdateIndirectExecutionSetPipelineEXT) -> Findings:
    target, shown = call.indirectExecutionSet, show(call)
    if target.holds_shaders:
        yield "indirectExecutionSet-11035", f"{shown.indirectExecutionSet} was created for shader objects"
        return
    if call.executionSetWriteCount > target.capacity:
        yield (
            "executionSetWriteCount-11037",
            f"{shown.executionSetWriteCount} exceeds the {target.capacity} pipelines that {target} has room for",
        )
        return
    yield from _indices_fit(
        call, too_high="VUID-VkWriteIndirectExecutionSetPipelineEXT-index-11026", repeated="pExecutionSetWrites-11042"
    )
    for write in call.pExecutionSetWrites:
        if target.described and write.pipeline.described:
            yield from _is_like_initial_pipeline(target, write.pipeline, show(write).pipeline)


# Shader objects


@checks
def shader_is_bindable(write: vk.VkWriteIndirectExecutionSetShaderEXT) -> Findings:
    yield from is_bindable("shader-11032", write.shader, show(write).shader)


def _is_like_initial_shader(target: ExecutionSet, shader: ShaderObject, shown: object) -> Findings:
    initial = target.shaders.get(shader.stage)
    if not initial:
        yield (
            "VUID-VkWriteIndirectExecutionSetShaderEXT-pInitialShaders-11033",
            f"{shown} is for {shader_stage_names(shader.stage)}, "
            f"but {target} is for {shader_stage_names(target.stages)}",
        )
        return
    if shader.flags & SHADER_HEAPS and not target.uses_heaps:
        yield "pInitialShaders-11326", f"{shown} is for descriptor heaps, but the initial shaders of {target} are not"
    elif target.uses_heaps and not shader.flags & SHADER_HEAPS:
        yield "pInitialShaders-11327", f"{shown} is not for descriptor heaps, but the initial shaders of {target} are"
    elif (number := differing_set(shader.layout, initial.layout)) != UNKNOWN:
        yield "pExecutionSetWrites-11140", f"{shown} has another layout for set {number} than {target}"
    if shader.stage == FRAGMENT and (code := shader.shader):
        yield from has_interface(OF_SHADERS, target.fragment, code, shown)


@checks
def shaders(call: vk.vkUpdateIndirectExecutionSetShaderEXT) -> Findings:
    target = call.indirectExecutionSet
    if not target.holds_shaders:
        yield "indirectExecutionSet-11041", f"{show(call).indirectExecutionSet} was created for pipelines"
        return
    yield from _indices_fit(
        call, too_high="VUID-VkWriteIndirectExecutionSetShaderEXT-index-11031", repeated="pExecutionSetWrites-11043"
    )
    for write in call.pExecutionSetWrites:
        yield from _is_like_initial_shader(target, write.shader, show(write).shader)
