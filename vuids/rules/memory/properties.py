"""Commands that ask about an allocation or a heap, or need a particular kind of one."""

from ... import Findings, checks, features, show, vk
from ...api.driver import ask, blank
from ...knowledge.bindings import REPLAYABLE


@checks
def commitment(call: vk.vkGetDeviceMemoryCommitment) -> Findings:
    if not call.memory.property_flags & vk.VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT:
        yield "memory-00690", f"{show(call).memory} is of type {call.memory.type_index}, which is not lazily allocated"


@checks
def tile_memory(bind: vk.VkTileMemoryBindInfoQCOM) -> Findings:
    if not bind.memory.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM:
        yield "memory-10726", f"{show(bind).memory} is of type {bind.memory.type_index}, which is not tile memory"


@checks
def peers(call: vk.vkGetDeviceGroupPeerMemoryFeatures) -> Findings:
    count, local, remote = call.device.group_size, show(call).localDeviceIndex, show(call).remoteDeviceIndex
    if call.localDeviceIndex >= count:
        yield "localDeviceIndex-00692", f"{local} must be less than the number of physical devices ({count})"
    if call.remoteDeviceIndex >= count:
        yield "remoteDeviceIndex-00693", f"{remote} must be less than the number of physical devices ({count})"
    if call.localDeviceIndex == call.remoteDeviceIndex:
        yield "localDeviceIndex-00694", f"{local} and {remote} must differ"


@checks
def peer_heap(call: vk.vkGetDeviceGroupPeerMemoryFeatures) -> Findings:
    memory = blank(vk.VkPhysicalDeviceMemoryProperties)
    ask(vk.vkGetPhysicalDeviceMemoryProperties, call.device.physical_device, memory)
    if call.heapIndex >= memory.memoryHeapCount:
        yield "heapIndex-00691", f"{show(call).heapIndex} must be less than memoryHeapCount ({memory.memoryHeapCount})"


@checks
def capture_features(call: vk.vkGetDeviceMemoryOpaqueCaptureAddress) -> Findings:
    if not (features.bufferDeviceAddress and features.bufferDeviceAddressCaptureReplay):
        yield "None-03334", "bufferDeviceAddress and bufferDeviceAddressCaptureReplay must both be enabled"
    if call.device.group_size > 1 and not features.bufferDeviceAddressMultiDevice:
        yield "device-03335", f"{show(call).device} is a group, but bufferDeviceAddressMultiDevice is not enabled"


@checks
def memory_can_be_captured(call: vk.vkGetDeviceMemoryOpaqueCaptureAddress) -> Findings:
    flags, memory = call.pInfo.memory.allocate_flags, show(call).pInfo.memory
    if not flags & REPLAYABLE:
        yield "pInfo-10727", f"{memory} was allocated without VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT"
    if not flags & vk.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT:
        yield (
            "VUID-VkDeviceMemoryOpaqueCaptureAddressInfo-memory-03336",
            f"{memory} was allocated without VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT",
        )
