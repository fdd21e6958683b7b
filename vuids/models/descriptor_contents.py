"""What each descriptor holds. Nothing here takes a lock, and threads may write different descriptors of one set."""

from .. import current, tracks, tracks_before, vk
from ..api.lifetime import lookup
from ..knowledge.descriptor_kinds import (
    ACCELERATION,
    ACCELERATION_NV,
    BUFFERS,
    IMAGES,
    INLINE,
    MUTABLE,
    SAMPLER,
    SAMPLERS,
    TENSOR,
    TEXELS,
    TYPE_NUMBERS,
    UNJUDGED,
    UPDATABLE_IN_USE,
)
from ..knowledge.descriptor_sets import (
    buffer_info,
    definition_of,
    elements_to_read,
    fitting_entries,
    handle_in,
    image_info,
    sampler_of,
)
from ..state.descriptors import (
    LONGEST_RANGE,
    NULL,
    UNSEEN,
    WRITTEN,
    Binding,
    Contents,
    Definition,
    Descriptor,
    DescriptorSet,
    TemplateEntry,
)

MOST_KEPT = 1 << 24  # nothing is known of the descriptors of a larger set
UPDATE_BITS = 32  # of a version. The rest tells sets apart


def start_contents(contents: Contents, definition: Definition, size: int) -> None:
    """All are unwritten. `size` is as in `DescriptorSet`."""
    count = definition.descriptors
    if size < definition.size and definition.bindings[-1].type != INLINE:
        count = max(count - (definition.size - size), 0)
    contents.descriptors.clear()
    contents.descriptors.resize(count if count <= MOST_KEPT else 0)


def start_set(allocated: DescriptorSet, definition: Definition) -> None:
    census = current.device.descriptor_census
    census.sets += 1
    allocated.contents.version = census.sets << UPDATE_BITS
    start_contents(allocated.contents, definition, allocated.size)


def room_from(contents: Contents, binding: Binding, element: int, count: int) -> int:
    """How many of these descriptors are kept."""
    return 0 if binding.type == INLINE else max(min(count, len(contents.descriptors) - binding.first - element), 0)


# One descriptor


def _keep(descriptor: Descriptor, kind: int, handle_type: str, handle: int) -> None:
    """A dead handle has been reported where it was written."""
    resource = lookup(handle_type, handle)
    descriptor.resource, descriptor.type_number = resource, TYPE_NUMBERS.get(kind, 0)
    descriptor.state = WRITTEN if resource else UNSEEN if handle else NULL


def _keep_buffer(descriptor: Descriptor, kind: int, info: vk.VkDescriptorBufferInfo) -> None:
    _keep(descriptor, kind, "VkBuffer", info.raw.buffer)
    descriptor.detail = info.offset
    descriptor.extent = 0 if info.range == vk.VK_WHOLE_SIZE else min(info.range, LONGEST_RANGE)


def _keep_image(descriptor: Descriptor, kind: int, info: vk.VkDescriptorImageInfo, immutable: bool) -> None:
    if kind == SAMPLER:
        _keep_plain(descriptor, kind, WRITTEN)
    else:
        _keep(descriptor, kind, "VkImageView", info.raw.imageView)
        descriptor.extent = info.raw.imageLayout
    sampler = sampler_of(info.raw.sampler) if kind in SAMPLERS and not immutable else None
    descriptor.detail, descriptor.serial = (info.raw.sampler, sampler.serial) if sampler else (0, 0)


def _keep_plain(descriptor: Descriptor, kind: int, state: int) -> None:
    descriptor.resource, descriptor.detail = None, 0
    descriptor.type_number, descriptor.state = TYPE_NUMBERS.get(kind, 0), state


# Writes and templates, to a set or pushed


def _chained_handle(descriptor: Descriptor, write: vk.VkWriteDescriptorSet, index: int) -> None:
    kind = write.descriptorType
    _keep_plain(descriptor, kind, UNSEEN)
    if kind == ACCELERATION:
        given = write.find(vk.VkWriteDescriptorSetAccelerationStructureKHR)
        if given and index < given.accelerationStructureCount:
            _keep(descriptor, kind, "VkAccelerationStructureKHR", given.pAccelerationStructures.raw[index])
    elif kind == ACCELERATION_NV:
        older = write.find(vk.VkWriteDescriptorSetAccelerationStructureNV)
        if older and index < older.accelerationStructureCount:
            _keep(descriptor, kind, "VkAccelerationStructureNV", older.pAccelerationStructures.raw[index])
    elif kind == TENSOR:
        tensors = write.find(vk.VkWriteDescriptorSetTensorARM)
        if tensors and index < tensors.tensorViewCount:
            _keep(descriptor, kind, "VkTensorViewARM", tensors.pTensorViews.raw[index])


def keep_write(contents: Contents, binding: Binding, write: vk.VkWriteDescriptorSet) -> None:
    kind, first = write.descriptorType, binding.first + write.dstArrayElement
    for index in range(room_from(contents, binding, write.dstArrayElement, write.descriptorCount)):
        descriptor = contents.descriptors[first + index]
        if binding.type not in (kind, MUTABLE) or (kind == SAMPLER and binding.immutable):
            _keep_plain(descriptor, kind, WRITTEN if kind == binding.type else UNSEEN)
        elif kind in BUFFERS:
            _keep_buffer(descriptor, kind, write.pBufferInfo[index])
        elif kind in IMAGES:
            _keep_image(descriptor, kind, write.pImageInfo[index], binding.immutable)
        elif kind in TEXELS:
            _keep(descriptor, kind, "VkBufferView", write.pTexelBufferView.raw[index])
        else:
            _chained_handle(descriptor, write, index)


def keep_entry(contents: Contents, binding: Binding, entry: TemplateEntry, data: int) -> None:
    kind, first = entry.type, binding.first + entry.element
    for index in range(room_from(contents, binding, entry.element, entry.count)):
        descriptor = contents.descriptors[first + index]
        if kind == binding.type == SAMPLER and binding.immutable:
            _keep_plain(descriptor, kind, WRITTEN)
        elif kind != binding.type or index >= elements_to_read(entry):
            _keep_plain(descriptor, kind, UNSEEN)
        elif kind in BUFFERS:
            _keep_buffer(descriptor, kind, buffer_info(entry, index, data))
        elif kind in IMAGES:
            _keep_image(descriptor, kind, image_info(entry, index, data), binding.immutable)
        elif kind in TEXELS:
            _keep(descriptor, kind, "VkBufferView", handle_in(entry, index, data))
        elif kind == ACCELERATION:
            _keep(descriptor, kind, "VkAccelerationStructureKHR", handle_in(entry, index, data))
        else:
            _keep_plain(descriptor, kind, UNSEEN)


# Sets


def _changed(target: DescriptorSet, binding: Binding) -> None:
    if not binding.flags & UNJUDGED:
        target.contents.version += 1
    if not binding.flags & UPDATABLE_IN_USE:
        target.revision += 1
        target.disturb()


def _copied(copy: vk.VkCopyDescriptorSet) -> None:
    source, target = copy.srcSet, copy.dstSet
    giving, taking = definition_of(source.definition), definition_of(target.definition)
    if not taking or not (written := taking.binding(copy.dstBinding)):
        return
    _changed(target, written)
    read = giving.binding(copy.srcBinding) if giving else None
    known = room_from(source.contents, read, copy.srcArrayElement, copy.descriptorCount) if read else 0
    for index in range(room_from(target.contents, written, copy.dstArrayElement, copy.descriptorCount)):
        position = written.first + copy.dstArrayElement + index
        if read and index < known and not (read.type == SAMPLER and read.immutable):
            target.contents.descriptors[position] = source.contents.descriptors[
                read.first + copy.srcArrayElement + index
            ]
            if written.immutable:
                target.contents.descriptors[position].detail = 0
        else:
            _keep_plain(target.contents.descriptors[position], written.type, UNSEEN)


@tracks
def updated(call: vk.vkUpdateDescriptorSets) -> None:
    for write in call.pDescriptorWrites:
        target = write.dstSet
        if not target or not (definition := definition_of(target.definition)):
            continue
        if binding := definition.binding(write.dstBinding):
            _changed(target, binding)
            keep_write(target.contents, binding, write)
    for copy in call.pDescriptorCopies:
        _copied(copy)


@tracks
def updated_with_template(call: vk.vkUpdateDescriptorSetWithTemplate) -> None:
    target = call.descriptorSet
    if definition := definition_of(target.definition):
        for entry, binding in fitting_entries(call.descriptorUpdateTemplate, definition):
            _changed(target, binding)
            keep_entry(target.contents, binding, entry, call.pData)


@tracks_before
def resource_lost(
    call: vk.vkDestroyBuffer
    | vk.vkDestroyBufferView
    | vk.vkDestroyImage
    | vk.vkDestroyImageView
    | vk.vkDestroySampler
    | vk.vkDestroySwapchainKHR
    | vk.vkDestroyAccelerationStructureKHR
    | vk.vkDestroyAccelerationStructureNV
    | vk.vkDestroyTensorARM
    | vk.vkDestroyTensorViewARM
    | vk.vkFreeMemory,
) -> None:
    call.device.descriptor_census.losses += 1
