"""Dispatches: their group counts, where they may be recorded, and how they are scheduled."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.inspection import readable
from ...knowledge.bound import COMPUTE
from ...knowledge.comparisons import at_most, needs
from ...knowledge.work import TileableDispatch
from .common import about
from .direct import Groups, groups_fit, side_fits

LIMIT = "maxComputeWorkGroupCount"
GROUPS = Groups(LIMIT, ("groupCountX-00386", "groupCountY-00387", "groupCountZ-00388"))
POINTER_SIZE = 8


class Axis(NamedTuple):
    component: int
    base: str
    groups: str
    base_too_high: str
    past_end: str


AXES = (
    Axis(0, "baseGroupX", "groupCountX", base_too_high="baseGroupX-00421", past_end="groupCountX-00424"),
    Axis(1, "baseGroupY", "groupCountY", base_too_high="baseGroupX-00422", past_end="groupCountY-00425"),
    Axis(2, "baseGroupZ", "groupCountZ", base_too_high="baseGroupZ-00423", past_end="groupCountZ-00426"),
)


@checks
def groups(call: vk.vkCmdDispatch) -> Findings:
    yield from groups_fit(GROUPS, call)


@checks
def based_groups(call: vk.vkCmdDispatchBase) -> Findings:
    for axis in AXES:
        base, most = getattr(call, axis.base), limits.maxComputeWorkGroupCount[axis.component]
        shown_base, shown_count = getattr(show(call), axis.base), getattr(show(call), axis.groups)
        if base >= most:
            yield axis.base_too_high, f"{shown_base} is not below {LIMIT} ({most})"
        elif base + getattr(call, axis.groups) > most:
            yield axis.past_end, f"{shown_count} plus {shown_base} exceeds {LIMIT} ({most})"


@checks
def program_takes_a_base(call: vk.vkCmdDispatchBase) -> Findings:
    if not call.baseGroupX | call.baseGroupY | call.baseGroupZ:
        return
    program = call.commandBuffer.recording.bound.compute
    pipeline, shader = program.pipeline, program.objects.get(COMPUTE)
    if (pipeline and not pipeline.flags & vk.VK_PIPELINE_CREATE_DISPATCH_BASE_BIT) or (
        shader and not shader.flags & vk.VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT
    ):
        yield "baseGroupX-00427", f"the base group is not 0, which needs the DISPATCH_BASE flag in {about(program)}"


@checks
def place(call: TileableDispatch) -> Findings:
    recording = call.commandBuffer.recording
    if recording.in_per_tile_execution:
        yield from needs("None-10674", True, "tileShadingPerTileDispatch", "a dispatch in per-tile execution")
    elif recording.in_render_pass:
        yield "None-10672", f"{call.commandBuffer} is inside a render pass instance, and not in per-tile execution"


@checks
def tiles(call: vk.vkCmdDispatchTileQCOM) -> Findings:
    if not call.commandBuffer.recording.in_per_tile_execution:
        yield "None-10668", f"vkCmdBeginPerTileExecutionQCOM has not been called in {call.commandBuffer}"
    yield from needs("None-10669", True, "tileShadingDispatchTile", "this command")


@checks
def subpass_shading(call: vk.vkCmdSubpassShadingHUAWEI) -> Findings:
    recording = call.commandBuffer.recording
    bind_point = recording.rendering.subpass.bind_point
    if recording.in_render_pass and bind_point != vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI:
        yield "None-04931", "the subpass does not have VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI"


@checks
def cuda_launch(info: vk.VkCudaLaunchInfoNV) -> Findings:
    (x, y, z), shown = limits.maxComputeWorkGroupCount, show(info)
    yield from side_fits("gridDimX-09406", info.gridDimX, x, shown.gridDimX, f"{LIMIT}[0]")
    yield from side_fits("gridDimY-09407", info.gridDimY, y, shown.gridDimY, f"{LIMIT}[1]")
    yield from side_fits("gridDimZ-09408", info.gridDimZ, z, shown.gridDimZ, f"{LIMIT}[2]")
    if info.paramCount and not readable(info.raw.pParams, info.paramCount * POINTER_SIZE):
        yield "pParams-09410", f"{shown.pParams} does not point to {info.paramCount} readable parameter(s)"
    if info.extraCount:
        yield "extraCount-09411", f"{shown.extraCount} must be 0"
    if info.raw.pExtras:
        yield "pExtras-09412", f"{shown.pExtras} must be NULL"


@checks
def occupancy(info: vk.VkComputeOccupancyPriorityParametersNV) -> Findings:
    if not 0 <= info.occupancyPriority <= 1:
        yield "occupancyPriority-12298", f"{show(info).occupancyPriority} is not between 0 and 1"
    if not 0 <= info.occupancyThrottling <= 1:
        yield "occupancyThrottling-12299", f"{show(info).occupancyThrottling} is not between 0 and 1"


@checks
def may_schedule(call: vk.vkCmdSetDispatchParametersARM) -> Findings:
    if not limits.schedulingControlsFlags & vk.VK_PHYSICAL_DEVICE_SCHEDULING_CONTROLS_DISPATCH_PARAMETERS_ARM:
        yield "schedulingControlsFlags-12391", "the device's schedulingControlsFlags do not include dispatch parameters"


SCHEDULING = (
    ("maxWarpsPerShaderCore-12392", "maxWarpsPerShaderCore", "schedulingControlsMaxWarpsCount"),
    ("maxQueuedWorkGroupBatches-12393", "maxQueuedWorkGroupBatches", "schedulingControlsMaxQueuedBatchesCount"),
    ("workGroupBatchSize-12394", "workGroupBatchSize", "schedulingControlsMaxWorkGroupBatchSize"),
)


@checks
def scheduling(info: vk.VkDispatchParametersARM) -> Findings:
    for identifier, member, limit in SCHEDULING:
        yield from at_most(identifier, getattr(info, member), limit, getattr(show(info), member))
