"""Describes each new pipeline, merged from the libraries that it links."""

from .. import tracks, vk
from ..api.caching import rare
from ..api.lifetime import lookup
from ..api.registration import tracks_failure
from ..knowledge.dynamic_states import SUBSETS_OF, include, masks
from ..knowledge.graphics_state import keep_state
from ..knowledge.links import describe_part, keep_layout
from ..knowledge.pipeline_state import (
    ALL_SUBSETS,
    FRAGMENT_OUTPUT,
    FRAGMENT_SHADER,
    LIBRARY,
    PRE_RASTERIZATION,
    SHADERS,
    VERTEX_INPUT,
    Creation,
    GraphInfo,
    Info,
    RayInfo,
    dynamic_fragments,
    dynamic_geometry,
    flags_of,
    has_identifier,
    is_complete,
    knows_libraries,
    libraries,
    rendering_formats,
    subsets,
    view_mask,
)
from ..state import Pipeline
from ..state.pipelines import Targets
from ..state.render_passes import Attachment
from .render_pass_instances import remap_inputs, remap_locations

# The members of a shader group, in the order of VkShaderGroupShaderKHR.
GROUP_SHADERS = ("generalShader", "closestHitShader", "anyHitShader", "intersectionShader")
# The dynamic states that belong to each combination of subsets.
STATES_OF = tuple(masks(state for state, own in SUBSETS_OF.items() if own & given) for given in range(ALL_SUBSETS + 1))


def _add_stage(pipeline: Pipeline, stage: vk.VkPipelineShaderStageCreateInfo) -> None:
    pipeline.stages |= stage.raw.stage
    if has_identifier(stage):
        pipeline.uses_identifiers = True


def _add_library(pipeline: Pipeline, library: Pipeline) -> None:
    pipeline.stages |= library.stages
    pipeline.dynamic.geometry |= library.dynamic.geometry
    pipeline.dynamic.fragments |= library.dynamic.fragments
    if library.uses_identifiers:
        pipeline.uses_identifiers = True


# Graphics


def _expect(attachment: Attachment, attachment_format: int) -> None:
    attachment.used, attachment.format = attachment_format != vk.VK_FORMAT_UNDEFINED, attachment_format


def _keep_formats(targets: Targets, info: Info) -> None:
    subpass = targets.subpass
    if formats := rendering_formats(info):
        for color in formats.pColorAttachmentFormats:
            _expect(subpass.colors.add(), color)
        _expect(subpass.depth, formats.depthAttachmentFormat)
        _expect(subpass.stencil, formats.stencilAttachmentFormat)
    if counts := info.find(vk.VkAttachmentSampleCountInfoAMD):
        targets.samples_by_attachment = True
        subpass.depth.samples = subpass.stencil.samples = counts.raw.depthStencilAttachmentSamples
        for index in range(min(len(subpass.colors), len(counts.pColorAttachmentSamples))):
            subpass.colors[index].samples = counts.pColorAttachmentSamples[index]
    if external := info.find(vk.VkExternalFormatANDROID):
        targets.external_format = external.externalFormat
    if locations := info.find(vk.VkRenderingAttachmentLocationInfo):
        remap_locations(targets.remapping, locations)


def _keep_targets(targets: Targets, info: Info, own: int) -> None:
    if render_pass := info.renderPass:
        targets.has_render_pass, targets.subpass_index = True, info.subpass
        targets.signature = render_pass.signature
        targets.subpass = render_pass.subpasses[info.subpass]
        return
    if own & SHADERS:
        targets.subpass.view_mask = view_mask(info)
    if own & FRAGMENT_SHADER and (inputs := info.find(vk.VkRenderingInputAttachmentIndexInfo)):
        remap_inputs(targets.remapping, inputs)
    if own & FRAGMENT_OUTPUT:
        _keep_formats(targets, info)
    if own & ~PRE_RASTERIZATION and (resolve := info.find(vk.VkCustomResolveCreateInfoEXT)):
        targets.custom_resolve = resolve.customResolve != 0


def _link_targets(targets: Targets, linked: Targets, taken: int) -> None:
    """Without a render pass, each subset knows only its share."""
    mask = linked.subpass.view_mask if taken & SHADERS or linked.has_render_pass else targets.subpass.view_mask
    if linked.has_render_pass:
        targets.has_render_pass, targets.subpass_index = True, linked.subpass_index
        targets.signature = linked.signature
    if linked.has_render_pass or taken & FRAGMENT_OUTPUT:
        targets.subpass = linked.subpass
    targets.subpass.view_mask = mask
    if taken & FRAGMENT_SHADER:
        targets.remapping.input_indices = linked.remapping.input_indices
        targets.remapping.depth_input = linked.remapping.depth_input
        targets.remapping.stencil_input = linked.remapping.stencil_input
    if taken & FRAGMENT_OUTPUT:
        targets.remapping.locations = linked.remapping.locations
        targets.samples_by_attachment, targets.external_format = linked.samples_by_attachment, linked.external_format
    if linked.custom_resolve:
        targets.custom_resolve = True


@rare
def _link(pipeline: Pipeline, library: Pipeline) -> None:
    state, linked, taken = pipeline.state, library.state, library.subsets
    _add_library(pipeline, library)
    _link_targets(pipeline.targets, library.targets, taken)
    if taken & VERTEX_INPUT:
        state.vertex_input = linked.vertex_input
    if taken & PRE_RASTERIZATION:
        state.pre_rasterization = linked.pre_rasterization
    if taken & FRAGMENT_SHADER:
        state.fragment = linked.fragment
    if taken & FRAGMENT_OUTPUT:
        state.output = linked.output
    if taken & FRAGMENT_OUTPUT or (taken & FRAGMENT_SHADER and not pipeline.subsets & FRAGMENT_OUTPUT):
        state.multisample = linked.multisample
    if linked.fragment_width:
        state.fragment_width, state.fragment_height = linked.fragment_width, linked.fragment_height
    if library.layout.given and not pipeline.layout.given:
        pipeline.layout = library.layout
    if pipeline.flags & LIBRARY:
        for part in library.parts:
            pipeline.parts.append(part)
    pipeline.subsets |= taken


def _describe_graphics(pipeline: Pipeline, info: Info) -> None:
    own = subsets(info)
    pipeline.bind_point, pipeline.subsets = vk.VK_PIPELINE_BIND_POINT_GRAPHICS, own
    if own & SHADERS:
        for stage in info.pStages:
            _add_stage(pipeline, stage)
    if own & SHADERS or is_complete(info):
        keep_layout(pipeline.layout, info)
    geometry, fragments = STATES_OF[own]
    pipeline.dynamic.geometry = dynamic_geometry(info) & geometry
    pipeline.dynamic.fragments = dynamic_fragments(info) & fragments
    keep_state(pipeline.state, info)
    if own & ~VERTEX_INPUT:
        _keep_targets(pipeline.targets, info, own & ~VERTEX_INPUT)
        if pipeline.flags & LIBRARY:
            describe_part(pipeline.parts.add(), info)
    for library in libraries(info):
        _link(pipeline, library)
    if groups := info.find(vk.VkGraphicsPipelineShaderGroupsCreateInfoNV):
        pipeline.shader_groups = shader_group_count(groups)
    pipeline.described = knows_libraries(info)


def shader_group_count(groups: vk.VkGraphicsPipelineShaderGroupsCreateInfoNV) -> int:
    return groups.groupCount + sum(other.shader_groups & 0xFFFFFFFF for other in groups.pPipelines)


# Compute, ray tracing and execution graphs


def _describe_compute(pipeline: Pipeline, info: vk.VkComputePipelineCreateInfo) -> None:
    _add_stage(pipeline, info.stage)
    keep_layout(pipeline.layout, info)
    pipeline.bind_point = vk.VK_PIPELINE_BIND_POINT_COMPUTE
    if info.find(vk.VkSubpassShadingPipelineCreateInfoHUAWEI):
        pipeline.bind_point = vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI
    pipeline.has_indirect_buffer = info.find(vk.VkComputePipelineIndirectBufferInfoNV) is not None
    pipeline.described = True


def _describe_ray_tracing(pipeline: Pipeline, info: RayInfo) -> None:
    pipeline.bind_point, kept = vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline.ray_tracing
    keep_layout(pipeline.layout, info)
    for stage in info.pStages:
        _add_stage(pipeline, stage)
        kept.shaders.append(stage.raw.stage)
    for group in info.pGroups:
        present = 0
        for place, member in enumerate(GROUP_SHADERS):
            present |= 0 if getattr(group, member) == vk.VK_SHADER_UNUSED_KHR else 1 << place
        kept.groups.append(present)
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoNV):
        kept.recursion_depth, pipeline.described = info.maxRecursionDepth, True
        return
    kept.recursion_depth = info.maxPipelineRayRecursionDepth
    if interface := info.pLibraryInterface:
        kept.payload_size = interface.maxPipelineRayPayloadSize
        kept.attribute_size = interface.maxPipelineRayHitAttributeSize
    if dynamic := info.pDynamicState:
        for state in dynamic.pDynamicStates:
            include(pipeline.dynamic, state)
    for library in libraries(info):
        _add_library(pipeline, library)
        for shader in library.ray_tracing.shaders:
            kept.shaders.append(shader)
        for shaders in library.ray_tracing.groups:
            kept.groups.append(shaders)
    pipeline.described = knows_libraries(info)


def _describe_graph(pipeline: Pipeline, info: GraphInfo) -> None:
    pipeline.bind_point = vk.VK_PIPELINE_BIND_POINT_EXECUTION_GRAPH_AMDX
    keep_layout(pipeline.layout, info)
    for stage in info.pStages:
        _add_stage(pipeline, stage)
    for library in libraries(info):
        _add_library(pipeline, library)
    pipeline.described = knows_libraries(info)


def pipeline_of(handle: int) -> Pipeline | None:
    found = lookup("VkPipeline", handle)
    return found.to(Pipeline) if found else None


@tracks
@tracks_failure
def pipelines_created(call: Creation) -> None:
    if call.result == vk.VK_OPERATION_DEFERRED_KHR:
        return
    for index, handle in enumerate(call.pPipelines.raw):
        if pipeline := pipeline_of(handle):
            info = call.pCreateInfos[index]
            pipeline.flags = flags_of(info)
            if isinstance(info, vk.VkGraphicsPipelineCreateInfo):
                _describe_graphics(pipeline, info)
            elif isinstance(info, vk.VkComputePipelineCreateInfo):
                _describe_compute(pipeline, info)
            elif isinstance(info, GraphInfo):
                _describe_graph(pipeline, info)
            else:
                _describe_ray_tracing(pipeline, info)
