"""Polygons, lines and samples."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, limits, named, show, vk
from ...knowledge.comparisons import below, needs
from ...knowledge.rasterization import is_stipple_factor

STIPPLED_LINES = (
    ("stippledLineEnable-02771", vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR, "stippledRectangularLines"),
    ("stippledLineEnable-02772", vk.VK_LINE_RASTERIZATION_MODE_BRESENHAM, "stippledBresenhamLines"),
    ("stippledLineEnable-02773", vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH, "stippledSmoothLines"),
    ("stippledLineEnable-02774", vk.VK_LINE_RASTERIZATION_MODE_DEFAULT, "stippledRectangularLines"),
)


class Stream(NamedTuple):
    missing: str
    not_first: str


STREAMS = {
    vk.VkPipelineRasterizationStateStreamCreateInfoEXT: Stream(
        missing="rasterizationStream-02325", not_first="rasterizationStream-02326"
    ),
    vk.vkCmdSetRasterizationStreamEXT: Stream(
        missing="rasterizationStream-07412", not_first="rasterizationStream-07413"
    ),
}

# Polygons


@checks
def filled_rectangles(owner: vk.VkPipelineRasterizationStateCreateInfo | vk.vkCmdSetPolygonModeEXT) -> Findings:
    if owner.raw.polygonMode == vk.VK_POLYGON_MODE_FILL_RECTANGLE_NV and not extensions.VK_NV_fill_rectangle:
        identifier = "polygonMode-07425" if isinstance(owner, vk.vkCmdSetPolygonModeEXT) else "polygonMode-01414"
        yield identifier, f"{show(owner).polygonMode} needs VK_NV_fill_rectangle, which is not enabled"


@checks
def point_polygons(state: vk.VkPipelineRasterizationStateCreateInfo) -> Findings:
    if extensions.VK_KHR_portability_subset and not state.rasterizerDiscardEnable:
        points = state.polygonMode == vk.VK_POLYGON_MODE_POINT
        yield from needs("pointPolygons-04458", points, "pointPolygons", show(state).polygonMode)


@checks
def stream(owner: vk.VkPipelineRasterizationStateStreamCreateInfoEXT | vk.vkCmdSetRasterizationStreamEXT) -> Findings:
    missing, not_first = STREAMS[type(owner)]
    shown = show(owner).rasterizationStream
    yield from below(missing, owner.rasterizationStream, "maxTransformFeedbackStreams", shown)
    if owner.rasterizationStream and not limits.transformFeedbackRasterizationStreamSelect:
        yield not_first, f"{shown} must be 0, as the device lacks transformFeedbackRasterizationStreamSelect"


@checks
def overestimation(
    owner: vk.VkPipelineRasterizationConservativeStateCreateInfoEXT | vk.vkCmdSetExtraPrimitiveOverestimationSizeEXT,
) -> Findings:
    bound = limits.maxExtraPrimitiveOverestimationSize
    if not 0 <= owner.extraPrimitiveOverestimationSize <= bound:
        dynamic = isinstance(owner, vk.vkCmdSetExtraPrimitiveOverestimationSizeEXT)
        yield (
            "extraPrimitiveOverestimationSize-07428" if dynamic else "extraPrimitiveOverestimationSize-01769",
            f"{show(owner).extraPrimitiveOverestimationSize} is not between 0 and maxExtraPrimitiveOverestimationSize "
            f"({bound:g})",
        )


# Lines


@checks
def line_width(call: vk.vkCmdSetLineWidth) -> Findings:
    yield from needs("lineWidth-00788", call.lineWidth != 1, "wideLines", show(call).lineWidth)


@checks
def stipple_factor(call: vk.vkCmdSetLineStipple) -> Findings:
    yield from is_stipple_factor("lineStippleFactor-02776", call.lineStippleFactor, show(call).lineStippleFactor)


@checks
def stippled_lines(state: vk.VkPipelineRasterizationLineStateCreateInfo) -> Findings:
    if not state.stippledLineEnable:
        return
    enable, mode = show(state).stippledLineEnable, show(state).lineRasterizationMode
    for identifier, stippled, feature in STIPPLED_LINES:
        if state.lineRasterizationMode == stippled and not getattr(features, feature):
            yield identifier, f"{enable} with {mode} needs the {feature} feature, which is not enabled"
    if state.lineRasterizationMode == vk.VK_LINE_RASTERIZATION_MODE_DEFAULT and not limits.strictLines:
        yield "stippledLineEnable-02774", f"{enable} with {mode} needs strictLines, which the device lacks"


# Samples


@checks
def sample_shading(state: vk.VkPipelineMultisampleStateCreateInfo) -> Findings:
    if not 0 <= state.minSampleShading <= 1:
        yield "minSampleShading-00786", f"{show(state).minSampleShading} is not between 0 and 1"


@checks
def sample_mask(call: vk.vkCmdSetSampleMaskEXT) -> Findings:
    yield from needs("pSampleMask-10999", call.raw.pSampleMask == 0, "maintenance10", show(call).pSampleMask)


@checks
def sample_locations(info: vk.VkSampleLocationsInfoEXT) -> Findings:
    samples, grid = info.sampleLocationsPerPixel, info.sampleLocationGridSize
    if samples.bit_count() != 1 or not samples & limits.sampleLocationSampleCounts:
        supported = named("VkSampleCountFlags", limits.sampleLocationSampleCounts)
        yield (
            "sampleLocationsPerPixel-01526",
            f"{show(info).sampleLocationsPerPixel} is not one of sampleLocationSampleCounts ({supported})",
        )
    if info.sampleLocationsCount != samples * grid.width * grid.height:
        yield (
            "sampleLocationsCount-01527",
            f"{show(info).sampleLocationsCount} is not {samples} for each of {grid.width} by {grid.height} pixels",
        )
