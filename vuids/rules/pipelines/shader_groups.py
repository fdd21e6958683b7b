"""Each shader group of VK_NV_device_generated_commands makes a pipeline with the rest of the create info."""

from ... import Findings, checks, named, show, vk
from ...api.caching import only_if
from ...knowledge.bound import MESH, VERTEX
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.dynamic_states import SUBSETS_OF, has
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import (
    HEAPS,
    LIBRARY,
    TESSELLATION,
    Info,
    flags_of,
    is_dynamic,
    links,
    own_stages,
    subsets,
    tessellation_state,
)
from ...knowledge.shader_stages import shader_stage_names
from ...models.spirv.stages import shader_of
from ...models.spirv.wording import in_shader
from ...state import Pipeline
from ...state.descriptors import PipelineLayout

Group = vk.VkGraphicsShaderGroupCreateInfoNV

STATES = tuple(SUBSETS_OF)
FIRST_DIFFERS = "VUID-VkGraphicsPipelineShaderGroupsCreateInfoNV-pGroups-02881"
DOES_NOT_FIT = "VUID-VkGraphicsPipelineShaderGroupsCreateInfoNV-pGroups-02882"
OTHER_STATE = "VUID-VkGraphicsPipelineShaderGroupsCreateInfoNV-pPipelines-02886"


def stages_of(group: Group) -> int:
    stages = 0
    for stage in group.pStages:
        stages |= stage.stage
    return stages


@checks
def stages(group: Group) -> Findings:
    given, shown = stages_of(group), show(group).pStages
    if given.bit_count() < len(group.pStages):
        yield "pStages-02889", f"{shown!s} names a stage twice"
    elif given and not given & (VERTEX | MESH):
        yield "pStages-02889", f"{shown!s} has neither a vertex nor a mesh shader"
    elif (given & TESSELLATION).bit_count() == 1:
        yield (
            "pStages-02889",
            f"{shown!s} has {shader_stage_names(given & TESSELLATION)} without the other tessellation stage",
        )


def _has_its_state(info: Info, group: Group) -> Findings:
    given = stages_of(group)
    if (
        given & VERTEX
        and not group.raw.pVertexInputState
        and not is_dynamic(info, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
    ):
        yield (
            "VUID-VkGraphicsShaderGroupCreateInfoNV-pVertexInputState-02890",
            f"{show(group).pVertexInputState} must be given for a vertex shader, as that state is not dynamic",
        )
    is_static = not is_dynamic(info, vk.VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT)
    if given & TESSELLATION == TESSELLATION and is_static and not group.raw.pTessellationState:
        yield (
            "VUID-VkGraphicsShaderGroupCreateInfoNV-pTessellationState-02891",
            f"{show(group).pTessellationState} must be given for tessellation shaders, as that state is not dynamic",
        )


def _suits_layout(stage: vk.VkPipelineShaderStageCreateInfo, layout: PipelineLayout) -> Findings:
    if not (shader := shader_of(stage)):
        return
    for variable in shader.descriptors.values():
        definition = definition_of(layout.sets[variable.set].definition) if variable.set < len(layout.sets) else None
        if variable.set >= len(layout.sets) or (definition and not definition.binding(variable.binding)):
            yield (
                DOES_NOT_FIT,
                f"{show(stage)} uses {in_shader(shader, variable.variable)}, but {layout} has no binding "
                f"{variable.binding} in set {variable.set}",
            )


def _repeats_parent(info: Info, first: Group) -> Findings:
    given, own, state = stages_of(first), own_stages(info), tessellation_state(info)
    if given != own:
        yield (
            FIRST_DIFFERS,
            f"{show(first)} has {shader_stage_names(given)}, but the pipeline has {shader_stage_names(own)}",
        )
    elif state and (repeated := first.pTessellationState) and repeated.patchControlPoints != state.patchControlPoints:
        yield FIRST_DIFFERS, f"{show(repeated).patchControlPoints} differs from {show(state).patchControlPoints}"


def _has_dynamic_state_of(info: Info, other: Pipeline, shown: object) -> Findings:
    shared = subsets(info) & other.subsets
    for position in range(len(STATES)):
        state = STATES[position]
        if SUBSETS_OF[state] & shared and is_dynamic(info, state) != has(other.dynamic, state):
            yield OTHER_STATE, f"of {shown} and the new pipeline, only one has {named('VkDynamicState', state)}"


@checks
@only_if(has_extras)
def groups_suit_pipeline(info: Info) -> Findings:
    groups = info.find(vk.VkGraphicsPipelineShaderGroupsCreateInfoNV)
    if not groups or links(info) or flags_of(info) & LIBRARY:
        return
    layout = None if flags_of(info) & HEAPS else info.layout
    for position, group in enumerate(groups.pGroups):
        yield from _has_its_state(info, group)
        if not position:
            yield from _repeats_parent(info, group)
        elif layout:
            for stage in group.pStages:
                yield from _suits_layout(stage, layout)
    for position, other in enumerate(groups.pPipelines):
        if other.described:
            yield from _has_dynamic_state_of(info, other, show(groups).pPipelines[position])


@checks
def pipeline_can_be_bound(call: vk.vkCmdBindPipelineShaderGroupNV) -> Findings:
    pipeline, shown = call.pipeline, show(call).pipeline
    if pipeline.described and pipeline.bind_point != vk.VK_PIPELINE_BIND_POINT_GRAPHICS:
        yield "groupIndex-02895", f"{shown} is no graphics pipeline"
    elif pipeline.flags & LIBRARY:
        yield "groupIndex-02895", f"{shown} is a library"
    if call.commandBuffer.recording.in_transform_feedback:
        yield "groupIndex-02895", f"{shown} cannot be bound while transform feedback is active"
