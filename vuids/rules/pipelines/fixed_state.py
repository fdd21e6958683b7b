"""Values of a graphics pipeline that are judged only where they are not dynamic."""

from ... import Findings, checks, limits, named, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import at_most, is_depth, needs
from ...knowledge.pipeline_gates import has_chained_state
from ...knowledge.pipeline_state import (
    MESH_STAGES,
    TESSELLATION,
    Info,
    depth_stencil_state,
    is_dynamic,
    rasterization_state,
)
from ...knowledge.rasterization import is_stipple_factor
from .merged import all_stages, changes_coverage, is_conservative, line_mode, topology

COVERAGE_LINES = (vk.VK_LINE_RASTERIZATION_MODE_BRESENHAM, vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH)
POINTS_AND_LINES = (
    vk.VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY,
)
RESHAPING_STAGES = TESSELLATION | MESH_STAGES | vk.VK_SHADER_STAGE_GEOMETRY_BIT


@checks
def rasterization(info: Info) -> Findings:
    state = rasterization_state(info)
    if not state:
        return
    wide = state.lineWidth != 1 and not is_dynamic(info, vk.VK_DYNAMIC_STATE_LINE_WIDTH)
    yield from needs("pDynamicStates-00749", wide, "wideLines", show(state).lineWidth)
    if state.depthBiasEnable and state.depthBiasClamp != 0:
        clamps = not is_dynamic(info, vk.VK_DYNAMIC_STATE_DEPTH_BIAS)
        yield from needs("pDynamicStates-00754", clamps, "depthBiasClamp", show(state).depthBiasClamp)
    lines = state.find(vk.VkPipelineRasterizationLineStateCreateInfo)
    if not lines or not lines.raw.stippledLineEnable or is_dynamic(info, vk.VK_DYNAMIC_STATE_LINE_STIPPLE):
        return
    yield from is_stipple_factor("stippledLineEnable-02767", lines.lineStippleFactor, show(lines).lineStippleFactor)


@checks
@only_if(has_chained_state)
def lines_own_their_coverage(info: Info) -> Findings:
    mode = line_mode(info)
    if mode in COVERAGE_LINES and changes_coverage(info):
        yield (
            "lineRasterizationMode-02766",
            f"{show(info)} has {named('VkLineRasterizationMode', mode)}, which rules out alphaToCoverageEnable, "
            "alphaToOneEnable and sampleShadingEnable",
        )


@checks
@only_if(has_chained_state)
def conservative_points_and_lines(info: Info) -> Findings:
    if not is_conservative(info) or all_stages(info) & RESHAPING_STAGES:
        return
    if topology(info) in POINTS_AND_LINES and not limits.conservativePointAndLineRasterization:
        yield (
            "conservativePointAndLineRasterization-08892",
            f"{show(info)} rasterizes {named('VkPrimitiveTopology', topology(info))} conservatively, which needs "
            "conservativePointAndLineRasterization",
        )


@checks
def depth_bounds(info: Info) -> Findings:
    state = depth_stencil_state(info)
    if not state or is_dynamic(info, vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS):
        return
    may_be_enabled = is_dynamic(info, vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE)
    if state.raw.depthBoundsTestEnable:
        yield from is_depth("pDynamicStates-02510", state.minDepthBounds, show(state).minDepthBounds)
        yield from is_depth("pDynamicStates-02510", state.maxDepthBounds, show(state).maxDepthBounds)
    if (may_be_enabled or state.raw.depthBoundsTestEnable) and state.minDepthBounds > state.maxDepthBounds:
        yield "pDynamicStates-10913", f"{show(state).minDepthBounds} exceeds {show(state).maxDepthBounds}"


@checks
def density_map_layers(given: vk.VkPipelineFragmentDensityMapLayeredCreateInfoVALVE) -> Findings:
    layers, shown = given.maxFragmentDensityMapLayers, show(given).maxFragmentDensityMapLayers
    yield from at_most("maxFragmentDensityMapLayers-10825", layers, "maxFragmentDensityMapLayers", shown)
