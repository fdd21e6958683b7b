"""Rasterization, depth, stencil and shading rate state, and all values that need a feature."""

from tests.support import PORTABLE, Device, limits, row, rows, twin, valid, vk

UNRESTRICTED = "VK_EXT_depth_range_unrestricted"
LINE, POINT, RECTANGLE = vk.POLYGON_MODE_LINE, vk.POLYGON_MODE_POINT, vk.POLYGON_MODE_FILL_RECTANGLE_NV
LAST = vk.PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT
RECTANGULAR, BRESENHAM, SMOOTH = 1, 2, 3
STIPPLE = {"stippledLineEnable": True, "lineStippleFactor": 1}
USER_RANGE = {"depthClampMode": vk.DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT}
ONE_STREAM = Device(limits={"transformFeedbackRasterizationStreamSelect": 0})
STREAMS = twin(limits.maxTransformFeedbackStreams - 1, limits.maxTransformFeedbackStreams)

# Where each structure goes in a pipeline. The others are chained.
PLACES = {
    "VkPipelineRasterizationStateCreateInfo": "pRasterizationState",
    "VkPipelineMultisampleStateCreateInfo": "pMultisampleState",
    "VkPipelineDepthStencilStateCreateInfo": "pDepthStencilState",
}
RASTERIZATION, MULTISAMPLE, DEPTH = PLACES
LINES = "VkPipelineRasterizationLineStateCreateInfo"
STREAM = "VkPipelineRasterizationStateStreamCreateInfoEXT"


def gated(identifier, owner, feature, **members):
    return row(identifier, owners=owner, without=feature, given=members)


def stippled(number, feature, mode):
    return gated(f"stippledLineEnable-{number}", LINES, feature, **STIPPLE, lineRasterizationMode=mode)


@rows(
    gated("depthClampEnable-00782", RASTERIZATION, "depthClamp", depthClampEnable=1),
    valid(
        "dynamic depth clamp",
        owners=RASTERIZATION,
        without="depthClamp",
        depthClampEnable=1,
        dynamic=["DEPTH_CLAMP_ENABLE_EXT"],
    ),
    gated("polygonMode-01507", RASTERIZATION, "fillModeNonSolid", polygonMode=LINE),
    valid("rectangles are solid", owners=RASTERIZATION, without="fillModeNonSolid", polygonMode=RECTANGLE),
    row(
        "polygonMode-01414",
        owners=RASTERIZATION,
        without="VK_NV_fill_rectangle",
        given={"polygonMode": RECTANGLE},
        also="polygonMode-parameter",
    ),
    gated("pointPolygons-04458", RASTERIZATION, "pointPolygons", polygonMode=POINT, device=PORTABLE),
    gated(
        "provokingVertexMode-04883",
        "VkPipelineRasterizationProvokingVertexStateCreateInfoEXT",
        "provokingVertexLast",
        provokingVertexMode=LAST,
    ),
    gated("geometryStreams-02324", STREAM, "geometryStreams"),
    row("rasterizationStream-02325", owners=STREAM, rasterizationStream=STREAMS),
    row("rasterizationStream-02326", owners=STREAM, rasterizationStream=1, given={"device": ONE_STREAM}),
    row(
        "extraPrimitiveOverestimationSize-01769",
        owners="VkPipelineRasterizationConservativeStateCreateInfoEXT",
        extraPrimitiveOverestimationSize=twin(0.5, 0.75),
    ),
    gated("lineRasterizationMode-02768", LINES, "rectangularLines", lineRasterizationMode=RECTANGULAR),
    gated("lineRasterizationMode-02769", LINES, "bresenhamLines", lineRasterizationMode=BRESENHAM),
    gated("lineRasterizationMode-02770", LINES, "smoothLines", lineRasterizationMode=SMOOTH),
    stippled("02771", "stippledRectangularLines", RECTANGULAR),
    stippled("02772", "stippledBresenhamLines", BRESENHAM),
    stippled("02773", "stippledSmoothLines", SMOOTH),
    stippled("02774", "stippledRectangularLines", 0),
    row(
        "stippledLineEnable-02774",
        owners=LINES,
        device=Device(limits={"strictLines": 0}),
        given=STIPPLE,
    ),
    gated("sampleShadingEnable-00784", MULTISAMPLE, "sampleRateShading", sampleShadingEnable=1),
    gated("alphaToOneEnable-00785", MULTISAMPLE, "alphaToOne", alphaToOneEnable=1),
    row("minSampleShading-00786", owners=MULTISAMPLE, minSampleShading=twin(1, 1.25)),
    gated("depthBoundsTestEnable-00598", DEPTH, "depthBounds", depthBoundsTestEnable=1),
    gated("rasterizationOrderDepthAttachmentAccess-06463", DEPTH, "rasterizationOrderDepthAttachmentAccess", flags=1),
    gated(
        "rasterizationOrderStencilAttachmentAccess-06464", DEPTH, "rasterizationOrderStencilAttachmentAccess", flags=2
    ),
    gated(
        "separateStencilMaskRef-04453",
        DEPTH,
        "separateStencilMaskRef",
        stencilTestEnable=1,
        front={"reference": 1},
        device=PORTABLE,
    ),
    gated(
        "negativeOneToOne-06470",
        "VkPipelineViewportDepthClipControlCreateInfoEXT",
        "depthClipControl",
        negativeOneToOne=1,
    ),
    row(
        "pDepthClampRange-09646",
        owners="VkPipelineViewportDepthClampControlCreateInfoEXT",
        dynamic=twin(["DEPTH_CLAMP_RANGE_EXT"], []),
        given=USER_RANGE,
    ),
)
def test_pipeline(gpu, owner, dynamic=(), **members):
    if owner in PLACES:
        changes = {f"{PLACES[owner]}__{name}": value for name, value in members.items()}
    else:
        place = "pViewportState" if "Viewport" in owner else "pRasterizationState"
        changes = {f"{place}__pNext": [getattr(vk, owner)(**members)]}
    # A subpass must allow the ordered accesses of its pipelines, with bits that lie five places higher.
    render_pass = gpu.depth_render_pass(pSubpasses__0__flags=members.get("flags", 0) << 5)
    gpu.graphics_pipeline(dynamic, renderPass=render_pass, pDepthStencilState={}, **changes)


def bias(identifier, **members):
    given = {"pNext": [vk.DepthBiasRepresentationInfoEXT(**members)]}
    owner = {"vkCmdSetDepthBias2EXT": "VkDepthBiasRepresentationInfoEXT"}
    return row(identifier, owners=owner, without=identifier.partition("-")[0], given=given)


LOCATIONS = {"vkCmdSetSampleLocationsEXT": "VkSampleLocationsInfoEXT"}
CLAMP = {"vkCmdSetDepthClampRangeEXT": "VkDepthClampRangeEXT"}


@rows(
    gated("depthClamp-07449", "vkCmdSetDepthClampEnableEXT", "depthClamp", depthClampEnable=1),
    gated("depthClipEnable-07451", "vkCmdSetDepthClipEnableEXT", "depthClipEnable"),
    gated("depthClipControl-07453", "vkCmdSetDepthClipNegativeOneToOneEXT", "depthClipControl"),
    gated("fillModeNonSolid-07424", "vkCmdSetPolygonModeEXT", "fillModeNonSolid", polygonMode=POINT),
    row(
        "polygonMode-07425",
        owners="vkCmdSetPolygonModeEXT",
        without="VK_NV_fill_rectangle",
        given={"polygonMode": RECTANGLE},
        also="polygonMode-parameter",
    ),
    gated(
        "provokingVertexMode-07447", "vkCmdSetProvokingVertexModeEXT", "provokingVertexLast", provokingVertexMode=LAST
    ),
    gated("transformFeedback-07411", "vkCmdSetRasterizationStreamEXT", "transformFeedback"),
    row("rasterizationStream-07412", owners="vkCmdSetRasterizationStreamEXT", rasterizationStream=STREAMS),
    row(
        "rasterizationStream-07413",
        owners="vkCmdSetRasterizationStreamEXT",
        rasterizationStream=1,
        given={"device": ONE_STREAM},
    ),
    row(
        "extraPrimitiveOverestimationSize-07428",
        owners="vkCmdSetExtraPrimitiveOverestimationSizeEXT",
        extraPrimitiveOverestimationSize=-0.25,
    ),
    gated(
        "lineRasterizationMode-07418",
        "vkCmdSetLineRasterizationModeEXT",
        "rectangularLines",
        lineRasterizationMode=RECTANGULAR,
    ),
    gated(
        "lineRasterizationMode-07419",
        "vkCmdSetLineRasterizationModeEXT",
        "bresenhamLines",
        lineRasterizationMode=BRESENHAM,
    ),
    gated(
        "lineRasterizationMode-07420", "vkCmdSetLineRasterizationModeEXT", "smoothLines", lineRasterizationMode=SMOOTH
    ),
    row("lineWidth-00788", owners="vkCmdSetLineWidth", lineWidth=twin(1, 2), given={"without": "wideLines"}),
    valid("wide lines", owners="vkCmdSetLineWidth", lineWidth=2),
    row(
        "lineStippleFactor-02776",
        owners={"vkCmdSetLineStippleEXT": "vkCmdSetLineStipple"},
        lineStippleFactor=twin(256, 257),
    ),
    row(
        "lineStippleFactor-02776",
        owners={"vkCmdSetLineStippleEXT": "vkCmdSetLineStipple"},
        lineStippleFactor=twin(1, 0),
    ),
    gated("depthBiasClamp-00790", "vkCmdSetDepthBias", "depthBiasClamp", depthBiasClamp=0.5),
    gated(
        "depthBiasClamp-08950", {"vkCmdSetDepthBias2EXT": "VkDepthBiasInfoEXT"}, "depthBiasClamp", depthBiasClamp=-0.5
    ),
    bias("leastRepresentableValueForceUnormRepresentation-08947", depthBiasRepresentation=1),
    bias("floatRepresentation-08948", depthBiasRepresentation=2),
    bias("depthBiasExact-08949", depthBiasExact=1),
    row(
        "sampleLocationsPerPixel-01526",
        owners=LOCATIONS,
        sampleLocationsPerPixel=twin(8, 16),
        pSampleLocations=twin([{}] * 8, [{}] * 16),
        given={"sampleLocationGridSize": (1, 1)},
    ),
    row(
        "sampleLocationsCount-01527",
        owners=LOCATIONS,
        pSampleLocations=twin([{}] * 8, [{}] * 4),
        given={"sampleLocationsPerPixel": 2, "sampleLocationGridSize": (2, 2)},
    ),
    gated("alphaToOne-07607", "vkCmdSetAlphaToOneEnableEXT", "alphaToOne", alphaToOneEnable=1),
    gated("pSampleMask-10999", "vkCmdSetSampleMaskEXT", "maintenance10", samples=1),
    gated("depthBounds-10010", "vkCmdSetDepthBoundsTestEnable", "depthBounds", depthBoundsTestEnable=1),
    gated("minDepthBounds-00600", "vkCmdSetDepthBounds", UNRESTRICTED, minDepthBounds=-0.5),
    gated("maxDepthBounds-00601", "vkCmdSetDepthBounds", UNRESTRICTED, maxDepthBounds=1.5),
    row(
        "minDepthBounds-10912",
        owners="vkCmdSetDepthBounds",
        minDepthBounds=twin(0.5, 0.75),
        given={"maxDepthBounds": 0.5},
    ),
    row(
        "pDepthClampRange-09647",
        owners="vkCmdSetDepthClampRangeEXT",
        pDepthClampRange=twin({"maxDepthClamp": 1}, None),
        given=USER_RANGE,
    ),
    row("pDepthClampRange-00999", owners=CLAMP, minDepthClamp=0.5, given=USER_RANGE | {"maxDepthClamp": 0.25}),
    gated("pDepthClampRange-09648", CLAMP, UNRESTRICTED, minDepthClamp=-0.5, **USER_RANGE),
    gated("pDepthClampRange-09649", CLAMP, UNRESTRICTED, maxDepthClamp=1.5, **USER_RANGE),
    gated("logicOp-07366", "vkCmdSetLogicOpEnableEXT", "logicOp", logicOpEnable=1),
    gated("None-04803", "vkCmdSetColorWriteEnableEXT", "colorWriteEnable", pColorWriteEnables=[1]),
    row("attachmentCount-06656", owners="vkCmdSetColorWriteEnableEXT", pColorWriteEnables=twin([1] * 8, [1] * 9)),
)
def test_command(gpu, owner, **arguments):
    gpu.call(owner, gpu.recording(), **arguments)
