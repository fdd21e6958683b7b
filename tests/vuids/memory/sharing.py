"""Handle types, and the structures that export and import them."""

from tests.support import pages, vk


def _type(name):
    return getattr(vk, f"EXTERNAL_MEMORY_HANDLE_TYPE_{name}")


OPAQUE_FD, DMA_BUF = _type("OPAQUE_FD_BIT"), _type("DMA_BUF_BIT_EXT")
OPAQUE_WIN32, OPAQUE_KMT = _type("OPAQUE_WIN32_BIT"), _type("OPAQUE_WIN32_KMT_BIT")
D3D11_TEXTURE, D3D12_HEAP = _type("D3D11_TEXTURE_BIT"), _type("D3D12_HEAP_BIT")
HOST_ALLOCATION, HOST_FOREIGN = _type("HOST_ALLOCATION_BIT_EXT"), _type("HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT")
ANDROID, SCREEN = _type("ANDROID_HARDWARE_BUFFER_BIT_ANDROID"), _type("SCREEN_BUFFER_BIT_QNX")
VMO, RDMA = _type("ZIRCON_VMO_BIT_FUCHSIA"), _type("RDMA_ADDRESS_BIT_NV")
METAL_BUFFER, METAL_TEXTURE = _type("MTLBUFFER_BIT_EXT"), _type("MTLTEXTURE_BIT_EXT")

SIZE = 1 << 16
NATIVE_BUFFER_SIZE = 1024  # what the null driver says of every Android or QNX buffer
OPEN_FILE, CLOSED_FILE = 1, 1 << 20


def _importers():
    return {
        OPAQUE_FD | DMA_BUF: lambda kind: vk.ImportMemoryFdInfoKHR(handleType=kind, fd=OPEN_FILE),
        OPAQUE_WIN32 | OPAQUE_KMT | D3D11_TEXTURE | D3D12_HEAP: lambda kind: vk.ImportMemoryWin32HandleInfoKHR(
            handleType=kind, handle=4
        ),
        HOST_ALLOCATION | HOST_FOREIGN: lambda kind: vk.ImportMemoryHostPointerInfoEXT(
            handleType=kind, pHostPointer=pages.writable(SIZE)
        ),
        ANDROID: lambda kind: vk.ImportAndroidHardwareBufferInfoANDROID(buffer=pages.writable()),
        SCREEN: lambda kind: vk.ImportScreenBufferInfoQNX(buffer=pages.writable()),
        VMO: lambda kind: vk.ImportMemoryZirconHandleInfoFUCHSIA(handleType=kind, handle=4),
        METAL_BUFFER | METAL_TEXTURE: lambda kind: vk.ImportMemoryMetalHandleInfoEXT(handleType=kind, handle=4),
    }


def importing(handle_type, **changes):
    """A chain that imports a handle from outside the process."""
    chain = [make(handle_type) for types, make in _importers().items() if types & handle_type]
    for link in chain:
        link.update(changes)
    return chain


def exporting(handle_types):
    return [vk.ExportMemoryAllocateInfo(handleTypes=handle_types)] if handle_types else []


def size_for(handle_type):
    return NATIVE_BUFFER_SIZE if handle_type in (ANDROID, SCREEN) else SIZE


def dedicated_to(resource, structure=vk.MemoryDedicatedAllocateInfo):
    return [structure(**{resource.type[2:].lower(): resource})] if resource else []


def external(gpu, kind, handle_types, chain=(), **changes):
    """A buffer or image that can be bound to such memory."""
    declare = vk.ExternalMemoryImageCreateInfo if kind == "image" else vk.ExternalMemoryBufferCreateInfo
    return getattr(gpu, kind)(pNext=[declare(handleTypes=handle_types), *chain], **changes)


def for_nv(gpu, kind, dedicated=True, **changes):
    declare = vk.DedicatedAllocationImageCreateInfoNV if kind == "image" else vk.DedicatedAllocationBufferCreateInfoNV
    return getattr(gpu, kind)(pNext=[declare(dedicatedAllocation=dedicated)], **changes)


def tensor(gpu):
    """With its `size`."""
    description = {"format": vk.FORMAT_R8_UINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM}
    made = gpu.vkCreateTensorARM(pDescription=description)
    made.size = gpu.vkGetTensorMemoryRequirementsARM(tensor=made).memoryRequirements.size
    return made
