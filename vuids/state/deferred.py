"""Deferred host operations."""

from __future__ import annotations

from .objects import Object


class DeferredOperation(Object, handle="VkDeferredOperationKHR"):
    pending: bool  # it was deferred, and has not been seen to complete
    deferrals: int  # counts the commands that it has stood for
    # Where the deferred command writes the pipelines that it creates, and its pAllocator.
    pipelines: int
    pipeline_count: int
    allocator: int
