"""Decides which state a graphics pipeline takes from its create info. The rest may be garbage, and is never read."""

from .. import features, vk

Info = vk.VkGraphicsPipelineCreateInfo

VERTEX_INPUT = vk.VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT
PRE_RASTERIZATION = vk.VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT
FRAGMENT_SHADER = vk.VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT
FRAGMENT_OUTPUT = vk.VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT
FRAGMENTS = FRAGMENT_SHADER | FRAGMENT_OUTPUT


def is_dynamic(info: Info, state: int) -> bool:
    dynamic = info.pDynamicState
    return dynamic is not None and any(each == state for each in dynamic.pDynamicStates)


def _stages(info: Info) -> int:
    stages = 0
    for stage in info.pStages:
        stages |= stage.raw.stage
    return stages


def _discards(info: Info) -> bool:
    state = info.pRasterizationState
    if not state or not state.rasterizerDiscardEnable:
        return False
    return not is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE)


def subsets(info: Info) -> int:
    """Those that the create info itself must describe, as VkGraphicsPipelineLibraryFlagsEXT."""
    linked = info.find(vk.VkPipelineLibraryCreateInfoKHR)
    links = linked is not None and linked.libraryCount > 0
    wide = info.find(vk.VkPipelineCreateFlags2CreateInfo)
    is_library = (wide.flags if wide else info.flags) & vk.VK_PIPELINE_CREATE_LIBRARY_BIT_KHR != 0
    own = 0 if links or is_library else VERTEX_INPUT | PRE_RASTERIZATION | FRAGMENTS
    if part := info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT):
        own = part.flags
    if not own & PRE_RASTERIZATION:
        return 0 if links else own  # a linked library may make the other subsets void
    if not _stages(info) & vk.VK_SHADER_STAGE_VERTEX_BIT:
        own &= ~VERTEX_INPUT
    return own & ~FRAGMENTS if _discards(info) else own


def color_attachment_count(info: Info) -> int:
    """Unused slots count too."""
    if render_pass := info.renderPass:
        return len(render_pass.subpasses[info.subpass].colors)
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats.colorAttachmentCount if formats else 0


def _uses_color(info: Info) -> bool:
    if render_pass := info.renderPass:
        return any(color.used for color in render_pass.subpasses[info.subpass].colors)
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats is not None and any(each != vk.VK_FORMAT_UNDEFINED for each in formats.pColorAttachmentFormats)


def _may_use_depth_or_stencil(info: Info) -> bool:
    if render_pass := info.renderPass:
        return render_pass.subpasses[info.subpass].depth.used
    if not subsets(info) & FRAGMENT_OUTPUT:
        return True  # the formats come with another library
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return formats is not None and (formats.depthAttachmentFormat != 0 or formats.stencilAttachmentFormat != 0)


def vertex_input_state(info: Info) -> vk.VkPipelineVertexInputStateCreateInfo | None:
    in_use = subsets(info) & VERTEX_INPUT != 0 and not is_dynamic(info, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
    return info.pVertexInputState if in_use else None


def viewport_state(info: Info) -> vk.VkPipelineViewportStateCreateInfo | None:
    return info.pViewportState if subsets(info) & PRE_RASTERIZATION and not _discards(info) else None


def depth_stencil_state(info: Info) -> vk.VkPipelineDepthStencilStateCreateInfo | None:
    return info.pDepthStencilState if subsets(info) & FRAGMENT_SHADER and _may_use_depth_or_stencil(info) else None


def blend_state(info: Info) -> vk.VkPipelineColorBlendStateCreateInfo | None:
    return info.pColorBlendState if subsets(info) & FRAGMENT_OUTPUT and _uses_color(info) else None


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
