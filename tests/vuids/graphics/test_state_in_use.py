"""State that a pipeline uses is inspected, and state that it ignores is not."""

from pyvalidation.vuids.api.ignorable import IGNORABLE
from pyvalidation.vuids.rules.graphics.state_in_use import OVERRIDDEN
from tests.support import pages, row, rows, twin, valid, vk

WRONG = {"sType": vk.STRUCTURE_TYPE_APPLICATION_INFO}
DISCARD = {"pRasterizationState__rasterizerDiscardEnable": True}
RENDERING = {"renderPass": 0}
BLEND_STATES = [
    "COLOR_BLEND_ENABLE_EXT",
    "COLOR_BLEND_EQUATION_EXT",
    "COLOR_WRITE_MASK_EXT",
    "COLOR_BLEND_ADVANCED_EXT",
]


def wrong(name, **changes):
    """The structure's sType gives away whether it was read."""
    return row(f"VkPipeline{name}StateCreateInfo-sType-sType", **changes)


def formats(**members):
    return [vk.PipelineRenderingCreateInfo(**members)]


def part(subset):
    return [vk.GraphicsPipelineLibraryCreateInfoEXT(flags=getattr(vk, f"GRAPHICS_PIPELINE_LIBRARY_{subset}_BIT_EXT"))]


def stages(*names):
    return lambda gpu: [gpu.shader_stage(getattr(vk, f"SHADER_STAGE_{name}")) for name in names]


LIBRARY = {"flags": vk.PIPELINE_CREATE_LIBRARY_BIT_KHR}
VIEWPORT = {"pViewportState__sType": 0}
MULTISAMPLE = {"pMultisampleState__sType": 0}
BLEND = {"pColorBlendState__sType": 0}
DEPTH = {"pDepthStencilState": WRONG}
VERTICES = {"pStages": stages("VERTEX_BIT")}
COLORLESS = RENDERING | {"pColorBlendState": None}


@rows(
    row("VkPipelineShaderStageCreateInfo-pName-parameter", pStages__0__pName=None),
    wrong("VertexInput", pVertexInputState=WRONG),
    wrong("InputAssembly", pInputAssemblyState__sType=0),
    wrong("Rasterization", pRasterizationState__sType=0),
    wrong("VertexInput", dynamic=twin(["VERTEX_INPUT_EXT"], []), given={"pVertexInputState": WRONG}),
    valid("mesh shading", pStages=stages("MESH_BIT_EXT"), pVertexInputState=WRONG, pInputAssemblyState=WRONG),
    wrong(
        "Tessellation",
        pStages=stages("VERTEX_BIT", "TESSELLATION_CONTROL_BIT", "TESSELLATION_EVALUATION_BIT"),
        pInputAssemblyState__topology=vk.PRIMITIVE_TOPOLOGY_PATCH_LIST,
        given={"pTessellationState": WRONG | {"patchControlPoints": 3}},
    ),
    wrong("Viewport", pRasterizationState__rasterizerDiscardEnable=twin(True, False), given=VIEWPORT | VERTICES),
    wrong("Viewport", dynamic=["RASTERIZER_DISCARD_ENABLE"], given=VIEWPORT | DISCARD | VERTICES),
    wrong("Multisample", pRasterizationState__rasterizerDiscardEnable=twin(True, False), given=MULTISAMPLE | VERTICES),
    wrong("ColorBlend", pRasterizationState__rasterizerDiscardEnable=twin(True, False), given=BLEND | VERTICES),
    wrong(
        "ColorBlend",
        renderPass=twin(lambda gpu: gpu.render_pass(pSubpasses=[{}]), lambda gpu: gpu.render_pass()),
        given=BLEND,
    ),
    wrong(
        "ColorBlend",
        pNext=twin(formats(pColorAttachmentFormats=[0]), formats(pColorAttachmentFormats=[vk.FORMAT_R8_UNORM])),
        given=BLEND | RENDERING,
    ),
    wrong("DepthStencil", renderPass=lambda gpu: gpu.depth_render_pass(), given=DEPTH),
    wrong("DepthStencil", pNext=formats(stencilAttachmentFormat=vk.FORMAT_S8_UINT), given=DEPTH | COLORLESS),
    wrong(
        "Viewport",
        pNext=twin(part("FRAGMENT_OUTPUT_INTERFACE"), part("PRE_RASTERIZATION_SHADERS")),
        pStages=twin(None, stages("VERTEX_BIT")),
        given=VIEWPORT | LIBRARY,
    ),
    wrong(
        "DepthStencil",
        pNext=twin(part("FRAGMENT_OUTPUT_INTERFACE"), part("FRAGMENT_SHADER")),
        given=DEPTH | COLORLESS | LIBRARY | {"pStages": None},
    ),
    wrong("Viewport", flags=twin(LIBRARY["flags"], 0), pStages=twin(None, stages("VERTEX_BIT")), given=VIEWPORT),
    row(
        "VkPipelineRasterizationStateCreateInfo-frontFace-parameter",
        dynamic=twin(["CULL_MODE", "FRONT_FACE"], ["CULL_MODE"]),
        given={"pRasterizationState__cullMode": 0x80, "pRasterizationState__frontFace": 7},
    ),
    row(
        "VkPipelineMultisampleStateCreateInfo-rasterizationSamples-parameter",
        dynamic=twin(["RASTERIZATION_SAMPLES_EXT"], []),
        given={"pMultisampleState__rasterizationSamples": 0},
    ),
    row(
        "VkPipelineColorBlendStateCreateInfo-pAttachments-parameter",
        dynamic=twin(BLEND_STATES, BLEND_STATES[1:]),
        given={"pColorBlendState": lambda gpu: {"attachmentCount": 1, "pAttachments": pages.unreadable()}},
    ),
    valid("dynamic viewports", dynamic=["VIEWPORT"], pViewportState__pViewports=[{}]),
    valid("unused sample locations", pMultisampleState__pNext=[vk.PipelineSampleLocationsStateCreateInfoEXT()]),
)
def test_state(gpu, **changes):
    gpu.graphics_pipeline(**changes)


def test_what_one_pipeline_ignores_counts_in_the_next(gpu):
    ignoring = gpu.graphics_pipeline(dynamic=["FRONT_FACE"], pRasterizationState__frontFace=7).info
    with gpu.expect("VUID-VkPipelineRasterizationStateCreateInfo-frontFace-parameter") as findings:
        gpu.vkCreateGraphicsPipelines(0, [ignoring, ignoring | {"pDynamicState": None}])
    assert ["pCreateInfos[1]" in finding.message for finding in findings] == [True]


def test_a_guard_can_drop_all_that_is_ignored():
    assert {member for members in OVERRIDDEN.values() for member in members} <= set(IGNORABLE)
