"""The flags of a set layout's bindings. They are judged with the layout, which says what each binding is."""

from ... import Findings, checks, features, named, show, vk
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_kinds import (
    AFTER_BIND,
    AFTER_BIND_LAYOUT,
    DYNAMIC,
    PUSH_LAYOUT,
    UPDATABLE_IN_USE,
    VARIABLE_COUNT,
)
from .definitions import binding_flags

BINDING_FLAGS = "VkDescriptorBindingFlags"

FEATURE_OF_FLAG = {
    kinds.WHILE_PENDING: (
        "descriptorBindingUpdateUnusedWhilePending",
        "descriptorBindingUpdateUnusedWhilePending-03012",
    ),
    kinds.PARTIALLY_BOUND: ("descriptorBindingPartiallyBound", "descriptorBindingPartiallyBound-03013"),
    VARIABLE_COUNT: ("descriptorBindingVariableDescriptorCount", "descriptorBindingVariableDescriptorCount-03014"),
}

# Each identifier starts with the name of the feature that these types need for updates after binding.
AFTER_BIND_STATEMENTS = {
    "descriptorBindingUniformBufferUpdateAfterBind-03005": (kinds.UNIFORM,),
    "descriptorBindingSampledImageUpdateAfterBind-03006": (*kinds.SAMPLERS, kinds.SAMPLED_IMAGE),
    "descriptorBindingStorageImageUpdateAfterBind-03007": (kinds.STORAGE_IMAGE,),
    "descriptorBindingStorageBufferUpdateAfterBind-03008": (kinds.STORAGE,),
    "descriptorBindingUniformTexelBufferUpdateAfterBind-03009": (kinds.UNIFORM_TEXELS,),
    "descriptorBindingStorageTexelBufferUpdateAfterBind-03010": (kinds.STORAGE_TEXELS,),
    "descriptorBindingInlineUniformBlockUpdateAfterBind-02211": (kinds.INLINE,),
    "descriptorBindingAccelerationStructureUpdateAfterBind-03570": (kinds.ACCELERATION, kinds.ACCELERATION_NV),
    "descriptorBindingStorageTensorUpdateAfterBind-09697": (kinds.TENSOR,),
}
OWNER = "VUID-VkDescriptorSetLayoutBindingFlagsCreateInfo-"
FEATURE_OF_TYPE = {
    kind: (identifier.partition("-")[0], OWNER + identifier)
    for identifier, group in AFTER_BIND_STATEMENTS.items()
    for kind in group
}


@checks
def flags_are_enabled(info: vk.VkDescriptorSetLayoutBindingFlagsCreateInfo) -> Findings:
    for index, flags in enumerate(info.pBindingFlags):
        for flag, (feature, identifier) in FEATURE_OF_FLAG.items():
            if flags & flag and not getattr(features, feature):
                yield identifier, f"{show(info).pBindingFlags[index]} needs the {feature} feature, which is not enabled"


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
        if kind in FEATURE_OF_TYPE:
            feature, identifier = FEATURE_OF_TYPE[kind]
            if not getattr(features, feature):
                yield identifier, f"{shown} has UPDATE_AFTER_BIND, but the {feature} feature is not enabled"
