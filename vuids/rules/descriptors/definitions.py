"""Turns a set layout's create info into its definition, which layouts that were created alike share."""

from ... import tracks, vk
from ...knowledge.descriptor_kinds import (
    DYNAMIC,
    INLINE,
    MUTABLE,
    PER_STAGE_LAYOUT,
    SAMPLERS,
    UNIFORM_DYNAMIC,
    VARIABLE_COUNT,
    type_bit,
)
from ...knowledge.descriptor_sets import sampler_of
from ...knowledge.digests import MODULUS, digest
from ...state.descriptors import Binding, Definition
from ...state.resources import Sampler

# In place of the handle of a Y'CbCr conversion that has been destroyed.
LOST_CONVERSION = (1 << 64) - 1
MOST_DYNAMIC = 1 << 16  # a definition holds a row for each
SUBSAMPLED = vk.VK_SAMPLER_CREATE_SUBSAMPLED_BIT_EXT | vk.VK_SAMPLER_CREATE_SUBSAMPLED_COARSE_RECONSTRUCTION_BIT_EXT


def binding_flags(info: vk.VkDescriptorSetLayoutCreateInfo, index: int) -> int:
    given = info.find(vk.VkDescriptorSetLayoutBindingFlagsCreateInfo)
    return given.pBindingFlags[index] if given and index < given.bindingCount else 0


def mutable_types(info: vk.VkDescriptorSetLayoutCreateInfo | vk.VkDescriptorPoolCreateInfo, index: int) -> int:
    """0 where no list is given."""
    given, mask = info.find(vk.VkMutableDescriptorTypeCreateInfoEXT), 0
    if given and index < given.mutableDescriptorTypeListCount:
        for kind in given.pMutableDescriptorTypeLists[index].pDescriptorTypes:
            mask |= type_bit(kind)
    return mask


def has_samplers(given: vk.VkDescriptorSetLayoutBinding) -> bool:
    return given.descriptorType in SAMPLERS and given.descriptorCount != 0 and given.raw.pImmutableSamplers != 0


def ascends(info: vk.VkDescriptorSetLayoutCreateInfo) -> bool:
    """The usual case, which spares comparing each binding with every other."""
    bindings = info.pBindings
    return all(bindings[index - 1].binding < bindings[index].binding for index in range(1, len(bindings)))


def _conversion(sampler: Sampler | None) -> int:
    if not sampler or not sampler.has_conversion:
        return 0
    conversion = sampler.conversion
    return conversion.handle if conversion else LOST_CONVERSION


def _is_subsampled(sampler: Sampler | None) -> bool:
    return sampler is not None and sampler.flags & SUBSAMPLED != 0


def _traits(sampler: Sampler | None) -> int:
    return sampler.traits if sampler else 0


def _shape(info: vk.VkDescriptorSetLayoutCreateInfo, index: int) -> int:
    """Immutable samplers count by their traits, as distinct ones may be defined alike."""
    given, samplers = info.pBindings[index], 0
    kind, types = given.descriptorType, mutable_types(info, index)
    flags = binding_flags(info, index)
    if has_samplers(given):
        for handle in given.pImmutableSamplers.raw:
            samplers = digest(samplers, _traits(sampler_of(handle)))
    return digest(given.binding, kind, given.descriptorCount, given.stageFlags, flags, types, samplers)


def _key(info: vk.VkDescriptorSetLayoutCreateInfo) -> int:
    key = digest(info.flags)
    for index, given in enumerate(info.pBindings):
        key = digest(key, _shape(info, index))
        if has_samplers(given):
            for handle in given.pImmutableSamplers.raw:
                sampler = sampler_of(handle)
                key = digest(key, _conversion(sampler), _is_subsampled(sampler))
    return key


def _rank(info: vk.VkDescriptorSetLayoutCreateInfo, index: int) -> int:
    number = info.pBindings[index].binding
    return sum(
        other.binding < number or (other.binding == number and position < index)
        for position, other in enumerate(info.pBindings)
    )


def _describe(binding: Binding, info: vk.VkDescriptorSetLayoutCreateInfo, index: int) -> None:
    given, binding.index = info.pBindings[index], index
    binding.number, binding.type, binding.count = given.binding, given.descriptorType, given.descriptorCount
    binding.stages, binding.flags, binding.immutable = given.stageFlags, binding_flags(info, index), has_samplers(given)
    binding.mutable_types = mutable_types(info, index) if binding.type == MUTABLE else 0


def _place(definition: Definition, binding: Binding, given: vk.VkDescriptorSetLayoutBinding) -> None:
    """Put a binding's elements behind those of the lower ones."""
    binding.start, binding.first = definition.size, definition.descriptors
    binding.first_dynamic, binding.first_sampler = len(definition.dynamic), len(definition.conversions)
    definition.size += binding.count
    definition.descriptors += 0 if binding.type == INLINE else binding.count
    definition.stages |= binding.stages if binding.count else 0
    definition.binding_flags |= binding.flags
    if binding.flags & VARIABLE_COUNT:
        definition.variable_bound = binding.count
    if binding.type in DYNAMIC:
        for element in range(binding.count):
            dynamic = definition.dynamic.add()
            dynamic.uniform, dynamic.binding, dynamic.element = binding.type == UNIFORM_DYNAMIC, binding.number, element
            dynamic.position = binding.first + element
    if binding.immutable:
        for handle in given.pImmutableSamplers.raw:
            sampler = sampler_of(handle)
            definition.conversions.append(_conversion(sampler))
            definition.samplers.append(_traits(sampler))
            definition.subsampled_samplers += _is_subsampled(sampler)


def _define(definition: Definition, info: vk.VkDescriptorSetLayoutCreateInfo) -> None:
    definition.flags, definition.signature = info.flags, digest(info.flags)
    in_order = ascends(info)
    for _ in info.pBindings:
        definition.bindings.add()
    for index, given in enumerate(info.pBindings):
        binding = definition.bindings[index if in_order else _rank(info, index)]
        _describe(binding, info, index)
        if given.descriptorCount:
            definition.signature = (definition.signature + _shape(info, index)) % MODULUS
    for binding in definition.bindings:
        _place(definition, binding, info.pBindings[binding.index])


def _is_modelled(info: vk.VkDescriptorSetLayoutCreateInfo) -> bool:
    """In a per-stage layout a number names several bindings."""
    dynamic = sum(given.descriptorCount for given in info.pBindings if given.descriptorType in DYNAMIC)
    return not info.flags & PER_STAGE_LAYOUT and dynamic <= MOST_DYNAMIC


@tracks
def set_layout_created(call: vk.vkCreateDescriptorSetLayout) -> None:
    info, definitions = call.pCreateInfo, call.device.set_definitions
    if not _is_modelled(info):
        return
    key = _key(info)
    if key not in definitions.numbers:
        _define(definitions.known.add(), info)
        definitions.numbers[key] = len(definitions.known)
    call.pSetLayout[0].definition = definitions.numbers[key]
