"""Descriptor pools, and the allocation and freeing of their sets."""

from collections.abc import Iterator

from ... import Findings, checks, extensions, features, named, show, tracks, tracks_before, vk
from ...api.inspection import readable
from ...api.lifetime import DEAD, destroy_children, lookup
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    AFTER_BIND_POOL,
    BUFFER_LAYOUT,
    HOST_ONLY_LAYOUT,
    HOST_ONLY_POOL,
    INLINE,
    MUTABLE,
    NOT_WORDS,
    PUSH_LAYOUT,
    UPDATABLE_IN_USE,
    VARIABLE_COUNT,
)
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.implicit import about_handle, about_memory
from ...knowledge.repeats import freed_once
from ...models.descriptor_contents import start_set
from ...state.descriptors import Binding, Definition, DescriptorPool, DescriptorSet
from .definitions import mutable_types

EXTRA_SETS = vk.VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_SETS_BIT_NV
OVERALLOCATION = EXTRA_SETS | vk.VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_POOLS_BIT_NV

NEVER_ALLOCATED = ((PUSH_LAYOUT, "pSetLayouts-00308"), (BUFFER_LAYOUT, "pSetLayouts-08009"))
NEEDED_POOL_FLAGS = (
    (AFTER_BIND_LAYOUT, AFTER_BIND_POOL, "pSetLayouts-03044"),
    (HOST_ONLY_LAYOUT, HOST_ONLY_POOL, "pSetLayouts-04610"),
)
POOL_IN_USE = {vk.vkDestroyDescriptorPool: "descriptorPool-00303", vk.vkResetDescriptorPool: "descriptorPool-00313"}

# Creation


@checks
def pool_flags(info: vk.VkDescriptorPoolCreateInfo) -> Findings:
    if not info.maxSets and not (info.flags & EXTRA_SETS and features.descriptorPoolOverallocation):
        yield "descriptorPoolOverallocation-09227", f"{show(info).maxSets} must be greater than 0"
    yield from needs("flags-09228", info.flags & OVERALLOCATION != 0, "descriptorPoolOverallocation", show(info).flags)
    if info.flags & HOST_ONLY_POOL and info.flags & AFTER_BIND_POOL:
        yield "flags-04607", f"{show(info).flags}: the sets of a host-only pool are never bound"
    yield from needs("flags-04609", info.flags & HOST_ONLY_POOL != 0, "mutableDescriptorType", show(info).flags)


@checks
def pool_size(size: vk.VkDescriptorPoolSize) -> Findings:
    if not size.descriptorCount:
        yield "descriptorCount-00302", f"{show(size).descriptorCount} must be greater than 0"
    if size.type == INLINE and size.descriptorCount % 4:
        yield "type-02218", f"{show(size).descriptorCount} {NOT_WORDS}"


@checks
def inline_bindings(info: vk.VkDescriptorPoolCreateInfo) -> Findings:
    inline = info.find(vk.VkDescriptorPoolInlineUniformBlockCreateInfo)
    for size in info.pPoolSizes:
        if size.type == INLINE and not (inline and inline.maxInlineUniformBlockBindings):
            yield (
                "pPoolSizes-09424",
                f"{show(size).type} needs a VkDescriptorPoolInlineUniformBlockCreateInfo with room for a binding",
            )


@checks
def mutable_sizes(info: vk.VkDescriptorPoolCreateInfo) -> Findings:
    for index, size in enumerate(info.pPoolSizes):
        if size.type != MUTABLE:
            continue
        if not features.mutableDescriptorType:
            yield "mutableDescriptorType-04608", f"{show(size).type} needs the mutableDescriptorType feature"
        types = mutable_types(info, index)
        for position in range(index):
            other = mutable_types(info, position)
            if info.pPoolSizes[position].type == MUTABLE and types & other and types != other:
                yield "pPoolSizes-04787", f"{show(size)} shares only some of its types with pPoolSizes[{position}]"


@tracks
def pool_created(call: vk.vkCreateDescriptorPool) -> None:
    pool, info = call.pDescriptorPool[0], call.pCreateInfo
    pool.flags, pool.max_sets = info.flags, info.maxSets
    pool.metered = (
        not extensions.VK_KHR_maintenance1 and call.device.physical_device.api_version < vk.VK_API_VERSION_1_1
    )
    if pool.metered:
        for size in info.pPoolSizes:
            pool.capacity[size.type] = pool.capacity.get(size.type, 0) + size.descriptorCount


# Allocation


def _variable_count(info: vk.VkDescriptorSetAllocateInfo, index: int) -> int:
    counts = info.find(vk.VkDescriptorSetVariableDescriptorCountAllocateInfo)
    return counts.pDescriptorCounts[index] if counts and index < counts.descriptorSetCount else 0


def _metered(definition: Definition | None) -> Iterator[Binding]:
    if definition:
        for binding in definition.bindings:
            if not binding.flags & VARIABLE_COUNT:
                yield binding


@checks
def layouts_suit_pool(info: vk.VkDescriptorSetAllocateInfo) -> Findings:
    pool = info.descriptorPool
    for index, layout in enumerate(info.pSetLayouts):
        if not (definition := definition_of(layout.definition)):
            continue
        for flag, identifier in NEVER_ALLOCATED:
            if definition.flags & flag:
                yield (
                    identifier,
                    f"{show(info).pSetLayouts[index]} has {named('VkDescriptorSetLayoutCreateFlags', flag)}, "
                    "so no set can be allocated with it",
                )
        for flag, needed, identifier in NEEDED_POOL_FLAGS:
            if definition.flags & flag and not pool.flags & needed:
                yield (
                    identifier,
                    f"{show(info).pSetLayouts[index]} needs {named('VkDescriptorPoolCreateFlags', needed)}, "
                    f"which {pool} lacks",
                )


@checks
def variable_counts(info: vk.VkDescriptorSetAllocateInfo) -> Findings:
    counts = info.find(vk.VkDescriptorSetVariableDescriptorCountAllocateInfo)
    if not counts or not counts.descriptorSetCount:
        return
    if counts.descriptorSetCount != info.descriptorSetCount:
        yield (
            "VUID-VkDescriptorSetVariableDescriptorCountAllocateInfo-descriptorSetCount-03045",
            f"{show(counts).descriptorSetCount} is neither 0 nor {show(info).descriptorSetCount}",
        )
        return
    for index, count in enumerate(counts.pDescriptorCounts):
        layout = info.pSetLayouts[index]
        definition = definition_of(layout.definition)
        if definition and definition.binding_flags & VARIABLE_COUNT and count > definition.variable_bound:
            yield (
                "pSetLayouts-09380",
                f"{show(counts).pDescriptorCounts[index]} exceeds the {definition.variable_bound} that {layout} allows",
            )


def _demand(info: vk.VkDescriptorSetAllocateInfo, kind: int) -> int:
    return sum(
        binding.count
        for layout in info.pSetLayouts
        for binding in _metered(definition_of(layout.definition))
        if binding.type == kind
    )


@checks
def pool_has_room(info: vk.VkDescriptorSetAllocateInfo) -> Findings:
    pool = info.descriptorPool
    if not pool.metered:
        return
    if pool.sets + info.descriptorSetCount > pool.max_sets:
        yield (
            "apiVersion-07895",
            f"{show(info).descriptorSetCount} is too many: {pool} holds {pool.sets} of its {pool.max_sets} sets",
        )
    for layout in info.pSetLayouts:
        for binding in _metered(definition_of(layout.definition)):
            left = max(pool.capacity.get(binding.type, 0) - pool.used.get(binding.type, 0), 0)
            if (demand := _demand(info, binding.type)) > left:
                yield (
                    "apiVersion-07896",
                    f"{show(info).pSetLayouts!s} needs {demand} of {named('VkDescriptorType', binding.type)}, "
                    f"but {pool} has {left} left",
                )
                return


def _meter(pool: DescriptorPool, descriptor_set: DescriptorSet, sign: int) -> None:
    pool.sets = max(pool.sets + sign, 0)
    for binding in _metered(definition_of(descriptor_set.definition)):
        pool.used[binding.type] = max(pool.used.get(binding.type, 0) + sign * binding.count, 0)


@tracks
def sets_allocated(call: vk.vkAllocateDescriptorSets) -> None:
    info = call.pAllocateInfo
    pool = info.descriptorPool
    for index, allocated in enumerate(call.pDescriptorSets):
        allocated.pool_flags, allocated.definition = pool.flags, info.pSetLayouts[index].definition
        if definition := definition_of(allocated.definition):
            allocated.layout_flags = definition.flags
            allocated.size, allocated.dynamic = definition.size, len(definition.dynamic)
            if definition.variable_bound:
                allocated.size -= max(definition.variable_bound - _variable_count(info, index), 0)
            start_set(allocated, definition)
            shared = definition.binding_flags & UPDATABLE_IN_USE or pool.flags & HOST_ONLY_POOL
            allocated.externally_synchronized = not shared
        if pool.metered:
            _meter(pool, allocated, 1)


# Freeing


@checks
def pool_allows_freeing(call: vk.vkFreeDescriptorSets) -> Findings:
    if not call.descriptorPool.flags & vk.VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT:
        yield (
            "descriptorPool-00312",
            f"{show(call).descriptorPool} was created without VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT",
        )


@checks
def sets_are_freed_once(call: vk.vkFreeDescriptorSets) -> Findings:
    handles = call.pDescriptorSets.raw
    yield from freed_once("pDescriptorSets-00310", "VkDescriptorSet", handles, show(call).pDescriptorSets)


@checks
def sets_can_be_freed(call: vk.vkFreeDescriptorSets) -> Findings:
    address, size = call.raw.pDescriptorSets, call.descriptorSetCount * 8
    if size and not readable(address, size):
        yield "pDescriptorSets-00310", about_memory(show(call).pDescriptorSets, address, size, "readable")
    for index, handle in enumerate(call.pDescriptorSets.raw):
        doomed = lookup("VkDescriptorSet", handle)
        if handle and not doomed:
            yield "pDescriptorSets-00310", about_handle(show(call).pDescriptorSets[index], DEAD)
        if doomed and doomed.in_use:
            yield "pDescriptorSets-00309", f"{show(call).pDescriptorSets[index]} is bound in a pending command buffer"


@checks
def pool_is_idle(call: vk.vkDestroyDescriptorPool | vk.vkResetDescriptorPool) -> Findings:
    if pool := call.descriptorPool:
        for child in pool.children(DescriptorSet):
            if child.in_use:
                yield (
                    POOL_IN_USE[type(call)],
                    f"{show(call).descriptorPool} holds {child}, which is bound in a pending command buffer",
                )
                return


@tracks_before
def sets_freed(call: vk.vkFreeDescriptorSets) -> None:
    if call.descriptorPool.metered:
        for freed in call.pDescriptorSets:
            if freed:
                _meter(call.descriptorPool, freed, -1)


@tracks_before
def sets_disturbed(call: vk.vkResetDescriptorPool | vk.vkDestroyDescriptorPool) -> None:
    if pool := call.descriptorPool:
        for doomed in pool.children(DescriptorSet):
            doomed.disturb()


@tracks_before
def pool_reset(call: vk.vkResetDescriptorPool) -> None:
    pool = call.descriptorPool
    destroy_children(pool)
    pool.sets = 0
    pool.used.clear()
