"""Shader binding tables, and the size of a launch."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...knowledge.address_ranges import is_address_for
from ...knowledge.comparisons import at_most, is_aligned
from ...knowledge.resources import has_memory, starts_inside

USAGE = vk.VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR


class Table(NamedTuple):
    unusable: str
    misaligned: str
    odd_stride: str = ""
    long_stride: str = ""


GENERATION = Table(unusable="pRayGenShaderBindingTable-03681", misaligned="pRayGenShaderBindingTable-03682")
MISSES = Table(
    unusable="pMissShaderBindingTable-03684",
    misaligned="pMissShaderBindingTable-03685",
    odd_stride="stride-03686",
    long_stride="stride-04029",
)
HITS = Table(
    unusable="pHitShaderBindingTable-03688",
    misaligned="pHitShaderBindingTable-03689",
    odd_stride="stride-03690",
    long_stride="stride-04035",
)
CALLABLES = Table(
    unusable="pCallableShaderBindingTable-03692",
    misaligned="pCallableShaderBindingTable-03693",
    odd_stride="stride-03694",
    long_stride="stride-04041",
)
SIDES = (("width-03638", "width", 0), ("height-03639", "height", 1), ("depth-03640", "depth", 2))


def _starts(table: Table, address: int, is_used: bool, shown: object) -> Findings:
    if is_used:
        yield from is_address_for(table.unusable, address, USAGE, shown)
    yield from is_aligned(table.misaligned, address, "shaderGroupBaseAlignmentKHR", shown)


def _strides(table: Table, stride: int, shown: object) -> Findings:
    yield from is_aligned(table.odd_stride, stride, "shaderGroupHandleAlignment", shown)
    yield from at_most(table.long_stride, stride, "maxShaderGroupStrideKHR", shown)


def _region(table: Table, region: vk.VkStridedDeviceAddressRegionKHR) -> Findings:
    is_used = region.deviceAddress != 0 and region.size != 0
    yield from _starts(table, region.deviceAddress, is_used, show(region).deviceAddress)
    yield from _strides(table, region.stride, show(region).stride)


@checks
def regions(call: vk.vkCmdTraceRaysKHR | vk.vkCmdTraceRaysIndirectKHR) -> Findings:
    generation = call.pRaygenShaderBindingTable
    if generation.size != generation.stride:
        yield "size-04023", f"{show(generation).size} must equal {show(generation).stride}: it holds one record"
    yield from _starts(GENERATION, generation.deviceAddress, True, show(generation).deviceAddress)
    yield from _region(MISSES, call.pMissShaderBindingTable)
    yield from _region(HITS, call.pHitShaderBindingTable)
    yield from _region(CALLABLES, call.pCallableShaderBindingTable)


@checks
def launch(
    size: vk.vkCmdTraceRaysKHR | vk.VkTraceRaysIndirectCommandKHR | vk.VkTraceRaysIndirectCommand2KHR,
) -> Findings:
    for identifier, side, axis in SIDES:
        most = limits.maxComputeWorkGroupCount[axis] * limits.maxComputeWorkGroupSize[axis]
        if getattr(size, side) > most:
            yield (
                identifier,
                f"{getattr(show(size), side)} exceeds maxComputeWorkGroupCount[{axis}] times "
                f"maxComputeWorkGroupSize[{axis}] ({most})",
            )
    rays = size.width * size.height * size.depth
    shown = f"{show(size).width} times {show(size).height} times {show(size).depth}"
    yield from at_most("width-03641", rays, "maxRayDispatchInvocationCount", shown)


def _stored(
    table: Table, address: int, size: int, stride: int, shown_address: object, shown_stride: object
) -> Findings:
    yield from _starts(table, address, address != 0 and size != 0, shown_address)
    yield from _strides(table, stride, shown_stride)


@checks
def stored_regions(given: vk.VkTraceRaysIndirectCommand2KHR) -> Findings:
    shown = show(given)
    yield from _starts(GENERATION, given.raygenShaderRecordAddress, True, shown.raygenShaderRecordAddress)
    yield from _stored(
        MISSES,
        given.missShaderBindingTableAddress,
        given.missShaderBindingTableSize,
        given.missShaderBindingTableStride,
        shown.missShaderBindingTableAddress,
        shown.missShaderBindingTableStride,
    )
    yield from _stored(
        HITS,
        given.hitShaderBindingTableAddress,
        given.hitShaderBindingTableSize,
        given.hitShaderBindingTableStride,
        shown.hitShaderBindingTableAddress,
        shown.hitShaderBindingTableStride,
    )
    yield from _stored(
        CALLABLES,
        given.callableShaderBindingTableAddress,
        given.callableShaderBindingTableSize,
        given.callableShaderBindingTableStride,
        shown.callableShaderBindingTableAddress,
        shown.callableShaderBindingTableStride,
    )


# VK_NV_ray_tracing


class TableNV(NamedTuple):
    buffer: str
    offset: str
    unbound: str
    past_the_end: str
    misaligned: str
    stride: str = ""
    odd_stride: str = ""
    long_stride: str = ""


TABLES_NV = (
    TableNV(
        "raygenShaderBindingTableBuffer",
        "raygenShaderBindingOffset",
        unbound="raygenShaderBindingTableBuffer-04042",
        past_the_end="raygenShaderBindingOffset-02455",
        misaligned="raygenShaderBindingOffset-02456",
    ),
    TableNV(
        "missShaderBindingTableBuffer",
        "missShaderBindingOffset",
        unbound="missShaderBindingTableBuffer-04043",
        past_the_end="missShaderBindingOffset-02457",
        misaligned="missShaderBindingOffset-02458",
        stride="missShaderBindingStride",
        odd_stride="missShaderBindingStride-02463",
        long_stride="missShaderBindingStride-02466",
    ),
    TableNV(
        "hitShaderBindingTableBuffer",
        "hitShaderBindingOffset",
        unbound="hitShaderBindingTableBuffer-04044",
        past_the_end="hitShaderBindingOffset-02459",
        misaligned="hitShaderBindingOffset-02460",
        stride="hitShaderBindingStride",
        odd_stride="hitShaderBindingStride-02464",
        long_stride="hitShaderBindingStride-02467",
    ),
    TableNV(
        "callableShaderBindingTableBuffer",
        "callableShaderBindingOffset",
        unbound="callableShaderBindingTableBuffer-04045",
        past_the_end="callableShaderBindingOffset-02461",
        misaligned="callableShaderBindingOffset-02462",
        stride="callableShaderBindingStride",
        odd_stride="callableShaderBindingStride-02465",
        long_stride="callableShaderBindingStride-02468",
    ),
)
SIDES_NV = (("width-02469", "width", 0), ("height-02470", "height", 1), ("depth-02471", "depth", 2))


@checks
def buffers(call: vk.vkCmdTraceRaysNV) -> Findings:
    for table in TABLES_NV:
        offset, shown = getattr(call, table.offset), getattr(show(call), table.offset)
        if buffer := getattr(call, table.buffer):
            yield from has_memory(table.unbound, buffer, getattr(show(call), table.buffer))
            yield from starts_inside(table.past_the_end, buffer, offset, shown)
        yield from is_aligned(table.misaligned, offset, "shaderGroupBaseAlignmentNV", shown)
        if table.stride:
            stride, shown = getattr(call, table.stride), getattr(show(call), table.stride)
            yield from is_aligned(table.odd_stride, stride, "shaderGroupHandleSizeNV", shown)
            yield from at_most(table.long_stride, stride, "maxShaderGroupStrideNV", shown)


@checks
def launch_nv(call: vk.vkCmdTraceRaysNV) -> Findings:
    for identifier, side, axis in SIDES_NV:
        if getattr(call, side) > (most := limits.maxComputeWorkGroupCount[axis]):
            yield identifier, f"{getattr(show(call), side)} exceeds maxComputeWorkGroupCount[{axis}] ({most})"
