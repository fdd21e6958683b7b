"""Pipelines for the device-generated commands of NVIDIA's extensions: shader groups and indirect buffers."""

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.caching import only_if
from ...api.driver import ask, blank
from ...api.registration import checks_result
from ...knowledge.addresses import buffer_at, buffers_at
from ...knowledge.bindings import REPLAYABLE
from ...knowledge.comparisons import needs
from ...knowledge.pipeline_flags import was_created_with
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import MESH_STAGES, PRIMITIVE_STAGES, Info, flags_of, is_complete, links
from ...knowledge.shader_stages import shader_stage_names
from ...models.pipelines import shader_group_count
from .common import FLAGS, flags_path
from .flags import INDIRECT_NV
from .shader_groups import stages_of

METADATA_USAGE = vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT | vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT
METADATA_ADDRESSES = (
    ("VUID-VkComputePipelineIndirectBufferInfoNV-deviceAddress-09011", "deviceAddress"),
    (
        "VUID-VkComputePipelineIndirectBufferInfoNV-pipelineDeviceAddressCaptureReplay-09017",
        "pipelineDeviceAddressCaptureReplay",
    ),
)

# Shader groups


@checks
@only_if(has_extras)
def groups_are_for_whole_pipelines(info: Info) -> Findings:
    groups = info.find(vk.VkGraphicsPipelineShaderGroupsCreateInfoNV)
    if not groups:
        return
    if is_complete(info) and not links(info):
        if not groups.groupCount:
            yield "libraryCount-06649", f"{show(groups).groupCount} must be at least 1"
    elif groups.groupCount or groups.pipelineCount:
        yield "libraryCount-06648", f"{show(groups)} must be empty, as the pipeline is incomplete or links libraries"


@checks
def group_count(groups: vk.VkGraphicsPipelineShaderGroupsCreateInfoNV) -> Findings:
    yield from needs("deviceGeneratedCommands-02887", True, "deviceGeneratedCommandsNV", show(groups))
    most, shown = limits.maxGraphicsShaderGroupCount, show(groups).groupCount
    if groups.groupCount > most:
        yield "groupCount-02879", f"{shown} exceeds maxGraphicsShaderGroupCount ({most})"
    elif shader_group_count(groups) > most:
        yield (
            "groupCount-02880",
            f"{shown} and the groups of pPipelines come to {shader_group_count(groups)}, which exceeds "
            f"maxGraphicsShaderGroupCount ({most})",
        )


@checks
def groups_have_the_same_stages(groups: vk.VkGraphicsPipelineShaderGroupsCreateInfoNV) -> Findings:
    for group in groups.pGroups:
        stages, first = stages_of(group), stages_of(groups.pGroups[0])
        if stages == first:
            continue
        if (stages | first) & MESH_STAGES and (stages | first) & PRIMITIVE_STAGES:
            yield "pGroups-02885", f"of {show(group)} and the first group, one is for meshes and one for vertices"
        elif stages ^ first != vk.VK_SHADER_STAGE_TASK_BIT_EXT:
            yield (
                "pGroups-02884",
                f"{show(group)} has {shader_stage_names(stages)}, but the first has {shader_stage_names(first)}",
            )


@checks
def group_is_bound(call: vk.vkCmdBindPipelineShaderGroupNV) -> Findings:
    yield from needs("deviceGeneratedCommands-02896", True, "deviceGeneratedCommandsNV", "this command")
    if call.pipelineBindPoint != vk.VK_PIPELINE_BIND_POINT_GRAPHICS:
        yield "pipelineBindPoint-02894", f"{show(call).pipelineBindPoint} must be VK_PIPELINE_BIND_POINT_GRAPHICS"
    pipeline = call.pipeline
    if call.groupIndex and pipeline.described and call.groupIndex >= pipeline.shader_groups:
        yield "groupIndex-02893", f"{show(call).groupIndex} is not below the {pipeline.shader_groups} of {pipeline}"


# The buffers that hold the metadata of compute pipelines


@checks
def buffer_comes_with_the_flag(call: vk.vkCreateComputePipelines) -> Findings:
    """Not where the create info only asks how large the buffer must be."""
    if not features.deviceGeneratedComputePipelines:
        return
    for info in call.pCreateInfos:
        bindable, buffer = flags_of(info) & INDIRECT_NV != 0, info.find(vk.VkComputePipelineIndirectBufferInfoNV)
        if bindable and not buffer:
            yield (
                "VUID-VkComputePipelineCreateInfo-flags-09008",
                f"{flags_path(info)} has {named(FLAGS, INDIRECT_NV)}, which needs a "
                "VkComputePipelineIndirectBufferInfoNV",
            )
        if buffer and not bindable:
            yield (
                "VUID-VkComputePipelineIndirectBufferInfoNV-flags-09010",
                f"{show(buffer)} needs {named(FLAGS, INDIRECT_NV)} in {flags_path(info)}",
            )


@checks
def metadata_buffer(given: vk.VkComputePipelineIndirectBufferInfoNV) -> Findings:
    yield from needs("deviceGeneratedComputePipelines-09009", True, "deviceGeneratedComputePipelines", show(given))
    yield from needs(
        "pipelineDeviceAddressCaptureReplay-09014",
        given.raw.pipelineDeviceAddressCaptureReplay != 0,
        "deviceGeneratedComputeCaptureReplay",
        show(given).pipelineDeviceAddressCaptureReplay,
    )
    buffer = buffer_at(given.deviceAddress, 1, METADATA_USAGE)
    if buffer and buffer.usage & METADATA_USAGE != METADATA_USAGE:
        missing = named("VkBufferUsageFlags", METADATA_USAGE & ~buffer.usage)
        yield "deviceAddress-09012", f"{show(given).deviceAddress} is in {buffer}, which was created without {missing}"


@checks
def replayed_address(given: vk.VkComputePipelineIndirectBufferInfoNV) -> Findings:
    address = given.raw.pipelineDeviceAddressCaptureReplay
    if any(not buffer.memory or buffer.memory.allocate_flags & REPLAYABLE for buffer in buffers_at(address)):
        return
    if buffer := buffer_at(address):
        yield (
            "pipelineDeviceAddressCaptureReplay-09015",
            f"{show(given).pipelineDeviceAddressCaptureReplay} is in {buffer}, whose memory was allocated without "
            f"{named('VkMemoryAllocateFlags', REPLAYABLE)}",
        )


@checks_result
def metadata_fits(call: vk.vkCreateComputePipelines) -> Findings:
    """Only a create info that the driver has accepted is safe to ask about."""
    for info in call.pCreateInfos:
        given = info.find(vk.VkComputePipelineIndirectBufferInfoNV)
        if not given or not flags_of(info) & INDIRECT_NV or not features.deviceGeneratedComputePipelines:
            continue
        answer = blank(vk.VkMemoryRequirements2)
        ask(vk.vkGetPipelineIndirectMemoryRequirementsNV, current.device, info, answer)
        size, alignment = answer.memoryRequirements.size, answer.memoryRequirements.alignment
        for identifier, member in METADATA_ADDRESSES:
            if alignment and getattr(given.raw, member) % alignment:
                shown = getattr(show(given), member)
                yield identifier, f"{shown} is not a multiple of the alignment that the device needs ({alignment})"
        if given.size < size:
            yield (
                "VUID-VkComputePipelineIndirectBufferInfoNV-size-09013",
                f"{show(given).size} is less than the {size} bytes that the device needs",
            )


@checks
def metadata_is_saved(call: vk.vkCmdUpdatePipelineIndirectBufferNV) -> Findings:
    yield from needs("deviceGeneratedComputePipelines-09021", True, "deviceGeneratedComputePipelines", "this command")
    if call.pipelineBindPoint != vk.VK_PIPELINE_BIND_POINT_COMPUTE:
        yield "pipelineBindPoint-09018", f"{show(call).pipelineBindPoint} must be VK_PIPELINE_BIND_POINT_COMPUTE"
    if not features.deviceGeneratedComputePipelines:
        return
    pipeline, shown = call.pipeline, show(call).pipeline
    yield from was_created_with("pipeline-09019", pipeline, INDIRECT_NV, shown)
    if pipeline.described and pipeline.flags & INDIRECT_NV and not pipeline.has_indirect_buffer:
        yield "pipeline-09020", f"{shown} was created without a VkComputePipelineIndirectBufferInfoNV"
