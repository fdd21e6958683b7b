from tests.support import row, rows, twin, valid, vk
from tests.vuids.memory.sharing import (
    D3D11_TEXTURE,
    HOST_ALLOCATION,
    METAL_TEXTURE,
    SIZE,
    dedicated_to,
    for_nv,
    importing,
    tensor,
)

NV = vk.DedicatedAllocationMemoryAllocateInfoNV
IMAGE, BUFFER = {"kind": "image"}, {"kind": "buffer"}
PLANAR = {"format": vk.FORMAT_G8_B8R8_2PLANE_420_UNORM, "size": SIZE}


@rows(
    row("image-01432", both=True, given=IMAGE),
    row("image-02964", short=twin(-1, 1), given=IMAGE),
    row("buffer-02965", short=twin(-1, 1), given=BUFFER),
    row("image-02964", size=twin(SIZE, 1), given=IMAGE, says="requires"),
    row("buffer-02965", size=twin(SIZE, 1), given=BUFFER),
    row("image-01434", flags=vk.IMAGE_CREATE_SPARSE_BINDING_BIT, given=IMAGE),
    row("buffer-01436", flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT, given=BUFFER),
    row("image-01797", flags=vk.IMAGE_CREATE_DISJOINT_BIT, given=IMAGE | PLANAR),
    valid("a size that is ignored", **IMAGE, size=1, imports=D3D11_TEXTURE),
    owners="VkMemoryDedicatedAllocateInfo",
)
def test_dedication(gpu, owner, kind, both=False, short=0, size=0, imports=0, **changes):
    resource = getattr(gpu, kind)(**changes)
    dedication = vk.MemoryDedicatedAllocateInfo(**{kind: resource} | ({"buffer": gpu.buffer()} if both else {}))
    gpu.memory(allocationSize=size or gpu.requirements(resource).size - short, pNext=[dedication, *importing(imports)])


@rows(
    row("image-00649", both=True, given=IMAGE),
    row("image-00650", declared=False, given=IMAGE),
    row("buffer-00651", declared=False, given=BUFFER),
    row("image-00652", excess=1, given=IMAGE),
    row("buffer-00653", excess=1, given=BUFFER),
    owners="VkDedicatedAllocationMemoryAllocateInfoNV",
)
def test_legacy_dedication(gpu, owner, kind, both=False, declared=True, excess=0):
    resource = for_nv(gpu, kind, declared)
    size = gpu.requirements(resource).size
    dedication = NV(**{kind: resource} | ({"buffer": for_nv(gpu, "buffer", size=size)} if both else {}))
    gpu.memory(allocationSize=size + excess, pNext=[dedication])


@rows(row("VkMemoryDedicatedAllocateInfoTensorARM-allocationSize-09710", excess=twin(0, 1)))
def test_tensor(gpu, excess):
    made = tensor(gpu)
    gpu.memory(allocationSize=made.size + excess, pNext=[vk.MemoryDedicatedAllocateInfoTensorARM(tensor=made)])


@rows(
    row("pNext-02805", named=True, given={"structure": lambda gpu: NV}),
    row("pNext-02806", named=True),
    owners="VkMemoryAllocateInfo",
)
def test_host_pointer(gpu, owner, named=False, structure=vk.MemoryDedicatedAllocateInfo):
    dedication = structure(buffer=for_nv(gpu, "buffer", size=SIZE) if named else 0)
    gpu.memory(pNext=[dedication, *importing(HOST_ALLOCATION)])


@rows(row("pNext-10395", dedicated=False), row("pNext-10397", size=SIZE), owners="VkMemoryAllocateInfo")
def test_metal_texture(gpu, owner, dedicated=True, size=0):
    gpu.memory(allocationSize=size, pNext=[*importing(METAL_TEXTURE), *dedicated_to(dedicated and gpu.image())])
