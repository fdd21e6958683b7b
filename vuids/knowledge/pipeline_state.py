"""Decides which state a graphics pipeline takes from its create info. The rest may be garbage, and is never read."""

from collections.abc import Iterator

from .. import features, vk
from ..api.caching import once
from ..state import Pipeline
from ..state.render_passes import Subpass
from .dynamic_states import FRAGMENT_BITS, GEOMETRY_BITS
from .subsets import ALL_SUBSETS as ALL_SUBSETS
from .subsets import FRAGMENT_OUTPUT as FRAGMENT_OUTPUT
from .subsets import FRAGMENT_SHADER as FRAGMENT_SHADER
from .subsets import FRAGMENTS as FRAGMENTS
from .subsets import PRE_RASTERIZATION as PRE_RASTERIZATION
from .subsets import SHADERS as SHADERS
from .subsets import VERTEX_INPUT as VERTEX_INPUT

Info = vk.VkGraphicsPipelineCreateInfo
RayInfo = vk.VkRayTracingPipelineCreateInfoKHR | vk.VkRayTracingPipelineCreateInfoNV
GraphInfo = vk.VkExecutionGraphPipelineCreateInfoAMDX
NonGraphInfo = Info | vk.VkComputePipelineCreateInfo | RayInfo
AnyInfo = NonGraphInfo | GraphInfo
Linking = Info | vk.VkRayTracingPipelineCreateInfoKHR | GraphInfo

NonGraphCreation = (
    vk.vkCreateGraphicsPipelines
    | vk.vkCreateComputePipelines
    | vk.vkCreateRayTracingPipelinesKHR
    | vk.vkCreateRayTracingPipelinesNV
)
Creation = NonGraphCreation | vk.vkCreateExecutionGraphPipelinesAMDX

LIBRARY = vk.VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR
NARROW_FLAGS = 0x7FFFFFFF
HEAPS = vk.VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT

TESSELLATION = vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT
PRIMITIVE_STAGES = vk.VK_SHADER_STAGE_VERTEX_BIT | TESSELLATION | vk.VK_SHADER_STAGE_GEOMETRY_BIT
MESH_STAGES = vk.VK_SHADER_STAGE_TASK_BIT_EXT | vk.VK_SHADER_STAGE_MESH_BIT_EXT
EARLY_STAGES = PRIMITIVE_STAGES | MESH_STAGES | vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI

# Any kind of pipeline


def flags_of(info: AnyInfo) -> int:
    """As VkPipelineCreateFlags2."""
    wide = info.find(vk.VkPipelineCreateFlags2CreateInfo)
    return wide.raw.flags if wide else info.raw.flags & NARROW_FLAGS


def has_binaries(info: AnyInfo) -> bool:
    binaries = info.find(vk.VkPipelineBinaryInfoKHR)
    return binaries is not None and binaries.binaryCount > 0


def has_identifier(stage: vk.VkPipelineShaderStageCreateInfo) -> bool:
    identifier = stage.find(vk.VkPipelineShaderStageModuleIdentifierCreateInfoEXT)
    return identifier is not None and identifier.identifierSize > 0


def library_info(info: Linking) -> vk.VkPipelineLibraryCreateInfoKHR | None:
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR | GraphInfo):
        return info.pLibraryInfo
    return info.find(vk.VkPipelineLibraryCreateInfoKHR)


def links(info: Linking) -> bool:
    linked = library_info(info)
    return linked is not None and linked.libraryCount > 0


def libraries(info: Linking) -> Iterator[Pipeline]:
    if linked := library_info(info):
        for library in linked.pLibraries:
            if library.described:
                yield library


def knows_libraries(info: Linking) -> bool:
    linked = library_info(info)
    return linked is None or all(library.described for library in linked.pLibraries)


# Dynamic states, by the two words of `DynamicStates`


def _listed(info: Info, bits: dict[int, int]) -> int:
    listed = 0
    if dynamic := info.pDynamicState:
        for state in dynamic.pDynamicStates:
            listed |= bits.get(state, 0)
    return listed


@once
def dynamic_geometry(info: Info) -> int:
    return _listed(info, GEOMETRY_BITS)


@once
def dynamic_fragments(info: Info) -> int:
    return _listed(info, FRAGMENT_BITS)


def is_dynamic(info: Info, state: int) -> bool:
    if state in GEOMETRY_BITS:
        return dynamic_geometry(info) & GEOMETRY_BITS[state] != 0
    return dynamic_fragments(info) & FRAGMENT_BITS[state] != 0


# The subsets of a graphics pipeline's state


@once
def requested(info: Info) -> int:
    """The subsets that the create info claims, some of which may be void."""
    if part := info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT):
        return part.flags & ALL_SUBSETS
    return 0 if links(info) or flags_of(info) & LIBRARY else ALL_SUBSETS


@once
def own_stages(info: Info | RayInfo | GraphInfo) -> int:
    stages = 0
    for stage in info.pStages:
        stages |= stage.raw.stage
    return stages


def discards(info: Info) -> bool:
    """For a create info with pre-rasterization state."""
    state = info.pRasterizationState
    if not state or not state.rasterizerDiscardEnable:
        return False
    return not is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE)


def library_with(info: Info, subset: int) -> Pipeline | None:
    for library in libraries(info):
        if library.subsets & subset:
            return library
    return None


def _needed_by(stages: int, discarding: bool) -> int:
    vertices = VERTEX_INPUT if stages & vk.VK_SHADER_STAGE_VERTEX_BIT else 0
    return PRE_RASTERIZATION | vertices | (0 if discarding else FRAGMENTS)


def needed(info: Info) -> int:
    """The subsets that would complete the pipeline: all of them, until its pre-rasterization state tells better."""
    if requested(info) & PRE_RASTERIZATION:
        return _needed_by(own_stages(info), discards(info))
    if library := library_with(info, PRE_RASTERIZATION):
        return _needed_by(library.stages, library.state.pre_rasterization.discards)
    return ALL_SUBSETS if knows_libraries(info) else 0


@once
def subsets(info: Info) -> int:
    """Those that the create info itself must describe."""
    return requested(info) & needed(info)


def linked_subsets(info: Info) -> int:
    linked = 0
    for library in libraries(info):
        linked |= library.subsets
    return linked


def is_complete(info: Info) -> bool:
    return not (needed(info) | PRE_RASTERIZATION) & ~(requested(info) | linked_subsets(info))


# Attachments


@once
def subpass_of(info: Info) -> Subpass | None:
    render_pass = info.renderPass
    return render_pass.subpasses[info.subpass] if render_pass else None


def view_mask(info: Info) -> int:
    if subpass := subpass_of(info):
        return subpass.view_mask
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats.viewMask if formats else 0


def rendering_formats(info: Info) -> vk.VkPipelineRenderingCreateInfo | None:
    in_use = not info.raw.renderPass and subsets(info) & FRAGMENT_OUTPUT != 0
    return info.find(vk.VkPipelineRenderingCreateInfo) if in_use else None


def color_attachment_count(info: Info) -> int:
    """Unused slots count too."""
    if subpass := subpass_of(info):
        return len(subpass.colors)
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats.colorAttachmentCount if formats else 0


def color_format(info: Info, index: int) -> int:
    if subpass := subpass_of(info):
        return subpass.colors[index].format
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats.pColorAttachmentFormats[index] if formats else vk.VK_FORMAT_UNDEFINED


def uses_color(info: Info) -> bool:
    if subpass := subpass_of(info):
        return any(color.used for color in subpass.colors)
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats is not None and any(each != vk.VK_FORMAT_UNDEFINED for each in formats.pColorAttachmentFormats)


def may_use_depth_or_stencil(info: Info) -> bool:
    if subpass := subpass_of(info):
        return subpass.depth.used
    if library := library_with(info, FRAGMENT_OUTPUT):
        return library.targets.subpass.depth.used or library.targets.subpass.stencil.used
    if not subsets(info) & FRAGMENT_OUTPUT:
        return True  # the formats come with a later link
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats is not None and (formats.depthAttachmentFormat != 0 or formats.stencilAttachmentFormat != 0)


# Each of these gives a structure only where it is in use.


@once
def vertex_input_state(info: Info) -> vk.VkPipelineVertexInputStateCreateInfo | None:
    in_use = subsets(info) & VERTEX_INPUT != 0 and not is_dynamic(info, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
    return info.pVertexInputState if in_use else None


@once
def input_assembly_state(info: Info) -> vk.VkPipelineInputAssemblyStateCreateInfo | None:
    return info.pInputAssemblyState if subsets(info) & VERTEX_INPUT else None


def tessellation_state(info: Info) -> vk.VkPipelineTessellationStateCreateInfo | None:
    in_use = requested(info) & PRE_RASTERIZATION and own_stages(info) & vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT
    return info.pTessellationState if in_use else None


@once
def rasterization_state(info: Info) -> vk.VkPipelineRasterizationStateCreateInfo | None:
    return info.pRasterizationState if requested(info) & PRE_RASTERIZATION else None


@once
def multisample_state(info: Info) -> vk.VkPipelineMultisampleStateCreateInfo | None:
    return info.pMultisampleState if subsets(info) & FRAGMENTS else None


def shading_rate_state(info: Info) -> vk.VkPipelineFragmentShadingRateStateCreateInfoKHR | None:
    state = info.find(vk.VkPipelineFragmentShadingRateStateCreateInfoKHR)
    in_use = state and subsets(info) & SHADERS and not is_dynamic(info, vk.VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR)
    return state if in_use else None


@once
def viewport_state(info: Info) -> vk.VkPipelineViewportStateCreateInfo | None:
    return info.pViewportState if requested(info) & PRE_RASTERIZATION and not discards(info) else None


@once
def depth_stencil_state(info: Info) -> vk.VkPipelineDepthStencilStateCreateInfo | None:
    return info.pDepthStencilState if subsets(info) & FRAGMENT_SHADER and may_use_depth_or_stencil(info) else None


@once
def blend_state(info: Info) -> vk.VkPipelineColorBlendStateCreateInfo | None:
    return info.pColorBlendState if subsets(info) & FRAGMENT_OUTPUT and uses_color(info) else None


def viewports_are_dynamic(info: Info) -> bool:
    return is_dynamic(info, vk.VK_DYNAMIC_STATE_VIEWPORT) or is_dynamic(info, vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)


def scissors_are_dynamic(info: Info) -> bool:
    return is_dynamic(info, vk.VK_DYNAMIC_STATE_SCISSOR) or is_dynamic(info, vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT)


def blend_attachments_are_dynamic(info: Info) -> bool:
    return (
        is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT)
        and is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT)
        and is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT)
        and (
            not features.advancedBlendCoherentOperations
            or is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT)
        )
    )
