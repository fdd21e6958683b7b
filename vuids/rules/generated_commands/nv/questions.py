"""Questions for memory requirements, and for the addresses of compute pipelines."""

from .... import Findings, checks, named, show, vk
from ....knowledge import bind_points
from ....knowledge.comparisons import at_most, needs
from ....knowledge.pipeline_flags import was_created_with
from ....knowledge.pipeline_state import flags_of
from .execution import BINDABLE

PIPELINES = "deviceGeneratedComputePipelines"


@checks
def may_ask_for_commands(call: vk.vkGetGeneratedCommandsMemoryRequirementsNV) -> Findings:
    info = call.pInfo
    yield from needs("deviceGeneratedCommands-02906", True, "deviceGeneratedCommandsNV", "this command")
    is_compute = info.pipelineBindPoint == bind_points.COMPUTE
    yield from needs("pInfo-09074", is_compute, "deviceGeneratedCompute", show(info).pipelineBindPoint)


@checks
def commands(info: vk.VkGeneratedCommandsMemoryRequirementsInfoNV) -> Findings:
    layout, point, shown = info.indirectCommandsLayout, info.pipelineBindPoint, show(info)
    count = info.maxSequencesCount
    yield from at_most("maxSequencesCount-02907", count, "maxIndirectSequenceCountNV", shown.maxSequencesCount)
    if point == bind_points.GRAPHICS and not info.raw.pipeline:
        yield "pipelineBindPoint-09075", f"{shown.pipeline} must be given for {shown.pipelineBindPoint}"
    elif point == bind_points.COMPUTE and not info.raw.pipeline and not layout.chooses_shaders:
        yield "pipelineBindPoint-09076", f"{shown.pipeline} must be given, as {layout} has no pipeline token"
    elif point == bind_points.COMPUTE and info.raw.pipeline and layout.chooses_shaders:
        yield "pipelineBindPoint-09077", f"{shown.pipeline} must be VK_NULL_HANDLE, as {layout} has a pipeline token"


@checks
def may_ask_for_pipeline(call: vk.vkGetPipelineIndirectMemoryRequirementsNV) -> Findings:
    yield from needs("deviceGeneratedComputePipelines-09082", True, PIPELINES, "this command")
    if not flags_of(call.pCreateInfo) & BINDABLE:
        flag = named("VkPipelineCreateFlags2", BINDABLE)
        yield "pCreateInfo-09083", f"the flags of {show(call).pCreateInfo!s} lack {flag}"


@checks
def may_ask_for_address(call: vk.vkGetPipelineIndirectDeviceAddressNV) -> Findings:
    yield from needs("deviceGeneratedComputePipelines-09078", True, PIPELINES, "this command")


@checks
def address(info: vk.VkPipelineIndirectDeviceAddressInfoNV) -> Findings:
    if info.pipelineBindPoint != bind_points.COMPUTE:
        yield "pipelineBindPoint-09079", f"{show(info).pipelineBindPoint} must be VK_PIPELINE_BIND_POINT_COMPUTE"
    pipeline, shown = info.pipeline, show(info).pipeline
    yield from was_created_with("pipeline-09080", pipeline, BINDABLE, shown)
    if pipeline.described and pipeline.flags & BINDABLE and not pipeline.has_indirect_buffer:
        yield "pipeline-09081", f"{shown} was created without a VkComputePipelineIndirectBufferInfoNV"
