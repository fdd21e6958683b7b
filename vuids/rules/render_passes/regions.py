"""Parts of a render area: stripes, and the regions by which performance counters are read."""

from ... import Findings, checks, limits, show, tracks, vk
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import at_most, is_multiple
from ...knowledge.resources import about_binding
from .areas import Beginning, bottom_of, describe, device_areas, right_of, view_mask_of

Counters = vk.VkRenderPassPerformanceCountersByRegionBeginInfoARM

UNCOVERED = {vk.VkRenderingInfo: "pNext-09535", vk.VkRenderPassBeginInfo: "pNext-09539"}
COUNTER_SIZE = 4


def _shared_pixels(first: vk.VkRect2D, second: vk.VkRect2D) -> int:
    width = min(right_of(first), right_of(second)) - max(first.offset.x, second.offset.x)
    height = min(bottom_of(first), bottom_of(second)) - max(first.offset.y, second.offset.y)
    return max(width, 0) * max(height, 0)


@checks
def stripes_are_apart(striped: vk.VkRenderPassStripeBeginInfoARM) -> Findings:
    count, stripes = striped.stripeInfoCount, striped.pStripeInfos
    yield from at_most("stripeInfoCount-09450", count, "maxRenderPassStripes", show(striped).stripeInfoCount)
    for index in range(min(count, limits.maxRenderPassStripes)):
        for earlier in range(index):
            if _shared_pixels(stripes[index].stripeArea, stripes[earlier].stripeArea):
                yield "stripeArea-09451", f"{show(stripes[index]).stripeArea} overlaps stripe {earlier}"
                break


@checks
def stripe_starts_on_grid(stripe: vk.VkRenderPassStripeInfoARM) -> Findings:
    offset, grid = stripe.stripeArea.offset, limits.renderPassStripeGranularity
    yield from is_multiple("stripeArea-09452", abs(offset.x), max(grid[0], 1), show(offset).x)
    yield from is_multiple("stripeArea-09454", abs(offset.y), max(grid[1], 1), show(offset).y)


@checks
def stripes_fill_area(info: Beginning) -> Findings:
    striped = info.find(vk.VkRenderPassStripeBeginInfoARM)
    if not striped or device_areas(info):
        return
    whole, grid, covered = info.renderArea, limits.renderPassStripeGranularity, 0
    for stripe in striped.pStripeInfos:
        area = stripe.stripeArea
        covered += _shared_pixels(area, whole)
        if area.extent.width % max(grid[0], 1) and right_of(area) not in (whole.extent.width, right_of(whole)):
            yield (
                "VUID-VkRenderPassStripeInfoARM-stripeArea-09453",
                f"{show(area).extent.width} must be a multiple of {grid[0]}, or reach the edge of the render area",
            )
        if area.extent.height % max(grid[1], 1) and bottom_of(area) not in (whole.extent.height, bottom_of(whole)):
            yield (
                "VUID-VkRenderPassStripeInfoARM-stripeArea-09455",
                f"{show(area).extent.height} must be a multiple of {grid[1]}, or reach the edge of the render area",
            )
    if covered < whole.extent.width * whole.extent.height:
        yield (
            UNCOVERED[type(info)],
            f"{show(striped).pStripeInfos!s} cover {covered} pixels of the render area of {describe(whole)}",
        )


@checks
def counters_within_limit(counters: Counters) -> Findings:
    shown = show(counters).counterIndexCount
    yield from at_most("counterIndexCount-11818", counters.counterIndexCount, "maxPerRegionPerformanceCounters", shown)


def _parts(length: int, unit: int) -> int:
    return (length + max(unit, 1) - 1) // max(unit, 1)


def _counter_bytes(counters: Counters, extent: vk.VkExtent2D) -> int:
    size, alignment, row_alignment = (
        limits.performanceCounterRegionSize,
        limits.regionAlignment,
        limits.rowStrideAlignment,
    )
    region = min(_parts(counters.counterIndexCount * COUNTER_SIZE, alignment) * alignment, 1 << 32)
    row = min(_parts(_parts(extent.width, size[0]) * region, row_alignment) * row_alignment, 1 << 40)
    return row * _parts(extent.height, size[1])


def _has_address_for_each_layer(counters: Counters, subpasses: int, layers: int, view_mask: int) -> Findings:
    """The statement counts views by the index of the last, so one fewer passes too."""
    most = view_mask.bit_length() if view_mask else layers
    if counters.counterAddressCount not in (subpasses * most, subpasses * (most - (view_mask != 0))):
        yield (
            "VUID-VkRenderPassPerformanceCountersByRegionBeginInfoARM-counterAddressCount-11815",
            f"{show(counters).counterAddressCount} must be {subpasses * most}, "
            f"for {subpasses} subpass(es) of {most} layer(s)",
        )


@checks
def counters_have_room(info: Beginning) -> Findings:
    if not (counters := info.find(vk.VkRenderPassPerformanceCountersByRegionBeginInfoARM)):
        return
    if isinstance(info, vk.VkRenderingInfo):
        yield from _has_address_for_each_layer(counters, 1, info.layerCount, info.viewMask)
    else:
        subpasses, layers = len(info.renderPass.subpasses), info.framebuffer.layers
        yield from _has_address_for_each_layer(counters, subpasses, layers, view_mask_of(info))
    size = 1 if device_areas(info) else min(_counter_bytes(counters, info.renderArea.extent), 1 << 62)
    for index, address in enumerate(counters.pCounterAddresses):
        if not address or not (buffer := buffer_at(address, size)):
            continue
        shown = show(counters).pCounterAddresses[index]
        if not buffer.is_backed:
            yield (
                "VUID-VkRenderPassPerformanceCountersByRegionBeginInfoARM-pCounterAddresses-11816",
                f"{shown:#x} lies in {buffer}, which {about_binding(buffer)}",
            )
        if address + size > buffer.address + buffer.size:
            yield (
                "VUID-VkRenderPassPerformanceCountersByRegionBeginInfoARM-pCounterAddresses-11817",
                f"{shown:#x} needs {size} bytes, but {buffer} has {buffer.address + buffer.size - address} from there",
            )


@tracks
def instance_begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2 | vk.vkCmdBeginRendering) -> None:
    recording = call.commandBuffer.recording
    if not recording.rendering.flags & vk.VK_RENDERING_RESUMING_BIT:
        recording.instances.stripes += recording.rendering.stripes


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    for secondary in call.pCommandBuffers:
        call.commandBuffer.recording.instances.stripes += secondary.recording.instances.stripes


@checks
def stripes_have_semaphores(info: vk.VkCommandBufferSubmitInfo) -> Findings:
    stripes, given = info.commandBuffer.recording.instances.stripes, info.find(vk.VkRenderPassStripeSubmitInfoARM)
    if stripes and not given:
        yield (
            "commandBuffer-09445",
            f"{show(info).commandBuffer} renders {stripes} stripe(s), so it needs a VkRenderPassStripeSubmitInfoARM",
        )
    if given and given.stripeSemaphoreInfoCount != stripes:
        yield (
            "pNext-09446",
            f"{show(given).stripeSemaphoreInfoCount} must equal the {stripes} stripe(s) of {info.commandBuffer}",
        )
