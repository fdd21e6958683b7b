"""The ranges that are bound as heaps, and the parts of them that are reserved for the driver."""

from typing import NamedTuple

from ... import Findings, checks, current, limits, show, tracks, vk
from ...api.containers import List, scratch
from ...api.shader_code import lock_device
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import at_most, intersect, is_aligned
from ...knowledge.digests import SEED, mixed
from ...state import CommandBuffer
from ...state.descriptor_memory import ReservedRange

Bind = vk.vkCmdBindSamplerHeapEXT | vk.vkCmdBindResourceHeapEXT

HEAP_USAGE = vk.VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT


class Bounded(NamedTuple):
    identifier: str
    limit: str


class Kind(NamedTuple):
    of_samplers: bool
    least_reserved: Bounded
    most_bytes: Bounded
    address_unit: Bounded
    reserved_units: tuple[Bounded, ...]
    reserved_outside: str
    reserved_elsewhere: str
    unusable: str


KINDS = {
    vk.vkCmdBindSamplerHeapEXT: Kind(
        of_samplers=True,
        least_reserved=Bounded("pBindInfo-11224", "minSamplerHeapReservedRange"),
        most_bytes=Bounded("pBindInfo-11225", "maxSamplerHeapSize"),
        address_unit=Bounded("pBindInfo-11226", "samplerHeapAlignment"),
        reserved_units=(Bounded("pBindInfo-11434", "samplerDescriptorAlignment"),),
        reserved_outside="pBindInfo-11223",
        reserved_elsewhere="pBindInfo-11228",
        unusable="heapRange-11230",
    ),
    vk.vkCmdBindResourceHeapEXT: Kind(
        of_samplers=False,
        least_reserved=Bounded("pBindInfo-11233", "minResourceHeapReservedRange"),
        most_bytes=Bounded("pBindInfo-11234", "maxResourceHeapSize"),
        address_unit=Bounded("pBindInfo-11235", "resourceHeapAlignment"),
        reserved_units=(
            Bounded("pBindInfo-11435", "bufferDescriptorAlignment"),
            Bounded("pBindInfo-11436", "imageDescriptorAlignment"),
        ),
        reserved_outside="pBindInfo-11232",
        reserved_elsewhere="pBindInfo-11236",
        unusable="heapRange-11237",
    ),
}


def is_for_heaps(identifier: str, info: vk.VkBindHeapInfoEXT) -> Findings:
    area = info.heapRange
    yield from address_has_usage(identifier, area.address, HEAP_USAGE, show(area).address, size=area.size)


@checks
def range_suits(call: Bind) -> Findings:
    kind, info = KINDS[type(call)], call.pBindInfo
    area, offset, reserved = info.heapRange, info.reservedRangeOffset, info.reservedRangeSize
    yield from is_for_heaps(kind.unusable, info)
    yield from at_most(kind.most_bytes.identifier, area.size, kind.most_bytes.limit, show(area).size)
    yield from is_aligned(kind.address_unit.identifier, area.address, kind.address_unit.limit, show(area).address)
    for unit in kind.reserved_units:
        yield from is_aligned(unit.identifier, offset, unit.limit, show(info).reservedRangeOffset)
    if offset + reserved > area.size:
        yield kind.reserved_outside, f"{show(info).reservedRangeSize} from offset {offset} exceeds {show(area).size}"
    identifier, limit = kind.least_reserved
    if reserved < getattr(limits, limit):
        yield identifier, f"{show(info).reservedRangeSize} is less than {limit} ({getattr(limits, limit)})"


# A reserved range belongs to a command buffer until that is reset or freed.


def _holder(reserved: ReservedRange, other_than: CommandBuffer | None) -> CommandBuffer | None:
    if reserved.buffer is not None:
        for holder, generation in reserved.holders.items():
            commands = holder.to(CommandBuffer)
            if commands and commands is not other_than and commands.generation == generation:
                return commands
    return None


@checks
def reserved_range_is_free(call: Bind) -> Findings:
    kind, info = KINDS[type(call)], call.pBindInfo
    start, size = info.heapRange.address + info.reservedRangeOffset, info.reservedRangeSize
    lock_device()
    for other in current.device.descriptor_memory.reserved.values():
        is_same = other.start == start and other.size == size and other.of_samplers == kind.of_samplers
        if is_same or not intersect(start, size, other.start, other.size):
            continue
        if holder := _holder(other, call.commandBuffer):
            yield (
                kind.reserved_elsewhere,
                f"{show(info).reservedRangeSize} at {start:#x} overlaps the {other.size} bytes at {other.start:#x} "
                f"that {holder} reserves for {'samplers' if other.of_samplers else 'resources'} until it is reset",
            )


def _drop_released() -> None:
    ranges, released = current.device.descriptor_memory.reserved, scratch(List[int])
    for key, reserved in ranges.items():
        if _holder(reserved, None) is None:
            released.append(key)
    for key in released:
        ranges.discard(key)


@tracks
def range_reserved(call: Bind) -> None:
    info, of_samplers = call.pBindInfo, KINDS[type(call)].of_samplers
    start, size = (info.heapRange.address + info.reservedRangeOffset) % 2**64, info.reservedRangeSize
    key, ranges = mixed(mixed(mixed(SEED, start), size), of_samplers), current.device.descriptor_memory.reserved
    lock_device()
    known = ranges.get(key)
    if not known or known.buffer is None:
        _drop_released()
    reserved = ranges.add(key)
    reserved.buffer = buffer_at(start, size, HEAP_USAGE)
    reserved.start, reserved.size, reserved.of_samplers = start, size, of_samplers
    reserved.holders[call.commandBuffer] = call.commandBuffer.generation
