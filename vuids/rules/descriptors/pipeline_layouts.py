"""Pipeline layouts."""

from collections.abc import Iterator

from ... import Findings, checks, features, show, tracks, vk
from ...knowledge.comparisons import at_most
from ...knowledge.descriptor_kinds import BUFFER_LAYOUT, HOST_ONLY_LAYOUT, PUSH_LAYOUT
from ...knowledge.descriptor_sets import (
    INDEPENDENT_SETS,
    definition_of,
    keep_set_layouts,
    work_out_compatibility,
)
from ...knowledge.push_ranges import keep_push_ranges, stages_have_one_range
from ...models.push_constants import key_of_ranges
from ...state.descriptors import Definition


@tracks
def pipeline_layout_created(call: vk.vkCreatePipelineLayout) -> None:
    layout, info = call.pPipelineLayout[0], call.pCreateInfo
    layout.flags, layout.set_count = info.flags, info.setLayoutCount
    keep_push_ranges(layout.push_ranges, info)
    keep_set_layouts(layout.sets, info)
    for slot in layout.sets:
        if definition := definition_of(slot.definition):
            layout.stages |= definition.stages
    layout.ranges = key_of_ranges(layout.push_ranges)
    work_out_compatibility(layout.sets, layout.push_ranges, info.flags & INDEPENDENT_SETS)


def definitions_in(info: vk.VkPipelineLayoutCreateInfo) -> Iterator[tuple[int, Definition]]:
    for index, set_layout in enumerate(info.pSetLayouts):
        if set_layout and (definition := definition_of(set_layout.definition)):
            yield index, definition


@checks
def sets(info: vk.VkPipelineLayoutCreateInfo) -> Findings:
    yield from at_most("setLayoutCount-00286", info.setLayoutCount, "maxBoundDescriptorSets", show(info).setLayoutCount)
    if info.flags & vk.VK_PIPELINE_LAYOUT_CREATE_NO_TASK_SHADER_BIT_KHR and not info.flags & INDEPENDENT_SETS:
        yield "flags-13352", f"{show(info).flags} has NO_TASK_SHADER, which needs INDEPENDENT_SETS"
    for index, handle in enumerate(info.pSetLayouts.raw):
        if not handle and not features.graphicsPipelineLibrary:
            yield (
                "graphicsPipelineLibrary-06753",
                f"{show(info).pSetLayouts[index]} is null, but the graphicsPipelineLibrary feature is not enabled",
            )


@checks
def set_layouts_go_together(info: vk.VkPipelineLayoutCreateInfo) -> Findings:
    pushed, buffered = False, any(definition.flags & BUFFER_LAYOUT for _, definition in definitions_in(info))
    for index, definition in definitions_in(info):
        shown = show(info).pSetLayouts[index]
        if definition.flags & PUSH_LAYOUT:
            if pushed:
                yield "pSetLayouts-00293", f"{shown} is a second layout for push descriptors"
            pushed = True
        if definition.flags & HOST_ONLY_LAYOUT:
            yield "pSetLayouts-04606", f"{shown} is for host-only pools, whose sets no pipeline can use"
        if buffered and not definition.flags & BUFFER_LAYOUT:
            yield "pSetLayouts-08008", f"{shown} is not for descriptor buffers, but another set layout is"


@checks
def push_ranges(info: vk.VkPipelineLayoutCreateInfo) -> Findings:
    yield from stages_have_one_range("pPushConstantRanges-00292", info)
