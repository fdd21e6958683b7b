"""Copies from one descriptor set to another."""

from ... import Findings, checks, named, show, vk
from ...knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    AFTER_BIND_POOL,
    HOST_ONLY_LAYOUT,
    HOST_ONLY_POOL,
    INLINE,
    MUTABLE,
    NOT_WORDS,
    SAMPLER,
    TYPES,
    type_bit,
)
from ...knowledge.descriptor_sets import definition_of
from ...models.descriptor_contents import room_from
from ...state.descriptors import NULL, WRITTEN, Binding, Definition
from .targets import is_uncontested, may_change, too_far


@checks
def bindings(copy: vk.VkCopyDescriptorSet) -> Findings:
    source, target = copy.srcSet, copy.dstSet
    yield from is_uncontested(target, "VUID-vkUpdateDescriptorSets-pDescriptorWrites-06993")
    giving, taking = definition_of(source.definition), definition_of(target.definition)
    if not giving or not taking:
        return
    if (giving.flags ^ taking.flags) & AFTER_BIND_LAYOUT or (source.pool_flags ^ target.pool_flags) & AFTER_BIND_POOL:
        yield from _after_bind(copy, giving, taking)
    read, written = giving.binding(copy.srcBinding), taking.binding(copy.dstBinding)
    if not read:
        yield "srcBinding-00345", f"{show(copy).srcBinding} is not in the layout of {source}"
    if not written:
        yield "dstBinding-00347", f"{show(copy).dstBinding} is not in the layout of {target}"
    if not read or not written:
        return
    yield from may_change(target, written)
    yield from _types(copy, read, written)
    if read.type == INLINE or written.type == INLINE:
        yield from _inline(copy, read, written)
    count = copy.descriptorCount
    if not giving.holds(read, copy.srcArrayElement + count, source.size):
        yield "srcArrayElement-00346", f"{show(copy).srcArrayElement} {too_far(count, giving, read, source.size)}"
    if not taking.holds(written, copy.dstArrayElement + count, target.size):
        yield "dstArrayElement-00348", f"{show(copy).dstArrayElement} {too_far(count, taking, written, target.size)}"
    distance = read.start + copy.srcArrayElement - written.start - copy.dstArrayElement
    if source is target and abs(distance) < count:
        yield "srcSet-00349", f"{show(copy)} reads and writes overlapping descriptors of {source}"


def _after_bind(copy: vk.VkCopyDescriptorSet, giving: Definition, taking: Definition) -> Findings:
    source, target = copy.srcSet, copy.dstSet
    if giving.flags & ~taking.flags & AFTER_BIND_LAYOUT:
        yield "srcSet-01918", f"the layout of {show(copy).srcSet} has UPDATE_AFTER_BIND_POOL, unlike that of {target}"
    if taking.flags & AFTER_BIND_LAYOUT and not giving.flags & (AFTER_BIND_LAYOUT | HOST_ONLY_LAYOUT):
        yield "srcSet-04885", f"the layout of {show(copy).dstSet} has UPDATE_AFTER_BIND_POOL, unlike that of {source}"
    if source.pool_flags & ~target.pool_flags & AFTER_BIND_POOL:
        yield "srcSet-01920", f"the pool of {show(copy).srcSet} has UPDATE_AFTER_BIND, unlike that of {target}"
    if target.pool_flags & AFTER_BIND_POOL and not source.pool_flags & (AFTER_BIND_POOL | HOST_ONLY_POOL):
        yield "srcSet-04887", f"the pool of {show(copy).dstSet} has UPDATE_AFTER_BIND, unlike that of {source}"


def _types(copy: vk.VkCopyDescriptorSet, read: Binding, written: Binding) -> Findings:
    if written.type == SAMPLER and written.immutable:
        yield "dstBinding-02753", f"{show(copy).dstBinding} has immutable samplers, which cannot be written"
    if read.type == MUTABLE:
        if written.type == MUTABLE and read.mutable_types != written.mutable_types:
            yield "dstSet-04614", f"{show(copy).dstBinding} lists other mutable types than {show(copy).srcBinding}"
        if written.type != MUTABLE:
            yield from _active_types(copy, read, written)
    elif written.type == MUTABLE:
        if not written.mutable_types & type_bit(read.type):
            yield "dstSet-04612", f"{show(copy).dstBinding} cannot mutate to {named('VkDescriptorType', read.type)}"
    elif read.type != written.type:
        yield (
            "dstBinding-02632",
            f"{show(copy).dstBinding} is a {named('VkDescriptorType', written.type)}, "
            f"but {show(copy).srcBinding} is a {named('VkDescriptorType', read.type)}",
        )


def _active_types(copy: vk.VkCopyDescriptorSet, read: Binding, written: Binding) -> Findings:
    contents = copy.srcSet.contents
    for index in range(room_from(contents, read, copy.srcArrayElement, copy.descriptorCount)):
        descriptor = contents.descriptors[read.first + copy.srcArrayElement + index]
        if descriptor.state in (WRITTEN, NULL) and (active := TYPES[descriptor.type_number]) != written.type:
            yield (
                "srcSet-04613",
                f"element {copy.srcArrayElement + index} of {show(copy).srcBinding} holds a "
                f"{named('VkDescriptorType', active)}, but {show(copy).dstBinding} is a "
                f"{named('VkDescriptorType', written.type)}",
            )
            return


def _inline(copy: vk.VkCopyDescriptorSet, read: Binding, written: Binding) -> Findings:
    if read.type == INLINE and copy.srcArrayElement % 4:
        yield "srcBinding-02223", f"{show(copy).srcArrayElement} {NOT_WORDS}"
    if written.type == INLINE and copy.dstArrayElement % 4:
        yield "dstBinding-02224", f"{show(copy).dstArrayElement} {NOT_WORDS}"
    if copy.descriptorCount % 4:
        yield "srcBinding-02225", f"{show(copy).descriptorCount} {NOT_WORDS}"
