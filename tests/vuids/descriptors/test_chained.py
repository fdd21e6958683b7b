from pyvalidation.vuids.knowledge.descriptor_kinds import (
    ACCELERATION,
    ACCELERATION_NV,
    INLINE,
    PARTITIONED,
    TENSOR,
)
from tests.support import fires, row, rows, twin, vk
from tests.vuids.descriptors.scenes import (
    binding,
    descriptor_set,
    update,
    write_one,
)


def block(size):
    return [vk.WriteDescriptorSetInlineUniformBlock(pData=bytes(size))]


@rows(
    row("descriptorType-02219", dstArrayElement=twin(4, 2)),
    row("descriptorType-02220", count=6, pNext=block(6), also="VkWriteDescriptorSetInlineUniformBlock-dataSize-02222"),
    row("VkWriteDescriptorSetInlineUniformBlock-dataSize-02222", pNext=block(6), also="descriptorType-02221"),
    row("descriptorType-02221", pNext=block(8)),
    row("descriptorType-02221", pNext=None),
    owners="VkWriteDescriptorSet",
)
def test_inline_block(gpu, owner, count=4, **members):
    update(gpu, descriptor_set(gpu, binding(INLINE, 16)), INLINE, count, **members)


def scene(gpu, level=vk.ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR):
    buffer = gpu.bound_buffer(usage=vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR)
    return gpu.vkCreateAccelerationStructureKHR(buffer=buffer, size=256, type=level)


def scene_nv(gpu, level=vk.ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR):
    structure = gpu.vkCreateAccelerationStructureNV(info={"type": level})
    gpu.vkBindAccelerationStructureMemoryNV([{"accelerationStructure": structure, "memory": gpu.memory()}])
    return structure


def tensor_view(gpu):
    description = {"format": vk.FORMAT_R8_SINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM}
    tensor = gpu.vkCreateTensorARM(pDescription=description)
    gpu.vkBindTensorMemoryARM([{"tensor": tensor, "memory": gpu.memory()}])
    return gpu.vkCreateTensorViewARM(tensor=tensor, format=vk.FORMAT_R8_SINT)


BOTTOM = vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
CHAINS = {
    ACCELERATION: (
        scene,
        lambda handles: vk.WriteDescriptorSetAccelerationStructureKHR(pAccelerationStructures=handles),
    ),
    ACCELERATION_NV: (
        scene_nv,
        lambda handles: vk.WriteDescriptorSetAccelerationStructureNV(pAccelerationStructures=handles),
    ),
    TENSOR: (tensor_view, lambda handles: vk.WriteDescriptorSetTensorARM(pTensorViews=handles)),
}


def statements(kind, count, null, foreign):
    yield row(f"VkWriteDescriptorSet-descriptorType-{count}", count=2, given={"kind": kind})
    yield row(f"VkWriteDescriptorSet{null}", without="nullDescriptor", given={"kind": kind, "null": True})
    yield row(
        f"vkUpdateDescriptorSets-pDescriptorWrites-{foreign}",
        foreign=True,
        given={"kind": kind},
    )


@rows(
    *statements(ACCELERATION, "02382", "AccelerationStructureKHR-pAccelerationStructures-03580", "06240"),
    *statements(ACCELERATION_NV, "03817", "AccelerationStructureNV-pAccelerationStructures-03749", "06241"),
    row(
        "VkWriteDescriptorSetAccelerationStructureKHR-pAccelerationStructures-03579",
        level=BOTTOM,
        given={"kind": ACCELERATION},
    ),
    row(
        "VkWriteDescriptorSetAccelerationStructureNV-pAccelerationStructures-03748",
        level=BOTTOM,
        given={"kind": ACCELERATION_NV},
    ),
    *statements(TENSOR, "09945", "TensorARM-nullDescriptor-09898", "12324"),
)
def test_handles(gpu, kind, count=1, null=False, foreign=False, **creation):
    make, chained = CHAINS[kind]
    handle = 0 if null else make(gpu.another() if foreign else gpu, **creation)
    write_one(gpu, binding(kind), pNext=[chained([handle] * count)])


@fires("VkWriteDescriptorSetPartitionedAccelerationStructureNV-accelerationStructureCount-10511")
def test_partitioned_count(gpu, broken):
    usage = vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    addresses = [gpu.address(gpu.bound_buffer(usage=usage))] * (1 + broken)
    chained = vk.WriteDescriptorSetPartitionedAccelerationStructureNV(pAccelerationStructures=addresses)
    write_one(gpu, binding(PARTITIONED), pNext=[chained])
