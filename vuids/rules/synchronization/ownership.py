"""The queue families of barriers, and transfers of ownership between them."""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, features, show, vk
from ...knowledge.addresses import buffers_at
from ...knowledge.barriers import (
    BufferBarrier,
    ImageBarrier,
    ResourceBarrier,
    changes_family,
    holders,
    resource_barriers,
)
from ...knowledge.stages import HOST
from ...knowledge.tolerance import tolerated
from ...state import Buffer, Image

IGNORED, EXTERNAL, FOREIGN = vk.VK_QUEUE_FAMILY_IGNORED, vk.VK_QUEUE_FAMILY_EXTERNAL, vk.VK_QUEUE_FAMILY_FOREIGN_EXT


class UnknownFamily(NamedTuple):
    source: str
    destination: str


EXCLUSIVE = {
    vk.VkBufferMemoryBarrier: UnknownFamily(source="buffer-09095", destination="buffer-09096"),
    vk.VkBufferMemoryBarrier2: UnknownFamily(source="buffer-09095", destination="buffer-09096"),
    vk.VkImageMemoryBarrier: UnknownFamily(source="image-09117", destination="image-09118"),
    vk.VkImageMemoryBarrier2: UnknownFamily(source="image-09117", destination="image-09118"),
    vk.VkMemoryRangeBarrierKHR: UnknownFamily(source="address-13087", destination="address-13088"),
}


class NamedFamily(NamedTuple):
    both: str
    source: str
    destination: str


CONCURRENT = {
    vk.VkBufferMemoryBarrier: NamedFamily(both="None-09049", source="None-09050", destination="None-09051"),
    vk.VkImageMemoryBarrier: NamedFamily(both="None-09052", source="None-09053", destination="None-09054"),
}
WITH_HOST = {
    vk.VkBufferMemoryBarrier2: "srcStageMask-03851",
    vk.VkImageMemoryBarrier2: "srcStageMask-03854",
    vk.VkMemoryRangeBarrierKHR: "srcStageMask-13089",
}


def _resource(barrier: BufferBarrier | ImageBarrier) -> Buffer | Image:
    if isinstance(barrier, vk.VkBufferMemoryBarrier | vk.VkBufferMemoryBarrier2):
        return barrier.buffer
    return barrier.image


def _is_exclusive(barrier: ResourceBarrier) -> bool:
    if isinstance(barrier, vk.VkMemoryRangeBarrierKHR):
        address = barrier.addressRange.address
        return any(True for _ in buffers_at(address)) and not any(each.concurrent for each in buffers_at(address))
    return not _resource(barrier).concurrent


def family_count() -> int:
    return len(current.device.physical_device.queue_families)


def same_family(identifier: str, barrier: ResourceBarrier, where: str) -> Findings:
    if changes_family(barrier):
        yield identifier, f"{show(barrier).srcQueueFamilyIndex} must equal {show(barrier).dstQueueFamilyIndex} {where}"


def _is_enabled(external: str, foreign: str, family: int, shown: object) -> Findings:
    if family == EXTERNAL and not extensions.VK_KHR_external_memory:
        yield external, f"{shown} is VK_QUEUE_FAMILY_EXTERNAL, which needs Vulkan 1.1 or VK_KHR_external_memory"
    if family == FOREIGN and not extensions.VK_EXT_queue_family_foreign:
        yield foreign, f"{shown} is VK_QUEUE_FAMILY_FOREIGN_EXT, which needs VK_EXT_queue_family_foreign"


def _can_own(identifier: str, family: int, shown: object) -> Findings:
    if family >= family_count() and family not in (EXTERNAL, FOREIGN):
        known = f"one of the {family_count()} queue families, VK_QUEUE_FAMILY_EXTERNAL or VK_QUEUE_FAMILY_FOREIGN_EXT"
        message = f"{shown} takes part in an ownership transfer, so it must be {known}"
        yield identifier, tolerated(identifier, message, harmless=family == IGNORED)


@checks
def families_exist(barrier: ResourceBarrier) -> Findings:
    source, destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    yield from _is_enabled(
        external="None-09097",
        foreign="srcQueueFamilyIndex-09099",
        family=source,
        shown=show(barrier).srcQueueFamilyIndex,
    )
    yield from _is_enabled(
        external="None-09098",
        foreign="dstQueueFamilyIndex-09100",
        family=destination,
        shown=show(barrier).dstQueueFamilyIndex,
    )
    if source != destination and _is_exclusive(barrier):
        of_source, of_destination = EXCLUSIVE[type(barrier)]
        yield from _can_own(of_source, source, show(barrier).srcQueueFamilyIndex)
        yield from _can_own(of_destination, destination, show(barrier).dstQueueFamilyIndex)


@checks
def concurrent_resource(barrier: vk.VkBufferMemoryBarrier | vk.VkImageMemoryBarrier) -> Findings:
    source, destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    if source == destination == IGNORED or features.synchronization2 or not _resource(barrier).concurrent:
        return
    both, of_source, of_destination = CONCURRENT[type(barrier)]
    reason = f"as {_resource(barrier)} is shared concurrently and the synchronization2 feature is off"
    if source != IGNORED and destination != IGNORED:
        yield (
            both,
            f"{show(barrier).srcQueueFamilyIndex} or {show(barrier).dstQueueFamilyIndex} must be "
            f"VK_QUEUE_FAMILY_IGNORED, {reason}",
        )
    # The extension for foreign queues lets them stand wherever external ones can.
    if source not in (IGNORED, EXTERNAL, FOREIGN):
        yield of_source, f"{show(barrier).srcQueueFamilyIndex} must be ignored or external, {reason}"
    if destination not in (IGNORED, EXTERNAL, FOREIGN):
        yield of_destination, f"{show(barrier).dstQueueFamilyIndex} must be ignored or external, {reason}"


@checks
def host_transfers_nothing(
    barrier: vk.VkBufferMemoryBarrier2 | vk.VkImageMemoryBarrier2 | vk.VkMemoryRangeBarrierKHR,
) -> Findings:
    if (barrier.srcStageMask | barrier.dstStageMask) & HOST:
        yield from same_family(WITH_HOST[type(barrier)], barrier, "in a barrier with the host stage")


@checks
def command_with_host_transfers_nothing(call: vk.vkCmdPipelineBarrier) -> Findings:
    if (call.srcStageMask | call.dstStageMask) & HOST:
        for image in call.pImageMemoryBarriers:
            yield from same_family("srcStageMask-09633", image, "in a barrier with the host stage")
        for buffer in call.pBufferMemoryBarriers:
            yield from same_family("srcStageMask-09634", buffer, "in a barrier with the host stage")


@checks
def wait_transfers_nothing(call: vk.vkCmdWaitEvents) -> Findings:
    for barrier in resource_barriers(call):
        yield from same_family("srcQueueFamilyIndex-02803", barrier, "in this command")


@checks
def transfer_involves_own_family(call: vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2) -> Findings:
    family = call.commandBuffer.pool.family
    for holder in holders(call):
        for barrier in resource_barriers(holder):
            ends = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
            if changes_family(barrier) and family not in ends and IGNORED not in ends and _is_exclusive(barrier):
                yield (
                    "srcQueueFamilyIndex-10388"
                    if isinstance(call, vk.vkCmdPipelineBarrier)
                    else "srcQueueFamilyIndex-10387",
                    f"{show(barrier).srcQueueFamilyIndex} or {show(barrier).dstQueueFamilyIndex} must be {family}, "
                    f"the queue family of {call.commandBuffer}",
                )
