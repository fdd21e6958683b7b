from tests.support import MemoryType, fires, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import DMA_BUF, OPAQUE_FD, exporting, importing
from tests.vuids.resources.common import BINDING, DEPTH, GROUP, RGBA, SAMPLED, VOLUME
from tests.vuids.sparse.scenes import BLOCK, SIDE, bind, blocks_of_memory, opaque, sparse_buffer, sparse_image, texels
from tests.vuids.tensors.scenes import tensor

METADATA = vk.SPARSE_MEMORY_BIND_METADATA_BIT
LAZY = {"memory_type": MemoryType.LAZILY_ALLOCATED}
OTHER_TYPE = {"memory_type": MemoryType.HOST_COHERENT}
ONE_TYPE = 1 << MemoryType.DEVICE_LOCAL
IMAGE = {"make": lambda gpu: sparse_image}


def sharing(structure, types):
    return {"pNext": [structure(handleTypes=types)]}


def foreign(exported, imported, structure):
    """Rows for memory that is shared in a way that the resource has not announced."""
    announced, other = sharing(structure, OPAQUE_FD), sharing(structure, DMA_BUF)
    yield row(exported, of=twin(announced, other), given={"memory": {"pNext": exporting(OPAQUE_FD)}})
    yield row(imported, of=twin(other, announced), given={"memory": {"pNext": importing(DMA_BUF)}})


@rows(
    row("memory-01096", memory=OTHER_TYPE, given={"memory_types": ONE_TYPE}),
    row("memory-01097", memory=LAZY),
    row("size-01098", size=0),
    row("resourceOffset-01099", resourceOffset=twin(3 * BLOCK, 4 * BLOCK)),
    row("size-01100", resourceOffset=twin(2 * BLOCK, 3 * BLOCK), given={"size": 2 * BLOCK}),
    row("size-01100", resourceOffset=twin(4 * BLOCK, 5 * BLOCK), given=IMAGE | {"size": 2 * BLOCK}),
    row("memoryOffset-01101", memoryOffset=twin(3 * BLOCK, 4 * BLOCK)),
    row("size-01102", memoryOffset=twin(2 * BLOCK, 3 * BLOCK), given={"size": 2 * BLOCK}),
    row("resourceOffset-09491", resourceOffset=256),
    row("resourceOffset-09491", memoryOffset=256),
    row("resourceOffset-09491", size=256),
    row("resourceOffset-09492", resourceOffset=256, given=IMAGE),
    row("resourceOffset-09492", memoryOffset=256, given=IMAGE),
    *foreign("memory-02730", "memory-02731", vk.ExternalMemoryBufferCreateInfo),
    row(
        "VkSparseImageOpaqueMemoryBindInfo-pBinds-01103",
        resourceOffset=BLOCK,
        given=IMAGE | {"flags": METADATA, "of": {"samples": 4}},
    ),
    row("VkSparseImageOpaqueMemoryBindInfo-pBinds-01103", flags=METADATA, given=IMAGE),
    valid("a buffer takes whole blocks", of={"size": 100}),
    valid("unbinding ignores the offset", memory=None, memoryOffset=1),
    owners="VkSparseMemoryBind",
)
def test_range(gpu, owner, make=sparse_buffer, of=(), memory=(), memory_types=0xFFFF, **changes):
    gpu.driver.set_memory_requirements(memory_type_bits=memory_types)
    backing = 0 if memory is None else blocks_of_memory(gpu, **dict(memory))
    bind(gpu, opaque(make(gpu, **dict(of)), backing, **changes))


@rows(
    row("extent-09388", extent=(0, SIDE, 1)),
    row("extent-09389", extent=(SIDE, 0, 1)),
    row("extent-09390", extent=(SIDE, SIDE, 0)),
    row("offset-01107", offset=twin((SIDE, 0, 0), (64, 0, 0))),
    row("offset-01109", offset=twin((0, SIDE, 0), (0, 64, 0))),
    row("offset-01111", offset=twin((0, 0, 16), (0, 0, 8)), given={"volume": True, "extent": (32, 32, 16)}),
    row("extent-01108", extent=twin((300, SIDE, 1), (299, SIDE, 1))),
    row("extent-01110", extent=twin((SIDE, 150, 1), (SIDE, 300, 1)), given={"subresource": {"mipLevel": 1}}),
    row("extent-01112", extent=twin((32, 32, 40), (32, 32, 8)), given={"volume": True}),
    row("memory-01105", memory=OTHER_TYPE, given={"memory_types": ONE_TYPE}),
    row("memory-01105", memoryOffset=256),
    row("memory-01105", memoryOffset=twin(2 * BLOCK, 3 * BLOCK), given={"extent": (2 * SIDE, SIDE, 1)}),
    *foreign("memory-02732", "memory-02733", vk.ExternalMemoryImageCreateInfo),
    row("VkSparseImageMemoryBindInfo-image-02901", of={"flags": BINDING}),
    row("VkSparseImageMemoryBindInfo-subresource-01106", subresource={"aspectMask": DEPTH}),
    row("VkSparseImageMemoryBindInfo-subresource-01722", subresource=twin({"mipLevel": 1}, {"mipLevel": 2})),
    row("VkSparseImageMemoryBindInfo-subresource-01723", subresource={"arrayLayer": 1}),
    owners="VkSparseImageMemoryBind",
)
def test_blocks(gpu, owner, of=(), volume=False, memory=(), memory_types=0xFFFF, **changes):
    gpu.driver.set_memory_requirements(memory_type_bits=memory_types)
    shape = {"imageType": VOLUME, "extent": (64, 64, 40), "usage": SAMPLED} if volume else {"mipLevels": 2}
    bind(gpu, texels(sparse_image(gpu, **shape | dict(of)), blocks_of_memory(gpu, **dict(memory)), **changes))


@rows(
    row("resourceDeviceIndex-01118", resourceDeviceIndex=twin(1, 2)),
    row("resourceDeviceIndex-01118", memoryDeviceIndex=twin(1, 2)),
    row("memoryDeviceIndex-01119", mask=twin(2, 1), given={"memoryDeviceIndex": 1}),
    owners="VkDeviceGroupBindSparseInfo",
    device=GROUP,
)
def test_group(gpu, owner, mask=3, **indices):
    devices = vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_MASK_BIT, deviceMask=mask)
    memory = blocks_of_memory(gpu, memory_type=MemoryType.MULTI_INSTANCE, pNext=[devices])
    bind(gpu, opaque(sparse_buffer(gpu), memory) | {"pNext": [vk.DeviceGroupBindSparseInfo(**indices)]})


@fires("VkBindSparseInfo-pNext-09753")
def test_frame_boundary(gpu, broken):
    bind(gpu, {"pNext": [vk.FrameBoundaryTensorsARM(pTensors=[tensor(gpu)]), *[vk.FrameBoundaryEXT()] * (not broken)]})


@rows(
    row("samples-01094", samples=twin(8, 16), warning=True, owners="vkGetPhysicalDeviceSparseImageFormatProperties"),
    row(
        "samples-01095",
        samples=twin(8, 16),
        warning=True,
        owners={"vkGetPhysicalDeviceSparseImageFormatProperties2": "VkPhysicalDeviceSparseImageFormatInfo2"},
    ),
)
def test_question(gpu, owner, samples):
    gpu.call(owner, format=RGBA, type=vk.IMAGE_TYPE_2D, samples=samples, usage=SAMPLED)
