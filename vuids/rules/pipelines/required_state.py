"""The structures and arrays that a graphics create info must point to, unless dynamic state stands in for them."""

from typing import Any

from ... import Findings, checks, extensions, features, show, vk
from ...api.caching import only_if
from ...api.lifetime import DEAD, misuse
from ...generated.chains import SIZES
from ...knowledge.dynamic_states import states
from ...knowledge.implicit import about_handle
from ...knowledge.pipeline_gates import has_chained_state, has_extras, may_lack_state
from ...knowledge.pipeline_state import (
    FRAGMENT_OUTPUT,
    FRAGMENT_SHADER,
    FRAGMENTS,
    PRE_RASTERIZATION,
    VERTEX_INPUT,
    Info,
    discards,
    is_dynamic,
    may_use_depth_or_stencil,
    own_stages,
    requested,
    scissors_are_dynamic,
    subsets,
    uses_color,
    viewport_state,
    viewports_are_dynamic,
)
from ...knowledge.tolerance import tolerated
from .common import is_array
from .merged import any_topology_goes, has_subset


def _size(name: str) -> int:
    return SIZES[getattr(vk, f"VK_STRUCTURE_TYPE_PIPELINE_{name}_STATE_CREATE_INFO")]


STATE_SIZES = {
    "pVertexInputState": _size("VERTEX_INPUT"),
    "pInputAssemblyState": _size("INPUT_ASSEMBLY"),
    "pTessellationState": _size("TESSELLATION"),
    "pViewportState": _size("VIEWPORT"),
    "pRasterizationState": _size("RASTERIZATION"),
    "pMultisampleState": _size("MULTISAMPLE"),
    "pDepthStencilState": _size("DEPTH_STENCIL"),
    "pColorBlendState": _size("COLOR_BLEND"),
}
VIEWPORT_SIZE, RECTANGLE_SIZE, SCALING_SIZE, PALETTE_SIZE = 24, 16, 8, 16

# With VK_EXT_extended_dynamic_state3, each of these sets makes a whole structure needless.
ASSEMBLY = states("PRIMITIVE_RESTART_ENABLE PRIMITIVE_TOPOLOGY")
PATCHES = states("PATCH_CONTROL_POINTS_EXT")
VIEWPORTS = states("VIEWPORT_WITH_COUNT SCISSOR_WITH_COUNT")
RASTERIZATION = states(
    "DEPTH_CLAMP_ENABLE_EXT RASTERIZER_DISCARD_ENABLE POLYGON_MODE_EXT CULL_MODE FRONT_FACE DEPTH_BIAS_ENABLE "
    "DEPTH_BIAS LINE_WIDTH"
)
SAMPLES = states("RASTERIZATION_SAMPLES_EXT SAMPLE_MASK_EXT ALPHA_TO_COVERAGE_ENABLE_EXT")
TESTS = states(
    "DEPTH_TEST_ENABLE DEPTH_WRITE_ENABLE DEPTH_COMPARE_OP DEPTH_BOUNDS_TEST_ENABLE STENCIL_TEST_ENABLE STENCIL_OP "
    "DEPTH_BOUNDS"
)
BLENDING = states(
    "LOGIC_OP_ENABLE_EXT LOGIC_OP_EXT COLOR_BLEND_ENABLE_EXT COLOR_BLEND_EQUATION_EXT COLOR_WRITE_MASK_EXT "
    "BLEND_CONSTANTS"
)


def _all_dynamic(info: Info, wanted: tuple[int, ...]) -> bool:
    return extensions.VK_EXT_extended_dynamic_state3 and all(is_dynamic(info, state) for state in wanted)


def _alpha_to_one_is_open(info: Info) -> bool:
    return not features.alphaToOne or is_dynamic(info, vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT)


def multisampling_is_dynamic(info: Info) -> bool:
    return _all_dynamic(info, SAMPLES) and _alpha_to_one_is_open(info)


def _points_to_state(
    info: Info, member: str, stand_ins: tuple[int, ...], *, null: str, wild: str, may_stand_in: bool = True
) -> Findings:
    address, shown = getattr(info.raw, member), getattr(show(info), member)
    if address:
        yield from is_array(wild, address, STATE_SIZES[member], shown)
    elif not (may_stand_in and _all_dynamic(info, stand_ins)):
        yield null, f"{shown!s} is NULL, but the pipeline uses that state, and not all of it is dynamic"


@checks
@only_if(may_lack_state)
def vertex_input(info: Info) -> Findings:
    if not subsets(info) & VERTEX_INPUT:
        return
    if not is_dynamic(info, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT):
        null = "pStages-02097"
        if info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT):
            null = "flags-08897" if has_subset(info, PRE_RASTERIZATION) else "flags-08898"
        yield from _points_to_state(info, "pVertexInputState", (), null=null, wild="pStages-02097", may_stand_in=False)
    yield from _points_to_state(
        info,
        "pInputAssemblyState",
        ASSEMBLY,
        null="dynamicPrimitiveTopologyUnrestricted-09031",
        wild="pInputAssemblyState-09032",
        may_stand_in=any_topology_goes(),
    )


@checks
@only_if(may_lack_state)
def pre_rasterization(info: Info) -> Findings:
    if not requested(info) & PRE_RASTERIZATION:
        return
    yield from _points_to_state(
        info, "pRasterizationState", RASTERIZATION, null="pRasterizationState-06601", wild="pRasterizationState-09040"
    )
    if own_stages(info) & vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
        yield from _points_to_state(
            info, "pTessellationState", PATCHES, null="pStages-09022", wild="pTessellationState-09023"
        )
    if not discards(info):
        yield from _points_to_state(
            info, "pViewportState", VIEWPORTS, null="rasterizerDiscardEnable-09024", wild="pViewportState-09025"
        )


@checks
@only_if(may_lack_state)
def multisampling(info: Info) -> Findings:
    own = subsets(info)
    if own & FRAGMENT_OUTPUT or (own & FRAGMENT_SHADER and (info.raw.renderPass or info.raw.pMultisampleState)):
        yield from _points_to_state(
            info,
            "pMultisampleState",
            SAMPLES,
            null="pMultisampleState-09026" if own & FRAGMENT_OUTPUT else "renderpass-06631",
            wild="pMultisampleState-09027",
            may_stand_in=_alpha_to_one_is_open(info),
        )


@checks
@only_if(may_lack_state)
def depth_and_stencil(info: Info) -> Findings:
    if not subsets(info) & FRAGMENT_SHADER or not may_use_depth_or_stencil(info):
        return
    null, wild = "renderPass-09035", "pDepthStencilState-09036"
    if info.raw.renderPass:
        null, wild = "renderPass-09028", "pDepthStencilState-09029"
    elif has_subset(info, FRAGMENT_OUTPUT):
        null, wild = "renderPass-09033", "pDepthStencilState-09034"
    yield from _points_to_state(info, "pDepthStencilState", TESTS, null=null, wild=wild)


@checks
@only_if(may_lack_state)
def blending(info: Info) -> Findings:
    if subsets(info) & FRAGMENT_OUTPUT and uses_color(info):
        null = "renderPass-09030" if info.raw.renderPass else "renderPass-09037"
        yield from _points_to_state(info, "pColorBlendState", BLENDING, null=null, wild="pColorBlendState-09038")


@checks
def render_pass(info: Info) -> Findings:
    if not subsets(info) & (PRE_RASTERIZATION | FRAGMENTS):
        return
    handle, shown = info.raw.renderPass, show(info).renderPass
    if not handle:
        if not features.dynamicRendering:
            yield "dynamicRendering-06576", f"{shown!s} is null, which needs the dynamicRendering feature"
    elif misuse("VkRenderPass", handle, False) == DEAD:
        is_part = info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT) is not None
        yield "flags-06643" if is_part else "renderPass-06603", about_handle(shown, DEAD)
    elif (given := info.renderPass) and info.subpass >= len(given.subpasses):
        yield "renderPass-06046", f"{show(info).subpass} is not one of the {len(given.subpasses)} of {shown}"
    if handle and info.find(vk.VkPipelineRenderingCreateInfo):
        yield (
            "pNext-12427",
            tolerated("pNext-12427", f"{shown} must be null, as a VkPipelineRenderingCreateInfo is chained"),
        )


def _static_array(identifier: str, info: Info, state: int, address: int, size: int, shown: Any) -> Findings:
    if not is_dynamic(info, state):
        yield from is_array(identifier, address, size, shown)


@checks
def viewport_arrays(info: Info) -> Findings:
    state = viewport_state(info)
    if not state:
        return
    if not viewports_are_dynamic(info):
        size = state.viewportCount * VIEWPORT_SIZE
        yield from is_array("pDynamicStates-04130", state.raw.pViewports, size, show(state).pViewports)
    if not scissors_are_dynamic(info):
        size = state.scissorCount * RECTANGLE_SIZE
        yield from is_array("pDynamicStates-04131", state.raw.pScissors, size, show(state).pScissors)


@checks
@only_if(has_chained_state)
def chained_viewport_arrays(info: Info) -> Findings:
    state = viewport_state(info)
    if not state:
        return
    scaling = state.find(vk.VkPipelineViewportWScalingStateCreateInfoNV)
    if scaling and scaling.viewportWScalingEnable:
        yield from _static_array(
            "pDynamicStates-01715",
            info,
            vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_NV,
            scaling.raw.pViewportWScalings,
            scaling.viewportCount * SCALING_SIZE,
            show(scaling).pViewportWScalings,
        )
    if exclusive := state.find(vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV):
        yield from _static_array(
            "pDynamicStates-04056",
            info,
            vk.VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_NV,
            exclusive.raw.pExclusiveScissors,
            exclusive.exclusiveScissorCount * RECTANGLE_SIZE,
            show(exclusive).pExclusiveScissors,
        )
    if (image := state.find(vk.VkPipelineViewportShadingRateImageStateCreateInfoNV)) and image.shadingRateImageEnable:
        yield from _static_array(
            "pDynamicStates-04057",
            info,
            vk.VK_DYNAMIC_STATE_VIEWPORT_SHADING_RATE_PALETTE_NV,
            image.raw.pShadingRatePalettes,
            image.viewportCount * PALETTE_SIZE,
            show(image).pShadingRatePalettes,
        )


@checks
@only_if(has_extras)
def discard_rectangles(info: Info) -> Findings:
    if (state := info.find(vk.VkPipelineDiscardRectangleStateCreateInfoEXT)) and requested(info) & PRE_RASTERIZATION:
        yield from _static_array(
            "pDynamicStates-04058",
            info,
            vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT,
            state.raw.pDiscardRectangles,
            state.discardRectangleCount * RECTANGLE_SIZE,
            show(state).pDiscardRectangles,
        )
