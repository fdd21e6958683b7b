from tests.support import MemoryType, row, rows, twin, vk
from tests.vuids.rays.scenes import (
    ADDRESSED,
    BOTTOM,
    GROUP,
    INPUT,
    MICROMAP,
    MOVES,
    SCRATCH,
    SIZE,
    STORAGE,
    TOP,
    orphan,
    structure,
)

IN_BUFFER, AT_ADDRESS = "VkAccelerationStructureCreateInfoKHR", "VkAccelerationStructureCreateInfo2KHR"
REPLAY = vk.ACCELERATION_STRUCTURE_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT_KHR
DESCRIPTOR_REPLAY = vk.ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
FEEDBACK = vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
SPARSE = vk.BUFFER_CREATE_SPARSE_BINDING_BIT
OF_MICROMAP = {"type": MICROMAP}


def command_flag(name):
    return getattr(vk, f"ADDRESS_COMMAND_{name}_BIT_KHR")


def buffer_with(usage=STORAGE, flags=0):
    def make(gpu):
        buffer = gpu.buffer(usage=usage | ADDRESSED, flags=flags, size=2 * SIZE)
        allocation = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
        kind = MemoryType.PROTECTED if flags & vk.BUFFER_CREATE_PROTECTED_BIT else MemoryType.HOST_COHERENT
        if not flags & SPARSE:
            gpu.bind(buffer, gpu.memory(buffer, kind, pNext=[vk.MemoryAllocateFlagsInfo(flags=allocation)]))
        return buffer

    return make


REPLAYED = buffer_with(flags=vk.BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT)


def of_usage(usage, name, both, undeclared, lacking):
    certain, unknown, given = (
        command_flag(name),
        command_flag(f"UNKNOWN_{name}"),
        {"buffer": buffer_with(STORAGE | usage)},
    )
    return (
        row(both, addressFlags=twin(unknown, certain | unknown)),
        row(undeclared, addressFlags=twin(certain, 0), given=given),
        row(lacking, addressFlags=certain),
    )


@rows(
    row("vkCreateAccelerationStructure2KHR-deviceAddressCommands-13086", without="deviceAddressCommands"),
    row("addressRange-11603", buffer=buffer_with(INPUT)),
    row(
        "addressRange-11604",
        buffer=twin(buffer_with(flags=SPARSE), buffer_with(flags=SPARSE | vk.BUFFER_CREATE_SPARSE_RESIDENCY_BIT)),
    ),
    row("addressRange-11605", offset=twin(256, 128)),
    row("createFlags-11606", createFlags=twin(REPLAY, 0), given={"buffer": REPLAYED}),
    row("createFlags-11607", createFlags=REPLAY),
    row("addressRange-11608", size=0),
    row("micromap-11609", without="micromap", given=OF_MICROMAP),
    row("createFlags-11610", createFlags=DESCRIPTOR_REPLAY, given=OF_MICROMAP),
    row("createFlags-11611", createFlags=MOVES, given=OF_MICROMAP),
    row("addressRange-11603", buffer=buffer_with(0, vk.BUFFER_CREATE_PROTECTED_BIT)),
    row("addressRange-13099", addressFlags=command_flag("PROTECTED")),
    *of_usage(SCRATCH, "STORAGE_BUFFER_USAGE", "addressFlags-13100", "addressRange-13122", "addressRange-13123"),
    *of_usage(
        FEEDBACK, "TRANSFORM_FEEDBACK_BUFFER_USAGE", "addressFlags-13101", "addressRange-13124", "addressRange-13125"
    ),
    row("type-11600", type=MICROMAP, owners=IN_BUFFER),
    row(
        "createFlags-04954",
        pNext=twin([vk.AccelerationStructureMotionInfoNV()], []),
        given={"createFlags": MOVES, "type": TOP},
        owners=IN_BUFFER,
    ),
    row("createFlags-04954", type=twin(BOTTOM, TOP), given={"createFlags": MOVES}),
    owners=AT_ADDRESS,
    buffer=buffer_with(),
)
def test_creation(gpu, owner, buffer, offset=0, size=SIZE, **changes):
    if owner == IN_BUFFER:
        gpu.vkCreateAccelerationStructureKHR(buffer=buffer, size=size, **changes)
    else:
        area = {"address": gpu.address(buffer) + offset, "size": size}
        gpu.vkCreateAccelerationStructure2KHR(addressRange=area, **changes)


@rows(
    row("accelerationStructure-08935", without="accelerationStructure"),
    row(
        "device-03504",
        without="bufferDeviceAddressMultiDevice",
        given={"device": GROUP, "asked": lambda gpu: structure(gpu, buffer=buffer_with()(gpu))},
    ),
    row("pInfo-09541", asked=orphan),
    row("pInfo-09542", asked=lambda gpu: structure(gpu, buffer=gpu.bound_buffer(usage=STORAGE, size=SIZE))),
    owners="vkGetAccelerationStructureDeviceAddressKHR",
    asked=structure,
)
def test_address(gpu, owner, asked):
    gpu.call(owner, accelerationStructure=asked)
