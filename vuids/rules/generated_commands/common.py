"""What the rules of several of the extensions share."""

from ... import Findings, limits, vk
from ...knowledge.shader_stages import shader_stage_names

INDIRECT = vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT


def are_supported(identifier: str, stages: int, limit: str, shown: object) -> Findings:
    if lacking := stages & ~getattr(limits, limit):
        yield identifier, f"{shown} has {shader_stage_names(lacking)}, which is not in {limit}"
