"""Pipeline stages: which exist on a device and on a queue.

`shown` is the member that holds a mask, as `show(call).srcStageMask`.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

from .. import Findings, features, named, vk
from ..generated.sync import STAGES
from .gates import Gate, need_features

HOST = vk.VK_PIPELINE_STAGE_2_HOST_BIT
TOP = vk.VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT
BOTTOM = vk.VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT
ALL_COMMANDS = vk.VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT
TESSELLATION = (
    vk.VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT | vk.VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT
)
SHADING_RATE = vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
RAY_TRACING = vk.VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR
STRUCTURE_BUILD = vk.VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR
FRAMEBUFFER_SPACE = (
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT
    | vk.VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT
    | vk.VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT
    | vk.VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
)
TILE_SPACE = vk.VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT | vk.VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT
NOT_GRAPHICS = sum(
    bit
    for bit, stage in STAGES.items()
    if stage.queues != vk.VK_QUEUE_GRAPHICS_BIT
    and not bit & (STAGES[vk.VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT].equivalent | TOP | BOTTOM | ALL_COMMANDS)
)

# The feature that stages need, and the statement that says so of a 32-bit mask and of a 64-bit one.
_GATES = {
    vk.VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT: ("geometryShader", "04090", "03929"),
    TESSELLATION: ("tessellationShader", "04091", "03930"),
    vk.VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT: ("conditionalRendering", "04092", "03931"),
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT: ("fragmentDensityMap", "04093", "03932"),
    vk.VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT: ("transformFeedback", "04094", "03933"),
    vk.VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT: ("meshShader", "04095", "03934"),
    vk.VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT: ("taskShader", "04096", "03935"),
    SHADING_RATE: ("attachmentFragmentShadingRate", "07318", "07316"),
    RAY_TRACING: ("rayTracingPipeline", "07949", "07946"),
    STRUCTURE_BUILD: ("accelerationStructure", "10754", "10751"),
    vk.VK_PIPELINE_STAGE_2_SUBPASS_SHADER_BIT_HUAWEI: ("subpassShading", "", "04957"),
    vk.VK_PIPELINE_STAGE_2_INVOCATION_MASK_BIT_HUAWEI: ("invocationMask", "", "04995"),
    vk.VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_COPY_BIT_KHR: ("rayTracingMaintenance1", "", "10752"),
    vk.VK_PIPELINE_STAGE_2_MICROMAP_BUILD_BIT_EXT: ("micromapEXT", "", "11541"),
}
_GATED = sum(_GATES)

Gates = tuple[Gate, ...]


def _gate(identifier: str, stages: int) -> Gate:
    return Gate(
        identifier,
        _GATES[stages][0],
        stages,
        or_feature="shadingRateImage" if stages == SHADING_RATE else "",
        or_extension="VK_NV_ray_tracing" if stages in (RAY_TRACING, STRUCTURE_BUILD) else "",
    )


def gates(member: str) -> Gates:
    """For `are_enabled`: the statements about a VkPipelineStageFlags member. Keep the result in a global."""
    return tuple(_gate(f"{member}-{number}", stages) for stages, (_, number, _) in _GATES.items() if number)


def gates2(member: str) -> Gates:
    """The same for a VkPipelineStageFlags2 member."""
    return tuple(_gate(f"{member}-{number}", stages) for stages, (_, _, number) in _GATES.items())


def gates_with(**identifiers: str) -> Gates:
    """The same for a member whose statements have numbers of their own, given by feature."""
    return tuple(_gate(identifiers[name], stages) for stages, (name, _, _) in _GATES.items() if name in identifiers)


def are_enabled(statements: Gates, mask: int, shown: object) -> Findings:
    if mask & _GATED:
        yield from need_features(statements, mask, "VkPipelineStageFlags2", shown)


def are_given(identifier: str, mask: int, shown: object) -> Findings:
    if not mask and not features.synchronization2:
        yield identifier, f"{shown} names no stage, which needs the synchronization2 feature"


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


_STAGES_BY_NEED = tuple(
    (queues, union(bit for bit, stage in STAGES.items() if stage.queues == queues))
    for queues in sorted({stage.queues for stage in STAGES.values()} - {0})
)


class OnQueue(NamedTuple):
    """The identifiers for the two stage masks of a dependency that the queue family does not support."""

    source: str
    destination: str


def unsupported(capabilities: int) -> int:
    """The stages that a queue with these VkQueueFlags lacks."""
    missing = 0
    for queues, stages in _STAGES_BY_NEED:
        if not capabilities & queues:
            missing |= stages
    return missing


def suit_queue(identifier: str, mask: int, capabilities: int, shown: object) -> Findings:
    if missing := mask & unsupported(capabilities):
        yield identifier, f"{shown} {about_queue(missing, capabilities)}"


def about_queue(missing: int, capabilities: int) -> str:
    return f"has {stage_names(missing)}, which a queue family with {named('VkQueueFlags', capabilities)} lacks"


def stage_names(mask: int) -> str:
    return named("VkPipelineStageFlags2", mask)
