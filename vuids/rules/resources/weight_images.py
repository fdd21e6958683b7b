"""Views that hold the weights of a filter, of VK_QCOM_image_processing."""

from ... import Findings, checks, limits, show, vk
from ...knowledge.comparisons import at_most, needs
from ...knowledge.create_infos import is_identity
from ...knowledge.resources import has_usage
from ...knowledge.subresources import layer_count, level_count

Weights = vk.VkImageViewSampleWeightCreateInfoQCOM

SEPARABLE, WHOLE = vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY
POWERS_OF_FOUR = 0x55555555
ROW_ALIGNMENT = 4


@checks
def filter_is_supported(weights: Weights) -> Findings:
    size, center, shown = weights.filterSize, weights.filterCenter, show(weights)
    if center.x >= size.width:
        yield "filterCenter-06960", f"{shown.filterCenter.x} must be less than {shown.filterSize.width}"
    if center.y >= size.height:
        yield "filterCenter-06961", f"{shown.filterCenter.y} must be less than {shown.filterSize.height}"
    if weights.numPhases.bit_count() != 1 or not weights.numPhases & POWERS_OF_FOUR:
        yield "numPhases-06962", f"{shown.numPhases} must be a power of four"
    yield from at_most("numPhases-06963", weights.numPhases, "maxWeightFilterPhases", shown.numPhases)
    widest, highest = limits.maxWeightFilterDimension
    if size.width > widest:
        yield "filterSize-06958", f"{shown.filterSize.width} exceeds that of maxWeightFilterDimension ({widest})"
    if size.height > highest:
        yield "filterSize-06959", f"{shown.filterSize.height} exceeds that of maxWeightFilterDimension ({highest})"


def _is_plain(info: vk.VkImageViewCreateInfo) -> Findings:
    image, part = info.image, info.subresourceRange
    yield from has_usage("pNext-06945", image, vk.VK_IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM, show(info).image)
    if not is_identity(info.components):
        yield "pNext-06946", f"{show(info).components} must be the identity in a view of weights"
    if part.aspectMask != vk.VK_IMAGE_ASPECT_COLOR_BIT:
        yield "pNext-06947", f"{show(part).aspectMask} must be the colour aspect in a view of weights"
    if level_count(image, part) != 1:
        yield "pNext-06948", f"{show(part).levelCount} must be 1 in a view of weights"
    if info.viewType not in (SEPARABLE, WHOLE):
        yield "pNext-06949", f"{show(info).viewType} must be a 1D or 2D array in a view of weights"
    if info.viewType == WHOLE and image.type != vk.VK_IMAGE_TYPE_2D:
        yield "pNext-06953", f"{show(info).image} must be of VK_IMAGE_TYPE_2D to hold these weights"


def _holds_filter(info: vk.VkImageViewCreateInfo, weights: Weights) -> Findings:
    image, part, size = info.image, info.subresourceRange, weights.filterSize
    layers = layer_count(image.layers, part)
    if info.viewType == SEPARABLE:
        if layers != 2:
            yield "pNext-06951", f"{show(part).layerCount} must be 2: one layer for each direction of the filter"
        row = (size.width + ROW_ALIGNMENT - 1) // ROW_ALIGNMENT * ROW_ALIGNMENT
        if image.width < (needed := weights.numPhases * max(row, size.height)):
            yield "pNext-06952", f"{show(info).image} is {image.width} wide, but {show(weights)} needs {needed}"
    elif info.viewType == WHOLE:
        if layers < weights.numPhases:
            yield "pNext-06954", f"{show(part).layerCount} must be at least {show(weights).numPhases}"
        if image.width < size.width:
            yield "pNext-06955", f"{show(size).width} exceeds the width ({image.width}) of {image}"
        if image.height < size.height:
            yield "pNext-06956", f"{show(size).height} exceeds the height ({image.height}) of {image}"


@checks
def view_of_weights(info: vk.VkImageViewCreateInfo) -> Findings:
    if weights := info.find(vk.VkImageViewSampleWeightCreateInfoQCOM):
        yield from needs("pNext-06944", True, "textureSampleWeighted", show(weights))
        yield from _is_plain(info)
        yield from _holds_filter(info, weights)
