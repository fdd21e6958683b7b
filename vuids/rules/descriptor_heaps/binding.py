"""Follows the heaps that a command buffer binds or inherits, its push data, and what else that data may point to."""

from ... import current, features, limits, tracks, vk
from ...api.views import number_at
from ...knowledge.descriptor_sets import WithoutHeaps
from ...models.used_descriptors import Generated
from ...state.heaps import PUSHED, Heap


def _bind(heap: Heap, info: vk.VkBindHeapInfoEXT) -> None:
    heap.is_bound, heap.address, heap.size = True, info.heapRange.address, info.heapRange.size
    heap.offset, heap.reserved = info.reservedRangeOffset, info.reservedRangeSize


@tracks
def resource_heap_bound(call: vk.vkCmdBindResourceHeapEXT) -> None:
    _bind(call.commandBuffer.recording.heaps.resources, call.pBindInfo)


@tracks
def sampler_heap_bound(call: vk.vkCmdBindSamplerHeapEXT) -> None:
    _bind(call.commandBuffer.recording.heaps.samplers, call.pBindInfo)


@tracks
def heaps_inherited(call: vk.vkBeginCommandBuffer) -> None:
    commands = call.commandBuffer
    if commands.primary or not features.descriptorHeap or not (inheritance := call.pBeginInfo.pInheritanceInfo):
        return
    if given := inheritance.find(vk.VkCommandBufferInheritanceDescriptorHeapInfoEXT):
        commands.recording.inheritance.resource_heap = given.raw.pResourceHeapBindInfo != 0
        commands.recording.inheritance.sampler_heap = given.raw.pSamplerHeapBindInfo != 0
        if resources := given.pResourceHeapBindInfo:
            _bind(commands.recording.heaps.resources, resources)
        if samplers := given.pSamplerHeapBindInfo:
            _bind(commands.recording.heaps.samplers, samplers)


@tracks
def data_pushed(call: vk.vkCmdPushDataEXT) -> None:
    info, words = call.pPushDataInfo, call.commandBuffer.recording.heaps.words
    if (bank := info.find(vk.VkPushConstantBankInfoNV)) and bank.bank:
        return
    first, end = info.offset // 4, min(info.offset + info.data.size, limits.maxPushDataSize) // 4
    if len(words) < end:
        words.resize(end)
    for position in range(first, end):
        words[position] = PUSHED | number_at(info.data.raw.address + 4 * (position - first), "I")


@tracks
def heaps_lost(call: WithoutHeaps) -> None:
    if features.descriptorHeap:
        heaps = call.commandBuffer.recording.heaps
        heaps.resources.is_bound = heaps.samplers.is_bound = False
        heaps.words.clear()


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    """A heap that all of them inherit stays bound."""
    if not features.descriptorHeap:
        return
    heaps = call.commandBuffer.recording.heaps
    heaps.words.clear()
    for secondary in call.pCommandBuffers:
        heaps.samplers.is_bound = heaps.samplers.is_bound and secondary.recording.inheritance.sampler_heap
        heaps.resources.is_bound = heaps.resources.is_bound and secondary.recording.inheritance.resource_heap


# Generated commands


@tracks
def commands_generated(call: Generated) -> None:
    if call.pGeneratedCommandsInfo.indirectCommandsLayout.pushes_data:
        call.commandBuffer.recording.heaps.words.clear()


# Acceleration structures


@tracks
def address_retrieved(call: vk.vkGetAccelerationStructureDeviceAddressKHR) -> None:
    if features.descriptorHeap or features.descriptorBuffer:
        current.device.acceleration_addresses.add(call.result)
        sizes = current.device.descriptor_memory.structure_sizes
        sizes[call.result] = max(sizes.get(call.result, 0), call.pInfo.accelerationStructure.size)


@tracks
def handle_retrieved(call: vk.vkGetAccelerationStructureHandleNV) -> None:
    if (features.descriptorHeap or features.descriptorBuffer) and call.dataSize >= 8:
        current.device.acceleration_addresses.add(number_at(call.raw.pData, "Q"))
