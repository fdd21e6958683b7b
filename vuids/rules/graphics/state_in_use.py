"""Decides which state a graphics pipeline takes from its create info. The rest may be garbage, and is never read."""

from collections.abc import Iterator

from ... import Findings, checks, features, vk
from ...api.inspection import ignore, inspect

Info = vk.VkGraphicsPipelineCreateInfo

VERTEX_INPUT = vk.VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT
PRE_RASTERIZATION = vk.VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT
FRAGMENT_SHADER = vk.VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT
FRAGMENT_OUTPUT = vk.VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT
FRAGMENTS = FRAGMENT_SHADER | FRAGMENT_OUTPUT

# The members that a dynamic state overrides, as far as any rule judges them.
OVERRIDDEN = {
    vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE: ("stride",),
    vk.VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT: ("domainOrigin",),
    vk.VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT: ("patchControlPoints",),
    vk.VK_DYNAMIC_STATE_VIEWPORT_SWIZZLE_NV: ("pViewportSwizzles",),
    vk.VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT: ("negativeOneToOne",),
    vk.VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT: ("depthClampMode", "pDepthClampRange"),
    vk.VK_DYNAMIC_STATE_VIEWPORT_COARSE_SAMPLE_ORDER_NV: (
        "sampleOrderType",
        "customSampleOrderCount",
        "pCustomSampleOrders",
    ),
    vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_MODE_EXT: ("discardRectangleMode",),
    vk.VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT: ("depthClampEnable",),
    vk.VK_DYNAMIC_STATE_POLYGON_MODE_EXT: ("polygonMode",),
    vk.VK_DYNAMIC_STATE_CULL_MODE: ("cullMode",),
    vk.VK_DYNAMIC_STATE_FRONT_FACE: ("frontFace",),
    vk.VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT: ("provokingVertexMode",),
    vk.VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT: ("rasterizationStream",),
    vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT: ("conservativeRasterizationMode",),
    vk.VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT: ("extraPrimitiveOverestimationSize",),
    vk.VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT: ("lineRasterizationMode", "stippledLineEnable"),
    vk.VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT: ("stippledLineEnable",),
    vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT: ("rasterizationSamples",),
    vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT: ("alphaToOneEnable",),
    vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT: ("sampleLocationsInfo",),
    vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_MODE_NV: ("coverageModulationMode",),
    vk.VK_DYNAMIC_STATE_COVERAGE_REDUCTION_MODE_NV: ("coverageReductionMode",),
    vk.VK_DYNAMIC_STATE_DEPTH_COMPARE_OP: ("depthCompareOp",),
    vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE: ("depthBoundsTestEnable",),
    vk.VK_DYNAMIC_STATE_STENCIL_OP: ("failOp", "passOp", "depthFailOp", "compareOp"),
    vk.VK_DYNAMIC_STATE_STENCIL_REFERENCE: ("reference",),
    vk.VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT: ("logicOpEnable", "logicOp"),
    vk.VK_DYNAMIC_STATE_LOGIC_OP_EXT: ("logicOp",),
    vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT: ("pColorWriteEnables",),
    vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT: ("colorWriteMask",),
    vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT: ("blendEnable",),
    vk.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT: (
        "srcColorBlendFactor",
        "dstColorBlendFactor",
        "colorBlendOp",
        "srcAlphaBlendFactor",
        "dstAlphaBlendFactor",
        "alphaBlendOp",
    ),
    vk.VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT: (
        "colorBlendOp",
        "srcPremultiplied",
        "dstPremultiplied",
        "blendOverlap",
    ),
}


def is_dynamic(info: Info, state: int) -> bool:
    dynamic = info.pDynamicState
    return dynamic is not None and any(each == state for each in dynamic.pDynamicStates)


def _overridden(info: Info) -> Iterator[str]:
    for state in info.pDynamicState.pDynamicStates if info.pDynamicState else ():
        yield from OVERRIDDEN.get(state, ())
    if blend_attachments_are_dynamic(info):
        yield "pAttachments"


# The four subsets of state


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


# Attachments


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


# Each of these gives a structure only where it is in use.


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


# One rule for each structure, so that a bad pointer hides no other.


@checks
def dynamic_members(info: Info) -> Findings:
    ignore(info, _overridden(info))
    yield from ()


@checks
def shader_stages(info: Info) -> Findings:
    binaries = info.find(vk.VkPipelineBinaryInfoKHR)
    if subsets(info) & (PRE_RASTERIZATION | FRAGMENT_SHADER) and not (binaries and binaries.binaryCount):
        for stage in info.pStages:
            yield from inspect(stage)


@checks
def vertex_input(info: Info) -> Findings:
    if state := vertex_input_state(info):
        yield from inspect(state)


@checks
def input_assembly(info: Info) -> Findings:
    if subsets(info) & VERTEX_INPUT and (state := info.pInputAssemblyState):
        yield from inspect(state)


@checks
def tessellation(info: Info) -> Findings:
    tessellates = subsets(info) & PRE_RASTERIZATION and _stages(info) & vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT
    if tessellates and (state := info.pTessellationState):
        yield from inspect(state)


@checks
def viewports(info: Info) -> Findings:
    if state := viewport_state(info):
        yield from inspect(state)
        if not viewports_are_dynamic(info):
            for viewport in state.pViewports:
                yield from inspect(viewport)


@checks
def shading_rate_palettes(info: Info) -> Findings:
    state = viewport_state(info)
    if not state or is_dynamic(info, vk.VK_DYNAMIC_STATE_VIEWPORT_SHADING_RATE_PALETTE_NV):
        return
    if (image := state.find(vk.VkPipelineViewportShadingRateImageStateCreateInfoNV)) and image.shadingRateImageEnable:
        for palette in image.pShadingRatePalettes:
            yield from inspect(palette)


@checks
def rasterization(info: Info) -> Findings:
    if subsets(info) & PRE_RASTERIZATION and (state := info.pRasterizationState):
        yield from inspect(state)


@checks
def multisampling(info: Info) -> Findings:
    if subsets(info) & FRAGMENTS and (state := info.pMultisampleState):
        yield from inspect(state)
        if (
            locations := state.find(vk.VkPipelineSampleLocationsStateCreateInfoEXT)
        ) and not locations.sampleLocationsEnable:
            ignore(locations, ["sampleLocationsInfo"])


@checks
def depth_and_stencil(info: Info) -> Findings:
    if state := depth_stencil_state(info):
        yield from inspect(state)


@checks
def blending(info: Info) -> Findings:
    if state := blend_state(info):
        yield from inspect(state)
