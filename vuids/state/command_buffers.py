"""Command pools and command buffers."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import Row
from .debugging import Label
from .objects import Object
from .render_passes import Rendering

# The life cycle. A command buffer is pending while it is `in_use`.
INITIAL, RECORDING, EXECUTABLE, INVALID = range(4)
STATE_NAMES = ("initial", "recording", "executable", "invalid")


class CommandPool(Object, handle="VkCommandPool"):
    flags: int
    family: int
    capabilities: int  # the family's VkQueueFlags; all bits if the family is unknown


class Recording(Row):
    """All that a reset clears."""

    usage: int
    references: Set[Object]
    labels: List[Label]
    device_mask: int  # the one that it began with
    in_render_pass: bool
    rendering: Rendering
    suspends: bool  # the current render pass instance ends by being suspended
    suspended: bool
    has_rendering: bool  # it begins or resumes a render pass instance
    in_video_coding: bool
    in_conditional_rendering: bool
    in_transform_feedback: bool
    in_per_tile_execution: bool
    in_shader_instrumentation: bool
    secondaries: Map[CommandBuffer, int]  # those that it executes at any depth, each with its `generation` then


class CommandBuffer(Object, handle="VkCommandBuffer"):
    pool: CommandPool
    primary: bool
    protected: bool
    state: int
    generation: int  # counts resets
    recording: Recording

    def refer(self, used: Object | None) -> None:
        """Note that the recorded commands need an object."""
        if used:
            self.recording.references.add(used)
