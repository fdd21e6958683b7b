"""Ranges that a command declares to be fully bound, against the holes that sparse buffers have when it is submitted."""

from ... import Findings, checks, current, tracks, tracks_before, vk
from ...api.wording import located
from ...knowledge.addresses import buffers_at
from ...knowledge.secondaries import taken_over
from ...knowledge.submitted_commands import Submit, submitted_by
from ...models.progress import may_be_held_back, runs_in_order
from ...state import Buffer
from ...state.sparse import Promise
from .aliasing import END

Range = vk.VkDeviceAddressRangeKHR | vk.VkStridedDeviceAddressRangeKHR
Draw = vk.vkCmdDrawIndirect2KHR | vk.vkCmdDrawIndexedIndirect2KHR | vk.vkCmdDrawMeshTasksIndirect2EXT
CountedDraw = (
    vk.vkCmdDrawIndirectCount2KHR | vk.vkCmdDrawIndexedIndirectCount2KHR | vk.vkCmdDrawMeshTasksIndirectCount2EXT
)

FILL, UPDATE, RESULTS, SOURCE, TARGET, TEXELS, MARKER, DRAWS, COUNT, COUNTER, DISPATCH = range(11)
IDENTIFIERS = {
    FILL: "VUID-vkCmdFillMemoryKHR-pDstRange-13097",
    UPDATE: "VUID-vkCmdUpdateMemoryKHR-pDstRange-13097",
    RESULTS: "VUID-vkCmdCopyQueryPoolResultsToMemoryKHR-pDstRange-13097",
    SOURCE: "VUID-VkDeviceMemoryCopyKHR-srcRange-13097",
    TARGET: "VUID-VkDeviceMemoryCopyKHR-dstRange-13097",
    TEXELS: "VUID-VkDeviceMemoryImageCopyKHR-addressRange-13097",
    MARKER: "VUID-VkMemoryMarkerInfoAMD-dstRange-13097",
    DRAWS: "VUID-VkDrawIndirect2InfoKHR-addressRange-13097",
    COUNT: "VUID-VkDrawIndirectCount2InfoKHR-countAddressRange-13097",
    COUNTER: "VUID-VkBindTransformFeedbackBuffer2InfoEXT-addressRange-13097",
    DISPATCH: "VUID-VkDispatchIndirect2InfoKHR-addressRange-13097",
}

# Recording


def _promise(kind: int, area: Range, flags: int) -> None:
    """Conditional rendering may drop the command, and with it the access."""
    if not flags & vk.VK_ADDRESS_COMMAND_FULLY_BOUND_BIT_KHR or not current.device.resources.sparse_total:
        return
    recording = current.command_buffer.recording
    if not recording.in_conditional_rendering:
        promise = recording.promises.add()
        promise.kind, promise.address, promise.size, promise.site = kind, area.address, area.size, current.site


@tracks
def filled(call: vk.vkCmdFillMemoryKHR) -> None:
    _promise(FILL, call.pDstRange, call.dstFlags)


@tracks
def updated(call: vk.vkCmdUpdateMemoryKHR) -> None:
    _promise(UPDATE, call.pDstRange, call.dstFlags)


@tracks
def results_copied(call: vk.vkCmdCopyQueryPoolResultsToMemoryKHR) -> None:
    if call.queryCount:
        _promise(RESULTS, call.pDstRange, call.dstFlags)


@tracks
def copied(call: vk.vkCmdCopyMemoryKHR) -> None:
    if info := call.pCopyMemoryInfo:
        for region in info.pRegions:
            _promise(SOURCE, region.srcRange, region.srcFlags)
            _promise(TARGET, region.dstRange, region.dstFlags)


@tracks
def copied_with_image(call: vk.vkCmdCopyMemoryToImageKHR | vk.vkCmdCopyImageToMemoryKHR) -> None:
    if info := call.pCopyMemoryInfo:
        for region in info.pRegions:
            _promise(TEXELS, region.addressRange, region.addressFlags)


@tracks
def marked(call: vk.vkCmdWriteMarkerToMemoryAMD) -> None:
    _promise(MARKER, call.pInfo.dstRange, call.pInfo.dstFlags)


@tracks
def drawn(call: Draw) -> None:
    if call.pInfo.drawCount:
        _promise(DRAWS, call.pInfo.addressRange, call.pInfo.addressFlags)


@tracks
def drawn_by_count(call: CountedDraw) -> None:
    if call.pInfo.maxDrawCount:
        _promise(COUNT, call.pInfo.countAddressRange, call.pInfo.countAddressFlags)


@tracks
def drawn_by_bytes(call: vk.vkCmdDrawIndirectByteCount2EXT) -> None:
    if call.instanceCount:
        _promise(COUNTER, call.pCounterInfo.addressRange, call.pCounterInfo.addressFlags)


@tracks
def dispatched(call: vk.vkCmdDispatchIndirect2KHR) -> None:
    _promise(DISPATCH, call.pInfo.addressRange, call.pInfo.addressFlags)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recording = call.commandBuffer.recording
    if current.device.resources.sparse_total and not recording.in_conditional_rendering:
        for secondary in taken_over(call):
            for promise in secondary.recording.promises:
                recording.promises.append(promise)


# Binding and submission


def _unbinds_in_order(call: vk.vkQueueBindSparse) -> bool:
    """In a device group, the other devices keep their memory."""
    for info in call.pBindInfo:
        if any(semaphore.is_timeline for semaphore in info.pWaitSemaphores):
            return False
    return current.device.group_size <= 1 and not may_be_held_back()


@tracks_before
def bound(call: vk.vkQueueBindSparse) -> None:
    """Before the driver has it, as another thread may see the binding finish before this call returns."""
    unbinds = _unbinds_in_order(call)
    for info in call.pBindInfo:
        for of_buffer in info.pBufferBinds:
            for bind in of_buffer.pBinds:
                start, end = min(bind.resourceOffset, END), min(bind.resourceOffset + bind.size, END)
                if bind.raw.memory:
                    of_buffer.buffer.resident.set(start, end, 1)
                elif unbinds:
                    of_buffer.buffer.resident.erase(start, end)


def _hole_in(buffer: Buffer, promise: Promise) -> int:
    """The offset of the first, or END."""
    start = min(max(promise.address - buffer.address, 0), END)
    if buffer.flags & vk.VK_BUFFER_CREATE_SPARSE_BINDING_BIT:
        for hole, _ in buffer.resident.gaps(start, min(start + promise.size, buffer.size, END)):
            return hole
    return END


def _is_kept(promise: Promise) -> Findings:
    if any(_hole_in(buffer, promise) == END for buffer in buffers_at(promise.address)):
        return
    for buffer in buffers_at(promise.address):
        message = (
            f"the {promise.size} bytes at {promise.address:#x} have VK_ADDRESS_COMMAND_FULLY_BOUND_BIT_KHR, "
            f"but {buffer} has no memory at offset {_hole_in(buffer, promise)}"
        )
        yield IDENTIFIERS[promise.kind], located(message, at=promise.site)
        return


@checks
def promises_are_kept(call: Submit) -> Findings:
    if not current.device.resources.sparse_total:
        return
    for commands in submitted_by(call):
        if len(commands.recording.promises) and runs_in_order(call):
            for promise in commands.recording.promises:
                yield from _is_kept(promise)
