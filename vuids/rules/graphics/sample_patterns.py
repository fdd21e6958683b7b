"""Without variableSampleLocations, a subpass has one pattern of sample locations, announced when its pass begins."""

from ... import Findings, checks, current, extensions, limits, show, tracks, vk
from ...api.views import address_of, number_at
from ...knowledge.batches import command_buffers
from ...knowledge.digests import digest
from ...knowledge.pipeline_state import is_dynamic, libraries, multisample_state
from ...state import CommandBuffer

PATTERN_CHANGES = {
    vk.VkSubmitInfo: "variableSampleLocations-06017",
    vk.VkSubmitInfo2: "variableSampleLocations-06013",
    vk.vkCmdExecuteCommands: "variableSampleLocations-06023",
}


def _are_fixed() -> bool:
    return extensions.VK_EXT_sample_locations and not limits.variableSampleLocations


def _pattern(info: vk.VkSampleLocationsInfoEXT) -> int:
    grid = info.sampleLocationGridSize
    pattern = digest(info.raw.sampleLocationsPerPixel, grid.width, grid.height)
    for location in info.pSampleLocations:
        pattern = digest(pattern, number_at(address_of(location), "Q"))
    return pattern or 1


def _own_pattern(info: vk.VkGraphicsPipelineCreateInfo) -> int:
    state = multisample_state(info)
    given = state.find(vk.VkPipelineSampleLocationsStateCreateInfoEXT) if state else None
    if (
        not given
        or not given.sampleLocationsEnable
        or is_dynamic(info, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT)
        or is_dynamic(info, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT)
    ):
        return 0
    return _pattern(given.sampleLocationsInfo)


@tracks
def pipelines_created(call: vk.vkCreateGraphicsPipelines) -> None:
    if not _are_fixed():
        return
    for position, info in enumerate(call.pCreateInfos):
        if call.pPipelines.raw[position]:
            pattern = _own_pattern(info)
            for library in libraries(info):
                pattern = pattern or library.sample_pattern
            call.pPipelines[position].sample_pattern = pattern


# Render pass objects


@tracks
def announced(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    if not _are_fixed():
        return
    patterns = call.commandBuffer.recording.sample_patterns.announced
    patterns.clear()
    if given := call.pRenderPassBegin.find(vk.VkRenderPassSampleLocationsBeginInfoEXT):
        for subpass in given.pPostSubpassSampleLocations:
            patterns[subpass.subpassIndex] = _pattern(subpass.sampleLocationsInfo)


def _was_announced(identifier: str, pattern: int, shown: object) -> Findings:
    recording = current.command_buffer.recording
    if not recording.in_render_pass or recording.rendering.dynamic or recording.rendering.inherited:
        return
    subpass = recording.rendering.subpass_index
    if recording.sample_patterns.announced.get(subpass, 0) != pattern:
        yield (
            identifier,
            f"{shown} has sample locations that the render pass was not begun with for subpass {subpass}, "
            "and variableSampleLocations is VK_FALSE",
        )


@checks
def pipeline_fits(call: vk.vkCmdBindPipeline) -> Findings:
    if _are_fixed() and call.pipeline.sample_pattern:
        yield from _was_announced("variableSampleLocations-01525", call.pipeline.sample_pattern, show(call).pipeline)


@checks
def locations_fit(call: vk.vkCmdSetSampleLocationsEXT) -> Findings:
    if _are_fixed():
        pattern, shown = _pattern(call.pSampleLocationsInfo), show(call.pSampleLocationsInfo)
        yield from _was_announced("variableSampleLocations-01530", pattern, shown)


# Suspended instances


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    if _are_fixed() and not call.pRenderingInfo.flags & vk.VK_RENDERING_RESUMING_BIT:
        patterns = call.commandBuffer.recording.sample_patterns
        patterns.has_own_instance, patterns.last = True, 0


@tracks
def pipeline_bound(call: vk.vkCmdBindPipeline) -> None:
    recording = call.commandBuffer.recording
    if _are_fixed() and recording.in_render_pass and recording.rendering.dynamic and call.pipeline.sample_pattern:
        patterns = recording.sample_patterns
        patterns.last = call.pipeline.sample_pattern
        if not patterns.has_own_instance and not patterns.first:
            patterns.first = patterns.last


def _carried_past(commands: CommandBuffer, carried: int) -> int:
    patterns = commands.recording.sample_patterns
    return patterns.last if patterns.has_own_instance else patterns.last or carried


def _continues(identifier: str, commands: CommandBuffer, carried: int) -> Findings:
    recording = commands.recording
    if carried and recording.suspensions.resumes and recording.sample_patterns.first not in (0, carried):
        yield (
            identifier,
            f"{commands} resumes a render pass instance with other sample locations than it was suspended with, "
            "and variableSampleLocations is VK_FALSE",
        )


@checks
def within_batch(batch: vk.VkSubmitInfo | vk.VkSubmitInfo2) -> Findings:
    carried = 0
    if _are_fixed():
        for commands in command_buffers(batch):
            yield from _continues(PATTERN_CHANGES[type(batch)], commands, carried)
            carried = _carried_past(commands, carried)


@checks
def among_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    carried = 0
    if _are_fixed():
        for commands in call.pCommandBuffers:
            yield from _continues(PATTERN_CHANGES[type(call)], commands, carried)
            carried = _carried_past(commands, carried)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    if _are_fixed():
        patterns = call.commandBuffer.recording.sample_patterns
        for commands in call.pCommandBuffers:
            patterns.last = _carried_past(commands, patterns.last)
            patterns.has_own_instance |= commands.recording.sample_patterns.has_own_instance
