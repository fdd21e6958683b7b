from tests.support import Device, Family, MemoryType, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import ADDRESSABLE, BUFFER_BARRIERS, IGNORED, RANGE, record_structure

STORAGE, FEEDBACK = vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
IS_STORAGE = vk.ADDRESS_COMMAND_STORAGE_BUFFER_USAGE_BIT_KHR
MAYBE_STORAGE = vk.ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR
IS_FEEDBACK = vk.ADDRESS_COMMAND_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR
MAYBE_FEEDBACK = vk.ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR
PROTECTED = vk.ADDRESS_COMMAND_PROTECTED_BIT_KHR
FAULTS = {"device": Device(limits={"protectedNoFault": 0})}


@rows(
    row("offset-01187", offset=twin(255, 256)),
    row("size-01188", size=twin(1, 0)),
    row("size-01189", size=twin(128, 129), given={"offset": 128}),
    row("buffer-01931", buffer=lambda gpu: gpu.buffer()),
    valid("sparse", buffer=lambda gpu: gpu.buffer(flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT)),
    owners=BUFFER_BARRIERS,
)
def test_buffer(gpu, owner, **changes):
    record_structure(gpu, owner, **changes)


@rows(
    row("VkDeviceAddress-None-10894", freed=True),
    row("addressRange-13098", flags=twin(PROTECTED, 0), given=FAULTS | {"protected": True}),
    row("addressRange-13099", flags=PROTECTED, given=FAULTS),
    row("addressFlags-13100", flags=twin(MAYBE_STORAGE, MAYBE_STORAGE | IS_STORAGE)),
    row("addressRange-13122", flags=twin(IS_STORAGE, 0), given={"usage": STORAGE}),
    row("addressRange-13123", flags=IS_STORAGE),
    row("addressFlags-13101", flags=twin(MAYBE_FEEDBACK, MAYBE_FEEDBACK | IS_FEEDBACK)),
    row("addressRange-13124", flags=twin(MAYBE_FEEDBACK, 0), given={"usage": FEEDBACK}),
    row("addressRange-13125", usage=twin(FEEDBACK, 0), given={"flags": IS_FEEDBACK}),
    owners=RANGE,
)
def test_range(gpu, owner, flags=0, usage=0, protected=False, freed=False):
    memory_type = MemoryType.PROTECTED if protected else MemoryType.DEVICE_LOCAL
    buffer = gpu.bound_buffer(memory_type, usage=ADDRESSABLE | usage, flags=vk.BUFFER_CREATE_PROTECTED_BIT * protected)
    address = gpu.address(buffer)
    if freed:
        gpu.destroy(buffer.memory)
    record_structure(gpu, owner, address=address, addressFlags=flags)


def tensor_barrier(gpu, families=(IGNORED, IGNORED), bound=True, **sharing):
    description = {"format": vk.FORMAT_R8_UINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM}
    tensor = gpu.vkCreateTensorARM({"pDescription": description, **sharing})
    if bound:
        gpu.vkBindTensorMemoryARM([{"tensor": tensor, "memory": gpu.memory()}])
    return vk.TensorMemoryBarrierARM(tensor=tensor, srcQueueFamilyIndex=families[0], dstQueueFamilyIndex=families[1])


@rows(
    row("tensor-09755", families=(0, 0), given={"sharingMode": 1, "pQueueFamilyIndices": [0, 1]}),
    row("tensor-09756", families=twin((0, 1), (0, IGNORED))),
    row("tensor-09757", families=twin((Family.COMPUTE, 0), (Family.COMPUTE, Family.TRANSFER))),
    row("tensor-09758", bound=False),
    row("VkDependencyInfo-pNext-09754", listed_too=True),
    owners="VkTensorMemoryBarrierARM",
)
def test_tensor(gpu, owner, listed_too=False, **changes):
    chain = [tensor_barrier(gpu, **changes)]
    chain += [vk.TensorDependencyInfoARM(pTensorMemoryBarriers=[tensor_barrier(gpu)])] * listed_too
    gpu.vkCmdPipelineBarrier2(gpu.recording(), {"pNext": chain})
