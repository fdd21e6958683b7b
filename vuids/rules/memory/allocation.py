"""Allocating and freeing device memory."""

from ... import Findings, checks, current, features, limits, show, tracks, tracks_before, vk
from ...api.lifetime import lookup
from ...knowledge.allocations import (
    ANDROID_BUFFER,
    SIZED_BY_PLATFORM,
    ZIRCON_VMO,
    allocate_flags,
    dedicated_buffer,
    dedicated_image,
    export_types,
    import_type,
    instances,
    is_import,
)
from ...knowledge.bindings import REPLAYABLE
from ...state.memory import UNKNOWN_SIZE

PRIORITY = {vk.VkMemoryPriorityAllocateInfoEXT: "priority-02602", vk.vkSetDeviceMemoryPriorityEXT: "priority-06258"}


@checks
def memory_type_exists(call: vk.vkAllocateMemory) -> Findings:
    info, count = call.pAllocateInfo, len(call.device.physical_device.memory_types)
    if info.memoryTypeIndex >= count:
        yield "pAllocateInfo-01714", f"{show(info).memoryTypeIndex} must be less than memoryTypeCount ({count})"


@checks
def memory_type_is_enabled(call: vk.vkAllocateMemory) -> Findings:
    info = call.pAllocateInfo
    kind, index = call.device.physical_device.memory_types[info.memoryTypeIndex], show(info).memoryTypeIndex
    if kind.flags & vk.VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD and not features.deviceCoherentMemory:
        yield "deviceCoherentMemory-02790", f"{index} is device-coherent, but deviceCoherentMemory is not enabled"
    if kind.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM and not features.tileMemoryHeap:
        yield "tileMemoryHeap-10976", f"{index} is tile memory, but tileMemoryHeap is not enabled"
    if kind.flags & vk.VK_MEMORY_PROPERTY_PROTECTED_BIT and not features.protectedMemory:
        yield (
            "VUID-VkMemoryAllocateInfo-memoryTypeIndex-01872",
            f"{index} is protected, but protectedMemory is not enabled",
        )


@checks
def fits_the_heap(call: vk.vkAllocateMemory) -> Findings:
    info = call.pAllocateInfo
    kind = call.device.physical_device.memory_types[info.memoryTypeIndex]
    if info.allocationSize > kind.heap_size and not import_type(info) & SIZED_BY_PLATFORM:
        yield "pAllocateInfo-01713", f"{show(info).allocationSize} is more than heap {kind.heap} has ({kind.heap_size})"


@checks
def allocation_count(call: vk.vkAllocateMemory) -> Findings:
    if call.device.allocations >= limits.maxMemoryAllocationCount:
        yield (
            "maxMemoryAllocationCount-04101",
            f"{call.device} already has {call.device.allocations} allocations, and maxMemoryAllocationCount is "
            f"{limits.maxMemoryAllocationCount}",
        )


@checks
def size_is_not_zero(info: vk.VkMemoryAllocateInfo) -> Findings:
    if info.allocationSize:
        return
    exports, size = export_types(info), show(info).allocationSize
    if not exports and not is_import(info):
        yield "allocationSize-07897", f"{size} must be greater than 0"
    if exports and not exports & ANDROID_BUFFER and not import_type(info) & SIZED_BY_PLATFORM:
        yield "allocationSize-07899", f"{size} must be greater than 0 for memory that is to be exported"
    if exports & ANDROID_BUFFER and not info.find(vk.VkMemoryDedicatedAllocateInfo):
        yield "pNext-07900", f"{size} must be greater than 0 for a hardware buffer that is not dedicated"
    if exports & ANDROID_BUFFER and dedicated_buffer(info):
        yield "pNext-07901", f"{size} must be greater than 0 for a hardware buffer that is dedicated to a VkBuffer"
    if import_type(info) == ZIRCON_VMO:
        yield "allocationSize-07902", f"{size} must be greater than 0 for an imported VMO"


@checks
def android_sizes_its_images(info: vk.VkMemoryAllocateInfo) -> Findings:
    if export_types(info) & ANDROID_BUFFER and info.allocationSize and dedicated_image(info) and not is_import(info):
        yield (
            "pNext-01874",
            f"{show(info).allocationSize} must be 0 for a hardware buffer that is dedicated to an image",
        )


@checks
def device_mask(options: vk.VkMemoryAllocateFlagsInfo) -> Findings:
    if not options.flags & vk.VK_MEMORY_ALLOCATE_DEVICE_MASK_BIT:
        return
    if options.deviceMask >> current.device.group_size:
        yield (
            "deviceMask-00675",
            f"{show(options).deviceMask:#b} has a bit beyond the {current.device.group_size} physical device(s)",
        )
    if not options.deviceMask:
        yield "deviceMask-00676", f"{show(options).deviceMask} selects no physical device"


@checks
def zero_initialization(info: vk.VkMemoryAllocateInfo) -> Findings:
    options = info.find(vk.VkMemoryAllocateFlagsInfo)
    if not options or not options.flags & vk.VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT:
        return
    if is_import(info):
        yield "VUID-VkMemoryAllocateFlagsInfo-flags-10760", f"{show(options).flags} asks to zero imported memory"
    if current.device.physical_device.memory_types[info.memoryTypeIndex].flags & vk.VK_MEMORY_PROPERTY_PROTECTED_BIT:
        yield "VUID-VkMemoryAllocateFlagsInfo-flags-10761", f"{show(options).flags} asks to zero protected memory"


@checks
def address_features(info: vk.VkMemoryAllocateInfo) -> Findings:
    if options := info.find(vk.VkMemoryAllocateFlagsInfo):
        if options.flags & REPLAYABLE and not features.bufferDeviceAddressCaptureReplay:
            yield "flags-03330", f"{show(options).flags} needs bufferDeviceAddressCaptureReplay, which is not enabled"
        if options.flags & vk.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT and not features.bufferDeviceAddress:
            yield "flags-03331", f"{show(options).flags} needs bufferDeviceAddress, which is not enabled"


@checks
def replayed_address(info: vk.VkMemoryAllocateInfo) -> Findings:
    replay = info.find(vk.VkMemoryOpaqueCaptureAddressAllocateInfo)
    if not replay or not replay.opaqueCaptureAddress:
        return
    address = f"{show(replay).opaqueCaptureAddress:#x}"
    if not allocate_flags(info) & REPLAYABLE:
        yield "opaqueCaptureAddress-03329", f"{address} needs VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT"
    if info.find(vk.VkImportMemoryHostPointerInfoEXT):
        yield "pNext-03332", f"{address} must be 0 beside a VkImportMemoryHostPointerInfoEXT"
    if is_import(info):
        yield "opaqueCaptureAddress-03333", f"{address} must be 0 for imported memory"


@checks
def priority(request: vk.VkMemoryPriorityAllocateInfoEXT | vk.vkSetDeviceMemoryPriorityEXT) -> Findings:
    if not 0 <= request.priority <= 1:
        yield PRIORITY[type(request)], f"{show(request).priority} is not between 0 and 1"


@tracks
def allocated(call: vk.vkAllocateMemory) -> None:
    memory, info = call.pMemory[0], call.pAllocateInfo
    call.device.allocations += 1
    memory.size = info.allocationSize or UNKNOWN_SIZE
    memory.type_index = info.memoryTypeIndex
    memory_types = call.device.physical_device.memory_types
    if memory.type_index < len(memory_types):
        memory.property_flags = memory_types[memory.type_index].flags
        memory.heap_flags = memory_types[memory.type_index].heap_flags
        memory.device_mask = instances(info)
    memory.allocate_flags = allocate_flags(info)
    memory.export_types = export_types(info)
    memory.has_export_info = info.find(vk.VkExportMemoryAllocateInfo) is not None
    if export := info.find(vk.VkExportMemoryAllocateInfoNV):
        memory.export_types_nv = export.handleTypes
    memory.imported, memory.import_type = is_import(info), import_type(info)
    if memory.import_type & SIZED_BY_PLATFORM:
        memory.size = UNKNOWN_SIZE


@tracks_before
def freed(call: vk.vkFreeMemory) -> None:
    if lookup("VkDeviceMemory", call.raw.memory) and call.device.allocations:
        call.device.allocations -= 1
