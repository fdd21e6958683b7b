"""The three commands that build acceleration structures, and one way to read their arguments."""

from collections.abc import Iterator

from ... import current, vk
from ...api.lifetime import lookup
from ...api.views import array_at, number_at
from ...generated.formats import FORMATS
from ...state import AccelerationStructure

Info = vk.VkAccelerationStructureBuildGeometryInfoKHR
DirectBuild = vk.vkCmdBuildAccelerationStructuresKHR | vk.vkBuildAccelerationStructuresKHR
DeviceBuild = vk.vkCmdBuildAccelerationStructuresKHR | vk.vkCmdBuildAccelerationStructuresIndirectKHR
Build = DirectBuild | vk.vkCmdBuildAccelerationStructuresIndirectKHR

TOP_LEVEL = vk.VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
BOTTOM_LEVEL = vk.VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
GENERIC = vk.VK_ACCELERATION_STRUCTURE_TYPE_GENERIC_KHR
MICROMAP = vk.VK_ACCELERATION_STRUCTURE_TYPE_OPACITY_MICROMAP_KHR

TRIANGLES = vk.VK_GEOMETRY_TYPE_TRIANGLES_KHR
BOXES = vk.VK_GEOMETRY_TYPE_AABBS_KHR
INSTANCES = vk.VK_GEOMETRY_TYPE_INSTANCES_KHR
SPHERES = vk.VK_GEOMETRY_TYPE_SPHERES_NV
SWEPT_SPHERES = vk.VK_GEOMETRY_TYPE_LINEAR_SWEPT_SPHERES_NV
DENSE = vk.VK_GEOMETRY_TYPE_DENSE_GEOMETRY_FORMAT_TRIANGLES_AMDX
MICROMAP_DATA = vk.VK_GEOMETRY_TYPE_MICROMAP_KHR

BUILD = vk.VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR
UPDATE = vk.VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR
FLAGS = "VkBuildAccelerationStructureFlagsKHR"
NO_INDICES = vk.VK_INDEX_TYPE_NONE_KHR

INPUT = vk.VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR
STORAGE = vk.VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR
SCRATCH = vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT

RANGE_SIZE = 16
LONGEST_STRIDE = 0xFFFFFFFF

_PLAIN = {value: each for value, each in FORMATS.items() if each.components and not each.compression}
SMALLEST_COMPONENTS = {value: max(min(c.bits for c in each.components) // 8, 1) for value, each in _PLAIN.items()}
VERTEX_ALIGNMENTS = {
    value: each.block_size if "_PACK" in each.name else SMALLEST_COMPONENTS[value] for value, each in _PLAIN.items()
}


def structure_of(handle: int) -> AccelerationStructure | None:
    """None unless it is alive and of this device."""
    found = lookup("VkAccelerationStructureKHR", handle)
    return found.to(AccelerationStructure) if found and found.parent is current.device else None


def extent(structure: AccelerationStructure) -> int:
    """How many bytes count as its own where only the device knows how many it uses.

    Programs that place structures by address alone, as Direct3D 12 does, give each the rest of the buffer.
    """
    buffer = structure.buffer
    return 1 if buffer and structure.offset + structure.size == buffer.size else structure.size


def target_of(info: Info) -> AccelerationStructure | None:
    return structure_of(info.raw.dstAccelerationStructure)


def source_of(info: Info) -> AccelerationStructure | None:
    """Only an update has one."""
    return structure_of(info.raw.srcAccelerationStructure) if info.mode == UPDATE else None


def geometries(info: Info) -> Iterator[vk.VkAccelerationStructureGeometryKHR]:
    if info.raw.pGeometries:
        yield from info.pGeometries
    else:
        yield from info.ppGeometries


def triangles_of(info: Info) -> Iterator[vk.VkAccelerationStructureGeometryTrianglesDataKHR]:
    for geometry in geometries(info):
        if geometry.geometryType == TRIANGLES:
            yield geometry.geometry.triangles


def range_of(call: DirectBuild, index: int, position: int) -> vk.VkAccelerationStructureBuildRangeInfoKHR:
    address, path = call.ppBuildRangeInfos.raw[index], f"ppBuildRangeInfos[{index}]"
    return array_at(vk.VkAccelerationStructureBuildRangeInfoKHR, address, position + 1, path)[position]


def primitives(call: Build, index: int, position: int) -> int:
    """Of one geometry: for an indirect build the most, and 0 where no count is given."""
    if isinstance(call, vk.vkCmdBuildAccelerationStructuresIndirectKHR):
        address, stride = call.ppMaxPrimitiveCounts.raw[index], 4
    else:
        address, stride = call.ppBuildRangeInfos.raw[index], RANGE_SIZE
    count: int = number_at(address + position * stride, "I") if address else 0
    return count
