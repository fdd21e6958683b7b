"""Fences, semaphores and events."""

from __future__ import annotations

from ..api.containers import List
from ..api.records import Row
from .objects import Object
from .queues import Submission


class Payload(Row):
    """The state that a fence or binary semaphore has now. An import replaces it."""

    signals: int  # those that have happened or been submitted, less those that a wait or reset has consumed
    signaller: Submission
    shared: bool  # others can wait for it and change it, so `signals` means nothing
    import_type: int  # the handle type that it came from, or 0


class Payloads(Row):
    active: Payload
    permanent: Payload  # set aside while `is_temporary`
    is_temporary: bool
    export_types: int  # as requested at creation
    exported_types: int


class Fence(Object, handle="VkFence"):
    payloads: Payloads


class Signal(Row):
    value: int
    submission: Submission


class Timeline(Row):
    value: int  # the counter is certainly at least this
    passed: int  # the application may know that it is at least this
    highest: int  # of all the values that have been signalled, or submitted to be
    signals: List[Signal]  # those above `passed`


class Semaphore(Object, handle="VkSemaphore"):
    payloads: Payloads
    is_timeline: bool
    timeline: Timeline
    waiter: Submission  # the last to wait for a binary semaphore


class Event(Object, handle="VkEvent"):
    device_only: bool
    changer: Submission  # the last that sets or resets it
