"""Barriers on buffers, address ranges and tensors."""

from ... import Findings, checks, current, show, vk
from ...knowledge.address_flags import describe_range, statements
from ...knowledge.barriers import BufferBarrier
from ...knowledge.resources import has_memory
from ...knowledge.tensors import tensor_has_memory
from .ownership import IGNORED, family_count

ADDRESS_FLAGS = statements("addressRange", "addressFlags")


@checks
def buffer_range(barrier: BufferBarrier) -> Findings:
    buffer = barrier.buffer
    if barrier.offset >= buffer.size:
        yield "offset-01187", f"{show(barrier).offset} must be less than the {buffer.size} bytes of {buffer}"
    elif barrier.size != vk.VK_WHOLE_SIZE and barrier.size > buffer.size - barrier.offset:
        yield (
            "size-01189",
            f"{show(barrier).size} from offset {barrier.offset} exceeds the {buffer.size} bytes of {buffer}",
        )
    if not barrier.size:
        yield "size-01188", f"{show(barrier).size} must be greater than 0, or VK_WHOLE_SIZE"
    yield from has_memory("buffer-01931", buffer, show(barrier).buffer)


@checks
def address_range(barrier: vk.VkMemoryRangeBarrierKHR) -> Findings:
    address = barrier.addressRange.address
    yield from describe_range(ADDRESS_FLAGS, address, barrier.addressFlags, show(barrier).addressFlags)


@checks
def tensor(barrier: vk.VkTensorMemoryBarrierARM) -> Findings:
    source, destination = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
    yield from tensor_has_memory("tensor-09758", barrier.tensor, show(barrier).tensor)
    if source == destination == IGNORED:
        return
    families = f"{show(barrier).srcQueueFamilyIndex} and {show(barrier).dstQueueFamilyIndex}"
    if barrier.tensor.concurrent:
        yield "tensor-09755", f"{families} must be VK_QUEUE_FAMILY_IGNORED, as {barrier.tensor} is shared concurrently"
    elif max(source, destination) >= family_count():
        yield "tensor-09756", f"{families} must both be ignored, or both among the {family_count()} queue families"
    elif current.command_buffer.pool.family not in (source, destination):
        yield "tensor-09757", f"{families} must include {current.command_buffer.pool.family}, the command buffer's"
