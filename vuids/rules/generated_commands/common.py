"""What the rules of several of the extensions share."""

from ... import Findings, limits, named, vk
from ...state import CommandBuffer, Pipeline

INDIRECT = vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT


def stage_names(stages: int) -> str:
    return named("VkShaderStageFlags", stages)


def is_aligned(identifier: str, offset: int, limit: str, shown: object) -> Findings:
    alignment = getattr(limits, limit)
    if alignment and offset % alignment:
        yield identifier, f"{shown} is not a multiple of {limit} ({alignment})"


def are_supported(identifier: str, stages: int, limit: str, shown: object) -> Findings:
    if lacking := stages & ~getattr(limits, limit):
        yield identifier, f"{shown} has {stage_names(lacking)}, which is not in {limit}"


def is_unprotected(identifier: str, commands: CommandBuffer) -> Findings:
    if commands.protected:
        yield identifier, f"{commands} is protected, so it cannot generate commands"


def has_flag(identifier: str, pipeline: Pipeline, flag: int, shown: object) -> Findings:
    if pipeline.described and not pipeline.flags & flag:
        yield identifier, f"{shown} was created without {named('VkPipelineCreateFlags2', flag)}"
