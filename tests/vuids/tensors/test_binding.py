from tests.support import Device, MemoryType, row, rows, twin, vk
from tests.vuids.memory.sharing import ANDROID, DMA_BUF, OPAQUE_FD, SIZE, exporting, importing, size_for
from tests.vuids.tensors.scenes import BUFFER_REPLAY, HEAP_REPLAY, PROTECTED, tensor

ADDRESS, REPLAY = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT, vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
OWNER = "VkBindTensorMemoryInfoARM"


def bind(gpu, made, memory, offset=0):
    gpu.vkBindTensorMemoryARM([{"tensor": made, "memory": memory, "memoryOffset": offset}])


@rows(
    row("tensor-09712", times=2),
    row("memoryOffset-09713", offset=twin(SIZE - 256, SIZE)),
    row("memory-09714", memory_types=twin(1 << MemoryType.HOST_COHERENT, 1 << MemoryType.DEVICE_LOCAL)),
    row("memoryOffset-09715", offset=twin(256, 128)),
    row("size-09716", pDimensions=twin([64], [65]), given={"offset": SIZE - 256}),
    row("tensor-09718", memory_type=twin(MemoryType.PROTECTED, MemoryType.DEVICE_LOCAL), given={"flags": PROTECTED}),
    row("tensor-09719", memory_type=MemoryType.PROTECTED),
    row("tensor-09943", allocated=twin(ADDRESS | REPLAY, REPLAY), given={"flags": BUFFER_REPLAY}),
    row("tensor-09944", allocated=twin(ADDRESS | REPLAY, ADDRESS), given={"flags": BUFFER_REPLAY}),
    row("tensor-11406", allocated=twin(ADDRESS | REPLAY, REPLAY), given={"flags": HEAP_REPLAY}),
    row("tensor-11407", allocated=twin(ADDRESS | REPLAY, ADDRESS), given={"flags": HEAP_REPLAY}),
    owners=OWNER,
)
def test_memory(
    gpu, owner, times=1, offset=0, memory_type=MemoryType.HOST_COHERENT, memory_types=0xFFFF, allocated=0, **changes
):
    gpu.driver.set_memory_requirements(memory_type_bits=memory_types)
    made = tensor(gpu, **changes)
    memory = gpu.memory(memory_type=memory_type, pNext=[vk.MemoryAllocateFlagsInfo(flags=allocated)])
    for _ in range(times):
        bind(gpu, made, memory, offset)


@rows(
    row("tensor-09717", dedicated=False, given={"required": True}),
    row("memory-09806", to_another=True),
    owners=OWNER,
)
def test_dedication(gpu, owner, dedicated=True, required=False, to_another=False):
    gpu.driver.set_memory_requirements(requires_dedicated=required)
    made = tensor(gpu)
    dedication = vk.MemoryDedicatedAllocateInfoTensorARM(tensor=tensor(gpu) if to_another else made)
    bind(gpu, made, gpu.memory(allocationSize=256, pNext=[dedication] * dedicated))


@rows(
    row("memory-09895", types=twin(OPAQUE_FD, DMA_BUF), given={"exported": OPAQUE_FD}),
    row("memory-09896", types=twin(DMA_BUF, 0), given={"imported": DMA_BUF}),
    row("memory-09897", types=twin(ANDROID, 0), given={"imported": ANDROID}),
    row(
        "VkMemoryAllocateInfo-pNext-09858",
        device=Device(steer=lambda driver: driver.set_external_support(dedicated_only=True)),
        given={"types": OPAQUE_FD, "exported": OPAQUE_FD},
    ),
    owners=OWNER,
)
def test_external_memory(gpu, owner, types, exported=0, imported=0):
    made = tensor(gpu, pNext=[vk.ExternalMemoryTensorCreateInfoARM(handleTypes=types)])
    bind(gpu, made, gpu.memory(allocationSize=size_for(imported), pNext=[*exporting(exported), *importing(imported)]))
