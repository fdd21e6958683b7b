"""One view of the semaphores and command buffers in every kind of batch."""

from collections.abc import Iterator

from .. import Array, vk
from ..state import CommandBuffer, Semaphore

Batched = vk.vkQueueSubmit | vk.vkQueueSubmit2 | vk.vkQueueBindSparse
Batch = vk.VkSubmitInfo | vk.VkSubmitInfo2 | vk.VkBindSparseInfo


def batches(call: Batched) -> Iterator[Batch]:
    if isinstance(call, vk.vkQueueBindSparse):
        yield from call.pBindInfo
    else:
        yield from call.pSubmits


def _value(values: Array[int], index: int) -> int:
    return values[index] if index < len(values) else 0


def waits(batch: Batch) -> Iterator[tuple[Semaphore, int]]:
    """With the value of each timeline semaphore, or 0 if the batch fails to give one."""
    if isinstance(batch, vk.VkSubmitInfo2):
        for info in batch.pWaitSemaphoreInfos:
            yield info.semaphore, info.value
    else:
        for index, semaphore in enumerate(batch.pWaitSemaphores):
            given = batch.find(vk.VkTimelineSemaphoreSubmitInfo) if semaphore.is_timeline else None
            yield semaphore, _value(given.pWaitSemaphoreValues, index) if given else 0


def signals(batch: Batch) -> Iterator[tuple[Semaphore, int]]:
    if isinstance(batch, vk.VkSubmitInfo2):
        for commands in batch.pCommandBufferInfos:
            if stripes := commands.find(vk.VkRenderPassStripeSubmitInfoARM):
                for stripe in stripes.pStripeSemaphoreInfos:
                    yield stripe.semaphore, stripe.value
        for info in batch.pSignalSemaphoreInfos:
            yield info.semaphore, info.value
    else:
        for index, semaphore in enumerate(batch.pSignalSemaphores):
            given = batch.find(vk.VkTimelineSemaphoreSubmitInfo) if semaphore.is_timeline else None
            yield semaphore, _value(given.pSignalSemaphoreValues, index) if given else 0


def command_buffers(batch: Batch) -> Iterator[CommandBuffer]:
    if isinstance(batch, vk.VkSubmitInfo2):
        for info in batch.pCommandBufferInfos:
            yield info.commandBuffer
    elif isinstance(batch, vk.VkSubmitInfo):
        yield from batch.pCommandBuffers
