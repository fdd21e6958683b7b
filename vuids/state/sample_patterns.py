"""Custom sample locations, where the device cannot vary them within a subpass. A pattern is a digest, or 0 for none."""

from __future__ import annotations

from ..api.containers import Map
from ..api.records import Row


class SamplePatterns(Row):
    announced: Map[int, int]  # by subpass, when the current render pass was begun
    has_own_instance: bool  # it has begun dynamic rendering that resumes nothing
    first: int  # of the first pipeline in an instance that another command buffer began
    last: int  # of the last pipeline in the current instance, through all its suspensions
