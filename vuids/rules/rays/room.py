"""What depends on the sizes that the driver gives for a build: room in the target, scratch memory, and overlaps."""

from typing import NamedTuple

from ... import Findings, checks, current, features, show, vk
from ...api.containers import Map, scratch
from ...api.driver import ask, blank
from ...api.inspection import writable
from ...api.native import WORD_MASK
from ...api.numbers import numbers, put
from ...api.ranges import RangeMap
from ...api.records import Row
from ...knowledge.address_ranges import address_has_room, is_address_for
from ...knowledge.comparisons import is_aligned
from ...knowledge.implicit import about_memory
from ...models.scratch_memory import place_of_scratch
from ...state import AccelerationStructure
from .common import (
    BUILD,
    MICROMAP,
    SCRATCH,
    UPDATE,
    Build,
    DeviceBuild,
    Info,
    extent,
    geometries,
    primitives,
    source_of,
    structure_of,
    target_of,
    triangles_of,
)
from .descriptions import is_consistent
from .geometry import has_sound_data
from .micromaps import has_sound_micromaps
from .needs import COMPACTION

AS_TARGET, AS_SOURCE, AS_SCRATCH, AS_MICROMAP = 1, 2, 4, 8
ROLES = {
    AS_TARGET: "dstAccelerationStructure",
    AS_SOURCE: "srcAccelerationStructure",
    AS_SCRATCH: "scratchData",
    AS_MICROMAP: "micromap",
}
OVERLAPS = {
    AS_TARGET | AS_SOURCE: "dstAccelerationStructure-03701",
    AS_TARGET: "dstAccelerationStructure-03702",
    AS_TARGET | AS_SCRATCH: "dstAccelerationStructure-03703",
    AS_SCRATCH: "scratchData-03704",
    AS_SCRATCH | AS_SOURCE: "scratchData-03705",
    AS_TARGET | AS_MICROMAP: "VUID-vkCmdBuildAccelerationStructuresKHR-dstAccelerationStructure-11549",
}


class Use(NamedTuple):
    role: int
    element: int  # of pInfos
    handle: int  # 0 for scratch memory
    size: int


class StructureOccupant(Row):
    element: int  # of pInfos
    handle: int
    size: int


class StructureSpace(Row):
    occupants: RangeMap[StructureOccupant]


class StructureRole(Row):
    spaces: Map[int, StructureSpace]  # by the handle of a memory object, or else a kind of address


def _can_ask_about(info: Info) -> bool:
    if info.mode not in (BUILD, UPDATE) or not is_consistent(info):
        return False
    return all(has_sound_data(each) for each in geometries(info)) and all(
        has_sound_micromaps(each) for each in triangles_of(info)
    )


def _sizes(call: Build, index: int, info: Info, on_host: bool) -> vk.VkAccelerationStructureBuildSizesInfoKHR:
    """The question is put with only those members that the answer depends on."""
    question = blank(
        vk.VkAccelerationStructureBuildGeometryInfoKHR,
        type=info.type,
        flags=info.flags,
        geometryCount=info.geometryCount,
        pGeometries=info.raw.pGeometries,
        ppGeometries=info.raw.ppGeometries,
    )
    counts, sizes = numbers(info.geometryCount), blank(vk.VkAccelerationStructureBuildSizesInfoKHR)
    for position in range(info.geometryCount):
        put(counts, position, primitives(call, index, position))
    place = vk.VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR
    if on_host:
        place = vk.VK_ACCELERATION_STRUCTURE_BUILD_TYPE_HOST_KHR
    if info.type == MICROMAP:
        ask(vk.vkGetAccelerationStructureBuildSizesKHR, current.device, place, question, None, sizes)
    else:
        ask(vk.vkGetAccelerationStructureBuildSizesKHR, current.device, place, question, counts, sizes)
    return sizes


def _about(role: int, index: int, size: int) -> str:
    return f"the {ROLES[role]} of pInfos[{index}] ({size} bytes)"


def _occupy(taken: Map[int, StructureRole], space: int, start: int, use: Use) -> Findings:
    """It meets, in each role, the latest that has covered each of its bytes. A repeated handle has its own finding."""
    end = min(start + use.size, WORD_MASK)
    for role, earlier in taken.items():
        identifier = OVERLAPS.get(role | use.role, "")
        for _, _, other in earlier.spaces.add(space).occupants.parts(start, end):
            if identifier and (other.handle != use.handle or not use.handle):
                is_own_source = role | use.role == AS_TARGET | AS_SOURCE and other.element == use.element
                yield (
                    "pInfos-03668" if is_own_source else identifier,
                    f"{_about(role, other.element, other.size)} overlaps {_about(use.role, use.element, use.size)}",
                )
                break
            if not identifier:
                break
    for _, _, own in taken.add(use.role).spaces.add(space).occupants.edit(start, end):
        own.element, own.handle, own.size = use.element, use.handle, use.size


def _occupy_structure(
    taken: Map[int, StructureRole], structure: AccelerationStructure, role: int, index: int, needed: int
) -> Findings:
    if (buffer := structure.buffer) and buffer.memory and (size := min(structure.size, needed)):
        use = Use(role, index, structure.handle, size)
        yield from _occupy(taken, buffer.memory.handle, buffer.memory_offset + structure.offset, use)


def _accessed(info: Info, structure: AccelerationStructure, needed: int) -> int:
    may_be_compacted = info.mode == UPDATE and info.flags & COMPACTION != 0
    return min(needed, extent(structure)) if may_be_compacted else needed


def _occupy_structures(taken: Map[int, StructureRole], info: Info, index: int, needed: int) -> Findings:
    source, target = source_of(info), target_of(info)
    if source and source is not target:
        yield from _occupy_structure(taken, source, AS_SOURCE, index, _accessed(info, source, needed))
    if target:
        yield from _occupy_structure(taken, target, AS_TARGET, index, _accessed(info, target, needed))


def _occupy_micromaps(taken: Map[int, StructureRole], info: Info, index: int) -> Findings:
    for triangles in triangles_of(info):
        data = triangles.find(vk.VkAccelerationStructureTrianglesOpacityMicromapKHR)
        if data and (micromap := structure_of(data.raw.micromap)):
            yield from _occupy_structure(taken, micromap, AS_MICROMAP, index, extent(micromap))


def _host_scratch(info: Info, size: int) -> Findings:
    if not writable(address := info.scratchData.hostAddress, size):
        yield (
            "pInfos-12245" if info.mode == UPDATE else "pInfos-12244",
            about_memory(show(info).scratchData.hostAddress, address, size, "writable"),
        )


def _device_scratch(info: Info, size: int) -> Findings:
    address, shown = info.scratchData.deviceAddress, show(info).scratchData.deviceAddress
    if info.mode == UPDATE:
        yield from is_address_for("pInfos-12260", address, SCRATCH, shown)
        yield from address_has_room("pInfos-12259", address, size, shown)
    else:
        yield from is_address_for("pInfos-12261", address, SCRATCH, shown)
        yield from address_has_room("pInfos-12258", address, size, shown)


@checks
def room_for_the_builds(call: Build) -> Findings:
    """An update may be of a compacted structure, whose size only the device has told."""
    on_host = isinstance(call, vk.vkBuildAccelerationStructuresKHR)
    if not features.accelerationStructure or (on_host and not features.accelerationStructureHostCommands):
        return
    taken = scratch(Map[int, StructureRole])
    for index, info in enumerate(call.pInfos):
        if not _can_ask_about(info):
            continue
        sizes = _sizes(call, index, info, on_host)
        needed = sizes.accelerationStructureSize
        if info.mode == BUILD and (target := target_of(info)) and target.size < needed:
            yield (
                "pInfos-03652" if isinstance(call, vk.vkCmdBuildAccelerationStructuresIndirectKHR) else "pInfos-10126",
                f"{show(info).dstAccelerationStructure} has {target.size} bytes, but the build needs {needed}",
            )
        yield from _occupy_structures(taken, info, index, needed)
        if isinstance(call, vk.vkCmdBuildAccelerationStructuresKHR):
            yield from _occupy_micromaps(taken, info, index)
        if size := sizes.updateScratchSize if info.mode == UPDATE else sizes.buildScratchSize:
            if isinstance(call, vk.vkBuildAccelerationStructuresKHR):
                yield from _host_scratch(info, size)
            else:
                yield from _device_scratch(info, size)
            if address := info.scratchData.deviceAddress:
                place = place_of_scratch(address, on_host)
                yield from _occupy(taken, place.space, place.start, Use(AS_SCRATCH, index, 0, size))


@checks
def scratch_alignment(call: DeviceBuild) -> Findings:
    for info in call.pInfos:
        address, shown = info.scratchData.deviceAddress, show(info).scratchData.deviceAddress
        yield from is_aligned("pInfos-03710", address, "minAccelerationStructureScratchOffsetAlignment", shown)
