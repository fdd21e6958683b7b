"""The formats and subdivision levels that a build announces, and those that its triangles have."""

from ... import Findings, checks, limits, show, vk
from ...api.containers import Map, scratch
from ...api.inspection import readable
from ...api.views import number_at
from ...knowledge.comparisons import at_most, is_multiple
from ...knowledge.implicit import about_memory
from ...knowledge.micromap_usages import (
    TRIANGLE_SIZE,
    TWO_STATES,
    Counted,
    Statements,
    encoding_is_supported,
    usages_of,
)

OPACITY = vk.VK_MICROMAP_TYPE_OPACITY_MICROMAP_EXT

ONE_ARRAY = {
    vk.VkMicromapBuildInfoEXT: "pUsageCounts-07516",
    vk.VkAccelerationStructureGeometryMicromapDataKHR: "pUsageCounts-11642",
    vk.VkAccelerationStructureTrianglesOpacityMicromapEXT: "pUsageCounts-07335",
    vk.VkAccelerationStructureTrianglesDisplacementMicromapNV: "pUsageCounts-07992",
}


OF_USAGES = Statements(
    opacity_format="format-11652",
    displacement_format="format-11653",
    two_state_level="subdivisionLevel-11654",
    four_state_level="subdivisionLevel-11655",
    displacement_level="subdivisionLevel-11656",
)
OF_TRIANGLES = Statements(
    opacity_format="VUID-VkMicromapBuildInfoEXT-format-11657",
    displacement_format="VUID-VkMicromapBuildInfoEXT-format-11658",
    two_state_level="VUID-VkMicromapBuildInfoEXT-subdivisionLevel-11659",
    four_state_level="VUID-VkMicromapBuildInfoEXT-subdivisionLevel-11660",
    displacement_level="VUID-VkMicromapBuildInfoEXT-subdivisionLevel-11661",
)


@checks
def one_usage_array(info: Counted) -> Findings:
    if info.raw.pUsageCounts and info.raw.ppUsageCounts:
        yield ONE_ARRAY[type(info)], f"{show(info).pUsageCounts!s} and {show(info).ppUsageCounts!s} are both given"


@checks
def usages_are_supported(info: vk.VkMicromapBuildInfoEXT) -> Findings:
    for usage in usages_of(info):
        yield from encoding_is_supported(OF_USAGES, info.type, usage.format, usage.subdivisionLevel, show(usage))


def usages_are_sound(info: vk.VkMicromapBuildInfoEXT) -> bool:
    """Whether the driver can safely be asked about them."""
    arrays = bool(info.raw.pUsageCounts) + bool(info.raw.ppUsageCounts)
    return (arrays == 1 or not info.usageCountsCount) and not any(True for _ in usages_are_supported(info))


@checks
def geometry_usages(data: vk.VkAccelerationStructureGeometryMicromapDataKHR) -> Findings:
    total = 0
    for usage in usages_of(data):
        total += usage.count
        if usage.format == TWO_STATES:
            level, shown = usage.subdivisionLevel, show(usage).subdivisionLevel
            yield from at_most("subdivisionLevel-11645", level, "maxOpacity2StateSubdivisionLevelKHR", shown)
    if total > limits.maxMicromapTriangles:
        yield (
            "count-11643",
            f"{show(data)} has {total} triangles, but maxMicromapTriangles is {limits.maxMicromapTriangles}",
        )


@checks
def geometry_stride(data: vk.VkAccelerationStructureGeometryMicromapDataKHR) -> Findings:
    if data.triangleArrayStride < TRIANGLE_SIZE:
        yield (
            "triangleArrayStride-11646",
            f"{show(data).triangleArrayStride} is less than the {TRIANGLE_SIZE} bytes of a triangle",
        )
    yield from is_multiple("triangleArrayStride-11647", data.triangleArrayStride, 4, show(data).triangleArrayStride)


# Triangles can be read only where the host builds from them.


@checks
def host_triangles(call: vk.vkBuildMicromapsEXT) -> Findings:
    for info in call.pInfos:
        count = sum(usage.count for usage in usages_of(info))
        address, stride = info.triangleArray.hostAddress, info.triangleArrayStride
        span = (count - 1) * stride + TRIANGLE_SIZE
        if count and not readable(address, span):
            yield "pInfos-07554", about_memory(show(info).triangleArray.hostAddress, address, span, "readable")
        elif count:
            yield from _triangles(info, count if stride else 1)


def _triangles(info: vk.VkMicromapBuildInfoEXT, count: int) -> Findings:
    """There may be millions, so only one of each kind is judged: the one whose data lies last."""
    first, stride = info.triangleArray.hostAddress, info.triangleArrayStride
    last = scratch(Map[int, int])
    for each in range(count):
        kind = number_at(first + each * stride + 4, "I")
        if kind not in last or number_at(first + each * stride, "I") > number_at(first + last[kind] * stride, "I"):
            last[kind] = each
    for kind, index in last.items():
        encoding, level, offset = kind >> 16, kind & 0xFFFF, number_at(first + index * stride, "I")
        triangle = f"triangle {index} of {show(info).triangleArray!s}"
        if any(True for _ in encoding_is_supported(OF_TRIANGLES, info.type, encoding, level, triangle)):
            yield from encoding_is_supported(OF_TRIANGLES, info.type, encoding, level, triangle)
        elif not readable(info.data.hostAddress + offset, size := _data_size(info.type, encoding, level)):
            yield (
                "pInfos-07553",
                f"{triangle} needs {size} readable bytes at offset {offset} of {show(info).data.hostAddress}",
            )


def _data_size(kind: int, encoding: int, level: int) -> int:
    """Exact for opacity. A displaced triangle has at least one block of the smallest kind."""
    bits = 1 if encoding == TWO_STATES else 2
    return max((bits << 2 * level) // 8, 1) if kind == OPACITY else 64
