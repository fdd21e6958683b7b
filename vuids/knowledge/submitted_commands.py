"""The command buffers that one call submits, in order."""

from collections.abc import Iterator

from .. import show, vk
from ..state import CommandBuffer
from .batches import command_buffers

Submit = vk.vkQueueSubmit | vk.vkQueueSubmit2
SubmitInfo = vk.VkSubmitInfo | vk.VkSubmitInfo2


def submitted_by(call: Submit) -> Iterator[CommandBuffer]:
    """In submission order."""
    for batch in call.pSubmits:
        yield from command_buffers(batch)


def shown_in(call: Submit, position: int) -> str:
    """The path and name of a command buffer, by its position in the whole call."""
    for batch in call.pSubmits:
        count = len(batch.pCommandBuffers) if isinstance(batch, vk.VkSubmitInfo) else len(batch.pCommandBufferInfos)
        if position < count:
            break
        position -= count
    if isinstance(batch, vk.VkSubmitInfo):
        return f"{show(batch).pCommandBuffers[position]}"
    return f"{show(batch.pCommandBufferInfos[position]).commandBuffer}"
