"""Which stages make up a graphics pipeline, and what they ask of its topology and views."""

from ... import Findings, checks, features, limits, named, show, vk
from ...api.caching import only_if
from ...generated.chains import SIZES
from ...knowledge.bound import CONTROL, EVALUATION, FRAGMENT, GEOMETRY, MESH, TASK, VERTEX
from ...knowledge.comparisons import at_most
from ...knowledge.pipeline_gates import may_tessellate
from ...knowledge.pipeline_state import (
    EARLY_STAGES,
    FRAGMENT_SHADER,
    MESH_STAGES,
    PRE_RASTERIZATION,
    PRIMITIVE_STAGES,
    SHADERS,
    TESSELLATION,
    Info,
    flags_of,
    is_dynamic,
    own_stages,
    requested,
    subsets,
    tessellation_state,
    view_mask,
    viewport_state,
)
from ...knowledge.shader_stages import shader_stage_names
from ...knowledge.tolerance import tolerated
from .common import flags_path, is_array
from .merged import UNDECIDED, ByTarget, all_stages, for_target, has_subset, topology

STAGE_SIZE = SIZES[vk.VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO]

PARTNERS = (
    ("pStages-00729", CONTROL, EVALUATION),
    ("pStages-00730", EVALUATION, CONTROL),
)
MULTIVIEW_STAGES = (
    (
        ByTarget(with_render_pass="renderPass-06047", without="renderPass-06057"),
        TESSELLATION,
        "multiviewTessellationShader",
    ),
    (ByTarget(with_render_pass="renderPass-06048", without="renderPass-06058"), GEOMETRY, "multiviewGeometryShader"),
    (ByTarget(with_render_pass="renderPass-07064", without="renderPass-07720"), MESH, "multiviewMeshShader"),
)
PER_VIEW = (
    (
        ByTarget(with_render_pass="pDynamicStates-07730", without="multiviewPerViewViewports-12249"),
        "viewportCount",
        vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
    ),
    (
        ByTarget(with_render_pass="pDynamicStates-07731", without="multiviewPerViewViewports-12250"),
        "scissorCount",
        vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
    ),
)


@checks
def stages_are_given(info: Info) -> Findings:
    wanted, is_part = requested(info), info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT) is not None
    if not wanted & SHADERS:
        if info.stageCount:
            yield "stageCount-09587", f"{show(info).stageCount} must be 0, as the create info has no shader state"
    elif wanted & PRE_RASTERIZATION and not info.stageCount:
        identifier = "flags-06644" if is_part else "stageCount-09530"
        yield identifier, f"{show(info).stageCount!s} is 0, but pre-rasterization state needs a shader"
    elif wanted & PRE_RASTERIZATION or subsets(info) & FRAGMENT_SHADER:
        identifier = "flags-06640" if is_part else "pStages-06600"
        yield from is_array(identifier, info.raw.pStages, info.stageCount * STAGE_SIZE, show(info).pStages)


@checks
def stages_belong(info: Info) -> Findings:
    if not subsets(info) & SHADERS:
        return
    wanted, seen = requested(info), 0
    for stage in info.pStages:
        bit, shown = stage.stage, show(stage).stage
        if bit.bit_count() != 1:
            return
        if bit == FRAGMENT and not wanted & FRAGMENT_SHADER:
            yield "pStages-06894", f"{shown} is given, but the create info has no fragment shader state"
        elif bit == FRAGMENT and not subsets(info) & FRAGMENT_SHADER:
            yield "pStages-06894", tolerated("pStages-06894", f"{shown} is given, but rasterizerDiscardEnable is set")
        if bit & EARLY_STAGES and not wanted & PRE_RASTERIZATION:
            yield "pStages-06895", f"{shown} is given, but the create info has no pre-rasterization state"
        if not bit & (EARLY_STAGES | FRAGMENT) and wanted & PRE_RASTERIZATION:
            yield "pStages-06896", f"{shown} is no stage of a graphics pipeline"
        if bit & seen:
            yield "stage-06897", f"{shown} is also the stage of an earlier element"
        seen |= bit


@checks
def stages_go_together(info: Info) -> Findings:
    if not requested(info) & PRE_RASTERIZATION or not info.stageCount:
        return
    stages, shown = own_stages(info), show(info).pStages
    if not stages & (VERTEX | MESH):
        yield "stage-02096", f"{shown!s} has {shader_stage_names(stages)}, but neither a vertex nor a mesh shader"
    if stages & MESH_STAGES and stages & PRIMITIVE_STAGES:
        yield (
            "pStages-02095",
            f"{shown!s} has {shader_stage_names(stages & MESH_STAGES)}, which rules out "
            f"{shader_stage_names(stages & PRIMITIVE_STAGES)}",
        )
    for identifier, stage, partner in PARTNERS:
        if stages & stage and not stages & partner:
            yield identifier, f"{shown!s} has {shader_stage_names(stage)}, which needs {shader_stage_names(partner)}"
    if stages & (VERTEX | TASK) and flags_of(info) & vk.VK_PIPELINE_CREATE_2_EXECUTION_GRAPH_BIT_AMDX:
        yield (
            "flags-10190",
            f"{flags_path(info)} makes it part of an execution graph, which rules out "
            f"{shader_stage_names(stages & (VERTEX | TASK))}",
        )


# Tessellation


@checks
@only_if(may_tessellate)
def patches_are_for_tessellation(info: Info) -> Findings:
    given, stages = topology(info), all_stages(info)
    if given == UNDECIDED or not has_subset(info, PRE_RASTERIZATION) or not stages & VERTEX:
        return
    patches = given == vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST
    if stages & TESSELLATION and not patches:
        yield (
            "pStages-08888",
            f"{show(info)} tessellates, which needs patches, but its topology is {named('VkPrimitiveTopology', given)}",
        )
    if patches and not stages & TESSELLATION:
        yield "topology-08889", f"{show(info)} has a topology of patches, but no tessellation shaders"


@checks
@only_if(may_tessellate)
def patch_size(info: Info) -> Findings:
    if (state := tessellation_state(info)) and not is_dynamic(info, vk.VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT):
        identifier = "VUID-VkPipelineTessellationStateCreateInfo-patchControlPoints-01214"
        if not state.patchControlPoints:
            yield identifier, f"{show(state).patchControlPoints} must be at least 1"
        shown = show(state).patchControlPoints
        yield from at_most(identifier, state.patchControlPoints, "maxTessellationPatchSize", shown)


# Multiview


@checks
def stages_support_views(info: Info) -> Findings:
    if not requested(info) & PRE_RASTERIZATION or not (mask := view_mask(info)):
        return
    stages, in_pass = own_stages(info), info.raw.renderPass != 0
    for identifiers, bits, feature in MULTIVIEW_STAGES:
        if stages & bits and not getattr(features, feature):
            yield (
                for_target(info, identifiers),
                f"{show(info).pStages!s} has {shader_stage_names(stages & bits)}, "
                f"which with a view mask ({mask:#x}) needs the {feature} feature",
            )
    if stages & MESH and features.multiviewMeshShader and mask.bit_length() > limits.maxMeshMultiviewViewCount:
        yield (
            "renderPass-12325" if in_pass else "renderPass-12326",
            f"{show(info).pStages!s} has a mesh shader, but the view mask ({mask:#x}) goes beyond "
            f"maxMeshMultiviewViewCount ({limits.maxMeshMultiviewViewCount})",
        )


@checks
def views_without_render_pass(info: Info) -> Findings:
    if info.raw.renderPass or not subsets(info) & SHADERS:
        return
    attributes = info.find(vk.VkMultiviewPerViewAttributesInfoNVX)
    if attributes and attributes.perViewAttributesPositionXOnly and not attributes.perViewAttributes:
        yield "renderPass-06595", f"{show(attributes).perViewAttributesPositionXOnly} needs perViewAttributes"
    rendering = info.find(vk.VkPipelineRenderingCreateInfo)
    if not rendering or not rendering.viewMask:
        return
    if not features.multiview:
        yield "multiview-06577", f"{show(rendering).viewMask} needs the multiview feature, which is not enabled"
    elif rendering.viewMask.bit_length() > limits.maxMultiviewViewCount:
        yield (
            "renderPass-06578",
            f"{show(rendering).viewMask} goes beyond maxMultiviewViewCount ({limits.maxMultiviewViewCount})",
        )


@checks
def a_viewport_for_each_view(info: Info) -> Findings:
    if not features.multiviewPerViewViewports or not (state := viewport_state(info)):
        return
    mask = view_mask(info)
    if render_pass := info.renderPass:
        for subpass in render_pass.subpasses:
            mask |= subpass.view_mask
    for identifiers, member, dynamic in PER_VIEW:
        if mask.bit_length() > getattr(state, member) and not is_dynamic(info, dynamic):
            yield (
                for_target(info, identifiers),
                f"{getattr(show(state), member)} is too few for the views {mask:#x}, with multiviewPerViewViewports",
            )
