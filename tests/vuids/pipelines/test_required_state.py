from tests.support import Device, pages, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    DEPTH_FORMAT,
    EARLY,
    GRAPHICS_INFO,
    INPUT,
    MESH,
    OUTPUT,
    SHADING,
    TESSELLATED,
    destroyed,
    graphics,
    link,
    part,
    render_pass,
)


def wild(_):
    return pages.unreadable()


def null_and_wild(member, null, unreadable, **given):
    yield row(null, **{member: None}, given=given)
    yield row(unreadable, **{member: wild}, given=given)


def array(identifier, structure, member, elements, dynamic, switches=None, **given):
    count = "exclusiveScissorCount" if "Exclusive" in member else "viewportCount"
    members = {count: 1} | (switches or {})
    good, bad = ([structure(**members, **{member: each})] for each in (elements, None))
    yield row(identifier, pViewportState__pNext=twin(good, bad), given=given)
    yield valid(f"dynamic {member}", pViewportState__pNext=bad, dynamic=[dynamic], **given)


WITH_DEPTH = {"renderPass": lambda gpu: render_pass(gpu, depth=1), "pDepthStencilState": {}}
RENDERS_DEPTH = {"formats": {"depthAttachmentFormat": DEPTH_FORMAT}, "pDepthStencilState": {}}
ASSEMBLY = ["PRIMITIVE_RESTART_ENABLE", "PRIMITIVE_TOPOLOGY"]
SAMPLES = ["RASTERIZATION_SAMPLES_EXT", "SAMPLE_MASK_EXT", "ALPHA_TO_COVERAGE_ENABLE_EXT"]
RASTERIZATION = (
    "DEPTH_CLAMP_ENABLE_EXT RASTERIZER_DISCARD_ENABLE POLYGON_MODE_EXT CULL_MODE FRONT_FACE DEPTH_BIAS_ENABLE"
)
TESTS = "DEPTH_TEST_ENABLE DEPTH_WRITE_ENABLE DEPTH_COMPARE_OP DEPTH_BOUNDS_TEST_ENABLE STENCIL_TEST_ENABLE STENCIL_OP"
BLENDING = "LOGIC_OP_ENABLE_EXT LOGIC_OP_EXT COLOR_BLEND_ENABLE_EXT COLOR_BLEND_EQUATION_EXT COLOR_WRITE_MASK_EXT"
RECTANGLES = vk.PipelineDiscardRectangleStateCreateInfoEXT


def one_short(identifier, member, dynamic, **given):
    return row(identifier, dynamic=twin(dynamic, dynamic[:-1]), given=given | {member: None})


@rows(
    *null_and_wild("pVertexInputState", "pStages-02097", "pStages-02097"),
    *null_and_wild("pInputAssemblyState", "dynamicPrimitiveTopologyUnrestricted-09031", "pInputAssemblyState-09032"),
    *null_and_wild("pTessellationState", "pStages-09022", "pTessellationState-09023", **TESSELLATED),
    *null_and_wild("pViewportState", "rasterizerDiscardEnable-09024", "pViewportState-09025"),
    *null_and_wild("pRasterizationState", "pRasterizationState-06601", "pRasterizationState-09040"),
    *null_and_wild("pMultisampleState", "pMultisampleState-09026", "pMultisampleState-09027"),
    *null_and_wild("pDepthStencilState", "renderPass-09028", "pDepthStencilState-09029", **WITH_DEPTH),
    *null_and_wild("pDepthStencilState", "renderPass-09033", "pDepthStencilState-09034", **RENDERS_DEPTH),
    *null_and_wild("pColorBlendState", "renderPass-09037", "pColorBlendState-09038", formats={}),
    row("renderPass-09030", pColorBlendState=None),
    row(
        "dynamicPrimitiveTopologyUnrestricted-09031",
        device=Device(limits={"dynamicPrimitiveTopologyUnrestricted": 0}),
        given={"dynamic": ASSEMBLY, "pInputAssemblyState": None},
    ),
    one_short("pStages-09022", "pTessellationState", ["PATCH_CONTROL_POINTS_EXT"], **TESSELLATED),
    one_short("rasterizerDiscardEnable-09024", "pViewportState", ["VIEWPORT_WITH_COUNT", "SCISSOR_WITH_COUNT"]),
    one_short("pRasterizationState-06601", "pRasterizationState", [*RASTERIZATION.split(), "DEPTH_BIAS", "LINE_WIDTH"]),
    one_short("pMultisampleState-09026", "pMultisampleState", [*SAMPLES, "ALPHA_TO_ONE_ENABLE_EXT"]),
    one_short("renderPass-09028", "pDepthStencilState", [*TESTS.split(), "DEPTH_BOUNDS"], **WITH_DEPTH),
    one_short("renderPass-09030", "pColorBlendState", [*BLENDING.split(), "BLEND_CONSTANTS"]),
    valid("meshes have no vertices", stages=[MESH], pVertexInputState=wild, pInputAssemblyState=wild),
    valid(
        "nothing is rasterized",
        stages=[vk.SHADER_STAGE_VERTEX_BIT],
        pRasterizationState__rasterizerDiscardEnable=True,
        **dict.fromkeys(("pViewportState", "pMultisampleState", "pDepthStencilState", "pColorBlendState"), wild),
    ),
    row("pDynamicStates-04130", pViewportState__pViewports=None, given={"pViewportState__viewportCount": 1}),
    row("pDynamicStates-04131", pViewportState__pScissors=None, given={"pViewportState__scissorCount": 1}),
    *array(
        "pDynamicStates-01715",
        vk.PipelineViewportWScalingStateCreateInfoNV,
        "pViewportWScalings",
        [(1, 1)],
        "VIEWPORT_W_SCALING_NV",
        {"viewportWScalingEnable": True},
    ),
    *array(
        "pDynamicStates-04056",
        vk.PipelineViewportExclusiveScissorStateCreateInfoNV,
        "pExclusiveScissors",
        [{}],
        "EXCLUSIVE_SCISSOR_NV",
    ),
    *array(
        "pDynamicStates-04057",
        vk.PipelineViewportShadingRateImageStateCreateInfoNV,
        "pShadingRatePalettes",
        [{"pShadingRatePaletteEntries": [0]}],
        "VIEWPORT_SHADING_RATE_PALETTE_NV",
        {"shadingRateImageEnable": True},
        device=Device(enable="shadingRateImage"),
    ),
    row(
        "pDynamicStates-04058",
        chain=twin([RECTANGLES(pDiscardRectangles=[{}])], [RECTANGLES(discardRectangleCount=1)]),
    ),
    row("layout-06602", layout=0),
    row("layout-06602", layout=lambda gpu: destroyed(gpu, gpu.pipeline_layout(flags=2))),
    row("dynamicRendering-06576", without="dynamicRendering", given={"formats": {}}),
    row("renderPass-06046", subpass=1),
    row("pNext-12427", renderPass=lambda gpu: gpu.render_pass(), given={"formats": {}}, warning=True),
    owners=GRAPHICS_INFO,
)
def test_whole_pipeline(gpu, owner, **changes):
    graphics(gpu, **changes)


@rows(
    row("renderPass-06603", dead=True, given={"subsets": 0}),
    row("flags-06643", dead=True, given={"subsets": OUTPUT}),
    valid("vertex input has no render pass", dead=True, subsets=INPUT),
    owners=GRAPHICS_INFO,
)
def test_render_pass_is_alive(gpu, owner, subsets, dead=False):
    info = (part(gpu, subsets) if subsets else graphics(gpu)).info
    if dead:
        gpu.destroy(info["renderPass"])
    gpu.vkCreateGraphicsPipelines(0, [info])


STATES = "VertexInput InputAssembly Tessellation Viewport Rasterization Multisample DepthStencil ColorBlend"


def all_wild(*but):
    return {f"p{state}State": wild for state in STATES.split() if state not in but}


@rows(
    row("flags-08897", pVertexInputState=None, given={"subsets": INPUT | EARLY}),
    row("flags-08898", pVertexInputState=None, given={"subsets": INPUT}),
    row("flags-06642", layout=0, given={"subsets": SHADING}),
    row("renderpass-06631", pMultisampleState=None, given={"subsets": SHADING}),
    *null_and_wild("pDepthStencilState", "renderPass-09035", "pDepthStencilState-09036", subsets=SHADING, formats={}),
    valid("vertex input", subsets=INPUT, layout=77, renderPass=77, **all_wild("VertexInput", "InputAssembly")),
    valid("pre-rasterization", subsets=EARLY, **all_wild("Viewport", "Rasterization")),
    valid("fragment shader", subsets=SHADING, **all_wild("Multisample")),
    valid("fragment output", subsets=OUTPUT, layout=77, **all_wild("Multisample", "ColorBlend")),
    owners=GRAPHICS_INFO,
)
def test_library(gpu, owner, subsets, **changes):
    part(gpu, subsets, **changes)


@rows(
    row(f"{GRAPHICS_INFO}-renderPass-09030", discards=twin(True, False), given={"pColorBlendState": None}),
    row("VkPipelineMultisampleStateCreateInfo-minSampleShading-00786", pMultisampleState__minSampleShading=2),
    valid("the library discards", discards=True, **all_wild()),
)
def test_own_state_beside_a_library(gpu, discards=False, **changes):
    early = part(gpu, INPUT | EARLY, pRasterizationState__rasterizerDiscardEnable=discards)
    link(gpu, early, own=SHADING | OUTPUT, **changes)
