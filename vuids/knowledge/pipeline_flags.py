"""The flags of a pipeline that exists."""

from .. import Findings, named
from ..state.pipelines import Pipeline


def was_created_with(identifier: str, pipeline: Pipeline, wanted: int, shown: object) -> Findings:
    if pipeline.described and not pipeline.flags & wanted:
        yield identifier, f"{shown} was created without {named('VkPipelineCreateFlags2', wanted)}"
