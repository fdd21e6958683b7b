"""Applies their own rules to the structures that a graphics pipeline takes its state from."""

from collections.abc import Iterator

from ... import Findings, checks, vk
from ...api.caching import only_if
from ...api.inspection import ignore, inspect
from ...knowledge.pipeline_gates import has_chained_state, may_tessellate
from ...knowledge.pipeline_state import (
    SHADERS,
    Info,
    blend_attachments_are_dynamic,
    blend_state,
    depth_stencil_state,
    has_binaries,
    input_assembly_state,
    is_dynamic,
    multisample_state,
    rasterization_state,
    subsets,
    tessellation_state,
    vertex_input_state,
    viewport_state,
    viewports_are_dynamic,
)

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


def _overridden(info: Info) -> Iterator[str]:
    if dynamic := info.pDynamicState:
        for state in dynamic.pDynamicStates:
            yield from OVERRIDDEN.get(state, ())
        if blend_attachments_are_dynamic(info):
            yield "pAttachments"


@checks
def dynamic_members(info: Info) -> Findings:
    ignore(info, _overridden(info))
    yield from ()


@checks
def unused_sample_locations(locations: vk.VkPipelineSampleLocationsStateCreateInfoEXT) -> Findings:
    if not locations.sampleLocationsEnable:
        ignore(locations, ("sampleLocationsInfo",))
    yield from ()


# One rule for each structure, so that a bad pointer hides no other.


@checks
def shader_stages(info: Info) -> Findings:
    if subsets(info) & SHADERS and not has_binaries(info):
        for stage in info.pStages:
            yield from inspect(stage)


@checks
def vertex_input(info: Info) -> Findings:
    if state := vertex_input_state(info):
        yield from inspect(state)


@checks
def input_assembly(info: Info) -> Findings:
    if state := input_assembly_state(info):
        yield from inspect(state)


@checks
@only_if(may_tessellate)
def tessellation(info: Info) -> Findings:
    if state := tessellation_state(info):
        yield from inspect(state)


@checks
def viewports(info: Info) -> Findings:
    if state := viewport_state(info):
        yield from inspect(state)
        if not viewports_are_dynamic(info):
            for viewport in state.pViewports:
                yield from inspect(viewport)


@checks
@only_if(has_chained_state)
def shading_rate_palettes(info: Info) -> Findings:
    state = viewport_state(info)
    if not state or is_dynamic(info, vk.VK_DYNAMIC_STATE_VIEWPORT_SHADING_RATE_PALETTE_NV):
        return
    if (image := state.find(vk.VkPipelineViewportShadingRateImageStateCreateInfoNV)) and image.shadingRateImageEnable:
        for palette in image.pShadingRatePalettes:
            yield from inspect(palette)


@checks
def rasterization(info: Info) -> Findings:
    if state := rasterization_state(info):
        yield from inspect(state)


@checks
def multisampling(info: Info) -> Findings:
    if state := multisample_state(info):
        yield from inspect(state)


@checks
def depth_and_stencil(info: Info) -> Findings:
    if state := depth_stencil_state(info):
        yield from inspect(state)


@checks
def blending(info: Info) -> Findings:
    if state := blend_state(info):
        yield from inspect(state)
