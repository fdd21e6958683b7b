"""Binding descriptor sets, with their dynamic offsets."""

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.descriptor_kinds import BUFFER_LAYOUT, HOST_ONLY_POOL
from ...knowledge.descriptor_sets import definition_of
from ...state import Buffer
from ...state.descriptors import Binding, Definition, DescriptorSet, DynamicBuffer
from .recording import supports_bind_point, supports_stages

Bind = vk.vkCmdBindDescriptorSets | vk.VkBindDescriptorSetsInfo


@checks
def bind_point(call: vk.vkCmdBindDescriptorSets) -> Findings:
    yield from supports_bind_point(call.pipelineBindPoint, "pipelineBindPoint-00361")


@checks
def bound_stages(call: vk.vkCmdBindDescriptorSets2) -> Findings:
    yield from supports_stages(call.pBindDescriptorSetsInfo, "pBindDescriptorSetsInfo-09467")


@checks
def sets(bind: Bind) -> Findings:
    """One rule, so that each set is looked up once."""
    layout = bind.layout
    if layout and bind.firstSet + bind.descriptorSetCount > layout.set_count:
        yield (
            "firstSet-00360",
            f"{show(bind).firstSet} plus {show(bind).descriptorSetCount} "
            f"exceeds the {layout.set_count} sets of {layout}",
        )
    dynamic, counted = 0, True
    for index, bound in enumerate(bind.pDescriptorSets):
        if not bound:
            if not features.graphicsPipelineLibrary:
                yield (
                    "pDescriptorSets-06563",
                    f"{show(bind).pDescriptorSets[index]!s} is null, "
                    "but the graphicsPipelineLibrary feature is not enabled",
                )
            continue
        if bound.pool_flags & HOST_ONLY_POOL:
            yield "pDescriptorSets-04616", f"{show(bind).pDescriptorSets[index]} comes from a host-only pool"
        if bound.layout_flags & BUFFER_LAYOUT:
            yield "pDescriptorSets-08010", f"{show(bind).pDescriptorSets[index]} has a layout for descriptor buffers"
        if layout and bind.firstSet + index < len(layout.sets):
            expected = layout.sets[bind.firstSet + index].definition
            if expected != bound.definition:
                yield from _matches(bind, index, definition_of(bound.definition), definition_of(expected))
        dynamic += bound.dynamic
        if not bound.definition:
            counted = False
    if counted and dynamic != bind.dynamicOffsetCount:
        yield (
            "dynamicOffsetCount-00359",
            f"{show(bind).dynamicOffsetCount} is not the sets' {dynamic} dynamic descriptors",
        )
    elif counted and dynamic:
        yield from _offsets(bind)


def _matches(bind: Bind, index: int, actual: Definition | None, expected: Definition | None) -> Findings:
    if actual and expected and actual.signature != expected.signature:
        yield (
            "pDescriptorSets-00358",
            f"{show(bind).pDescriptorSets[index]} does not match set {bind.firstSet + index} of {bind.layout}: "
            f"{difference(actual, expected)}",
        )


def _describe(binding: Binding | None) -> str:
    if not binding or not binding.count:
        return "empty"
    details = [f"{binding.count} of {named('VkDescriptorType', binding.type)}"]
    details += [f"for {named('VkShaderStageFlags', binding.stages)}"]
    details += [f"with {named('VkDescriptorBindingFlags', binding.flags)}"] * bool(binding.flags)
    return " ".join(details + ["with immutable samplers"] * binding.immutable)


def difference(actual: Definition, expected: Definition) -> str:
    if actual.flags != expected.flags:
        own, other = (named("VkDescriptorSetLayoutCreateFlags", each.flags) for each in (actual, expected))
        return f"its layout's flags are {own}, not {other}"
    for number in sorted({binding.number for each in (actual, expected) for binding in each.bindings}):
        own, other = (_describe(each.binding(number)) for each in (actual, expected))
        if own != other:
            return f"its binding {number} is {own}, not {other}"
    return "their immutable samplers or lists of mutable types differ"


def _offsets(bind: Bind) -> Findings:
    position = 0
    for bound in bind.pDescriptorSets:
        if bound and bound.dynamic and (definition := definition_of(bound.definition)):
            for dynamic in definition.dynamic:
                yield from _offset(bind, position, bound, dynamic)
                position += 1


def _offset(bind: Bind, position: int, bound: DescriptorSet, dynamic: DynamicBuffer) -> Findings:
    offset = bind.pDynamicOffsets[position]
    if not offset:  # the write has kept the range within the buffer
        return
    alignment = limits.minUniformBufferOffsetAlignment if dynamic.uniform else limits.minStorageBufferOffsetAlignment
    if offset % alignment:
        yield (
            "pDynamicOffsets-01971" if dynamic.uniform else "pDynamicOffsets-01972",
            f"{_about(bind, position, bound, dynamic)} is not a multiple of "
            f"min{'Uniform' if dynamic.uniform else 'Storage'}BufferOffsetAlignment ({alignment})",
        )
    if dynamic.position >= len(bound.contents.descriptors):
        return
    held = bound.contents.descriptors[dynamic.position]
    buffer = resource.to(Buffer) if (resource := held.resource) else None
    if buffer and not held.extent:
        yield (
            "pDescriptorSets-06715",
            f"{_about(bind, position, bound, dynamic)} must be 0, as the descriptor's range is VK_WHOLE_SIZE",
        )
    elif buffer and held.detail + offset + held.extent > buffer.size:
        yield (
            "pDescriptorSets-01979",
            f"{_about(bind, position, bound, dynamic)} moves the descriptor's {held.extent} bytes "
            f"at offset {held.detail} past the {buffer.size} bytes of {buffer}",
        )


def _about(bind: Bind, position: int, bound: DescriptorSet, dynamic: DynamicBuffer) -> str:
    return f"{show(bind).pDynamicOffsets[position]}, for binding {dynamic.binding}[{dynamic.element}] of {bound},"
