import pytest

from tests.support import fires, pages, row, rows, twin, valid, vk
from tests.support.structures import read
from tests.vuids.memory.sharing import (
    ANDROID,
    DMA_BUF,
    METAL_BUFFER,
    METAL_TEXTURE,
    OPAQUE_FD,
    OPAQUE_KMT,
    OPAQUE_WIN32,
    RDMA,
    VMO,
    dedicated_to,
    exporting,
    external,
)

NV_WIN32 = vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT_NV
NV_KMT = vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_KMT_BIT_NV
NV_IMAGE = vk.EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_IMAGE_BIT_NV
WIN32 = {"vkGetMemoryWin32HandleKHR": "VkMemoryGetWin32HandleInfoKHR"}
METAL = {"vkGetMemoryMetalHandleEXT": "VkMemoryGetMetalHandleInfoEXT"}


@rows(
    row("pNext-00640", extra=[vk.ExportMemoryAllocateInfoNV(handleTypes=NV_WIN32)]),
    row("pNext-00640", extra=[vk.ExportMemoryWin32HandleInfoNV()]),
    row(
        "VkExportMemoryWin32HandleInfoKHR-handleTypes-00657",
        kinds=OPAQUE_KMT,
        given={"extra": [vk.ExportMemoryWin32HandleInfoKHR()]},
    ),
    owners="VkMemoryAllocateInfo",
)
def test_chain(gpu, owner, kinds=OPAQUE_WIN32, extra=()):
    gpu.memory(pNext=[*exporting(kinds), *extra])


def unrequested(identifier, owners, kind, other):
    return row(identifier, requested=other, given={"kind": kind}, owners=owners)


@rows(
    unrequested("handleType-00662", WIN32, OPAQUE_WIN32, OPAQUE_KMT),
    unrequested("handleType-00671", {"vkGetMemoryFdKHR": "VkMemoryGetFdInfoKHR"}, OPAQUE_FD, DMA_BUF),
    unrequested("handleType-04966", {"vkGetMemoryRemoteAddressNV": "VkMemoryGetRemoteAddressInfoNV"}, RDMA, 0),
    unrequested("handleType-04776", {"vkGetMemoryZirconHandleFUCHSIA": "VkMemoryGetZirconHandleInfoFUCHSIA"}, VMO, 0),
    unrequested("handleType-10414", METAL, METAL_BUFFER, METAL_TEXTURE),
    row("memory-10413", requested=0, given={"kind": METAL_BUFFER}, also="handleType-10414", owners=METAL),
    row("handleType-00663", kind=twin(OPAQUE_KMT, OPAQUE_WIN32), given={"times": 2}, owners=WIN32),
)
def test_export(gpu, owner, kind, requested=None, times=1):
    memory = gpu.memory(pNext=exporting(kind if requested is None else requested))
    for _ in range(times):
        gpu.call(owner, memory=memory, handleType=kind)


@rows(row("VkMemoryGetAndroidHardwareBufferInfoANDROID-handleTypes-01882", kind=twin(ANDROID, OPAQUE_FD)))
def test_hardware_buffer(gpu, kind):
    gpu.vkGetMemoryAndroidHardwareBufferANDROID(memory=gpu.memory(pNext=exporting(kind)))


@fires("VkMemoryGetAndroidHardwareBufferInfoANDROID-pNext-01883")
def test_hardware_buffer_of_an_image(gpu, broken):
    image = external(gpu, "image", ANDROID)
    memory = gpu.memory(allocationSize=0, pNext=[*exporting(ANDROID), *dedicated_to(image)])
    if not broken:
        gpu.bind(image, memory)
    gpu.vkGetMemoryAndroidHardwareBufferANDROID(memory=memory)


# vkGetMemoryWin32HandleNV


def legacy_memory(gpu, kinds=NV_WIN32 | NV_KMT):
    return gpu.memory(pNext=[vk.ExportMemoryAllocateInfoNV(handleTypes=kinds)])


@rows(
    row("handleType-01326", handleType=twin(NV_KMT, NV_IMAGE), says=("D3D11_IMAGE", "OPAQUE_WIN32_KMT")),
    row("handleType-01326", handleType=NV_WIN32 | NV_KMT, says="more than one bit"),
    row("handleType-01326", memory=lambda gpu: gpu.memory(), says="VkExportMemoryAllocateInfoNV"),
    row("handleType-01326", memory=lambda gpu: legacy_memory(gpu, 0)),
    row("handleType-01326", memory=lambda gpu: gpu.memory(pNext=exporting(NV_WIN32))),
    row("handleType-parameter", handleType=1 << 8),
    row("handleType-requiredbitmask", handleType=0),
    row("memory-parameter", memory=0),
    row("memory-parameter", memory=0xDEADBEEF),
    row("memory-parameter", memory=lambda gpu: gpu.buffer()),
    row("memory-parameter", freed=True),
    row("memory-parent", memory=lambda gpu: legacy_memory(gpu.another())),
    row("pHandle-parameter", pHandle=None),
    row("pHandle-parameter", pHandle=lambda gpu: pages.unreadable()),
    row("pHandle-parameter", pHandle=lambda gpu: pages.read_only()),
    row("pHandle-parameter", pHandle=lambda gpu: pages.at_edge(4)),
    valid("the last writable bytes", pHandle=lambda gpu: pages.at_edge(8)),
    owners="vkGetMemoryWin32HandleNV",
)
def test_legacy_export(gpu, owner, freed=False, **changes):
    memory = legacy_memory(gpu)
    if freed:
        gpu.destroy(memory)
    gpu.call(owner, **{"memory": memory, "handleType": NV_WIN32} | changes)


def test_legacy_export_reaches_the_driver_untouched(gpu):
    memory, output = legacy_memory(gpu), pages.writable()
    assert gpu.vkGetMemoryWin32HandleNV(memory, NV_KMT, pHandle=output) == vk.SUCCESS
    assert gpu.driver.arguments("vkGetMemoryWin32HandleNV")[:4] == [gpu.device, memory, NV_KMT, output]
    assert read("uint64_t", output)
    gpu.driver.fail("vkGetMemoryWin32HandleNV", vk.ERROR_TOO_MANY_OBJECTS)
    assert gpu.vkGetMemoryWin32HandleNV(memory, NV_KMT, pHandle=output, check=False) == vk.ERROR_TOO_MANY_OBJECTS


@pytest.mark.parametrize("forward", [False, True])
def test_callback_decides_whether_a_wrong_legacy_export_goes_on(gpu, forward):
    with gpu.expect("VUID-vkGetMemoryWin32HandleNV-handleType-01326", forward=forward):
        handle = gpu.vkGetMemoryWin32HandleNV(legacy_memory(gpu), NV_IMAGE)
    assert gpu.result == (vk.SUCCESS if forward else vk.ERROR_VALIDATION_FAILED_EXT)
    assert gpu.driver.calls("vkGetMemoryWin32HandleNV") == bool(handle) == forward
