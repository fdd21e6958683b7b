"""Allocating and freeing device memory."""

from ... import current, tracks, vk
from ...state.memory import UNKNOWN_SIZE
from .parameters import SIZED_BY_PLATFORM, allocate_flags, export_types, import_type, is_import


def _instances(info: vk.VkMemoryAllocateInfo, heap_flags: int) -> int:
    """The mask of the physical devices that get an instance."""
    options = info.find(vk.VkMemoryAllocateFlagsInfo)
    if options and options.flags & vk.VK_MEMORY_ALLOCATE_DEVICE_MASK_BIT:
        return options.deviceMask
    return (1 << current.device.group_size) - 1 if heap_flags & vk.VK_MEMORY_HEAP_MULTI_INSTANCE_BIT else 1


@tracks
def allocated(call: vk.vkAllocateMemory) -> None:
    memory, info = call.pMemory[0], call.pAllocateInfo
    memory.size = info.allocationSize or UNKNOWN_SIZE
    memory.type_index = info.memoryTypeIndex
    memory_types = call.device.physical_device.memory_types
    if memory.type_index < len(memory_types):
        memory.property_flags = memory_types[memory.type_index].flags
        memory.heap_flags = memory_types[memory.type_index].heap_flags
    memory.device_mask = _instances(info, memory.heap_flags)
    memory.allocate_flags = allocate_flags(info)
    memory.export_types = export_types(info)
    if export := info.find(vk.VkExportMemoryAllocateInfoNV):
        memory.export_types_nv = export.handleTypes
    memory.imported, memory.import_type = is_import(info), import_type(info)
    if memory.import_type & SIZED_BY_PLATFORM:
        memory.size = UNKNOWN_SIZE
