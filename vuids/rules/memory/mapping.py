"""Host access to device memory."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, show, tracks, vk, warning
from ...api.inspection import is_mapped
from ...api.registration import checks_result
from ...knowledge.allocations import HOST_POINTERS, handle_type_names
from ...models.mappings import mapping_in
from ...state import DeviceMemory

Mapping = vk.vkMapMemory | vk.VkMemoryMapInfo

PLACED = vk.VK_MEMORY_MAP_PLACED_BIT_EXT
RESERVE = vk.VK_MEMORY_UNMAP_RESERVE_BIT_EXT


class Statements(NamedTuple):
    unmapped: str
    offset: str
    not_empty: str
    size: str
    host_visible: str
    one_instance: str


MAP = {
    vk.vkMapMemory: Statements(
        unmapped="memory-00678",
        offset="offset-00679",
        not_empty="size-00680",
        size="size-00681",
        host_visible="memory-00682",
        one_instance="memory-00683",
    ),
    vk.VkMemoryMapInfo: Statements(
        unmapped="memory-07958",
        offset="offset-07959",
        not_empty="size-07960",
        size="size-07961",
        host_visible="memory-07962",
        one_instance="memory-07963",
    ),
}
MAPPED = {
    vk.vkUnmapMemory: "memory-00689",
    vk.VkMemoryUnmapInfo: "memory-07964",
    vk.VkMappedMemoryRange: "memory-00684",
}


def _size_of(request: Mapping) -> int:
    return min(request.size, max(request.memory.size - request.offset, 0))


def _about_mapping(memory: DeviceMemory) -> str:
    return f"{memory} is mapped from offset {memory.map_offset} to {memory.map_offset + memory.map_size}"


def _about_host_import(memory: DeviceMemory) -> str:
    return f"{memory} was imported from the application's own memory ({handle_type_names(memory.import_type)})"


# Mapping


@checks
def memory_can_be_mapped(request: Mapping) -> Findings:
    memory, statements = request.memory, MAP[type(request)]
    if memory.mapped:
        yield statements.unmapped, f"{show(request).memory} is already mapped, at {memory.map_address:#x}"
    if not memory.host_visible:
        yield (
            statements.host_visible,
            f"{show(request).memory} is of type {memory.type_index}, which is not host-visible",
        )
    if memory.multi_instance:
        yield statements.one_instance, f"{show(request).memory} has {memory.device_mask.bit_count()} instances"


@checks
def range_lies_in_the_memory(request: Mapping) -> Findings:
    memory, statements = request.memory, MAP[type(request)]
    if request.offset >= memory.size:
        yield statements.offset, f"{show(request).offset} must be less than the size of {memory} ({memory.size})"
    if not request.size:
        yield statements.not_empty, f"{show(request).size} must be greater than 0, or VK_WHOLE_SIZE"
    if request.size != vk.VK_WHOLE_SIZE and request.offset + request.size > memory.size:
        yield (
            statements.size,
            f"{show(request).size} from {show(request).offset} runs past the end of {memory} ({memory.size})",
        )


@checks
def not_placed(call: vk.vkMapMemory) -> Findings:
    if call.flags & PLACED:
        yield "flags-09568", f"{show(call).flags} asks for a placed map, which only vkMapMemory2 can make"


@checks
def placement_is_possible(info: vk.VkMemoryMapInfo) -> Findings:
    if not info.flags & PLACED:
        return
    if not features.memoryMapPlaced:
        yield "flags-09569", f"{show(info).flags} needs memoryMapPlaced, which is not enabled"
    place = info.find(vk.VkMemoryMapPlacedInfoEXT)
    if not place or not place.pPlacedAddress:
        yield "flags-09570", f"{show(info).flags} needs a VkMemoryMapPlacedInfoEXT whose pPlacedAddress is not NULL"
    if info.memory.import_type & HOST_POINTERS:
        yield "flags-09575", f"{show(info).flags} asks for a placed map, but {_about_host_import(info.memory)}"


@checks
def placed_range(info: vk.VkMemoryMapInfo) -> Findings:
    if not info.flags & PLACED:
        return
    memory, whole, alignment = info.memory, info.size == vk.VK_WHOLE_SIZE, limits.minPlacedMemoryMapAlignment
    unaligned = f"is not a multiple of minPlacedMemoryMapAlignment ({alignment})"
    if not features.memoryMapRangePlaced and info.offset:
        yield "flags-09571", f"{show(info).offset} must be 0, as memoryMapRangePlaced is not enabled"
    if not features.memoryMapRangePlaced and not whole and memory.size_is_known and info.size != memory.size:
        yield (
            "flags-09572",
            f"{show(info).size} must be all {memory.size} bytes, as memoryMapRangePlaced is not enabled",
        )
    if features.memoryMapRangePlaced and info.offset % alignment:
        yield "flags-09573", f"{show(info).offset} {unaligned}"
    if not whole and info.size % alignment:
        yield "flags-09574", f"{show(info).size} {unaligned}"
    if whole and memory.size % alignment:
        yield (
            "flags-09651",
            f"{show(info).size!s} is VK_WHOLE_SIZE, and the size of {memory} ({memory.size}) {unaligned}",
        )


@checks
def placed_address(info: vk.VkMemoryMapInfo) -> Findings:
    place = info.find(vk.VkMemoryMapPlacedInfoEXT) if info.flags & PLACED else None
    if not place:
        return
    if place.pPlacedAddress % limits.minPlacedMemoryMapAlignment:
        yield (
            "VUID-VkMemoryMapPlacedInfoEXT-pPlacedAddress-09577",
            f"{show(place).pPlacedAddress} is not a multiple of minPlacedMemoryMapAlignment "
            f"({limits.minPlacedMemoryMapAlignment})",
        )
    size = _size_of(info) if info.memory.size_is_known else 1
    if other := mapping_in(place.pPlacedAddress, size):
        yield (
            "VUID-VkMemoryMapPlacedInfoEXT-pPlacedAddress-09578",
            f"{size} bytes at {show(place).pPlacedAddress} overlap the mapping of {other} at {other.map_address:#x}",
        )


def _remember(request: Mapping) -> DeviceMemory:
    memory = request.memory
    memory.mapped, memory.map_offset = True, request.offset
    memory.map_size = _size_of(request)
    return memory


@tracks
def mapped(call: vk.vkMapMemory) -> None:
    _remember(call).map_address = call.ppData[0]


@tracks
def mapped_by_info(call: vk.vkMapMemory2) -> None:
    _remember(call.pMemoryMapInfo).map_address = call.ppData[0]


# Flushing and invalidating


@checks
def range_lies_in_the_mapping(span: vk.VkMappedMemoryRange) -> Findings:
    memory = span.memory
    if not memory.mapped:
        return
    start, end = memory.map_offset, memory.map_offset + memory.map_size
    if span.size == vk.VK_WHOLE_SIZE:
        if not start <= span.offset < end:
            yield "size-00686", f"{show(span).offset} lies outside the mapping: {_about_mapping(memory)}"
    elif span.offset < start or span.offset + span.size > end:
        yield "size-00685", f"{show(span).size} from {show(span).offset} leaves the mapping: {_about_mapping(memory)}"


@checks
def range_is_whole_atoms(span: vk.VkMappedMemoryRange) -> Findings:
    memory, atom = span.memory, limits.nonCoherentAtomSize
    unaligned = f"a multiple of nonCoherentAtomSize ({atom})"
    if span.offset % atom:
        yield "offset-00687", f"{show(span).offset} is not {unaligned}"
    if span.size == vk.VK_WHOLE_SIZE:
        end = memory.map_offset + memory.map_size
        if memory.mapped and end % atom and end != memory.size and memory.size_is_known:
            yield (
                "size-01389",
                f"{show(span).size!s} is VK_WHOLE_SIZE, but {_about_mapping(memory)}, which is neither {unaligned} "
                f"nor its end ({memory.size})",
            )
    elif span.size % atom and span.offset + span.size != memory.size and memory.size_is_known:
        yield "size-01390", f"{show(span).size} is not {unaligned}, nor does it end where {memory} does ({memory.size})"


# Unmapping


@checks
def memory_is_mapped(request: vk.vkUnmapMemory | vk.VkMemoryUnmapInfo | vk.VkMappedMemoryRange) -> Findings:
    if not request.memory.mapped:
        yield MAPPED[type(request)], f"{show(request).memory} is not mapped"


@checks
def reservation_is_possible(info: vk.VkMemoryUnmapInfo) -> Findings:
    """The raw flags are read, as the implicit rule rejects the bit itself where the extension is not enabled."""
    if not info.raw.flags & RESERVE:
        return
    if not features.memoryUnmapReserve:
        yield (
            "flags-09579",
            f"{show(info).flags} asks to keep the range of {show(info).memory}, "
            "but the memoryUnmapReserve feature is not enabled",
        )
    if info.memory.import_type & HOST_POINTERS:
        yield "flags-09580", f"{show(info).flags} asks to keep the range, but {_about_host_import(info.memory)}"


@checks_result
def reservation_was_kept(call: vk.vkUnmapMemory2) -> Findings:
    info = call.pMemoryUnmapInfo
    memory = info.memory
    if not (info.flags & RESERVE and memory.mapped and features.memoryUnmapReserve):
        return
    size = memory.map_size if memory.size_is_known else 1
    if not is_mapped(memory.map_address, size):
        yield (
            "PY-unmap-reservation-lost",
            warning(
                f"{show(info).flags} asked to keep the {size} bytes of {memory} at {memory.map_address:#x} reserved. "
                "The driver reported success but released them, so any allocation may now land there"
            ),
        )


@tracks
def unmapped(call: vk.vkUnmapMemory) -> None:
    call.memory.mapped = False


@tracks
def unmapped_by_info(call: vk.vkUnmapMemory2) -> None:
    call.pMemoryUnmapInfo.memory.mapped = False
