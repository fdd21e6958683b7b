from tests.support import row, rows, twin, vk
from tests.support.shaders import spirv

from .scenes import DEVICE, DRAWS, MESH, VERTEX, device, draw, mesh_nv
from .settings import DEFAULTS, SCISSOR, SET, SWIZZLE, VIEWPORT

TWO = {"VIEWPORT_WITH_COUNT": ([VIEWPORT] * 2,), "SCISSOR_WITH_COUNT": ([SCISSOR] * 2,)}
RATE_IMAGES = {"device": device(enable=("shadingRateImage",))}
PALETTE = DEFAULTS["VIEWPORT_SHADING_RATE_PALETTE_NV"][1][0]


def too_few(element):
    return twin((0, [element] * 2), (0, [element]))


def too_few_static(identifier, structure, member, element, given=(), **members):
    chains = [[structure(**{member: [element] * count}, **members)] for count in (2, 1)]
    change = {"pViewportState__pNext": twin(*chains), "given": TWO | dict(given)}
    return [row(f"{owner}-{identifier}", **change, owners=owner) for owner in DRAWS]  # two look like whole identifiers


RATES = {"capabilities": "FragmentShadingRateKHR", "extensions": "SPV_KHR_fragment_shading_rate", "interface": "%rate"}
# Shaders that write PrimitiveShadingRateKHR.
BY_VERTEX = RATES | {
    "decorations": "OpDecorate %rate BuiltIn PrimitiveShadingRateKHR",
    "declarations": "%none = OpConstant %int 0  %out = OpTypePointer Output %int  %rate = OpVariable %out Output",
    "body": "OpStore %rate %none",
}
BY_PRIMITIVE = RATES | {
    "decorations": """OpDecorate %block Block  OpMemberDecorate %block 0 BuiltIn PrimitiveShadingRateKHR
        OpMemberDecorate %block 0 PerPrimitiveEXT""",
    "declarations": """%none = OpConstant %int 0  %block = OpTypeStruct %int  %blocks = OpTypeArray %block %one
        %out = OpTypePointer Output %int  %outs = OpTypePointer Output %blocks  %rate = OpVariable %outs Output""",
    "body": "%first = OpAccessChain %out %rate %zero %zero  OpStore %first %none",
}
BY_MESH = BY_PRIMITIVE | {"body": "OpSetMeshOutputsEXT %one %one  " + BY_PRIMITIVE["body"]}
RATED = TWO | {"code": {VERTEX: spirv(VERTEX, **BY_VERTEX), MESH: spirv(MESH, **BY_MESH)}}
RATED_NV = TWO | {"code": {MESH: mesh_nv(**BY_PRIMITIVE)}}
NV_DRAWS = [owner for owner in DRAWS if "MeshTasks" in owner and owner.endswith("NV")]
OTHER_DRAWS = [owner for owner in DRAWS if owner not in NV_DRAWS]
ONE_RATE = twin(DEVICE, device(primitiveFragmentShadingRateWithMultipleViewports=0))
SECOND_VIEW = {"instance": {"viewMask": 2}, "colors": []}
DISCARDING = {"DISCARD_RECTANGLE_ENABLE_EXT": 1}


@rows(
    row("viewportCount-03419", SCISSOR_WITH_COUNT=SET, given=TWO),
    row("None-08636", VIEWPORT_W_SCALING_NV=too_few((1.0, 1.0)), given=TWO | {"VIEWPORT_W_SCALING_ENABLE_NV": 1}),
    row("viewportCount-07493", VIEWPORT_SWIZZLE_NV=too_few(SWIZZLE), given=TWO),
    row("viewportCount-09421", VIEWPORT_SWIZZLE_NV=too_few(SWIZZLE), given=TWO | {"objects": True}),
    *too_few_static(
        "viewportCount-04137", vk.PipelineViewportWScalingStateCreateInfoNV, "pViewportWScalings", (1.0, 1.0),
        viewportWScalingEnable=1,
    ),
    *too_few_static(
        "VkPipelineVieportCreateInfo-04141", vk.PipelineViewportSwizzleStateCreateInfoNV, "pViewportSwizzles", SWIZZLE
    ),
    *too_few_static(
        "VkPipelineVieportCreateInfo-04142", vk.PipelineViewportExclusiveScissorStateCreateInfoNV, "pExclusiveScissors",
        SCISSOR,
    ),
    row(
        "multiviewPerViewViewports-12262", VIEWPORT_WITH_COUNT=SET, SCISSOR_WITH_COUNT=SET,
        also="multiviewPerViewViewports-12263", given=TWO | SECOND_VIEW,
    ),
    row(
        "multiviewPerViewViewports-12263", instance=twin({"viewMask": 1}, {"viewMask": 2}),
        given={"colors": [], "VIEWPORT_WITH_COUNT": SET, "SCISSOR_WITH_COUNT": SET},
        also="multiviewPerViewViewports-12262",
    ),
    row("rasterizerDiscardEnable-09236", DISCARD_RECTANGLE_EXT=twin(SET, (0, [SCISSOR] * 3)), given=DISCARDING),
    row(
        "None-07751", DISCARD_RECTANGLE_EXT=too_few(SCISSOR),
        given={"chain": [vk.PipelineDiscardRectangleStateCreateInfoEXT(discardRectangleCount=2)]},
    ),
    row("primitiveFragmentShadingRateWithMultipleViewports-04552", device=ONE_RATE, given=RATED, owners=OTHER_DRAWS),
    row("primitiveFragmentShadingRateWithMultipleViewports-04552", device=ONE_RATE, given=RATED_NV, owners=NV_DRAWS),
    row("primitiveFragmentShadingRateWithMultipleViewports-08642", device=ONE_RATE, given=RATED | {"objects": True}),
    row(
        "None-08637", VIEWPORT_SHADING_RATE_PALETTE_NV=too_few(PALETTE),
        given=TWO | RATE_IMAGES | {"SHADING_RATE_IMAGE_ENABLE_NV": 1},
    ),
    *too_few_static(
        "viewportCount-04139", vk.PipelineViewportShadingRateImageStateCreateInfoNV, "pShadingRatePalettes", PALETTE,
        RATE_IMAGES, shadingRateImageEnable=1,
    ),
    owners=DRAWS,
    device=DEVICE,
)  # fmt: skip
def test_viewports(gpu, owner, **changes):
    draw(gpu, owner, **changes)
