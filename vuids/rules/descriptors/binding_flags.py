"""The flags of a set layout's bindings. They are judged with the layout, which says what each binding is."""

from ... import Findings, checks, named, show, vk
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_kinds import (
    AFTER_BIND,
    AFTER_BIND_LAYOUT,
    DYNAMIC,
    PUSH_LAYOUT,
    UPDATABLE_IN_USE,
    VARIABLE_COUNT,
)
from ...knowledge.gates import Gate, need_features
from .definitions import binding_flags

BINDING_FLAGS = "VkDescriptorBindingFlags"

FLAG_GATES = (
    Gate(
        "descriptorBindingUpdateUnusedWhilePending-03012",
        "descriptorBindingUpdateUnusedWhilePending",
        kinds.WHILE_PENDING,
    ),
    Gate("descriptorBindingPartiallyBound-03013", "descriptorBindingPartiallyBound", kinds.PARTIALLY_BOUND),
    Gate("descriptorBindingVariableDescriptorCount-03014", "descriptorBindingVariableDescriptorCount", VARIABLE_COUNT),
)
AFTER_BIND_GATES = (
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingUniformBufferUpdateAfterBind-03005",
        "descriptorBindingUniformBufferUpdateAfterBind",
        values=(kinds.UNIFORM,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingSampledImageUpdateAfterBind-03006",
        "descriptorBindingSampledImageUpdateAfterBind",
        values=(*kinds.SAMPLERS, kinds.SAMPLED_IMAGE),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingStorageImageUpdateAfterBind-03007",
        "descriptorBindingStorageImageUpdateAfterBind",
        values=(kinds.STORAGE_IMAGE,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingStorageBufferUpdateAfterBind-03008",
        "descriptorBindingStorageBufferUpdateAfterBind",
        values=(kinds.STORAGE,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingUniformTexelBufferUpdateAfterBind-03009",
        "descriptorBindingUniformTexelBufferUpdateAfterBind",
        values=(kinds.UNIFORM_TEXELS,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingStorageTexelBufferUpdateAfterBind-03010",
        "descriptorBindingStorageTexelBufferUpdateAfterBind",
        values=(kinds.STORAGE_TEXELS,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingInlineUniformBlockUpdateAfterBind-02211",
        "descriptorBindingInlineUniformBlockUpdateAfterBind",
        values=(kinds.INLINE,),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingAccelerationStructureUpdateAfterBind-03570",
        "descriptorBindingAccelerationStructureUpdateAfterBind",
        values=(kinds.ACCELERATION, kinds.ACCELERATION_NV),
    ),
    Gate(
        "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-descriptorBindingStorageTensorUpdateAfterBind-09697",
        "descriptorBindingStorageTensorUpdateAfterBind",
        values=(kinds.TENSOR,),
    ),
)


@checks
def flags_are_enabled(info: vk.VkDescriptorSetLayoutBindingFlagsCreateInfo) -> Findings:
    for index, flags in enumerate(info.pBindingFlags):
        yield from need_features(FLAG_GATES, flags, BINDING_FLAGS, show(info).pBindingFlags[index])


@checks
def flags_suit_bindings(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    chained = info.find(vk.VkDescriptorSetLayoutBindingFlagsCreateInfo)
    if not chained or not chained.bindingCount:
        return
    if chained.bindingCount != info.bindingCount:
        yield (
            "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-bindingCount-03002",
            f"{show(chained).bindingCount} is neither 0 nor {show(info).bindingCount}",
        )
        return
    for index, flags in enumerate(chained.pBindingFlags):
        shown, given = show(chained).pBindingFlags[index], info.pBindings[index]
        if info.flags & PUSH_LAYOUT and (stray := flags & (UPDATABLE_IN_USE | VARIABLE_COUNT)):
            yield (
                "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-flags-03003",
                f"{shown!s} has {named(BINDING_FLAGS, stray)}, which push descriptors cannot have",
            )
        if flags & VARIABLE_COUNT and any(other.binding > given.binding for other in info.pBindings):
            yield (
                "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-pBindingFlags-03004",
                f"{shown} asks for a variable count, but {show(given).binding} is not the highest binding",
            )
        if flags & VARIABLE_COUNT and given.descriptorType in DYNAMIC:
            yield (
                "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-pBindingFlags-03015",
                f"{shown} asks for a variable count, which {show(given).descriptorType} cannot have",
            )


@checks
def updates_after_binding(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    if not any(binding_flags(info, index) & AFTER_BIND for index in range(len(info.pBindings))):
        return
    if not info.flags & AFTER_BIND_LAYOUT:
        yield "flags-03000", f"{show(info).flags} lacks UPDATE_AFTER_BIND_POOL, but a binding has UPDATE_AFTER_BIND"
    for index, given in enumerate(info.pBindings):
        kind, shown = given.descriptorType, show(given).descriptorType
        if kind in DYNAMIC:
            yield "descriptorType-03001", f"{shown} is not allowed in a layout where a binding has UPDATE_AFTER_BIND"
        if not binding_flags(info, index) & AFTER_BIND:
            continue
        if kind in DYNAMIC or kind == kinds.INPUT_ATTACHMENT:
            yield (
                "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-None-03011",
                f"{shown} cannot have UPDATE_AFTER_BIND",
            )
        yield from need_features(AFTER_BIND_GATES, kind, "", f"{shown} with UPDATE_AFTER_BIND")
