"""Building micromaps: the destination, the inputs and the scratch memory."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, current, features, named, show, vk
from ...api.containers import Map, scratch
from ...api.driver import ask, blank
from ...api.inspection import writable
from ...api.lifetime import lookup
from ...api.native import WORD_MASK
from ...api.ranges import RangeMap
from ...api.records import Row
from ...knowledge.address_ranges import address_has_room, address_has_usage, is_device_address
from ...knowledge.comparisons import is_aligned, is_multiple
from ...knowledge.implicit import about_memory
from ...knowledge.placements import host_can_reach, place_has_memory
from ...models.scratch_memory import place_of_scratch
from ...state import Micromap
from .formats import usages_are_sound
from .storage import DEVICE_ALIGNMENT

Build = vk.vkBuildMicromapsEXT | vk.vkCmdBuildMicromapsEXT

INPUT = vk.VK_BUFFER_USAGE_MICROMAP_BUILD_INPUT_READ_ONLY_BIT_EXT
STORAGE = vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT

# By how many of the two overlapping ranges are scratch memory.
OVERLAPS = {
    vk.vkBuildMicromapsEXT: ("dstMicromap-11667", "dstMicromap-11668", "scratchData-11669"),
    vk.vkCmdBuildMicromapsEXT: ("dstMicromap-11649", "dstMicromap-11650", "scratchData-11651"),
}


class Span(NamedTuple):
    space: int  # the handle of a memory object, or else a kind of address
    start: int
    size: int
    is_scratch: bool
    build: int


class BuildOccupant(Row):
    build: int
    size: int


class BuildSpans(Row):
    micromaps: RangeMap[BuildOccupant]
    scratch: RangeMap[BuildOccupant]


def _destination(info: vk.VkMicromapBuildInfoEXT) -> Micromap | None:
    found = lookup("VkMicromapEXT", info.raw.dstMicromap)
    return info.dstMicromap if found and found.parent is current.device else None


@checks
def destinations(call: Build) -> Findings:
    for info in call.pInfos:
        if info.mode != vk.VK_BUILD_MICROMAP_MODE_BUILD_EXT:
            yield "mode-07462", f"{show(info).mode} is not a VkBuildMicromapModeEXT value"
        micromap = _destination(info)
        if not micromap:
            yield "dstMicromap-07463", f"{show(info).dstMicromap} is not a live VkMicromapEXT of {current.device}"
        elif micromap.type != info.type:
            yield (
                "pInfos-07464",
                f"{show(info).type} is not that of {micromap} ({named('VkMicromapTypeEXT', micromap.type)})",
            )


@checks
def host_destinations(call: vk.vkBuildMicromapsEXT) -> Findings:
    for info in call.pInfos:
        if micromap := _destination(info):
            yield from host_can_reach(
                host_visible="pInfos-07552", one_instance="pInfos-07557", placed=micromap, shown=show(info).dstMicromap
            )


@checks
def device_destinations(call: vk.vkCmdBuildMicromapsEXT) -> Findings:
    for info in call.pInfos:
        if micromap := _destination(info):
            yield from place_has_memory("pInfos-07508", micromap, show(info).dstMicromap)


def _input(identifier: str, address: int, shown: object) -> Findings:
    yield from is_device_address(identifier, address, shown)
    yield from address_has_usage("data-07510", address, INPUT, shown)
    yield from is_multiple("pInfos-07515", address, DEVICE_ALIGNMENT, shown)


@checks
def device_inputs(call: vk.vkCmdBuildMicromapsEXT) -> Findings:
    for info in call.pInfos:
        yield from _input("pInfos-10896", info.data.deviceAddress, show(info).data.deviceAddress)
        yield from _input("pInfos-10897", info.triangleArray.deviceAddress, show(info).triangleArray.deviceAddress)


@checks
def device_scratch(call: vk.vkCmdBuildMicromapsEXT) -> Findings:
    for info in call.pInfos:
        address, shown = info.scratchData.deviceAddress, show(info).scratchData.deviceAddress
        yield from address_has_usage("pInfos-07511", address, STORAGE, shown)
        yield from is_aligned("pInfos-07514", address, "minAccelerationStructureScratchOffsetAlignment", shown)


# What depends on the sizes that the driver gives for a build


def _sizes(info: vk.VkMicromapBuildInfoEXT, build_type: int) -> vk.VkMicromapBuildSizesInfoEXT:
    """The question is put with only those members that the answer depends on, as the others may be garbage."""
    question = blank(
        vk.VkMicromapBuildInfoEXT,
        type=info.type,
        flags=info.flags,
        usageCountsCount=info.usageCountsCount,
        pUsageCounts=info.raw.pUsageCounts,
        ppUsageCounts=info.raw.ppUsageCounts,
    )
    sizes = blank(vk.VkMicromapBuildSizesInfoEXT)
    ask(vk.vkGetMicromapBuildSizesEXT, current.device, build_type, question, sizes)
    return sizes


@checks
def room_for_the_builds(call: Build) -> Findings:
    if not features.micromapEXT:
        return
    on_host = isinstance(call, vk.vkBuildMicromapsEXT)
    build_type = vk.VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR
    if on_host:
        build_type = vk.VK_ACCELERATION_STRUCTURE_BUILD_TYPE_HOST_KHR
    taken = scratch(Map[int, BuildSpans])
    for index, info in enumerate(call.pInfos):
        if not usages_are_sound(info):
            continue
        sizes = _sizes(info, build_type)
        if micromap := _destination(info):
            if micromap.size < sizes.micromapSize:
                yield (
                    "pInfos-07461",
                    f"{show(info).dstMicromap} has {micromap.size} bytes, but the build needs {sizes.micromapSize}",
                )
            for span in _micromap_span(micromap, min(micromap.size, sizes.micromapSize), index):
                yield from _occupy(call, taken, span)
        if size := sizes.buildScratchSize:
            if on_host:
                yield from _host_scratch(info, size)
            else:
                yield from _device_scratch(info, size)
            if address := info.scratchData.deviceAddress:
                place = place_of_scratch(address, on_host)
                yield from _occupy(call, taken, Span(place.space, place.start, size, True, index))


def _host_scratch(info: vk.VkMicromapBuildInfoEXT, size: int) -> Findings:
    if not writable(address := info.scratchData.hostAddress, size):
        yield "pInfos-07556", about_memory(show(info).scratchData.hostAddress, address, size, "writable")


def _device_scratch(info: vk.VkMicromapBuildInfoEXT, size: int) -> Findings:
    address, shown = info.scratchData.deviceAddress, show(info).scratchData.deviceAddress
    yield from is_device_address("pInfos-07512", address, shown)
    yield from address_has_room("pInfos-07509", address, size, shown)


def _micromap_span(micromap: Micromap, size: int, index: int) -> Iterator[Span]:
    if (buffer := micromap.buffer) and buffer.memory and size:
        yield Span(buffer.memory.handle, buffer.memory_offset + micromap.offset, size, False, index)


def _occupy(call: Build, taken: Map[int, BuildSpans], span: Span) -> Findings:
    """Each span meets, for micromaps and for scratch memory, the latest that has covered each of its bytes."""
    spans, end = taken.add(span.space), min(span.start + span.size, WORD_MASK)
    for is_scratch, earlier in ((False, spans.micromaps), (True, spans.scratch)):
        for _, _, other in earlier.parts(span.start, end):
            shown = _show_span(call, is_scratch, other.build, other.size)
            yield (
                OVERLAPS[type(call)][is_scratch + span.is_scratch],
                f"{shown} overlaps {_show_span(call, span.is_scratch, span.build, span.size)}",
            )
            break
    for _, _, own in (spans.scratch if span.is_scratch else spans.micromaps).edit(span.start, end):
        own.build, own.size = span.build, span.size


def _show_span(call: Build, is_scratch: bool, build: int, size: int) -> str:
    info = show(call).pInfos[build]
    return f"{info.scratchData if is_scratch else info.dstMicromap} ({size} bytes)"
