from tests.support import pages, row, rows, twin, vk
from tests.vuids.memory.sharing import (
    D3D12_HEAP,
    DMA_BUF,
    HOST_ALLOCATION,
    METAL_BUFFER,
    OPAQUE_FD,
    OPAQUE_KMT,
    OPAQUE_WIN32,
    OPEN_FILE,
    RDMA,
    VMO,
    exporting,
    importing,
)


@rows(
    row("VkImportMemoryWin32HandleInfoKHR-handleType-00660", handleType=RDMA, given={"kind": OPAQUE_KMT}),
    row("VkImportMemoryFdInfoKHR-handleType-00669", handleType=RDMA, given={"kind": DMA_BUF}),
    row("VkImportMemoryHostPointerInfoEXT-handleType-01748", handleType=RDMA, given={"kind": HOST_ALLOCATION}),
    row("VkImportMemoryZirconHandleInfoFUCHSIA-handleType-04771", handleType=RDMA, given={"kind": VMO}),
    row("VkImportMemoryMetalHandleInfoEXT-handleType-10410", handleType=RDMA, given={"kind": METAL_BUFFER}),
)
def test_import(gpu, kind, **changes):
    gpu.memory(pNext=importing(kind, **changes))


def export_row(identifier, command, structure, kind):
    return row(identifier, kind=twin(kind, RDMA), owners={command: structure})


@rows(
    export_row("handleType-00664", "vkGetMemoryWin32HandleKHR", "VkMemoryGetWin32HandleInfoKHR", OPAQUE_WIN32),
    export_row("handleType-00672", "vkGetMemoryFdKHR", "VkMemoryGetFdInfoKHR", OPAQUE_FD),
    export_row("handleType-04775", "vkGetMemoryZirconHandleFUCHSIA", "VkMemoryGetZirconHandleInfoFUCHSIA", VMO),
    export_row("handleType-10415", "vkGetMemoryMetalHandleEXT", "VkMemoryGetMetalHandleInfoEXT", METAL_BUFFER),
)
def test_export(gpu, owner, kind):
    gpu.call(owner, memory=gpu.memory(pNext=exporting(kind)), handleType=kind)


@rows(
    row("handleType-00666", kind=twin(D3D12_HEAP, OPAQUE_KMT), owners="vkGetMemoryWin32HandlePropertiesKHR"),
    row("handleType-00674", kind=twin(DMA_BUF, OPAQUE_FD), owners="vkGetMemoryFdPropertiesKHR"),
    row("handleType-01752", kind=twin(HOST_ALLOCATION, RDMA), owners="vkGetMemoryHostPointerPropertiesEXT"),
    row("handleType-04773", kind=twin(VMO, RDMA), owners="vkGetMemoryZirconHandlePropertiesFUCHSIA"),
    row("handleType-10417", kind=twin(METAL_BUFFER, RDMA), owners="vkGetMemoryMetalHandlePropertiesEXT"),
)
def test_properties(gpu, owner, kind):
    gpu.call(owner, kind, pages.writable() if "Host" in owner else OPEN_FILE)


@rows(row("VkImportMemoryWin32HandleInfoNV-handleType-01327", kind=twin(2, 3)))
def test_legacy_import(gpu, kind):
    gpu.memory(pNext=[vk.ImportMemoryWin32HandleInfoNV(handleType=kind, handle=4)])
