from tests.support import Device, MemoryType, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import importing, size_for
from tests.vuids.resources.common import ANDROID, BGRA, BINDING, DMA_BUF, FD, IMAGE_REPLAY, RENDERED, version

BUFFER = ("vkBindBufferMemory", "VkBindBufferMemoryInfo")
IMAGE = ("vkBindImageMemory", "VkBindImageMemoryInfo")
MEMORY_SIZE, IMAGE_SIZE = 1 << 16, 1 << 14
ADDRESSABLE = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT
REPLAYABLE = ADDRESSABLE | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
VULKAN_1_0 = Device(
    api=(1, 0),
    bare=True,
    limits={"apiVersion": version(0)},
    enable=("VK_NV_dedicated_allocation", "VK_KHR_bind_memory2"),
)


def bind(gpu, owner, resource, memory, offset=0):
    kind = resource.type[2:]
    if owner.startswith("vk"):
        gpu.call(owner, resource, memory, offset)
    else:
        command = f"vkBind{kind}Memory2" + "KHR" * (gpu.api == (1, 0))
        gpu.call(command, [{kind.lower(): resource, "memory": memory, "memoryOffset": offset}])


def make(gpu, owner, handle_types=0, nv=False, **changes):
    kind = "Buffer" if owner in BUFFER else "Image"
    chain = [getattr(vk, f"ExternalMemory{kind}CreateInfo")(handleTypes=handle_types)] * bool(handle_types)
    chain += [getattr(vk, f"DedicatedAllocation{kind}CreateInfoNV")(dedicatedAllocation=1)] * nv
    return getattr(gpu, kind.lower())(pNext=chain, **changes)


def allocation(flags):
    return [vk.MemoryAllocateFlagsInfo(flags=flags)]


def both(of_buffer, of_image, **changes):
    return row(of_buffer, owners=BUFFER, **changes), row(of_image, owners=IMAGE, **changes)


PROTECTED = {
    "buffer": {"flags": vk.BUFFER_CREATE_PROTECTED_BIT, "usage": 1},
    "image": {"flags": vk.IMAGE_CREATE_PROTECTED_BIT},
}
TILED = {
    "buffer": {"usage": vk.BUFFER_USAGE_TILE_MEMORY_BIT_QCOM | vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, "size": IMAGE_SIZE},
    "image": {"usage": vk.IMAGE_USAGE_TILE_MEMORY_BIT_QCOM | RENDERED},
    "memory_type": MemoryType.TILE,
}
MISALIGNED = {"offset": twin(256, 128)}
TOO_LATE = {"offset": twin(MEMORY_SIZE - IMAGE_SIZE, MEMORY_SIZE - IMAGE_SIZE + 256)}
WRONG_TYPE = {"memory_type": MemoryType.LAZILY_ALLOCATED}
DESCRIPTOR_REPLAY = {
    "buffer": {"flags": vk.BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT},
    "image": {"flags": IMAGE_REPLAY},
}


@rows(
    *both("buffer-07459", "image-07460", twice=True),
    *both("buffer-01030", "image-01045", buffer={"flags": BINDING}, image={"flags": BINDING}),
    *both("memoryOffset-01031", "memoryOffset-01046", offset=MEMORY_SIZE),
    *both("None-01898", "None-01901", memory_type=twin(MemoryType.PROTECTED, 0), given=PROTECTED),
    *both("None-01899", "None-01902", memory_type=MemoryType.PROTECTED),
    *both(
        "memory-02726",
        "memory-02728",
        handle_types=twin(FD, DMA_BUF),
        given={"chain": [vk.ExportMemoryAllocateInfo(handleTypes=FD)]},
    ),
    *both(
        "memory-02985",
        "memory-02989",
        handle_types=twin(FD, 0),
        given={"chain": [vk.ImportMemoryFdInfoKHR(handleType=FD, fd=3)]},
    ),
    row("memory-01035", **WRONG_TYPE, owners=BUFFER),
    row("None-10739", **MISALIGNED, owners=BUFFER),
    row("None-10741", **TOO_LATE, given={"buffer": {"size": IMAGE_SIZE}}, owners=BUFFER),
    row("None-10741", **TOO_LATE, given={"buffer": {"size": IMAGE_SIZE}, "query": True}, owners=BUFFER),
    row("memory-10740", **MISALIGNED, given=TILED, owners=BUFFER),
    row("memory-10742", **TOO_LATE, given=TILED, owners=BUFFER),
    row("memory-01047", **WRONG_TYPE, owners=IMAGE[0]),
    row("None-10735", **MISALIGNED, owners=IMAGE[0]),
    row("None-10737", **TOO_LATE, given={"query": True}, owners=IMAGE[0]),
    row("memory-10736", **MISALIGNED, given=TILED, owners=IMAGE[0]),
    row("memory-10738", **TOO_LATE, given=TILED, owners=IMAGE[0]),
    row("pNext-01615", **WRONG_TYPE, owners=IMAGE[1]),
    row("pNext-01616", **MISALIGNED, owners=IMAGE[1]),
    row("pNext-01617", **TOO_LATE, owners=IMAGE[1]),
    row("pNext-12329", **MISALIGNED, given=TILED, owners=IMAGE[1]),
    row("pNext-12330", **TOO_LATE, given=TILED, owners=IMAGE[1]),
    row(
        "bufferDeviceAddress-03339",
        chain=twin(allocation(ADDRESSABLE), None),
        given={"buffer": {"usage": ADDRESSED}},
        owners=BUFFER,
    ),
    valid(
        "the older extension",
        buffer={"usage": ADDRESSED},
        device=Device(enable="VK_EXT_buffer_device_address"),
        owners=BUFFER,
    ),
    row(
        "bufferDeviceAddressCaptureReplay-09200",
        chain=twin(allocation(REPLAYABLE), allocation(ADDRESSABLE)),
        given={"buffer": {"flags": vk.BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT}},
        owners=BUFFER,
    ),
    *both(
        "descriptorBufferCaptureReplay-08112",
        "image-08113",
        chain=twin(allocation(REPLAYABLE), allocation(REPLAYABLE ^ ADDRESSABLE)),
        given=DESCRIPTOR_REPLAY,
    ),
    *both(
        "buffer-09201",
        "image-09202",
        chain=twin(allocation(REPLAYABLE), allocation(ADDRESSABLE)),
        given=DESCRIPTOR_REPLAY,
    ),
    row(
        "buffer-11408",
        chain=twin(allocation(ADDRESSABLE), None),
        given={"buffer": {"usage": vk.BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT}},
        owners=BUFFER,
    ),
)
def test_binding(
    gpu, owner, buffer=(), image=(), handle_types=0, memory_type=0, chain=None, offset=0, twice=False, query=False
):
    resource = make(gpu, owner, handle_types, **dict(buffer if owner in BUFFER else image))
    memory = gpu.memory(memory_type=memory_type, pNext=chain)
    if query:
        gpu.requirements(resource)
    for _ in range(1 + twice):
        bind(gpu, owner, resource, memory, offset)


@rows(*both("memory-02986", "memory-02990", handle_types=twin(ANDROID, 0)))
def test_android_import(gpu, owner, handle_types):
    resource = make(gpu, owner, handle_types, **{} if owner in BUFFER else {"extent": (8, 8, 1)})
    bind(gpu, owner, resource, gpu.memory(allocationSize=size_for(ANDROID), pNext=importing(ANDROID)))


ALIASING = "dedicatedAllocationImageAliasing"
NV = {"nv": True, "structure": "VkDedicatedAllocationMemoryAllocateInfoNV"}


@rows(
    row("memory-01508", to="a twin", owners=BUFFER),
    row("memory-02628", to="a twin", given={"without": ALIASING}, owners=IMAGE),
    row("memory-02629", to=twin("a larger one", "another format"), owners=IMAGE),
    *both("memory-10925", "memory-10926", to="the other kind"),
    *both("buffer-01444", "image-01445", to="nothing", given={"handle_types": FD, "required": True}),
    *both("buffer-01038", "image-01050", to=twin("a twin", "nothing"), given=NV),
    *both("buffer-01038", "image-01050", to=twin("a twin", "a larger one"), given=NV),
    *both("apiVersion-07920", "apiVersion-07921", nv=False, given=NV | {"to": "a twin", "device": VULKAN_1_0}),
)
def test_dedication(gpu, owner, to="it", structure="VkMemoryDedicatedAllocateInfo", required=False, **changes):
    gpu.driver.set_memory_requirements(requires_dedicated=required)
    resource, like = make(gpu, owner, **changes), changes | {"nv": structure.endswith("NV")}
    larger = {"size": 512} if owner in BUFFER else {"extent__width": 128}
    chosen = {
        "it": lambda: resource,
        "nothing": lambda: resource,
        "a twin": lambda: make(gpu, owner, **like),
        "a larger one": lambda: make(gpu, owner, **like | larger),
        "another format": lambda: make(gpu, owner, format=BGRA),
        "the other kind": lambda: gpu.image() if owner in BUFFER else gpu.buffer(size=IMAGE_SIZE),
    }[to]()
    chain = None if to == "nothing" else [getattr(vk, structure)(**{chosen.type[2:].lower(): chosen})]
    bind(gpu, owner, resource, gpu.memory(chosen, pNext=chain))


@rows(row("VkBufferViewCreateInfo-buffer-00935", status=twin(vk.SUCCESS, vk.ERROR_OUT_OF_DEVICE_MEMORY)))
def test_status_of_a_failed_batch(gpu, status):
    buffer, chain = gpu.buffer(), [vk.BindMemoryStatus(pResult=[status])]
    binds = [
        {"buffer": buffer, "memory": gpu.memory(), "pNext": chain},
        {"buffer": gpu.buffer(), "memory": gpu.memory()},
    ]
    gpu.driver.fail("vkBindBufferMemory2", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    gpu.vkBindBufferMemory2(binds, check=False)
    gpu.buffer_view(buffer)


@rows(row("VkBindBufferMemoryInfo-buffer-07459", same=True, says="pBindInfos[0]"))
def test_one_buffer_twice_in_a_call(gpu, same=False):
    first = gpu.buffer()
    buffers = first, gpu.buffer(), first if same else gpu.buffer()
    gpu.vkBindBufferMemory2([{"buffer": each, "memory": gpu.memory(each)} for each in buffers])
