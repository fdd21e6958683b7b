"""The one stage after which a marker or a timestamp is written."""

from typing import NamedTuple

from .. import Findings, current, features
from . import stages

PIPELINE_STAGE_GATES = stages.gates_with(
    geometryShader="pipelineStage-04075",
    tessellationShader="pipelineStage-04076",
    conditionalRendering="pipelineStage-04077",
    fragmentDensityMap="pipelineStage-04078",
    transformFeedback="pipelineStage-04079",
    meshShader="pipelineStage-04080",
    taskShader="pipelineStage-07077",
    attachmentFragmentShadingRate="shadingRateImage-07314",
    rayTracingPipeline="rayTracingPipeline-07943",
)
STAGE_GATES = stages.gates2("stage")


class SingleStage(NamedTuple):
    """The identifiers of a command that takes a VkPipelineStageFlags2."""

    disabled: str
    several: str
    unsupported: str


def stage_suits(stage: int, shown: object) -> Findings:
    yield from stages.are_given("synchronization2-06489", stage, shown)
    yield from stages.are_enabled(PIPELINE_STAGE_GATES, stage, shown)
    yield from stages.suit_queue("pipelineStage-04074", stage, current.command_buffer.pool.capabilities, shown)


def stage2_suits(says: SingleStage, stage: int, shown: object) -> Findings:
    if not features.synchronization2:
        yield says.disabled, "this command needs the synchronization2 feature, which is not enabled"
    if stage.bit_count() > 1:
        yield says.several, f"{shown} must be a single stage"
    yield from stages.are_enabled(STAGE_GATES, stage, shown)
    yield from stages.suit_queue(says.unsupported, stage, current.command_buffer.pool.capabilities, shown)
