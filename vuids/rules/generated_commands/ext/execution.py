"""Preprocessing and executing: where the commands may be recorded, and what must be bound."""

from .... import Findings, checks, limits, show, vk
from ....knowledge import bind_points
from ....knowledge.bound import bit, is_certain, is_dynamic_now, is_set, lowest, program_on, why_unbound
from ....knowledge.comparisons import needs
from ....knowledge.protection import is_unprotected
from ....knowledge.shader_stages import shader_stage_names
from ....state import CommandBuffer
from ....state.bound import Program
from ....state.command_buffers import RECORDING, STATE_NAMES
from ....state.generated_commands import ExecutionSet
from ..common import are_supported
from .layouts import means_any_stage

Execute = vk.vkCmdExecuteGeneratedCommandsEXT
Preprocess = vk.vkCmdPreprocessGeneratedCommandsEXT
Info = vk.VkGeneratedCommandsInfoEXT

EXPLICIT = vk.VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT
EXPLICIT_NAME = "VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT"
STRIDE, VERTEX_INPUT = vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT
SUPPORTED = "supportedIndirectCommandsShaderStages"


def _stages_are_supported(identifier: str, info: Info) -> Findings:
    if not means_any_stage(info.shaderStages):
        yield from are_supported(identifier, info.shaderStages, SUPPORTED, f"{show(info).shaderStages!s}")


def _runs_initial_shaders(identifier: str, program: Program, chosen: ExecutionSet, commands: CommandBuffer) -> Findings:
    """Where an initial one has been destroyed, nothing could be bound in its place."""
    is_sure, cause = is_certain(commands.recording.bound), f"{why_unbound(commands.recording.bound)}"
    pipeline, bound = chosen.pipeline, program.pipeline
    if pipeline and bound is not pipeline and (bound or program.stages or (is_sure and not program.has_pipeline)):
        yield identifier, f"{pipeline}, the initial pipeline of {chosen}, is not bound in {commands}{cause}"
    for stage, initial in chosen.shaders.items():
        shader = initial.shader
        if shader and program.objects.get(stage) is not shader and (is_sure or program.stages & stage):
            yield (
                identifier,
                f"{shader}, the initial shader of {chosen} for {shader_stage_names(stage)}, "
                f"is not bound in {commands}{cause}",
            )


def _initial_state_is_bound(identifier: str, info: Info, commands: CommandBuffer) -> Findings:
    layout, chosen = info.indirectCommandsLayout, info.indirectExecutionSet
    if chosen and chosen.described and layout.chooses_shaders and layout.bind_point != bind_points.NO_POINT:
        program = program_on(commands.recording.bound, layout.bind_point)
        yield from _runs_initial_shaders(identifier, program, chosen, commands)


def _takes_vertex_buffers(info: Info, commands: CommandBuffer) -> Findings:
    layout, bound = info.indirectCommandsLayout, commands.recording.bound
    pipeline, is_given = bound.graphics.pipeline, is_set(bound, VERTEX_INPUT)
    if not layout.vertex_bindings:
        return
    if pipeline and not is_dynamic_now(bound, STRIDE) and not is_dynamic_now(bound, VERTEX_INPUT):
        yield (
            "VUID-VkGeneratedCommandsInfoEXT-indirectCommandsLayout-11079",
            f"{layout} binds vertex buffers, but {pipeline} lacks VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE",
        )
    if not is_given and (not pipeline or is_dynamic_now(bound, VERTEX_INPUT)):
        return
    state = pipeline.state.vertex_input if pipeline and not is_given else bound.vertex_input
    unused = layout.vertex_bindings
    for position, binding in enumerate(state.bindings):  # their numbers may have gaps
        unused &= ~bit(position) & ~bit(binding)
    if unused:
        yield (
            "VUID-VkIndirectCommandsVertexBufferTokenEXT-vertexBindingUnit-11134",
            f"{layout} binds a buffer to binding {lowest(unused)}, but the vertex input state of {commands} has "
            f"{len(state.bindings)} binding(s)",
        )


# Preprocessing


@checks
def may_preprocess(call: Preprocess) -> Findings:
    info = call.pGeneratedCommandsInfo
    yield from needs("deviceGeneratedCommands-11087", True, "deviceGeneratedCommandsEXT", "this command")
    yield from is_unprotected("commandBuffer-11081", call.commandBuffer)
    yield from _stages_are_supported("supportedIndirectCommandsShaderStages-11088", info)
    if not info.indirectCommandsLayout.flags & EXPLICIT:
        yield "pGeneratedCommandsInfo-11082", f"{show(info).indirectCommandsLayout} was created without {EXPLICIT_NAME}"


@checks
def state_command_buffer(call: Preprocess) -> Findings:
    source = call.stateCommandBuffer
    if source.state != RECORDING:
        yield (
            "stateCommandBuffer-11138",
            f"{show(call).stateCommandBuffer} must be recording, but is {STATE_NAMES[source.state]}",
        )
        return
    yield from _initial_state_is_bound("indirectCommandsLayout-11084", call.pGeneratedCommandsInfo, source)
    yield from _takes_vertex_buffers(call.pGeneratedCommandsInfo, source)


# Executing


@checks
def may_execute(call: Execute) -> Findings:
    commands, info = call.commandBuffer, call.pGeneratedCommandsInfo
    yield from needs("deviceGeneratedCommands-11059", True, "deviceGeneratedCommandsEXT", "this command")
    yield from is_unprotected("commandBuffer-11045", commands)
    if commands.recording.usage & vk.VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT:
        yield "commandBuffer-11143", f"{commands} was begun with VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT"
    yield from _stages_are_supported("supportedIndirectCommandsShaderStages-11061", info)
    layout = info.indirectCommandsLayout
    if call.isPreprocessed and not layout.flags & EXPLICIT:
        yield "isPreprocessed-11047", f"isPreprocessed is VK_TRUE, but {layout} was created without {EXPLICIT_NAME}"
    if layout.flags & EXPLICIT and not call.isPreprocessed:
        yield "indirectCommandsLayout-11141", f"isPreprocessed is VK_FALSE, but {layout} has {EXPLICIT_NAME}"


@checks
def bound_state(call: Execute) -> Findings:
    commands, info = call.commandBuffer, call.pGeneratedCommandsInfo
    point = info.indirectCommandsLayout.bind_point
    if point != bind_points.NO_POINT:
        stages = program_on(commands.recording.bound, point).stages
        yield from are_supported("supportedIndirectCommandsShaderStages-11060", stages, SUPPORTED, "what is bound")
    yield from _initial_state_is_bound("indirectCommandsLayout-11053", info, commands)
    yield from _takes_vertex_buffers(info, commands)


@checks
def render_pass(call: Execute) -> Findings:
    commands, info = call.commandBuffer, call.pGeneratedCommandsInfo
    recording, layout = commands.recording, info.indirectCommandsLayout
    subpass = recording.rendering.subpass
    if not recording.in_render_pass:
        if layout.bind_point == bind_points.GRAPHICS:
            yield "indirectCommandsLayout-10769", f"{layout} draws, but {commands} is outside a render pass instance"
    elif layout.bind_point in (bind_points.COMPUTE, bind_points.RAY_TRACING):
        yield "indirectCommandsLayout-12202", f"{layout} does not draw, but {commands} is in a render pass instance"
    else:
        if subpass.density_map.used:
            yield "indirectCommandsLayout-11056", f"{layout} draws, but the instance has a fragment density map"
        if subpass.view_mask and info.raw.indirectExecutionSet:
            yield "None-11062", f"{show(info).indirectExecutionSet} cannot have a view mask ({subpass.view_mask:#x})"


@checks
def transform_feedback(call: Execute) -> Findings:
    info = call.pGeneratedCommandsInfo
    if not call.commandBuffer.recording.in_transform_feedback:
        return
    if not limits.deviceGeneratedCommandsTransformFeedback:
        yield (
            "deviceGeneratedCommandsTransformFeedback-11057",
            "transform feedback is active, which needs a device with deviceGeneratedCommandsTransformFeedback",
        )
    if info.raw.indirectExecutionSet:
        yield (
            "indirectExecutionSet-11058",
            f"transform feedback is active, so {show(info).indirectExecutionSet} is not allowed",
        )
