"""Works out a graphics pipeline's `Drawing`. Trackers run by module name, so its state and shaders are known by now."""

from .. import limits, tracks, vk
from ..api.caching import rare
from ..api.registration import tracks_failure
from ..knowledge import pipeline_state as given
from ..knowledge.bound import ALL_BITS, CONTROL, PLACE_COUNT, PLACES, VERTEX, bit
from ..knowledge.dynamic_states import FRAGMENT_BITS, GEOMETRY_BITS, SUBSETS_OF, has, masks, states
from ..knowledge.fetches import has_divisors, list_fetches
from ..knowledge.pipeline_gates import has_chained_state
from ..knowledge.pipeline_state import FRAGMENT_OUTPUT, FRAGMENT_SHADER, PRE_RASTERIZATION, VERTEX_INPUT, Info
from ..state import Pipeline
from ..state.drawing import SITUATIONS, Drawing, Marks
from ..state.pipelines import GraphicsState
from .pipelines import pipeline_of

FRONT, BACK = vk.VK_STENCIL_FACE_FRONT_BIT, vk.VK_STENCIL_FACE_BACK_BIT
NOT_ROBUST = vk.VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED


def _only_in(subsets: int) -> set[int]:
    return {state for state, own in SUBSETS_OF.items() if own == subsets}


# The states by the pointer of the create info that holds them, as one that is ignored disturbs none.
_TESSELLATION = set(states("PATCH_CONTROL_POINTS_EXT TESSELLATION_DOMAIN_ORIGIN_EXT"))
_VIEWPORTS = set(
    states("""
        VIEWPORT SCISSOR VIEWPORT_WITH_COUNT SCISSOR_WITH_COUNT DEPTH_CLAMP_RANGE_EXT DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT
        VIEWPORT_W_SCALING_NV VIEWPORT_W_SCALING_ENABLE_NV VIEWPORT_SWIZZLE_NV VIEWPORT_SHADING_RATE_PALETTE_NV
        SHADING_RATE_IMAGE_ENABLE_NV VIEWPORT_COARSE_SAMPLE_ORDER_NV EXCLUSIVE_SCISSOR_NV EXCLUSIVE_SCISSOR_ENABLE_NV
    """)
)
VERTICES = masks(_only_in(VERTEX_INPUT))
TESSELLATION = masks(_TESSELLATION)
VIEWPORTS = masks(_VIEWPORTS)
RASTERIZATION = masks(_only_in(PRE_RASTERIZATION) - _TESSELLATION - _VIEWPORTS)
SHADING_RATE = masks(_only_in(PRE_RASTERIZATION | FRAGMENT_SHADER))
DEPTH_AND_STENCIL = masks(_only_in(FRAGMENT_SHADER))
MULTISAMPLING = masks(_only_in(given.FRAGMENTS))
BLENDING = masks(_only_in(FRAGMENT_OUTPUT))

# A dynamic state, and the one that it makes dynamic too.
IMPLIED = (
    states("VIEWPORT_WITH_COUNT VIEWPORT"),
    states("SCISSOR_WITH_COUNT SCISSOR"),
    states("VERTEX_INPUT_EXT VERTEX_INPUT_BINDING_STRIDE"),
    states("COLOR_BLEND_EQUATION_EXT COLOR_BLEND_ADVANCED_EXT"),
    states("COLOR_BLEND_ADVANCED_EXT COLOR_BLEND_EQUATION_EXT"),
)


def _specify(static: Marks, group: tuple[int, int], is_specified: bool) -> None:
    if is_specified:
        static.geometry |= group[0]
        static.fragments |= group[1]


def _own_states(static: Marks, info: Info, stages: int) -> None:
    own = given.subsets(info)
    _specify(static, VERTICES, own & VERTEX_INPUT != 0)
    _specify(static, RASTERIZATION, own & PRE_RASTERIZATION != 0)
    _specify(static, TESSELLATION, own & PRE_RASTERIZATION != 0 and stages & CONTROL != 0)
    _specify(static, VIEWPORTS, given.viewport_state(info) is not None)
    _specify(static, SHADING_RATE, own & FRAGMENT_SHADER != 0)
    _specify(static, DEPTH_AND_STENCIL, given.depth_stencil_state(info) is not None)
    _specify(static, MULTISAMPLING, given.multisample_state(info) is not None)
    _specify(static, BLENDING, given.blend_state(info) is not None)


def _leave_out_dynamic(pipeline: Pipeline) -> None:
    static = pipeline.drawing.static
    static.geometry &= ~pipeline.dynamic.geometry
    static.fragments &= ~pipeline.dynamic.fragments
    for state, implied in IMPLIED:
        if has(pipeline.dynamic, state):
            static.geometry &= ~GEOMETRY_BITS.get(implied, 0)
            static.fragments &= ~FRAGMENT_BITS.get(implied, 0)


def _keep_multisampling(drawing: Drawing, state: vk.VkPipelineMultisampleStateCreateInfo) -> None:
    drawing.has_shading_fraction = state.sampleShadingEnable != 0 and state.minSampleShading > 0
    if modulation := state.find(vk.VkPipelineCoverageModulationStateCreateInfoNV):
        drawing.coverage_modulation = modulation.raw.coverageModulationMode
        drawing.has_modulation_table = modulation.coverageModulationTableEnable != 0
    if reduction := state.find(vk.VkPipelineCoverageReductionStateCreateInfoNV):
        drawing.coverage_reduction = reduction.raw.coverageReductionMode


@rare
def _keep_resolve(drawing: Drawing, resolve: vk.VkCustomResolveCreateInfoEXT) -> None:
    drawing.has_custom_resolve = True
    drawing.depth_resolve_format = resolve.raw.depthAttachmentFormat
    drawing.stencil_resolve_format = resolve.raw.stencilAttachmentFormat
    for color in resolve.pColorAttachmentFormats:
        drawing.resolve_formats.append(color)


def _may_be_robust(holder: Info | vk.VkPipelineShaderStageCreateInfo) -> bool:
    asked = holder.find(vk.VkPipelineRobustnessCreateInfo)
    if not asked:
        return False
    return (asked.raw.vertexInputs or limits.defaultRobustnessVertexInputs) != NOT_ROBUST


def _keep_own(drawing: Drawing, info: Info) -> None:
    own = given.subsets(info)
    drawing.has_robust_vertices = _may_be_robust(info)
    if own & PRE_RASTERIZATION:
        drawing.has_discard_rectangles = info.find(vk.VkPipelineDiscardRectangleStateCreateInfoEXT) is not None
        drawing.has_robust_vertices |= any(_may_be_robust(stage) for stage in info.pStages)
    if layered := info.find(vk.VkPipelineFragmentDensityMapLayeredCreateInfoVALVE):
        drawing.density_layers = layered.maxFragmentDensityMapLayers
    if multisampling := given.multisample_state(info):
        _keep_multisampling(drawing, multisampling)
    if own & FRAGMENT_OUTPUT and not info.raw.renderPass and (resolve := info.find(vk.VkCustomResolveCreateInfoEXT)):
        _keep_resolve(drawing, resolve)


@rare
def _link(drawing: Drawing, linked: Drawing) -> None:
    _specify(drawing.static, (linked.static.geometry, linked.static.fragments), True)
    drawing.density_layers = max(drawing.density_layers, linked.density_layers)
    drawing.coverage_modulation |= linked.coverage_modulation
    drawing.coverage_reduction |= linked.coverage_reduction
    drawing.has_discard_rectangles |= linked.has_discard_rectangles
    drawing.has_modulation_table |= linked.has_modulation_table
    drawing.has_shading_fraction |= linked.has_shading_fraction
    drawing.has_robust_vertices |= linked.has_robust_vertices
    if linked.has_custom_resolve:
        drawing.has_custom_resolve, drawing.depth_resolve_format = True, linked.depth_resolve_format
        drawing.stencil_resolve_format = linked.stencil_resolve_format
        drawing.resolve_formats = linked.resolve_formats


def _faces(front: bool, back: bool) -> int:
    return (FRONT if front else 0) | (BACK if back else 0)


def _keep_values(drawing: Drawing, state: GraphicsState) -> None:
    """Each as the command that sets it dynamically would store it."""
    early, tests, samples, output = state.pre_rasterization, state.fragment, state.multisample, state.output
    written = 0
    for index, mask in enumerate(output.write_masks):
        written |= bit(index) if mask else 0
    drawing.values.resize(PLACE_COUNT)
    for dynamic, value in (
        (vk.VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, state.vertex_input.topology),
        (vk.VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, state.vertex_input.primitive_restart),
        (vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, early.viewport_count),
        (vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, early.scissor_count),
        (vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, early.discards),
        (vk.VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, early.depth_clamp),
        (vk.VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, early.depth_bias),
        (vk.VK_DYNAMIC_STATE_POLYGON_MODE_EXT, early.polygon_mode),
        (vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, tests.depth_test),
        (vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, tests.depth_write),
        (vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, tests.depth_bounds_test),
        (vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, tests.stencil_test),
        (vk.VK_DYNAMIC_STATE_STENCIL_OP, _faces(tests.front_stencil_ops, tests.back_stencil_ops)),
        (vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, _faces(tests.front_write_mask != 0, tests.back_write_mask != 0)),
        (vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, samples.samples),
        (vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, samples.alpha_to_coverage),
        (vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, samples.alpha_to_one),
        (vk.VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, output.logic_op),
        (vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, output.blends),
        (vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, written),
        (vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, ALL_BITS ^ output.writes_disabled),
    ):
        if value:
            drawing.values[PLACES[dynamic]] = value


@rare
def _keep_chained_values(drawing: Drawing, state: GraphicsState) -> None:
    early, samples = state.pre_rasterization, state.multisample
    for dynamic, value in (
        (vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_ENABLE_NV, early.w_scaling),
        (vk.VK_DYNAMIC_STATE_SHADING_RATE_IMAGE_ENABLE_NV, early.shading_rate_image),
        (vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT, early.discard_rectangle_count),
        (vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT, early.conservative_mode),
        (vk.VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, early.line_mode),
        (vk.VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, early.line_stipple),
        (vk.VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, early.stream),
        (vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, samples.sample_locations),
        (vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT, samples.locations_per_pixel),
        (vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_ENABLE_NV, samples.coverage_to_color),
        (vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_LOCATION_NV, samples.coverage_location),
        (vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_MODE_NV, drawing.coverage_modulation),
        (vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_ENABLE_NV, drawing.has_modulation_table),
        (vk.VK_DYNAMIC_STATE_COVERAGE_REDUCTION_MODE_NV, drawing.coverage_reduction),
    ):
        drawing.values[PLACES[dynamic]] = value


def _work_out(pipeline: Pipeline, info: Info) -> None:
    drawing = pipeline.drawing
    drawing.situations.resize(SITUATIONS)
    _own_states(drawing.static, info, pipeline.stages)
    _keep_own(drawing, info)
    for library in given.libraries(info):
        _link(drawing, library.drawing)
    _leave_out_dynamic(pipeline)
    _keep_values(drawing, pipeline.state)
    if has_chained_state(info):
        _keep_chained_values(drawing, pipeline.state)
    drawing.has_divisors = has_divisors(pipeline.state.vertex_input)
    for shader in pipeline.shaders:
        if shader.stage == VERTEX:
            list_fetches(drawing.fetches, pipeline.state.vertex_input, shader)


@tracks
@tracks_failure
def pipelines_created(call: vk.vkCreateGraphicsPipelines) -> None:
    for handle, info in zip(call.pPipelines.raw, call.pCreateInfos, strict=False):
        pipeline = pipeline_of(handle)
        if pipeline and pipeline.described and not pipeline.drawing.values:  # a driver may give one handle twice
            _work_out(pipeline, info)
