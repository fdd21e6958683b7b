from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import GRAPHICS_INFO, MESH, RAYS_KHR, create, graphics

CONSERVATIVE = {"pRasterizationState__pNext": [vk.PipelineRasterizationConservativeStateCreateInfoEXT()]}
NO_VIEWPORTS, NO_SCISSORS = {"pViewportState__pViewports": []}, {"pViewportState__pScissors": []}


def gated(identifier, state, feature, **given):
    return row(identifier, without=feature, given={"dynamic": [state]} | given)


def third(identifier, state):
    return gated(identifier, state, identifier.partition("-")[0], **CONSERVATIVE)


@rows(
    third("extendedDynamicState3TessellationDomainOrigin-07370", "TESSELLATION_DOMAIN_ORIGIN_EXT"),
    third("extendedDynamicState3DepthClampEnable-07371", "DEPTH_CLAMP_ENABLE_EXT"),
    third("extendedDynamicState3PolygonMode-07372", "POLYGON_MODE_EXT"),
    third("extendedDynamicState3RasterizationSamples-07373", "RASTERIZATION_SAMPLES_EXT"),
    third("extendedDynamicState3SampleMask-07374", "SAMPLE_MASK_EXT"),
    third("extendedDynamicState3AlphaToCoverageEnable-07375", "ALPHA_TO_COVERAGE_ENABLE_EXT"),
    third("extendedDynamicState3AlphaToOneEnable-07376", "ALPHA_TO_ONE_ENABLE_EXT"),
    third("extendedDynamicState3LogicOpEnable-07377", "LOGIC_OP_ENABLE_EXT"),
    third("extendedDynamicState3ColorBlendEnable-07378", "COLOR_BLEND_ENABLE_EXT"),
    third("extendedDynamicState3ColorBlendEquation-07379", "COLOR_BLEND_EQUATION_EXT"),
    third("extendedDynamicState3ColorWriteMask-07380", "COLOR_WRITE_MASK_EXT"),
    third("extendedDynamicState3RasterizationStream-07381", "RASTERIZATION_STREAM_EXT"),
    third("extendedDynamicState3ConservativeRasterizationMode-07382", "CONSERVATIVE_RASTERIZATION_MODE_EXT"),
    third("extendedDynamicState3ExtraPrimitiveOverestimationSize-07383", "EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT"),
    third("extendedDynamicState3DepthClipEnable-07384", "DEPTH_CLIP_ENABLE_EXT"),
    third("extendedDynamicState3SampleLocationsEnable-07385", "SAMPLE_LOCATIONS_ENABLE_EXT"),
    third("extendedDynamicState3ColorBlendAdvanced-07386", "COLOR_BLEND_ADVANCED_EXT"),
    third("extendedDynamicState3ProvokingVertexMode-07387", "PROVOKING_VERTEX_MODE_EXT"),
    third("extendedDynamicState3LineRasterizationMode-07388", "LINE_RASTERIZATION_MODE_EXT"),
    third("extendedDynamicState3LineStippleEnable-07389", "LINE_STIPPLE_ENABLE_EXT"),
    third("extendedDynamicState3DepthClipNegativeOneToOne-07390", "DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT"),
    third("extendedDynamicState3ViewportWScalingEnable-07391", "VIEWPORT_W_SCALING_ENABLE_NV"),
    third("extendedDynamicState3ViewportSwizzle-07392", "VIEWPORT_SWIZZLE_NV"),
    third("extendedDynamicState3CoverageToColorEnable-07393", "COVERAGE_TO_COLOR_ENABLE_NV"),
    third("extendedDynamicState3CoverageToColorLocation-07394", "COVERAGE_TO_COLOR_LOCATION_NV"),
    third("extendedDynamicState3CoverageModulationMode-07395", "COVERAGE_MODULATION_MODE_NV"),
    third("extendedDynamicState3CoverageModulationTableEnable-07396", "COVERAGE_MODULATION_TABLE_ENABLE_NV"),
    third("extendedDynamicState3CoverageModulationTable-07397", "COVERAGE_MODULATION_TABLE_NV"),
    third("extendedDynamicState3CoverageReductionMode-07398", "COVERAGE_REDUCTION_MODE_NV"),
    third("extendedDynamicState3RepresentativeFragmentTestEnable-07399", "REPRESENTATIVE_FRAGMENT_TEST_ENABLE_NV"),
    third("extendedDynamicState3ShadingRateImageEnable-07400", "SHADING_RATE_IMAGE_ENABLE_NV"),
    gated("pDynamicStates-03378", "CULL_MODE", "extendedDynamicState", device=Device(api=(1, 2))),
    gated("pDynamicStates-04868", "DEPTH_BIAS_ENABLE", "extendedDynamicState2", device=Device(api=(1, 2))),
    valid(
        "Vulkan 1.3",
        dynamic=["CULL_MODE", "DEPTH_BIAS_ENABLE"],
        without=("extendedDynamicState", "extendedDynamicState2"),
    ),
    gated("pDynamicStates-04869", "LOGIC_OP_EXT", "extendedDynamicState2LogicOp"),
    gated("pDynamicStates-04870", "PATCH_CONTROL_POINTS_EXT", "extendedDynamicState2PatchControlPoints"),
    gated("pDynamicStates-04800", "COLOR_WRITE_ENABLE_EXT", "colorWriteEnable"),
    gated("pDynamicStates-04807", "VERTEX_INPUT_EXT", "vertexInputDynamicState"),
    row("pDynamicStates-03578", dynamic=["RAY_TRACING_PIPELINE_STACK_SIZE_KHR"]),
    row("pDynamicStates-07065", stages=[MESH], given={"dynamic": ["PRIMITIVE_TOPOLOGY"]}),
    row("pDynamicStates-07066", stages=[MESH], given={"dynamic": ["PRIMITIVE_RESTART_ENABLE"]}),
    row("pDynamicStates-07067", stages=[MESH], given={"dynamic": ["VERTEX_INPUT_EXT"]}),
    row(
        "pDynamicStates-04132",
        dynamic=twin(["VIEWPORT_WITH_COUNT"], ["VIEWPORT", "VIEWPORT_WITH_COUNT"]),
        given=NO_VIEWPORTS,
    ),
    row(
        "pDynamicStates-04133",
        dynamic=twin(["SCISSOR_WITH_COUNT"], ["SCISSOR_WITH_COUNT", "SCISSOR"]),
        given=NO_SCISSORS,
    ),
    row(
        "pDynamicState-09639",
        pRasterizationState__pNext=[],
        given={"dynamic": ["CONSERVATIVE_RASTERIZATION_MODE_EXT"]} | CONSERVATIVE,
    ),
    row("VkPipelineDynamicStateCreateInfo-pDynamicStates-01442", dynamic=twin(["SCISSOR"], ["SCISSOR", "SCISSOR"])),
    owners=GRAPHICS_INFO,
)
def test_graphics(gpu, owner, **changes):
    graphics(gpu, **changes)


@rows(row("pDynamicStates-03602", state=vk.DYNAMIC_STATE_VIEWPORT), owners=RAYS_KHR)
def test_ray_tracing(gpu, owner, state=vk.DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR):
    create(gpu, owner, pDynamicState={"pDynamicStates": [state]})
