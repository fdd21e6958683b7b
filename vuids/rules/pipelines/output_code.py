"""What the shaders before rasterization put out: transform feedback, layers, shading rates and enqueued work."""

from ... import Findings, checks, features, limits, named, show, vk
from ...api.caching import only_if
from ...generated.spirv import BuiltIn, Capability, Decoration, ExecutionMode
from ...knowledge.pipeline_state import (
    LIBRARY,
    MESH_STAGES,
    PRE_RASTERIZATION,
    Info,
    discards,
    flags_of,
    is_dynamic,
    rasterization_state,
    subsets,
    view_mask,
    viewport_state,
)
from ...knowledge.shader_stages import shader_stage_names
from ...models.spirv.index import decoration
from ...models.spirv.questions import at_built_in, has_unusual_code, stages_with_code, uses_input, uses_output, writes
from ...models.spirv.stages import shader_of
from ...models.spirv.types import type_of_variable
from ...models.spirv.wording import entry_point_of, name_in
from ...state.shaders import UNKNOWN, Shader
from .code import SHAPING_STAGES
from .common import FLAGS, flags_path
from .merged import all_stages

RATE = BuiltIn.PrimitiveShadingRateKHR
IN_GRAPH = vk.VK_PIPELINE_CREATE_2_EXECUTION_GRAPH_BIT_AMDX | LIBRARY
NOT_WITH_FEEDBACK = (
    ("flags-02966", vk.VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_NV),
    ("flags-11001", vk.VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT),
)
NOT_WITH_RATE = (
    ("primitiveFragmentShadingRateWithMultipleViewports-04504", BuiltIn.ViewportIndex),
    ("primitiveFragmentShadingRateWithMultipleViewports-04505", BuiltIn.ViewportMaskNV),
)
RASTERIZED = (BuiltIn.Position, BuiltIn.PointSize, BuiltIn.ClipDistance, BuiltIn.CullDistance)


@checks
@only_if(has_unusual_code)
def outputs_suit_the_pipeline(info: Info) -> Findings:
    if not subsets(info) & PRE_RASTERIZATION:
        return
    for stage in stages_with_code(info):
        if not (shader := shader_of(stage)):
            continue
        if ExecutionMode.Xfb in shader.modes:
            yield from _may_feed_back(info, shader, f"{show(stage)}: {entry_point_of(shader)} has transform feedback")
        if uses_output(shader, BuiltIn.Layer) or uses_input(shader, BuiltIn.Layer):
            yield from _has_one_view(info, f"{show(stage)}: {at_built_in(shader, BuiltIn.Layer)} uses Layer")
        if writes(shader, RATE) and not limits.primitiveFragmentShadingRateWithMultipleViewports:
            yield from _has_one_viewport(info, shader, f"{show(stage)}: {at_built_in(shader, RATE)}")
        if shader.stage == vk.VK_SHADER_STAGE_GEOMETRY_BIT:
            yield from _rasterized_stream_has_positions(info, shader, show(stage))
        if Capability.ShaderEnqueueAMDX in shader.spirv.capabilities:
            yield from _is_in_graph(info, f"{show(stage)} declares the capability ShaderEnqueueAMDX")


def _may_feed_back(info: Info, shader: Shader, shown: object) -> Findings:
    stages, last = all_stages(info), 0
    for _, bit in SHAPING_STAGES:
        last = stages & bit or last
    if stages & MESH_STAGES:
        yield "None-02322", f"{shown}, which a pipeline with a mesh shader cannot have"
    elif shader.stage != last:
        yield "pStages-02318", f"{shown}, but the last stage before rasterization is {shader_stage_names(last)}"
    for identifier, bit in NOT_WITH_FEEDBACK:
        if flags_of(info) & bit:
            yield identifier, f"{shown}, but {flags_path(info)} has {named(FLAGS, bit)}"


def _has_one_view(info: Info, shown: object) -> Findings:
    if mask := view_mask(info):
        identifier = "renderPass-06050" if info.raw.renderPass else "renderPass-06059"
        yield identifier, f"{shown}, which a view mask ({mask:#x}) rules out"


def _has_one_viewport(info: Info, shader: Shader, shown: object) -> Findings:
    lacking = "which needs primitiveFragmentShadingRateWithMultipleViewports"
    state = viewport_state(info)
    if state and not is_dynamic(info, vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT) and state.viewportCount > 1:
        yield (
            "primitiveFragmentShadingRateWithMultipleViewports-04503",
            f"{shown} writes a shading rate with {show(state).viewportCount}, {lacking}",
        )
    for identifier, built_in in NOT_WITH_RATE:
        if writes(shader, built_in):
            yield identifier, f"{shown} writes a shading rate and {name_in(BuiltIn, built_in)}, {lacking}"


def _stream_of(shader: Shader, variable: int) -> int:
    """Compilers decorate a block's variable, or each of its members."""
    module = shader.spirv
    stream = decoration(module, variable, Decoration.Stream)
    if stream == UNKNOWN:
        stream = decoration(module, type_of_variable(module, variable), Decoration.Stream, 0)
    return 0 if stream == UNKNOWN else stream


def _rasterized_stream_has_positions(info: Info, shader: Shader, stage: object) -> Findings:
    state = rasterization_state(info)
    if not state or discards(info) or is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT):
        return
    chosen = state.find(vk.VkPipelineRasterizationStateStreamCreateInfoEXT)
    rasterized = chosen.rasterizationStream if chosen else 0
    for built_in in RASTERIZED:
        if not writes(shader, built_in):
            continue
        if (stream := _stream_of(shader, shader.built_in_outputs[built_in].variable)) != rasterized:
            yield (
                "rasterizationStream-02319" if rasterized else "rasterizationStream-02320",
                f"{stage}: {at_built_in(shader, built_in)} writes {name_in(BuiltIn, built_in)} to stream {stream}, "
                f"but stream {rasterized} is rasterized",
            )
            return


def _is_in_graph(info: Info, shown: object) -> Findings:
    if not features.shaderMeshEnqueue:
        yield "shaderMeshEnqueue-10187", f"{shown}, which in a graphics pipeline needs the shaderMeshEnqueue feature"
    if missing := IN_GRAPH & ~flags_of(info):
        yield "pStages-10189", f"{shown}, but {flags_path(info)} lacks {named(FLAGS, missing)}"


@checks
def enqueuing_needs_a_library(info: vk.VkComputePipelineCreateInfo) -> Findings:
    for stage in stages_with_code(info):
        shader = shader_of(stage)
        if shader and Capability.ShaderEnqueueAMDX in shader.spirv.capabilities and not flags_of(info) & LIBRARY:
            yield (
                "flags-09178",
                f"{show(stage)} declares the capability ShaderEnqueueAMDX, but {flags_path(info)} lacks "
                f"{named(FLAGS, LIBRARY)}",
            )
