from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import spirv

from .scenes import (
    CONTROL,
    DEPTH,
    DEVICE,
    DRAWS,
    EVALUATION,
    GEOMETRY,
    MESH,
    MESH_DRAWS,
    VERTEX_DRAWS,
    WITH_VERTICES,
    Scene,
    device,
    draw,
    primitives,
)  # fmt: skip
from .settings import SET, UNSET, setter

SCALED = {"VIEWPORT_WITH_COUNT": SET, "VIEWPORT_W_SCALING_ENABLE_NV": 1}
RATE_IMAGES = {"device": device(enable=("shadingRateImage",))}
TESTED = {"STENCIL_TEST_ENABLE": 1}
CONSTANT = {
    "pColorBlendState__pAttachments": [{"blendEnable": 1, "srcColorBlendFactor": vk.BLEND_FACTOR_CONSTANT_COLOR}]
}
LINES = {"POLYGON_MODE_EXT": vk.POLYGON_MODE_LINE}


def unset(identifier, state, owners=None, **given):
    return row(identifier, **{state: twin(SET, UNSET)}, given=given, says=setter(state), owners=owners)


@rows(
    unset("None-07831", "VIEWPORT"),
    unset("None-07832", "SCISSOR"),
    unset("viewportCount-03417", "VIEWPORT_WITH_COUNT", SCISSOR_WITH_COUNT=SET),
    unset("scissorCount-03418", "SCISSOR_WITH_COUNT", VIEWPORT_WITH_COUNT=SET),
    unset("None-07640", "VIEWPORT_W_SCALING_ENABLE_NV"),
    unset("viewportCount-04138", "VIEWPORT_W_SCALING_NV", SCISSOR_WITH_COUNT=SET, **SCALED),
    unset("None-07641", "VIEWPORT_SWIZZLE_NV"),
    unset("None-07878", "EXCLUSIVE_SCISSOR_ENABLE_NV"),
    unset("None-07879", "EXCLUSIVE_SCISSOR_NV", EXCLUSIVE_SCISSOR_ENABLE_NV=(0, [1])),
    unset("pipelineFragmentShadingRate-09238", "FRAGMENT_SHADING_RATE_KHR"),
    unset("None-04876", "RASTERIZER_DISCARD_ENABLE"),
    unset("None-07630", "RASTERIZATION_STREAM_EXT", WITH_VERTICES, extra=[GEOMETRY]),
    unset("None-07633", "DEPTH_CLIP_ENABLE_EXT"),
    unset("None-07639", "DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT"),
    unset("None-07620", "DEPTH_CLAMP_ENABLE_EXT"),
    unset("None-09650", "DEPTH_CLAMP_RANGE_EXT", pRasterizationState__depthClampEnable=1),
    unset("None-07621", "POLYGON_MODE_EXT"),
    unset("None-07840", "CULL_MODE"),
    unset("None-07841", "FRONT_FACE"),
    unset("None-04877", "DEPTH_BIAS_ENABLE"),
    unset("None-07834", "DEPTH_BIAS", pRasterizationState__depthBiasEnable=1),
    unset("None-07636", "PROVOKING_VERTEX_MODE_EXT"),
    unset("None-07631", "CONSERVATIVE_RASTERIZATION_MODE_EXT"),
    unset("None-07632", "EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT", CONSERVATIVE_RASTERIZATION_MODE_EXT=1),
    unset("None-08617", "LINE_WIDTH", pRasterizationState__polygonMode=vk.POLYGON_MODE_LINE),
    unset("None-08666", "LINE_RASTERIZATION_MODE_EXT", **LINES),
    unset("None-08669", "LINE_STIPPLE_ENABLE_EXT", **LINES),
    unset("None-07849", "LINE_STIPPLE", LINE_STIPPLE_ENABLE_EXT=1),
    unset("None-07880", "DISCARD_RECTANGLE_ENABLE_EXT"),
    unset("None-07881", "DISCARD_RECTANGLE_MODE_EXT", DISCARD_RECTANGLE_ENABLE_EXT=1),
    unset("None-07843", "DEPTH_TEST_ENABLE", depth=DEPTH),
    unset("None-07844", "DEPTH_WRITE_ENABLE", depth=DEPTH, pDepthStencilState__depthTestEnable=1),
    unset("None-07845", "DEPTH_COMPARE_OP", DEPTH_TEST_ENABLE=1),
    unset("None-07846", "DEPTH_BOUNDS_TEST_ENABLE"),
    unset("None-07836", "DEPTH_BOUNDS", DEPTH_BOUNDS_TEST_ENABLE=1),
    unset("None-07847", "STENCIL_TEST_ENABLE"),
    unset("None-07848", "STENCIL_OP", **TESTED),
    unset("None-07837", "STENCIL_COMPARE_MASK", **TESTED),
    unset("None-07838", "STENCIL_WRITE_MASK", **TESTED),
    unset("None-07839", "STENCIL_REFERENCE", stencil=DEPTH, pDepthStencilState__stencilTestEnable=1),
    unset("None-07648", "REPRESENTATIVE_FRAGMENT_TEST_ENABLE_NV"),
    unset("None-07622", "RASTERIZATION_SAMPLES_EXT"),
    unset("None-07623", "SAMPLE_MASK_EXT"),
    unset("None-07624", "ALPHA_TO_COVERAGE_ENABLE_EXT"),
    unset("None-07625", "ALPHA_TO_ONE_ENABLE_EXT"),
    unset("None-07634", "SAMPLE_LOCATIONS_ENABLE_EXT"),
    unset("None-06666", "SAMPLE_LOCATIONS_EXT", SAMPLE_LOCATIONS_ENABLE_EXT=1),
    unset("None-07642", "COVERAGE_TO_COLOR_ENABLE_NV"),
    unset(
        "None-07643",
        "COVERAGE_TO_COLOR_LOCATION_NV",
        COVERAGE_TO_COLOR_ENABLE_NV=1,
        colors=[{"image": {"format": vk.FORMAT_R32_UINT}}],
    ),
    unset("None-07644", "COVERAGE_MODULATION_MODE_NV"),
    unset("None-07645", "COVERAGE_MODULATION_TABLE_ENABLE_NV", COVERAGE_MODULATION_MODE_NV=1),
    unset("None-07646", "COVERAGE_MODULATION_TABLE_NV", COVERAGE_MODULATION_TABLE_ENABLE_NV=1),
    unset("None-07649", "COVERAGE_REDUCTION_MODE_NV"),
    unset("None-07626", "LOGIC_OP_ENABLE_EXT"),
    unset("logicOp-04878", "LOGIC_OP_EXT", pColorBlendState__logicOpEnable=1),
    unset("None-07627", "COLOR_BLEND_ENABLE_EXT"),
    unset("None-07629", "COLOR_WRITE_MASK_EXT"),
    unset("None-07749", "COLOR_WRITE_ENABLE_EXT"),
    unset("None-07835", "BLEND_CONSTANTS", **CONSTANT),
    unset("None-08877", "ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT"),
    unset("None-07842", "PRIMITIVE_TOPOLOGY", VERTEX_DRAWS),
    unset("None-04879", "PRIMITIVE_RESTART_ENABLE", VERTEX_DRAWS),
    unset("None-04914", "VERTEX_INPUT_EXT", VERTEX_DRAWS),
    unset("None-04875", "PATCH_CONTROL_POINTS_EXT", VERTEX_DRAWS, extra=[CONTROL, EVALUATION]),
    unset("None-07619", "TESSELLATION_DOMAIN_ORIGIN_EXT", VERTEX_DRAWS, extra=[CONTROL, EVALUATION]),
    row("None-08608", then=[("vkCmdSetCullMode", 0)], says="vkCmdSetCullMode"),
    unset("None-07647", "SHADING_RATE_IMAGE_ENABLE_NV", **RATE_IMAGES),
    unset("shadingRateImage-09233", "VIEWPORT_COARSE_SAMPLE_ORDER_NV", **RATE_IMAGES),
    unset(
        "shadingRateImage-09234",
        "VIEWPORT_SHADING_RATE_PALETTE_NV",
        VIEWPORT_WITH_COUNT=SET,
        SCISSOR_WITH_COUNT=SET,
        SHADING_RATE_IMAGE_ENABLE_NV=1,
        **RATE_IMAGES,
    ),
    owners=DRAWS,
    device=DEVICE,
)
def test_pipeline(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(row("None-07630", extra=[GEOMETRY], also=["pStages-10680", "None-08693"]), owners=MESH_DRAWS, device=DEVICE)
def test_stream_of_a_stray_geometry_shader(gpu, owner, **changes):
    objects = {GEOMETRY: {"nextStage": vk.SHADER_STAGE_FRAGMENT_BIT}}
    scene = Scene(gpu, owner, objects=objects, RASTERIZATION_STREAM_EXT=UNSET, **changes)
    if changes:
        scene.bind_objects(scene.objects | {MESH: 0})
    scene.run()


@rows(
    unset("viewportCount-03417", "VIEWPORT_WITH_COUNT", objects=True),
    unset("None-07845", "DEPTH_COMPARE_OP", objects=True, DEPTH_TEST_ENABLE=1, DEPTH_WRITE_ENABLE=0),
    unset("None-08617", "LINE_WIDTH", **primitives(vk.PRIMITIVE_TOPOLOGY_LINE_STRIP)),
    unset(
        "None-08617",
        "LINE_WIDTH",
        extra=[GEOMETRY],
        code={GEOMETRY: spirv(GEOMETRY, modes=["Triangles", "Invocations 1", "OutputLineStrip", "OutputVertices 2"])},
    ),
    valid("triangles have no width", LINE_WIDTH=UNSET),
    valid("the test is off", DEPTH_COMPARE_OP=UNSET, STENCIL_OP=UNSET, DEPTH_BIAS=UNSET, BLEND_CONSTANTS=UNSET),
    valid("nothing is rasterized", objects=True, RASTERIZER_DISCARD_ENABLE=1, CULL_MODE=UNSET, SAMPLE_MASK_EXT=UNSET),
    valid("no colours", colors=[], objects=True, COLOR_BLEND_ENABLE_EXT=UNSET, COLOR_WRITE_MASK_EXT=UNSET),
    valid("ignored state is not static", then=[("vkCmdSetDepthTestEnable", 0)]),
    valid("it may be inherited", CULL_MODE=UNSET, device=None),
    owners="vkCmdDraw",
    device=DEVICE,
)
def test_circumstances(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(
    row("None-07840", between=twin(["CULL_MODE"], []), says="since a pipeline"),
    row("None-07840", between=twin(["CULL_MODE"], []), given={"device": None}),
    owners="vkCmdDraw",
    device=DEVICE,
)
def test_static_state_invalidates(gpu, owner, between):
    scene = Scene(gpu, owner, CULL_MODE=SET)
    scene.run()
    for pipeline in (scene.make_pipeline(dynamic=between), scene.pipeline):
        gpu.vkCmdBindPipeline(scene.commands, scene.bind_point, pipeline)
    scene.run()


@rows(row("None-07831", inherits=twin(1, 0)), owners="vkCmdDraw", device=DEVICE)
def test_inherited_viewports(gpu, owner, inherits):
    chain = [
        vk.CommandBufferInheritanceRenderingInfo(rasterizationSamples=1),
        vk.CommandBufferInheritanceViewportScissorInfoNV(
            viewportScissor2D=inherits, viewportDepthCount=1, pViewportDepths=[{"maxDepth": 1}]
        ),
    ]
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    commands = gpu.recording(secondary=True, flags=flags, pInheritanceInfo={"pNext": chain})
    Scene(gpu, owner, commands=commands, colors=[], VIEWPORT=UNSET, SCISSOR=UNSET if inherits else SET).run()
