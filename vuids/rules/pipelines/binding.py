"""Binding a pipeline to a command buffer."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.bind_points import GRAPHICS
from ...knowledge.bound import is_certain
from ...knowledge.dynamic_states import has, states
from ...knowledge.pipeline_state import LIBRARY
from ...state import Pipeline
from .common import FLAGS
from .flags import PROTECTED, UNPROTECTED


class BindPoint(NamedTuple):
    value: int
    queues: int
    wrong_queue: str
    wrong_kind: str


BIND_POINTS = (
    BindPoint(
        GRAPHICS, vk.VK_QUEUE_GRAPHICS_BIT, wrong_queue="pipelineBindPoint-00778", wrong_kind="pipelineBindPoint-00780"
    ),
    BindPoint(
        vk.VK_PIPELINE_BIND_POINT_COMPUTE,
        vk.VK_QUEUE_COMPUTE_BIT,
        wrong_queue="pipelineBindPoint-00777",
        wrong_kind="pipelineBindPoint-00779",
    ),
    BindPoint(
        vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR,
        vk.VK_QUEUE_COMPUTE_BIT,
        wrong_queue="pipelineBindPoint-02391",
        wrong_kind="pipelineBindPoint-02392",
    ),
    BindPoint(
        vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI,
        vk.VK_QUEUE_COMPUTE_BIT,
        wrong_queue="pipelineBindPoint-04949",
        wrong_kind="pipelineBindPoint-04950",
    ),
    BindPoint(
        vk.VK_PIPELINE_BIND_POINT_DATA_GRAPH_ARM,
        vk.VK_QUEUE_DATA_GRAPH_BIT_ARM,
        wrong_queue="pipelineBindPoint-09910",
        wrong_kind="pipelineBindPoint-09911",
    ),
)
INHERITED = (
    ("viewports", states("VIEWPORT VIEWPORT_WITH_COUNT")),
    ("scissors", states("SCISSOR SCISSOR_WITH_COUNT")),
)


@checks
def bind_point(call: vk.vkCmdBindPipeline) -> Findings:
    pool, pipeline, shown = call.commandBuffer.pool, call.pipeline, show(call).pipelineBindPoint
    for point in BIND_POINTS:
        if call.pipelineBindPoint != point.value:
            continue
        if not pool.capabilities & point.queues:
            yield point.wrong_queue, f"{shown} needs {named('VkQueueFlags', point.queues)}, which {pool} is not for"
        if pipeline.described and pipeline.bind_point != point.value:
            yield (
                point.wrong_kind,
                f"{shown} is not that of {pipeline}, {named('VkPipelineBindPoint', pipeline.bind_point)}",
            )
        return


@checks
def pipeline_may_be_bound(call: vk.vkCmdBindPipeline) -> Findings:
    commands, flags, shown = call.commandBuffer, call.pipeline.flags, show(call).pipeline
    if flags & LIBRARY:
        yield "pipeline-03382", f"{shown} is a library"
    if commands.recording.in_transform_feedback:
        yield "None-02323", f"transform feedback is active in {commands}"
    if not commands.protected:
        if flags & PROTECTED and features.pipelineProtectedAccess:
            yield (
                "pipelineProtectedAccess-07409",
                f"{shown} has {named(FLAGS, PROTECTED)}, but {commands} is unprotected",
            )
        return
    if flags & UNPROTECTED and features.pipelineProtectedAccess:
        yield "pipelineProtectedAccess-07408", f"{shown} has {named(FLAGS, UNPROTECTED)}, but {commands} is protected"
    if call.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR:
        yield "pipelineBindPoint-06721", f"{show(call).pipelineBindPoint} is not for {commands}, which is protected"


def _binds_graphics(call: vk.vkCmdBindPipeline) -> bool:
    return call.pipelineBindPoint == GRAPHICS and call.pipeline.described and call.pipeline.bind_point == GRAPHICS


@checks
def inherited_state_is_dynamic(call: vk.vkCmdBindPipeline) -> Findings:
    if not call.commandBuffer.recording.inheritance.viewports or not _binds_graphics(call):
        return
    dynamic, shown = call.pipeline.dynamic, show(call).pipeline
    for what, either in INHERITED:
        if not any(has(dynamic, state) for state in either):
            yield "commandBuffer-04808", f"{shown} has static {what}, but {call.commandBuffer} inherits them"
    count = call.pipeline.state.pre_rasterization.discard_rectangle_count
    may_discard = count != 0 or has(dynamic, vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT)
    if may_discard and not has(dynamic, vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT):
        yield "commandBuffer-04809", f"{shown} has static discard rectangles, but {call.commandBuffer} inherits them"


def _static_samples(pipeline: Pipeline) -> int:
    return (
        0
        if has(pipeline.dynamic, vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT)
        else pipeline.state.multisample.samples
    )


def _provokes_alike(one: Pipeline, other: Pipeline) -> bool:
    state = vk.VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT
    same = one.state.pre_rasterization.provoking_vertex == other.state.pre_rasterization.provoking_vertex
    return same or has(one.dynamic, state) or has(other.dynamic, state)


@checks
def pipeline_suits_the_last(call: vk.vkCmdBindPipeline) -> Findings:
    recording, pipeline = call.commandBuffer.recording, call.pipeline
    if not recording.in_render_pass or not _binds_graphics(call):
        return
    last = recording.bound.graphics.pipeline
    if not last:
        return
    samples, last_samples = pipeline.state.multisample.samples, last.state.multisample.samples
    if samples != last_samples and not features.variableMultisampleRate:
        rendering = recording.rendering
        same_subpass = recording.bound.bind_subpass == recording.subpasses and not rendering.dynamic
        attached = rendering.subpass.depth.used or any(color.used for color in rendering.subpass.colors)
        if same_subpass and not attached and _static_samples(pipeline) and _static_samples(last):
            yield (
                "pipeline-00781",
                f"{show(call).pipeline} has {samples} samples and {last} had {last_samples}, which in a subpass "
                "without attachments needs the variableMultisampleRate feature",
            )
    if not _provokes_alike(pipeline, last) and not limits.provokingVertexModePerPipeline:
        yield (
            "pipelineBindPoint-04881",
            f"{show(call).pipeline} has another provokingVertexMode than {last}, which within a render pass instance "
            "needs provokingVertexModePerPipeline",
        )


@checks
def feedback_has_a_pipeline(call: vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdBeginTransformFeedback2EXT) -> Findings:
    commands = call.commandBuffer
    bound = commands.recording.bound
    if not bound.graphics.has_pipeline and not features.shaderObject and is_certain(bound):
        yield "None-06233", f"no graphics pipeline is bound in {commands}"
