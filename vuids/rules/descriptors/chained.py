"""Descriptors that a write gives in its pNext chain."""

from ... import Array, Findings, checks, features, show, vk
from ...api.lifetime import FOREIGN, misuse
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_data import NO_NULL
from ...knowledge.descriptor_kinds import INLINE, NOT_WORDS
from .targets import foreign

NOT_TOP_LEVEL = {
    vk.VkWriteDescriptorSetAccelerationStructureKHR: "pAccelerationStructures-03579",
    vk.VkWriteDescriptorSetAccelerationStructureNV: "pAccelerationStructures-03748",
}
# The types whose descriptors come in a chained structure, and its member that counts them.
CHAINED = (
    (INLINE, vk.VkWriteDescriptorSetInlineUniformBlock, "dataSize", "descriptorType-02221"),
    (
        kinds.ACCELERATION,
        vk.VkWriteDescriptorSetAccelerationStructureKHR,
        "accelerationStructureCount",
        "descriptorType-02382",
    ),
    (
        kinds.ACCELERATION_NV,
        vk.VkWriteDescriptorSetAccelerationStructureNV,
        "accelerationStructureCount",
        "descriptorType-03817",
    ),
    (kinds.TENSOR, vk.VkWriteDescriptorSetTensorARM, "tensorViewCount", "descriptorType-09945"),
)


@checks
def chained_descriptors(write: vk.VkWriteDescriptorSet) -> Findings:
    if write.descriptorType <= kinds.INPUT_ATTACHMENT:  # the last type of Vulkan 1.0
        return
    for kind, structure, counter, identifier in CHAINED:
        if write.descriptorType == kind:
            chained = write.find(structure)
            if not chained or getattr(chained, counter) != write.descriptorCount:
                yield (
                    identifier,
                    f"{show(write).descriptorCount} must equal the {counter} of a {structure.__name__} in the chain",
                )
    if write.descriptorType == INLINE and write.dstArrayElement % 4:
        yield "descriptorType-02219", f"{show(write).dstArrayElement} {NOT_WORDS}"
    if write.descriptorType == INLINE and write.descriptorCount % 4:
        yield "descriptorType-02220", f"{show(write).descriptorCount} {NOT_WORDS}"
    partitioned = write.find(vk.VkWriteDescriptorSetPartitionedAccelerationStructureNV)
    if partitioned and partitioned.accelerationStructureCount != write.descriptorCount:
        yield (
            "VUID-VkWriteDescriptorSetPartitionedAccelerationStructureNV-accelerationStructureCount-10511",
            f"{show(partitioned).accelerationStructureCount} differs from {show(write).descriptorCount}",
        )


@checks
def inline_data(block: vk.VkWriteDescriptorSetInlineUniformBlock) -> Findings:
    if block.dataSize % 4:
        yield "dataSize-02222", f"{show(block).dataSize} {NOT_WORDS}"


def _handles(handle_type: str, handles: Array[int], shown: object, null: str, from_elsewhere: str) -> Findings:
    for index, handle in enumerate(handles):
        if not handle and not features.nullDescriptor:
            yield null, f"{shown!s}[{index}] {NO_NULL}"
        if misuse(handle_type, handle, False) == FOREIGN:
            yield foreign(from_elsewhere), f"{shown!s}[{index}] belongs to another device"


@checks
def acceleration_structures(chained: vk.VkWriteDescriptorSetAccelerationStructureKHR) -> Findings:
    yield from _handles(
        "VkAccelerationStructureKHR",
        chained.pAccelerationStructures.raw,
        show(chained).pAccelerationStructures,
        null="pAccelerationStructures-03580",
        from_elsewhere="VUID-vkUpdateDescriptorSets-pDescriptorWrites-06240",
    )


@checks
def acceleration_structures_nv(chained: vk.VkWriteDescriptorSetAccelerationStructureNV) -> Findings:
    yield from _handles(
        "VkAccelerationStructureNV",
        chained.pAccelerationStructures.raw,
        show(chained).pAccelerationStructures,
        null="pAccelerationStructures-03749",
        from_elsewhere="VUID-vkUpdateDescriptorSets-pDescriptorWrites-06241",
    )


@checks
def tensors(chained: vk.VkWriteDescriptorSetTensorARM) -> Findings:
    yield from _handles(
        "VkTensorViewARM",
        chained.pTensorViews.raw,
        show(chained).pTensorViews,
        null="nullDescriptor-09898",
        from_elsewhere="VUID-vkUpdateDescriptorSets-pDescriptorWrites-12324",
    )


@checks
def top_level(
    chained: vk.VkWriteDescriptorSetAccelerationStructureKHR | vk.VkWriteDescriptorSetAccelerationStructureNV,
) -> Findings:
    for index in range(chained.accelerationStructureCount):
        if (structure := chained.pAccelerationStructures[index]) and structure.bottom_level:
            yield (
                NOT_TOP_LEVEL[type(chained)],
                f"{show(chained).pAccelerationStructures[index]} is of the bottom level, which no ray starts in",
            )
