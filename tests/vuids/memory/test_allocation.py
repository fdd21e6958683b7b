import math

from tests.support import Device, MemoryType, fires, interpreter, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import (
    ANDROID,
    D3D11_TEXTURE,
    HOST_ALLOCATION,
    OPAQUE_FD,
    SIZE,
    VMO,
    dedicated_to,
    exporting,
    external,
    importing,
)

ADDRESS = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT
REPLAY = ADDRESS | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
MASKED = {"flags": vk.MEMORY_ALLOCATE_DEVICE_MASK_BIT}
ZERO = vk.MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT
HOST_HEAP_SIZE = 2 << 30


def needs(identifier, feature, **given):
    return row(identifier, without=feature, given=given, says=feature)


@rows(
    row("vkAllocateMemory-pAllocateInfo-01713", size=twin(HOST_HEAP_SIZE, HOST_HEAP_SIZE + 1)),
    row("vkAllocateMemory-pAllocateInfo-01714", memory_type=twin(max(MemoryType), len(MemoryType))),
    needs(
        "vkAllocateMemory-deviceCoherentMemory-02790", "deviceCoherentMemory", memory_type=MemoryType.DEVICE_COHERENT
    ),
    needs("vkAllocateMemory-tileMemoryHeap-10976", "tileMemoryHeap", memory_type=MemoryType.TILE),
    needs("memoryTypeIndex-01872", "protectedMemory", memory_type=MemoryType.PROTECTED),
    row("allocationSize-07897", size=twin(1, 0)),
    row("allocationSize-07899", size=twin(1, 0), given={"exports": OPAQUE_FD}),
    row("pNext-07900", size=twin(1, 0), given={"exports": ANDROID}),
    row("allocationSize-07902", size=twin(1, 0), given={"imports": VMO}),
    valid("a size of 0 that is ignored", size=0, imports=D3D11_TEXTURE),
    valid("a huge size that is ignored", size=1 << 60, imports=D3D11_TEXTURE),
    row("VkMemoryAllocateFlagsInfo-deviceMask-00675", mask=twin(1, 2), given=MASKED),
    row("VkMemoryAllocateFlagsInfo-deviceMask-00675", mask=twin(3, 4), given=MASKED | {"device": Device(group=True)}),
    row("VkMemoryAllocateFlagsInfo-deviceMask-00676", mask=twin(1, 0), given=MASKED),
    valid("a mask that is ignored", mask=0xF0),
    row("VkMemoryAllocateFlagsInfo-flags-10760", imports=OPAQUE_FD, given={"flags": ZERO}),
    row("VkMemoryAllocateFlagsInfo-flags-10761", memory_type=MemoryType.PROTECTED, given={"flags": ZERO}),
    needs("flags-03330", "bufferDeviceAddressCaptureReplay", flags=REPLAY),
    needs("flags-03331", "bufferDeviceAddress", flags=ADDRESS),
    row("opaqueCaptureAddress-03329", flags=twin(REPLAY, ADDRESS), given={"address": SIZE}),
    row("opaqueCaptureAddress-03333", address=SIZE, given={"flags": REPLAY, "imports": OPAQUE_FD}),
    row(
        "pNext-03332",
        address=SIZE,
        given={"flags": REPLAY, "imports": HOST_ALLOCATION},
        also="opaqueCaptureAddress-03333",
    ),
    owners="VkMemoryAllocateInfo",
)
def test_allocation(gpu, owner, size=SIZE, flags=0, mask=0, address=0, exports=0, imports=0, **changes):
    options = vk.MemoryAllocateFlagsInfo(flags=flags, deviceMask=mask)
    replay = vk.MemoryOpaqueCaptureAddressAllocateInfo(opaqueCaptureAddress=address)
    gpu.memory(allocationSize=size, pNext=[options, replay, *exporting(exports), *importing(imports)], **changes)


@rows(
    row("pNext-01874", size=twin(0, SIZE), given={"kind": "image"}),
    row(
        "pNext-07901",
        size=twin(SIZE, 0),
        given={"kind": "buffer"},
        also="VkMemoryDedicatedAllocateInfo-buffer-02965",
    ),
    owners="VkMemoryAllocateInfo",
)
def test_dedicated_hardware_buffer(gpu, owner, kind, size):
    gpu.memory(allocationSize=size, pNext=[*exporting(ANDROID), *dedicated_to(external(gpu, kind, ANDROID))])


@fires("vkAllocateMemory-maxMemoryAllocationCount-04101", device=Device(limits={"maxMemoryAllocationCount": 2}))
def test_allocation_count(gpu, broken):
    first, _ = gpu.memory(), gpu.memory()
    gpu.vkFreeMemory(0 if broken else first)
    gpu.driver.fail("vkAllocateMemory", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    gpu.memory(check=False)
    gpu.memory()


@rows(
    *(
        row(identifier, priority=change, owners=owner)
        for change in (twin(0, -0.01), twin(1, 1.01), twin(0.5, math.nan))
        for identifier, owner in (
            ("priority-02602", "VkMemoryPriorityAllocateInfoEXT"),
            ("priority-06258", "vkSetDeviceMemoryPriorityEXT"),
        )
    )
)
def test_priority(gpu, owner, priority):
    if owner == "vkSetDeviceMemoryPriorityEXT":
        gpu.vkSetDeviceMemoryPriorityEXT(gpu.memory(), priority)
    else:
        gpu.memory(pNext=[vk.MemoryPriorityAllocateInfoEXT(priority=priority)])


@fires("vkFreeMemory-memory-00677")
def test_free_while_in_use(gpu, broken):
    buffer, commands = gpu.bound_buffer(), gpu.recording()
    gpu.vkCmdFillBuffer(commands, buffer, 0, 16, 0)
    fence = gpu.held_submission(gpu.end(commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(buffer.memory)


def test_ordinary_allocations_stay_out_of_python(gpu):
    image = gpu.image()
    size, visits = gpu.requirements(image).size, interpreter.visits()
    for chain in ([], [vk.MemoryAllocateFlagsInfo(flags=ADDRESS)], dedicated_to(image)):
        gpu.destroy(gpu.memory(allocationSize=size, pNext=chain))
    assert (interpreter.visits() == visits) == (gpu.guards == "on")
