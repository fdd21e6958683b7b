"""Copying, serializing and measuring acceleration structures: modes, memory and queries."""

from typing import NamedTuple

from ... import Findings, checks, features, named, show, vk
from ...api.driver import ask, blank, blanks
from ...api.inspection import readable, writable
from ...api.views import number_at
from ...knowledge.address_ranges import is_device_address
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import intersect, is_multiple
from ...knowledge.implicit import about_memory
from ...knowledge.placements import place_has_memory, suits_the_host
from ...knowledge.resources import about_binding
from ...state import AccelerationStructure
from .common import extent
from .on_host import COMPACTED_SIZE, RESULT_SIZE, SERIALIZED_SIZE, SIZE
from .recorded import COMPACT
from .targets import made_for_the_host

HOST_ALIGNMENT, DEVICE_ALIGNMENT = 16, 256
# Serialized data begins with two UUIDs, its own size, and the size of the structure that it makes.
STRUCTURE_SIZE_AT = 2 * vk.VK_UUID_SIZE + 8
HEADER_SIZE = STRUCTURE_SIZE_AT + 8
# A bottom level may go on with a count of blocks and a mark. Each block has a type, a count and that many addresses.
HAS_BLOCKS, BLOCK_SIZE, MOST_ADDRESSES = 0xFFFFFFFF, 16, 1 << 32

MODES = {
    vk.VkCopyAccelerationStructureToMemoryInfoKHR: ("mode-03412", vk.VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR),
    vk.VkCopyMemoryToAccelerationStructureInfoKHR: (
        "mode-03413",
        vk.VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR,
    ),
}


class Results(NamedTuple):
    misaligned: str
    no_room: str


RESULTS = {
    COMPACTED_SIZE: Results(misaligned="queryType-03448", no_room="queryType-03449"),
    SERIALIZED_SIZE: Results(misaligned="queryType-03450", no_room="queryType-03451"),
    SIZE: Results(misaligned="queryType-06731", no_room="queryType-06732"),
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR: Results(
        misaligned="queryType-06733", no_room="queryType-06734"
    ),
}
QUERY_TYPES = tuple(RESULTS)


@checks
def mode_between_structures(
    copy: vk.VkCopyAccelerationStructureInfoKHR | vk.vkCmdCopyAccelerationStructureNV,
) -> Findings:
    if copy.mode not in (vk.VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR, COMPACT):
        yield "mode-03410", f"{show(copy).mode} must be that for cloning or that for compacting"


@checks
def mode_with_memory(
    info: vk.VkCopyAccelerationStructureToMemoryInfoKHR | vk.VkCopyMemoryToAccelerationStructureInfoKHR,
) -> Findings:
    identifier, mode = MODES[type(info)]
    if info.mode != mode:
        yield identifier, f"{show(info).mode} must be {named('VkCopyAccelerationStructureModeKHR', mode)}"


@checks
def memory_of_a_copy(info: vk.VkCopyAccelerationStructureInfoKHR) -> Findings:
    source, target = info.src, info.dst
    yield from place_has_memory("buffer-03718", source, show(info).src)
    yield from place_has_memory("buffer-03719", target, show(info).dst)
    if (first := source.buffer) and (second := target.buffer) and first.memory and first.memory is second.memory:
        start, other_start = first.memory_offset + source.offset, second.memory_offset + target.offset
        if intersect(start, extent(source), other_start, extent(target)):
            yield (
                "dst-07791",
                f"{show(info).dst} ({target.size} bytes at {other_start}) overlaps {show(info).src} "
                f"({source.size} bytes at {start}) in {first.memory}",
            )


@checks
def memory_of_a_serialization(info: vk.VkCopyAccelerationStructureToMemoryInfoKHR) -> Findings:
    yield from place_has_memory("mode-11714", info.src, show(info).src)


@checks
def memory_of_a_deserialization(info: vk.VkCopyMemoryToAccelerationStructureInfoKHR) -> Findings:
    yield from place_has_memory("dst-11717", info.dst, show(info).dst)


# On the device


def _serialized_data(address: int, shown: object, *, invalid: str, unbacked: str, misaligned: str) -> Findings:
    buffer = buffer_at(address)
    if buffer and not buffer.is_backed:
        yield unbacked, f"{shown} lies in {buffer}, which {about_binding(buffer)}"
    else:
        yield from is_device_address(invalid, address, shown)
    yield from is_multiple(misaligned, address, DEVICE_ALIGNMENT, shown)


@checks
def device_serialization(call: vk.vkCmdCopyAccelerationStructureToMemoryKHR) -> Findings:
    yield from _serialized_data(
        call.pInfo.dst.deviceAddress,
        show(call).pInfo.dst.deviceAddress,
        invalid="pInfo-03739",
        unbacked="VUID-VkCopyAccelerationStructureToMemoryInfoKHR-mode-11715",
        misaligned="pInfo-03740",
    )


@checks
def device_deserialization(call: vk.vkCmdCopyMemoryToAccelerationStructureKHR) -> Findings:
    yield from _serialized_data(
        call.pInfo.src.deviceAddress,
        show(call).pInfo.src.deviceAddress,
        invalid="pInfo-03742",
        unbacked="VUID-VkCopyMemoryToAccelerationStructureInfoKHR-dst-11716",
        misaligned="pInfo-03743",
    )


# On the host


def _reachable(structure: AccelerationStructure, shown: object, *, visible: str, single: str, placed: str) -> Findings:
    yield from suits_the_host(visible, single, structure, shown)
    yield from made_for_the_host(placed, structure, shown)


@checks
def host_copy(call: vk.vkCopyAccelerationStructureKHR) -> Findings:
    info = call.pInfo
    yield from _reachable(info.src, show(info).src, visible="buffer-03727", single="buffer-03780", placed="src-11588")
    yield from _reachable(info.dst, show(info).dst, visible="buffer-03728", single="buffer-03781", placed="dst-11589")


@checks
def host_serialization(call: vk.vkCopyAccelerationStructureToMemoryKHR) -> Findings:
    info = call.pInfo
    address, shown = info.dst.hostAddress, show(info).dst.hostAddress
    if not writable(address, HEADER_SIZE):
        yield "pInfo-03732", about_memory(shown, address, HEADER_SIZE, "writable")
    yield from is_multiple("pInfo-03751", address, HOST_ALIGNMENT, shown)
    yield from _reachable(info.src, show(info).src, visible="pInfo-03731", single="buffer-03783", placed="src-11678")


@checks
def host_deserialization(call: vk.vkCopyMemoryToAccelerationStructureKHR) -> Findings:
    info = call.pInfo
    address, shown = info.src.hostAddress, show(info).src.hostAddress
    if not readable(address, HEADER_SIZE):
        yield "pInfo-03729", about_memory(shown, address, HEADER_SIZE, "readable")
    yield from is_multiple("pInfo-03750", address, HOST_ALIGNMENT, shown)
    yield from _reachable(info.dst, show(info).dst, visible="buffer-03730", single="buffer-03782", placed="dst-11677")


@checks
def serialized_header(call: vk.vkCopyMemoryToAccelerationStructureKHR) -> Findings:
    info = call.pInfo
    address, shown = info.src.hostAddress, show(info).src.hostAddress
    if not features.accelerationStructure or not readable(address, HEADER_SIZE):
        return
    answer, version = blanks(int, 1), blank(vk.VkAccelerationStructureVersionInfoKHR, pVersionData=address)
    ask(vk.vkGetDeviceAccelerationStructureCompatibilityKHR, call.device, version, answer)
    if answer[0] == vk.VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR:
        yield (
            "VUID-VkCopyMemoryToAccelerationStructureInfoKHR-pInfo-03414",
            f"vkGetDeviceAccelerationStructureCompatibilityKHR calls the data at {shown} incompatible",
        )
    elif (needed := number_at(address + STRUCTURE_SIZE_AT, "Q")) > info.dst.size:
        yield (
            "VUID-VkCopyMemoryToAccelerationStructureInfoKHR-dst-03746",
            f"{show(info).dst} has {info.dst.size} bytes, but the header at {shown} asks for {needed}",
        )


@checks
def serialized_blocks(call: vk.vkCopyMemoryToAccelerationStructureKHR) -> Findings:
    start, shown = call.pInfo.src.hostAddress, show(call).pInfo.src.hostAddress
    if not readable(start, HEADER_SIZE + 8) or number_at(start + HEADER_SIZE + 4, "I") != HAS_BLOCKS:
        return
    block = start + HEADER_SIZE + 8
    for index in range(number_at(start + HEADER_SIZE, "I")):
        if not readable(block, BLOCK_SIZE):
            return
        kind, count = number_at(block, "I"), number_at(block + 8, "Q")
        if kind != vk.VK_ACCELERATION_STRUCTURE_SERIALIZED_BLOCK_TYPE_OPACITY_MICROMAP_KHR:
            yield (
                "VUID-VkCopyMemoryToAccelerationStructureInfoKHR-src-11583",
                f"block {index} at {shown} has the type {kind}, which is no type of serialized block",
            )
            return
        if not features.micromapKHR:
            yield (
                "VUID-VkCopyMemoryToAccelerationStructureInfoKHR-dst-11584",
                f"block {index} at {shown} holds micromaps, which need the feature of VK_KHR_opacity_micromap",
            )
            return
        if count > MOST_ADDRESSES:
            return
        block += BLOCK_SIZE + 8 * count


# Properties


@checks
def measurable(
    call: vk.vkCmdWriteAccelerationStructuresPropertiesKHR | vk.vkWriteAccelerationStructuresPropertiesKHR,
) -> Findings:
    if call.queryType not in QUERY_TYPES:
        yield "queryType-06742", f"{show(call).queryType} is not a property of a VkAccelerationStructureKHR"
    for index, structure in enumerate(call.pAccelerationStructures):
        yield from place_has_memory("buffer-03736", structure, show(call).pAccelerationStructures[index])


@checks
def pool_takes_the_results(
    call: vk.vkCmdWriteAccelerationStructuresPropertiesKHR | vk.vkCmdWriteAccelerationStructuresPropertiesNV,
) -> Findings:
    pool = call.queryPool
    if pool.query_type != call.queryType:
        yield (
            "queryPool-02493"
            if isinstance(call, vk.vkCmdWriteAccelerationStructuresPropertiesKHR)
            else "queryPool-03755",
            f"{show(call).queryType} is not that of {pool} ({named('VkQueryType', pool.query_type)})",
        )


@checks
def pool_has_room(call: vk.vkCmdWriteAccelerationStructuresPropertiesKHR) -> Findings:
    if call.firstQuery + call.accelerationStructureCount > call.queryPool.count:
        yield (
            "query-04880",
            f"{show(call).accelerationStructureCount} from query {call.firstQuery} exceeds the "
            f"{call.queryPool.count} of {call.queryPool}",
        )


@checks
def host_results(call: vk.vkWriteAccelerationStructuresPropertiesKHR) -> Findings:
    if call.dataSize < call.accelerationStructureCount * call.stride:
        yield (
            "dataSize-03452",
            f"{show(call).dataSize} is less than {show(call).accelerationStructureCount} times {show(call).stride}",
        )
    if call.queryType in QUERY_TYPES:
        yield from is_multiple(RESULTS[call.queryType].misaligned, call.stride, RESULT_SIZE, show(call).stride)
        if call.dataSize < RESULT_SIZE:
            yield RESULTS[call.queryType].no_room, f"{show(call).dataSize} has no room for a VkDeviceSize"
    for index, structure in enumerate(call.pAccelerationStructures):
        shown = show(call).pAccelerationStructures[index]
        yield from _reachable(
            structure, shown, visible="buffer-03733", single="buffer-03784", placed="pAccelerationStructures-11592"
        )
