"""What a creation command asks of its device and cache, and how its pipelines derive from others."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...api.caching import only_if
from ...api.lifetime import DEAD, misuse
from ...knowledge.comparisons import needs
from ...knowledge.implicit import about_handle
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import AnyInfo, Creation, flags_of, has_binaries
from ...models.pipelines import pipeline_of
from .common import CAPTURES_DATA, FLAGS, MUST_NOT_COMPILE, flags_path

DERIVATIVE = vk.VK_PIPELINE_CREATE_2_DERIVATIVE_BIT
ALLOWS_DERIVATIVES = vk.VK_PIPELINE_CREATE_2_ALLOW_DERIVATIVES_BIT
EARLY_RETURN = vk.VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT
NO_INDEX = -1


class Kind(NamedTuple):
    queues: int
    no_queue: str
    later_base: str
    barren_base: str
    no_such_base: str


KINDS = {
    vk.vkCreateGraphicsPipelines: Kind(
        vk.VK_QUEUE_GRAPHICS_BIT,
        no_queue="device-09662",
        later_base="flags-00720",
        barren_base="flags-00721",
        no_such_base="VUID-VkGraphicsPipelineCreateInfo-flags-07985",
    ),
    vk.vkCreateComputePipelines: Kind(
        vk.VK_QUEUE_COMPUTE_BIT,
        no_queue="device-09661",
        later_base="flags-00695",
        barren_base="flags-00696",
        no_such_base="VUID-VkComputePipelineCreateInfo-flags-07985",
    ),
    vk.vkCreateRayTracingPipelinesKHR: Kind(
        vk.VK_QUEUE_COMPUTE_BIT,
        no_queue="device-09677",
        later_base="flags-03415",
        barren_base="flags-03416",
        no_such_base="VUID-VkRayTracingPipelineCreateInfoKHR-flags-07985",
    ),
    vk.vkCreateRayTracingPipelinesNV: Kind(
        vk.VK_QUEUE_COMPUTE_BIT,
        no_queue="device-09677",
        later_base="flags-03415",
        barren_base="flags-03416",
        no_such_base="VUID-VkRayTracingPipelineCreateInfoNV-flags-07985",
    ),
    vk.vkCreateExecutionGraphPipelinesAMDX: Kind(
        0,
        "",
        later_base="flags-09125",
        barren_base="flags-09126",
        no_such_base="VUID-VkExecutionGraphPipelineCreateInfoAMDX-flags-07985",
    ),
}
BIND_POINTS = {
    vk.VkExecutionGraphPipelineCreateInfoAMDX: vk.VK_PIPELINE_BIND_POINT_EXECUTION_GRAPH_AMDX,
    vk.VkGraphicsPipelineCreateInfo: vk.VK_PIPELINE_BIND_POINT_GRAPHICS,
    vk.VkComputePipelineCreateInfo: vk.VK_PIPELINE_BIND_POINT_COMPUTE,
    vk.VkRayTracingPipelineCreateInfoKHR: vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR,
    vk.VkRayTracingPipelineCreateInfoNV: vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR,
}


@checks
def device_can_run_them(call: Creation) -> Findings:
    kind, families = KINDS[type(call)], call.device.physical_device.queue_families
    if kind.queues and len(families) and not any(family.capabilities & kind.queues for family in families):
        yield kind.no_queue, f"{show(call).device} has no queue family with {named('VkQueueFlags', kind.queues)}"


@checks
def binaries_replace_the_cache(
    call: vk.vkCreateGraphicsPipelines | vk.vkCreateComputePipelines | vk.vkCreateRayTracingPipelinesKHR,
) -> Findings:
    for info in call.pCreateInfos:
        if call.raw.pipelineCache and has_binaries(info):
            yield "pNext-09616", f"{show(call).pipelineCache} must be null, as {show(info)} gives pipeline binaries"
        if call.raw.pipelineCache and flags_of(info) & CAPTURES_DATA:
            yield (
                "pNext-09617",
                f"{show(call).pipelineCache} must be null, as {flags_path(info)} has {named(FLAGS, CAPTURES_DATA)}",
            )
        if flags_of(info) & MUST_NOT_COMPILE and has_binaries(info):
            yield (
                "binaryCount-09622",
                f"{flags_path(info)} has {named(FLAGS, MUST_NOT_COMPILE)}, which rules out pipeline binaries",
            )


@checks
def ray_tracing_flags(call: vk.vkCreateRayTracingPipelinesKHR | vk.vkCreateRayTracingPipelinesNV) -> Findings:
    for info in call.pCreateInfos:
        flags = flags_of(info)
        if flags & vk.VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT:
            yield "flags-03816", f"{flags_path(info)} has VK_PIPELINE_CREATE_DISPATCH_BASE_BIT, which is for compute"
        if isinstance(call, vk.vkCreateRayTracingPipelinesNV):
            if flags & CAPTURES_DATA:
                yield "pNext-10150", f"{flags_path(info)} has {named(FLAGS, CAPTURES_DATA)}, which this command lacks"
        elif call.raw.deferredOperation and flags & EARLY_RETURN:
            yield (
                "deferredOperation-03587",
                f"{flags_path(info)} has {named(FLAGS, EARLY_RETURN)}, which rules out {show(call).deferredOperation}",
            )


@checks
def ray_tracing_is_enabled(call: vk.vkCreateRayTracingPipelinesKHR) -> Findings:
    yield from needs("rayTracingPipeline-03586", True, "rayTracingPipeline", "this command")


# Derivatives


def _may_derive(info: AnyInfo, point: int) -> bool:
    """The statement for execution graphs asks for a compute pipeline."""
    is_graph = isinstance(info, vk.VkExecutionGraphPipelineCreateInfoAMDX)
    return point == BIND_POINTS[type(info)] or (is_graph and point == vk.VK_PIPELINE_BIND_POINT_COMPUTE)


@checks
@only_if(has_extras)
def one_base(info: AnyInfo) -> Findings:
    if not flags_of(info) & DERIVATIVE:
        return
    handle, shown = info.raw.basePipelineHandle, show(info).basePipelineHandle
    if info.basePipelineIndex != NO_INDEX:
        if handle:
            yield "flags-07986", f"{show(info).basePipelineIndex} must be -1, as {shown!s} is not null"
    elif not handle:
        yield "flags-07984", f"{shown!s} is null and basePipelineIndex is -1, but the pipeline is a derivative"
    elif misuse("VkPipeline", handle, False) == DEAD:
        yield "flags-07984", about_handle(shown, DEAD)
    elif (base := pipeline_of(handle)) and base.described and not _may_derive(info, base.bind_point):
        yield "flags-07984", f"{shown} is of another kind: it is for {named('VkPipelineBindPoint', base.bind_point)}"


@checks
def bases_allow_derivatives(call: Creation) -> Findings:
    kind = KINDS[type(call)]
    for position in range(len(call.pCreateInfos)):
        info = call.pCreateInfos[position]
        if not flags_of(info) & DERIVATIVE:
            continue
        index, shown = info.basePipelineIndex, show(info).basePipelineIndex
        if index == NO_INDEX:
            base = pipeline_of(info.raw.basePipelineHandle)
            if base and base.described and not base.flags & ALLOWS_DERIVATIVES:
                yield (
                    kind.barren_base,
                    f"{show(info).basePipelineHandle} was created without {named(FLAGS, ALLOWS_DERIVATIVES)}",
                )
        elif info.raw.basePipelineHandle:
            continue
        elif not 0 <= index < call.createInfoCount:
            yield kind.no_such_base, f"{shown} is no index into the {call.createInfoCount} create infos"
        elif index >= position:
            yield kind.later_base, f"{shown} must be that of an earlier create info"
        elif not flags_of(call.pCreateInfos[index]) & ALLOWS_DERIVATIVES:
            yield kind.barren_base, f"{shown} names a create info without {named(FLAGS, ALLOWS_DERIVATIVES)}"
