"""The structures of VK_NV_ray_tracing: their geometry, their memory, and the commands on them."""

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.bindings import has_right_type
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import at_most, intersect, is_multiple
from ...knowledge.resources import has_usage, starts_inside
from ...models.geometry_buffers import INDEX_SIZES
from ...state.acceleration import AccelerationStructureNV
from .common import BOTTOM_LEVEL, BOXES, FLAGS, GENERIC, NO_INDICES, TOP_LEVEL, TRIANGLES
from .descriptions import FAST_BUILD, FAST_TRACE
from .geometry import fits_32_bits, is_index_type

OBJECT = vk.VK_ACCELERATION_STRUCTURE_MEMORY_REQUIREMENTS_TYPE_OBJECT_NV
BUILD_SCRATCH = vk.VK_ACCELERATION_STRUCTURE_MEMORY_REQUIREMENTS_TYPE_BUILD_SCRATCH_NV
UPDATE_SCRATCH = vk.VK_ACCELERATION_STRUCTURE_MEMORY_REQUIREMENTS_TYPE_UPDATE_SCRATCH_NV
USAGE = vk.VK_BUFFER_USAGE_RAY_TRACING_BIT_NV
HANDLE_SIZE = 8

EXCLUSIVE = (Pair("flags-02592", FAST_TRACE, FAST_BUILD),)
COMPONENT_SIZES = {
    vk.VK_FORMAT_R32G32B32_SFLOAT: 4,
    vk.VK_FORMAT_R32G32_SFLOAT: 4,
    vk.VK_FORMAT_R16G16B16_SFLOAT: 2,
    vk.VK_FORMAT_R16G16_SFLOAT: 2,
    vk.VK_FORMAT_R16G16B16_SNORM: 2,
    vk.VK_FORMAT_R16G16_SNORM: 2,
}

# Geometry


def _vertices(data: vk.VkGeometryTrianglesNV) -> Findings:
    offset, shown = data.vertexOffset, show(data).vertexOffset
    if data.vertexFormat not in COMPONENT_SIZES:
        yield (
            "VUID-VkGeometryTrianglesNV-vertexFormat-02430",
            f"{show(data).vertexFormat} must have two or three 32-bit floats, 16-bit floats or 16-bit SNORM components",
        )
    unit = COMPONENT_SIZES.get(data.vertexFormat, 1)
    yield from is_multiple("VUID-VkGeometryTrianglesNV-vertexOffset-02429", offset, unit, shown)
    yield from fits_32_bits("VUID-VkGeometryTrianglesNV-vertexStride-03818", data.vertexStride, show(data).vertexStride)
    if buffer := data.vertexData:
        yield from starts_inside("VUID-VkGeometryTrianglesNV-vertexOffset-02428", buffer, offset, shown)


def _indices(data: vk.VkGeometryTrianglesNV) -> Findings:
    offset, shown = data.indexOffset, show(data).indexOffset
    yield from is_index_type("VUID-VkGeometryTrianglesNV-indexType-02433", data.indexType, show(data).indexType)
    unit = INDEX_SIZES.get(data.indexType, 1)
    yield from is_multiple("VUID-VkGeometryTrianglesNV-indexOffset-02432", offset, unit, shown)
    if data.indexType == NO_INDICES and data.raw.indexData:
        yield "VUID-VkGeometryTrianglesNV-indexData-02434", f"{show(data).indexData} is given, but there are no indices"
    if data.indexType == NO_INDICES and data.indexCount:
        yield "VUID-VkGeometryTrianglesNV-indexCount-02436", f"{show(data).indexCount} must be 0 without an index type"
    if buffer := data.indexData:
        yield from starts_inside("VUID-VkGeometryTrianglesNV-indexOffset-02431", buffer, offset, shown)


def _transform(data: vk.VkGeometryTrianglesNV) -> Findings:
    offset, shown = data.transformOffset, show(data).transformOffset
    yield from is_multiple("VUID-VkGeometryTrianglesNV-transformOffset-02438", offset, 16, shown)
    if buffer := data.transformData:
        yield from starts_inside("VUID-VkGeometryTrianglesNV-transformOffset-02437", buffer, offset, shown)


@checks
def geometry(given: vk.VkGeometryNV) -> Findings:
    """Every geometry has triangles, which are commonly left zeroed where it is of boxes."""
    if given.geometryType == TRIANGLES:
        yield from _vertices(given.geometry.triangles)
        yield from _indices(given.geometry.triangles)
        yield from _transform(given.geometry.triangles)
    elif given.geometryType != BOXES:
        yield "geometryType-03503", f"{show(given).geometryType} must be that of triangles or that of boxes"


@checks
def description(info: vk.VkAccelerationStructureInfoNV) -> Findings:
    yield from at_most("geometryCount-02422", info.geometryCount, "maxGeometryCountNV", show(info).geometryCount)
    yield from at_most("instanceCount-02423", info.instanceCount, "maxInstanceCountNV", show(info).instanceCount)
    yield from exclude_others(EXCLUSIVE, info.flags, FLAGS, show(info).flags)
    if info.type == GENERIC:
        yield "type-04623", f"{show(info).type} must be the top level or the bottom level"
    if info.type == TOP_LEVEL and info.geometryCount:
        yield "type-02425", f"{show(info).geometryCount} must be 0 at the top level"
    if info.type == BOTTOM_LEVEL and info.instanceCount:
        yield "type-02426", f"{show(info).instanceCount} must be 0 at the bottom level"
    total = 0
    for given in info.pGeometries:
        data, first = given.geometry.triangles, info.pGeometries[0].geometryType
        if info.type == BOTTOM_LEVEL and given.geometryType != first:
            yield (
                "type-02786",
                f"{show(given).geometryType} differs from the first ({named('VkGeometryTypeKHR', first)})",
            )
        if given.geometryType == TRIANGLES:
            total += (data.vertexCount if data.indexType == NO_INDICES else data.indexCount) // 3
    yield from at_most("maxTriangleCount-02424", total, "maxTriangleCount", f"{show(info)}, with {total} triangles,")


@checks
def compacted(info: vk.VkAccelerationStructureCreateInfoNV) -> Findings:
    if info.compactedSize and (info.info.geometryCount or info.info.instanceCount):
        yield (
            "compactedSize-02421",
            f"{show(info).compactedSize} rules out {show(info).info.geometryCount} and {show(info).info.instanceCount}",
        )


# Memory


def _requirements(structure: AccelerationStructureNV, kind: int) -> vk.VkMemoryRequirements:
    question = blank(vk.VkAccelerationStructureMemoryRequirementsInfoNV, type=kind, accelerationStructure=structure)
    answer = blank(vk.VkMemoryRequirements2)
    ask(vk.vkGetAccelerationStructureMemoryRequirementsNV, current.device, question, answer)
    return answer.memoryRequirements


def _is_bound(identifier: str, structure: AccelerationStructureNV, shown: object) -> Findings:
    if not structure.memory:
        fault = "was bound to memory that has been freed" if structure.was_bound else "is not bound to memory"
        yield identifier, f"{shown} {fault}"


def _lie_apart(identifier: str, source: AccelerationStructureNV, target: AccelerationStructureNV) -> Findings:
    if not source.memory or source.memory is not target.memory:
        return
    size, other_size = _requirements(source, OBJECT).size, _requirements(target, OBJECT).size
    if intersect(source.offset, size, target.offset, other_size):
        yield (
            identifier,
            f"{target} ({other_size} bytes at {target.offset}) overlaps {source} ({size} bytes at {source.offset}) "
            f"in {source.memory}",
        )


@checks
def binding(info: vk.VkBindAccelerationStructureMemoryInfoNV) -> Findings:
    structure, memory, offset, shown = (
        info.accelerationStructure,
        info.memory,
        info.memoryOffset,
        show(info).memoryOffset,
    )
    if structure.was_bound:
        yield "accelerationStructure-03620", f"{show(info).accelerationStructure} has been bound to memory already"
    needed = _requirements(structure, OBJECT)
    yield from has_right_type("memory-03622", needed.memoryTypeBits, memory, show(info).memory)
    yield from is_multiple("memoryOffset-03623", offset, max(needed.alignment, 1), shown)
    if offset >= memory.size:
        yield "memoryOffset-03621", f"{shown} must be less than the size of {memory} ({memory.size})"
    elif offset + needed.size > memory.size:
        yield (
            "size-03624",
            f"{shown} leaves {memory.size - offset} bytes of {memory}, but {structure} needs {needed.size}",
        )


@tracks
def bound(call: vk.vkBindAccelerationStructureMemoryNV) -> None:
    for info in call.pBindInfos:
        structure = info.accelerationStructure
        structure.memory, structure.basis = info.memory, info.memory
        structure.offset, structure.was_bound = info.memoryOffset, True


@checks
def handle(call: vk.vkGetAccelerationStructureHandleNV) -> Findings:
    if call.dataSize < HANDLE_SIZE:
        yield "dataSize-02240", f"{show(call).dataSize} is less than the {HANDLE_SIZE} bytes of a handle"
    yield from _is_bound("accelerationStructure-02787", call.accelerationStructure, show(call).accelerationStructure)


# Commands


def _within(given: int, created: int, target: AccelerationStructureNV, shown: object) -> Findings:
    if given > created:
        yield "dst-02488", f"{shown} exceeds the {created} that {target} was created for"


@checks
def target_fits(call: vk.vkCmdBuildAccelerationStructureNV) -> Findings:
    info, target = call.pInfo, call.dst
    if info.type != target.type or info.flags != target.flags:
        yield (
            "dst-02488",
            f"{show(info).type} and {show(info).flags} are not those that {target} was created with "
            f"({named('VkAccelerationStructureTypeKHR', target.type)} and {named(FLAGS, target.flags)})",
        )
    if target.for_compaction:
        return
    yield from _within(info.instanceCount, target.instances, target, show(info).instanceCount)
    yield from _within(info.geometryCount, len(target.capacities), target, show(info).geometryCount)
    for position in range(min(info.geometryCount, len(target.capacities))):
        data, room = info.pGeometries[position].geometry, target.capacities[position]
        if info.pGeometries[position].geometryType == TRIANGLES:
            yield from _within(data.triangles.vertexCount, room.vertices, target, show(data).triangles.vertexCount)
            yield from _within(data.triangles.indexCount, room.indices, target, show(data).triangles.indexCount)
        else:
            yield from _within(data.aabbs.numAABBs, room.boxes, target, show(data).aabbs.numAABBs)


@checks
def build(call: vk.vkCmdBuildAccelerationStructureNV) -> Findings:
    yield from _is_bound("dst-07787", call.dst, show(call).dst)
    yield from has_usage("scratch-03522", call.scratch, USAGE, show(call).scratch)
    if instances := call.instanceData:
        yield from has_usage("instanceData-03523", instances, USAGE, show(call).instanceData)
    if call.update and not call.raw.src:
        yield "update-02489", f"{show(call).src!s} is VK_NULL_HANDLE, but an update needs a source"
    if call.update and (source := call.src) and source is not call.dst:
        yield from _lie_apart("update-03526", source, call.dst)
    needed = _requirements(call.dst, UPDATE_SCRATCH if call.update else BUILD_SCRATCH).size
    if call.scratchOffset + needed > call.scratch.size:
        yield (
            "update-02492" if call.update else "update-02491",
            f"{show(call).scratch} has {call.scratch.size} bytes, but {needed} are needed from {call.scratchOffset}",
        )


@checks
def indices_are_given(call: vk.vkCmdBuildAccelerationStructureNV) -> Findings:
    """At creation only the counts matter."""
    for given in call.pInfo.pGeometries:
        data = given.geometry.triangles
        if given.geometryType == TRIANGLES and data.indexType != NO_INDICES and not data.raw.indexData:
            yield (
                "VUID-VkGeometryTrianglesNV-indexData-02435",
                f"{show(data).indexData!s} is VK_NULL_HANDLE, but {show(data).indexType} calls for indices",
            )


@checks
def copy(call: vk.vkCmdCopyAccelerationStructureNV) -> Findings:
    yield from _is_bound("buffer-03718", call.src, show(call).src)
    yield from _is_bound("buffer-03719", call.dst, show(call).dst)
    yield from _lie_apart("dst-07791", call.src, call.dst)


@checks
def properties(call: vk.vkCmdWriteAccelerationStructuresPropertiesNV) -> Findings:
    if call.queryType != vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV:
        yield (
            "queryType-06216",
            f"{show(call).queryType} must be VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV",
        )
    for index, structure in enumerate(call.pAccelerationStructures):
        yield from _is_bound("accelerationStructure-03757", structure, show(call).pAccelerationStructures[index])
