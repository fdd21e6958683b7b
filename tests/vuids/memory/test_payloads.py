import os

from tests.support import Device, MemoryType, fires, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import (
    DMA_BUF,
    OPAQUE_FD,
    OPAQUE_KMT,
    OPAQUE_WIN32,
    SIZE,
    dedicated_to,
    exporting,
    for_nv,
    importing,
    tensor,
)
from tests.vuids.resources.common import GROUP

KMT = {"kind": OPAQUE_KMT}
STANDARD, NV = "MemoryDedicatedAllocateInfo", "DedicatedAllocationMemoryAllocateInfoNV"


def export(gpu, kind, chain=(), **changes):
    """A chain that imports the new memory."""
    memory = gpu.memory(pNext=[*exporting(kind), *chain], **changes)
    if kind in (OPAQUE_FD, DMA_BUF):
        return importing(kind, fd=gpu.vkGetMemoryFdKHR(memory=memory, handleType=kind))
    return importing(kind, handle=gpu.vkGetMemoryWin32HandleKHR(memory=memory, handleType=kind))


def mask(bits):
    return [vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_MASK_BIT, deviceMask=bits)]


@rows(
    row("allocationSize-01742", allocationSize=SIZE // 2),
    row("allocationSize-01742", memory_type=MemoryType.DEVICE_LOCAL),
    row("allocationSize-01743", allocationSize=SIZE // 2, given=KMT),
    valid("part of a dma-buf", kind=DMA_BUF, allocationSize=SIZE // 2, memory_type=MemoryType.LAZILY_ALLOCATED),
    valid("an NT handle, whose value may have been reused", kind=OPAQUE_WIN32, allocationSize=SIZE // 2),
    row("None-00643", chain=twin(mask(1), mask(2)), given={"device": GROUP}),
    row("None-00644", importer=twin(Device(), GROUP)),
    row("VkImportMemoryFdInfoKHR-fd-00668", differing="deviceUUID"),
    row("VkImportMemoryFdInfoKHR-fd-01746", differing="driverUUID"),
    row("VkImportMemoryWin32HandleInfoKHR-handle-00659", differing="deviceUUID", given=KMT),
    row("VkImportMemoryWin32HandleInfoKHR-handle-01518", differing="driverUUID", given=KMT),
    owners="VkMemoryAllocateInfo",
)
def test_import(gpu, owner, kind=OPAQUE_FD, importer=None, differing=None, chain=(), **changes):
    chain = [*export(gpu, kind), *chain]
    if differing:
        gpu.driver.set_limit(differing, [7] * 16)
    (gpu.another(importer) if importer or differing else gpu).memory(pNext=chain, **changes)


@fires("VkMemoryAllocateInfo-allocationSize-01742")
def test_payload_is_known_by_its_file_and_not_by_the_number(gpu, broken):
    (link,) = export(gpu, OPAQUE_FD)
    with open(__file__) as unrelated:
        copy = os.dup(link.fd)
        os.dup2(unrelated.fileno(), link.fd)
    try:
        gpu.memory(allocationSize=SIZE // 2, pNext=importing(OPAQUE_FD, fd=copy if broken else link.fd))
    finally:
        os.close(copy)
        os.close(link.fd)


@fires("VkMemoryAllocateInfo-allocationSize-01743")
def test_share_handle_is_forgotten_with_its_memory(gpu, broken):
    chain = export(gpu, OPAQUE_KMT)
    if not broken:
        gpu.destroy(gpu.created[-1][1])
    gpu.memory(allocationSize=SIZE // 2, pNext=chain)


def dedication_rows(structure, image, buffer, **given):
    for identifier, resource in ((image, "image"), (buffer, "buffer")):
        shared = given | {"structure": structure, "resource": resource}
        yield row(f"Vk{structure}-{identifier}", original=False, given=shared, says="to no Vk")
        yield row(f"Vk{structure}-{identifier}", usage=1, given=shared, says="usage 1, not")


@rows(
    *dedication_rows(STANDARD, "image-01878", "buffer-01879"),
    *dedication_rows(STANDARD, "image-01876", "buffer-01877", **KMT),
    *dedication_rows(NV, "image-00654", "buffer-00655"),
)
def test_dedicated_import(gpu, structure, resource, kind=OPAQUE_FD, original=True, **changes):
    first, second = for_nv(gpu, resource), for_nv(gpu, resource, **changes)
    chain = export(gpu, kind, dedicated_to(original and first, getattr(vk, structure)), resource=first)
    gpu.memory(second, pNext=[*chain, *dedicated_to(second, getattr(vk, structure))])


@fires("VkMemoryDedicatedAllocateInfoTensorARM-tensor-09859")
def test_tensor_import(gpu, broken):
    first, second = (vk.MemoryDedicatedAllocateInfoTensorARM(tensor=tensor(gpu)) for _ in range(2))
    chain = export(gpu, OPAQUE_FD, [] if broken else [first], allocationSize=first.tensor.size)
    gpu.memory(allocationSize=second.tensor.size, pNext=[*chain, second])
