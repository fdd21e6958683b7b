"""Which states may be dynamic."""

from ... import Findings, checks, extensions, features, named, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import needs
from ...knowledge.dynamic_states import FRAGMENT_BITS, GEOMETRY_BITS, states
from ...knowledge.pipeline_gates import has_newer_states
from ...knowledge.pipeline_state import PRE_RASTERIZATION, Info, is_dynamic, own_stages, rasterization_state, requested

STACK_SIZE = vk.VK_DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR

# Each identifier begins with the name of its feature.
_THIRD_EXTENSION = (
    ("extendedDynamicState3TessellationDomainOrigin-07370", "TESSELLATION_DOMAIN_ORIGIN_EXT"),
    ("extendedDynamicState3DepthClampEnable-07371", "DEPTH_CLAMP_ENABLE_EXT"),
    ("extendedDynamicState3PolygonMode-07372", "POLYGON_MODE_EXT"),
    ("extendedDynamicState3RasterizationSamples-07373", "RASTERIZATION_SAMPLES_EXT"),
    ("extendedDynamicState3SampleMask-07374", "SAMPLE_MASK_EXT"),
    ("extendedDynamicState3AlphaToCoverageEnable-07375", "ALPHA_TO_COVERAGE_ENABLE_EXT"),
    ("extendedDynamicState3AlphaToOneEnable-07376", "ALPHA_TO_ONE_ENABLE_EXT"),
    ("extendedDynamicState3LogicOpEnable-07377", "LOGIC_OP_ENABLE_EXT"),
    ("extendedDynamicState3ColorBlendEnable-07378", "COLOR_BLEND_ENABLE_EXT"),
    ("extendedDynamicState3ColorBlendEquation-07379", "COLOR_BLEND_EQUATION_EXT"),
    ("extendedDynamicState3ColorWriteMask-07380", "COLOR_WRITE_MASK_EXT"),
    ("extendedDynamicState3RasterizationStream-07381", "RASTERIZATION_STREAM_EXT"),
    ("extendedDynamicState3ConservativeRasterizationMode-07382", "CONSERVATIVE_RASTERIZATION_MODE_EXT"),
    ("extendedDynamicState3ExtraPrimitiveOverestimationSize-07383", "EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT"),
    ("extendedDynamicState3DepthClipEnable-07384", "DEPTH_CLIP_ENABLE_EXT"),
    ("extendedDynamicState3SampleLocationsEnable-07385", "SAMPLE_LOCATIONS_ENABLE_EXT"),
    ("extendedDynamicState3ColorBlendAdvanced-07386", "COLOR_BLEND_ADVANCED_EXT"),
    ("extendedDynamicState3ProvokingVertexMode-07387", "PROVOKING_VERTEX_MODE_EXT"),
    ("extendedDynamicState3LineRasterizationMode-07388", "LINE_RASTERIZATION_MODE_EXT"),
    ("extendedDynamicState3LineStippleEnable-07389", "LINE_STIPPLE_ENABLE_EXT"),
    ("extendedDynamicState3DepthClipNegativeOneToOne-07390", "DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT"),
    ("extendedDynamicState3ViewportWScalingEnable-07391", "VIEWPORT_W_SCALING_ENABLE_NV"),
    ("extendedDynamicState3ViewportSwizzle-07392", "VIEWPORT_SWIZZLE_NV"),
    ("extendedDynamicState3CoverageToColorEnable-07393", "COVERAGE_TO_COLOR_ENABLE_NV"),
    ("extendedDynamicState3CoverageToColorLocation-07394", "COVERAGE_TO_COLOR_LOCATION_NV"),
    ("extendedDynamicState3CoverageModulationMode-07395", "COVERAGE_MODULATION_MODE_NV"),
    ("extendedDynamicState3CoverageModulationTableEnable-07396", "COVERAGE_MODULATION_TABLE_ENABLE_NV"),
    ("extendedDynamicState3CoverageModulationTable-07397", "COVERAGE_MODULATION_TABLE_NV"),
    ("extendedDynamicState3CoverageReductionMode-07398", "COVERAGE_REDUCTION_MODE_NV"),
    ("extendedDynamicState3RepresentativeFragmentTestEnable-07399", "REPRESENTATIVE_FRAGMENT_TEST_ENABLE_NV"),
    ("extendedDynamicState3ShadingRateImageEnable-07400", "SHADING_RATE_IMAGE_ENABLE_NV"),
)
# An identifier, the feature, whether Vulkan 1.3 does without it, and the states.
_FEATURES = (
    *((identifier, identifier.partition("-")[0], False, name) for identifier, name in _THIRD_EXTENSION),
    (
        "pDynamicStates-03378",
        "extendedDynamicState",
        True,
        "CULL_MODE FRONT_FACE PRIMITIVE_TOPOLOGY VIEWPORT_WITH_COUNT SCISSOR_WITH_COUNT VERTEX_INPUT_BINDING_STRIDE "
        "DEPTH_TEST_ENABLE DEPTH_WRITE_ENABLE DEPTH_COMPARE_OP DEPTH_BOUNDS_TEST_ENABLE STENCIL_TEST_ENABLE STENCIL_OP",
    ),
    (
        "pDynamicStates-04868",
        "extendedDynamicState2",
        True,
        "DEPTH_BIAS_ENABLE PRIMITIVE_RESTART_ENABLE RASTERIZER_DISCARD_ENABLE",
    ),
    ("pDynamicStates-04869", "extendedDynamicState2LogicOp", False, "LOGIC_OP_EXT"),
    ("pDynamicStates-04870", "extendedDynamicState2PatchControlPoints", False, "PATCH_CONTROL_POINTS_EXT"),
    ("pDynamicStates-04800", "colorWriteEnable", False, "COLOR_WRITE_ENABLE_EXT"),
)
FEATURES = tuple((identifier, feature, promoted, states(names)) for identifier, feature, promoted, names in _FEATURES)

NOT_WITH_MESHES = (
    ("pDynamicStates-07065", states("PRIMITIVE_TOPOLOGY VERTEX_INPUT_BINDING_STRIDE")),
    ("pDynamicStates-07066", states("PRIMITIVE_RESTART_ENABLE PATCH_CONTROL_POINTS_EXT")),
    ("pDynamicStates-07067", states("VERTEX_INPUT_EXT")),
)
RIVALS = (
    ("pDynamicStates-04132", vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, vk.VK_DYNAMIC_STATE_VIEWPORT),
    ("pDynamicStates-04133", vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, vk.VK_DYNAMIC_STATE_SCISSOR),
)


@checks
def states_are_distinct(given: vk.VkPipelineDynamicStateCreateInfo) -> Findings:
    geometry, fragments = 0, 0
    for index, state in enumerate(given.pDynamicStates):
        if geometry & GEOMETRY_BITS.get(state, 0) or fragments & FRAGMENT_BITS.get(state, 0):
            yield "pDynamicStates-01442", f"{show(given).pDynamicStates[index]} is listed twice"
        geometry |= GEOMETRY_BITS.get(state, 0)
        fragments |= FRAGMENT_BITS.get(state, 0)


@checks
@only_if(has_newer_states)
def states_are_enabled(info: Info) -> Findings:
    given = info.pDynamicState
    if not given:
        return
    for index, state in enumerate(given.pDynamicStates):
        shown = show(given).pDynamicStates[index]
        if state == STACK_SIZE:
            yield "pDynamicStates-03578", f"{shown} is for ray tracing pipelines"
        for identifier, feature, promoted, gated in FEATURES:
            if state in gated and not getattr(features, feature) and not (promoted and extensions.VK_VERSION_1_3):
                yield identifier, f"{shown} needs the {feature} feature, which is not enabled"


@checks
@only_if(has_newer_states)
def states_suit_the_stages(info: Info) -> Findings:
    given = info.pDynamicState
    if not given or not requested(info) & PRE_RASTERIZATION:
        return
    meshes = own_stages(info) & vk.VK_SHADER_STAGE_MESH_BIT_EXT != 0
    for index, state in enumerate(given.pDynamicStates):
        shown = show(given).pDynamicStates[index]
        is_vertex_input = state == vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT
        yield from needs("pDynamicStates-04807", is_vertex_input, "vertexInputDynamicState", shown)
        for identifier, of_vertices in NOT_WITH_MESHES:
            if meshes and state in of_vertices:
                yield identifier, f"{shown} is not for a pipeline with a mesh shader"
        for identifier, counted, plain in RIVALS:
            if state == plain and is_dynamic(info, counted):
                yield identifier, f"{shown} rules out {named('VkDynamicState', counted)}, which is listed too"


@checks
@only_if(has_newer_states)
def overestimation_is_given(info: Info) -> Findings:
    if not is_dynamic(info, vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT):
        return
    if not requested(info) & PRE_RASTERIZATION:
        return
    state = rasterization_state(info)
    is_given = state is not None and state.find(vk.VkPipelineRasterizationConservativeStateCreateInfoEXT) is not None
    if not is_given and not is_dynamic(info, vk.VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT):
        yield (
            "pDynamicState-09639",
            f"{show(info).pRasterizationState!s} needs a VkPipelineRasterizationConservativeStateCreateInfoEXT, as "
            "the conservative mode is dynamic and the overestimation size is not",
        )


@checks
def states_of_ray_tracing(info: vk.VkRayTracingPipelineCreateInfoKHR) -> Findings:
    if given := info.pDynamicState:
        for index, state in enumerate(given.pDynamicStates):
            if state != STACK_SIZE:
                yield "pDynamicStates-03602", f"{show(given).pDynamicStates[index]} is for graphics pipelines"
