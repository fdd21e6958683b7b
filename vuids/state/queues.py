"""Queues and the progress of their work."""

from __future__ import annotations

from .objects import Object


class Queue(Object, handle="VkQueue"):
    family: int
    flags: int  # VkDeviceQueueCreateFlags
    capabilities: int  # VkQueueFlags
    submitted: int  # submissions are numbered from 1
    finished: int  # all up to this one are known to have finished
