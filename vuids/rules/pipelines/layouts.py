"""The layout that a pipeline is created with."""

from ... import Findings, checks, limits, named, show, tracks, vk
from ...api.caching import only_if, rare
from ...api.lifetime import DEAD, misuse
from ...knowledge.descriptor_sets import INDEPENDENT_SETS, definition_of
from ...knowledge.implicit import about_handle
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import (
    HEAPS,
    SHADERS,
    AnyInfo,
    GraphInfo,
    Info,
    NonGraphInfo,
    RayInfo,
    flags_of,
    own_stages,
    subsets,
)
from ...knowledge.shader_stages import shader_stage_names
from ...state.descriptors import PipelineLayout
from .common import FLAGS

# The identifiers for a missing layout, and for one with independent sets.
WHOLE = {
    vk.VkComputePipelineCreateInfo: ("None-11367", "layout-12396"),
    vk.VkRayTracingPipelineCreateInfoKHR: ("None-11369", "layout-12402"),
    vk.VkRayTracingPipelineCreateInfoNV: ("None-11368", "layout-12402"),
}
TOO_MANY = {
    GraphInfo: "layout-09132",
    vk.VkComputePipelineCreateInfo: "layout-01687",
    vk.VkGraphicsPipelineCreateInfo: "layout-01688",
    vk.VkRayTracingPipelineCreateInfoKHR: "layout-03428",
    vk.VkRayTracingPipelineCreateInfoNV: "layout-03428",
}
UNCOUNTED_SETS = (
    vk.VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT
    | vk.VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT
)
STAGE_BITS = 32


def _uses_layout(info: AnyInfo) -> bool:
    return subsets(info) & SHADERS != 0 if isinstance(info, vk.VkGraphicsPipelineCreateInfo) else True


@checks
@only_if(has_extras)
def heaps_need_no_layout(info: NonGraphInfo) -> Findings:
    if flags_of(info) & HEAPS and info.raw.layout and _uses_layout(info):
        yield "flags-11311", f"{show(info).layout} must be null with {named(FLAGS, HEAPS)}"


@checks
def whole_layout(info: vk.VkComputePipelineCreateInfo | RayInfo) -> Findings:
    missing, independent = WHOLE[type(info)]
    if not info.raw.layout and not flags_of(info) & HEAPS:
        yield missing, f"{show(info).layout!s} is null, which needs {named(FLAGS, HEAPS)}"
    if (layout := info.layout) and layout.flags & INDEPENDENT_SETS:
        yield independent, f"{show(info).layout} has independent sets, which are for graphics pipelines"


@checks
def graph_layout(info: GraphInfo) -> Findings:
    if not info.raw.layout and not flags_of(info) & HEAPS:
        yield "None-11363", f"{show(info).layout!s} is null, which needs {named(FLAGS, HEAPS)}"


@checks
def graphics_layout(info: Info) -> Findings:
    if flags_of(info) & HEAPS or not subsets(info) & SHADERS:
        return
    identifier = "flags-06642" if info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT) else "layout-06602"
    if not info.raw.layout:
        yield identifier, f"{show(info).layout!s} is null, which needs {named(FLAGS, HEAPS)}"
    elif misuse("VkPipelineLayout", info.raw.layout, False) == DEAD:
        yield identifier, about_handle(show(info).layout, DEAD)


@rare
def _resources(layout: PipelineLayout, stages: int) -> int:
    count = 0
    for slot in layout.sets:
        definition = definition_of(slot.definition)
        if not definition or definition.flags & UNCOUNTED_SETS:
            continue
        for binding in definition.bindings:
            if binding.stages & stages and 0 < binding.type <= vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
                count += binding.count & 0xFFFFFFFF
    return count


@tracks
def layout_created(call: vk.vkCreatePipelineLayout) -> None:
    layout = call.pPipelineLayout[0]
    layout.resources = _resources(layout, layout.stages)


@checks
def resources_of_each_stage(info: AnyInfo) -> Findings:
    if not _uses_layout(info) or not (layout := info.layout) or layout.resources <= limits.maxPerStageResources:
        return
    stages = info.stage.raw.stage if isinstance(info, vk.VkComputePipelineCreateInfo) else own_stages(info)
    for place in range(STAGE_BITS):
        count = _resources(layout, stages & 1 << place)
        if count > limits.maxPerStageResources:
            yield (
                TOO_MANY[type(info)],
                f"{show(info).layout} gives {shader_stage_names(1 << place)} {count} resources, which exceeds "
                f"maxPerStageResources ({limits.maxPerStageResources})",
            )
