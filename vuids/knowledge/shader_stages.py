"""Shader stages in messages. `stages` is about the stages of synchronization."""

from .. import named


def shader_stage_names(stages: int) -> str:
    return named("VkShaderStageFlags", stages)
