"""The push constant ranges of pipeline layouts and shader objects."""

from .. import Findings, show, vk
from ..api.containers import List
from ..state.descriptors import PipelineLayout, PushRange
from .shader_stages import shader_stage_names

WithRanges = vk.VkPipelineLayoutCreateInfo | vk.VkShaderCreateInfoEXT | vk.VkIndirectExecutionSetShaderInfoEXT


def keep_push_ranges(ranges: List[PushRange], info: WithRanges) -> None:
    for given in info.pPushConstantRanges:
        kept = ranges.add()
        kept.stages, kept.start, kept.end = given.raw.stageFlags, given.offset, given.offset + given.size


def stages_have_one_range(identifier: str, info: WithRanges) -> Findings:
    seen = 0
    for given in info.pPushConstantRanges:
        if again := seen & given.stageFlags:
            yield identifier, f"{show(given).stageFlags!s} has {shader_stage_names(again)}, and so has an earlier range"
        seen |= given.stageFlags


def push_suits_ranges(
    layout: PipelineLayout, start: int, end: int, stages: int, shown: object, stage_lacking: str, no_range: str
) -> Findings:
    """A stage has one range at most, so that one must hold all the bytes. `shown` is the member with the stages."""
    uncovered = stages
    for given in layout.push_ranges:
        if given.start <= start and end <= given.end:
            uncovered &= ~given.stages
        if given.start < end and start < given.end and given.stages & ~stages:
            yield (
                stage_lacking,
                f"{shown} lacks {shader_stage_names(given.stages & ~stages)}, "
                f"whose range [{given.start}, {given.end}) in {layout} overlaps the bytes [{start}, {end})",
            )
    if uncovered and start < end:
        yield (
            no_range,
            f"{shown!s} has {shader_stage_names(uncovered)}, "
            f"for which no range of {layout} holds the bytes [{start}, {end})",
        )
