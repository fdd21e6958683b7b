"""Queues and the progress of their work."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.containers import List, Set
from ..api.records import Row
from .layouts import Backlog
from .objects import Object

if TYPE_CHECKING:
    from .synchronization import Semaphore


class Submission(Row):
    """Names one batch, or presentation, of a queue. Without a queue it stands for nothing to wait for."""

    queue: Queue | None
    number: int
    presents: bool

    @property
    def is_presenting(self) -> bool:
        """Whether it is a presentation that may still use its semaphores. A later batch's end says nothing of that."""
        queue = self.queue
        return self.presents and queue is not None and queue.presented < self.number

    @property
    def is_pending(self) -> bool:
        queue = self.queue
        return queue is not None and queue.finished < self.number


class Implication(Row):
    """What else is known once a queue's submission has finished."""

    number: int
    awaited: Submission  # has finished too, as it signalled a binary semaphore for this one
    timeline: Semaphore | None  # has reached `value`, which this one waits for or signals
    value: int


class Queue(Object, handle="VkQueue"):
    family: int
    flags: int  # VkDeviceQueueCreateFlags
    capabilities: int  # VkQueueFlags
    submitted: int  # submissions are numbered from 1
    finished: int  # the application may know that all up to this one have finished
    last_presentation: int
    presented: int  # the presentations up to this number have let go of their semaphores
    implications: List[Implication]  # of the later ones, in order
    own_labels: int  # those that vkQueueBeginDebugUtilsLabelEXT has left open
    labels: int  # those that its command buffers have left open
    markers: int


class Presentation(Row):
    swapchain: Object | None
    image_index: int
    present_id: int
    submission: Submission


class Work(Row):
    """What is under way on a device."""

    queues: Set[Queue]  # those that were ever given any
    presentations: List[Presentation]  # oldest first
    backlog: Backlog
    time_domains: Set[int]  # those that it can be timed in; empty until a rule has asked
