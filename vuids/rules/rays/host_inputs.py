"""The memory that a build on the host reads, and what it holds. Of each kind of fault a geometry reports its first."""

import math

from ... import Findings, checks, features, named, show, vk
from ...api.containers import Map, Set, scratch
from ...api.inspection import readable
from ...api.views import number_at
from ...knowledge.implicit import about_memory
from ...knowledge.placements import place_has_memory, suits_the_host
from ...models.geometry_buffers import INDEX_SIZES
from .common import (
    BOXES,
    DENSE,
    FLAGS,
    INSTANCES,
    NO_INDICES,
    SPHERES,
    SWEPT_SPHERES,
    TRIANGLES,
    Info,
    geometries,
    range_of,
    structure_of,
)
from .descriptions import DISABLE_MICROMAPS
from .geometry import Spheres
from .targets import MOTION, builders, built_elsewhere, made_for_the_host

Range = vk.VkAccelerationStructureBuildRangeInfoKHR
Triangles = vk.VkAccelerationStructureGeometryTrianglesDataKHR

TRANSFORM_SIZE, BOX_SIZE, INSTANCE_SIZE, MOTION_INSTANCE_STRIDE = 48, 24, 64, 160
# An instance ends in a word whose last byte is its flags, and then its reference.
FLAGS_FROM_THE_END, REFERENCE_FROM_THE_END = 12, 8
MOTION_INSTANCE_SIZES = {
    vk.VK_ACCELERATION_STRUCTURE_MOTION_INSTANCE_TYPE_STATIC_NV: 72,
    vk.VK_ACCELERATION_STRUCTURE_MOTION_INSTANCE_TYPE_MATRIX_MOTION_NV: 120,
    vk.VK_ACCELERATION_STRUCTURE_MOTION_INSTANCE_TYPE_SRT_MOTION_NV: 152,
}
WITHOUT_MICROMAPS = vk.VK_GEOMETRY_INSTANCE_DISABLE_OPACITY_MICROMAPS_BIT_KHR
ABOUT_MICROMAPS = WITHOUT_MICROMAPS | vk.VK_GEOMETRY_INSTANCE_FORCE_OPACITY_MICROMAP_2_STATE_BIT_KHR
AXES = (
    ("VUID-VkAabbPositionsKHR-minX-03546", "X", 0),
    ("VUID-VkAabbPositionsKHR-minY-03547", "Y", 4),
    ("VUID-VkAabbPositionsKHR-minZ-03548", "Z", 8),
)


def _can_read(identifier: str, address: int, offset: int, size: int, shown: object) -> Findings:
    if not address or not readable(address + offset, size):
        yield identifier, about_memory(shown, address, offset + size, "readable")


def _cell(matrix: int, row: int, column: int) -> float:
    value: float = number_at(matrix + 16 * row + 4 * column, "f")
    return value


def _minor(matrix: int, first: int, second: int) -> float:
    return _cell(matrix, 1, first) * _cell(matrix, 2, second) - _cell(matrix, 1, second) * _cell(matrix, 2, first)


def _is_singular(matrix: int) -> bool:
    """Only exactly so, as after a scale of zero."""
    rest = _cell(matrix, 0, 1) * _minor(matrix, 0, 2) - _cell(matrix, 0, 2) * _minor(matrix, 0, 1)
    return _cell(matrix, 0, 0) * _minor(matrix, 1, 2) == rest


# Triangles, boxes and spheres


def _highest_index(address: int, count: int, size: int) -> int:
    highest = 0
    for each in range(count):
        index = number_at(address + 2 * each, "H") if size == 2 else number_at(address + 4 * each, "I")
        highest = max(highest, index)
    return highest


def _indexed(data: Triangles, part: Range, size: int) -> Findings:
    address, count = data.indexData.hostAddress, 3 * part.primitiveCount
    yield from _can_read("pInfos-03772", address, part.primitiveOffset, count * size, show(data).indexData.hostAddress)
    if not address or not readable(address + part.primitiveOffset, count * size):
        return
    last = part.firstVertex + _highest_index(address + part.primitiveOffset, count, size)
    if last > data.maxVertex:
        yield (
            "VUID-VkAccelerationStructureBuildRangeInfoKHR-maxVertex-10774",
            f"{show(data).maxVertex} is less than vertex {last}, which the indices reach from {show(part).firstVertex}",
        )
    else:
        shown = show(data).vertexData.hostAddress
        yield from _can_read("pInfos-03771", data.vertexData.hostAddress, last * data.vertexStride, 1, shown)


def _triangles(data: Triangles, part: Range) -> Findings:
    if data.indexType == NO_INDICES:
        offset = part.primitiveOffset + (part.firstVertex + 3 * part.primitiveCount - 1) * data.vertexStride
        yield from _can_read("pInfos-03771", data.vertexData.hostAddress, offset, 1, show(data).vertexData.hostAddress)
    elif (size := INDEX_SIZES.get(data.indexType, 1)) > 1:
        yield from _indexed(data, part, size)
    if address := data.transformData.hostAddress:
        shown, matrix = show(data).transformData.hostAddress, address + part.transformOffset
        yield from _can_read("pInfos-03773", address, part.transformOffset, TRANSFORM_SIZE, shown)
        if readable(matrix, TRANSFORM_SIZE) and _is_singular(matrix):
            yield "VUID-VkTransformMatrixKHR-matrix-03799", f"the matrix at {shown} cannot be inverted"
    moving = data.find(vk.VkAccelerationStructureGeometryMotionTrianglesDataNV)
    if moving and not moving.vertexData.hostAddress:
        yield "pInfos-11820", f"{show(moving).vertexData.hostAddress!s} is NULL"


def _boxes(data: vk.VkAccelerationStructureGeometryAabbsDataKHR, part: Range) -> Findings:
    address, shown = data.data.hostAddress, show(data).data.hostAddress
    size = (part.primitiveCount - 1) * data.stride + BOX_SIZE
    yield from _can_read("pInfos-03774", address, part.primitiveOffset, size, shown)
    if not address or not readable(address + part.primitiveOffset, size):
        return
    for identifier, axis, offset in AXES:
        for each in range(part.primitiveCount if data.stride else 1):
            box = address + part.primitiveOffset + each * data.stride
            low, high = number_at(box + offset, "f"), number_at(box + offset + 12, "f")
            if low > high and not math.isnan(number_at(box, "f")):
                yield identifier, f"box {each} of {shown} has min{axis} ({low}) above max{axis} ({high})"
                break


def _spheres(data: Spheres, *, stray_indices: str, indices: str, vertices: str, radii: str) -> Findings:
    if not data.vertexData.hostAddress:
        yield vertices, f"{show(data).vertexData.hostAddress!s} is NULL"
    if not data.radiusData.hostAddress:
        yield radii, f"{show(data).radiusData.hostAddress!s} is NULL"
    if data.indexType == NO_INDICES and data.indexData.hostAddress:
        yield stray_indices, f"{show(data).indexData.hostAddress} must be NULL, as there are no indices"
    if data.indexType != NO_INDICES and not data.indexData.hostAddress:
        yield indices, f"{show(data).indexData.hostAddress!s} is NULL, but {show(data).indexType} calls for indices"


def _radii(identifier: str, data: Spheres, part: Range, count: int) -> Findings:
    if data.radiusFormat != vk.VK_FORMAT_R32_SFLOAT or data.indexType != NO_INDICES or not data.radiusData.hostAddress:
        return
    stride = data.radiusStride
    first = data.radiusData.hostAddress + part.primitiveOffset + part.firstVertex * stride
    if not readable(first, (count - 1) * stride + 4):
        return
    for each in range(count if stride else 1):
        if (radius := number_at(first + each * stride, "f")) < 0:
            yield identifier, f"radius {each} of {show(data).radiusData.hostAddress} is negative ({radius})"
            return


def _bottom_level(geometry: vk.VkAccelerationStructureGeometryKHR, part: Range) -> Findings:
    kind = geometry.geometryType
    if kind == TRIANGLES:
        yield from _triangles(geometry.geometry.triangles, part)
    elif kind == BOXES:
        yield from _boxes(geometry.geometry.aabbs, part)
    elif kind == SPHERES and (spheres := geometry.find(vk.VkAccelerationStructureGeometrySpheresDataNV)):
        yield from _spheres(
            spheres, stray_indices="pInfos-11822", indices="pInfos-11823", vertices="pInfos-11824", radii="pInfos-11825"
        )
        identifier = "VUID-VkAccelerationStructureGeometrySpheresDataNV-radiusData-10436"
        yield from _radii(identifier, spheres, part, part.primitiveCount)
    elif kind == SWEPT_SPHERES and (swept := geometry.find(vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV)):
        yield from _spheres(
            swept, stray_indices="pInfos-11826", indices="pInfos-11827", vertices="pInfos-11828", radii="pInfos-11829"
        )
        identifier = "VUID-VkAccelerationStructureGeometryLinearSweptSpheresDataNV-radiusData-10426"
        yield from _radii(identifier, swept, part, 2 * part.primitiveCount)


# Instances


def _referenced(handle: int, moves: bool, built: Map[int, int], index: int, shown: object) -> Findings:
    structure = structure_of(handle)
    if not structure:
        yield (
            "pInfos-04930" if moves else "pInfos-03779",
            f"{shown} refers to {handle:#x}, which is not a live VkAccelerationStructureKHR: the host takes a handle",
        )
        return
    yield from built_elsewhere("None-03407", built, handle, index, f"{structure}, in {shown},")
    yield from place_has_memory("pInfos-03709", structure, f"{structure}, in {shown},")
    yield from made_for_the_host("pInfos-11704", structure, f"{structure}, in {shown},")
    yield from suits_the_host(
        host_visible="pInfos-03724", one_instance="pInfos-03777", placed=structure, shown=f"{structure}, in {shown},"
    )


def _instance(address: int, handle: int, shown: object) -> Findings:
    flags, structure = number_at(address + INSTANCE_SIZE - FLAGS_FROM_THE_END, "I") >> 24, structure_of(handle)
    if _is_singular(address):
        yield "VUID-VkTransformMatrixKHR-matrix-03799", f"the transform of {shown} cannot be inverted"
    if flags & ABOUT_MICROMAPS and not features.micromapEXT and not features.micromapKHR:
        yield (
            "VUID-VkAccelerationStructureInstanceKHR-micromap-11580",
            f"{shown} has {named('VkGeometryInstanceFlagsKHR', flags & ABOUT_MICROMAPS)}, "
            "which needs a micromap feature",
        )
    elif (
        flags & WITHOUT_MICROMAPS
        and structure
        and structure.contents.described
        and not structure.contents.flags & DISABLE_MICROMAPS
    ):
        yield (
            "VUID-VkAccelerationStructureInstanceKHR-flags-11581",
            f"{shown} disables micromaps, but {structure} was built without {named(FLAGS, DISABLE_MICROMAPS)}",
        )


def _instances(
    info: Info, data: vk.VkAccelerationStructureGeometryInstancesDataKHR, part: Range, built: Map[int, int], index: int
) -> Findings:
    """Pointers to moving instances carry their types in their low bits, and are not followed."""
    moves, shown = info.flags & MOTION != 0, show(data).data.hostAddress
    stride = 8 if data.arrayOfPointers else MOTION_INSTANCE_STRIDE if moves else INSTANCE_SIZE
    first, span = (
        data.data.hostAddress + part.primitiveOffset,
        (part.primitiveCount - 1) * stride + min(stride, INSTANCE_SIZE),
    )
    yield from _can_read("pInfos-03778", data.data.hostAddress, part.primitiveOffset, span, shown)
    if not data.data.hostAddress or not readable(first, span) or (moves and data.arrayOfPointers):
        return
    seen = scratch(Set[int])
    for each in range(part.primitiveCount):
        address = number_at(first + each * stride, "Q") if data.arrayOfPointers else first + each * stride
        size = MOTION_INSTANCE_SIZES.get(number_at(address, "I"), 0) if moves else INSTANCE_SIZE
        if not size or not readable(address, size):
            yield "pInfos-03778", f"instance {each} of {shown} is not a readable instance"
            return
        handle, instance = number_at(address + size - REFERENCE_FROM_THE_END, "Q"), f"instance {each} of {shown}"
        if handle and handle not in seen:
            seen.add(handle)
            yield from _referenced(handle, moves, built, index, instance)
        if handle and not moves and any(True for _ in _instance(address, handle, instance)):
            yield from _instance(address, handle, instance)
            return


@checks
def inputs(call: vk.vkBuildAccelerationStructuresKHR) -> Findings:
    built = builders(call)
    for index, info in enumerate(call.pInfos):
        for position, geometry in enumerate(geometries(info)):
            if geometry.geometryType == DENSE:
                yield "pInfos-10893", f"{show(geometry).geometryType} cannot be built on the host"
            elif call.ppBuildRangeInfos.raw[index] and (part := range_of(call, index, position)).primitiveCount:
                yield from _bottom_level(geometry, part)
                if geometry.geometryType == INSTANCES:
                    yield from _instances(info, geometry.geometry.instances, part, built, index)
