"""Whether a micromap has been constructed, and allows compaction, by the time that a command reads it.

A host command is judged at once. A recorded one is judged when it is submitted, since the build may be recorded later.
"""

from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.batches import command_buffers, waits
from ...state import CommandBuffer, Micromap

COMPACTED_SIZE = vk.VK_QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT
COMPACT = vk.VK_COPY_MICROMAP_MODE_COMPACT_EXT

UNCONSTRUCTED = "has never been the destination of a build or a copy"
UNCOMPACTABLE = "was built without VK_BUILD_MICROMAP_ALLOW_COMPACTION_BIT_EXT"


class Demand(NamedTuple):
    bit: int
    command: str
    identifier: str
    compaction: bool


COPIED, COMPACTED, SERIALIZED, MEASURED, MEASURED_COMPACTED = 1, 2, 4, 8, 16
DEMANDS = (
    Demand(COPIED, "vkCmdCopyMicromapEXT", "VUID-vkCmdCopyMicromapEXT-src-07532", False),
    Demand(COMPACTED, "vkCmdCopyMicromapEXT", "VUID-VkCopyMicromapInfoEXT-mode-07533", True),
    Demand(SERIALIZED, "vkCmdCopyMicromapToMemoryEXT", "VUID-VkCopyMicromapToMemoryInfoEXT-src-07540", False),
    Demand(
        MEASURED, "vkCmdWriteMicromapsPropertiesEXT", "VUID-vkCmdWriteMicromapsPropertiesEXT-pMicromaps-11662", False
    ),
    Demand(
        MEASURED_COMPACTED,
        "vkCmdWriteMicromapsPropertiesEXT",
        "VUID-vkCmdWriteMicromapsPropertiesEXT-pMicromaps-07502",
        True,
    ),
)


def _falls_short(micromap: Micromap, compaction: bool) -> bool:
    return micromap.constructed and not micromap.may_compact if compaction else not micromap.constructed


# On the host


@checks
def copied_on_the_host(call: vk.vkCopyMicromapEXT) -> Findings:
    info = call.pInfo
    if _falls_short(info.src, False):
        yield "src-11670", f"{show(info).src} {UNCONSTRUCTED}"
    if info.mode == COMPACT and _falls_short(info.src, True):
        yield "VUID-VkCopyMicromapInfoEXT-mode-07533", f"{show(info).src} cannot be compacted: it {UNCOMPACTABLE}"


@checks
def serialized_on_the_host(call: vk.vkCopyMicromapToMemoryEXT) -> Findings:
    if _falls_short(call.pInfo.src, False):
        yield "VUID-VkCopyMicromapToMemoryInfoEXT-src-07540", f"{show(call).pInfo.src} {UNCONSTRUCTED}"


@checks
def measured_on_the_host(call: vk.vkWriteMicromapsPropertiesEXT) -> Findings:
    for index, micromap in enumerate(call.pMicromaps):
        if _falls_short(micromap, False):
            yield "pMicromaps-11671", f"{show(call).pMicromaps[index]} {UNCONSTRUCTED}"
        if call.queryType == COMPACTED_SIZE and _falls_short(micromap, True):
            yield "pMicromaps-07502", f"{show(call).pMicromaps[index]} has no compacted size: it {UNCOMPACTABLE}"


# On the device


def _demand(commands: CommandBuffer, micromap: Micromap, bits: int) -> None:
    demands = commands.recording.micromap_demands
    demands[micromap] = demands.get(micromap, 0) | bits


@tracks
def copy_recorded(call: vk.vkCmdCopyMicromapEXT) -> None:
    _demand(call.commandBuffer, call.pInfo.src, COPIED | COMPACTED if call.pInfo.mode == COMPACT else COPIED)


@tracks
def serialization_recorded(call: vk.vkCmdCopyMicromapToMemoryEXT) -> None:
    _demand(call.commandBuffer, call.pInfo.src, SERIALIZED)


@tracks
def query_recorded(call: vk.vkCmdWriteMicromapsPropertiesEXT) -> None:
    bits = MEASURED | MEASURED_COMPACTED if call.queryType == COMPACTED_SIZE else MEASURED
    for micromap in call.pMicromaps:
        _demand(call.commandBuffer, micromap, bits)


@tracks
def secondaries_recorded(call: vk.vkCmdExecuteCommands) -> None:
    for secondary in call.pCommandBuffers:
        for micromap, bits in secondary.recording.micromap_demands.items():
            _demand(call.commandBuffer, micromap, bits)


@checks
def demands_are_met(batch: vk.VkSubmitInfo | vk.VkSubmitInfo2) -> Findings:
    for commands in command_buffers(batch):
        for micromap, bits in commands.recording.micromap_demands.items():
            if any(semaphore.is_timeline for semaphore, _ in waits(batch)):
                return  # it may be waiting for a build that is yet to be recorded
            for demand in DEMANDS:
                if bits & demand.bit and _falls_short(micromap, demand.compaction):
                    fault = UNCOMPACTABLE if demand.compaction else UNCONSTRUCTED
                    yield demand.identifier, f"a {demand.command} in {commands} reads {micromap}, which {fault}"


# Construction


def _construct(micromap: Micromap, on_device: bool, may_compact: bool) -> None:
    micromap.may_compact = may_compact or (micromap.may_compact and (on_device or micromap.on_device))
    micromap.on_device = on_device or micromap.on_device
    micromap.constructed, micromap.serialized_size = True, 0


@tracks
def built(call: vk.vkBuildMicromapsEXT | vk.vkCmdBuildMicromapsEXT) -> None:
    for info in call.pInfos:
        if micromap := info.dstMicromap:
            may_compact = info.flags & vk.VK_BUILD_MICROMAP_ALLOW_COMPACTION_BIT_EXT != 0
            _construct(micromap, isinstance(call, vk.vkCmdBuildMicromapsEXT), may_compact)
            if isinstance(call, vk.vkCmdBuildMicromapsEXT):
                call.commandBuffer.refer(micromap)


@tracks
def copied(call: vk.vkCopyMicromapEXT | vk.vkCopyMemoryToMicromapEXT) -> None:
    """How the original was built is not followed through a copy."""
    _construct(call.pInfo.dst, False, True)


@tracks
def copy_destination_recorded(call: vk.vkCmdCopyMicromapEXT | vk.vkCmdCopyMemoryToMicromapEXT) -> None:
    _construct(call.pInfo.dst, True, True)
