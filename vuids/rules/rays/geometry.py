"""The formats, strides and offsets of each kind of geometry."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...api.inspection import readable
from ...knowledge.comparisons import is_multiple, needs
from ...knowledge.formats import support
from ...knowledge.implicit import about_memory
from ...models.geometry_buffers import INDEX_SIZES
from .common import (
    BOXES,
    DENSE,
    INSTANCES,
    LONGEST_STRIDE,
    MICROMAP,
    MICROMAP_DATA,
    NO_INDICES,
    RANGE_SIZE,
    SMALLEST_COMPONENTS,
    SPHERES,
    SWEPT_SPHERES,
    TRIANGLES,
    VERTEX_ALIGNMENTS,
    DirectBuild,
    Info,
    geometries,
    range_of,
)

Spheres = vk.VkAccelerationStructureGeometrySpheresDataNV | vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV

VERTICES = vk.VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR
RADII = vk.VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_RADIUS_BUFFER_BIT_NV
INDEX_TYPES = (vk.VK_INDEX_TYPE_UINT16, vk.VK_INDEX_TYPE_UINT32, NO_INDICES)


class OfSpheres(NamedTuple):
    feature: str
    disabled: str
    misaligned: str
    too_long: str
    vertex_format: str
    radius_format: str
    index_type: str


OF_SPHERES = {
    vk.VkAccelerationStructureGeometrySpheresDataNV: OfSpheres(
        feature="spheres",
        disabled="None-10429",
        misaligned="vertexStride-10431",
        too_long="vertexStride-10432",
        vertex_format="vertexFormat-10434",
        radius_format="radiusFormat-10435",
        index_type="indexData-10437",
    ),
    vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV: OfSpheres(
        feature="linearSweptSpheres",
        disabled="None-10419",
        misaligned="vertexStride-10421",
        too_long="vertexStride-10422",
        vertex_format="vertexFormat-10423",
        radius_format="radiusFormat-10424",
        index_type="indexData-10428",
    ),
}


def format_has(identifier: str, vk_format: int, feature: int, shown: object) -> Findings:
    if not support(vk_format).buffer & feature:
        yield identifier, f"{shown} lacks {named('VkFormatFeatureFlags2', feature)} in buffers"


def fits_32_bits(identifier: str, stride: int, shown: object) -> Findings:
    if stride > LONGEST_STRIDE:
        yield identifier, f"{shown} exceeds {LONGEST_STRIDE}"


def is_index_type(identifier: str, index_type: int, shown: object) -> Findings:
    if index_type not in INDEX_TYPES:
        yield identifier, f"{shown} must be VK_INDEX_TYPE_UINT16, VK_INDEX_TYPE_UINT32 or VK_INDEX_TYPE_NONE_KHR"


@checks
def triangles(data: vk.VkAccelerationStructureGeometryTrianglesDataKHR) -> Findings:
    stride, shown = data.vertexStride, show(data).vertexStride
    yield from is_index_type("indexType-03798", data.indexType, show(data).indexType)
    yield from fits_32_bits("vertexStride-03819", stride, shown)
    yield from is_multiple("vertexStride-03735", stride, SMALLEST_COMPONENTS.get(data.vertexFormat, 1), shown)
    yield from format_has("vertexFormat-03797", data.vertexFormat, VERTICES, show(data).vertexFormat)


@checks
def boxes(data: vk.VkAccelerationStructureGeometryAabbsDataKHR) -> Findings:
    yield from is_multiple("stride-03545", data.stride, 8, show(data).stride)
    yield from fits_32_bits("stride-03820", data.stride, show(data).stride)


@checks
def spheres(data: Spheres) -> Findings:
    names, shown = OF_SPHERES[type(data)], show(data)
    yield from needs(names.disabled, True, names.feature, shown)
    unit = VERTEX_ALIGNMENTS.get(data.vertexFormat, 1)
    yield from is_multiple(names.misaligned, data.vertexStride, unit, shown.vertexStride)
    yield from fits_32_bits(names.too_long, data.vertexStride, shown.vertexStride)
    yield from fits_32_bits(names.too_long, data.radiusStride, shown.radiusStride)
    yield from is_index_type(names.index_type, data.indexType, shown.indexType)
    yield from format_has(names.vertex_format, data.vertexFormat, VERTICES, shown.vertexFormat)
    yield from format_has(names.radius_format, data.radiusFormat, RADII, shown.radiusFormat)


@checks
def dense_triangles(data: vk.VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX) -> Findings:
    yield from needs("denseGeometryFormat-10886", True, "denseGeometryFormat", show(data))
    if data.format == vk.VK_COMPRESSED_TRIANGLE_FORMAT_DGF1_AMDX:
        unit = vk.VK_COMPRESSED_TRIANGLE_FORMAT_DGF1_BYTE_STRIDE_AMDX
        yield from is_multiple("format-10888", data.dataSize, unit, show(data).dataSize)


def has_sound_data(geometry: vk.VkAccelerationStructureGeometryKHR) -> bool:
    """Whether the driver can safely be asked about it."""
    kind = geometry.geometryType
    if kind == TRIANGLES:
        return not any(True for _ in triangles(geometry.geometry.triangles))
    if kind == MICROMAP_DATA:
        return geometry.find(vk.VkAccelerationStructureGeometryMicromapDataKHR) is not None
    if kind == DENSE:
        return geometry.find(vk.VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX) is not None
    if kind == SPHERES:
        return geometry.find(vk.VkAccelerationStructureGeometrySpheresDataNV) is not None
    if kind == SWEPT_SPHERES:
        return geometry.find(vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV) is not None
    return True


# Ranges


def _has_kind(info: Info, kind: int) -> bool:
    return any(geometry.geometryType == kind for geometry in geometries(info))


def needs_ranges(info: Info) -> bool:
    return info.type != MICROMAP and not _has_kind(info, DENSE) and not _has_kind(info, MICROMAP_DATA)


@checks
def ranges_are_given(call: DirectBuild) -> Findings:
    for index, info in enumerate(call.pInfos):
        address, size = call.ppBuildRangeInfos.raw[index], info.geometryCount * RANGE_SIZE
        if size and needs_ranges(info) and not readable(address, size):
            yield (
                "pInfos-11702" if isinstance(call, vk.vkBuildAccelerationStructuresKHR) else "ppBuildRangeInfos-11543",
                about_memory(show(call).ppBuildRangeInfos[index], address, size, "readable"),
            )


@checks
def ranges_are_left_out(call: vk.vkCmdBuildAccelerationStructuresKHR) -> Findings:
    for index, info in enumerate(call.pInfos):
        shown = show(call).ppBuildRangeInfos[index]
        if call.ppBuildRangeInfos.raw[index] and _has_kind(info, DENSE):
            yield "pInfos-10906", f"{shown!s} must be NULL, as {show(info)} has dense triangles"
        if call.ppBuildRangeInfos.raw[index] and _has_kind(info, MICROMAP_DATA):
            yield "ppBuildRangeInfos-11544", f"{shown!s} must be NULL, as {show(info)} is of a micromap"


def _triangle_range(
    data: vk.VkAccelerationStructureGeometryTrianglesDataKHR, part: vk.VkAccelerationStructureBuildRangeInfoKHR
) -> Findings:
    offset, shown = part.primitiveOffset, show(part).primitiveOffset
    if data.transformData.deviceAddress:
        identifier = "VUID-VkAccelerationStructureBuildRangeInfoKHR-transformOffset-03658"
        yield from is_multiple(identifier, part.transformOffset, 16, show(part).transformOffset)
    if data.indexType != NO_INDICES:
        identifier = "VUID-VkAccelerationStructureBuildRangeInfoKHR-primitiveOffset-03656"
        yield from is_multiple(identifier, offset, INDEX_SIZES.get(data.indexType, 1), shown)
        return
    identifier = "VUID-VkAccelerationStructureBuildRangeInfoKHR-primitiveOffset-03657"
    yield from is_multiple(identifier, offset, VERTEX_ALIGNMENTS.get(data.vertexFormat, 1), shown)
    last = part.firstVertex + 3 * part.primitiveCount - 1
    if part.primitiveCount and last > data.maxVertex:
        yield (
            "VUID-VkAccelerationStructureBuildRangeInfoKHR-None-10775",
            f"{show(part).primitiveCount} from vertex {part.firstVertex} reaches vertex {last}, "
            f"past {show(data).maxVertex}",
        )


def _range(
    geometry: vk.VkAccelerationStructureGeometryKHR, part: vk.VkAccelerationStructureBuildRangeInfoKHR
) -> Findings:
    if geometry.geometryType == TRIANGLES:
        yield from _triangle_range(geometry.geometry.triangles, part)
    elif geometry.geometryType == BOXES:
        identifier = "VUID-VkAccelerationStructureBuildRangeInfoKHR-primitiveOffset-03659"
        yield from is_multiple(identifier, part.primitiveOffset, 8, show(part).primitiveOffset)
    elif geometry.geometryType == INSTANCES:
        identifier = "VUID-VkAccelerationStructureBuildRangeInfoKHR-primitiveOffset-03660"
        yield from is_multiple(identifier, part.primitiveOffset, 16, show(part).primitiveOffset)


@checks
def ranges(call: DirectBuild) -> Findings:
    for index, info in enumerate(call.pInfos):
        if call.ppBuildRangeInfos.raw[index]:
            for position, geometry in enumerate(geometries(info)):
                yield from _range(geometry, range_of(call, index, position))
