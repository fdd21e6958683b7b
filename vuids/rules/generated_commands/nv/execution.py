"""Preprocessing and executing: the buffers, the pipeline, and the memory that they need."""

from typing import NamedTuple

from .... import Findings, checks, current, features, limits, show, vk
from ....api.driver import ask, blank
from ....generated.spirv import ExecutionModel
from ....knowledge import bind_points, tokens
from ....knowledge.bound import MESH, program_on
from ....knowledge.comparisons import at_most, is_aligned, needs
from ....knowledge.pipeline_flags import was_created_with
from ....knowledge.protection import is_unprotected
from ....knowledge.resources import has_memory, has_usage
from ....models.push_constants import key_of_ranges
from ....state import Buffer, Pipeline
from ..common import INDIRECT

Info = vk.VkGeneratedCommandsInfoNV

BINDABLE = vk.VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV
EXPLICIT = vk.VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_NV
EXPLICIT_NAME = "VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_NV"
INDEXED = vk.VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV
MESH_MODELS = (
    ("indirectCommandsLayout-07078", tokens.DRAW_TASKS_NV, ExecutionModel.MeshNV, "MeshNV"),
    ("indirectCommandsLayout-07079", tokens.DRAW_MESH_TASKS_NV, ExecutionModel.MeshEXT, "MeshEXT"),
)


class Input(NamedTuple):
    """The statements on a buffer and its offset, and the limit that aligns it."""

    usage: str
    memory: str
    offset: str
    limit: str


STREAM = Input(
    usage="buffer-02942", memory="buffer-02975", offset="offset-02943", limit="minIndirectCommandsBufferOffsetAlignment"
)
PREPROCESS = Input(
    usage="preprocessBuffer-02918",
    memory="preprocessBuffer-02971",
    offset="preprocessOffset-02919",
    limit="minIndirectCommandsBufferOffsetAlignment",
)
COUNT = Input(
    usage="sequencesCountBuffer-02922",
    memory="sequencesCountBuffer-02972",
    offset="sequencesCountBuffer-02923",
    limit="minSequencesCountBufferOffsetAlignment",
)
INDICES = Input(
    usage="sequencesIndexBuffer-02925",
    memory="sequencesIndexBuffer-02973",
    offset="sequencesIndexBuffer-02926",
    limit="minSequencesIndexBufferOffsetAlignment",
)

# Buffers


def _is_usable(kind: Input, buffer: Buffer, offset: int, shown: object, shown_offset: object) -> Findings:
    yield from has_usage(kind.usage, buffer, INDIRECT, shown)
    yield from has_memory(kind.memory, buffer, shown)
    yield from is_aligned(kind.offset, offset, kind.limit, shown_offset)


@checks
def stream(given: vk.VkIndirectCommandsStreamNV) -> Findings:
    yield from _is_usable(STREAM, given.buffer, given.offset, show(given).buffer, show(given).offset)


@checks
def buffers(info: Info) -> Findings:
    shown = show(info)
    yield from _is_usable(
        PREPROCESS, info.preprocessBuffer, info.preprocessOffset, shown.preprocessBuffer, shown.preprocessOffset
    )
    if count := info.sequencesCountBuffer:
        offset = info.sequencesCountOffset
        yield from _is_usable(COUNT, count, offset, shown.sequencesCountBuffer, shown.sequencesCountOffset)
    if indices := info.sequencesIndexBuffer:
        offset = info.sequencesIndexOffset
        yield from _is_usable(INDICES, indices, offset, shown.sequencesIndexBuffer, shown.sequencesIndexOffset)


@checks
def inputs_suit_layout(info: Info) -> Findings:
    layout, shown = info.indirectCommandsLayout, show(info)
    yield from at_most("sequencesCount-02917", info.sequencesCount, "maxIndirectSequenceCountNV", shown.sequencesCount)
    if info.streamCount and info.streamCount != layout.streams:
        yield "streamCount-02916", f"{shown.streamCount} differs from the {layout.streams} streams of {layout}"
    if (layout.flags & INDEXED != 0) != (info.raw.sequencesIndexBuffer != 0):
        yield (
            "sequencesIndexBuffer-02924",
            f"{shown.sequencesIndexBuffer} must be given just if the layout has indexed sequences, and {layout} has "
            f"{'them' if layout.flags & INDEXED else 'none'}",
        )


def _may_ask(info: Info) -> bool:
    """Not with inputs that could crash the driver."""
    layout, pipeline = info.indirectCommandsLayout, info.pipeline
    is_chosen = layout.bind_point == bind_points.COMPUTE and layout.chooses_shaders
    return (
        features.deviceGeneratedCommandsNV
        and info.pipelineBindPoint == layout.bind_point
        and (not is_chosen and pipeline.bind_point == layout.bind_point if pipeline else is_chosen)
        and 0 < info.sequencesCount <= limits.maxIndirectSequenceCountNV
    )


@checks
def preprocess_size(info: Info) -> Findings:
    if not _may_ask(info):
        return
    answer = blank(vk.VkMemoryRequirements2)
    asked = blank(
        vk.VkGeneratedCommandsMemoryRequirementsInfoNV,
        pipelineBindPoint=info.pipelineBindPoint,
        pipeline=info.raw.pipeline,
        indirectCommandsLayout=info.raw.indirectCommandsLayout,
        maxSequencesCount=info.sequencesCount,
    )
    ask(vk.vkGetGeneratedCommandsMemoryRequirementsNV, current.device, asked, answer)
    if info.preprocessSize < (size := answer.memoryRequirements.size):
        yield (
            "preprocessSize-02920",
            f"{show(info).preprocessSize} is less than the {size} bytes that the device needs for "
            f"{show(info).sequencesCount}",
        )


# The pipeline


def _lacks_model(pipeline: Pipeline, model: int) -> bool:
    return not pipeline.stages & MESH or any(each.stage == MESH and each.model != model for each in pipeline.shaders)


@checks
def pipeline_suits_layout(info: Info) -> Findings:
    layout, pipeline, shown = info.indirectCommandsLayout, info.pipeline, show(info).pipeline
    if not pipeline or not pipeline.described:
        return
    if layout.chooses_shaders and layout.bind_point == bind_points.COMPUTE:
        yield "pipelineBindPoint-09087", f"{shown} must be VK_NULL_HANDLE, as {layout} has a pipeline token"
    elif layout.chooses_shaders:
        yield from was_created_with("indirectCommandsLayout-02914", pipeline, BINDABLE, shown)
        if not pipeline.shader_groups:
            yield "indirectCommandsLayout-02913", f"{layout} has a shader group token, but {shown} has no groups"
    for ranges in layout.push_ranges:
        if pipeline.layout.given and ranges != key_of_ranges(pipeline.layout.push_ranges):
            yield (
                "indirectCommandsLayout-02915",
                f"{layout} pushes constants with a pipeline layout of other ranges than that of {shown}",
            )
    for identifier, action, model, name in MESH_MODELS:
        if layout.action == action and _lacks_model(pipeline, model):
            yield identifier, f"{layout} needs a shader of the execution model {name}, which {shown} lacks"


# The commands


@checks
def may_preprocess(call: vk.vkCmdPreprocessGeneratedCommandsNV) -> Findings:
    info = call.pGeneratedCommandsInfo
    yield from needs("deviceGeneratedCommands-02928", True, "deviceGeneratedCommandsNV", "this command")
    yield from is_unprotected("commandBuffer-02974", call.commandBuffer)
    if not info.indirectCommandsLayout.flags & EXPLICIT:
        yield "pGeneratedCommandsInfo-02927", f"{show(info).indirectCommandsLayout} was created without {EXPLICIT_NAME}"


@checks
def may_execute(call: vk.vkCmdExecuteGeneratedCommandsNV) -> Findings:
    yield from needs("deviceGeneratedCommands-02911", True, "deviceGeneratedCommandsNV", "this command")
    yield from is_unprotected("commandBuffer-02970", call.commandBuffer)
    if call.commandBuffer.recording.in_transform_feedback:
        yield "None-02910", f"transform feedback is active in {call.commandBuffer}"
    layout = call.pGeneratedCommandsInfo.indirectCommandsLayout
    if call.isPreprocessed and not layout.flags & EXPLICIT:
        yield "isPreprocessed-02908", f"isPreprocessed is VK_TRUE, but {layout} was created without {EXPLICIT_NAME}"


@checks
def pipeline_is_the_bound_one(call: vk.vkCmdExecuteGeneratedCommandsNV) -> Findings:
    """That nothing is bound is reported as for a draw."""
    info = call.pGeneratedCommandsInfo
    point, pipeline = info.pipelineBindPoint, info.pipeline
    if point not in (bind_points.GRAPHICS, bind_points.COMPUTE):
        return
    program, is_chosen = (
        program_on(call.commandBuffer.recording.bound, point),
        info.indirectCommandsLayout.chooses_shaders,
    )
    if program.stages and program.pipeline is not pipeline and not (is_chosen and point == bind_points.COMPUTE):
        yield "pipeline-02909", f"{show(info).pipeline} is not what is bound: {program.pipeline or 'shader objects'}"
