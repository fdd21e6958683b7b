"""One view of the barriers in both generations of commands."""

from collections.abc import Iterator

from .. import current, vk

OldCommand = vk.vkCmdPipelineBarrier | vk.vkCmdWaitEvents
NewCommand = vk.vkCmdPipelineBarrier2 | vk.vkCmdWaitEvents2 | vk.vkCmdSetEvent2
Holder = OldCommand | vk.VkDependencyInfo
"""What has the three arrays of barriers."""

BufferBarrier = vk.VkBufferMemoryBarrier | vk.VkBufferMemoryBarrier2
ImageBarrier = vk.VkImageMemoryBarrier | vk.VkImageMemoryBarrier2
ResourceBarrier = BufferBarrier | ImageBarrier | vk.VkMemoryRangeBarrierKHR
Barrier = vk.VkMemoryBarrier | vk.VkMemoryBarrier2 | ResourceBarrier
Barrier2 = vk.VkMemoryBarrier2 | vk.VkBufferMemoryBarrier2 | vk.VkImageMemoryBarrier2


def holders(call: OldCommand | NewCommand) -> Iterator[Holder]:
    if isinstance(call, vk.vkCmdWaitEvents2):
        yield from call.pDependencyInfos
    elif isinstance(call, vk.vkCmdPipelineBarrier2 | vk.vkCmdSetEvent2):
        yield call.pDependencyInfo
    else:
        yield call


def dependency_infos(call: vk.vkCmdWaitEvents2 | vk.vkCmdSetEvent2) -> Iterator[vk.VkDependencyInfo]:
    if isinstance(call, vk.vkCmdWaitEvents2):
        yield from call.pDependencyInfos
    else:
        yield call.pDependencyInfo


def all_barriers(info: vk.VkDependencyInfo) -> Iterator[Barrier2]:
    yield from info.pMemoryBarriers
    yield from info.pBufferMemoryBarriers
    yield from info.pImageMemoryBarriers


def resource_barriers(holder: Holder) -> Iterator[BufferBarrier | ImageBarrier]:
    yield from holder.pBufferMemoryBarriers
    yield from holder.pImageMemoryBarriers


def source_stages(info: vk.VkDependencyInfo) -> int:
    stages = 0
    for barrier in all_barriers(info):
        stages |= barrier.srcStageMask
    return stages


def destination_stages(info: vk.VkDependencyInfo) -> int:
    stages = 0
    for barrier in all_barriers(info):
        stages |= barrier.dstStageMask
    return stages


def changes_family(barrier: ResourceBarrier) -> bool:
    return barrier.srcQueueFamilyIndex != barrier.dstQueueFamilyIndex


def source_is_elsewhere(barrier: Barrier) -> bool:
    """Then the barrier acquires ownership, and its source masks mean nothing here."""
    if isinstance(barrier, vk.VkMemoryBarrier | vk.VkMemoryBarrier2):
        return False
    return changes_family(barrier) and barrier.srcQueueFamilyIndex != current.command_buffer.pool.family


def destination_is_elsewhere(barrier: Barrier) -> bool:
    if isinstance(barrier, vk.VkMemoryBarrier | vk.VkMemoryBarrier2):
        return False
    return changes_family(barrier) and barrier.dstQueueFamilyIndex != current.command_buffer.pool.family
