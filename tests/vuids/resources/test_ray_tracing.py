from tests.support import row, rows, twin, vk
from tests.vuids.resources.common import GROUP, RESIDENT, replay_data

STRUCTURE, MICROMAP = "VkAccelerationStructureCreateInfoKHR", "VkMicromapCreateInfoEXT"
STORAGE = vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | vk.BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT
ADDRESSED = STORAGE | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
REPLAY = vk.MICROMAP_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT_EXT
DESCRIPTOR_REPLAY = vk.ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
BY_ADDRESS = "VkAccelerationStructureCreateInfo2KHR"


def both(of_structure, of_micromap, **changes):
    return row(of_structure, owners=STRUCTURE, **changes), row(of_micromap, owners=MICROMAP, **changes)


@rows(
    *both("buffer-03614", "buffer-07435", usage=1),
    *both("buffer-03615", "buffer-07436", flags=twin(1, RESIDENT)),
    *both("offset-03616", "offset-07437", size=twin(768, 769), given={"offset": 256}),
    *both("offset-03734", "offset-07438", offset=twin(256, 128)),
    *both("deviceAddress-03612", "deviceAddress-07433", createFlags=twin(REPLAY, 0), given={"deviceAddress": 1 << 32}),
    row("micromapCaptureReplay-11616", without="micromapCaptureReplay", given={"createFlags": REPLAY}, owners=MICROMAP),
    row(
        "bufferDeviceAddressMultiDevice-11617",
        without="bufferDeviceAddressMultiDevice",
        given={"createFlags": REPLAY, "device": GROUP},
        owners=MICROMAP,
    ),
    row(
        "vkCreateAccelerationStructureKHR-accelerationStructure-03611",
        without="accelerationStructure",
        owners=STRUCTURE,
    ),
    row("vkCreateMicromapEXT-micromap-11615", without="micromap", owners=MICROMAP),
)
def test_placement(gpu, owner, usage=STORAGE, flags=0, size=256, **changes):
    create = gpu.vkCreateMicromapEXT if owner == MICROMAP else gpu.vkCreateAccelerationStructureKHR
    create(buffer=gpu.buffer(usage=usage, flags=flags, size=1024), size=size, **changes)


@rows(
    row("accelerationStructure-08934", without="accelerationStructure", owners="vkDestroyAccelerationStructureKHR"),
    row(
        "accelerationStructure-08933", without="accelerationStructure", owners="vkGetAccelerationStructureBuildSizesKHR"
    ),
    row(
        "device-03618",
        without="bufferDeviceAddressMultiDevice",
        given={"device": GROUP},
        owners="vkGetAccelerationStructureBuildSizesKHR",
    ),
    row("micromap-11619", without="micromap", owners="vkDestroyMicromapEXT"),
    row("micromap-11618", without="micromap", owners="vkGetMicromapBuildSizesEXT"),
    row(
        "device-07440",
        without="bufferDeviceAddressMultiDevice",
        given={"device": GROUP},
        owners="vkGetMicromapBuildSizesEXT",
    ),
)
def test_features(gpu, owner):
    bottom_level = {"pBuildInfo": {"type": vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR}}
    gpu.call(owner, **bottom_level if owner == "vkGetAccelerationStructureBuildSizesKHR" else {})


@rows(
    row("createFlags-03613", without="accelerationStructureCaptureReplay", given={"createFlags": REPLAY}),
    row(
        "createFlags-11673",
        without="bufferDeviceAddressMultiDevice",
        given={"createFlags": REPLAY, "device": GROUP},
        owners=STRUCTURE,
    ),
    row("createFlags-08108", without="descriptorBufferCaptureReplay", given={"createFlags": DESCRIPTOR_REPLAY}),
    row("pNext-08109", createFlags=twin(DESCRIPTOR_REPLAY, 0), given={"pNext": replay_data}),
    row(
        "vkCreateAccelerationStructure2KHR-accelerationStructure-03611",
        without="accelerationStructure",
        owners=BY_ADDRESS,
    ),
    owners=(STRUCTURE, BY_ADDRESS),
)
def test_structure_flags(gpu, owner, **changes):
    replays = bool(changes.get("createFlags", 0) & REPLAY)
    buffer = gpu.buffer(usage=ADDRESSED, flags=vk.BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT * replays)
    replayed = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
    gpu.bind(buffer, gpu.memory(buffer, pNext=[vk.MemoryAllocateFlagsInfo(flags=replayed)]))
    if owner == STRUCTURE:
        gpu.vkCreateAccelerationStructureKHR(buffer=buffer, size=256, **changes)
    else:
        gpu.vkCreateAccelerationStructure2KHR(addressRange={"address": gpu.address(buffer), "size": 256}, **changes)


@rows(
    row("offset-02439", offset=twin(248, 256)),
    row("offset-02440", offset=twin(8, 4)),
    row("stride-02441", stride=twin(32, 28)),
    owners="VkGeometryAABBNV",
)
def test_boxes(gpu, owner, stride=24, **changes):
    boxes = {"aabbData": gpu.bound_buffer(), "numAABBs": 1, "stride": stride, **changes}
    triangles = {"vertexFormat": vk.FORMAT_R32G32B32_SFLOAT, "indexType": vk.INDEX_TYPE_NONE_NV}
    geometry = {"geometryType": vk.GEOMETRY_TYPE_AABBS_NV, "geometry": {"aabbs": boxes, "triangles": triangles}}
    gpu.vkCreateAccelerationStructureNV(
        info={"type": vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_NV, "pGeometries": [geometry]}
    )
