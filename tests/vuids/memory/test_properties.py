from tests.support import Heap, MemoryType, row, rows, twin, vk
from tests.vuids.resources.common import GROUP

ADDRESS = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT
REPLAY = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT


@rows(
    row("vkGetDeviceMemoryCommitment-memory-00690", kind=twin(MemoryType.LAZILY_ALLOCATED, MemoryType.DEVICE_LOCAL)),
)
def test_commitment(gpu, kind):
    gpu.vkGetDeviceMemoryCommitment(gpu.memory(memory_type=kind))


@rows(row("VkTileMemoryBindInfoQCOM-memory-10726", kind=twin(MemoryType.TILE, MemoryType.DEVICE_LOCAL)))
def test_tile_memory(gpu, kind):
    gpu.vkCmdBindTileMemoryQCOM(gpu.recording(), {"memory": gpu.memory(memory_type=kind)})


@rows(
    row("heapIndex-00691", heap=twin(max(Heap), len(Heap))),
    row("localDeviceIndex-00692", local=2),
    row("remoteDeviceIndex-00693", remote=2),
    row("localDeviceIndex-00694", remote=0),
    owners="vkGetDeviceGroupPeerMemoryFeatures",
    device=GROUP,
)
def test_peers(gpu, owner, heap=0, local=0, remote=1):
    gpu.call(owner, heap, local, remote)


@rows(
    row(
        "None-03334",
        without="bufferDeviceAddressCaptureReplay",
        flags=ADDRESS,
        also="pInfo-10727",
    ),
    row("pInfo-10727", flags=ADDRESS),
    row("device-03335", without="bufferDeviceAddressMultiDevice", given={"device": GROUP}),
    row("VkDeviceMemoryOpaqueCaptureAddressInfo-memory-03336", flags=REPLAY),
    owners="vkGetDeviceMemoryOpaqueCaptureAddress",
)
def test_capture_address(gpu, owner, flags=ADDRESS | REPLAY):
    gpu.call(owner, memory=gpu.memory(pNext=[vk.MemoryAllocateFlagsInfo(flags=flags)]))
