"""VkWriteDescriptorSet. Its commands apply these rules, as only they know the layout that is written to."""

from ... import Findings, checks, named, show, vk
from ...api.inspection import readable
from ...api.lifetime import DEAD, FOREIGN, misuse
from ...knowledge.descriptor_kinds import BUFFERS, IMAGES, MUTABLE, SAMPLER, TEXELS, type_bit
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.implicit import about_handle, about_memory
from ...state.descriptors import Binding, Definition
from .buffers import buffer_descriptor, texel_descriptor
from .images import image_descriptor
from .targets import is_uncontested, may_change

# What the bindings that one write runs through must share.
CONSECUTIVE = (
    ("type", "descriptorType", "VUID-VkWriteDescriptorSet-descriptorCount-00317"),
    ("stages", "stageFlags", "VUID-VkWriteDescriptorSet-descriptorCount-10776"),
    ("immutable", "use of immutable samplers", "VUID-VkWriteDescriptorSet-descriptorCount-00318"),
    ("flags", "binding flags", "VUID-VkWriteDescriptorSet-descriptorCount-10777"),
)
IMAGE_INFO_SIZE = BUFFER_INFO_SIZE = 24
HANDLE_SIZE = 8


@checks
def writes(call: vk.vkUpdateDescriptorSets) -> Findings:
    for write in call.pDescriptorWrites:
        fault = misuse("VkDescriptorSet", write.raw.dstSet, False)
        if fault in (DEAD, FOREIGN):
            yield (
                "VUID-VkWriteDescriptorSet-dstSet-00320" if fault == DEAD else "VUID-VkWriteDescriptorSet-commonparent",
                about_handle(show(write).dstSet, fault),
            )
            continue
        target = write.dstSet
        if not target or not (definition := definition_of(target.definition)):
            continue
        yield from is_uncontested(target, "pDescriptorWrites-06993")
        binding = definition.binding(write.dstBinding)
        if binding:
            yield from may_change(target, binding)
        if binding and binding.immutable and write.descriptorType == SAMPLER == binding.type:
            yield (
                "VUID-VkWriteDescriptorSet-descriptorType-02752",
                f"{show(write).dstBinding} has immutable samplers, which cannot be written",
            )
        yield from check_write(write, definition, binding, target.size, "pDescriptorWrites-06493")


def check_write(
    write: vk.VkWriteDescriptorSet, definition: Definition, binding: Binding | None, size: int, no_images: str
) -> Findings:
    """`size` is the number of elements in the set, and `no_images` the identifier for a bad pImageInfo."""
    if not binding or not binding.count:
        yield from _missing_binding(write, definition)
    elif binding.type == MUTABLE and not binding.mutable_types & type_bit(write.descriptorType):
        yield (
            "VUID-VkWriteDescriptorSet-dstSet-04611",
            f"{show(write).descriptorType} is not among the types of the mutable binding {binding.number}",
        )
    elif binding.type not in (write.descriptorType, MUTABLE):
        yield (
            "VUID-VkWriteDescriptorSet-descriptorType-00319",
            f"{show(write).descriptorType} is not the {named('VkDescriptorType', binding.type)} "
            f"of binding {binding.number}",
        )
    elif binding.start + write.dstArrayElement + write.descriptorCount > size:
        yield (
            "VUID-VkWriteDescriptorSet-dstArrayElement-00321",
            f"{show(write).descriptorCount} from element {write.dstArrayElement} runs past the "
            f"{size - binding.start} elements from binding {binding.number} on",
        )
    else:
        if write.dstArrayElement + write.descriptorCount > binding.count:
            yield from _consecutive(write, definition, binding)
        yield from _contents(write, definition, binding, no_images)


def _missing_binding(write: vk.VkWriteDescriptorSet, definition: Definition) -> Findings:
    if not definition.bindings:
        yield "VUID-VkWriteDescriptorSet-dstBinding-10009", f"{show(write).dstBinding} is in a layout without bindings"
    elif write.dstBinding > (highest := definition.bindings[len(definition.bindings) - 1].number):
        yield (
            "VUID-VkWriteDescriptorSet-dstBinding-00315",
            f"{show(write).dstBinding} is past the layout's highest binding, {highest}",
        )
    else:
        yield "VUID-VkWriteDescriptorSet-dstBinding-00316", f"{show(write).dstBinding} has no descriptors in the layout"


def _consecutive(write: vk.VkWriteDescriptorSet, definition: Definition, first: Binding) -> Findings:
    end = first.start + write.dstArrayElement + write.descriptorCount
    for other in definition.bindings:
        if other.count and first.start < other.start < end:
            for field, what, identifier in CONSECUTIVE:
                if getattr(other, field) != getattr(first, field):
                    yield (
                        identifier,
                        f"{show(write).descriptorCount} from element {write.dstArrayElement} runs from binding "
                        f"{first.number} into binding {other.number}, which differs in its {what}",
                    )
                    return


def _contents(write: vk.VkWriteDescriptorSet, definition: Definition, binding: Binding, no_images: str) -> Findings:
    kind, count = write.descriptorType, write.descriptorCount
    if kind in BUFFERS:
        address, size = write.raw.pBufferInfo, count * BUFFER_INFO_SIZE
        if not readable(address, size):
            yield (
                "VUID-VkWriteDescriptorSet-descriptorType-00324",
                about_memory(show(write).pBufferInfo, address, size, "readable"),
            )
        for buffer_info in write.pBufferInfo:
            yield from buffer_descriptor(buffer_info, kind)
    elif kind in IMAGES:
        address, size = write.raw.pImageInfo, count * IMAGE_INFO_SIZE
        if not readable(address, size):
            yield no_images, about_memory(show(write).pImageInfo, address, size, "readable")
        if kind == SAMPLER and binding.immutable:
            return
        for index, image_info in enumerate(write.pImageInfo):
            yield from image_descriptor(image_info, kind, definition, binding, write.dstArrayElement + index)
    elif kind in TEXELS:
        address, size = write.raw.pTexelBufferView, count * HANDLE_SIZE
        if not readable(address, size):
            yield (
                "VUID-VkWriteDescriptorSet-descriptorType-02994",
                about_memory(show(write).pTexelBufferView, address, size, "readable"),
            )
        for index, handle in enumerate(write.pTexelBufferView.raw):
            yield from texel_descriptor(handle, kind, show(write).pTexelBufferView[index])
