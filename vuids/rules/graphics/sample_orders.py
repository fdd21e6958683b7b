"""The order of the samples in the coarse fragments of a shading rate image."""

from typing import NamedTuple

from ... import Findings, checks, limits, named, show, vk
from ...knowledge.comparisons import at_most


class Orders(NamedTuple):
    needless: str
    repeated: str


ORDERS = {
    vk.VkPipelineViewportCoarseSampleOrderStateCreateInfoNV: Orders(
        needless="sampleOrderType-02072", repeated="pCustomSampleOrders-02234"
    ),
    vk.vkCmdSetCoarseSampleOrderNV: Orders(needless="sampleOrderType-02081", repeated="pCustomSampleOrders-02235"),
}
_SIZES = {
    getattr(vk, f"VK_SHADING_RATE_PALETTE_ENTRY_1_INVOCATION_PER_{width}X{height}_PIXELS_NV"): (width, height)
    for width, height in ((2, 1), (1, 2), (2, 2), (4, 2), (2, 4), (4, 4))
}
WIDTHS = {rate: width for rate, (width, _) in _SIZES.items()}
HEIGHTS = {rate: height for rate, (_, height) in _SIZES.items()}


@checks
def custom_orders(
    owner: vk.VkPipelineViewportCoarseSampleOrderStateCreateInfoNV | vk.vkCmdSetCoarseSampleOrderNV,
) -> Findings:
    needless, repeated = ORDERS[type(owner)]
    if owner.customSampleOrderCount and owner.sampleOrderType != vk.VK_COARSE_SAMPLE_ORDER_TYPE_CUSTOM_NV:
        yield needless, f"{show(owner).customSampleOrderCount} must be 0 with {show(owner).sampleOrderType}"
    orders = owner.pCustomSampleOrders
    for index, order in enumerate(orders):
        if any(
            orders[earlier].shadingRate == order.shadingRate and orders[earlier].sampleCount == order.sampleCount
            for earlier in range(index)
        ):
            yield repeated, f"{show(order)} has the shadingRate and sampleCount of an earlier element"
            return


@checks
def order_fits_the_fragment(order: vk.VkCoarseSampleOrderCustomNV) -> Findings:
    samples, count, shown = order.sampleCount, order.sampleLocationCount, show(order).sampleLocationCount
    if samples.bit_count() != 1 or not samples & limits.framebufferNoAttachmentsSampleCounts:
        supported = named("VkSampleCountFlags", limits.framebufferNoAttachmentsSampleCounts)
        yield (
            "sampleCount-02074",
            f"{show(order).sampleCount} is not one of framebufferNoAttachmentsSampleCounts ({supported})",
        )
    yield from at_most("sampleLocationCount-02076", count, "shadingRateMaxCoarseSamples", shown)
    width, height = WIDTHS.get(order.shadingRate, 0), HEIGHTS.get(order.shadingRate, 0)
    if not width:
        yield "shadingRate-02073", f"{show(order).shadingRate} does not make fragments of several pixels"
    elif count != samples * width * height:
        yield "sampleLocationCount-02075", f"{shown} is not {samples} for each of {width} by {height} pixels"


@checks
def each_sample_comes_once(order: vk.VkCoarseSampleOrderCustomNV) -> Findings:
    width, height = WIDTHS.get(order.shadingRate, 0), HEIGHTS.get(order.shadingRate, 0)
    if not width or order.sampleLocationCount > limits.shadingRateMaxCoarseSamples:
        return
    locations = order.pSampleLocations
    for index, location in enumerate(locations):
        x, y, sample, shown = location.pixelX, location.pixelY, location.sample, show(location)
        if x >= width:
            yield "VUID-VkCoarseSampleLocationNV-pixelX-02078", f"{shown.pixelX} is not below the width ({width})"
        if y >= height:
            yield "VUID-VkCoarseSampleLocationNV-pixelY-02079", f"{shown.pixelY} is not below the height ({height})"
        if sample >= order.sampleCount:
            yield (
                "VUID-VkCoarseSampleLocationNV-sample-02080",
                f"{shown.sample} is not below {show(order).sampleCount}",
            )
        if any(
            locations[earlier].pixelX == x and locations[earlier].pixelY == y and locations[earlier].sample == sample
            for earlier in range(index)
        ):
            yield "pSampleLocations-02077", f"{shown} repeats an earlier element"
