"""The creation of descriptor set layouts."""

from ... import Findings, checks, extensions, features, limits, named, show, vk
from ...api.driver import ask, blank
from ...api.facts import listed_extensions
from ...api.inspection import readable
from ...api.lifetime import DEAD, FOREIGN, misuse
from ...generated.capabilities import MASKS
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    BUFFER_LAYOUT,
    DYNAMIC,
    EMBEDDED_LAYOUT,
    HOST_ONLY_LAYOUT,
    INLINE,
    INPUT_ATTACHMENT,
    MUTABLE,
    NOT_WORDS,
    PER_STAGE_LAYOUT,
    PUSH_LAYOUT,
    SAMPLER,
    STORAGE_DYNAMIC,
    TENSOR,
    UNIFORM_DYNAMIC,
    type_bit,
)
from ...knowledge.descriptor_sets import sampler_of
from ...knowledge.implicit import about_bits, about_handle, about_memory, stray_bits
from .definitions import ascends, has_samplers

LAYOUT_FLAGS = "VkDescriptorSetLayoutCreateFlags"
STAGE_MASK = MASKS["VkShaderStageFlagBits"][0]
CLASSIC_STAGES = vk.VK_SHADER_STAGE_ALL_GRAPHICS | vk.VK_SHADER_STAGE_COMPUTE_BIT

EXCLUSIVE_FLAGS = (
    Pair("flags-04590", PUSH_LAYOUT, HOST_ONLY_LAYOUT),
    Pair("flags-04592", AFTER_BIND_LAYOUT, HOST_ONLY_LAYOUT),
    Pair("flags-08002", BUFFER_LAYOUT, AFTER_BIND_LAYOUT),
    Pair("flags-08003", BUFFER_LAYOUT, HOST_ONLY_LAYOUT),
)
EXCLUDED_TYPES = (
    (PUSH_LAYOUT, DYNAMIC, "flags-00280"),
    (PUSH_LAYOUT, (INLINE,), "flags-02208"),
    (PUSH_LAYOUT, (MUTABLE,), "flags-04591"),
    (BUFFER_LAYOUT, DYNAMIC, "flags-08000"),
)
NEVER_MUTABLE = {
    MUTABLE: "pDescriptorTypes-04600",
    STORAGE_DYNAMIC: "pDescriptorTypes-04601",
    UNIFORM_DYNAMIC: "pDescriptorTypes-04602",
    INLINE: "pDescriptorTypes-04603",
    TENSOR: "pDescriptorTypes-09696",
}


def push_descriptors_enabled(identifier: str) -> Findings:
    if not (features.pushDescriptor or listed_extensions.VK_KHR_push_descriptor):
        yield identifier, "push descriptors need the pushDescriptor feature or VK_KHR_push_descriptor"


# The layout as a whole


@checks
def layout_flags(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    flags = info.flags
    yield from exclude_others(EXCLUSIVE_FLAGS, flags, LAYOUT_FLAGS, show(info).flags)
    if flags & EMBEDDED_LAYOUT and not flags & BUFFER_LAYOUT:
        yield "flags-08001", f"{show(info).flags} embeds samplers, but lacks {named(LAYOUT_FLAGS, BUFFER_LAYOUT)}"
    if flags & PUSH_LAYOUT:
        yield from push_descriptors_enabled("flags-10354")
    yield from needs("flags-04596", flags & HOST_ONLY_LAYOUT != 0, "mutableDescriptorType", show(info).flags)
    yield from needs("flags-09463", flags & PER_STAGE_LAYOUT != 0, "perStageDescriptorSet", show(info).flags)


@checks
def types_suit_flags(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    for given in info.pBindings:
        for flag, kinds, identifier in EXCLUDED_TYPES:
            if info.flags & flag and given.descriptorType in kinds:
                yield identifier, f"{show(given).descriptorType} is not allowed with {named(LAYOUT_FLAGS, flag)}"


@checks
def numbers_are_distinct(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    if ascends(info):
        return
    per_stage = info.flags & PER_STAGE_LAYOUT != 0
    for index, given in enumerate(info.pBindings):
        for position in range(index):
            other = info.pBindings[position]
            if given.binding != other.binding:
                continue
            if not (per_stage and features.perStageDescriptorSet):
                yield "binding-00279", f"{show(given).binding} repeats {show(other).binding!s}"
                break
            if given.stageFlags & other.stageFlags:
                yield "flags-09464", f"{show(given).stageFlags} shares a stage and its number with {show(other)}"


@checks
def push_descriptors_fit(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    if info.flags & PUSH_LAYOUT:
        total = sum(given.descriptorCount for given in info.pBindings)
        if total > limits.maxPushDescriptors:
            yield (
                "flags-00281",
                f"{show(info).pBindings!s} has {total} descriptors; maxPushDescriptors is {limits.maxPushDescriptors}",
            )


def _is_supported(call: vk.vkCreateDescriptorSetLayout) -> bool:
    support = blank(vk.VkDescriptorSetLayoutSupport)
    ask(vk.vkGetDescriptorSetLayoutSupport, call.device, call.pCreateInfo, support)
    return support.supported != 0


@checks
def layout_is_supported(call: vk.vkCreateDescriptorSetLayout) -> Findings:
    info = call.pCreateInfo
    total = sum(1 if given.descriptorType == INLINE else given.descriptorCount for given in info.pBindings)
    if extensions.VK_KHR_maintenance3 and total > limits.maxPerSetDescriptors and not _is_supported(call):
        yield (
            "support-09582",
            f"{show(info).pBindings!s} has {total} descriptors, more than maxPerSetDescriptors "
            f"({limits.maxPerSetDescriptors}), and vkGetDescriptorSetLayoutSupport rejects the layout",
        )


# Each binding


@checks
def stages(given: vk.VkDescriptorSetLayoutBinding) -> Findings:
    if not given.descriptorCount:
        return
    if given.stageFlags != vk.VK_SHADER_STAGE_ALL and stray_bits(given.stageFlags, STAGE_MASK):
        yield "descriptorCount-09465", about_bits(show(given).stageFlags, "VkShaderStageFlagBits")
    if given.descriptorType == INPUT_ATTACHMENT and given.stageFlags & ~vk.VK_SHADER_STAGE_FRAGMENT_BIT:
        yield "descriptorType-01510", f"{show(given).stageFlags}: only the fragment stage can read an input attachment"


@checks
def inline_block(given: vk.VkDescriptorSetLayoutBinding) -> Findings:
    if given.descriptorType != INLINE:
        return
    if not features.inlineUniformBlock:
        yield "descriptorType-04604", f"{show(given).descriptorType} needs the inlineUniformBlock feature"
    if given.descriptorCount % 4:
        yield "descriptorType-02209", f"{show(given).descriptorCount} {NOT_WORDS}"


@checks
def immutable_samplers(given: vk.VkDescriptorSetLayoutBinding) -> Findings:
    if not has_samplers(given):
        return
    address, size = given.raw.pImmutableSamplers, given.descriptorCount * 8
    if not readable(address, size):
        yield "descriptorType-00282", about_memory(show(given).pImmutableSamplers, address, size, "readable")
    first = sampler_of(given.pImmutableSamplers.raw[0])
    for index, handle in enumerate(given.pImmutableSamplers.raw):
        shown, sampler = show(given).pImmutableSamplers[index], sampler_of(handle)
        if (fault := misuse("VkSampler", handle, False)) in (DEAD, FOREIGN):
            yield "descriptorType-00282", about_handle(shown, fault)
        if not sampler:
            continue
        if sampler.custom_border:
            yield "pImmutableSamplers-04009", f"{shown} has a custom border colour, so it cannot be immutable"
        if given.descriptorType == SAMPLER:
            if sampler.has_conversion:
                yield "descriptorType-12215", f"{shown} has a Y'CbCr conversion, which needs a combined image sampler"
        elif first and sampler.has_conversion != first.has_conversion:
            yield "descriptorType-12200", f"only one of {shown} and {first} has a Y'CbCr conversion"


@checks
def bindings_suit_flags(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    for given in info.pBindings:
        kind, count = given.descriptorType, given.descriptorCount
        if info.flags & EMBEDDED_LAYOUT:
            yield from _embedded(given)
        if info.flags & PER_STAGE_LAYOUT and count and given.stageFlags & ~CLASSIC_STAGES:
            yield (
                "VUID-VkDescriptorSetLayoutBinding-flags-09466",
                f"{show(given).stageFlags}: a per-stage layout has only the stages of Vulkan 1.0",
            )
        if kind == INLINE and not info.flags & BUFFER_LAYOUT and count > limits.maxInlineUniformBlockSize:
            yield (
                "VUID-VkDescriptorSetLayoutBinding-descriptorType-08004",
                f"{show(given).descriptorCount} exceeds maxInlineUniformBlockSize ({limits.maxInlineUniformBlockSize})",
            )


def _embedded(given: vk.VkDescriptorSetLayoutBinding) -> Findings:
    if given.descriptorType != SAMPLER:
        yield (
            "VUID-VkDescriptorSetLayoutBinding-flags-08005",
            f"{show(given).descriptorType}: a layout of embedded samplers holds only samplers",
        )
    if given.descriptorCount > 1:
        yield (
            "VUID-VkDescriptorSetLayoutBinding-flags-08006",
            f"{show(given).descriptorCount}: a binding holds at most one embedded sampler",
        )
    if given.descriptorCount == 1 and not given.raw.pImmutableSamplers:
        yield (
            "VUID-VkDescriptorSetLayoutBinding-flags-08007",
            f"{show(given).pImmutableSamplers!s} is NULL, but must give the embedded sampler",
        )


# Mutable descriptors


@checks
def mutable_bindings(info: vk.VkDescriptorSetLayoutCreateInfo) -> Findings:
    lists = info.find(vk.VkMutableDescriptorTypeCreateInfoEXT)
    for index, given in enumerate(info.pBindings):
        if lists and index < lists.mutableDescriptorTypeListCount:
            yield from _type_list(lists.pMutableDescriptorTypeLists[index], given)
        elif given.descriptorType == MUTABLE:
            yield (
                "pBindings-07303",
                f"{show(given)} is mutable, but VkMutableDescriptorTypeCreateInfoEXT has no list for it",
            )
        if given.descriptorType != MUTABLE:
            continue
        if not features.mutableDescriptorType:
            yield "mutableDescriptorType-04595", f"{show(given).descriptorType} needs the mutableDescriptorType feature"
        if given.raw.pImmutableSamplers:
            for identifier in ("descriptorType-04594", "VUID-VkDescriptorSetLayoutBinding-descriptorType-04605"):
                yield identifier, f"{show(given).pImmutableSamplers} must be NULL in a mutable binding"


def _type_list(types: vk.VkMutableDescriptorTypeListEXT, given: vk.VkDescriptorSetLayoutBinding) -> Findings:
    if given.descriptorType != MUTABLE:
        if types.descriptorTypeCount:
            yield (
                "VUID-VkMutableDescriptorTypeListEXT-descriptorTypeCount-04599",
                f"{show(types).descriptorTypeCount} must be 0, as {show(given)} is not mutable",
            )
        return
    if not types.descriptorTypeCount:
        yield (
            "VUID-VkMutableDescriptorTypeListEXT-descriptorTypeCount-04597",
            f"{show(types).descriptorTypeCount} leaves the mutable {show(given)} without a type",
        )
    seen = 0
    for index, kind in enumerate(types.pDescriptorTypes):
        if seen & type_bit(kind):
            yield (
                "VUID-VkMutableDescriptorTypeListEXT-pDescriptorTypes-04598",
                f"{show(types).pDescriptorTypes[index]} is listed twice",
            )
        seen |= type_bit(kind)


@checks
def types_can_mutate(types: vk.VkMutableDescriptorTypeListEXT) -> Findings:
    for index, kind in enumerate(types.pDescriptorTypes):
        if kind in NEVER_MUTABLE:
            yield (
                NEVER_MUTABLE[kind],
                f"{show(types).pDescriptorTypes[index]} is not a type that a descriptor mutates to",
            )
