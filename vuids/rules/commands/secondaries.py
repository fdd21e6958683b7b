"""Executing secondary command buffers: their state, nesting, and the queries round them."""

from ... import Findings, checks, features, limits, named, show, tracks, vk
from ...knowledge.validity import CONTINUES, NOT_SIMULTANEOUS, PENDING, about_state, is_simultaneous, state_of
from ...state import CommandBuffer
from ...state.command_buffers import EXECUTABLE
from ...state.queries import ActiveQuery

INHERITABLE_QUERIES = (vk.VK_QUERY_TYPE_OCCLUSION, vk.VK_QUERY_TYPE_PIPELINE_STATISTICS)


@checks
def ready(call: vk.vkCmdExecuteCommands) -> Findings:
    commands = call.commandBuffer
    for index, secondary in enumerate(call.pCommandBuffers):
        shown = show(call).pCommandBuffers[index]
        if secondary.primary:
            yield "pCommandBuffers-00088", f"{shown} is a primary command buffer"
        if state_of(secondary) != EXECUTABLE:
            yield "pCommandBuffers-00089", f"{shown} {about_state(secondary)}"
        if secondary.pool.family != commands.pool.family:
            yield (
                "pCommandBuffers-00094",
                f"{shown} is for queue family {secondary.pool.family}, but {commands} for {commands.pool.family}",
            )
        if commands.protected and not secondary.protected and not limits.protectedNoFault:
            yield "commandBuffer-01820", f"{shown} is unprotected, but {commands} is protected"
        if secondary.protected and not commands.protected and not limits.protectedNoFault:
            yield "commandBuffer-01821", f"{shown} is protected, but {commands} is not"


@checks
def used_once(call: vk.vkCmdExecuteCommands) -> Findings:
    """Each secondary notes its last position, which finds repeats among thousands in linear time."""
    for position, noted in enumerate(call.pCommandBuffers):
        if not is_simultaneous(noted):
            noted.position = position
    for index, secondary in enumerate(call.pCommandBuffers):
        if is_simultaneous(secondary):
            continue
        shown, last = show(call).pCommandBuffers[index], secondary.position
        if secondary.in_use:
            yield "pCommandBuffers-00091", f"{shown} {NOT_SIMULTANEOUS}, and {PENDING}"
        if secondary in call.commandBuffer.recording.secondaries:
            yield "pCommandBuffers-00092", f"{shown} {NOT_SIMULTANEOUS}, and {call.commandBuffer} already executes it"
        if index < last < call.commandBufferCount and call.pCommandBuffers[last] is secondary:
            yield "pCommandBuffers-00093", f"{shown} {NOT_SIMULTANEOUS}, and is element {last} as well"


@checks
def nothing_active(call: vk.vkCmdExecuteCommands) -> Findings:
    commands = call.commandBuffer
    if commands.recording.in_transform_feedback:
        yield "None-02286", f"transform feedback is active in {commands}"
    if commands.recording.in_shader_instrumentation:
        yield "commandBuffer-12373", f"shader instrumentation is active in {commands}"


@checks
def nesting(call: vk.vkCmdExecuteCommands) -> Findings:
    commands = call.commandBuffer
    if commands.primary:
        return
    if not features.nestedCommandBuffer:
        yield "commandBuffer-09375", f"{commands} is a secondary, and the nestedCommandBuffer feature is not enabled"
        return
    if commands.recording.usage & CONTINUES and not features.nestedCommandBufferRendering:
        yield (
            "nestedCommandBufferRendering-09377",
            f"{commands} continues a render pass instance, and nestedCommandBufferRendering is not enabled",
        )
    for index, secondary in enumerate(call.pCommandBuffers):
        if secondary.recording.nesting >= limits.maxCommandBufferNestingLevel:
            yield (
                "nestedCommandBuffer-09376",
                f"{show(call).pCommandBuffers[index]} has nesting level {secondary.recording.nesting}, "
                f"which is not below maxCommandBufferNestingLevel ({limits.maxCommandBufferNestingLevel})",
            )
        if is_simultaneous(secondary) and not features.nestedCommandBufferSimultaneousUse:
            yield (
                "nestedCommandBufferSimultaneousUse-09378",
                f"{show(call).pCommandBuffers[index]} is for simultaneous use, "
                "and nestedCommandBufferSimultaneousUse is not enabled",
            )


@checks
def active_queries(call: vk.vkCmdExecuteCommands) -> Findings:
    for query in call.commandBuffer.recording.queries.active:
        if not features.inheritedQueries:
            yield (
                "commandBuffer-00101",
                f"query {query.first} of {query.pool} is active, and the inheritedQueries feature is not enabled",
            )
        elif query.query_type not in INHERITABLE_QUERIES:
            yield (
                "commandBuffer-07594",
                f"query {query.first} of {query.pool} is active, "
                f"and no secondary can inherit its type, {named('VkQueryType', query.query_type)}",
            )
        else:
            for index, secondary in enumerate(call.pCommandBuffers):
                yield from _inherits(secondary, query, show(call).pCommandBuffers[index])


def _inherits(secondary: CommandBuffer, query: ActiveQuery, shown: object) -> Findings:
    inheritance, is_occlusion = secondary.recording.inheritance, query.query_type == vk.VK_QUERY_TYPE_OCCLUSION
    if is_occlusion and not inheritance.occlusion:
        yield (
            "commandBuffer-00102",
            f"{shown} was begun without occlusionQueryEnable, but query {query.first} of {query.pool} is active",
        )
    elif is_occlusion and (flags := query.flags & ~inheritance.query_flags):
        yield (
            "commandBuffer-00103",
            f"{shown} was begun with queryFlags that lack {named('VkQueryControlFlags', flags)}, "
            f"which the active query {query.first} of {query.pool} has",
        )
    if statistics := query.statistics & ~inheritance.statistics:
        yield (
            "commandBuffer-00104",
            f"{shown} was begun with pipelineStatistics that lack "
            f"{named('VkQueryPipelineStatisticFlags', statistics)}, which the active {query.pool} counts",
        )
    if query.query_type in secondary.recording.queries.begun_types:
        yield (
            "pCommandBuffers-00105",
            f"{shown} begins a query of {named('VkQueryType', query.query_type)}, "
            f"but query {query.first} of {query.pool} is active and has that type",
        )


@tracks
def executed(call: vk.vkCmdExecuteCommands) -> None:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    for secondary in call.pCommandBuffers:
        recording.secondaries[secondary] = secondary.generation
        for nested, generation in secondary.recording.secondaries.items():
            recording.secondaries[nested] = generation
        recording.nesting = max(recording.nesting, secondary.recording.nesting + 1)
        if commands.primary and not is_simultaneous(secondary):
            recording.exclusive_secondaries.add(secondary)
            secondary.recording.executor = commands
