"""The sets that are bound or pushed at each bind point."""

from collections.abc import Iterator

from .. import current, features, tracks, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..knowledge.bind_points import COMPUTE, DATA_GRAPH, EXECUTION_GRAPH, GRAPHICS, RAY_TRACING, SUBPASS_SHADING
from ..knowledge.descriptor_kinds import SAMPLERS, TYPES
from ..knowledge.descriptor_sets import INDEPENDENT_SETS, definition_of, fitting_entries, is_not_pushed, sampler_of
from ..state import DescriptorSet
from ..state.bound_sets import ANYTHING, BOUND, DISTURBED, IN_BUFFER, PUSHED, BoundSet, Descriptors
from ..state.descriptors import WRITTEN, Binding, Contents, PipelineLayout
from .descriptor_contents import keep_entry, keep_write, room_from, start_contents

STAGES_AT = {
    GRAPHICS: vk.VK_SHADER_STAGE_ALL_GRAPHICS
    | vk.VK_SHADER_STAGE_TASK_BIT_EXT
    | vk.VK_SHADER_STAGE_MESH_BIT_EXT
    | vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI,
    COMPUTE: vk.VK_SHADER_STAGE_COMPUTE_BIT,
    RAY_TRACING: vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR
    | vk.VK_SHADER_STAGE_ANY_HIT_BIT_KHR
    | vk.VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR
    | vk.VK_SHADER_STAGE_MISS_BIT_KHR
    | vk.VK_SHADER_STAGE_INTERSECTION_BIT_KHR
    | vk.VK_SHADER_STAGE_CALLABLE_BIT_KHR,
    SUBPASS_SHADING: vk.VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI,
    EXECUTION_GRAPH: 1 << 32,  # graphs have no stages of their own, so these lie beyond VkShaderStageFlags
    DATA_GRAPH: 1 << 33,
}
_POINTS, _EVERYWHERE = tuple(STAGES_AT), sum(STAGES_AT.values())

MOST_SETS = 64  # higher numbers are not followed


def sets_at(descriptors: Descriptors, point: int) -> List[BoundSet]:
    if point == GRAPHICS:
        return descriptors.graphics
    if point == COMPUTE:
        return descriptors.compute
    if point in (EXECUTION_GRAPH, DATA_GRAPH):
        return descriptors.execution_graph if point == EXECUTION_GRAPH else descriptors.data_graph
    return descriptors.ray_tracing if point == RAY_TRACING else descriptors.subpass_shading


def contents_of(slot: BoundSet) -> Contents | None:
    if slot.state == PUSHED:
        return slot.pushed
    bound = slot.set
    return bound.contents if bound and slot.state == BOUND else None


def _points(stages: int) -> Iterator[List[BoundSet]]:
    for position in range(len(_POINTS) if stages >> 32 else len(_POINTS) - 2):
        if stages & STAGES_AT[_POINTS[position]]:
            yield sets_at(current.command_buffer.recording.descriptors, _POINTS[position])


def pipeline_layout_of(handle: int) -> PipelineLayout | None:
    found = lookup("VkPipelineLayout", handle)
    return found.to(PipelineLayout) if found else None


# Binding


def _clashes(slot: BoundSet, layout: PipelineLayout, number: int) -> bool:
    """Independent sets may be bound with the layouts of single libraries, and are given the benefit of the doubt."""
    return (
        slot.compatibility not in (0, layout.sets[number].compatibility)
        and layout.sets[number].present
        and not slot.layout_flags & layout.flags & INDEPENDENT_SETS
    )


def _disturb(slot: BoundSet) -> None:
    if slot.compatibility:
        slot.state, slot.compatibility, slot.site = DISTURBED, 0, current.site


def _take(slots: List[BoundSet], layout: PipelineLayout | None, number: int, state: int) -> BoundSet:
    current.command_buffer.recording.descriptors.last.pipeline = None
    if len(slots) <= number:
        slots.resize(number + 1)
    slot = slots[number]
    if layout and number < len(layout.sets):
        _disturb_others(slots, layout, number)
        slot.compatibility, slot.definition = layout.sets[number].compatibility, layout.sets[number].definition
        slot.layout_flags, slot.layout_stages = layout.flags, layout.stages
    else:
        slot.compatibility = slot.definition = 0
    slot.state, slot.site = state, current.site
    return slot


def _disturb_others(slots: List[BoundSet], layout: PipelineLayout, number: int) -> None:
    for lower in range(number):
        if _clashes(slots[lower], layout, lower):
            _disturb(slots[lower])
    if _clashes(slots[number], layout, number):
        for higher in range(number + 1, len(slots)):
            _disturb(slots[higher])


def _bind(slots: List[BoundSet], bind: vk.vkCmdBindDescriptorSets | vk.VkBindDescriptorSetsInfo) -> None:
    layout, taken = pipeline_layout_of(bind.raw.layout), 0
    for index, handle in enumerate(bind.pDescriptorSets.raw):
        if not handle or bind.firstSet + index >= MOST_SETS:
            continue
        found = lookup("VkDescriptorSet", handle)
        bound = found.to(DescriptorSet) if found else None
        slot = _take(slots, layout, bind.firstSet + index, BOUND if bound else ANYTHING)
        slot.set = bound
        if bound:
            current.command_buffer.rely_on(bound)
        if bound and bound.dynamic:
            slot.offsets.clear()
            for position in range(taken, min(taken + bound.dynamic, bind.dynamicOffsetCount)):
                slot.offsets.append(bind.pDynamicOffsets[position])
            taken += bound.dynamic


@tracks
def sets_bound(call: vk.vkCmdBindDescriptorSets | vk.vkCmdBindDescriptorSets2) -> None:
    if isinstance(call, vk.vkCmdBindDescriptorSets2):
        for slots in _points(call.pBindDescriptorSetsInfo.raw.stageFlags):
            _bind(slots, call.pBindDescriptorSetsInfo)
    elif call.raw.pipelineBindPoint in STAGES_AT:
        _bind(sets_at(call.commandBuffer.recording.descriptors, call.raw.pipelineBindPoint), call)
    else:
        for bound in call.pDescriptorSets:
            if bound:
                call.commandBuffer.rely_on(bound)


def _point_into_buffers(stages: int, layout: int, first: int, count: int) -> None:
    for slots in _points(stages):
        for number in range(first, min(first + count, MOST_SETS)):
            _take(slots, pipeline_layout_of(layout), number, IN_BUFFER)


@tracks
def offsets_set(call: vk.vkCmdSetDescriptorBufferOffsetsEXT | vk.vkCmdSetDescriptorBufferOffsets2EXT) -> None:
    if isinstance(call, vk.vkCmdSetDescriptorBufferOffsetsEXT):
        _point_into_buffers(STAGES_AT.get(call.raw.pipelineBindPoint, 0), call.raw.layout, call.firstSet, call.setCount)
    else:
        info = call.pSetDescriptorBufferOffsetsInfo
        _point_into_buffers(info.raw.stageFlags, info.raw.layout, info.firstSet, info.setCount)


@tracks
def samplers_embedded(
    call: vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT | vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT,
) -> None:
    if isinstance(call, vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT):
        _point_into_buffers(STAGES_AT.get(call.raw.pipelineBindPoint, 0), call.raw.layout, call.set, 1)
    else:
        info = call.pBindDescriptorBufferEmbeddedSamplersInfo
        _point_into_buffers(info.raw.stageFlags, info.raw.layout, info.set, 1)


@tracks
def bound_by_stage(
    call: vk.vkCmdBindDescriptorSets2
    | vk.vkCmdPushDescriptorSet2
    | vk.vkCmdSetDescriptorBufferOffsets2EXT
    | vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT,
) -> None:
    if features.shaderEnqueue or features.dataGraph:
        call.commandBuffer.recording.graphs.has_unseen_sets = True


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    for slots in _points(_EVERYWHERE):
        slots.clear()
    call.commandBuffer.recording.descriptors.constants.clear()
    call.commandBuffer.recording.descriptors.last.pipeline = None


# Pushing descriptors


def _open_for_push(slots: List[BoundSet], layout: PipelineLayout | None, number: int) -> BoundSet | None:
    if number >= MOST_SETS:
        return None
    if not layout or number >= len(layout.sets) or is_not_pushed(layout.sets[number]):
        _take(slots, None, number, ANYTHING)
        return None
    wanted = layout.sets[number]
    goes_on = number < len(slots) and slots[number].state in (PUSHED, ANYTHING)
    was_unseen = goes_on and slots[number].state == ANYTHING
    goes_on = goes_on and slots[number].definition == wanted.definition
    definition = definition_of(wanted.definition)
    slot = _take(slots, layout, number, PUSHED if definition and not was_unseen else ANYTHING)
    if definition and not goes_on:
        start_contents(slot.pushed, definition, definition.size)
    slot.pushed.version += 1
    slot.noted = 0
    return slot


def _refer_to_pushed(contents: Contents, binding: Binding, element: int, count: int) -> None:
    for index in range(room_from(contents, binding, element, count)):
        descriptor = contents.descriptors[binding.first + element + index]
        current.command_buffer.refer(descriptor.resource)
        if descriptor.state == WRITTEN and TYPES[descriptor.type_number] in SAMPLERS:
            current.command_buffer.refer(sampler_of(descriptor.detail))


def _push(stages: int, push: vk.vkCmdPushDescriptorSet | vk.VkPushDescriptorSetInfo) -> None:
    for slots in _points(stages):
        slot = _open_for_push(slots, pipeline_layout_of(push.raw.layout), push.set)
        if not slot or not (definition := definition_of(slot.definition)):
            continue
        for write in push.pDescriptorWrites:
            if binding := definition.binding(write.dstBinding):
                keep_write(slot.pushed, binding, write)
                _refer_to_pushed(slot.pushed, binding, write.dstArrayElement, write.descriptorCount)


@tracks
def pushed(call: vk.vkCmdPushDescriptorSet | vk.vkCmdPushDescriptorSet2) -> None:
    if isinstance(call, vk.vkCmdPushDescriptorSet):
        _push(STAGES_AT.get(call.raw.pipelineBindPoint, 0), call)
    else:
        _push(call.pPushDescriptorSetInfo.raw.stageFlags, call.pPushDescriptorSetInfo)


@tracks
def pushed_with_template(call: vk.vkCmdPushDescriptorSetWithTemplate | vk.vkCmdPushDescriptorSetWithTemplate2) -> None:
    push = call if isinstance(call, vk.vkCmdPushDescriptorSetWithTemplate) else call.pPushDescriptorSetWithTemplateInfo
    template = push.descriptorUpdateTemplate
    for slots in _points(STAGES_AT.get(template.bind_point, 0)):
        slot = _open_for_push(slots, pipeline_layout_of(push.raw.layout), push.set)
        if not slot or not (definition := definition_of(slot.definition)):
            continue
        for entry, binding in fitting_entries(template, definition):
            keep_entry(slot.pushed, binding, entry, push.pData)
            _refer_to_pushed(slot.pushed, binding, entry.element, entry.count)


# Other state that a verdict on descriptors depends on


@tracks
def tile_memory_bound(call: vk.vkCmdBindTileMemoryQCOM) -> None:
    descriptors, info = call.commandBuffer.recording.descriptors, call.pTileMemoryBindInfo
    descriptors.tile_memory = lookup("VkDeviceMemory", info.raw.memory) if info else None
    descriptors.upheavals += 1


@tracks
def inputs_remapped(call: vk.vkCmdSetRenderingInputAttachmentIndices) -> None:
    call.commandBuffer.recording.descriptors.upheavals += 1
