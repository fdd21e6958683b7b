"""The shape of a tensor: its format, dimensions, strides and tiling."""

from ... import Findings, checks, features, limits, show, vk
from ...knowledge.comparisons import at_most, is_multiple
from ...knowledge.formats import FORMATS

LINEAR, OPTIMAL = vk.VK_TENSOR_TILING_LINEAR_ARM, vk.VK_TENSOR_TILING_OPTIMAL_ARM
BLOCKS = (vk.VK_TENSOR_TILING_BLOCK_U_INTERLEAVED_ARM, vk.VK_TENSOR_TILING_BLOCK_U_INTERLEAVED_64K_ARM)
BRICK_WIDTHS = {
    vk.VK_TENSOR_TILING_BRICK_16_WIDE_ARM: 16,
    vk.VK_TENSOR_TILING_BRICK_8_WIDE_ARM: 8,
    vk.VK_TENSOR_TILING_BRICK_4_WIDE_ARM: 4,
}
BRICK_BYTES = 64
TEXEL_COMPONENTS = 4
MOST_WRAPS = 4
WRAP_BOUND = 1 << 16


@checks
def one_component(shape: vk.VkTensorDescriptionARM) -> Findings:
    if shape.format == vk.VK_FORMAT_UNDEFINED or len(FORMATS[shape.format].components) != 1:
        yield "format-09735", f"{show(shape).format} must have exactly one component"


@checks
def dimensions(shape: vk.VkTensorDescriptionARM) -> Findings:
    for axis, size in enumerate(shape.pDimensions):
        if size <= 0:
            yield "pDimensions-09734", f"{show(shape).pDimensions[axis]} must be greater than 0"
    yield from at_most(
        "dimensionCount-09733", shape.dimensionCount, "maxTensorDimensionCount", show(shape).dimensionCount
    )
    for axis, size in enumerate(shape.pDimensions):
        yield from at_most("pDimensions-09883", size, "maxPerDimensionTensorElements", show(shape).pDimensions[axis])


@checks
def strides(shape: vk.VkTensorDescriptionARM) -> Findings:
    """A query of the physical device has neither limits nor features, so the rule ends at the first limit."""
    if not shape.pStrides or shape.format == vk.VK_FORMAT_UNDEFINED:
        return
    element, last = FORMATS[shape.format].block_size, shape.dimensionCount - 1
    if shape.pStrides[last] != element:
        yield "pStrides-09736", f"{show(shape).pStrides[last]} must be the size of an element ({element})"
    for axis, stride in enumerate(shape.pStrides):
        shown = show(shape).pStrides[axis]
        yield from is_multiple("pStrides-09737", stride, element, shown)
        if stride > limits.maxTensorStride or stride <= 0:
            yield "pStrides-09738", f"{shown} must be between 1 and maxTensorStride ({limits.maxTensorStride})"
        span = stride * shape.pDimensions[axis]
        if axis == 0:
            yield from at_most("pStrides-09884", span, "maxTensorSize", f"{shown} times {show(shape).pDimensions[0]}")
        elif shape.pStrides[axis - 1] < span:
            yield "pStrides-09739", f"{show(shape).pStrides[axis - 1]} is less than the {span} bytes that it steps over"
        elif shape.pStrides[axis - 1] > span and not features.tensorNonPacked:
            yield (
                "None-09740",
                f"{show(shape).pStrides[axis - 1]} must be {span}, as the tensorNonPacked feature is not enabled",
            )


@checks
def tiling(shape: vk.VkTensorDescriptionARM) -> Findings:
    aliases, last = shape.usage & vk.VK_TENSOR_USAGE_IMAGE_ALIASING_BIT_ARM, shape.dimensionCount - 1
    if aliases and shape.tiling == LINEAR:
        yield "tiling-09742", f"{show(shape).usage} aliases an image, which {show(shape).tiling} rules out"
    if shape.raw.pStrides and (shape.tiling in BLOCKS or shape.tiling in BRICK_WIDTHS):
        yield "tiling-09843", f"{show(shape).pStrides} must be NULL with {show(shape).tiling}"
    if shape.pDimensions[last] <= TEXEL_COMPONENTS:
        return
    if aliases and shape.tiling == OPTIMAL:
        yield "tiling-09741", f"{show(shape).pDimensions[last]} must be at most 4 in a tensor that aliases an image"
    if shape.tiling in BLOCKS:
        yield "tiling-09842", f"{show(shape).pDimensions[last]} must be at most 4 with {show(shape).tiling}"


def _wrap_points(rolling: vk.VkTensorRollingBackingCreateInfoARM, shape: vk.VkTensorDescriptionARM) -> Findings:
    brick, is_uneven = BRICK_WIDTHS.get(shape.tiling, 1), False
    for axis, size in enumerate(shape.pDimensions):
        wrap, shown = rolling.wraps[axis], show(rolling).wraps[axis]
        if wrap > size:
            yield "VUID-VkTensorRollingBackingCreateInfoARM-wraps-09835", f"{shown} exceeds its dimension ({size})"
        if wrap < size and wrap >= WRAP_BOUND:
            yield (
                "VUID-VkTensorRollingBackingCreateInfoARM-wraps-09836",
                f"{shown} must be its whole dimension ({size}), or less than {WRAP_BOUND}",
            )
        if wrap < size and is_uneven and wrap.bit_count() != 1:
            yield (
                "VUID-VkTensorRollingBackingCreateInfoARM-wraps-09837",
                f"{shown} must be its whole dimension ({size}) or a power of two, as an earlier one is no such power",
            )
        if wrap < size and axis == shape.dimensionCount - 2:
            yield from is_multiple("VUID-VkTensorRollingBackingCreateInfoARM-wraps-09838", wrap, brick, shown)
        if wrap < size and axis == shape.dimensionCount - 1 and brick > 1:
            elements = max(BRICK_BYTES // brick // max(FORMATS[shape.format].block_size, 1), 1)
            yield from is_multiple("VUID-VkTensorRollingBackingCreateInfoARM-wraps-09839", wrap, elements, shown)
        is_uneven = is_uneven or wrap.bit_count() != 1


@checks
def rolling_backing(info: vk.VkTensorCreateInfoARM) -> Findings:
    rolling, shape = info.find(vk.VkTensorRollingBackingCreateInfoARM), info.pDescription
    if not rolling:
        return
    if shape.tiling != LINEAR and shape.tiling not in BRICK_WIDTHS:
        yield "pNext-09833", f"{show(shape).tiling} must be linear or of bricks, as the tensor has a rolling backing"
    if shape.dimensionCount > MOST_WRAPS:
        yield "pNext-09834", f"{show(shape).dimensionCount} exceeds the {MOST_WRAPS} that a rolling backing allows"
    else:
        yield from _wrap_points(rolling, shape)
