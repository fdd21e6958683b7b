from tests.support import MemoryType, limits, of_kind, pages, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import (
    ANDROID,
    CLOSED_FILE,
    D3D12_HEAP,
    DMA_BUF,
    HOST_ALLOCATION,
    HOST_FOREIGN,
    METAL_BUFFER,
    NATIVE_BUFFER_SIZE,
    OPAQUE_FD,
    OPAQUE_KMT,
    OPAQUE_WIN32,
    OPEN_FILE,
    SCREEN,
    SIZE,
    VMO,
    dedicated_to,
    importing,
    size_for,
)

ALIGNMENT = limits.minImportedHostPointerAlignment
NOWHERE = 1 << 44  # nothing is mapped there
UNSUITABLE = MemoryType.LAZILY_ALLOCATED
WIN32 = "VkImportMemoryWin32HandleInfoKHR"
HOST = "VkImportMemoryHostPointerInfoEXT"


def name(gpu):
    return pages.writable(content="shared".encode("utf-16-le"))


@rows(
    of_kind(OPAQUE_FD, "None-06657", extra=lambda gpu: importing(VMO)),
    of_kind(OPAQUE_WIN32, "pNext-00641", extra=[vk.ImportMemoryWin32HandleInfoNV()]),
    valid("a second structure that imports nothing", kind=VMO, extra=[vk.ImportMemoryFdInfoKHR(fd=-1)]),
    of_kind(OPAQUE_WIN32, f"{WIN32}-handleType-01439", handleType=OPAQUE_KMT, given={"handle": 0, "name": name}),
    of_kind(OPAQUE_WIN32, f"{WIN32}-handle-01441", name=name),
    of_kind(OPAQUE_WIN32, f"{WIN32}-handleType-01440", name=twin(name, NOWHERE), given={"handle": 0}),
    of_kind(OPAQUE_WIN32, f"{WIN32}-handleType-00661", handle=0),
    of_kind(OPAQUE_FD, "VkImportMemoryFdInfoKHR-handleType-00670", fd=CLOSED_FILE),
    of_kind(DMA_BUF, "VkImportMemoryFdInfoKHR-handleType-00670", fd=-1),
    of_kind(VMO, "VkImportMemoryZirconHandleInfoFUCHSIA-handle-04772", handle=0),
    of_kind(METAL_BUFFER, "VkImportMemoryMetalHandleInfoEXT-handleType-10411", handle=0),
    of_kind(SCREEN, "VkImportScreenBufferInfoQNX-buffer-08967", buffer=NOWHERE),
    of_kind(SCREEN, "screenBufferImport-08941", without="screenBufferImport"),
    of_kind(HOST_ALLOCATION, f"{HOST}-pHostPointer-01749", pHostPointer=lambda gpu: pages.writable(2 * SIZE) + 8),
    of_kind(HOST_ALLOCATION, "allocationSize-01745", size=twin(ALIGNMENT, ALIGNMENT + 8)),
    of_kind(HOST_ALLOCATION, f"{HOST}-handleType-01750", size=twin(SIZE, 4 * SIZE)),
    of_kind(HOST_FOREIGN, f"{HOST}-handleType-01751", pHostPointer=NOWHERE),
    of_kind(D3D12_HEAP, "memoryTypeIndex-00645", memory_type=UNSUITABLE),
    of_kind(DMA_BUF, "memoryTypeIndex-00648", memory_type=UNSUITABLE),
    of_kind(HOST_ALLOCATION, "memoryTypeIndex-01744", memory_type=UNSUITABLE),
    of_kind(VMO, "None-04749", memory_type=UNSUITABLE),
    of_kind(ANDROID, "memoryTypeIndex-02385", memory_type=UNSUITABLE),
    of_kind(SCREEN, "memoryTypeIndex-08943", memory_type=UNSUITABLE),
    valid("any type for an opaque handle", kind=OPAQUE_FD, memory_type=UNSUITABLE),
    of_kind(ANDROID, "allocationSize-02383", size=2 * NATIVE_BUFFER_SIZE),
    of_kind(SCREEN, "allocationSize-08942", size=2 * NATIVE_BUFFER_SIZE),
    of_kind(ANDROID, "pNext-02387", image_format=twin(vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_R8_UNORM)),
    of_kind(SCREEN, "pNext-08945", image_format=twin(vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_R8_UNORM)),
    owners="VkMemoryAllocateInfo",
)
def test_import(gpu, owner, kind, size=0, memory_type=MemoryType.HOST_COHERENT, image_format=0, extra=(), **changes):
    chain = [*importing(kind, **changes), *dedicated_to(image_format and gpu.image(format=image_format)), *extra]
    gpu.memory(allocationSize=size or size_for(kind), memory_type=memory_type, pNext=chain)


@rows(row("VkImportMemoryWin32HandleInfoNV-handle-01328", kind=twin(0, 1)))
def test_legacy_import(gpu, kind):
    gpu.memory(pNext=[vk.ImportMemoryWin32HandleInfoNV(handleType=kind)])


@rows(
    of_kind(D3D12_HEAP, "handle-00665", handle=twin(4, 0), owners="vkGetMemoryWin32HandlePropertiesKHR"),
    of_kind(DMA_BUF, "fd-00673", handle=twin(OPEN_FILE, CLOSED_FILE), owners="vkGetMemoryFdPropertiesKHR"),
    of_kind(VMO, "zirconHandle-04774", handle=twin(4, 0), owners="vkGetMemoryZirconHandlePropertiesFUCHSIA"),
    of_kind(HOST_ALLOCATION, "pHostPointer-01753", handle=lambda gpu: pages.writable() + 8),
    of_kind(HOST_ALLOCATION, "handleType-01754", handle=NOWHERE),
    of_kind(HOST_FOREIGN, "handleType-01755", handle=NOWHERE),
    owners="vkGetMemoryHostPointerPropertiesEXT",
)
def test_properties(gpu, owner, kind, handle=None):
    gpu.call(owner, kind, pages.writable() if handle is None else handle)
