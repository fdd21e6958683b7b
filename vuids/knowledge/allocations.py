"""What the pNext chain of an allocation asks for."""

from collections.abc import Iterator

from .. import current, named, vk
from ..state import Buffer, Image

OPAQUE_FD = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
DMA_BUF = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT
OPAQUE_WIN32 = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT
OPAQUE_KMT = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_KMT_BIT
D3D11_TEXTURE = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_BIT
D3D11_KMT = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_KMT_BIT
D3D12_HEAP = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D12_HEAP_BIT
D3D12_RESOURCE = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D12_RESOURCE_BIT
HOST_ALLOCATION = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT
HOST_FOREIGN = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT
ANDROID_BUFFER = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_ANDROID_HARDWARE_BUFFER_BIT_ANDROID
OHOS_BUFFER = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_OH_NATIVE_BUFFER_BIT_OHOS
SCREEN_BUFFER = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_SCREEN_BUFFER_BIT_QNX
ZIRCON_VMO = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_ZIRCON_VMO_BIT_FUCHSIA
METAL_BUFFER = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT
METAL_TEXTURE = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT
METAL_HEAP = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT

HOST_POINTERS = HOST_ALLOCATION | HOST_FOREIGN
FD_HANDLES = OPAQUE_FD | DMA_BUF
NT_HANDLES = OPAQUE_WIN32 | D3D11_TEXTURE | D3D12_HEAP | D3D12_RESOURCE
GLOBAL_SHARE_HANDLES = OPAQUE_KMT | D3D11_KMT
WIN32_HANDLES = NT_HANDLES | GLOBAL_SHARE_HANDLES
METAL_HANDLES = METAL_BUFFER | METAL_TEXTURE | METAL_HEAP
OPAQUE_HANDLES = OPAQUE_FD | OPAQUE_WIN32 | OPAQUE_KMT
# An import of these ignores allocationSize.
SIZED_BY_PLATFORM = D3D11_TEXTURE | D3D11_KMT | D3D12_RESOURCE | METAL_TEXTURE
# An image for one of these has no layout, and so no size, until it is bound.
LAID_OUT_BY_IMPORT = ANDROID_BUFFER | SCREEN_BUFFER | OHOS_BUFFER


def handle_type_names(handle_types: int) -> str:
    return named("VkExternalMemoryHandleTypeFlags", handle_types)


def imports(info: vk.VkMemoryAllocateInfo) -> Iterator[int]:
    """The handle type of each import operation. A buffer collection has none, and gives 0."""
    if not info.raw.pNext:
        return
    if (win32 := info.find(vk.VkImportMemoryWin32HandleInfoKHR)) and win32.handleType:
        yield win32.handleType
    if (descriptor := info.find(vk.VkImportMemoryFdInfoKHR)) and descriptor.handleType:
        yield descriptor.handleType
    if (host := info.find(vk.VkImportMemoryHostPointerInfoEXT)) and host.handleType:
        yield host.handleType
    if (zircon := info.find(vk.VkImportMemoryZirconHandleInfoFUCHSIA)) and zircon.handleType:
        yield zircon.handleType
    if (metal := info.find(vk.VkImportMemoryMetalHandleInfoEXT)) and metal.handleType:
        yield metal.handleType
    if (android := info.find(vk.VkImportAndroidHardwareBufferInfoANDROID)) and android.raw.buffer:
        yield ANDROID_BUFFER
    if (ohos := info.find(vk.VkImportNativeBufferInfoOHOS)) and ohos.raw.buffer:
        yield OHOS_BUFFER
    if (screen := info.find(vk.VkImportScreenBufferInfoQNX)) and screen.raw.buffer:
        yield SCREEN_BUFFER
    if info.find(vk.VkImportMemoryBufferCollectionFUCHSIA):
        yield 0


def is_import(info: vk.VkMemoryAllocateInfo) -> bool:
    return any(True for _ in imports(info))


def import_type(info: vk.VkMemoryAllocateInfo) -> int:
    for handle_type in imports(info):
        return handle_type
    return 0


def export_types(info: vk.VkMemoryAllocateInfo) -> int:
    export = info.find(vk.VkExportMemoryAllocateInfo)
    return export.handleTypes if export else 0


def allocate_flags(info: vk.VkMemoryAllocateInfo) -> int:
    options = info.find(vk.VkMemoryAllocateFlagsInfo)
    return options.flags if options else 0


def instances(info: vk.VkMemoryAllocateInfo) -> int:
    """The mask of the physical devices that get an instance."""
    options, every_device = info.find(vk.VkMemoryAllocateFlagsInfo), (1 << current.device.group_size) - 1
    if options and options.flags & vk.VK_MEMORY_ALLOCATE_DEVICE_MASK_BIT:
        return options.deviceMask & every_device
    heap_flags = current.device.physical_device.memory_types[info.memoryTypeIndex].heap_flags
    return every_device if heap_flags & vk.VK_MEMORY_HEAP_MULTI_INSTANCE_BIT else 1


def dedicated_image(info: vk.VkMemoryAllocateInfo) -> Image | None:
    dedication = info.find(vk.VkMemoryDedicatedAllocateInfo)
    return dedication.image if dedication else None


def dedicated_buffer(info: vk.VkMemoryAllocateInfo) -> Buffer | None:
    dedication = info.find(vk.VkMemoryDedicatedAllocateInfo)
    return dedication.buffer if dedication else None
