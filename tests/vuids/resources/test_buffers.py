from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.vuids.resources.common import ALIASED, BINDING, DMA_BUF, FD, RESIDENCY, RESIDENT, replay_data

PROTECTED = vk.BUFFER_CREATE_PROTECTED_BIT
ADDRESS_REPLAY = vk.BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
DESCRIPTOR_REPLAY = vk.BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
UNIFORM, VERTEX = vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT, vk.BUFFER_USAGE_VERTEX_BUFFER_BIT
PUSH = vk.BUFFER_USAGE_PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_BIT_EXT
PUSHED = PUSH | vk.BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT
TILE, HEAP = vk.BUFFER_USAGE_TILE_MEMORY_BIT_QCOM, vk.BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT
PUSH_BUFFERS = Device(limits={"bufferlessPushDescriptors": 0})


def wide(usage):
    return [vk.BufferUsageFlags2CreateInfo(usage=usage)]


@rows(
    row("size-00912", size=twin(1, 0)),
    row("size-06409", size=twin(limits.maxBufferSize, limits.maxBufferSize + 1)),
    row("None-09500", usage=0),
    row("None-09499", usage=UNIFORM | 1 << 31),
    valid("usage in the chain", usage=1 << 31, pNext=wide(UNIFORM)),
    valid("Vulkan 1.0", device=Device(api=(1, 0), bare=True)),
    row("flags-00915", without="sparseBinding", given={"flags": BINDING}),
    row("flags-00916", without="sparseResidencyBuffer", given={"flags": RESIDENT}),
    row("flags-00917", without="sparseResidencyAliased", given={"flags": BINDING | ALIASED}),
    row("flags-00918", flags=twin(RESIDENT, RESIDENCY)),
    row("flags-01887", without="protectedMemory", given={"flags": PROTECTED}),
    row("None-01888", flags=twin(PROTECTED, PROTECTED | BINDING)),
    row("flags-09641", usage=VERTEX, given={"flags": PROTECTED}),
    row("flags-09641", pNext=wide(VERTEX), given={"flags": PROTECTED}, says="VkBufferUsageFlags2CreateInfo"),
    row("flags-03338", without="bufferDeviceAddressCaptureReplay", given={"flags": ADDRESS_REPLAY}),
    row("flags-08099", without="descriptorBufferCaptureReplay", given={"flags": DESCRIPTOR_REPLAY}),
    row(
        "flags-08325", without="videoMaintenance1", given={"flags": vk.BUFFER_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR}
    ),
    row(
        "flags-11277", device=Device(limits={"protectedDescriptorHeaps": 0}), given={"flags": PROTECTED, "usage": HEAP}
    ),
    row("flags-11279", device=Device(limits={"sparseDescriptorHeaps": 0}), given={"flags": BINDING, "usage": HEAP}),
    row("usage-08101", without="descriptorBufferPushDescriptors", given={"usage": PUSHED, "device": PUSH_BUFFERS}),
    row("usage-08102", device=twin(PUSH_BUFFERS, Device()), given={"usage": PUSHED}),
    row("usage-08103", usage=twin(PUSHED, PUSH), given={"device": PUSH_BUFFERS}),
    row("tileMemoryHeap-10762", without="tileMemoryHeap", given={"usage": TILE | UNIFORM}),
    row("usage-10763", flags=BINDING, given={"usage": TILE | UNIFORM}),
    row("usage-10764", usage=twin(TILE | UNIFORM, TILE | VERTEX)),
    row(
        "pNext-01571", flags=BINDING, given={"pNext": [vk.DedicatedAllocationBufferCreateInfoNV(dedicatedAllocation=1)]}
    ),
    row(
        "deviceAddress-02604",
        flags=twin(ADDRESS_REPLAY, 0),
        given={
            "pNext": [vk.BufferDeviceAddressCreateInfoEXT(deviceAddress=1 << 32)],
            "device": Device(enable="VK_EXT_buffer_device_address"),
        },
    ),
    row(
        "opaqueCaptureAddress-03337",
        flags=twin(ADDRESS_REPLAY, 0),
        given={"pNext": [vk.BufferOpaqueCaptureAddressCreateInfo(opaqueCaptureAddress=1 << 32)]},
    ),
    row("pNext-08100", flags=twin(DESCRIPTOR_REPLAY, 0), given={"pNext": replay_data}),
    owners="VkBufferCreateInfo",
)
def test_buffer(gpu, owner, usage=UNIFORM, **changes):
    gpu.buffer(usage=usage, **changes)


@rows(
    row("VkBufferCreateInfo-pNext-00920", types=FD | vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT),
    row(
        "VkBufferCreateInfo-pNext-00920",
        types=FD | vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT,
        given={"device": Device(steer=lambda driver: driver.set_external_support(compatible=FD))},  # one way only
    ),
    valid("alone", types=DMA_BUF),
)
def test_handle_types(gpu, types=FD | DMA_BUF):
    gpu.buffer(pNext=[vk.ExternalMemoryBufferCreateInfo(handleTypes=types)])
