"""Blending, coverage, lines, and writes to depth and stencil."""

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import spirv

from .scenes import DEPTH, DEVICE, DRAWS, FRAGMENT, device, draw, writing
from .settings import BOTH, SET, UNSET

TWO = {"colors": [{}, {}]}
BLENDED = {"COLOR_BLEND_ENABLE_EXT": (0, [1])}
INTEGERS = [{"image": {"format": vk.FORMAT_R32_UINT}}]
SHARED_EXPONENT = vk.FORMAT_E5B9G9R9_UFLOAT_PACK32
SECOND_SOURCE = {"COLOR_BLEND_EQUATION_EXT": (0, [{"srcColorBlendFactor": vk.BLEND_FACTOR_SRC1_COLOR}])}
TO_COLOR = {"COVERAGE_TO_COLOR_ENABLE_NV": 1, "COVERAGE_TO_COLOR_LOCATION_NV": 0}
FROM_ALPHA = {"ALPHA_TO_COVERAGE_ENABLE_EXT": 1}
LINES = {"POLYGON_MODE_EXT": vk.POLYGON_MODE_LINE}
BRESENHAM = vk.LINE_RASTERIZATION_MODE_BRESENHAM
READ_ONLY = DEPTH | {"imageLayout": vk.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL}
STENCILLED = {"STENCIL_TEST_ENABLE": 1, "STENCIL_WRITE_MASK": (BOTH, 1), "stencil": READ_ONLY}
INCREMENTING = BOTH, 0, vk.STENCIL_OP_INCREMENT_AND_WRAP


def renders_shared_exponents(driver):
    driver.set_format_features(SHARED_EXPONENT, add=vk.FORMAT_FEATURE_COLOR_ATTACHMENT_BIT)


def stippled(identifier, mode, **changes):
    return row(
        identifier,
        given=LINES | {"LINE_STIPPLE_ENABLE_EXT": 1, "LINE_RASTERIZATION_MODE_EXT": mode, "LINE_STIPPLE": SET},
        **changes,
    )


def reading_early(aspect, kind):
    code = spirv(
        FRAGMENT,
        capabilities=f"TileImage{aspect}ReadAccessEXT",
        extensions="SPV_EXT_shader_tile_image",
        modes=["OriginUpperLeft", "EarlyFragmentTests"],
        body=f"%read = Op{aspect}AttachmentReadEXT {kind}",
    )
    return {"code": {FRAGMENT: code}, "depth": DEPTH, "stencil": {}}


@rows(
    row("firstAttachment-07476", COLOR_BLEND_ENABLE_EXT=twin((0, [0, 0]), (0, [0])), given=TWO),
    row("firstAttachment-07478", COLOR_WRITE_MASK_EXT=twin((0, [15, 15]), (1, [15])), given=TWO),
    row("attachmentCount-07750", COLOR_WRITE_ENABLE_EXT=twin(([1, 1],), ([1],)), given=TWO),
    row("None-10862", COLOR_BLEND_EQUATION_EXT=twin(SET, UNSET), given=BLENDED),
    row("rasterizerDiscardEnable-10863", COLOR_BLEND_ADVANCED_EXT=twin(SET, UNSET), given=BLENDED),
    row("None-10864", COLOR_BLEND_EQUATION_EXT=twin(SET, UNSET), given=BLENDED | {"COLOR_BLEND_ADVANCED_EXT": UNSET}),
    row("blendEnable-04727", colors=INTEGERS, given=BLENDED),
    row("maxFragmentDualSrcAttachments-09239", code=twin(writing(0), writing(1)), given=BLENDED | SECOND_SOURCE),
    row("alphaToCoverageEnable-08919", code=twin(writing(0), writing(0, 3)), given=FROM_ALPHA),
    row("alphaToCoverageEnable-08920", code=twin(writing(0), writing(1)), given=FROM_ALPHA | {"objects": True}),
    row("coverageToColorEnable-07490", colors=twin(INTEGERS, [{}]), given=TO_COLOR),
    row("rasterizerDiscardEnable-09420", colors=twin(INTEGERS, []), given=TO_COLOR | {"objects": True}),
    row("None-10608", ALPHA_TO_ONE_ENABLE_EXT=twin(0, 1), given=LINES | {"LINE_RASTERIZATION_MODE_EXT": BRESENHAM}),
    row("None-06886", DEPTH_WRITE_ENABLE=twin(0, 1), given={"depth": READ_ONLY, "DEPTH_TEST_ENABLE": 1}),
    row("None-06887", STENCIL_OP=twin(SET, INCREMENTING), given=STENCILLED),
    row("pDynamicStates-08715", DEPTH_WRITE_ENABLE=twin(0, 1), given=reading_early("Depth", "%float")),
    row("pDynamicStates-08716", STENCIL_WRITE_MASK=twin(SET, (BOTH, 1)), given=reading_early("Stencil", "%uint")),
    valid("no test writes no depth", depth=READ_ONLY, DEPTH_WRITE_ENABLE=1, owners="vkCmdDraw"),
    valid(
        "set piece by piece",
        COLOR_BLEND_ENABLE_EXT=(1, [0]),
        then=[("vkCmdSetColorBlendEnableEXT", 0, [0])],
        **TWO,
        owners="vkCmdDraw",
    ),
    row(
        "advancedBlendMaxColorAttachments-07480",
        device=twin(DEVICE, device(advancedBlendMaxColorAttachments=1)),
        given=TWO | {"COLOR_BLEND_ENABLE_EXT": (0, [1, 0]), "COLOR_BLEND_ADVANCED_EXT": SET},
    ),
    row(
        "None-09116",
        COLOR_WRITE_MASK_EXT=twin((0, [15]), (0, [1])),
        given={"colors": [{"image": {"format": SHARED_EXPONENT}}], "device": device(steer=renders_shared_exponents)},
    ),
    row(
        "conservativePointAndLineRasterization-07499",
        CONSERVATIVE_RASTERIZATION_MODE_EXT=twin(0, 1),
        given=LINES | {"device": device(conservativePointAndLineRasterization=0)},
    ),
    stippled("stippledLineEnable-07495", vk.LINE_RASTERIZATION_MODE_RECTANGULAR, without="stippledRectangularLines"),
    stippled("stippledLineEnable-07496", BRESENHAM, without="stippledBresenhamLines"),
    stippled("stippledLineEnable-07497", vk.LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH, without="stippledSmoothLines"),
    stippled("stippledLineEnable-07498", vk.LINE_RASTERIZATION_MODE_DEFAULT, device=device(strictLines=0)),
    owners=DRAWS,
    device=DEVICE,
)
def test_fragments(gpu, owner, **changes):
    draw(gpu, owner, **changes)
